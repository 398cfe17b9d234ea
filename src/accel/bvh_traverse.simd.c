/* Takes a frustum through a BVH.
 *
 * While the rays are many, the bounds of the whole frustum cull a node's children by interval arithmetic
 * (Boulos, Wald and Shirley, 2006), and the rest are tested across the rays. As the rays scatter, each is
 * tested across the eight children instead, and the last goes on alone. */
#include "accel/child_masks.h"
#include "accel/frustum.h"

/* Halving or doubling the last two changes the benchmark by under 2%. */
enum {
    STACK_SIZE = (BVH_WIDTH - 1) * BVH_DEEPEST + 2,
    MOST_ONE_BY_ONE = 10,
    RAYS_PER_CHILD = 4 /* testing so many rays by themselves costs as much as one child across the frustum */
};

/* One ray, in every slot. */
typedef struct SingleRay {
    Slots slope[3], entry[3], exit[3];
} SingleRay;

/* The range of the frustum's origins and slopes along each axis. */
typedef struct RayIntervals {
    float front[3], back[3], slope_low[3], slope_high[3], far;
} RayIntervals;

typedef struct BvhStackEntry {
    Mask mask;
    uint32_t child;
    float distance;
} BvhStackEntry;

ALWAYS_INLINE SingleRay single_ray(const Frustum *frustum, int ray) {
    SingleRay single;
    for (int axis = 0; axis < 3; axis++) {
        single.slope[axis] = slots(frustum->slope[axis].ray[ray]);
        single.entry[axis] = slots(frustum->entry[axis].ray[ray]);
        single.exit[axis] = slots(frustum->exit[axis].ray[ray]);
    }
    return single;
}

/* Which children lie between entering and leaving all three slabs. Also gives the distances to them. */
ALWAYS_INLINE Bits overlap(const Slots in[3], const Slots out[3], float far, float *distances) {
    Slots enter = slots_max(slots_max(in[0], in[1]), in[2]);
    Slots leave = slots_min(slots_min(out[0], out[1]), slots_min(out[2], slots(far)));
    memcpy(distances, &enter, sizeof enter);
    return slots_at_most(slots_max(enter, slots(0)), leave);
}

ALWAYS_INLINE Bits single_meets(const Frustum *frustum, const SingleRay *single, float far,
                                const BvhNode *node, float *distances) {
    Bits met = 0;
    for (int first = 0; first < BVH_WIDTH; first += SLOT_COUNT) {
        Slots in[3], out[3];
        for (int axis = 0; axis < 3; axis++) {
            in[axis] = slots_msub(slots_load(&node->side[frustum->near_side[axis]][first]),
                                  single->slope[axis], single->entry[axis]);
            out[axis] = slots_msub(slots_load(&node->side[frustum->far_side[axis]][first]),
                                   single->slope[axis], single->exit[axis]);
        }
        met |= overlap(in, out, far, distances + first) << first;
    }
    return met;
}

ALWAYS_INLINE Bits intervals_meet(const Frustum *frustum, const RayIntervals *intervals, const BvhNode *node,
                                  float *distances) {
    Bits met = 0;
    for (int first = 0; first < BVH_WIDTH; first += SLOT_COUNT) {
        Slots in[3], out[3];
        for (int axis = 0; axis < 3; axis++) {
            Slots near = slots_load(&node->side[frustum->near_side[axis]][first]) - intervals->front[axis];
            Slots far = slots_load(&node->side[frustum->far_side[axis]][first]) - intervals->back[axis];
            in[axis] = slots_min(near * intervals->slope_low[axis], near * intervals->slope_high[axis]);
            out[axis] = slots_max(far * intervals->slope_low[axis], far * intervals->slope_high[axis]);
        }
        met |= overlap(in, out, intervals->far, distances + first) << first;
    }
    return met;
}

/* The least of `column` times `sign` over the rays of `mask`, times `sign` again. */
ALWAYS_INLINE float extreme(const FloatColumn *column, Mask mask, float sign) {
    Floats least = floats(HUGE_VALF);
#pragma GCC unroll 4
    for (int b = 0; b < BAND_COUNT; b++)
        least = floats_select(mask_band(mask, b), floats_min(least, sign * column->band[b]), least);
    return sign * floats_least(least);
}

static void make_intervals(const Frustum *frustum, Mask mask, RayIntervals *intervals) {
    for (int axis = 0; axis < 3; axis++) {
        float low = extreme(&frustum->origin[axis], mask, 1),
              high = extreme(&frustum->origin[axis], mask, -1);
        low -= fabsf(low) * FRUSTUM_MARGIN;
        high += fabsf(high) * FRUSTUM_MARGIN;
        bool forward = frustum->near_side[axis] == axis;
        intervals->front[axis] = forward ? high : low;
        intervals->back[axis] = forward ? low : high;
        intervals->slope_low[axis] = extreme(&frustum->slope[axis], mask, 1);
        intervals->slope_high[axis] = extreme(&frustum->slope[axis], mask, -1);
    }
    intervals->far = extreme(&frustum->far, mask, -1);
}

/* Without a branch: an item's record is asked for four times over. */
ALWAYS_INLINE void prefetch(const Tree *tree, const Visitor *visitor, uint32_t child) {
    bool is_item = child & BVH_ITEM;
    uintptr_t record = (uintptr_t)visitor->records + (child & ~BVH_ITEM) * visitor->record_size;
    uintptr_t start = is_item ? record : (uintptr_t)tree->bvh + child * sizeof(BvhNode),
              stride = is_item ? 0 : 64;
    for (size_t line = 0; line < 4; line++) __builtin_prefetch((const void *)(start + line * stride));
}

/* If the order matters, keeps the entries from `siblings` up sorted, with the nearest on top. */
ALWAYS_INLINE void push(const Tree *tree, const Frustum *frustum, const BvhStackEntry *siblings,
                        BvhStackEntry *top, BvhStackEntry entry) {
    prefetch(tree, &frustum->visitor, entry.child);
    if (frustum->visitor.near_first)
        for (; top > siblings && top[-1].distance < entry.distance; top--) *top = top[-1];
    *top = entry;
}

/* `base` is free room on the stack. */
static void traverse_single(const Tree *tree, Frustum *frustum, int ray, uint32_t child,
                            BvhStackEntry *base) {
    SingleRay single = single_ray(frustum, ray);
    Mask mask = mask_of_ray(ray);
    for (BvhStackEntry *top = base;;) {
        traversal_count_work(frustum->traversal, mask);
        if (child & BVH_ITEM) {
            frustum_visit(frustum, child & ~BVH_ITEM, mask);
            if (!(frustum->traversal->alive & mask)) return;
        } else {
            const BvhNode *node = &tree->bvh[child];
            float distances[BVH_WIDTH];
            Bits met = single_meets(frustum, &single, frustum->far.ray[ray], node, distances);
            if (met && !(met & (met - 1))) {
                child = node->child[first_bit(met)];
                continue;
            }
            const BvhStackEntry *siblings = top;
            FOR_BITS (slot, met)
                push(tree, frustum, siblings, top++,
                     (BvhStackEntry){mask, node->child[slot], distances[slot]});
        }
        do {
            if (top == base) return;
        } while ((--top)->distance > frustum->far.ray[ray]);
        child = top->child;
    }
}

/* Fills in the rays that meet each child, and gives the children that some ray meets. */
ALWAYS_INLINE Bits meet_one_by_one(const Frustum *frustum, const BvhNode *node, Mask mask,
                                   Mask masks[BVH_WIDTH], float *distances) {
    ChildMasks children = {.any = 0};
    FOR_BITS (ray, mask) {
        SingleRay single = single_ray(frustum, ray);
        child_masks_add(&children, ray,
                        single_meets(frustum, &single, frustum->far.ray[ray], node, distances));
    }
    FOR_BITS (slot, children.any) masks[slot] = child_masks_get(&children, slot);
    return children.any;
}

void bvh_traverse(const Tree *tree, Frustum *frustum, Mask mask) {
    BvhStackEntry stack[STACK_SIZE], *top = stack;
    RayIntervals intervals = {.far = 0};
    if (count_bits(mask) > MOST_ONE_BY_ONE) make_intervals(frustum, mask, &intervals);
    for (*top++ = (BvhStackEntry){mask, 0, 0}; top > stack;) {
        uint32_t child = (--top)->child;
        mask = top->mask & frustum->traversal->alive;
        if (!mask) continue;
        int count = count_bits(mask);
        if (!(child & BVH_ITEM) && count == 1) {
            traverse_single(tree, frustum, first_bit(mask), child, top);
            continue;
        }
        traversal_count_work(frustum->traversal, mask);
        if (child & BVH_ITEM) {
            frustum_visit(frustum, child & ~BVH_ITEM, mask);
            continue;
        }
        const BvhNode *node = &tree->bvh[child];
        float distances[BVH_WIDTH];
        Mask masks[BVH_WIDTH];
        Bits met = count > MOST_ONE_BY_ONE ? intervals_meet(frustum, &intervals, node, distances)
                                           : (1 << BVH_WIDTH) - 1;
        if (count <= MOST_ONE_BY_ONE || count < RAYS_PER_CHILD * count_bits(met)) {
            met = meet_one_by_one(frustum, node, mask, masks, distances);
        } else {
            FOR_BITS (slot, met) {
                masks[slot] = frustum_meets(frustum, &node->side[0][slot], BVH_WIDTH, mask);
                met ^= (Bits)!masks[slot] << slot;
            }
        }
        const BvhStackEntry *siblings = top;
        FOR_BITS (slot, met)
            push(tree, frustum, siblings, top++,
                 (BvhStackEntry){masks[slot], node->child[slot], distances[slot]});
    }
}

void bvh_traverse_one(const Tree *tree, Frustum *frustum, int ray, uint32_t child) {
    for (int axis = 0; axis < 3; axis++) {
        bool backward = frustum->slope[axis].ray[ray] < 0;
        frustum->near_side[axis] = axis + (backward ? 3 : 0);
        frustum->far_side[axis] = axis + (backward ? 0 : 3);
    }
    BvhStackEntry stack[STACK_SIZE];
    traverse_single(tree, frustum, ray, child, stack);
}
