/* The path of a tube: straight lines or a spline through its points. */
#ifndef SHAPES_TUBE_PATH_H
#define SHAPES_TUBE_PATH_H

#include "shapes/tube.h"

typedef struct TubeBall {
    Vec3 centre;
    double radius;
} TubeBall;

/* Fills in the tube's spans. Reports a fault. */
bool tube_make_path(Tube *tube, const ShapeArguments *arguments, ShapeBuilder *builder);

static inline TubeBall tube_span_ball(const TubeSpan *span, double t) {
    const Vec3 *c = span->centre;
    const double *r = span->radius;
    return (TubeBall){
        vec_add(c[0], vec_scale(vec_add(c[1], vec_scale(vec_add(c[2], vec_scale(c[3], t)), t)), t)),
        greater(r[0] + t * (r[1] + t * (r[2] + t * r[3])), 0)};
}

/* The centre's first and second derivatives. */

static inline Vec3 tube_span_velocity(const TubeSpan *span, double t) {
    const Vec3 *c = span->centre;
    return vec_add(c[1], vec_scale(vec_add(vec_scale(c[2], 2), vec_scale(c[3], 3 * t)), t));
}

static inline Vec3 tube_span_bend(const TubeSpan *span, double t) {
    return vec_add(vec_scale(span->centre[2], 2), vec_scale(span->centre[3], 6 * t));
}

#endif
