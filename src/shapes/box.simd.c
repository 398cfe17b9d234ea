/* The box. A crossing's part is the axis that its face is square to. */
#include "shapes/collector.h"

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    (void)builder;
    Vec3 a = vec_from(arguments->numbers), b = vec_from(arguments->numbers + 3);
    *(Bounds *)shape = (Bounds){vec_min(a, b), vec_max(a, b)};
    return true;
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    return transform_bounds(to_world, *(const Bounds *)shape);
}

ALWAYS_INLINE Lanes axis_of(Lanes distance, Vecs of_axis) {
    return lanes_select(lanes_equal(distance, of_axis.x), lanes(0),
                        lanes_select(lanes_equal(distance, of_axis.y), lanes(1), lanes(2)));
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Bounds box = *(const Bounds *)shape;
    FOR_CHUNKS (c, mask) {
        Vecs d = rays->direction[c];
        Vecs slope = {1 / lanes_nonzero(d.x), 1 / lanes_nonzero(d.y), 1 / lanes_nonzero(d.z)};
        Vecs low = vecs_mul(vecs_sub(vecs(box.low), rays->origin[c]), slope);
        Vecs high = vecs_mul(vecs_sub(vecs(box.high), rays->origin[c]), slope);
        Vecs in = {lanes_min(low.x, high.x), lanes_min(low.y, high.y), lanes_min(low.z, high.z)};
        Vecs out = {lanes_max(low.x, high.x), lanes_max(low.y, high.y), lanes_max(low.z, high.z)};
        Lanes enter = vecs_largest(in), leave = lanes_min(out.x, lanes_min(out.y, out.z));
        Bits bits = mask_chunk(mask, c) & lanes_at_most(enter, leave);
        if (bits)
            collector_add_span(collector, c, bits, enter, axis_of(enter, in), leave, axis_of(leave, out));
    }
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    Vecs p = vecs_sub(query_point(query), vecs(bounds_centre(*(const Bounds *)shape)));
    Lanes one = lanes(1), zero = lanes(0), part = query->part;
    query->normal = (Vecs){lanes_select(lanes_equal(part, zero), lanes_flip(one, p.x), zero),
                           lanes_select(lanes_equal(part, one), lanes_flip(one, p.y), zero),
                           lanes_select(lanes_less(one, part), lanes_flip(one, p.z), zero)};
}

/* Each face holds the whole picture. */
static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    const Bounds *box = shape;
    Vec3 p = vec_sub(point, bounds_centre(*box)), size = bounds_size(*box), normal = vec3(0, 0, 0);
    normal.axis[part] = copysign(1, p.axis[part]);
    for (int axis = 0; axis < 3; axis++)
        p.axis[axis] = size.axis[axis] > 0 ? p.axis[axis] / size.axis[axis] : 0;
    Uv across = shape_flat_uv(normal, p);
    return (Uv){across.u + 0.5, across.v + 0.5};
}

const ShapeType SIMD_NAME(box_type) = {
    .size = sizeof(Bounds),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
