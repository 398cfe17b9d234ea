/* A triangle by itself. One with no area is allowed, since programs make them, and is never seen. */
#include "shapes/facet.h"

typedef struct Triangle {
    Vec3 corners[3];
    const Vec3 *normals; /* NULL if it is flat */
} Triangle;

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Triangle *triangle = shape;
    for (size_t i = 0; i < 3; i++) triangle->corners[i] = vec_from(arguments->numbers + 3 * i);
    return facet_copy_normals(arguments, builder, &triangle->normals);
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    return shape_points_bounds(((const Triangle *)shape)->corners, 3, to_world);
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Vec3 *corners = ((const Triangle *)shape)->corners;
    facet_intersect(corners[0], corners[1], corners[2], 0, rays, mask, collector);
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Triangle *triangle = shape;
    const Vec3 *c = triangle->corners, *n = triangle->normals;
    Vecs corners[3] = {vecs(c[0]), vecs(c[1]), vecs(c[2])};
    if (n)
        facet_normal(corners, (Vecs[3]){vecs(n[0]), vecs(n[1]), vecs(n[2])}, query);
    else
        facet_normal(corners, NULL, query);
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    Vec3 weights = shape_corner_weights(((const Triangle *)shape)->corners, point);
    return (Uv){weights.y, weights.z};
}

static bool is_flat(const void *shape) {
    return !((const Triangle *)shape)->normals;
}

static void measure(const void *shape, const Transform *to_world, uint64_t *triangles, double *area) {
    const Vec3 *corners = ((const Triangle *)shape)->corners;
    *triangles += 1;
    *area += facet_area(corners[0], corners[1], corners[2], to_world);
}

static size_t corners_of(const void *shape, const Vec3 **corners) {
    *corners = ((const Triangle *)shape)->corners;
    return 3;
}

const ShapeType SIMD_NAME(triangle_type) = {
    .size = sizeof(Triangle),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_flat = is_flat,
    .measure = measure,
    .corners = corners_of,
};
