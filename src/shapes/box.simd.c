/* The box. A crossing's part is the axis that its face is square to. */
#include "shapes/box.h"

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
        BoxClip clip = box_clip(box, rays->origin[c], box_slope(rays->direction[c]));
        Bits bits = mask_chunk(mask, c) & lanes_at_most(clip.enter, clip.leave);
        if (bits)
            collector_add_span(collector, c, bits, clip.enter, axis_of(clip.enter, clip.in), clip.leave,
                               axis_of(clip.leave, clip.out));
    }
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    Vecs p = vecs_sub(query_point(query), vecs(bounds_centre(*(const Bounds *)shape)));
    Lanes one = lanes(1), zero = lanes(0), part = query->part;
    query->normal = (Vecs){lanes_select(lanes_equal(part, zero), lanes_flip(one, p.x), zero),
                           lanes_select(lanes_equal(part, one), lanes_flip(one, p.y), zero),
                           lanes_select(lanes_less(one, part), lanes_flip(one, p.z), zero)};
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    const Bounds *box = shape;
    return box_uv(bounds_size(*box), part, vec_sub(point, bounds_centre(*box)));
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
