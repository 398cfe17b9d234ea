/* Builds the tree of rings over a profile's steps. */
#include "shapes/ring_tree.h"

#include "shapes/profile.h"

/* Far more than the rounding of a ray or a ring in floats. */
#define RING_MARGIN 0x1p-18

static Bounds step_bounds(const ProfileStep *step) {
    return bounds_with(bounds_with(bounds_empty(), step->from), step->to);
}

/* Widens a child, and all that is above it, to hold a box of radii and heights. */
static void add_ring(const RingTree *tree, RingNode *nodes, uint32_t child, Bounds box) {
    box = bounds_padded(box, RING_MARGIN / tree->scale);
    float low = (float)((box.low.y - tree->centre) * tree->scale),
          high = (float)((box.high.y - tree->centre) * tree->scale);
    float inner = (float)(greater(box.low.x, 0) * tree->scale), outer = (float)(box.high.x * tree->scale);
    for (; child > 0; child = (child - 1) / RING_WIDTH) {
        RingNode *node = &nodes[(child - 1) / RING_WIDTH];
        uint32_t slot = (child - 1) % RING_WIDTH;
        node->low[slot] = fminf(node->low[slot], low);
        node->high[slot] = fmaxf(node->high[slot], high);
        node->inner[slot] = fminf(node->inner[slot], inner * inner);
        node->outer[slot] = fmaxf(node->outer[slot], outer * outer);
    }
}

bool ring_tree_build(RingTree *tree, const ProfileStep *steps, uint32_t count, Arena *arena) {
    Bounds all = bounds_empty();
    for (uint32_t i = 0; i < count; i++) all = bounds_union(all, step_bounds(&steps[i]));
    *tree = (RingTree){.first_step = 1,
                       .centre = (all.low.y + all.high.y) / 2,
                       .scale = 0.99 / hypot(all.high.x, (all.high.y - all.low.y) / 2)};
    for (uint64_t room = RING_WIDTH; room < count; room *= RING_WIDTH)
        tree->first_step = RING_WIDTH * tree->first_step + 1;
    size_t node_count = (tree->first_step + (size_t)count - 1) / RING_WIDTH + 1;
    RingNode *nodes = arena_alloc(arena, node_count * sizeof *nodes);
    if (!nodes) return false;
    for (size_t i = 0; i < node_count; i++)
        for (int slot = 0; slot < RING_WIDTH; slot++) {
            nodes[i].low[slot] = nodes[i].inner[slot] = 1;
            nodes[i].high[slot] = nodes[i].outer[slot] = -1;
        }
    for (uint32_t i = 0; i < count; i++) add_ring(tree, nodes, tree->first_step + i, step_bounds(&steps[i]));
    tree->nodes = nodes;
    return true;
}
