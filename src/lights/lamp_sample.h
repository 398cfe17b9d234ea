/* All the light that one lamp gives to the points of a packet, with hard or soft shadows. */
#ifndef LIGHTS_LAMP_SAMPLE_H
#define LIGHTS_LAMP_SAMPLE_H

#include "base/sampler.h"
#include "lights/lamp.h"
#include "lights/shaft_culling.h"
#include "scene/occlusion.h"

typedef struct Illumination {
    /* The caller sets these, and in `shadows` where the rays start and what they leave to caustics. */
    const Interactions *points;
    const Column *travelled;
    const Sampler *sampler;
    const FlatReceiver *receiver; /* may be NULL */
    bool in_medium;               /* the points are on no surface, and scatter alike in all directions */
    Mask only_highlights;         /* points such as glass, which show a lamp by Phong's highlight alone */
    const Rays *seen_along;       /* for those */

    /* The rays lead to the lamp's centre, and their transmittance is the mean over all of the lamp. */
    ShadowRays shadows;
    Column cosine, strength;
    Mask facing;     /* the points that the lamp would light if nothing were in the way */
    Mask unaffected; /* those that are left out of that, being outside their highlight */
    Mask penumbra;   /* those that see only a part of it */
    double blocker;  /* if there is one point, the rank of a shape that hides the lamp from it; else -1 */
} Illumination;

/* Gives the points that some of the light reaches. A wide lamp gets so many shadow rays. */
#define lamp_illuminate SIMD_NAME(lamp_illuminate)
Mask lamp_illuminate(Tracer *tracer, const Light *light, int samples, uint32_t dimension, Mask mask,
                     Illumination *lit);

#endif
