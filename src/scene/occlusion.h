/* Shadow rays. */
#ifndef SCENE_OCCLUSION_H
#define SCENE_OCCLUSION_H

#include "integrators/tracer.h"

/* Fill in the rays and `collector.search.far`, and cast them. */
typedef struct Shadows {
    HitCollector collector; /* first, so that its address is this one's */
    Rays rays;
    Vecs passed[CHUNK_COUNT]; /* for the `dimmed` rays, what the clear surfaces on the way let through */
    Mask dimmed;

    Tracer *tracer;
    const Column *travelled;
    Vecs thickness[CHUNK_COUNT]; /* for the `absorbed` rays, the optical depth of the glass on the way */
    Mask absorbed;
    /* The clear shape last met. */
    double known_rank;
    bool known_is_even;
    Color known_passes;
} Shadows;

/* Gives the rays that arrive. */
#define shadows_cast SIMD_NAME(shadows_cast)
Mask shadows_cast(Tracer *tracer, Shadows *shadows, const Column *travelled, Mask mask);

ALWAYS_INLINE Vecs shadows_passed(const Shadows *shadows, int chunk) {
    Bits dimmed = mask_chunk(shadows->dimmed, chunk);
    return dimmed ? vecs_select(dimmed, shadows->passed[chunk], vecs_grey(lanes(1))) : vecs_grey(lanes(1));
}

#endif
