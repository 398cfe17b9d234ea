/* Describes the one ray of a packet as the real tracer follows it. Call these only if `tracer->probe` is set.
 */
#ifndef INTEGRATORS_PROBE_H
#define INTEGRATORS_PROBE_H

#include "integrators/tracer.h"

typedef struct LightReport {
    const Light *light;
    bool in_front, in_spot, arrives;
    double blocker; /* a rank, or -1 */
    Vec3 passed;
} LightReport;

/* The light found so far. What a step gave is the difference, so the steps add up to the pixel. */
ALWAYS_INLINE Vec3 probe_total(const Tracer *tracer, const Packet *packet) {
    return tracer->probe ? vecs_ray(tracer->color, first_bit(packet->mask)) : vec3(0, 0, 0);
}

#define probe_sample SIMD_NAME(probe_sample)
void probe_sample(const Tracer *tracer, double x, double y);
#define probe_ray SIMD_NAME(probe_ray)
void probe_ray(const Tracer *tracer, const Packet *packet);
#define probe_hit SIMD_NAME(probe_hit)
void probe_hit(const Tracer *tracer, const Packet *packet, const Hits *hits, const Interactions *points);
#define probe_gain SIMD_NAME(probe_gain)
void probe_gain(const Tracer *tracer, const Packet *packet, const char *what, Vec3 before);
#define probe_light SIMD_NAME(probe_light)
void probe_light(const Tracer *tracer, const Packet *packet, const LightReport *report, Vec3 before);
#define probe_pixel SIMD_NAME(probe_pixel)
void probe_pixel(FILE *out, Vec3 total);

#endif
