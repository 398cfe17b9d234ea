/* Points, directions, boxes and colours. */
#ifndef BASE_VEC_H
#define BASE_VEC_H

#include <math.h>
#include <stdbool.h>

#define VEC_PI 3.14159265358979323846

typedef union Vec3 {
    struct {
        double x, y, z;
    };
    double axis[3];
} Vec3;

/* Empty when low > high. A side may be infinite. */
typedef struct Bounds {
    Vec3 low, high;
} Bounds;

/* Linear light. */
typedef struct Color {
    float r, g, b;
} Color;

/* Unlike fmin and fmax, these compile to one instruction. With a NaN they give `b`. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static inline double lerp(double from, double to, double t) {
    return from + (to - from) * t;
}

static inline double radians(double degrees) {
    return degrees * (VEC_PI / 180);
}

static inline Vec3 vec3(double x, double y, double z) {
    return (Vec3){{x, y, z}};
}

static inline Vec3 vec_from(const double *numbers) {
    return vec3(numbers[0], numbers[1], numbers[2]);
}

static inline Vec3 vec_add(Vec3 a, Vec3 b) {
    return vec3(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline Vec3 vec_sub(Vec3 a, Vec3 b) {
    return vec3(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline Vec3 vec_scale(Vec3 a, double s) {
    return vec3(a.x * s, a.y * s, a.z * s);
}

static inline Vec3 vec_abs(Vec3 a) {
    return vec3(fabs(a.x), fabs(a.y), fabs(a.z));
}

static inline double vec_dot(Vec3 a, Vec3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 vec_cross(Vec3 a, Vec3 b) {
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline Vec3 vec_min(Vec3 a, Vec3 b) {
    return vec3(lesser(a.x, b.x), lesser(a.y, b.y), lesser(a.z, b.z));
}

static inline Vec3 vec_max(Vec3 a, Vec3 b) {
    return vec3(greater(a.x, b.x), greater(a.y, b.y), greater(a.z, b.z));
}

/* The largest absolute coordinate. */
static inline double vec_reach(Vec3 a) {
    return greater(fabs(a.x), greater(fabs(a.y), fabs(a.z)));
}

static inline double vec_length(Vec3 a) {
    return sqrt(vec_dot(a, a));
}

/* The zero vector stays zero. */
static inline Vec3 vec_unit(Vec3 a) {
    double reach = vec_reach(a);
    if (reach == 0) return a;
    a = vec3(a.x / reach, a.y / reach, a.z / reach);
    return vec_scale(a, 1 / vec_length(a));
}

/* A unit vector at right angles to `a`. */
static inline Vec3 vec_perpendicular(Vec3 a) {
    return vec_unit(vec_cross(a, fabs(a.z) < 0.9 * vec_reach(a) ? vec3(0, 0, 1) : vec3(-1, 0, 0)));
}

static inline Bounds bounds_empty(void) {
    return (Bounds){vec3(HUGE_VAL, HUGE_VAL, HUGE_VAL), vec3(-HUGE_VAL, -HUGE_VAL, -HUGE_VAL)};
}

static inline Bounds bounds_everything(void) {
    return (Bounds){vec3(-HUGE_VAL, -HUGE_VAL, -HUGE_VAL), vec3(HUGE_VAL, HUGE_VAL, HUGE_VAL)};
}

static inline bool bounds_is_empty(Bounds b) {
    return b.low.x > b.high.x || b.low.y > b.high.y || b.low.z > b.high.z;
}

static inline double bounds_reach(Bounds b) {
    return greater(vec_reach(b.low), vec_reach(b.high));
}

/* False for the empty box too. */
static inline bool bounds_is_finite(Bounds b) {
    return !bounds_is_empty(b) && bounds_reach(b) < HUGE_VAL;
}

static inline Bounds bounds_with(Bounds b, Vec3 point) {
    return (Bounds){vec_min(b.low, point), vec_max(b.high, point)};
}

static inline Bounds bounds_union(Bounds a, Bounds b) {
    return (Bounds){vec_min(a.low, b.low), vec_max(a.high, b.high)};
}

static inline Bounds bounds_overlap(Bounds a, Bounds b) {
    Bounds both = {vec_max(a.low, b.low), vec_min(a.high, b.high)};
    return bounds_is_empty(both) ? bounds_empty() : both;
}

static inline Bounds bounds_around(Vec3 centre, Vec3 half) {
    return (Bounds){vec_sub(centre, half), vec_add(centre, half)};
}

static inline Bounds bounds_padded(Bounds b, double by) {
    return (Bounds){vec_sub(b.low, vec3(by, by, by)), vec_add(b.high, vec3(by, by, by))};
}

static inline Vec3 bounds_centre(Bounds b) {
    return vec_scale(vec_add(b.low, b.high), 0.5);
}

static inline Vec3 bounds_size(Bounds b) {
    return vec_sub(b.high, b.low);
}

/* Narrows a stretch of a ray to the part inside the box. False if there is none. */
static inline bool bounds_clip_ray(Bounds b, Vec3 origin, Vec3 direction, double *enter, double *leave) {
    for (int axis = 0; axis < 3; axis++) {
        double low = (b.low.axis[axis] - origin.axis[axis]) / direction.axis[axis];
        double high = (b.high.axis[axis] - origin.axis[axis]) / direction.axis[axis];
        *enter = greater(lesser(low, high), *enter);
        *leave = lesser(greater(low, high), *leave);
    }
    return *enter <= *leave;
}

static inline Color color_grey(float level) {
    return (Color){level, level, level};
}

static inline Vec3 color_vec(Color c) {
    return vec3(c.r, c.g, c.b);
}

static inline Color color_from(Vec3 v) {
    return (Color){(float)v.x, (float)v.y, (float)v.z};
}

static inline float color_largest(Color c) {
    float most = c.r > c.g ? c.r : c.g;
    return most > c.b ? most : c.b;
}

static inline double srgb_to_linear(double code) {
    return code <= 0.04045 ? code / 12.92 : pow((code + 0.055) / 1.055, 2.4);
}

#endif
