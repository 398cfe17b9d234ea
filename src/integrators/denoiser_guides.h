/* The denoiser's guides: what a sample sees, in mirrors and through glass too, found without any lighting. */
#ifndef INTEGRATORS_DENOISER_GUIDES_H
#define INTEGRATORS_DENOISER_GUIDES_H

#include "integrators/ray_tree.h"

/* Sums over the surfaces in each sample's tree of rays. Those of the geometry are weighted by the albedo. */
struct GuideSamples {
    Vecs albedo[CHUNK_COUNT], normal[CHUNK_COUNT];
    Column offset;   /* of the tangent plane from the camera */
    Column distance; /* along the rays */
    Column veil;     /* the share whose alpha only lighting can tell: shadow catchers and frosted glass */
    Mask branched;   /* the rays that were mirrored or refracted */
};

ALWAYS_INLINE Lanes guide_weight(Vecs albedo) {
    return (lanes_abs(albedo.x) + lanes_abs(albedo.y) + lanes_abs(albedo.z)) * (1.0 / 3);
}

/* The samples' radiance and alpha become those of the emitters, the fog and the background in view. */
#define guides_trace SIMD_NAME(guides_trace)
void guides_trace(Integrator *integrator, EyeSamples *samples, GuideSamples *guides);

/* Takes the place of lighting in Whitted's tracer. Gives the rays that are to be followed further. */
#define guides_add_surface SIMD_NAME(guides_add_surface)
Mask guides_add_surface(RayTree *tree, const Packet *packet, Junction *at);
/* True if the rays are in a medium that scatters, and end there. */
#define guides_add_medium SIMD_NAME(guides_add_medium)
bool guides_add_medium(RayTree *tree, const Packet *packet);

#endif
