/* Blends the estimates of a photon map that reach a point. Points that lie close together, as those of one
 * pixel do, go through the tree as one. */
#include "lights/photon_map.h"

/* In the tree's space, where a middling estimate is 1 wide. */
#define CLOSE 0.25

/* The children whose boxes overlap a box of the tree's space. */
ALWAYS_INLINE Bits children_meeting(const BvhNode *node, const TreeBox *box) {
    Bits met = 0;
    for (int first = 0; first < BVH_WIDTH; first += SLOT_COUNT) {
        Slots gap = slots(-1);
        for (int axis = 0; axis < 3; axis++)
            gap = slots_max(gap, slots_max(slots_load(&node->side[axis][first]) - box->side[axis + 3],
                                           box->side[axis] - slots_load(&node->side[axis + 3][first])));
        met |= slots_at_most(gap, slots(0)) << first;
    }
    return met;
}

ALWAYS_INLINE Vecs vecs_of_floats(const float parts[3]) {
    return vecs(vec3(parts[0], parts[1], parts[2]));
}

/* Each estimate's weight has the same integral, so a wide one does not smear a focus. */
ALWAYS_INLINE Lanes weight_at(const Photon *estimate, Vecs points, Vecs normals) {
    Vecs offset = vecs_sub(points, vecs_of_floats(estimate->position));
    double reach = estimate->reach;
    return lanes_select(
               lanes_less(lanes(PHOTON_LEAST_AGREEMENT), vecs_dot(normals, vecs_of_floats(estimate->normal))),
               lanes_max(reach - vecs_dot(offset, offset), lanes(0)), lanes(0)) *
           (1 / (reach * reach + 1e-300));
}

/* The kernel-weighted mean of the estimates. It holds only in the lanes whose points lie in `box`. */
ALWAYS_INLINE Vecs light_within(const PhotonMap *map, const TreeBox *box, Vecs points, Vecs normals) {
    Vecs sum = vecs_grey(lanes(0));
    Lanes weights = lanes(0);
    uint32_t stack[(BVH_WIDTH - 1) * BVH_DEEPEST + 2], *top = stack;
    for (*top++ = 0; top > stack;) {
        const BvhNode *node = &map->tree.bvh[*--top];
        FOR_BITS (slot, children_meeting(node, box)) {
            if (!(node->child[slot] & BVH_ITEM)) {
                *top++ = node->child[slot];
                continue;
            }
            const Photon *estimate = &map->estimates[node->child[slot] & ~BVH_ITEM];
            Lanes weight = weight_at(estimate, points, normals);
            sum = vecs_step(sum, vecs_color(estimate->power), weight);
            weights += weight;
        }
    }
    return vecs_scale(sum, 1 / lanes_max(weights, lanes(1e-300)));
}

Vecs photon_map_light(const PhotonMap *map, Vecs points, Vecs normals, Bits bits) {
    Vecs light = vecs_grey(lanes(0));
    if (!map->tree.bvh) return light;
    points = vecs_scale(vecs_sub(points, vecs(map->origin)), lanes(map->scale));
    Vecs in_tree = vecs_scale(vecs_sub(points, vecs(map->tree.origin)), lanes(map->tree.scale));
    bits &= lanes_less(vecs_reach(in_tree), lanes(TREE_FARTHEST));
    for (Bits close; bits; bits &= ~close) {
        Vec3 first = vecs_lane(&in_tree, first_bit(bits));
        close =
            (bits & lanes_less(vecs_reach(vecs_sub(in_tree, vecs(first))), lanes(CLOSE))) | (bits & -bits);
        Bounds around = {first, first};
        FOR_BITS (lane, close & (close - 1))
            around = bounds_union(around, (Bounds){vecs_lane(&in_tree, lane), vecs_lane(&in_tree, lane)});
        TreeBox box;
        for (int axis = 0; axis < 3; axis++) {
            box.side[axis] = (float)around.low.axis[axis];
            box.side[axis + 3] = (float)around.high.axis[axis];
        }
        vecs_put(&light, close, light_within(map, &box, points, normals));
    }
    return light;
}
