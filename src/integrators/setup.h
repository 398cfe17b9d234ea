/* What the integrators of all threads share during a render. */
#ifndef INTEGRATORS_SETUP_H
#define INTEGRATORS_SETUP_H

#include "integrators/pass.h"
#include "lights/guiding_field.h"
#include "lights/light_sampler.h"
#include "lights/photon_map.h"
#include "materials/medium.h"
#include "scene/projection.h"

/* The light that glass and mirrors have thrown on diffuse surfaces. */
typedef struct Caustics {
    PhotonMap sharp;   /* for what the eye sees */
    PhotonMap blurred; /* for what bounced light sees, where a bright focus would make fireflies */
    Bounds bounds;     /* glass and mirrors beyond this got no photons */
} Caustics;

typedef struct IntegratorSetup {
    const Scene *scene;
    Projection projection;
    Media eye_media;
    bool eye_media_vary; /* the eye rays start in different media, as when a parallel view is half under water
                          */
    bool has_alpha;      /* eye rays do not see the background, but the page that the picture will lie on */
    const LightSampler *lights;  /* NULL unless there are bounces or caustics */
    const Caustics *caustics;    /* NULL if there are none */
    const GuidingField *guiding; /* NULL if bounces are not guided */

    Pass pass;
    bool wants_distance;      /* PASS_DEPTH gives the distance itself, and not a shade */
    double nearest, farthest; /* the depths of the shapes, for that shade */
} IntegratorSetup;

#endif
