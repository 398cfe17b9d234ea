/* How many rays of each kind were asked for. */
#ifndef SCENE_RAY_COUNTS_H
#define SCENE_RAY_COUNTS_H

#include <stdint.h>

typedef struct RayCounts {
    uint64_t eye, eye_hit, reflect, refract, shadow, bounce;
    uint64_t culled; /* those of `shadow` that shaft culling answered */
} RayCounts;

static inline void ray_counts_add(RayCounts *total, const RayCounts *more) {
    total->eye += more->eye;
    total->eye_hit += more->eye_hit;
    total->reflect += more->reflect;
    total->refract += more->refract;
    total->shadow += more->shadow;
    total->bounce += more->bounce;
    total->culled += more->culled;
}

#endif
