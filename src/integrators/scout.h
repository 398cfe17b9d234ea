/* What a pixel's first sample finds out for anti-aliasing, besides its light. */
#ifndef INTEGRATORS_SCOUT_H
#define INTEGRATORS_SCOUT_H

#include "integrators/ray_tree.h"
#include "scene/thin/parts.h"

typedef struct Scout {
    const ThinParts *thin; /* NULL if they are not to be looked for */
    Column id, part;       /* of the eye rays' hits, as in a HitKey */
    /* The samples with a ray that passed close by a thin part, and the most samples that one asked for. */
    Mask near_thin;
    int samples[PACKET_SIZE];
} Scout;

/* For a packet that has found its hits. */
#define scout_rays SIMD_NAME(scout_rays)
void scout_rays(Scout *scout, const RayTree *tree, const Packet *packet, const Hits *hits);
/* For those of its points that `asked` for a lamp's light, of which it has `reached` some. */
#define scout_shadows SIMD_NAME(scout_shadows)
void scout_shadows(Scout *scout, const RayTree *tree, const Packet *packet, const Interactions *points,
                   const Light *light, Mask asked, Mask reached);

#endif
