/* A profile turned about the y axis. Each step of it sweeps a band of a cone, and is a crossing's part. */
#include "shapes/collector.h"
#include "shapes/cone_span.h"
#include "shapes/profile.h"

enum { DEEPEST = 32 };

/* A ray, parted into its height and the rest. */
typedef struct Turned {
    Vecs origin, direction; /* with no y */
    Lanes height, climb, per_climb;
    Lanes closest; /* the distance at which it is nearest to the axis */
} Turned;

typedef struct RingVisit {
    Mask mask;
    uint32_t node;
} RingVisit;

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    return profile_make(shape, arguments, builder);
}

/* The box around the circles that the steps' ends sweep. */
static Bounds bounds(const void *shape, const Transform *to_world) {
    const Profile *profile = shape;
    Vec3 unit_circle;
    for (int row = 0; row < 3; row++) unit_circle.axis[row] = hypot(to_world->m[row][0], to_world->m[row][2]);
    Bounds all = bounds_empty();
    for (uint32_t i = 0; i < 2 * profile->count; i++) {
        Vec3 end = i % 2 ? profile->steps[i / 2].to : profile->steps[i / 2].from;
        all = bounds_union(
            all, bounds_around(transform_point(to_world, vec3(0, end.y, 0)), vec_scale(unit_circle, end.x)));
    }
    return all;
}

ALWAYS_INLINE Lanes at_height(const Turned *ray, double y) {
    return (y - ray->height) * ray->per_climb;
}

ALWAYS_INLINE Lanes radius_squared(const Turned *ray, Lanes t) {
    Lanes x = ray->origin.x + t * ray->direction.x, z = ray->origin.z + t * ray->direction.z;
    return x * x + z * z;
}

/* Whether a ray is ever between the box's radii while it is between its heights. */
ALWAYS_INLINE Bits meets_ring(const Turned *ray, const Bounds *box, Lanes far) {
    Lanes bottom = at_height(ray, box->low.y), top = at_height(ray, box->high.y);
    Lanes in = lanes_max(lanes_min(bottom, top), lanes(0)), out = lanes_min(lanes_max(bottom, top), far);
    Lanes least = radius_squared(ray, lanes_min(lanes_max(ray->closest, in), out));
    Lanes most = lanes_max(radius_squared(ray, in), radius_squared(ray, out));
    return lanes_at_most(least, lanes(box->high.x * box->high.x)) &
           lanes_at_most(lanes(box->low.x * box->low.x), most) & lanes_at_most(in, out);
}

/* Two steps that meet decide alike whether a ray passes inside their common circle, and those decisions fix
 * how many times it crosses each: so no ray slips between them. */
ALWAYS_INLINE void intersect_step(const Turned *ray, const ProfileStep *step, Lanes part, int chunk,
                                  Bits bits, HitCollector *collector) {
    Lanes at_from = at_height(ray, step->from.y), at_to = at_height(ray, step->to.y);
    Bits within_from = lanes_less(radius_squared(ray, at_from), lanes(step->from.x * step->from.x));
    Bits within_to = lanes_less(radius_squared(ray, at_to), lanes(step->to.x * step->to.x));
    double rise = step->to.y - step->from.y, widening = step->to.x - step->from.x;
    if (fabs(rise) <= 1e-14 * fabs(widening)) {
        collector_add(collector, chunk, bits & (within_from ^ within_to), at_from, part);
        return;
    }
    Bits forward = lanes_less(at_from, at_to);
    Bits starts_inside = (forward & within_from) | (~forward & within_to),
         ends_inside = starts_inside ^ within_from ^ within_to;
    Lanes first = lanes_min(at_from, at_to), last = lanes_max(at_from, at_to), in, out;
    double slope = widening / rise;
    Bits spans = cone_span(ray->origin, ray->direction, step->from.x + slope * (ray->height - step->from.y),
                           slope * ray->climb, bits, &in, &out);
    in = lanes_min(lanes_max(in, first), last);
    out = lanes_min(lanes_max(out, first), last);
    bits &= starts_inside | ends_inside | (spans & lanes_less(in, out));
    collector_add(collector, chunk, bits & ~starts_inside, in, part);
    collector_add(collector, chunk, bits & ~ends_inside, out, part);
}

ALWAYS_INLINE Turned turned_ray(Vecs o, Vecs d) {
    Lanes closest = -(o.x * d.x + o.z * d.z) / lanes_nonzero(d.x * d.x + d.z * d.z);
    return (Turned){{o.x, lanes(0), o.z}, {d.x, lanes(0), d.z}, o.y, d.y, 1 / lanes_nonzero(d.y), closest};
}

/* The whole packet goes down the profile's tree together, so each box is fetched and branched on once. */
static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Profile *profile = shape;
    Turned turned[CHUNK_COUNT];
    Mask rising = 0;
    FOR_CHUNKS (c, mask) {
        turned[c] = turned_ray(rays->origin[c], rays->direction[c]);
        rising |= mask_of_chunk(lanes_less(lanes(0), turned[c].climb), c);
    }
    RingVisit stack[DEEPEST];
    stack[0] = (RingVisit){mask, 1};
    for (int top = 1; top > 0;) {
        uint32_t node = stack[--top].node;
        const Bounds box = profile->boxes[node];
        if (box.low.y > box.high.y) continue;
        Mask wanted = stack[top].mask & collector->traversal.alive, met = 0;
        FOR_CHUNKS (c, wanted)
            met |= mask_of_chunk(meets_ring(&turned[c], &box, collector->traversal.far.chunk[c]), c);
        if (!(met &= wanted)) continue;
        if (node >= profile->first_leaf) {
            const ProfileStep step = profile->steps[node - profile->first_leaf];
            FOR_CHUNKS (c, met)
                intersect_step(&turned[c], &step, lanes(node - profile->first_leaf), c, mask_chunk(met, c),
                               collector);
            continue;
        }
        const Bounds *halves = &profile->boxes[(size_t)2 * node];
        uint32_t nearer = (halves[0].low.y < halves[1].low.y) != (rising >> first_bit(met) & 1);
        stack[top++] = (RingVisit){met, 2 * node + !nearer};
        stack[top++] = (RingVisit){met, 2 * node + nearer};
    }
}

/* How far along its step a point is, from 0 to 1. */
static double along_step(const ProfileStep *step, Vec3 point, double radius) {
    Vec3 along = vec_sub(step->to, step->from);
    return vec_dot(vec_sub(vec3(radius, point.y, 0), step->from), along) / vec_dot(along, along);
}

static Vec3 turn_to(Vec3 in_profile, Vec3 point, double radius) {
    double share = radius > 0 ? in_profile.x / radius : 0;
    return vec3(point.x * share, in_profile.y, point.z * share);
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Profile *profile = shape;
    Vecs points = query_point(query);
    query->normal = query->smooth_normal = points;
    query->is_smooth = profile->is_smooth;
    query->bulge = lanes(0);
    FOR_BITS (lane, query->bits) {
        const ProfileStep *step = &profile->steps[(uint32_t)query->part[lane]];
        Vec3 point = vecs_lane(&points, lane), along = vec_sub(step->to, step->from);
        double radius = sqrt(point.x * point.x + point.z * point.z), t = along_step(step, point, radius);
        Vec3 change = vec_sub(step->to_normal, step->from_normal);
        vecs_set_lane(&query->normal, lane, turn_to(vec3(along.y, -along.x, 0), point, radius));
        vecs_set_lane(&query->smooth_normal, lane,
                      turn_to(vec_add(step->from_normal, vec_scale(change, t)), point, radius));
        query->bulge[lane] = t * (1 - t) * vec_dot(along, change);
    }
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    const ProfileStep *step = &((const Profile *)shape)->steps[part];
    double t = along_step(step, point, hypot(point.x, point.z));
    return (Uv){shape_turn_about(vec3(0, 1, 0), point),
                step->from_length + t * (step->to_length - step->from_length)};
}

const ShapeType SIMD_NAME(lathe_type) = {
    .size = sizeof(Profile),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
