/* Affine transforms. */
#ifndef BASE_TRANSFORM_H
#define BASE_TRANSFORM_H

#include "base/vec.h"

/* Three rows; the last column is the translation. */
typedef struct Transform {
    double m[3][4];
} Transform;

Transform transform_identity(void);
Transform transform_translation(Vec3 by);
Transform transform_scaling(Vec3 by);
/* By the right-hand rule; exact at multiples of 90 degrees. `axis` is not zero. */
Transform transform_rotation(Vec3 axis, double degrees);
/* Turns about x, then y, then z. */
Transform transform_euler(Vec3 degrees);
/* `first`, and then `second`. */
Transform transform_then(const Transform *first, const Transform *second);
/* False if the transform flattens space, or the inverse is not finite. */
bool transform_invert(const Transform *t, Transform *inverse);
/* A box that holds the transformed box. */
Bounds transform_bounds(const Transform *t, Bounds b);
/* The most by which the transform multiplies a vector's largest coordinate. */
double transform_gain(const Transform *t);
/* The factor by which the transform multiplies every length, or 0 if it does not treat them all alike. */
double transform_even_scale(const Transform *t);

/* Exact at multiples of 90 degrees, and where the result is a half. */
double sin_degrees(double degrees);
double cos_degrees(double degrees);

static inline Vec3 transform_vector(const Transform *t, Vec3 v) {
    return vec3(vec_dot(vec_from(t->m[0]), v), vec_dot(vec_from(t->m[1]), v), vec_dot(vec_from(t->m[2]), v));
}

static inline Vec3 transform_offset(const Transform *t) {
    return vec3(t->m[0][3], t->m[1][3], t->m[2][3]);
}

static inline Vec3 transform_point(const Transform *t, Vec3 p) {
    return vec_add(transform_vector(t, p), transform_offset(t));
}

#endif
