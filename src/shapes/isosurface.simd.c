/* The part of a box where a function is negative. */
#include "shapes/isosurface.h"

#include "expr/evaluate.h"
#include "shapes/collector.h"

/* Shares of the solid's size: the room that is left around it, and a usual step. */
#define MARGIN 0x1p-10
#define STRIDE (1.0 / 16)

/* A search takes milliseconds, and an OBJECT may be placed a million times. */
enum { TURNED_SEARCHES = 64 };

static void ignore_crossings(HitCollector *collector, const Intersections *crossings) {
    (void)collector;
    (void)crossings;
}

/* A render cannot give messages, so a few rays are sent across beforehand to see whether they get there. */
static bool is_too_intricate(const Isosurface *surface, Context *context) {
    enum { PROBES = 8 };
    Rays rays;
    Vec3 size = bounds_size(surface->root), centre = bounds_centre(surface->root);
    for (int ray = 0; ray < PROBES; ray++) {
        Vec3 from = isosurface_child(surface->root, (unsigned)ray).low;
        from = vec_add(from, vec3(0.21 * size.x, 0.27 * size.y, 0.33 * size.z));
        Vec3 direction = vec_sub(vec_add(centre, vec_scale(size, 0.01 * ray)), from);
        vecs_set_lane(&rays.origin[ray / LANE_COUNT], ray % LANE_COUNT,
                      vec_sub(from, vec_scale(direction, 8)));
        vecs_set_lane(&rays.direction[ray / LANE_COUNT], ray % LANE_COUNT, direction);
    }
    HitCollector collector = {.traversal.context = context, .mode = COLLECT_EACH, .each = ignore_crossings};
    return isosurface_march(surface, &rays, mask_of_ray(PROBES) - 1, &collector) != 0;
}

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Isosurface *surface = shape;
    Context *context = builder->context;
    Vec3 a = vec_from(arguments->numbers), b = vec_from(arguments->numbers + 3);
    surface->box = (Bounds){vec_min(a, b), vec_max(a, b)};
    if (a.x == b.x || a.y == b.y || a.z == b.z)
        return diag_error(context, shape_span(arguments, 0, 6),
                          "this box is flat: its corners must differ in each of x, y and z");
    if (bounds_reach(surface->box) > OBJECT_FARTHEST)
        return diag_error(context, shape_span(arguments, 0, 6), "this box is too large to compute with");
    surface->function = arguments->function;
    surface->most_steps = context->limits.of[LIMIT_MARCH];

    Transform identity = transform_identity();
    surface->tight = isosurface_extent(surface, surface->box, &identity);
    if (bounds_is_empty(surface->tight)) {
        diag_warning(context, arguments->span,
                     "this ISOSURFACE is empty: its function is not negative anywhere in its box");
        surface->tight = bounds_around(bounds_centre(surface->box), vec3(0, 0, 0));
        return true;
    }
    double size = vec_reach(bounds_size(surface->tight));
    surface->root = bounds_overlap(bounds_padded(surface->tight, MARGIN * size), surface->box);
    surface->stride = STRIDE * size;
    if (!(surface->searches_left = arena_alloc(builder->arena, sizeof *surface->searches_left)))
        return diag_out_of_memory(context);
    atomic_init(surface->searches_left, TURNED_SEARCHES);
    if (!isosurface_divide(surface, builder)) return false;
    if (is_too_intricate(surface, context) && !context_cancelled(context)) {
        diag_warning(context, arguments->span,
                     "this ISOSURFACE has more detail than a ray can follow, so the finest may be missed");
        diag_hint(context, "a ray takes up to %llu exact steps; --limit %s=N allows more",
                  (unsigned long long)surface->most_steps, limit_info(LIMIT_MARCH)->name);
    }
    return true;
}

static bool keeps_axes(const Transform *t) {
    for (int row = 0; row < 3; row++)
        if ((t->m[row][0] != 0) + (t->m[row][1] != 0) + (t->m[row][2] != 0) > 1) return false;
    return true;
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const Isosurface *surface = shape;
    bool is_searched = surface->cells && !keeps_axes(to_world) && atomic_load(surface->searches_left) > 0 &&
                       atomic_fetch_sub(surface->searches_left, 1) > 0;
    Bounds turned = is_searched ? isosurface_extent(surface, surface->tight, to_world) : bounds_empty();
    return bounds_is_empty(turned) ? transform_bounds(to_world, surface->tight) : turned;
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    if (((const Isosurface *)shape)->cells) isosurface_march(shape, rays, mask, collector);
}

/* The march knows which way the ray crossed, so a jump or a pole need not. */
static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Isosurface *surface = shape;
    Vecs point = query_point(query), outward = vecs_sub(point, vecs(bounds_centre(surface->root)));
    Lanes part = query->part;
    query->normal = (Vecs){lanes_select(lanes_equal(part, lanes(0)), outward.x, lanes(0)),
                           lanes_select(lanes_equal(part, lanes(1)), outward.y, lanes(0)),
                           lanes_select(lanes_equal(part, lanes(2)), outward.z, lanes(0))};
    Bits curved = query->bits & lanes_at_most(lanes(ISOSURFACE_ENTERED), part);
    if (!curved) return;
    /* Just inside, since outside the function may be undefined, or level at zero. */
    Lanes speed = vecs_length(query->direction);
    Lanes error_bound =
        ERROR_PER_REACH * bounds_reach(surface->root) + ERROR_PER_DISTANCE / 8 * query->distance * speed;
    Lanes inward = lanes_select(lanes_equal(part, lanes(ISOSURFACE_LEFT)), lanes(-1), lanes(1));
    point = vecs_step(point, query->direction, inward * error_bound / (2 * speed));
    Vecs normal = expr_normal(surface->function, point, 2 * error_bound);
    Lanes onward = vecs_dot(normal, query->direction);
    normal = vecs_flip(normal, -onward * inward);
    vecs_put(&query->normal, curved, vecs_select(lanes_equal(onward, onward), normal, vecs_grey(lanes(0))));
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    return shape_globe_uv(vec_sub(point, bounds_centre(((const Isosurface *)shape)->box)));
}

const ShapeType SIMD_NAME(isosurface_type) = {
    .size = sizeof(Isosurface),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
