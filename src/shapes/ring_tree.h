/* A tree over the steps of a lathe's profile. Its boxes are rings about the axis, eight to a node, so a ray
 * is tested across them as in the BVH. They are floats, about a centre and in a unit that put the whole lathe
 * in the unit ball, and are padded for rounding. */
#ifndef SHAPES_RING_TREE_H
#define SHAPES_RING_TREE_H

#include "accel/tree.h"
#include "base/arena.h"

enum { RING_WIDTH = BVH_WIDTH };

/* Heights, and radii squared. No ray meets an unused child. */
typedef struct RingNode {
    float low[RING_WIDTH], high[RING_WIDTH], inner[RING_WIDTH], outer[RING_WIDTH];
} RingNode;

/* A heap: the children of node n are numbered from RING_WIDTH * n + 1, and from `first_step` they are steps.
 */
typedef struct RingTree {
    const RingNode *nodes;
    uint32_t first_step;
    double centre, scale; /* a height, and the unit's inverse */
} RingTree;

struct ProfileStep;

/* False when memory runs out. */
bool ring_tree_build(RingTree *tree, const struct ProfileStep *steps, uint32_t count, Arena *arena);

#endif
