/* Intersecting packets of rays with the scene. */
#ifndef SCENE_INTERSECT_H
#define SCENE_INTERSECT_H

#include "scene/ray_counts.h"
#include "scene/screen_bins.h"
#include "shapes/collector.h"

/* What one thread needs to put questions to a scene. Zero all but `scene` to begin. */
typedef struct Tracer {
    const Scene *scene;
    Scratch scratch;
    RayCounts counts;
    /* The ray cone that filters textures: its width at the eye, and its growth for each unit of distance. */
    double cone_width, cone_spread;
    bool rays_diverge; /* the rays of a packet have nothing in common, so each is traversed by itself */
    Column *work;      /* if not NULL, counts the cells and shapes that each ray meets */
    bool out_of_memory;
} Tracer;

static inline void tracer_free(Tracer *tracer) {
    scratch_free(&tracer->scratch);
}

/* The width of the footprint that a sample has, so far from the eye. */
static inline double ray_cone_width(const Tracer *tracer, double distance) {
    return tracer->cone_width + tracer->cone_spread * distance;
}

ALWAYS_INLINE double id_of_rank(double rank) {
    return rank < RANK_OPAQUE ? rank : rank - RANK_OPAQUE;
}

/* The nearest hits. A `shortlist` names all that the rays can meet; it may be NULL. */
#define scene_intersect SIMD_NAME(scene_intersect)
void scene_intersect(Tracer *tracer, const Shortlist *shortlist, const Rays *rays, Mask mask, Hits *hits);

/* The nearest hits with that object alone. */
#define scene_intersect_object SIMD_NAME(scene_intersect_object)
void scene_intersect_object(Tracer *tracer, const PlacedObject *placed, const Rays *rays, Mask mask,
                            Hits *hits);

/* Gives the intersections with the whole scene to a collector whose ranges are set. An opaque shape gets the
 * mode `opaque`, and a clear one `clear`. */
#define scene_collect SIMD_NAME(scene_collect)
void scene_collect(Tracer *tracer, const Rays *rays, Mask mask, HitCollector *collector, CollectMode opaque,
                   CollectMode clear);

#endif
