/* Takes a beam through a BVH.
 *
 * While the rays are many, the bounds of the whole beam cull a node's children by interval arithmetic
 * (Boulos, Wald and Shirley, 2006), and the rest are tested across the rays. As the rays scatter, each is
 * tested across the eight children instead, and the last goes on alone. */
#include "accel/beam.h"

/* Halving or doubling the last two changes the benchmark by under 2%. */
enum {
    STACK_SIZE = (BVH_WIDTH - 1) * BVH_DEEPEST + 2,
    MOST_ONE_BY_ONE = 10,
    RAYS_PER_CHILD = 4 /* testing so many rays by themselves costs as much as one child across the beam */
};

/* One ray, in every slot. */
typedef struct Lone {
    Slots slope[3], entry[3], exit[3];
} Lone;

/* The range of the beam's origins and slopes along each axis. */
typedef struct Hull {
    float front[3], back[3], slope_low[3], slope_high[3], far;
} Hull;

typedef struct Pending {
    Mask mask;
    uint32_t child;
    float distance;
} Pending;

ALWAYS_INLINE Lone lone_ray(const Beam *beam, int ray) {
    Lone lone;
    for (int axis = 0; axis < 3; axis++) {
        lone.slope[axis] = slots(beam->slope[axis].ray[ray]);
        lone.entry[axis] = slots(beam->entry[axis].ray[ray]);
        lone.exit[axis] = slots(beam->exit[axis].ray[ray]);
    }
    return lone;
}

/* Which children lie between entering and leaving all three slabs. Also gives the distances to them. */
ALWAYS_INLINE Bits overlap(const Slots in[3], const Slots out[3], float far, float *distances) {
    Slots enter = slots_max(slots_max(in[0], in[1]), in[2]);
    Slots leave = slots_min(slots_min(out[0], out[1]), slots_min(out[2], slots(far)));
    memcpy(distances, &enter, sizeof enter);
    return slots_at_most(slots_max(enter, slots(0)), leave);
}

ALWAYS_INLINE Bits lone_meets(const Beam *beam, const Lone *lone, float far, const BvhNode *node,
                              float *distances) {
    Bits met = 0;
    for (int first = 0; first < BVH_WIDTH; first += SLOT_COUNT) {
        Slots in[3], out[3];
        for (int axis = 0; axis < 3; axis++) {
            in[axis] = slots_msub(slots_load(&node->side[beam->near_side[axis]][first]), lone->slope[axis],
                                  lone->entry[axis]);
            out[axis] = slots_msub(slots_load(&node->side[beam->far_side[axis]][first]), lone->slope[axis],
                                   lone->exit[axis]);
        }
        met |= overlap(in, out, far, distances + first) << first;
    }
    return met;
}

ALWAYS_INLINE Bits hull_meets(const Beam *beam, const Hull *hull, const BvhNode *node, float *distances) {
    Bits met = 0;
    for (int first = 0; first < BVH_WIDTH; first += SLOT_COUNT) {
        Slots in[3], out[3];
        for (int axis = 0; axis < 3; axis++) {
            Slots near = slots_load(&node->side[beam->near_side[axis]][first]) - hull->front[axis];
            Slots far = slots_load(&node->side[beam->far_side[axis]][first]) - hull->back[axis];
            in[axis] = slots_min(near * hull->slope_low[axis], near * hull->slope_high[axis]);
            out[axis] = slots_max(far * hull->slope_low[axis], far * hull->slope_high[axis]);
        }
        met |= overlap(in, out, hull->far, distances + first) << first;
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

static void make_hull(const Beam *beam, Mask mask, Hull *hull) {
    for (int axis = 0; axis < 3; axis++) {
        float low = extreme(&beam->origin[axis], mask, 1), high = extreme(&beam->origin[axis], mask, -1);
        low -= fabsf(low) * BEAM_MARGIN;
        high += fabsf(high) * BEAM_MARGIN;
        bool forward = beam->near_side[axis] == axis;
        hull->front[axis] = forward ? high : low;
        hull->back[axis] = forward ? low : high;
        hull->slope_low[axis] = extreme(&beam->slope[axis], mask, 1);
        hull->slope_high[axis] = extreme(&beam->slope[axis], mask, -1);
    }
    hull->far = extreme(&beam->far, mask, -1);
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
ALWAYS_INLINE void push(const Tree *tree, const Beam *beam, const Pending *siblings, Pending *top,
                        Pending entry) {
    prefetch(tree, &beam->visitor, entry.child);
    if (beam->visitor.near_first)
        for (; top > siblings && top[-1].distance < entry.distance; top--) *top = top[-1];
    *top = entry;
}

/* `base` is free room on the stack. */
static void walk_alone(const Tree *tree, Beam *beam, int ray, uint32_t child, Pending *base) {
    Lone lone = lone_ray(beam, ray);
    Mask mask = mask_of_ray(ray);
    for (Pending *top = base;;) {
        search_count_work(beam->search, mask);
        if (child & BVH_ITEM) {
            beam_visit(beam, child & ~BVH_ITEM, mask);
            if (!(beam->search->alive & mask)) return;
        } else {
            const BvhNode *node = &tree->bvh[child];
            float distances[BVH_WIDTH];
            Bits met = lone_meets(beam, &lone, beam->far.ray[ray], node, distances);
            if (met && !(met & (met - 1))) {
                child = node->child[first_bit(met)];
                continue;
            }
            const Pending *siblings = top;
            FOR_BITS (slot, met)
                push(tree, beam, siblings, top++, (Pending){mask, node->child[slot], distances[slot]});
        }
        do {
            if (top == base) return;
        } while ((--top)->distance > beam->far.ray[ray]);
        child = top->child;
    }
}

/* Fills in the rays that meet each child, and gives the children that some ray meets. */
ALWAYS_INLINE Bits meet_one_by_one(const Beam *beam, const BvhNode *node, Mask mask, Mask masks[BVH_WIDTH],
                                   float *distances) {
    Words met_by[BVH_WIDTH / LANE_COUNT] = {{0}};
    Bits any = 0;
    FOR_BITS (ray, mask) {
        Lone lone = lone_ray(beam, ray);
        Bits met = lone_meets(beam, &lone, beam->far.ray[ray], node, distances);
        any |= met;
        for (int i = 0; i < BVH_WIDTH / LANE_COUNT; i++)
            met_by[i] = (Words)lanes_select(met >> i * LANE_COUNT & ALL_LANES,
                                            (Lanes)(met_by[i] | mask_of_ray(ray)), (Lanes)met_by[i]);
    }
    memcpy(masks, met_by, sizeof met_by);
    return any;
}

void bvh_walk(const Tree *tree, Beam *beam, Mask mask) {
    Pending stack[STACK_SIZE], *top = stack;
    Hull hull = {.far = 0};
    if (count_bits(mask) > MOST_ONE_BY_ONE) make_hull(beam, mask, &hull);
    for (*top++ = (Pending){mask, 0, 0}; top > stack;) {
        uint32_t child = (--top)->child;
        mask = top->mask & beam->search->alive;
        if (!mask) continue;
        int count = count_bits(mask);
        if (!(child & BVH_ITEM) && count == 1) {
            walk_alone(tree, beam, first_bit(mask), child, top);
            continue;
        }
        search_count_work(beam->search, mask);
        if (child & BVH_ITEM) {
            beam_visit(beam, child & ~BVH_ITEM, mask);
            continue;
        }
        const BvhNode *node = &tree->bvh[child];
        float distances[BVH_WIDTH];
        Mask masks[BVH_WIDTH];
        Bits met = count > MOST_ONE_BY_ONE ? hull_meets(beam, &hull, node, distances) : (1 << BVH_WIDTH) - 1;
        if (count <= MOST_ONE_BY_ONE || count < RAYS_PER_CHILD * count_bits(met)) {
            met = meet_one_by_one(beam, node, mask, masks, distances);
        } else {
            FOR_BITS (slot, met) {
                masks[slot] = beam_meets(beam, &node->side[0][slot], BVH_WIDTH, mask);
                met ^= (Bits)!masks[slot] << slot;
            }
        }
        const Pending *siblings = top;
        FOR_BITS (slot, met)
            push(tree, beam, siblings, top++, (Pending){masks[slot], node->child[slot], distances[slot]});
    }
}
