/* The bookkeeping of Whitted's tree of rays: packets, their weights, and when a branch is not worth tracing.
 */
#ifndef INTEGRATORS_RAY_TREE_H
#define INTEGRATORS_RAY_TREE_H

#include "integrators/integrator.h"
#include "lights/lamp_sample.h"

/* The trees of one packet of eye rays. */
typedef struct RayTree {
    Integrator *integrator;
    EyeSamples *samples;
    Vecs page[CHUNK_COUNT]; /* see eye_samples_set_alpha */
} RayTree;

typedef enum RayKind { RAY_REFLECTED, RAY_REFRACTED, RAY_EYE } RayKind;

/* A ray keeps the lane of the eye ray that it comes from. */
typedef struct Packet {
    Rays rays;
    Vecs weight[CHUNK_COUNT]; /* what its light counts for in the sample */
    Column travelled;         /* from the eye to its origin */
    Column share;             /* as `weight` would be if no surface gained or lost light */
    Mask mask;
    RayKind kind;
    int depth;
    uint32_t dimension; /* of the sampler */
    bool was_reflected; /* anywhere since the eye */
    const Media *media;
    const Column *cauchy_term; /* of each ray's wavelength; NULL while the light is white */
} Packet;

/* A packet at its hits. */
typedef struct Junction {
    Hits hits;
    Interactions points;
    Boundaries also; /* a second clear surface, where two solids touch */
} Junction;

/* The two rays that go on from each hit, by RayKind. */
typedef struct Branches {
    Mask takes[2];
    Vecs direction[2][CHUNK_COUNT];
    Vecs factor[2][CHUNK_COUNT]; /* on the weight */
    Vecs facet[CHUNK_COUNT];     /* the normal that mirrors and bends; a rough surface tilts it at random */
} Branches;

ALWAYS_INLINE void tree_add(RayTree *tree, const Packet *packet, int c, Bits bits, Vecs light) {
    Vecs *radiance = &tree->samples->radiance[c];
    vecs_put(radiance, bits, vecs_add(*radiance, vecs_mul(light, packet->weight[c])));
}

/* Chooses the facets, and gives the reflected ray the surface's own reflectance. Nothing is refracted yet. */
#define branches_begin SIMD_NAME(branches_begin)
void branches_begin(RayTree *tree, const Packet *packet, const Interactions *points, Mask mask,
                    Branches *branches);

/* Sets all of `next` but its media, and drops the rays that count too little. False if none is left. */
#define branch_off SIMD_NAME(branch_off)
bool branch_off(RayTree *tree, const Packet *packet, const Junction *at, const Branches *branches,
                RayKind kind, Mask mask, Packet *next);

/* Parts white rays into three of one wavelength each, which add up to them. */
enum { WAVELENGTHS_AT_ONCE = 3 };
#define packet_disperse SIMD_NAME(packet_disperse)
void packet_disperse(RayTree *tree, const Packet *white, Mask mask, int which, Packet *colored,
                     Column *cauchy_term);

/* Moves the rays on through the gaps in what they hit. False if none goes on. */
#define packet_pass_gaps SIMD_NAME(packet_pass_gaps)
bool packet_pass_gaps(const RayTree *tree, const Junction *at, Packet *packet);

/* Sets what lamp_illuminate needs to know of the packet. */
#define illumination_begin SIMD_NAME(illumination_begin)
void illumination_begin(const RayTree *tree, const Packet *packet, const Interactions *points,
                        Illumination *lit);
/* Those of the rays that count so little that less care will do, such as a few shadow rays to a wide lamp. */
#define tree_faint_rays SIMD_NAME(tree_faint_rays)
Mask tree_faint_rays(const RayTree *tree, const Packet *packet, Mask mask);
/* lamp_illuminate, for the scene's lamp of this index. */
#define tree_illuminate SIMD_NAME(tree_illuminate)
Mask tree_illuminate(RayTree *tree, const Packet *packet, uint32_t index, Mask mask, bool is_faint,
                     Illumination *lit);

/* whitted_media.simd.c: what rays meet between and beyond the shapes. */
#define add_background SIMD_NAME(add_background)
void add_background(RayTree *tree, const Packet *packet, Mask mask);
/* Fog, and solids that absorb or scatter. It adds their light and dims the weights. */
#define pass_through_medium SIMD_NAME(pass_through_medium)
void pass_through_medium(RayTree *tree, Packet *packet, const Junction *at);
/* The background, times the share of their light that these points get. */
#define add_caught_shadows SIMD_NAME(add_caught_shadows)
void add_caught_shadows(RayTree *tree, const Packet *packet, const Interactions *points, Mask mask);

#endif
