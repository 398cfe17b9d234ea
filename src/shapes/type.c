/* Checks and geometry that several shapes need. */
#include "shapes/type.h"

#include "base/number.h"

const Tree *shape_add_tree(ShapeBuilder *builder, TreeItems items) {
    PartTree *added =
        arena_copy(builder->arena, &(PartTree){.next = *builder->trees, .items = items}, sizeof *added);
    if (added)
        *builder->trees = added;
    else
        diag_out_of_memory(builder->context);
    return added ? &added->tree : NULL;
}

bool shape_always(const void *shape) {
    (void)shape;
    return true;
}

Span shape_span(const ShapeArguments *arguments, size_t first, size_t count) {
    if (!arguments->number_spans) return arguments->span;
    Span span = {arguments->number_spans[first].start, arguments->number_spans[first + count - 1].end};
    return span.start && span.start <= span.end ? span : arguments->span;
}

bool shape_check_positive(const ShapeArguments *arguments, size_t index, const char *what, Context *context) {
    if (arguments->numbers[index] > 0) return true;
    char text[NUMBER_TEXT_SIZE];
    return diag_error(context, shape_span(arguments, index, 1), "%s must be more than zero, but is %s", what,
                      number_format(text, arguments->numbers[index], 10));
}

bool shape_check_room(const ShapeBuilder *builder, const ShapeArguments *arguments, uint64_t bytes) {
    return builder->arena->total + bytes <= builder->context->limits.of[LIMIT_SCENE_BYTES] ||
           diag_limit(builder->context, arguments->span, LIMIT_SCENE_BYTES);
}

bool shape_read_normal(const ShapeArguments *arguments, size_t first, Context *context, Vec3 *normal) {
    *normal = vec_unit(vec_from(arguments->numbers + first));
    if (vec_reach(*normal) > 0) return true;
    diag_error(context, shape_span(arguments, first, 3), "the normal is zero, so it points nowhere");
    diag_hint(context, "a normal is the direction that the surface faces, such as 0 1 0 for a floor");
    return false;
}

Bounds shape_points_bounds(const Vec3 *points, size_t count, const Transform *to_world) {
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < count; i++) bounds = bounds_with(bounds, transform_point(to_world, points[i]));
    return bounds;
}

Bounds shape_circle_bounds(Vec3 centre, Vec3 axis, double radius, const Transform *to_world) {
    Vec3 half;
    for (int row = 0; row < 3; row++)
        half.axis[row] = radius * vec_length(vec_cross(vec_from(to_world->m[row]), axis));
    return bounds_around(transform_point(to_world, centre), half);
}

Vec3 shape_corner_weights(const Vec3 corners[3], Vec3 point) {
    Vec3 u = vec_sub(corners[1], corners[0]), v = vec_sub(corners[2], corners[0]);
    Vec3 p = vec_sub(point, corners[0]), normal = vec_cross(u, v);
    double whole = vec_dot(normal, normal);
    if (whole == 0) return vec3(1, 0, 0);
    double second = vec_dot(vec_cross(p, v), normal) / whole,
           third = vec_dot(vec_cross(u, p), normal) / whole;
    return vec3(1 - second - third, second, third);
}

/* A wall's picture stands upright, and a floor's has its top toward -z. */
Vec3 shape_rightward(Vec3 normal) {
    return fabs(normal.y) > 0.999 ? vec_unit(vec_sub(vec3(1, 0, 0), vec_scale(normal, normal.x)))
                                  : vec_unit(vec3(normal.z, 0, -normal.x));
}

Uv shape_flat_uv(Vec3 normal, Vec3 point) {
    Vec3 right = shape_rightward(normal);
    return (Uv){vec_dot(point, right), vec_dot(point, vec_cross(normal, right))};
}

double shape_turn_about(Vec3 axis, Vec3 point) {
    Uv across = shape_flat_uv(axis, point);
    return 0.5 + atan2(across.u, -across.v) / (2 * VEC_PI);
}

Uv shape_globe_uv(Vec3 point) {
    return (Uv){shape_turn_about(vec3(0, 1, 0), point),
                0.5 + atan2(point.y, hypot(point.x, point.z)) / VEC_PI};
}
