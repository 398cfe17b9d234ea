/* The flat polygon, convex or not. It is tested whole, since long slivers would make a poor tree. */
#include "shapes/facet.h"
#include "shapes/outline_lanes.h"
#include "shapes/parallelogram.h"

enum { FEW_CORNERS = 8, RAYS_WORTH_A_FIT = 2 * LANE_COUNT + 1 };

/* How far a corner may be off the plane, as a share of the polygon's size. */
#define MOST_BEND 0.01

typedef struct Polygon {
    Vec3 normal, anchor; /* of the plane */
    double bend;         /* how far the corners are from it */
    size_t count;
    const Vec3 *corners;
    const Vec3 *normals;    /* NULL if it is flat */
    const Outline *outline; /* NULL with few corners */
} Polygon;

/* Twice the area, as a vector along the normal. */
static Vec3 area_vector(const Vec3 *corners, size_t count) {
    Vec3 sum = vec3(0, 0, 0);
    for (size_t i = 2; i < count; i++)
        sum = vec_add(sum, vec_cross(vec_sub(corners[i - 1], corners[0]), vec_sub(corners[i], corners[0])));
    return sum;
}

/* The halves of a bow tie cancel, and then its largest corner triangle tells the plane. */
static Vec3 find_normal(const Vec3 *corners, size_t count) {
    Vec3 whole = area_vector(corners, count), largest = vec3(0, 0, 0);
    for (size_t i = 2; i < count; i++) {
        Vec3 part = area_vector((Vec3[]){corners[0], corners[i - 1], corners[i]}, 3);
        if (vec_reach(part) > vec_reach(largest)) largest = part;
    }
    return vec_unit(vec_reach(whole) > 1e-6 * vec_reach(largest) ? whole : largest);
}

static bool find_plane(Polygon *polygon, const ShapeArguments *arguments, Context *context) {
    double low = 0, high = 0, size = 0;
    polygon->normal = find_normal(polygon->corners, polygon->count);
    for (size_t i = 1; i < polygon->count; i++) {
        Vec3 offset = vec_sub(polygon->corners[i], polygon->corners[0]);
        low = lesser(low, vec_dot(offset, polygon->normal));
        high = greater(high, vec_dot(offset, polygon->normal));
        size = greater(size, vec_length(offset));
    }
    polygon->anchor = vec_add(polygon->corners[0], vec_scale(polygon->normal, (low + high) / 2));
    polygon->bend = (high - low) / 2;
    if (polygon->bend <= MOST_BEND * size) return true;
    diag_error(context, arguments->span, "the corners of this polygon do not lie in one plane");
    diag_hint(context, "check each corner's numbers, or make the bent surface of triangles");
    return false;
}

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Polygon *polygon = shape;
    polygon->count = arguments->count / 3;
    polygon->corners = arena_copy(builder->arena, arguments->numbers, arguments->count * sizeof(double));
    if (!polygon->corners) return diag_out_of_memory(builder->context);
    if (!find_plane(polygon, arguments, builder->context) ||
        !facet_copy_normals(arguments, builder, &polygon->normals))
        return false;
    if (polygon->count <= FEW_CORNERS) return true;
    int axis = 0;
    while (axis < 2 && fabs(polygon->normal.axis[axis]) < vec_reach(polygon->normal)) axis++;
    polygon->outline = outline_make(builder->arena, polygon->corners, polygon->count, axis);
    return polygon->outline || diag_out_of_memory(builder->context);
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const Polygon *polygon = shape;
    Bounds corners = shape_points_bounds(polygon->corners, polygon->count, to_world);
    return polygon->bend > 0 ? bounds_padded(corners, 2 * polygon->bend * transform_gain(to_world)) : corners;
}

ALWAYS_INLINE Bits inside_corners(const Polygon *polygon, const Rays *rays, int chunk) {
    Sight sight = sight_along(rays, chunk);
    Seen first = sight_project(&sight, polygon->corners[0]), from = first;
    Bits inside = 0;
    for (size_t i = 1; i < polygon->count; i++) {
        Seen to = sight_project(&sight, polygon->corners[i]);
        inside ^= edge_passes_right(from, to);
        from = to;
    }
    return inside ^ edge_passes_right(from, first);
}

ALWAYS_INLINE void intersect_rays(const void *shape, const Rays *rays, HitCollector *collector, Mask mask) {
    const Polygon *polygon = shape;
    const Vecs normal = vecs(polygon->normal), anchor = vecs(polygon->anchor);
    /* Made afresh, as keeping it would add a third to a quad's memory. */
    Parallelogram like;
    bool is_like = polygon->count == 4 && count_bits(mask) >= RAYS_WORTH_A_FIT &&
                   parallelogram_fit(polygon->corners, polygon->normal, polygon->bend, &like);
    FOR_CHUNKS (c, mask) {
        Vecs to_anchor = vecs_sub(anchor, rays->origin[c]), direction = rays->direction[c];
        Lanes climb = vecs_dot(direction, normal), distance = vecs_dot(to_anchor, normal) / climb;
        Bits bits = mask_chunk(mask, c) & collector_in_range(collector, c, distance);
        if (!bits) continue;
        if (polygon->outline)
            bits = outline_holds(polygon->outline, vecs_step(rays->origin[c], direction, distance), bits);
        else if (!is_like || !parallelogram_settles(&like, to_anchor, direction, distance, climb, &bits))
            bits &= inside_corners(polygon, rays, c);
        collector_add(collector, c, bits, distance, lanes(0));
    }
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    CALL_MASKED(intersect_rays, mask, shape, rays, collector);
}

/* The tangent of half the angle from one corner to the next, as a point sees them. */
ALWAYS_INLINE Lanes half_tangent(Vecs from, Vecs to, Vecs normal) {
    Lanes lengths = vecs_length(from) * vecs_length(to);
    return vecs_dot(vecs_cross(from, to), normal) / lanes_max(lengths + vecs_dot(from, to), lengths * 1e-15);
}

/* Normals are blended by mean value coordinates (Floater, 2003), which suit concave outlines too. */
static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Polygon *polygon = shape;
    query->normal = vecs(polygon->normal);
    if (!polygon->normals) return;
    Vecs point = query_point(query), here = vecs_sub(vecs(polygon->corners[0]), point);
    Lanes before =
        half_tangent(vecs_sub(vecs(polygon->corners[polygon->count - 1]), point), here, query->normal);
    Lanes whole = lanes(0);
    facet_begin_blend(query);
    for (size_t i = 0; i < polygon->count; i++) {
        Vecs next = vecs_sub(vecs(polygon->corners[(i + 1) % polygon->count]), point);
        Lanes after = half_tangent(here, next, query->normal), weight = (before + after) / vecs_length(here);
        facet_blend_corner(query, here, vecs(polygon->normals[i]), weight);
        whole += weight;
        here = next;
        before = after;
    }
    query->bulge /= whole;
}

/* The first corner is the picture's bottom left, the second its bottom right, and the last its top left. */
static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    const Polygon *polygon = shape;
    const Vec3 *corners = polygon->corners;
    Vec3 weights = shape_corner_weights((Vec3[]){corners[0], corners[1], corners[polygon->count - 1]}, point);
    return (Uv){weights.y, weights.z};
}

static bool is_flat(const void *shape) {
    return !((const Polygon *)shape)->normals;
}

static void measure(const void *shape, const Transform *to_world, uint64_t *triangles, double *area) {
    const Polygon *polygon = shape;
    if (vec_reach(polygon->normal) > 0) {
        Vec3 across = vec_perpendicular(polygon->normal);
        double stretch = facet_area(vec3(0, 0, 0), across, vec_cross(polygon->normal, across), to_world);
        *area += stretch * vec_length(area_vector(polygon->corners, polygon->count));
    }
    *triangles += polygon->count - 2;
}

static size_t corners_of(const void *shape, const Vec3 **corners) {
    *corners = ((const Polygon *)shape)->corners;
    return ((const Polygon *)shape)->count;
}

const ShapeType SIMD_NAME(polygon_type) = {
    .size = sizeof(Polygon),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_flat = is_flat,
    .measure = measure,
    .corners = corners_of,
};
