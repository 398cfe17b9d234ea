/* The pattern that a scene's own function gives. It is sampled at a point: a function has no known mean over
 * a footprint, so its edges are left to anti-aliasing. */
#include "materials/field.h"

#include "expr/evaluate.h"

/* Products of several colours must fit in a float. */
#define BRIGHTEST 1e9

Vec3 field_at(const ExprProgram *function, Vec3 point) {
    double most = field_is_color(function) ? BRIGHTEST : 1;
    return vec_min(vec_max(expr_value(function, point), vec3(0, 0, 0)), vec3(most, most, most));
}
