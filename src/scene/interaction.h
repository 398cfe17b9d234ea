/* The interaction at each hit of a packet: its geometry, and its material there. */
#ifndef SCENE_INTERACTION_H
#define SCENE_INTERACTION_H

#include "materials/lobes.h"
#include "scene/intersect.h"
#include "scene/locate.h"

/* The rays that cross into or out of one medium. */
typedef struct Boundary {
    Mask mask;
    Medium medium;
} Boundary;

typedef struct Boundaries {
    Mask entering; /* the rays that meet the outside of their surface, clear or not */
    int count;
    Boundary of[PACKET_SIZE];
} Boundaries;

/* Each of the optional arrays holds only for the rays of its mask. */
typedef struct Interactions {
    Vecs position[CHUNK_COUNT];         /* just clear of the surface, on the ray's side */
    Vecs geometric_normal[CHUNK_COUNT]; /* facing the ray */
    Vecs normal[CHUNK_COUNT];           /* the shading normal, on the same side */
    Vecs unbumped_normal[CHUNK_COUNT];
    Column bulge;               /* how far the curved surface lies above a smooth-shaded face */
    Vecs emission[CHUNK_COUNT]; /* with the ambient term, unless light bounces */
    Lobes lobes;
    Mask is_smooth, is_bumped, emits, casts_no_shadow, catches_shadows, casts_caustics;
    Mask is_straight;    /* clear surfaces that light is taken to pass unbent; see scene/assembly/panes.c */
    Mask placed, shaded; /* the rays whose geometry and material have been filled in */
    const Object *lone_flat; /* the flat shape that they are all on, or NULL */
    Boundaries boundaries;
} Interactions;

/* The hits of some rays, wherever they are kept. */
typedef struct HitView {
    const Rays *rays;
    const Column *travelled, *distance, *error_bound;
    const Candidates *candidates;
} HitView;

#define interactions_find SIMD_NAME(interactions_find)
void interactions_find(const Tracer *tracer, const HitView *hit, Mask mask, Interactions *points);

/* The same for the nearest hits. Where two surfaces are at one place, it makes `hits` and `points` those of
 * the one that shows, and gives the other's boundaries in `also`. */
#define interactions_of_hits SIMD_NAME(interactions_of_hits)
void interactions_of_hits(const Tracer *tracer, const Rays *rays, const Column *travelled, Hits *hits,
                          Interactions *points, Boundaries *also);

/* Rays that go from one medium to another. */
typedef struct Transition {
    Mask mask;
    Medium from, to;
    Media beyond;
} Transition;

/* For the first ray of `mask`, which is in `media`, and those others that cross the same boundaries. */
#define transition_find SIMD_NAME(transition_find)
void transition_find(const Media *media, const Interactions *points, const Boundaries *also, Mask mask,
                     Transition *transition);

/* Those of `mask` that have come through open air, where fog is. A ray that has passed a surface with no
 * inside is still there, unless it now leaves by another one of the same substance. */
#define interactions_in_open_air SIMD_NAME(interactions_in_open_air)
Mask interactions_in_open_air(const Interactions *points, const Media *media, Mask mask);

/* The index before over that after. `cauchy_term` is that of the ray's wavelength, or 0. */
ALWAYS_INLINE Lanes transition_ratio(const Transition *transition, Lanes cauchy_term) {
    return (transition->from.ior + medium_dispersion(&transition->from) * cauchy_term) /
           (transition->to.ior + medium_dispersion(&transition->to) * cauchy_term);
}

/* Where a ray that goes through the surface starts: as far beyond it as `position` is before it. */
ALWAYS_INLINE Vecs interactions_beyond(const Interactions *points, const Hits *hits, int c, Vecs direction) {
    return vecs_step(points->position[c], vecs_sub(direction, points->geometric_normal[c]),
                     4 * hits->error_bound.chunk[c]);
}

/* Below this cosine to the geometric normal, rays start to rise onto the smooth surface. */
#define INTERACTION_GLANCING 0.3

/* Where a ray toward a light starts. A coarse smooth mesh would shadow itself in facets where the light
 * glances along it (Hanika, "Hacking the shadow terminator", 2021). */
ALWAYS_INLINE Vecs interactions_origin(const Interactions *points, int c, Vecs toward) {
    Bits smooth = mask_chunk(points->is_smooth, c);
    if (!smooth) return points->position[c];
    Lanes rise =
        lanes_clamp(1 - vecs_dot(points->geometric_normal[c], toward) * (1 / INTERACTION_GLANCING), 0, 1) *
        points->bulge.chunk[c];
    return vecs_step(points->position[c], points->normal[c], lanes_select(smooth, rise, lanes(0)));
}

/* Bumps shade each other where the light glances, so it fades out before the surface hides it (Chiang, Li and
 * Burley, "Taming the shadow terminator", 2019). Gives a factor on the light. */
ALWAYS_INLINE Lanes interactions_bump_shadowing(const Interactions *points, int c, Vecs toward) {
    Bits bumped = mask_chunk(points->is_bumped, c);
    if (!bumped) return lanes(1);
    Vecs base = points->unbumped_normal[c], normal = points->normal[c];
    Lanes g = lanes_clamp(vecs_dot(base, toward) / (vecs_dot(normal, toward) * vecs_dot(base, normal)), 0, 1);
    return lanes_select(bumped, g * (1 + g * (1 - g)), lanes(1));
}

#endif
