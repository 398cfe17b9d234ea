/* The sphere. */
#include "shapes/collector.h"

typedef struct Sphere {
    Vec3 centre;
    double radius;
} Sphere;

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    *(Sphere *)shape = (Sphere){vec_from(arguments->numbers), arguments->numbers[3]};
    return shape_check_positive(arguments, 3, "the radius", builder->context);
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const Sphere *sphere = shape;
    return bounds_around(transform_point(to_world, sphere->centre),
                         shape_ball_reach(sphere->radius, to_world));
}

/* The cross product measures from the ray's closest approach, which keeps a far sphere's outline exact
 * (Haines and others, "Precision improvements for ray/sphere intersection", 2019). */
ALWAYS_INLINE void intersect_rays(const void *shape, const Rays *rays, HitCollector *collector, Mask mask) {
    const Sphere sphere = *(const Sphere *)shape;
    const Lanes radius_squared = lanes(sphere.radius * sphere.radius);
    const Bits wanted_behind = collector->mode == COLLECT_EACH ? ALL_LANES : 0;
    FOR_CHUNKS (c, mask) {
        Vecs to_centre = vecs_sub(vecs(sphere.centre), rays->origin[c]), direction = rays->direction[c];
        Vecs miss = vecs_cross(to_centre, direction);
        Lanes square = vecs_dot(direction, direction), closest = vecs_dot(to_centre, direction);
        Lanes room = radius_squared * square - vecs_dot(miss, miss);
        Bits bits = mask_chunk(mask, c) & lanes_less(lanes(0), room);
        /* Most often the ray has just left this very sphere. */
        bits &= wanted_behind | lanes_less(lanes(0), lanes_max(closest, room - closest * closest));
        if (!bits) continue;
        Lanes half_chord = lanes_sqrt(lanes_abs(room)), per_square = 1 / square;
        collector_add_span(collector, c, bits, (closest - half_chord) * per_square, lanes(0),
                           (closest + half_chord) * per_square, lanes(0));
    }
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    CALL_MASKED(intersect_rays, mask, shape, rays, collector);
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    Vecs from_centre = vecs_sub(query->origin, vecs(((const Sphere *)shape)->centre));
    query->normal = vecs_step(from_centre, query->direction, query->distance);
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    return shape_globe_uv(vec_sub(point, ((const Sphere *)shape)->centre));
}

/* Only moves and even scalings: a rotation would turn its picture. */
static bool absorb(void *shape, const Transform *to_local) {
    Sphere *sphere = shape;
    double shrink = to_local->m[0][0];
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++)
            if (to_local->m[row][column] != (row == column ? fabs(shrink) : 0)) return false;
    *sphere = (Sphere){vec_scale(vec_sub(sphere->centre, transform_offset(to_local)), 1 / shrink),
                       sphere->radius / shrink};
    return true;
}

const ShapeType SIMD_NAME(sphere_type) = {
    .size = sizeof(Sphere),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
    .absorb = absorb,
};
