/* Watertight tests for flat faces, after Woop, Benthin and Wald, "Watertight ray/triangle intersection",
 * 2013.
 *
 * Corners are projected along the ray, which becomes the origin of a plane. Faces that share an edge compute
 * the very same numbers for it, so a ray crosses exactly one of them. */
#ifndef SHAPES_FACET_H
#define SHAPES_FACET_H

#include "shapes/collector.h"

typedef struct Sight {
    Vecs origin, right, up;
} Sight;

typedef struct Seen {
    Lanes x, y;
} Seen;

ALWAYS_INLINE Sight sight_along(const Rays *rays, int chunk) {
    Vecs right = vecs_perpendicular(rays->direction[chunk]);
    return (Sight){rays->origin[chunk], right, vecs_cross(rays->direction[chunk], right)};
}

ALWAYS_INLINE Seen sight_project_each(const Sight *sight, Vecs corners) {
    Vecs offset = vecs_sub(corners, sight->origin);
    return (Seen){vecs_dot(offset, sight->right), vecs_dot(offset, sight->up)};
}

ALWAYS_INLINE Seen sight_project(const Sight *sight, Vec3 corner) {
    return sight_project_each(sight, vecs(corner));
}

ALWAYS_INLINE Lanes edge_turn(Seen from, Seen to) {
    return from.x * to.y - from.y * to.x;
}

/* Whether the edge crosses the half-line to the right of the ray. An odd number do when the ray is inside. */
ALWAYS_INLINE Bits edge_passes_right(Seen from, Seen to) {
    Bits from_above = lanes_less(lanes(0), from.y), to_above = lanes_less(lanes(0), to.y);
    return (from_above ^ to_above) & lanes_less(lanes(0), lanes_flip(edge_turn(from, to), to.y - from.y));
}

/* Each lane may have a triangle of its own. Gives those of `bits` that meet theirs, and how far away. */
ALWAYS_INLINE Bits facet_meets(Vecs a, Vecs b, Vecs c, const Rays *rays, int chunk, Bits bits,
                               Lanes *distance) {
    Sight sight = sight_along(rays, chunk);
    Seen p = sight_project_each(&sight, a), q = sight_project_each(&sight, b),
         r = sight_project_each(&sight, c);
    Lanes u = edge_turn(q, r), v = edge_turn(r, p), w = edge_turn(p, q), zero = lanes(0);
    Lanes least = lanes_min(u, lanes_min(v, w)), most = lanes_max(u, lanes_max(v, w));
    Lanes agreement = lanes_max(least, -most);
    bits &= lanes_at_most(zero, agreement);
    if (!bits) return 0;
    Bits on_edge = bits & lanes_equal(agreement, zero);
    if (on_edge)
        bits &= ~on_edge | (edge_passes_right(p, q) ^ edge_passes_right(q, r) ^ edge_passes_right(r, p));

    /* Weighing the corners keeps the point on the triangle even when it is seen edge on. */
    Lanes whole = u + v + w;
    Vecs direction = rays->direction[chunk], offset = vecs_scale(vecs_sub(a, sight.origin), whole);
    offset = vecs_step(vecs_step(offset, vecs_sub(b, a), v), vecs_sub(c, a), w);
    *distance = vecs_dot(offset, direction) / (whole * vecs_dot(direction, direction));
    return bits;
}

ALWAYS_INLINE void facet_intersect(Vec3 a, Vec3 b, Vec3 c, uint32_t part, const Rays *rays, Mask mask,
                                   HitCollector *collector) {
    FOR_CHUNKS (chunk, mask) {
        Lanes distance = lanes(0);
        Bits bits = facet_meets(vecs(a), vecs(b), vecs(c), rays, chunk, mask_chunk(mask, chunk), &distance);
        if (bits) collector_add(collector, chunk, bits, distance, lanes(part));
    }
}

/* Adds a corner's share to a smooth normal, and to the bulge of the curved surface that the normals describe
 * (Hanika, "Hacking the shadow terminator", 2021). */
ALWAYS_INLINE void facet_blend_corner(NormalQuery *query, Vecs to_corner, Vecs normal, Lanes weight) {
    query->smooth_normal = vecs_step(query->smooth_normal, normal, weight);
    query->bulge += weight * vecs_dot(to_corner, normal);
}

ALWAYS_INLINE void facet_begin_blend(NormalQuery *query) {
    query->is_smooth = true;
    query->smooth_normal = vecs_grey(lanes(0));
    query->bulge = lanes(0);
}

/* `normals` may be NULL. */
ALWAYS_INLINE void facet_normal(const Vecs corners[3], const Vecs *normals, NormalQuery *query) {
    Vecs u = vecs_sub(corners[1], corners[0]), v = vecs_sub(corners[2], corners[0]);
    Vecs normal = query->normal = vecs_cross(u, v);
    if (!normals) return;
    Vecs p = vecs_sub(query_point(query), corners[0]);
    Lanes per_whole = 1 / vecs_dot(normal, normal);
    Lanes second = vecs_dot(vecs_cross(p, v), normal) * per_whole,
          third = vecs_dot(vecs_cross(u, p), normal) * per_whole;
    facet_begin_blend(query);
    facet_blend_corner(query, vecs_scale(p, lanes(-1)), normals[0], 1 - second - third);
    facet_blend_corner(query, vecs_sub(u, p), normals[1], second);
    facet_blend_corner(query, vecs_sub(v, p), normals[2], third);
}

static inline double facet_area(Vec3 a, Vec3 b, Vec3 c, const Transform *to_world) {
    return vec_length(vec_cross(transform_vector(to_world, vec_sub(b, a)),
                                transform_vector(to_world, vec_sub(c, a)))) /
           2;
}

/* The unit normals that a scene gave to a polygon's corners, or NULL. False when memory runs out. */
static inline bool facet_copy_normals(const ShapeArguments *arguments, ShapeBuilder *builder,
                                      const Vec3 **copy) {
    if (!arguments->normals) return true;
    Vec3 *normals = arena_alloc(builder->arena, arguments->count * sizeof(double));
    if (!normals) return diag_out_of_memory(builder->context);
    for (size_t i = 0; i < arguments->count / 3; i++)
        normals[i] = vec_unit(vec_from(arguments->normals + 3 * i));
    *copy = normals;
    return true;
}

#endif
