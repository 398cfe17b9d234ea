/* The cone, cut off square at both ends. A cylinder is a cone with no slope. */
#include "shapes/collector.h"
#include "shapes/cone_span.h"

enum { PART_SIDE, PART_CAP };

typedef struct Cone {
    Vec3 centre, axis;
    double half_length, radius, slope; /* the radius at the centre, and its growth along the axis */
    bool open;
} Cone;

static bool check_radii(const ShapeArguments *arguments, Context *context) {
    double first = arguments->numbers[3], second = arguments->numbers[7];
    if (first == second) return shape_check_positive(arguments, 7, "the radius", context);
    if (first >= 0 && second >= 0) return true;
    return diag_error(context, shape_span(arguments, first < 0 ? 3 : 7, 1), "a radius cannot be negative");
}

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    const double *n = arguments->numbers;
    Vec3 start = vec_from(n), end = vec_from(n + 4), along = vec_sub(end, start);
    double length = vec_length(along);
    if (length == 0)
        return diag_error(builder->context, shape_span(arguments, 4, 3),
                          "both ends are at the same point, so the shape has no length");
    *(Cone *)shape = (Cone){vec_scale(vec_add(start, end), 0.5),
                            vec_unit(along),
                            length / 2,
                            (n[3] + n[7]) / 2,
                            (n[7] - n[3]) / length,
                            arguments->open};
    return check_radii(arguments, builder->context);
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const Cone *cone = shape;
    Bounds both = bounds_empty();
    for (int end = -1; end <= 1; end += 2) {
        double along = end * cone->half_length;
        both = bounds_union(both, shape_circle_bounds(vec_add(cone->centre, vec_scale(cone->axis, along)),
                                                      cone->axis, fabs(cone->radius + cone->slope * along),
                                                      to_world));
    }
    return both;
}

/* The stretch of the ray inside the endless cone is cut to the stretch between the caps. */
static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Cone *cone = shape;
    const Vecs axis = vecs(cone->axis);
    const double widest = (cone->radius + fabs(cone->slope) * cone->half_length) * (1 + 1e-6);
    FOR_CHUNKS (chunk, mask) {
        Vecs o = vecs_sub(rays->origin[chunk], vecs(cone->centre)), d = rays->direction[chunk];
        /* Most rays pass the axis too far off, and that is quick to see. */
        Vecs across = vecs_cross(d, axis);
        Lanes apart = vecs_dot(o, across);
        Bits bits = mask_chunk(mask, chunk) &
                    lanes_at_most(apart * apart, widest * widest * vecs_dot(across, across));
        if (!bits) continue;

        Lanes height = vecs_dot(o, axis), climb = vecs_dot(d, axis);
        o = vecs_step(o, axis, -height);
        d = vecs_step(d, axis, -climb);
        Lanes in, out;
        bits = cone_span(o, d, cone->radius + cone->slope * height, cone->slope * climb, bits, &in, &out);
        if (!bits) continue;

        Lanes per_climb = 1 / lanes_nonzero(climb);
        Lanes bottom = (-cone->half_length - height) * per_climb,
              top = (cone->half_length - height) * per_climb;
        Lanes cap_in = lanes_min(bottom, top), cap_out = lanes_max(bottom, top);
        Bits side_in = lanes_less(cap_in, in), side_out = lanes_less(out, cap_out);
        in = lanes_max(in, cap_in);
        out = lanes_min(out, cap_out);
        bits &= lanes_less(in, out);
        if (!bits) continue;
        if (cone->open) {
            collector_add(collector, chunk, bits & side_in, in, lanes(PART_SIDE));
            collector_add(collector, chunk, bits & side_out, out, lanes(PART_SIDE));
        } else {
            collector_add_span(collector, chunk, bits, in,
                               lanes_select(side_in, lanes(PART_SIDE), lanes(PART_CAP)), out,
                               lanes_select(side_out, lanes(PART_SIDE), lanes(PART_CAP)));
        }
    }
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Cone *cone = shape;
    Vecs axis = vecs(cone->axis);
    Vecs p = vecs_step(vecs_sub(query->origin, vecs(cone->centre)), query->direction, query->distance);
    Lanes height = vecs_dot(p, axis);
    Vecs side = vecs_step(p, axis, -height - cone->slope * (cone->radius + cone->slope * height));
    query->normal = vecs_select(lanes_equal(query->part, lanes(PART_CAP)), vecs_flip(axis, height), side);
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    const Cone *cone = shape;
    Vec3 p = vec_sub(point, cone->centre);
    double height = vec_dot(p, cone->axis);
    if (part == PART_SIDE)
        return (Uv){shape_turn_about(cone->axis, p), 0.5 + height / (2 * cone->half_length)};
    Uv across = shape_flat_uv(vec_scale(cone->axis, copysign(1, height)), p);
    double width = 2 * greater(cone->radius + cone->slope * height, 1e-9 * cone->radius);
    return (Uv){0.5 + across.u / width, 0.5 + across.v / width};
}

static bool is_solid(const void *shape) {
    return !((const Cone *)shape)->open;
}

const ShapeType SIMD_NAME(cone_type) = {
    .size = sizeof(Cone),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = is_solid,
};
