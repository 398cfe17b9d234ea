/* Takes diverging rays through a BVH, each with a stack of its own.
 *
 * A lone ray spends its time waiting: for a node from memory, or after a branch that went the other way. So
 * the rays take turns, a node each, and a step has no branch. Rays that have come to items wait, and those
 * are visited together. */
#include "accel/frustum.h"

/* A deeper stack is rare, and is emptied by the plain traversal. */
enum { STACK_ROOM = 56, STACK_LIMIT = STACK_ROOM - BVH_WIDTH };
/* At the bottom of each stack. */
#define FINISHED UINT32_MAX

typedef int32_t SlotKeys __attribute__((vector_size(4 * SLOT_COUNT)));

/* A key is the bits of a child's distance, which sort as the distance does, with its slot in the lowest
 * three. */
typedef struct RayStack {
    int32_t keys[STACK_ROOM];
    uint32_t children[STACK_ROOM];
} RayStack;

typedef struct Interleaving {
    const Tree *tree;
    Frustum *frustum;
    WordColumn current; /* the child that each ray is at */
    WordColumn near[3]; /* for each axis, where in a node's sides the ray's near ones are */
    uint32_t heights[PACKET_SIZE];
    RayStack stacks[PACKET_SIZE];
} Interleaving;

/* Pushes the node's children that the ray meets, nearest last. `skipped` is negative for the
 * slots that are to be left out. */
ALWAYS_INLINE void step(Interleaving *all, int ray, const BvhNode *node, const int32_t *skipped) {
    const Frustum *frustum = all->frustum;
    const float *sides = node->side[0];
    int32_t keys[BVH_WIDTH];
    uint32_t count = 0;
    for (int first = 0; first < BVH_WIDTH; first += SLOT_COUNT) {
        Slots in[3], out[3];
        for (int axis = 0; axis < 3; axis++) {
            size_t near = all->near[axis].ray[ray], far = (size_t)(2 * axis + 3) * BVH_WIDTH - near;
            Slots slope = slots(frustum->slope[axis].ray[ray]);
            in[axis] =
                slots_msub(slots_load(sides + near + first), slope, slots(frustum->entry[axis].ray[ray]));
            out[axis] =
                slots_msub(slots_load(sides + far + first), slope, slots(frustum->exit[axis].ray[ray]));
        }
        Slots enter = slots_max(slots_max(in[0], in[1]), slots_max(in[2], slots(0)));
        Slots leave = slots_min(slots_min(out[0], out[1]), slots_min(out[2], slots(frustum->far.ray[ray])));
        SlotKeys met = enter <= leave, slot, skip;
        memcpy(&slot, (const int32_t[BVH_WIDTH]){0, 1, 2, 3, 4, 5, 6, 7} + first, sizeof slot);
        if (skipped) met &= ~*(SlotKeys *)memcpy(&skip, skipped + first, sizeof skip);
        SlotKeys key = (((SlotKeys)enter & INT32_MAX) | ~met) & ~7;
        key |= slot;
        memcpy(keys + first, &key, sizeof key);
        count += (uint32_t)count_bits(slots_signs(met));
    }
    RayStack *stack = &all->stacks[ray];
    uint32_t height = all->heights[ray];
    sort_eight(keys, node->child, stack->keys + height, stack->children + height);
    all->heights[ray] = height + count;
}

ALWAYS_INLINE void pop(Interleaving *all, int ray, Mask *at_items) {
    uint32_t child = all->current.ray[ray] = all->stacks[ray].children[--all->heights[ray]];
    *at_items |= (Mask)(child >> 31) << ray;
}

static __attribute__((noinline)) void empty_stack(Interleaving *all, int ray) {
    const Traversal *traversal = all->frustum->traversal;
    for (; all->heights[ray] > 1; all->heights[ray]--)
        if (traversal->alive >> ray & 1)
            bvh_traverse_one(all->tree, all->frustum, ray, all->stacks[ray].children[all->heights[ray] - 1]);
}

/* Drops the children that lie beyond what the ray has now hit. */
ALWAYS_INLINE void prune_stack(Interleaving *all, int ray) {
    RayStack *stack = &all->stacks[ray];
    int32_t far;
    memcpy(&far, &all->frustum->far.ray[ray], sizeof far);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < all->heights[ray]; i++) {
        stack->keys[kept] = stack->keys[i];
        stack->children[kept] = stack->children[i];
        kept += (stack->keys[i] & ~7) <= far;
    }
    all->heights[ray] = kept;
}

static void visit_items(Interleaving *all, Mask mask, VisitEach *visit_each) {
    Frustum *frustum = all->frustum;
    Traversal *traversal = frustum->traversal;
    WordColumn items;
    for (int band = 0; band < BAND_COUNT; band++) items.band[band] = all->current.band[band] & ~BVH_ITEM;
    traversal_count_work(traversal, mask);
    traversal->shortened = 0;
    if (visit_each) {
        visit_each(frustum->visitor.user, &items, mask);
    } else {
        for (Mask left = mask, same; left; left &= ~same) {
            same = word_column_equal(&items, items.ray[first_bit(left)], left);
            frustum->visitor.visit(frustum->visitor.user, items.ray[first_bit(left)], same);
        }
    }
    FOR_CHUNKS (c, traversal->shortened) frustum_set_far(frustum, c);
    FOR_BITS (ray, traversal->shortened & mask) prune_stack(all, ray);
    frustum->shortened |= traversal->shortened;
}

/* The rays of `mask` that meet one child of a node, tested across the rays. */
static Mask rays_meeting(const Frustum *frustum, const BvhNode *node, int slot, Mask mask) {
    Mask met = 0;
    for (int band = 0; band < BAND_COUNT; band++) {
        if (!mask_band(mask, band)) continue;
        Floats enter = floats(0), leave = frustum->far.band[band];
        for (int axis = 0; axis < 3; axis++) {
            Floats low = node->side[axis][slot] * frustum->slope[axis].band[band],
                   high = node->side[axis + 3][slot] * frustum->slope[axis].band[band];
            enter = floats_max(enter, floats_min(low, high) - frustum->entry[axis].band[band]);
            leave = floats_min(leave, floats_max(low, high) - frustum->exit[axis].band[band]);
        }
        met |= (Mask)floats_at_most(enter, leave) << band * FLOAT_COUNT;
    }
    return met & mask;
}

/* The items at the root are few or large, so most rays meet them. Gives whether it has other children. */
static bool visit_root_items(const BvhNode *root, Frustum *frustum, Mask mask, int32_t visited[BVH_WIDTH]) {
    bool has_nodes = false;
    for (int slot = 0; slot < BVH_WIDTH; slot++) {
        visited[slot] = root->child[slot] & BVH_ITEM ? -1 : 0;
        has_nodes |= !visited[slot];
        if (!visited[slot] || root->side[0][slot] > root->side[3][slot]) continue;
        Mask met = rays_meeting(frustum, root, slot, mask & frustum->traversal->alive);
        if (met) frustum_visit(frustum, root->child[slot] & ~BVH_ITEM, met);
    }
    return has_nodes;
}

void bvh_traverse_each(const Tree *tree, Frustum *frustum, Mask mask, VisitEach *visit_each) {
    const Traversal *traversal = frustum->traversal;
    int32_t visited[BVH_WIDTH];
    if (!visit_root_items(tree->bvh, frustum, mask, visited)) return;
    Interleaving all;
    all.tree = tree;
    all.frustum = frustum;
    for (int band = 0; band < BAND_COUNT; band++) {
        all.current.band[band] = (FloatWords){0};
        for (uint32_t axis = 0; axis < 3; axis++)
            all.near[axis].band[band] =
                (((FloatWords)frustum->slope[axis].band[band] >> 31) * 3 + axis) * (uint32_t)BVH_WIDTH;
    }
    Mask at_items = 0;
    mask &= traversal->alive;
    FOR_BITS (ray, mask) {
        all.stacks[ray].children[0] = FINISHED;
        all.heights[ray] = 1;
        step(&all, ray, tree->bvh, visited);
        pop(&all, ray, &at_items);
    }
    while (mask) {
        for (Mask at_nodes; 2 * count_bits(at_nodes = mask & ~at_items) > count_bits(at_items);) {
            traversal_count_work(frustum->traversal, at_nodes);
            FOR_BITS (ray, at_nodes) {
                step(&all, ray, &tree->bvh[all.current.ray[ray]], NULL);
                if (__builtin_expect(all.heights[ray] > STACK_LIMIT, 0)) empty_stack(&all, ray);
                pop(&all, ray, &at_items);
                const char *next =
                    (const char *)tree->bvh +
                    (all.current.ray[ray] & BVH_ITEM ? 0 : all.current.ray[ray] * sizeof(BvhNode));
                for (size_t line = 0; line < sizeof(BvhNode); line += 64) __builtin_prefetch(next + line);
            }
        }
        mask &= traversal->alive & ~word_column_equal(&all.current, FINISHED, at_items);
        Mask visiting = mask & at_items;
        if (visiting) visit_items(&all, visiting, visit_each);
        mask &= traversal->alive;
        at_items = 0;
        FOR_BITS (ray, visiting & mask) pop(&all, ray, &at_items);
    }
}
