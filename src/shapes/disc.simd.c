/* The disc, with or without a hole. */
#include "shapes/collector.h"

typedef struct Disc {
    Vec3 centre, normal;
    double radius, hole;
} Disc;

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Disc *disc = shape;
    *disc = (Disc){.centre = vec_from(arguments->numbers),
                   .radius = arguments->numbers[6],
                   .hole = arguments->numbers[7]};
    if (!shape_read_normal(arguments, 3, builder->context, &disc->normal) ||
        !shape_check_positive(arguments, 6, "the radius", builder->context))
        return false;
    if (disc->hole >= 0 && disc->hole < disc->radius) return true;
    return diag_error(builder->context, shape_span(arguments, 7, 1),
                      "the hole's radius must be from zero up to less than the disc's");
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const Disc *disc = shape;
    return shape_circle_bounds(disc->centre, disc->normal, disc->radius, to_world);
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Disc disc = *(const Disc *)shape;
    FOR_CHUNKS (c, mask) {
        Vecs o = vecs_sub(rays->origin[c], vecs(disc.centre)), d = rays->direction[c];
        Lanes distance = -vecs_dot(o, vecs(disc.normal)) / vecs_dot(d, vecs(disc.normal));
        Vecs p = vecs_step(o, d, distance);
        Lanes square = vecs_dot(p, p);
        Bits within = lanes_at_most(square, lanes(disc.radius * disc.radius)) &
                      lanes_at_most(lanes(disc.hole * disc.hole), square);
        collector_add(collector, c, mask_chunk(mask, c) & within, distance, lanes(0));
    }
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    query->normal = vecs(((const Disc *)shape)->normal);
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    const Disc *disc = shape;
    Uv across = shape_flat_uv(disc->normal, vec_sub(point, disc->centre));
    return (Uv){0.5 + across.u / (2 * disc->radius), 0.5 + across.v / (2 * disc->radius)};
}

const ShapeType SIMD_NAME(disc_type) = {
    .size = sizeof(Disc),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_flat = shape_always,
};
