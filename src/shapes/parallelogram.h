/* A quick test for the commonest polygon. It leaves the rays that pass near an edge to the watertight one,
 * and agrees with that on all the others. */
#ifndef SHAPES_PARALLELOGRAM_H
#define SHAPES_PARALLELOGRAM_H

#include "shapes/collector.h"

/* The third corner may be this far from its place, as a share of the sides. */
#define PARALLELOGRAM_MOST_SKEW 0.01

typedef struct Parallelogram {
    /* Times the way from the first corner, these give two coordinates that run from 0 to 1. */
    Vec3 across[2];
    /* For a ray that meets the plane squarely, those are out by at most doubt + doubt_per_length * the way
     * that it has come. */
    double doubt, doubt_per_length;
} Parallelogram;

/* The corners are within `bend` of a plane with this unit normal. False if they are far from a parallelogram.
 */
ALWAYS_INLINE bool parallelogram_fit(const Vec3 corners[4], Vec3 normal, double bend, Parallelogram *fit) {
    Vec3 first = vec_sub(corners[1], corners[0]), last = vec_sub(corners[3], corners[0]),
         diagonal = vec_sub(corners[2], corners[0]);
    double per_area = 1 / vec_dot(vec_cross(first, last), normal);
    fit->across[0] = vec_scale(vec_cross(last, normal), per_area);
    fit->across[1] = vec_scale(vec_cross(normal, first), per_area);
    double skew = fabs(vec_dot(diagonal, fit->across[0]) - 1) + fabs(vec_dot(diagonal, fit->across[1]) - 1);
    double gain = vec_dot(vec_add(vec_abs(fit->across[0]), vec_abs(fit->across[1])), vec3(1, 1, 1));
    double reach = vec_reach(corners[0]) + vec_reach(first) + vec_reach(last);
    /* A direction is up to root three times as long as its reach. */
    fit->doubt = 2 * (skew + gain * (bend + reach * ERROR_PER_REACH));
    fit->doubt_per_length = 2 * gain * ERROR_PER_DISTANCE;
    return skew < PARALLELOGRAM_MOST_SKEW;
}

/* The rays meet the plane at `distance`, and `climb` is their direction along its normal. Keeps the `bits`
 * that are inside, or leaves them all and gives false if one is in doubt. */
ALWAYS_INLINE bool parallelogram_settles(const Parallelogram *shape, Vecs to_corner, Vecs direction,
                                         Lanes distance, Lanes climb, Bits *bits) {
    Vecs point = vecs_sub(vecs_scale(direction, distance), to_corner);
    Lanes beyond = lanes_max(lanes_abs(vecs_dot(point, vecs(shape->across[0])) - 0.5),
                             lanes_abs(vecs_dot(point, vecs(shape->across[1])) - 0.5)) -
                   0.5;
    Lanes speed = vecs_reach(direction);
    Lanes doubt = (shape->doubt + shape->doubt_per_length * distance * speed) * speed;
    if (*bits & ~lanes_less(doubt, lanes_abs(beyond * climb))) return false;
    *bits &= lanes_less(beyond, lanes(0));
    return true;
}

#endif
