/* The torus about the y axis.
 *
 * Closed formulas for a quartic lose their digits just where the outline is. Most rays want only their first
 * crossing, from outside, and Newton's method falls straight to that from one side of an inflection. The rest
 * get the general method, in which the quartic serves only to find the turning points. Those part the ray
 * into stretches of at most one crossing, and the crossings are then found on the distance from the ring
 * itself, which stays exact however thin the torus is. */
#include "shapes/batch.h"

enum { MOST_STEPS = 64, MOST_QUICK_STEPS = 24 };

/* Below this share of the whole, a minor radius is lost in the rounding of the quartic. */
#define THINNEST_QUICK 0x1p-9

typedef struct Torus {
    double major, minor;
} Torus;

/* A ray from its closest approach to the centre, with a unit direction, in units of major + minor. */
typedef struct Approach {
    Vecs origin, direction;
    Lanes major, minor;
    Lanes closest, scale; /* a place `t` on it is `(closest + t) * scale` along the ray */
} Approach;

/* The search for a chunk's first crossings. Places are measured from where a ray enters the torus's bounds.
 */
typedef struct Descent {
    Lanes terms[4];    /* of the quartic, lowest power first; the last is 1 */
    Lanes at, end;     /* where the search stands, and where its convex stretch ends */
    Lanes second, out; /* the start and the end of the second stretch */
    Lanes start, scale, tolerance;
    Bits has_second;
} Descent;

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
    Lanes hole = lanes_max(ray->major - ray->minor, lanes(0));
    Lanes farthest = lanes_max(axis_distance_squared(ray, *in), axis_distance_squared(ray, *out));
    return bits & lanes_less(lanes(0), room) & lanes_less(*in, *out) & lanes_at_most(hole * hole, farthest);
}

ALWAYS_INLINE Approach approach(const Rays *rays, int c, Lanes major, Lanes minor) {
    Lanes unit = major + minor, per_unit = 1 / unit, per_speed = 1 / vecs_length(rays->direction[c]);
    Vecs o = vecs_scale(rays->origin[c], per_unit), d = vecs_scale(rays->direction[c], per_speed);
    Lanes closest = -vecs_dot(o, d);
    return (Approach){vecs_step(o, d, closest), d,       major * per_unit,
                      minor * per_unit,         closest, per_speed * unit};
}

ALWAYS_INLINE Lanes quartic_at(const Lanes terms[4], Lanes t, Lanes *slope) {
    Lanes square = t * t;
    *slope = (terms[1] + 2 * terms[2] * t) + square * (3 * terms[3] + 4 * t);
    return (terms[0] + terms[1] * t) + square * (terms[2] + terms[3] * t + square);
}

/* The quartic is the excess times a second factor, so that its first two terms are exact near the surface. It
 * is convex up to its first inflection and from its second on. A first crossing is in the former stretch, or
 * else is reached from the second inflection, forward or back. Gives the rays that may have one, and leaves
 * in
 * `*bits` those that need the general method. */
ALWAYS_INLINE Bits descent_begin(Descent *descent, const Approach *ray, Bits *bits) {
    const Lanes zero = lanes(0), ring = ray->major;
    Lanes in = -ray->closest, out;
    Bits going = *bits = may_meet(ray, *bits, &in, &out);
    if (!going) return 0;
    const Vecs d = ray->direction, p = vecs_step(ray->origin, d, in);
    Lanes from_axis = lanes_sqrt(p.x * p.x + p.z * p.z), outward = from_axis - ring;
    Lanes value = outward * outward + p.y * p.y - ray->minor * ray->minor;
    *bits &= (lanes_at_most(value, zero) & lanes_at_most(in, -ray->closest)) |
             lanes_less(ray->minor, lanes(THINNEST_QUICK));
    value = lanes_max(value, zero);
    Lanes spread = p.x * d.x + p.z * d.z, rise = p.y * d.y, along = spread + rise;
    Lanes bend = value + 2 * ring * (from_axis - ring * (d.x * d.x + d.z * d.z));
    Lanes *terms = descent->terms;
    terms[0] = value * (value + 4 * ring * from_axis);
    terms[1] = 4 * (value * along + 2 * ring * (outward * spread + from_axis * rise));
    terms[2] = 4 * along * along + 2 * bend;
    terms[3] = 4 * along;

    Lanes half = lanes_sqrt(lanes_max((along * along - bend) * (1.0 / 3), zero)), slope;
    descent->out = out - in + 0x1p-40;
    descent->second = lanes_min(lanes_max(half - along, zero), descent->out);
    Lanes first_end = lanes_min(-half - along, descent->out),
          depth = quartic_at(terms, descent->second, &slope);
    Bits has_first = lanes_less(zero, first_end) & lanes_less(terms[1], zero);
    Bits has_second =
        lanes_less(slope, zero) & (lanes_less(depth, zero) | lanes_less(descent->second, descent->out));
    descent->has_second = has_first & has_second;
    descent->at = lanes_select(has_first, zero, descent->second);
    descent->end = lanes_select(has_first, first_end, descent->out);
    descent->start = ray->closest + in;
    descent->scale = ray->scale;
    descent->tolerance = 0x1p-28 * ray->minor;
    return going & ~*bits & (has_first | has_second);
}

/* Takes Newton's steps in all chunks by turns, so that none waits for its own last result. Gives the rays
 * that cross, and adds those that it cannot settle to `*unsettled`. */
static Mask descend(Descent *descents, Mask going, Column *distance, Mask *unsettled) {
    Mask found = 0;
    for (int i = 0; i < MOST_QUICK_STEPS && going; i++) {
        Mask ended = 0;
        FOR_CHUNKS (c, going) {
            Descent *descent = &descents[c];
            Lanes slope, step = -quartic_at(descent->terms, descent->at, &slope) / slope,
                         next = descent->at + step;
            Bits bits = mask_chunk(going, c), falls = lanes_less(slope, lanes(0));
            Bits arrived = bits & falls & lanes_at_most(lanes_abs(step), descent->tolerance);
            Bits missed = bits & ~arrived & ~(falls & lanes_at_most(next, descent->end));
            lanes_put(&descent->at, bits, lanes_select(missed, descent->second, next));
            lanes_put(&descent->end, missed, descent->out);
            found |= mask_of_chunk(arrived, c);
            ended |= mask_of_chunk(arrived | (missed & ~descent->has_second), c);
            descent->has_second &= ~missed;
        }
        going &= ~ended;
    }
    FOR_CHUNKS (c, found) distance->chunk[c] = (descents[c].start + descents[c].at) * descents[c].scale;
    *unsettled |= going;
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
        bits &= ~closed & ~lanes_at_most(lanes_abs(step), 0x1p-28 * ray->minor);
    }
    return lanes_select(bits, inside, t);
}

/* The general method. */
static __attribute__((noinline)) void report_crossings(const Approach *ray, int c, Bits bits,
                                                       HitCollector *collector) {
    /* The quartic is t^4 + 2 p t^2 + 4 q t + constant, times a factor that is never negative. */
    const Vecs o = ray->origin, d = ray->direction;
    Lanes ring = ray->major * ray->major;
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
            crosses &= lanes_less(lanes(0), ray->closest + stops[i + 1]) &
                       lanes_less((ray->closest + stops[i]) * ray->scale, collector->traversal.far.chunk[c]);
        if (!crosses) continue;
        Lanes t =
            find_crossing(ray, lanes_select(inside[i], stops[i], stops[i + 1]),
                          lanes_select(inside[i], stops[i + 1], stops[i]),
                          lanes_select(inside[i], stops[i] + guess[i], stops[i + 1] - guess[i + 1]), crosses);
        collector_add(collector, c, crosses, (ray->closest + t) * ray->scale, lanes(0));
    }
}

/* Reports the first crossings that a descent settles, and gives the rays that it leaves. */
static Mask intersect_first(const Torus *torus, const Rays *rays, Mask mask, HitCollector *collector) {
    Descent descents[CHUNK_COUNT];
    Mask going = 0, unsettled = 0;
    FOR_CHUNKS (c, mask) {
        Approach ray = approach(rays, c, lanes(torus->major), lanes(torus->minor));
        Bits bits = mask_chunk(mask, c);
        going |= mask_of_chunk(descent_begin(&descents[c], &ray, &bits), c);
        unsettled |= mask_of_chunk(bits, c);
    }
    Column distance;
    Mask found = descend(descents, going, &distance, &unsettled);
    FOR_CHUNKS (c, found) collector_add(collector, c, mask_chunk(found, c), distance.chunk[c], lanes(0));
    return unsettled;
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Torus *torus = shape;
    if (collector->mode != COLLECT_EACH) mask = intersect_first(torus, rays, mask, collector);
    FOR_CHUNKS (c, mask) {
        Approach ray = approach(rays, c, lanes(torus->major), lanes(torus->minor));
        Lanes in = lanes(-2), out;
        Bits bits = may_meet(&ray, mask_chunk(mask, c), &in, &out);
        if (bits) report_crossings(&ray, c, bits, collector);
    }
}

static void intersect_batch(Batch *batch) {
    Descent descents[CHUNK_COUNT];
    Mask going = 0;
    FOR_CHUNKS (c, batch->mask) {
        const void *const *tori = &batch->shapes[c * LANE_COUNT];
        Approach ray = approach(&batch->rays, c, lanes_gather(tori, offsetof(Torus, major)),
                                lanes_gather(tori, offsetof(Torus, minor)));
        Bits bits = mask_chunk(batch->mask, c);
        going |= mask_of_chunk(descent_begin(&descents[c], &ray, &bits), c);
        batch->unsettled |= mask_of_chunk(bits, c);
        batch->part.chunk[c] = lanes(0);
    }
    batch->found = descend(descents, going, &batch->distance, &batch->unsettled);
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
    .intersect_batch = intersect_batch,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
