/* A packet's rays as floats in a tree's own space, and the conservative test of them against a box. */
#ifndef ACCEL_FRUSTUM_H
#define ACCEL_FRUSTUM_H

#include "accel/traverse.h"

/* A band is as many rays as there are floats in a register. */
enum { BAND_COUNT = PACKET_SIZE / FLOAT_COUNT, ALL_FLOATS = (1 << FLOAT_COUNT) - 1 };

typedef union FloatColumn {
    Floats band[BAND_COUNT];
    float ray[PACKET_SIZE];
} FloatColumn;

/* A ray enters a slab at side * slope - entry and leaves it at side * slope - exit. The two offsets differ
 * by a margin that covers the rounding of the ray's origin. */
typedef struct Frustum {
    FloatColumn slope[3], entry[3], exit[3], far;
    FloatColumn origin[3];
    double far_scale;
    Traversal *traversal;
    Visitor visitor;
    Mask shortened;
    /* For the rays in hand, which all head the same way along each axis: a box's near and far sides. */
    int near_side[3], far_side[3];
} Frustum;

#define FRUSTUM_MARGIN 0x1p-21F

ALWAYS_INLINE Bits mask_band(Mask mask, int band) {
    return (Bits)(mask >> band * FLOAT_COUNT) & ALL_FLOATS;
}

ALWAYS_INLINE void frustum_set_far(Frustum *frustum, int chunk) {
    HalfFloats far =
        __builtin_convertvector(frustum->traversal->far.chunk[chunk] * frustum->far_scale, HalfFloats);
    memcpy(&frustum->far.ray[chunk * LANE_COUNT], &far, sizeof far);
}

/* The rays of `mask` that meet a box, whose sides lie `stride` floats apart. */
ALWAYS_INLINE Mask frustum_meets(const Frustum *frustum, const float *sides, int stride, Mask mask) {
    Floats near[3], far[3];
    for (int axis = 0; axis < 3; axis++) {
        near[axis] = floats(sides[frustum->near_side[axis] * stride]);
        far[axis] = floats(sides[frustum->far_side[axis] * stride]);
    }
    Mask met = 0;
#pragma GCC unroll 4
    for (int b = 0; b < BAND_COUNT; b++) {
        if (BAND_COUNT > 4 && !mask_band(mask, b)) continue;
        Floats in[3], out[3];
        for (int axis = 0; axis < 3; axis++) {
            in[axis] = floats_msub(near[axis], frustum->slope[axis].band[b], frustum->entry[axis].band[b]);
            out[axis] = floats_msub(far[axis], frustum->slope[axis].band[b], frustum->exit[axis].band[b]);
        }
        Floats enter = floats_max(floats_max(in[0], in[1]), floats_max(in[2], floats(0)));
        Floats leave = floats_min(floats_min(out[0], out[1]), floats_min(out[2], frustum->far.band[b]));
        met |= (Mask)floats_at_most(enter, leave) << b * FLOAT_COUNT;
    }
    return met & mask;
}

ALWAYS_INLINE void traversal_count_work(Traversal *traversal, Mask mask) {
    if (__builtin_expect(traversal->work != NULL, 0))
        FOR_BITS (ray, mask) traversal->work->ray[ray]++;
}

ALWAYS_INLINE void frustum_visit(Frustum *frustum, uint32_t item, Mask mask) {
    Traversal *traversal = frustum->traversal;
    traversal->shortened = 0;
    frustum->visitor.visit(frustum->visitor.user, item, mask);
    FOR_CHUNKS (c, traversal->shortened) frustum_set_far(frustum, c);
    frustum->shortened |= traversal->shortened;
}

#define bvh_traverse SIMD_NAME(bvh_traverse)
void bvh_traverse(const Tree *tree, Frustum *frustum, Mask mask);
/* From `child` on, for one ray. */
#define bvh_traverse_one SIMD_NAME(bvh_traverse_one)
void bvh_traverse_one(const Tree *tree, Frustum *frustum, int ray, uint32_t child);
/* For rays that head any way. */
#define bvh_traverse_each SIMD_NAME(bvh_traverse_each)
void bvh_traverse_each(const Tree *tree, Frustum *frustum, Mask mask, VisitEach *visit_each);
#define kd_traverse SIMD_NAME(kd_traverse)
void kd_traverse(const Tree *tree, Frustum *frustum, Mask mask);

#endif
