/* The path integrator. */
#ifndef INTEGRATORS_PATH_H
#define INTEGRATORS_PATH_H

#include "integrators/walk.h"

/* What one path found, by its slot. */
typedef struct PathResult {
    Vec3 radiance;
    Vec3 page; /* see eye_samples_set_alpha */
    /* If it met a shadow catcher: what would be seen there with no shadow, and the catcher's light with the
     * shapes and without them. */
    Vec3 behind, lit, unshadowed;
    bool was_caught, page_is_behind;
} PathResult;

/* One thread's room to work in. */
typedef struct PathTracer {
    Wave wave;
    PathResult results[WAVE_SIZE];
} PathTracer;

/* Up to WAVE_PACKETS packets. A pixel's samples must be side by side, since a shadow catcher divides by their
 * mean. */
#define path_trace SIMD_NAME(path_trace)
void path_trace(Integrator *integrator, PathTracer *room, EyeSamples *packets, int count);

/* direct_light.simd.c: next-event estimation. Adds to the paths' radiance what light samples bring. */
#define add_direct_light SIMD_NAME(add_direct_light)
void add_direct_light(Integrator *integrator, PathTracer *room, Paths *paths);

/* catcher.simd.c: where paths from the eye first meet a shadow catcher, they start to gather its light. */
#define catcher_begin SIMD_NAME(catcher_begin)
void catcher_begin(const Integrator *integrator, PathTracer *room, Paths *paths, Mask mask);
/* Adds to `radiance` or `page` what the shadows leave, for the results of one pixel. */
#define catcher_finish SIMD_NAME(catcher_finish)
void catcher_finish(PathResult *results, int count);

ALWAYS_INLINE void catcher_add_unshadowed(PathTracer *room, const Paths *paths, int c, Bits bits,
                                          Vecs light) {
    FOR_BITS (lane, bits) {
        PathResult *result = &room->results[paths->slot.ray[c * LANE_COUNT + lane]];
        result->unshadowed = vec_add(result->unshadowed, vecs_lane(&light, lane));
    }
}

ALWAYS_INLINE void path_add(Paths *paths, int c, Bits bits, Vecs light) {
    vecs_put(&paths->radiance[c], bits, vecs_add(paths->radiance[c], light));
}

/* The MIS weight of the technique with the first pdf, by the power heuristic (Veach and Guibas, "Optimally
 * combining sampling techniques for Monte Carlo rendering", 1995). */
ALWAYS_INLINE Lanes mis_weight(Lanes pdf, Lanes other) {
    return pdf * pdf / (pdf * pdf + other * other);
}

#endif
