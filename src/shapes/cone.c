/* Makes a cone from a scene's numbers, and finds its bounds and where a picture lies on it. */
#include "shapes/cone.h"

static bool check_radii(const ShapeArguments *arguments, Context *context) {
    double first = arguments->numbers[3], second = arguments->numbers[7];
    if (first == second) return shape_check_positive(arguments, 7, "the radius", context);
    if (first >= 0 && second >= 0) return true;
    return diag_error(context, shape_span(arguments, first < 0 ? 3 : 7, 1), "a radius cannot be negative");
}

/* The first corner is to the right, as a picture on the cap would have it. */
static bool make_polygon(Cone *cone, ShapeBuilder *builder) {
    ConePolygon *polygon = arena_alloc(builder->arena, sizeof *polygon + cone->sides * sizeof(Vec3));
    if (!polygon) return diag_out_of_memory(builder->context);
    double half_angle = 180.0 / cone->sides;
    polygon->corner = 1 / cos_degrees(half_angle);
    polygon->half_side = sin_degrees(half_angle) * polygon->corner;
    Vec3 right = shape_rightward(cone->axis), up = vec_cross(cone->axis, right);
    for (uint32_t i = 0; i < cone->sides; i++) {
        double angle = 180.0 * (2 * i + 1) / cone->sides;
        polygon->outward[i] =
            vec_add(vec_scale(right, cos_degrees(angle)), vec_scale(up, sin_degrees(angle)));
    }
    cone->radius /= polygon->corner;
    cone->slope /= polygon->corner;
    cone->polygon = polygon;
    return true;
}

bool cone_make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    const double *n = arguments->numbers;
    Vec3 start = vec_from(n), end = vec_from(n + 4), along = vec_sub(end, start);
    double length = vec_length(along);
    if (length == 0)
        return diag_error(builder->context, shape_span(arguments, 4, 3),
                          "both ends are at the same point, so the shape has no length");
    *(Cone *)shape = (Cone){.centre = vec_scale(vec_add(start, end), 0.5),
                            .axis = vec_unit(along),
                            .half_length = length / 2,
                            .radius = (n[3] + n[7]) / 2,
                            .slope = (n[7] - n[3]) / length,
                            .sides = arguments->sides,
                            .open = arguments->open};
    return check_radii(arguments, builder->context) && (!arguments->sides || make_polygon(shape, builder));
}

static Bounds cap_bounds(const Cone *cone, double height, const Transform *to_world) {
    Vec3 centre = vec_add(cone->centre, vec_scale(cone->axis, height));
    double radius = fabs(cone->radius + cone->slope * height);
    if (!cone->sides) return shape_circle_bounds(centre, cone->axis, radius, to_world);
    Bounds bounds = bounds_empty();
    for (uint32_t i = 0; i < cone->sides; i++) {
        Vec3 outward = cone->polygon->outward[i];
        Vec3 corner = vec_add(outward, vec_scale(vec_cross(cone->axis, outward), cone->polygon->half_side));
        bounds = bounds_with(bounds, transform_point(to_world, vec_add(centre, vec_scale(corner, radius))));
    }
    return bounds;
}

Bounds cone_bounds(const void *shape, const Transform *to_world) {
    const Cone *cone = shape;
    return bounds_union(cap_bounds(cone, -cone->half_length, to_world),
                        cap_bounds(cone, cone->half_length, to_world));
}

Uv cone_uv(const void *shape, uint32_t part, Vec3 point) {
    const Cone *cone = shape;
    Vec3 p = vec_sub(point, cone->centre);
    double height = vec_dot(p, cone->axis);
    if (part != CONE_CAP)
        return (Uv){shape_turn_about(cone->axis, p), 0.5 + height / (2 * cone->half_length)};
    Uv across = shape_flat_uv(vec_scale(cone->axis, copysign(1, height)), p);
    double width = 2 * greater(cone->radius + cone->slope * height, 1e-9 * cone->radius);
    if (cone->sides) width *= cone->polygon->corner;
    return (Uv){0.5 + across.u / width, 0.5 + across.v / width};
}
