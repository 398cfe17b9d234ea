/* Shadow rays: whether they are occluded, and what the clear surfaces and media on the way let through. */
#ifndef SCENE_OCCLUSION_H
#define SCENE_OCCLUSION_H

#include "scene/interaction.h"

typedef struct ShadowRays {
    HitCollector collector; /* first, so that its address is this one's */
    /* The caller sets these, and `collector.traversal.far`. */
    Rays rays;
    Vecs extinction[CHUNK_COUNT]; /* of the solids that the rays of `start_inside` start in */
    Mask start_inside;
    /* For these rays, glass that bends light is opaque within `caustic_bounds`, since that light is found in
     * another way; and the rest of the glass reflects by Fresnel's equations. */
    Mask leave_caustics;
    const Bounds *caustic_bounds;

    /* The answer, for the `dimmed` rays. */
    Vecs transmittance[CHUNK_COUNT];
    Mask dimmed;

    Tracer *tracer;
    const Column *travelled;
    Vecs optical_depth[CHUNK_COUNT], extinction_at_end[CHUNK_COUNT]; /* for the `absorbed` rays */
    Mask absorbed;
    /* A cache of the clear shape last met. */
    double known_rank;
    bool known_is_uniform;
    Color known_transmittance;
} ShadowRays;

/* Gives the rays that are occluded. `travelled` is from the eye, for filtering textures. */
#define scene_occluded SIMD_NAME(scene_occluded)
Mask scene_occluded(Tracer *tracer, ShadowRays *shadows, const Column *travelled, Mask mask);

ALWAYS_INLINE Vecs shadow_transmittance(const ShadowRays *shadows, int chunk) {
    Bits dimmed = mask_chunk(shadows->dimmed, chunk);
    return dimmed ? vecs_select(dimmed, shadows->transmittance[chunk], vecs_grey(lanes(1)))
                  : vecs_grey(lanes(1));
}

/* Beer's law. */
ALWAYS_INLINE Vecs beer_transmittance(Vecs optical_depth) {
    return (Vecs){lanes_exp(-optical_depth.x), lanes_exp(-optical_depth.y), lanes_exp(-optical_depth.z)};
}

#endif
