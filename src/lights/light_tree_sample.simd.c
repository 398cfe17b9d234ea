/* Walks the light tree. The floats here are never fused, so every instruction set makes the same choices. */
#include "base/lanes.h"
#include "lights/light_tree.h"

/* Clamps the squared distance to a cluster, as a share of its squared radius, so its importance is finite. */
#define LEAST_SQUARED_DISTANCE 0.3F

typedef struct Receiver {
    float point[3], normal[3];
    float all_sides; /* 1 if it has no normal */
} Receiver;

ALWAYS_INLINE Receiver receiver_at(const LightTree *tree, Vec3 point, Vec3 normal) {
    Receiver receiver = {.all_sides = vec_reach(normal) == 0};
    for (int axis = 0; axis < 3; axis++) {
        receiver.point[axis] =
            (float)lesser(greater((point.axis[axis] - tree->origin.axis[axis]) * tree->scale, -1e9), 1e9);
        receiver.normal[axis] = (float)normal.axis[axis];
    }
    return receiver;
}

/* Power over squared distance, times bounds of the cosines at both ends. Gives the running sums. */
ALWAYS_INLINE void sum_importances(const LightNode *node, const Receiver *receiver,
                                   float sums[BVH_WIDTH + 1]) {
    for (int first = 0; first < BVH_WIDTH; first += SLOT_COUNT) {
        Slots square = slots(0), radius_squared = slots(1e-12F), height = slots(0), along = slots(0),
              depth = slots(0);
        for (int axis = 0; axis < 3; axis++) {
            Slots offset = slots_load(&node->centre[axis][first]) - receiver->point[axis],
                  half = slots_load(&node->half[axis][first]);
            Slots normal = slots_load(&node->axis[axis][first]);
            square += offset * offset;
            radius_squared += half * half;
            height += offset * receiver->normal[axis] + half * fabsf(receiver->normal[axis]);
            along += offset * normal;
            depth += half * slots_max(normal, -normal);
        }
        Slots per_distance = 1 / slots_sqrt(slots_max(square, LEAST_SQUARED_DISTANCE * radius_squared));
        Slots arriving = slots_min(slots_max(height * per_distance, slots(receiver->all_sides)), slots(1));
        Slots leaving = slots_min(
            (slots_max(along, -along) + depth) * per_distance + slots_load(&node->spread[first]), slots(1));
        Slots importance =
            arriving * (slots_load(&node->steady_power[first]) +
                        slots_load(&node->power[first]) * leaving * per_distance * per_distance);
        memcpy(&sums[first + 1], &importance, sizeof importance);
    }
    sums[0] = 0;
    for (int slot = 1; slot < BVH_WIDTH; slot++) sums[slot + 1] += sums[slot];
}

uint32_t light_tree_sample(const LightTree *tree, Vec3 point, Vec3 normal, double u, double *pmf) {
    *pmf = 1;
    if (tree->count <= 1) return tree->count ? tree->lone : NO_SOURCE;
    Receiver receiver = receiver_at(tree, point, normal);
    uint32_t child = 0;
    while (!(child & BVH_ITEM)) {
        const LightNode *node = &tree->nodes.items[child];
        float sums[BVH_WIDTH + 1];
        sum_importances(node, &receiver, sums);
        double total = sums[BVH_WIDTH], wanted = lesser(u, 1 - 1e-9) * total;
        if (!(total > 0)) return NO_SOURCE;
        int slot = 0;
        for (int i = 1; i < BVH_WIDTH; i++) slot += sums[i] <= wanted;
        double width = (double)sums[slot + 1] - sums[slot];
        u = (wanted - sums[slot]) / width;
        *pmf *= width / total;
        child = node->child[slot];
    }
    return child & ~BVH_ITEM;
}

double light_tree_pmf(const LightTree *tree, Vec3 point, Vec3 normal, uint32_t source) {
    if (tree->count <= 1) return 1;
    Receiver receiver = receiver_at(tree, point, normal);
    double pmf = 1;
    for (uint32_t place = tree->places[source];;) {
        const LightNode *node = &tree->nodes.items[place / BVH_WIDTH];
        float sums[BVH_WIDTH + 1];
        sum_importances(node, &receiver, sums);
        if (!(sums[BVH_WIDTH] > 0)) return 0;
        pmf *= ((double)sums[place % BVH_WIDTH + 1] - sums[place % BVH_WIDTH]) / sums[BVH_WIDTH];
        if (place < BVH_WIDTH) return pmf;
        place = node->place;
    }
}
