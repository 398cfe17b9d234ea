/* The cone and the cylinder, with sharp edges. */
#include "shapes/cone_clip.h"

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Cone *cone = shape;
    const double widest = cone_widest(cone);
    FOR_CHUNKS (c, mask) {
        ConeClip clip;
        Bits bits = cone_clip(cone, widest, vecs_sub(rays->origin[c], vecs(cone->centre)), rays->direction[c],
                              mask_chunk(mask, c), &clip);
        if (!bits) continue;
        if (cone->open) {
            collector_add(collector, c, bits & lanes_less(lanes(CONE_CAP), clip.in_part), clip.in,
                          clip.in_part);
            collector_add(collector, c, bits & lanes_less(lanes(CONE_CAP), clip.out_part), clip.out,
                          clip.out_part);
        } else {
            collector_add_span(collector, c, bits, clip.in, clip.in_part, clip.out, clip.out_part);
        }
    }
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Cone *cone = shape;
    Vecs axis = vecs(cone->axis);
    Vecs p = vecs_step(vecs_sub(query->origin, vecs(cone->centre)), query->direction, query->distance);
    Lanes height = vecs_dot(p, axis);
    Vecs side = vecs_step(p, axis, -height - cone->slope * (cone->radius + cone->slope * height));
    Bits on_cap = lanes_equal(query->part, lanes(CONE_CAP));
    if (cone->sides)
        FOR_BITS (lane, query->bits & ~on_cap) {
            Vec3 outward = cone->polygon->outward[(uint32_t)query->part[lane] - CONE_SIDE];
            vecs_set_lane(&side, lane, vec_sub(outward, vec_scale(cone->axis, cone->slope)));
        }
    query->normal = vecs_select(on_cap, vecs_flip(axis, height), side);
}

static bool is_solid(const void *shape) {
    return !((const Cone *)shape)->open;
}

/* Only moves and even scalings: a rotation would turn its picture. */
static bool absorb(void *shape, const Transform *to_local) {
    Cone *cone = shape;
    double shrink = to_local->m[0][0];
    if (!(shrink > 0) || to_local->m[1][1] != shrink || to_local->m[2][2] != shrink) return false;
    for (int row = 0; row < 3; row++)
        if (to_local->m[row][(row + 1) % 3] != 0 || to_local->m[row][(row + 2) % 3] != 0) return false;
    cone->centre = vec_scale(vec_sub(cone->centre, transform_offset(to_local)), 1 / shrink);
    cone->half_length /= shrink;
    cone->radius /= shrink;
    return true;
}

const ShapeType SIMD_NAME(cone_type) = {
    .size = sizeof(Cone),
    .make = cone_make,
    .bounds = cone_bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = cone_uv,
    .is_solid = is_solid,
    .absorb = absorb,
};
