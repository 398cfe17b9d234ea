/* An outline in x and z, drawn out along y. A crossing's part is its wall, or the count of walls for a cap.
 */
#include "shapes/facet.h"
#include "shapes/outline_lanes.h"

typedef struct Prism {
    double low, high;
    uint32_t count;
    Vec3 *corners; /* counter-clockwise from above, with the first again at the end; y is the way round, 0 to
                      1 */
    Bounds bounds;
    const Outline *outline;
    const Tree *walls;
} Prism;

typedef struct WallVisit {
    const Prism *prism;
    const Rays *rays;
    HitCollector *collector;
} WallVisit;

static Vec3 corner_at(const Prism *prism, uint32_t i, double y) {
    return vec3(prism->corners[i].x, y, prism->corners[i].z);
}

static Bounds wall_bounds(const void *shape, uint32_t wall) {
    const Prism *prism = shape;
    return bounds_with(bounds_with(bounds_empty(), corner_at(prism, wall, prism->low)),
                       corner_at(prism, wall + 1, prism->high));
}

static double signed_area(const double *pairs, size_t count) {
    double area = 0;
    for (size_t i = 2; i < count; i++)
        area += (pairs[2 * i - 1] - pairs[1]) * (pairs[2 * i] - pairs[0]) -
                (pairs[2 * i - 2] - pairs[0]) * (pairs[2 * i + 1] - pairs[1]);
    return area;
}

static void place_corners(Prism *prism, const double *pairs, bool reversed) {
    double way_round = 0;
    for (uint32_t i = 0; i <= prism->count; i++) {
        size_t given = (reversed ? prism->count - i : i) % prism->count;
        prism->corners[i] = vec3(pairs[2 * given], 0, pairs[2 * given + 1]);
        if (i > 0) way_round += vec_length(vec_sub(prism->corners[i], corner_at(prism, i - 1, 0)));
        prism->corners[i].y = way_round;
    }
    prism->bounds = bounds_empty();
    for (uint32_t i = 0; i < prism->count; i++)
        prism->bounds = bounds_union(prism->bounds, wall_bounds(prism, i));
    for (uint32_t i = 0; i <= prism->count; i++) prism->corners[i].y /= way_round;
}

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    const double *n = arguments->numbers;
    Prism *prism = shape;
    *prism = (Prism){.low = lesser(n[0], n[1]),
                     .high = greater(n[0], n[1]),
                     .count = (uint32_t)(arguments->count / 2 - 1)};
    double area = signed_area(n + 2, prism->count);
    if (n[0] == n[1])
        return diag_error(builder->context, shape_span(arguments, 0, 2),
                          "the bottom and the top are at the same height");
    if (area == 0)
        return diag_error(builder->context, arguments->span,
                          "this outline has no area; are its corners in order, and not all in line?");
    prism->corners = arena_alloc(builder->arena, (prism->count + (size_t)1) * sizeof(Vec3));
    if (!prism->corners) return diag_out_of_memory(builder->context);
    place_corners(prism, n + 2, area < 0);
    prism->outline = outline_make(builder->arena, prism->corners, prism->count, 1);
    if (!prism->outline) return diag_out_of_memory(builder->context);
    return (prism->walls = shape_add_tree(builder, (TreeItems){prism->count, wall_bounds, prism})) != NULL;
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    return transform_bounds(to_world, ((const Prism *)shape)->bounds);
}

static void intersect_wall(void *user, uint32_t wall, Mask mask) {
    const WallVisit *visit = user;
    const Prism *prism = visit->prism;
    Vec3 a = corner_at(prism, wall, prism->low), b = corner_at(prism, wall + 1, prism->low),
         c = corner_at(prism, wall + 1, prism->high);
    facet_intersect(a, b, c, wall, visit->rays, mask, visit->collector);
    facet_intersect(a, c, corner_at(prism, wall, prism->high), wall, visit->rays, mask, visit->collector);
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Prism *prism = shape;
    FOR_CHUNKS (c, mask)
        for (int top = 0; top < 2; top++) {
            Lanes distance = ((top ? prism->high : prism->low) - rays->origin[c].y) / rays->direction[c].y;
            Bits bits =
                mask_chunk(mask, c) &
                (collector->mode == COLLECT_EACH ? ALL_LANES : collector_in_range(collector, c, distance));
            collector_add(
                collector, c,
                outline_holds(prism->outline, vecs_step(rays->origin[c], rays->direction[c], distance), bits),
                distance, lanes(prism->count));
        }
    WallVisit visit = {prism, rays, collector};
    tree_traverse(
        prism->walls, rays, mask, &collector->traversal,
        (Visitor){intersect_wall, &visit, collector->mode == COLLECT_NEAREST, prism->corners, sizeof(Vec3)});
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Prism *prism = shape;
    query->normal = (Vecs){lanes(0), query_point(query).y - (prism->low + prism->high) / 2, lanes(0)};
    FOR_BITS (lane, query->bits & lanes_less(query->part, lanes(prism->count))) {
        const Vec3 *from = &prism->corners[(uint32_t)query->part[lane]];
        vecs_set_lane(&query->normal, lane, vec3(from[0].z - from[1].z, 0, from[1].x - from[0].x));
    }
}

/* The picture wraps once around the walls, and fills the box of each cap. */
static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    const Prism *prism = shape;
    Vec3 p = vec_sub(point, prism->bounds.low), size = bounds_size(prism->bounds);
    if (part == prism->count) return (Uv){p.x / size.x, 1 - p.z / size.z};
    Vec3 from = corner_at(prism, part, 0), along = vec_sub(corner_at(prism, part + 1, 0), from);
    double t = vec_dot(vec_sub(point, from), along) / vec_dot(along, along);
    return (Uv){prism->corners[part].y + t * (prism->corners[part + 1].y - prism->corners[part].y),
                p.y / size.y};
}

const ShapeType SIMD_NAME(prism_type) = {
    .size = sizeof(Prism),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
