/* Shaft culling: points on a floor or a wall need no shadow rays if nothing lies between them and a lamp. */
#ifndef LIGHTS_SHAFT_CULLING_H
#define LIGHTS_SHAFT_CULLING_H

#include "scene/interaction.h"

/* A whole packet's points, on one side of a flat object of the world. */
typedef struct FlatReceiver {
    uint32_t object;
    Bounds bounds;
    Vec3 point, normal;
} FlatReceiver;

/* False if the points are not like that. */
#define flat_receiver_find SIMD_NAME(flat_receiver_find)
bool flat_receiver_find(const Tracer *tracer, const Interactions *points, FlatReceiver *receiver);
/* True only if no ray from one of the points to anywhere on the lamp would meet a shape. */
#define shaft_is_open SIMD_NAME(shaft_is_open)
bool shaft_is_open(const Scene *scene, const FlatReceiver *receiver, const Light *light);

#endif
