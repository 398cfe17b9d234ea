/* The box with rounded edges and corners. */
#include "base/lanes_math.h"
#include "shapes/box.h"
#include "shapes/rounded.h"

typedef struct RoundedBox {
    Vec3 centre;
    Vec3 half, core_half; /* half the sizes */
    Rounding rounding;
} RoundedBox;

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    RoundedBox *box = shape;
    Vec3 a = vec_from(arguments->numbers), b = vec_from(arguments->numbers + 3);
    box->centre = vec_scale(vec_add(a, b), 0.5);
    Vec3 half = box->half = vec_scale(vec_abs(vec_sub(a, b)), 0.5);
    if (!rounding_make(&box->rounding, arguments, lesser(half.x, lesser(half.y, half.z)), vec_length(half),
                       builder->context))
        return false;
    for (int axis = 0; axis < 3; axis++) box->core_half.axis[axis] = half.axis[axis] - box->rounding.radius;
    return true;
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const RoundedBox *box = shape;
    return rounding_bounds(box->rounding,
                           transform_bounds(to_world, bounds_around(box->centre, box->core_half)), to_world);
}

ALWAYS_INLINE Vecs core_offset(const void *shape, Vecs p) {
    Vec3 half = ((const RoundedBox *)shape)->core_half;
    return (Vecs){p.x - lanes_clamp(p.x, -half.x, half.x), p.y - lanes_clamp(p.y, -half.y, half.y),
                  p.z - lanes_clamp(p.z, -half.z, half.z)};
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const RoundedBox *box = shape;
    FOR_CHUNKS (c, mask) {
        Vecs o = vecs_sub(rays->origin[c], vecs(box->centre)), d = rays->direction[c];
        BoxClip clip = box_clip(bounds_around(vec3(0, 0, 0), box->half), o, box_slope(d));
        Bits bits = mask_chunk(mask, c) & lanes_less(clip.enter, clip.leave);
        if (bits)
            rounding_intersect(box->rounding, core_offset, box, o, d, clip.enter, clip.leave, c, bits,
                               collector);
    }
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    Vecs o = vecs_sub(query->origin, vecs(((const RoundedBox *)shape)->centre));
    query->normal = core_offset(shape, vecs_step(o, query->direction, query->distance));
}

/* A rounded edge is shared out between its two faces. */
static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    const RoundedBox *box = shape;
    Vec3 p = vec_sub(point, box->centre), beyond = vec_sub(vec_abs(p), box->core_half);
    uint32_t facing = beyond.x >= greater(beyond.y, beyond.z) ? 0 : beyond.y >= beyond.z ? 1 : 2;
    return box_uv(vec_scale(box->half, 2), facing, p);
}

const ShapeType SIMD_NAME(rounded_box_type) = {
    .size = sizeof(RoundedBox),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
