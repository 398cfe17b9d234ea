/* The cone and the cylinder, round or polygonal across, with rounded edges. */
#include "base/lanes_math.h"
#include "shapes/cone_clip.h"
#include "shapes/rounded.h"

typedef struct RoundedCone {
    Cone cone; /* first, so that its address is this one's */
    Rounding rounding;
    /* The core's heights along the axis, and its radius at each. */
    double bottom, top, bottom_radius, top_radius;
    double half_side; /* as in ConePolygon; 0 for a circle */
    /* One over the squared lengths of a side's middle line and of an edge between two sides, or 0. */
    double per_middle, per_edge;
} RoundedCone;

static double reciprocal(double square) {
    return square > 0 ? 1 / square : 0;
}

/* The core's faces lie one radius inside the cone's. A cap too small for that leaves the core a tip. */
static void find_core(RoundedCone *solid) {
    const Cone *cone = &solid->cone;
    double radius = cone->radius - solid->rounding.radius * hypot(1, cone->slope);
    solid->top = cone->half_length - solid->rounding.radius;
    solid->bottom = -solid->top;
    if (cone->slope > 0) solid->bottom = lesser(greater(solid->bottom, -radius / cone->slope), solid->top);
    if (cone->slope < 0) solid->top = greater(lesser(solid->top, -radius / cone->slope), solid->bottom);
    solid->bottom_radius = greater(radius + cone->slope * solid->bottom, 0);
    solid->top_radius = greater(radius + cone->slope * solid->top, 0);
    solid->half_side = cone->sides ? cone->polygon->half_side : 0;
    double rise = solid->top - solid->bottom, widening = solid->top_radius - solid->bottom_radius;
    double middle = rise * rise + widening * widening, sideways = solid->half_side * widening;
    solid->per_middle = reciprocal(middle);
    solid->per_edge = reciprocal(middle + sideways * sideways);
}

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    RoundedCone *solid = shape;
    const Cone *cone = &solid->cone;
    if (arguments->open)
        return diag_error(builder->context, arguments->round_span,
                          "an OPEN shape has no caps, so it cannot be ROUND");
    if (!cone_make(shape, arguments, builder)) return false;
    double steepness = fabs(cone->slope), wide_end = cone->radius + steepness * cone->half_length;
    double most = lesser(cone->half_length, wide_end / (steepness + hypot(1, steepness)));
    if (!rounding_make(&solid->rounding, arguments, most, hypot(cone->half_length, cone_widest(cone)),
                       builder->context))
        return false;
    find_core(solid);
    return true;
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const RoundedCone *solid = shape;
    Cone core = solid->cone;
    core.centre = vec_add(core.centre, vec_scale(core.axis, (solid->bottom + solid->top) / 2));
    core.half_length = (solid->top - solid->bottom) / 2;
    core.radius = (solid->bottom_radius + solid->top_radius) / 2;
    return rounding_bounds(solid->rounding, cone_bounds(&core, to_world), to_world);
}

/* The direction from the axis toward the side that is nearest to a point beside it. */
ALWAYS_INLINE Vecs nearest_side(const Cone *cone, Vecs beside) {
    if (!cone->sides) return vecs_scale(beside, 1 / lanes_nonzero(vecs_length(beside)));
    Vecs nearest = beside;
    Lanes most = lanes(-HUGE_VAL);
    for (uint32_t i = 0; i < cone->sides; i++) {
        Vecs outward = vecs(cone->polygon->outward[i]);
        Lanes reach = vecs_dot(beside, outward);
        vecs_put(&nearest, lanes_less(most, reach), outward);
        most = lanes_max(reach, most);
    }
    return nearest;
}

/* By symmetry the nearest point is on a cap, on the nearest side, or on that side's nearer edge. */
static Vecs core_offset(const void *shape, Vecs p) {
    const RoundedCone *solid = shape;
    const double rise = solid->top - solid->bottom, widening = solid->top_radius - solid->bottom_radius;
    Vecs axis = vecs(solid->cone.axis);
    Lanes height = vecs_dot(p, axis);
    Vecs beside = vecs_step(p, axis, -height), outward = nearest_side(&solid->cone, beside);
    Lanes radius = vecs_dot(beside, outward);
    Lanes along = (radius - solid->bottom_radius) * widening + (height - solid->bottom) * rise;
    Lanes share = lanes_clamp(along * solid->per_middle, 0, 1);
    Vecs offset = vecs_grey(lanes(0));
    if (solid->cone.sides) {
        Vecs sideways = vecs_cross(axis, outward);
        Lanes aside = vecs_dot(beside, sideways), width = lanes_abs(aside) / solid->half_side;
        Bits past_edge = lanes_less(solid->bottom_radius + share * widening, width);
        along += (width - solid->bottom_radius) * (widening * solid->half_side * solid->half_side);
        lanes_put(&share, past_edge, lanes_clamp(along * solid->per_edge, 0, 1));
        Lanes edge = lanes_flip((solid->bottom_radius + share * widening) * solid->half_side, aside);
        vecs_put(&offset, past_edge, vecs_scale(sideways, aside - edge));
    }
    offset = vecs_step(offset, outward, radius - (solid->bottom_radius + share * widening));
    offset = vecs_step(offset, axis, height - (solid->bottom + share * rise));
    Bits over_cap =
        (lanes_less(lanes(solid->top), height) & lanes_at_most(radius, lanes(solid->top_radius))) |
        (lanes_less(height, lanes(solid->bottom)) & lanes_at_most(radius, lanes(solid->bottom_radius)));
    return vecs_select(over_cap, vecs_scale(axis, height - lanes_clamp(height, solid->bottom, solid->top)),
                       offset);
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const RoundedCone *solid = shape;
    const double widest = cone_widest(&solid->cone);
    FOR_CHUNKS (c, mask) {
        Vecs o = vecs_sub(rays->origin[c], vecs(solid->cone.centre)), d = rays->direction[c];
        ConeClip clip;
        Bits bits = cone_clip(&solid->cone, widest, o, d, mask_chunk(mask, c), &clip);
        if (bits)
            rounding_intersect(solid->rounding, core_offset, solid, o, d, clip.in, clip.out, c, bits,
                               collector);
    }
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    Vecs o = vecs_sub(query->origin, vecs(((const Cone *)shape)->centre));
    query->normal = core_offset(shape, vecs_step(o, query->direction, query->distance));
}

/* A rounded edge is shared out between the cap and the side. */
static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    const Cone *cone = shape;
    Vecs offset = core_offset(shape, vecs(vec_sub(point, cone->centre)));
    Vec3 normal = vec_unit(vecs_lane(&offset, 0));
    double upward = vec_dot(normal, cone->axis), side_upward = -cone->slope / hypot(1, cone->slope);
    part = fabs(asin(upward * (1 - 1e-9)) - asin(side_upward) / 2) > VEC_PI / 4 ? CONE_CAP : CONE_SIDE;
    return cone_uv(shape, part, point);
}

const ShapeType SIMD_NAME(rounded_cone_type) = {
    .size = sizeof(RoundedCone),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
