/* A profile turned about the y axis. Each step of it sweeps a band of a cone, and is a crossing's part. */
#include "accel/child_masks.h"
#include "base/lanes_math.h"
#include "shapes/collector.h"
#include "shapes/cone_span.h"
#include "shapes/profile.h"

enum { DEEPEST = 10 };

/* A ray, parted into its height and the rest. */
typedef struct Turned {
    Vecs origin, direction; /* with no y */
    Lanes height, climb, per_climb;
} Turned;

typedef union RayFloats {
    HalfFloats chunk[CHUNK_COUNT];
    float ray[PACKET_SIZE];
} RayFloats;

/* Rays as the tree of rings sees them: of unit speed, from where they pass nearest to its centre. */
typedef struct RingRays {
    RayFloats x, z, along_x, along_z, height, per_climb;
    RayFloats closest; /* the distance at which it is nearest to the axis */
    RayFloats near, far;
} RingRays;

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

ALWAYS_INLINE HalfFloats to_floats(Lanes a) {
    return __builtin_convertvector(a, HalfFloats);
}

/* Gives the lanes that pass through the tree's unit ball. */
ALWAYS_INLINE Bits make_ring_rays(const RingTree *tree, Vecs o, Vecs d, Lanes far, int c, RingRays *rays) {
    Lanes speed = vecs_length(d);
    o = vecs_scale((Vecs){o.x, o.y - tree->centre, o.z}, lanes(tree->scale));
    d = vecs_scale(d, 1 / speed);
    Lanes passed = vecs_dot(o, d);
    o = vecs_step(o, d, -passed);
    rays->x.chunk[c] = to_floats(o.x);
    rays->z.chunk[c] = to_floats(o.z);
    rays->along_x.chunk[c] = to_floats(d.x);
    rays->along_z.chunk[c] = to_floats(d.z);
    rays->height.chunk[c] = to_floats(o.y);
    rays->per_climb.chunk[c] = 1 / to_floats(lanes_flip(lanes_max(lanes_abs(d.y), lanes(1e-18)), d.y));
    rays->closest.chunk[c] = to_floats(o.y * d.y) / to_floats(d.x * d.x + d.z * d.z + 1e-18);
    rays->near.chunk[c] = to_floats(lanes_clamp(passed, -1, 1));
    rays->far.chunk[c] = to_floats(lanes_clamp(passed + far * speed * tree->scale, -1, 1));
    return lanes_less(vecs_dot(o, o), lanes(1));
}

ALWAYS_INLINE Slots ring_radius_squared(const RingRays *rays, int ray, Slots t) {
    Slots x = slots_msub(t, slots(rays->along_x.ray[ray]), slots(-rays->x.ray[ray]));
    Slots z = slots_msub(t, slots(rays->along_z.ray[ray]), slots(-rays->z.ray[ray]));
    return x * x + z * z;
}

/* The rings between whose radii a ray ever is while it is between their heights. */
ALWAYS_INLINE Bits meet_rings(const RingRays *rays, int ray, const RingNode *node) {
    Bits met = 0;
    for (int first = 0; first < RING_WIDTH; first += SLOT_COUNT) {
        Slots bottom = (slots_load(&node->low[first]) - rays->height.ray[ray]) * rays->per_climb.ray[ray];
        Slots top = (slots_load(&node->high[first]) - rays->height.ray[ray]) * rays->per_climb.ray[ray];
        Slots in = slots_max(slots_min(bottom, top), slots(rays->near.ray[ray]));
        Slots out = slots_min(slots_max(bottom, top), slots(rays->far.ray[ray]));
        Slots least =
            ring_radius_squared(rays, ray, slots_min(slots_max(slots(rays->closest.ray[ray]), in), out));
        Slots most = slots_max(ring_radius_squared(rays, ray, in), ring_radius_squared(rays, ray, out));
        Slots shortfall =
            slots_max(least - slots_load(&node->outer[first]), slots_load(&node->inner[first]) - most);
        met |= slots_at_most(slots_max(shortfall, in - out), slots(0)) << first;
    }
    return met;
}

/* Two steps that meet decide alike whether a ray passes inside their common circle, and those decisions fix
 * how many times it crosses each: so no ray slips between them. */
ALWAYS_INLINE void intersect_step(const Turned *ray, const ProfileStep *step, Lanes part, int chunk,
                                  Bits bits, HitCollector *collector) {
    Lanes at_from = at_height(ray, step->from.y), at_to = at_height(ray, step->to.y);
    Lanes first = lanes_min(at_from, at_to), last = lanes_max(at_from, at_to), in, out;
    bits &= lanes_at_most(first - collector->error_bound, collector->traversal.far.chunk[chunk]);
    if (!bits) return;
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
    double slope = widening / rise;
    Bits spans = cone_span(ray->origin, ray->direction, step->from.x + slope * (ray->height - step->from.y),
                           slope * ray->climb, bits, &in, &out);
    in = lanes_min(lanes_max(in, first), last);
    out = lanes_min(lanes_max(out, first), last);
    bits &= starts_inside | ends_inside | (spans & lanes_less(in, out));
    collector_add(collector, chunk, bits & ~starts_inside, in, part);
    collector_add(collector, chunk, bits & ~ends_inside, out, part);
}

/* The packet goes down the tree together, so that each step is intersected once, across the rays that meet
 * it. */
static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Profile *profile = shape;
    const RingTree *tree = &profile->tree;
    Turned turned[CHUNK_COUNT];
    RingRays ring_rays;
    Mask near = 0;
    FOR_CHUNKS (c, mask) {
        Vecs o = rays->origin[c], d = rays->direction[c];
        turned[c] = (Turned){{o.x, lanes(0), o.z}, {d.x, lanes(0), d.z}, o.y, d.y, 1 / lanes_nonzero(d.y)};
        near |=
            mask_of_chunk(make_ring_rays(tree, o, d, collector->traversal.far.chunk[c], c, &ring_rays), c);
    }
    RingVisit stack[DEEPEST * RING_WIDTH];
    stack[0] = (RingVisit){mask & near, 0};
    for (int top = 1; top > 0;) {
        uint32_t index = stack[--top].node;
        if (!(mask = stack[top].mask & collector->traversal.alive)) continue;
        if (index >= tree->first_step) {
            const ProfileStep step = profile->steps[index - tree->first_step];
            FOR_CHUNKS (c, mask)
                intersect_step(&turned[c], &step, lanes(index - tree->first_step), c, mask_chunk(mask, c),
                               collector);
            continue;
        }
        const RingNode *node = &tree->nodes[index];
        ChildMasks children = {.any = 0};
        FOR_BITS (ray, mask) child_masks_add(&children, ray, meet_rings(&ring_rays, ray, node));
        if (!children.any) continue;
        /* A profile mostly rises or falls, so one order or the other puts the nearest on top. */
        int first = first_bit(children.any), last = last_bit(children.any);
        bool last_is_nearer =
            (node->low[first] < node->low[last]) == (ring_rays.per_climb.ray[first_bit(mask)] < 0);
        for (Bits left = children.any; left;) {
            int slot = last_is_nearer ? first_bit(left) : last_bit(left);
            left ^= 1U << slot;
            stack[top++] =
                (RingVisit){child_masks_get(&children, slot), RING_WIDTH * index + 1 + (uint32_t)slot};
        }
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
