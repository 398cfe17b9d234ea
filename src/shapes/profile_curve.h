/* The curve through the points of a lathe's profile: a cubic Bezier span between each two. */
#ifndef SHAPES_PROFILE_CURVE_H
#define SHAPES_PROFILE_CURVE_H

#include <stddef.h>

#include "base/vec.h"

/* Radius and height are x and y. */
typedef struct ProfileSpan {
    Vec3 from, to;
    Vec3 leaving,
        arriving; /* from `from` to its control point, and from the other to `to`; zero if straight */
} ProfileSpan;

typedef struct ProfilePoints {
    const Vec3 *at; /* no two in a row are the same */
    size_t count;
    double bottom, top;  /* the least and the greatest height */
    bool is_ring;        /* the last is the first */
    double least_cosine; /* of a turn that is rounded off */
} ProfilePoints;

ProfileSpan profile_curve_span(const ProfilePoints *points, size_t first);

#endif
