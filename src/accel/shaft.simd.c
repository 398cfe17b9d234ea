/* Takes a shaft through the top of a BVH. */
#include "accel/shaft.h"

#include "base/packet.h"

enum { MOST_NODES = 6 };

/* In the tree's space, and in the order of a TreeBox: each side of the shaft's box at time 0, and the time
 * that it takes to move by 1. */
typedef struct Sweep {
    double side[6], slowness[6], end;
} Sweep;

ALWAYS_INLINE Bits children_met(const Sweep *sweep, const BvhNode *node) {
    Bits met = 0;
    for (int first = 0; first < BVH_WIDTH; first += LANE_COUNT) {
        Lanes enter = lanes(0), leave = lanes(sweep->end);
        for (int side = 0; side < 6; side++) {
            HalfFloats opposite;
            memcpy(&opposite, &node->side[(side + 3) % 6][first], sizeof opposite);
            Lanes passing =
                (__builtin_convertvector(opposite, Lanes) - sweep->side[side]) * sweep->slowness[side];
            /* A low side that rises leaves the child behind, and so does a high one that falls. */
            if ((side < 3) == (sweep->slowness[side] > 0))
                leave = lanes_min(leave, passing);
            else
                enter = lanes_max(enter, passing);
        }
        met |= lanes_at_most(enter, leave) << first;
    }
    return met;
}

bool shaft_is_empty(const Tree *tree, const Shaft *shaft, uint32_t ignored) {
    if (tree->kind != ACCEL_BVH || tree->endless.count > 1 ||
        (tree->endless.count && tree->endless.items[0] != ignored))
        return false;
    if (!tree->bvh) return true;
    Sweep sweep = {.end = shaft->end};
    for (int side = 0; side < 6; side++) {
        int axis = side % 3;
        double rate = (side < 3 ? shaft->low_rate : shaft->high_rate).axis[axis] * tree->scale;
        sweep.side[side] =
            ((side < 3 ? shaft->start.low : shaft->start.high).axis[axis] - tree->origin.axis[axis]) *
            tree->scale;
        sweep.slowness[side] = 1 / (fabs(rate) > 1e-200 ? rate : 1e-200);
    }
    uint32_t nodes[MOST_NODES] = {0};
    for (int next = 0, count = 1; next < count; next++) {
        const BvhNode *node = &tree->bvh[nodes[next]];
        FOR_BITS (slot, children_met(&sweep, node)) {
            uint32_t child = node->child[slot];
            if (child == (ignored | BVH_ITEM)) continue;
            if (child & BVH_ITEM || count == MOST_NODES) return false;
            nodes[count++] = child;
        }
    }
    return true;
}
