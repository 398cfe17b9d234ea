/* Points on a floor or a wall that nothing can shade from a light need no shadow rays. */
#ifndef LIGHTS_SHAFT_CULLING_H
#define LIGHTS_SHAFT_CULLING_H

#include "integrators/tracer.h"

/* A whole packet's points, on one side of a flat object of the world. */
typedef struct Ground {
    uint32_t object;
    Bounds bounds;
    Vec3 point, normal;
} Ground;

/* Of a round light; for a sun, at a distance of 1. */
static inline double light_radius(const Light *light) {
    return light->is_sun && light->radius > 0 ? tan(radians(lesser(light->radius, 89.9))) : light->radius;
}

/* False if the points are not like that. */
#define ground_find SIMD_NAME(ground_find)
bool ground_find(const Tracer *tracer, const Interactions *points, Ground *ground);
/* True only if no ray from one of the points to anywhere on the light would meet a shape. */
#define ground_is_open_to SIMD_NAME(ground_is_open_to)
bool ground_is_open_to(const Tracer *tracer, const Ground *ground, const Light *light);

#endif
