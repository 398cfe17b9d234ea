/* What the tree builders share: boxes as vectors of four floats. */
#ifndef ACCEL_BUILDER_H
#define ACCEL_BUILDER_H

#include "accel/tree.h"
#include "base/lanes.h"

typedef float Quad __attribute__((vector_size(16)));
typedef int32_t IntQuad __attribute__((vector_size(16)));

/* The fourth lanes are spare. In an item's box, the low one holds the item's number. */
typedef struct Box {
    Quad low, high;
} Box;

/* Keeps a number from looking like a denormal float, which some processors are slow to add. */
enum { ITEM_TAG = 1 << 30 };

static inline uint32_t box_item(const Box *box) {
    return (uint32_t)(((IntQuad)box->low)[3] & (ITEM_TAG - 1));
}

static inline Quad quad_min(Quad a, Quad b) {
#ifdef __SSE2__
    return _mm_min_ps(a, b);
#else
    return floats_min(a, b);
#endif
}

static inline Quad quad_max(Quad a, Quad b) {
#ifdef __SSE2__
    return _mm_max_ps(a, b);
#else
    return floats_max(a, b);
#endif
}

static inline Box box_empty(void) {
    const float far = 2 * TREE_FARTHEST;
    return (Box){{far, far, far, 0}, {-far, -far, -far, 0}};
}

static inline Box box_union(Box a, Box b) {
    return (Box){quad_min(a.low, b.low), quad_max(a.high, b.high)};
}

/* Half the surface area, which is in proportion to the chance that a ray meets the box. */
static inline float box_area(Box box) {
    Quad size = box.high - box.low;
    return size[0] * (size[1] + size[2]) + size[1] * size[2];
}

/* These may reorder the boxes, of which there is at least one. False when memory runs out. */
bool bvh_build(Tree *tree, Context *context, Box *boxes, uint32_t count, Box all, float largest_area);
bool kd_build(Tree *tree, Context *context, const Box *boxes, uint32_t count, Box all, int leaf_size);

#endif
