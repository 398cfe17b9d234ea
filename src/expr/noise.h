/* The noise of base/noise.h across lanes, with its gradient. That one works in floats, and so is a staircase
 * at the seventh digit; this one is smooth to the last. It is not clamped. */
#ifndef EXPR_NOISE_H
#define EXPR_NOISE_H

#include "base/noise_lanes.h"
#include "expr/elementary.h"

/* No second derivative along a line is larger. The noise is linear in the lattice's gradients, so this is the
 * greatest sum of their coefficients' sizes, over all points of a cell and all directions. */
#define NOISE_CURVATURE 26.5
/* Likewise, no value is larger. */
#define NOISE_LARGEST 2.25

typedef struct NoiseSample {
    Lanes value;
    Vecs gradient;
} NoiseSample;

/* A coordinate's place in the lattice. */
typedef struct NoiseAxis {
    LaneHashes plane[2];
    Lanes fraction, blend, blend_slope;
} NoiseAxis;

ALWAYS_INLINE NoiseAxis noise_axis(Lanes coordinate, int axis) {
    Lanes at = coordinate + noise_shift[axis], cell = lanes_floor(at), t = at - cell;
    LaneHashes below =
        __builtin_convertvector((Words)(cell + LANES_ROUNDER), LaneHashes) * noise_stride[axis];
    return (NoiseAxis){{below, below + noise_stride[axis]},
                       t,
                       t * t * t * (t * (t * 6 - 15) + 10),
                       30 * (t * (1 - t)) * (t * (1 - t))};
}

ALWAYS_INLINE NoiseSample noise_corner(const NoiseAxis axes[3], int i, int j, int k) {
    LaneHashes hash = axes[0].plane[i] + axes[1].plane[j] + axes[2].plane[k];
    NOISE_SCRAMBLE(hash);
    Vecs gradient = {__builtin_convertvector((Integers)hash, Lanes),
                     __builtin_convertvector((Integers)(hash << 10), Lanes),
                     __builtin_convertvector((Integers)(hash << 20), Lanes)};
    Vecs way = {axes[0].fraction - (double)i, axes[1].fraction - (double)j, axes[2].fraction - (double)k};
    return (NoiseSample){vecs_dot(gradient, way), gradient};
}

ALWAYS_INLINE NoiseSample noise_blend(NoiseSample a, NoiseSample b, const NoiseAxis axes[3], int axis) {
    Lanes rise = b.value - a.value;
    Vecs gradient = vecs_step(a.gradient, vecs_sub(b.gradient, a.gradient), axes[axis].blend);
    *(axis == 0 ? &gradient.x : axis == 1 ? &gradient.y : &gradient.z) += rise * axes[axis].blend_slope;
    return (NoiseSample){a.value + rise * axes[axis].blend, gradient};
}

ALWAYS_INLINE NoiseSample noise_face(const NoiseAxis axes[3], int k) {
    return noise_blend(noise_blend(noise_corner(axes, 0, 0, k), noise_corner(axes, 1, 0, k), axes, 0),
                       noise_blend(noise_corner(axes, 0, 1, k), noise_corner(axes, 1, 1, k), axes, 0), axes,
                       1);
}

ALWAYS_INLINE NoiseSample noise_sample(Vecs point) {
    const NoiseAxis axes[3] = {noise_axis(point.x, 0), noise_axis(point.y, 1), noise_axis(point.z, 2)};
    NoiseSample sample = noise_blend(noise_face(axes, 0), noise_face(axes, 1), axes, 2);
    return (NoiseSample){sample.value * NOISE_SCALE, vecs_scale(sample.gradient, lanes(NOISE_SCALE))};
}

#endif
