/* Describes the one ray of a packet as an integrator follows it. Call these only if its `probe` is set. */
#ifndef INTEGRATORS_PROBE_H
#define INTEGRATORS_PROBE_H

#include "integrators/ray_tree.h"

/* The light found so far. What a step gave is the difference, so the steps add up to the pixel. */
ALWAYS_INLINE Vec3 probe_total(const RayTree *tree, const Packet *packet) {
    return tree->integrator->probe ? vecs_ray(tree->samples->radiance, first_bit(packet->mask))
                                   : vec3(0, 0, 0);
}

#define probe_ray SIMD_NAME(probe_ray)
void probe_ray(const RayTree *tree, const Packet *packet);
#define probe_hit SIMD_NAME(probe_hit)
void probe_hit(const RayTree *tree, const Packet *packet, const Junction *at);
#define probe_gain SIMD_NAME(probe_gain)
void probe_gain(const RayTree *tree, const Packet *packet, const char *what, Vec3 before);
#define probe_light SIMD_NAME(probe_light)
void probe_light(const RayTree *tree, const Packet *packet, const Light *light, const Illumination *lit,
                 Mask reached, Vec3 before);

#endif
