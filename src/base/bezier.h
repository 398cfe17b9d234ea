/* Points in a plane, and closed contours of cubic Bezier curves. */
#ifndef BASE_BEZIER_H
#define BASE_BEZIER_H

#include <stdint.h>
#include <string.h>

#include "base/array.h"
#include "base/vec.h"

typedef struct Point2 {
    double x, y;
} Point2;

typedef struct Bezier {
    Point2 control[4];
    uint32_t contour; /* curves that follow one another with the same number make a closed loop */
    bool is_straight; /* only the first and last control points count */
} Bezier;

typedef ARRAY(Bezier) Beziers;

static inline Point2 point2_add(Point2 a, Point2 b) {
    return (Point2){a.x + b.x, a.y + b.y};
}

static inline Point2 point2_sub(Point2 a, Point2 b) {
    return (Point2){a.x - b.x, a.y - b.y};
}

static inline Point2 point2_scale(Point2 a, double s) {
    return (Point2){a.x * s, a.y * s};
}

/* a + b * s */
static inline Point2 point2_step(Point2 a, Point2 b, double s) {
    return point2_add(a, point2_scale(b, s));
}

static inline Point2 point2_mix(Point2 a, Point2 b, double share) {
    return point2_step(a, point2_sub(b, a), share);
}

static inline double point2_dot(Point2 a, Point2 b) {
    return a.x * b.x + a.y * b.y;
}

/* Positive if `b` points to the left of `a`. */
static inline double point2_cross(Point2 a, Point2 b) {
    return a.x * b.y - a.y * b.x;
}

static inline double point2_length(Point2 a) {
    return sqrt(point2_dot(a, a));
}

/* The zero vector stays zero. */
static inline Point2 point2_unit(Point2 a) {
    double length = point2_length(a);
    return length > 0 ? point2_scale(a, 1 / length) : a;
}

/* A quarter turn clockwise. */
static inline Point2 point2_right(Point2 a) {
    return (Point2){a.y, -a.x};
}

/* Counter-clockwise, by the angle whose cosine and sine are `turn`. */
static inline Point2 point2_rotate(Point2 a, Point2 turn) {
    return (Point2){a.x * turn.x - a.y * turn.y, a.x * turn.y + a.y * turn.x};
}

/* The cosine and the sine, by Taylor series about the nearest quarter turn. Unlike the C library's, they are
 * the same on every machine, and can be inlined. */
static inline Point2 point2_at_angle(double angle) {
    const double rounder = 0x1.8p52;
    double shifted = angle * (2 / VEC_PI) + rounder, x = angle - (shifted - rounder) * (VEC_PI / 2);
    uint64_t quarters; /* the sum's low bits are the nearest whole number */
    memcpy(&quarters, &shifted, sizeof quarters);
    double cosine = 1, sine = 1;
#pragma GCC unroll 8
    for (int n = 16; n > 0; n -= 2) {
        cosine = 1 - cosine * (x * x * (1.0 / (n * (n - 1))));
        sine = 1 - sine * (x * x * (1.0 / (n * (n + 1))));
    }
    static const Point2 axes[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    return point2_rotate((Point2){cosine, sine * x}, axes[quarters % 4]);
}

static inline bool point2_equal(Point2 a, Point2 b) {
    return a.x == b.x && a.y == b.y;
}

/* By x, and then by y. */
static inline bool point2_before(Point2 a, Point2 b) {
    return a.x < b.x || (a.x == b.x && a.y < b.y);
}

static inline Bezier bezier_line(Point2 from, Point2 to, uint32_t contour) {
    return (Bezier){{from, from, to, to}, contour, true};
}

#endif
