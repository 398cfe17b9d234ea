/* The torus about the y axis.
 *
 * Most rays want only their first crossing, from outside, and two parabolas close in on that quickly. The
 * rest get the general method. Closed formulas for a quartic lose their digits just where the outline is. So
 * the quartic serves only to find the turning points, which part the ray into stretches of at most one
 * crossing. The crossings are then found on the distance from the ring itself, which stays exact however thin
 * the torus is. */
#include "shapes/collector.h"

enum { MOST_STEPS = 64, MOST_SQUEEZES = 12 };

typedef struct Torus {
    double major, minor;
} Torus;

/* A ray from its closest approach to the centre, with a unit direction, in units of major + minor. */
typedef struct Approach {
    Vecs origin, direction;
    double major, minor;
} Approach;

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    *(Torus *)shape = (Torus){arguments->numbers[0], arguments->numbers[1]};
    return shape_check_positive(arguments, 0, "the major radius", builder->context) &&
           shape_check_positive(arguments, 1, "the minor radius", builder->context);
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const Torus *torus = shape;
    Bounds ring = shape_circle_bounds(vec3(0, 0, 0), vec3(0, 1, 0), torus->major, to_world);
    Vec3 tube = shape_ball_reach(torus->minor, to_world);
    return (Bounds){vec_sub(ring.low, tube), vec_add(ring.high, tube)};
}

ALWAYS_INLINE Lanes axis_distance_squared(const Approach *ray, Lanes t) {
    Vecs p = vecs_step(ray->origin, ray->direction, t);
    return p.x * p.x + p.z * p.z;
}

/* The squared distance from the ring less the minor radius squared, so negative inside. Newton's step is
 * that over its derivative. */
ALWAYS_INLINE Lanes excess(const Approach *ray, Lanes t, Lanes *step) {
    Vecs p = vecs_step(ray->origin, ray->direction, t), d = ray->direction;
    Lanes from_axis = lanes_sqrt(p.x * p.x + p.z * p.z), outward = from_axis - ray->major;
    Lanes value = outward * outward + p.y * p.y - ray->minor * ray->minor;
    *step = value * from_axis / (2 * (outward * (p.x * d.x + p.z * d.z) + from_axis * p.y * d.y));
    return value;
}

/* Cuts the rays, from `*in` on, to the ball and the slab around the torus. Drops those that pass outside
 * them, or through the hole. */
ALWAYS_INLINE Bits may_meet(const Approach *ray, Bits bits, Lanes *in, Lanes *out) {
    Lanes room = 1 - vecs_dot(ray->origin, ray->origin), half_chord = lanes_sqrt(lanes_abs(room));
    Lanes per_climb = 1 / lanes_nonzero(ray->direction.y);
    Lanes bottom = (-ray->minor - ray->origin.y) * per_climb, top = (ray->minor - ray->origin.y) * per_climb;
    *in = lanes_max(lanes_max(lanes_min(bottom, top), -half_chord), *in);
    *out = lanes_min(lanes_max(bottom, top), half_chord);
    double hole = greater(ray->major - ray->minor, 0);
    Lanes farthest = lanes_max(axis_distance_squared(ray, *in), axis_distance_squared(ray, *out));
    return bits & lanes_less(lanes(0), room) & lanes_less(*in, *out) &
           lanes_at_most(lanes(hole * hole), farthest);
}

/* Narrows the stretch from `in` to `out` to the first crossing, which it leaves in `*out`. The distance from
 * the axis is convex along a ray, so it lies between its tangent and its chord; put in its place, these make
 * the excess two parabolas, with the crossing between their roots. Any crossing before `enough` will do, and
 * none after `far`. Gives the rays that cross, and leaves in `*bits` those that it cannot settle. */
ALWAYS_INLINE Bits squeeze(const Approach *ray, Lanes start, Lanes enough, Lanes far, Lanes in, Lanes *out,
                           Bits *bits) {
    const Vecs d = ray->direction;
    const Lanes zero = lanes(0);
    Bits going = *bits, found = 0, inside = 0;
    for (int i = 0; i < MOST_SQUEEZES && going; i++) {
        Vecs p = vecs_step(ray->origin, d, in);
        Lanes from_axis = lanes_sqrt(p.x * p.x + p.z * p.z), outward = from_axis - ray->major;
        Lanes value = outward * outward + p.y * p.y - ray->minor * ray->minor;
        if (i == 0) going &= ~(inside = going & lanes_at_most(value, zero) & lanes_at_most(in, start));
        value = lanes_max(value, zero);
        Lanes spread = p.x * d.x + p.z * d.z, closing = -(spread + p.y * d.y);

        Lanes sure = closing + ray->major * spread / from_axis, room = sure * sure - value * (1 + 0x1p-46);
        Lanes step = value / (sure + lanes_sqrt(lanes_abs(room)));
        Bits crosses = going & lanes_less(zero, sure) & lanes_at_most(zero, room);
        Bits done =
            crosses & (lanes_at_most(step, lanes(0x1p-28 * ray->minor)) | lanes_less(in + step, enough));
        lanes_put(out, done | (crosses & lanes_less(in + step, *out)), in + step);
        found |= done;
        if (!(going &= ~done)) break;

        Lanes chord = (2 * spread + (*out - in) * (d.x * d.x + d.z * d.z)) /
                      (from_axis + lanes_sqrt(axis_distance_squared(ray, *out)));
        closing += ray->major * chord;
        room = closing * closing - value * (1 - 0x1p-46);
        Lanes last = closing + lanes_sqrt(lanes_abs(room));
        lanes_put(out, going, lanes_min(in + last, *out));
        in += value / last;
        going &= crosses |
                 (lanes_less(zero, closing) & lanes_at_most(zero, room) & lanes_at_most(in, *out + 0x1p-46));
        going &= lanes_less(in, far);
    }
    *bits = going | inside;
    return found;
}

/* The roots of t^3 + p t + q in rising order; a lone root is given three times. Newton's method falls
 * straight to the largest one from above, and a quadratic remains. */
ALWAYS_INLINE void solve_cubic(Lanes p, Lanes q, Bits bits, Lanes roots[3]) {
    Lanes size = lanes_abs(q), root = lanes_sqrt(size);
    Lanes x = lanes_sqrt(lanes_max(-p, lanes(0))) + lanes_max(root, lanes_sqrt(root));
    for (int i = 0; i < MOST_STEPS && bits; i++) {
        Lanes step = ((x * x + p) * x - size) / (3 * x * x + p);
        lanes_put(&x, bits & lanes_less(lanes(0), step), x - step);
        bits &= lanes_less(lanes(1e-8), step);
    }
    Lanes room = -0.75 * x * x - p, half = lanes_sqrt(lanes_abs(room)), largest = lanes_flip(x, -q);
    Bits three = lanes_less(lanes(0), room);
    Lanes low = lanes_select(three, -0.5 * largest - half, largest),
          high = lanes_select(three, -0.5 * largest + half, largest);
    roots[0] = lanes_min(low, largest);
    roots[1] = lanes_min(lanes_max(low, largest), high);
    roots[2] = lanes_max(high, largest);
}

/* The one crossing between a point inside and a point outside, by Newton's method kept between the two. */
ALWAYS_INLINE Lanes find_crossing(const Approach *ray, Lanes inside, Lanes outside, Lanes guess, Bits bits) {
    Lanes t = guess;
    for (int i = 0; i < MOST_STEPS && bits; i++) {
        Bits astray = ~lanes_at_most((t - inside) * (t - outside), lanes(0));
        lanes_put(&t, bits & astray & ALL_LANES, 0.5 * (inside + outside));
        Lanes step;
        Bits is_inside = lanes_less(excess(ray, t, &step), lanes(0));
        inside = lanes_select(is_inside, t, inside);
        outside = lanes_select(is_inside, outside, t);
        Bits closed = lanes_at_most(lanes_abs(inside - outside), lanes(0x1p-50));
        lanes_put(&t, bits & ~closed, t - step);
        bits &= ~closed & ~lanes_at_most(lanes_abs(step), lanes(0x1p-28 * ray->minor));
    }
    return lanes_select(bits, inside, t);
}

/* The general method. A place `t` on the approach is `(closest + t) * scale` along the ray. */
static __attribute__((noinline)) void report_crossings(const Approach *ray, Lanes closest, Lanes scale, int c,
                                                       Bits bits, HitCollector *collector) {
    /* The quartic is t^4 + 2 p t^2 + 4 q t + constant, times a factor that is never negative. */
    const Vecs o = ray->origin, d = ray->direction;
    double ring = ray->major * ray->major;
    Lanes sum = vecs_dot(o, o) + (ring - ray->minor * ray->minor);
    Lanes p = sum - 2 * ring * (d.x * d.x + d.z * d.z), q = 2 * ring * o.y * d.y;
    Lanes stops[5] = {lanes(-2), [4] = lanes(2)}, guess[5] = {0}, unused;
    solve_cubic(p, q, bits, stops + 1);
    Bits inside[5] = {0};
    for (int i = 1; i < 4; i++) {
        Lanes t = stops[i], depth = excess(ray, t, &unused);
        inside[i] = bits & lanes_less(depth, lanes(0));
        /* How far the crossing would be if the quartic were a parabola. */
        Lanes quartic = depth * (2 * (t * t + sum) - depth);
        guess[i] = lanes_sqrt(lanes_abs(quartic / (6 * t * t + 2 * p)));
    }
    for (int i = 0; i < 4; i++) {
        Bits crosses = inside[i] ^ inside[i + 1];
        if (collector->mode != COLLECT_EACH)
            crosses &= lanes_less(lanes(0), closest + stops[i + 1]) &
                       lanes_less((closest + stops[i]) * scale, collector->traversal.far.chunk[c]);
        if (!crosses) continue;
        Lanes t =
            find_crossing(ray, lanes_select(inside[i], stops[i], stops[i + 1]),
                          lanes_select(inside[i], stops[i + 1], stops[i]),
                          lanes_select(inside[i], stops[i] + guess[i], stops[i + 1] - guess[i + 1]), crosses);
        collector_add(collector, c, crosses, (closest + t) * scale, lanes(0));
    }
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Torus *torus = shape;
    const double unit = torus->major + torus->minor, per_unit = 1 / unit;
    const bool wants_each = collector->mode == COLLECT_EACH;
    FOR_CHUNKS (c, mask) {
        Lanes speed = vecs_length(rays->direction[c]), per_speed = 1 / speed, scale = per_speed * unit;
        Vecs o = vecs_scale(rays->origin[c], lanes(per_unit)), d = vecs_scale(rays->direction[c], per_speed);
        Lanes closest = -vecs_dot(o, d), in = wants_each ? lanes(-2) : -closest, out;
        Approach ray = {vecs_step(o, d, closest), d, torus->major * per_unit, torus->minor * per_unit};
        Bits bits = may_meet(&ray, mask_chunk(mask, c), &in, &out);
        if (bits && !wants_each) {
            Lanes far = collector->traversal.far.chunk[c], per_scale = speed * per_unit;
            Lanes enough = collector->mode == COLLECT_ANY
                               ? (far - 2 * collector->error_bound) * per_scale * (1 - 0x1p-40) - closest
                               : lanes(-HUGE_VAL);
            far = (far + collector->error_bound) * per_scale - closest;
            bits &= lanes_less(in, far);
            Bits found = squeeze(&ray, -closest, enough, far, in, &out, &bits);
            if (found) collector_add(collector, c, found, (closest + out) * scale, lanes(0));
        }
        if (bits) report_crossings(&ray, closest, scale, c, bits, collector);
    }
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    Vecs p = query_point(query);
    Lanes share = 1 - ((const Torus *)shape)->major / lanes_sqrt(p.x * p.x + p.z * p.z);
    query->normal = (Vecs){p.x * share, p.y, p.z * share};
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    double outward = hypot(point.x, point.z) - ((const Torus *)shape)->major;
    return (Uv){shape_turn_about(vec3(0, 1, 0), point), 0.5 + atan2(point.y, outward) / (2 * VEC_PI)};
}

const ShapeType SIMD_NAME(torus_type) = {
    .size = sizeof(Torus),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
