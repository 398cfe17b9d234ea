/* The endless plane, and the solid behind it. */
#include "shapes/plane.h"

#include "shapes/collector.h"

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Plane *plane = shape;
    plane->distance = arguments->numbers[3];
    return shape_read_normal(arguments, 0, builder->context, &plane->normal);
}

/* CSG works out for itself what planes enclose. */
static Bounds bounds(const void *shape, const Transform *to_world) {
    (void)shape;
    (void)to_world;
    return bounds_everything();
}

ALWAYS_INLINE void intersect_rays(const void *shape, const Rays *rays, HitCollector *collector, Mask mask) {
    const Plane plane = *(const Plane *)shape;
    FOR_CHUNKS (c, mask) {
        Lanes depth = plane.distance - vecs_dot(rays->origin[c], vecs(plane.normal));
        Lanes climb = lanes_nonzero(vecs_dot(rays->direction[c], vecs(plane.normal)));
        Bits bits = mask_chunk(mask, c);
        collector_add(collector, c, bits, lanes_min(depth / climb, lanes(2 * RAY_ENDLESS)), lanes(0));
        /* A ray that heads inward needs a way out too, to keep its crossings in pairs. */
        if (collector->mode == COLLECT_EACH)
            collector_add(collector, c, bits & lanes_less(climb, lanes(0)), lanes(4 * RAY_ENDLESS), lanes(0));
    }
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    CALL_MASKED(intersect_rays, mask, shape, rays, collector);
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    query->normal = vecs(((const Plane *)shape)->normal);
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    return shape_flat_uv(((const Plane *)shape)->normal, point);
}

const ShapeType SIMD_NAME(plane_type) = {
    .size = sizeof(Plane),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
    .is_flat = shape_always,
};
