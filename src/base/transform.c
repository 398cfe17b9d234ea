/* Affine transforms. */
#include "base/transform.h"

Transform transform_identity(void) {
    return transform_scaling(vec3(1, 1, 1));
}

Transform transform_translation(Vec3 by) {
    return (Transform){{{1, 0, 0, by.x}, {0, 1, 0, by.y}, {0, 0, 1, by.z}}};
}

Transform transform_scaling(Vec3 by) {
    return (Transform){{{by.x, 0, 0, 0}, {0, by.y, 0, 0}, {0, 0, by.z, 0}}};
}

static double within_half_turn(double degrees) {
    return fabs(degrees) <= 180 ? degrees : remainder(degrees, 360);
}

/* For angles from -90 to 90. */
static double sin_acute(double degrees) {
    return fabs(degrees) == 30 ? copysign(0.5, degrees) : sin(radians(degrees));
}

double sin_degrees(double degrees) {
    double angle = within_half_turn(degrees);
    return sin_acute(fabs(angle) > 90 ? copysign(180, angle) - angle : angle) + 0.0;
}

double cos_degrees(double degrees) {
    return sin_acute(90 - fabs(within_half_turn(degrees)));
}

Transform transform_rotation(Vec3 axis, double degrees) {
    Vec3 a = vec_unit(axis);
    double s = sin_degrees(degrees), c = cos_degrees(degrees);
    Transform t = {{{0, -s * a.z, s * a.y, 0}, {s * a.z, 0, -s * a.x, 0}, {-s * a.y, s * a.x, 0, 0}}};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            double along = a.axis[row] * a.axis[column];
            t.m[row][column] += along + c * ((row == column) - along);
        }
    return t;
}

Transform transform_euler(Vec3 degrees) {
    Transform all = transform_identity();
    for (int axis = 0; axis < 3; axis++) {
        if (degrees.axis[axis] == 0) continue;
        Transform turn = transform_rotation(vec3(axis == 0, axis == 1, axis == 2), degrees.axis[axis]);
        all = transform_then(&all, &turn);
    }
    return all;
}

Transform transform_then(const Transform *first, const Transform *second) {
    Transform both;
    for (int row = 0; row < 3; row++) {
        const double *r = second->m[row];
        for (int column = 0; column < 4; column++)
            both.m[row][column] =
                r[0] * first->m[0][column] + r[1] * first->m[1][column] + r[2] * first->m[2][column];
        both.m[row][3] += r[3];
    }
    return both;
}

bool transform_invert(const Transform *t, Transform *inverse) {
    Vec3 rows[3] = {vec_from(t->m[0]), vec_from(t->m[1]), vec_from(t->m[2])};
    Vec3 columns[3] = {vec_cross(rows[1], rows[2]), vec_cross(rows[2], rows[0]), vec_cross(rows[0], rows[1])};
    double determinant = vec_dot(rows[0], columns[0]), terms = 0;
    for (int k = 0; k < 3; k++)
        terms += fabs(rows[0].axis[k]) * (fabs(rows[1].axis[(k + 1) % 3] * rows[2].axis[(k + 2) % 3]) +
                                          fabs(rows[1].axis[(k + 2) % 3] * rows[2].axis[(k + 1) % 3]));
    /* A determinant within the rounding error of its own terms is zero. */
    if (!(fabs(determinant) > 0x1p-50 * terms)) return false;

    Vec3 offset = transform_offset(t);
    bool finite = true;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++)
            inverse->m[row][column] = columns[column].axis[row] / determinant;
        inverse->m[row][3] = -vec_dot(vec_from(inverse->m[row]), offset);
        finite = finite && isfinite(inverse->m[row][3]);
    }
    return finite;
}

Bounds transform_bounds(const Transform *t, Bounds b) {
    if (bounds_is_empty(b)) return b;
    Bounds moved = {transform_offset(t), transform_offset(t)};
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            double factor = t->m[row][column];
            if (factor == 0) continue; /* keeps an infinite side from becoming a NaN */
            double from = factor * b.low.axis[column], to = factor * b.high.axis[column];
            moved.low.axis[row] += lesser(from, to);
            moved.high.axis[row] += greater(from, to);
        }
    return moved;
}

double transform_gain(const Transform *t) {
    double gain = 0;
    for (int row = 0; row < 3; row++)
        gain = greater(gain, fabs(t->m[row][0]) + fabs(t->m[row][1]) + fabs(t->m[row][2]));
    return gain;
}

double transform_even_scale(const Transform *t) {
    double square = vec_dot(vec_from(t->m[0]), vec_from(t->m[0]));
    for (int a = 0; a < 3; a++)
        for (int b = a; b < 3; b++)
            if (fabs(vec_dot(vec_from(t->m[a]), vec_from(t->m[b])) - (a == b ? square : 0)) > 1e-12 * square)
                return 0;
    return sqrt(square);
}
