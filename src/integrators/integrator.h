/* One thread's integrator, and the ways to ask it for the light of some samples. */
#ifndef INTEGRATORS_INTEGRATOR_H
#define INTEGRATORS_INTEGRATOR_H

#include <stdio.h>

#include "base/sampler.h"
#include "integrators/setup.h"
#include "scene/intersect.h"

/* A packet of samples: where in the picture they are, and what was found for them. */
typedef struct EyeSamples {
    Sampler sampler;
    Column x, y; /* in pixels from the top left */
    Mask mask;

    Vecs radiance[CHUNK_COUNT];
    Column alpha;  /* only if the picture has that */
    Mask covered;  /* the eye ray met a shape */
    Mask grainy;   /* the light was a matter of chance, as in a rough reflection */
    Mask penumbra; /* it lies in a soft shadow, whose own rays leave less to chance */
} EyeSamples;

typedef struct GuideSamples GuideSamples;

typedef struct Integrator {
    const IntegratorSetup *setup;
    const Scene *scene;
    Tracer tracer;
    Shortlist in_view;   /* of the eye rays in hand */
    int light_divisor;   /* so many samples of a pixel share out a wide lamp's shadow rays */
    bool thins_shadows;  /* faint rays may cast fewer of those */
    bool plays_roulette; /* the samples of a pixel share out the faint rays too */
    FILE *probe;         /* if set, there is one sample, and its rays are described here */
    GuideSamples
        *guides; /* if set, Whitted's tracer gathers these in place of lighting; see denoiser_guides.h */
    struct Scout *scout;          /* if set, the samples are a survey for anti-aliasing */
    struct BounceLog *bounce_log; /* if set, the paths train the guiding field; see walk.h */
} Integrator;

/* Textures are filtered over so much of a pixel's width. */
static inline void integrator_set_footprint(Integrator *integrator, double pixel_share) {
    const Projection *projection = &integrator->setup->projection;
    bool ortho = projection->camera.ortho_height > 0;
    integrator->tracer.cone_width = ortho ? projection->pitch * pixel_share : 0;
    integrator->tracer.cone_spread = ortho ? 0 : projection->pitch * pixel_share;
}

static inline void integrator_begin(Integrator *integrator, const IntegratorSetup *setup) {
    *integrator = (Integrator){
        .setup = setup, .scene = setup->scene, .tracer = {.scene = setup->scene}, .light_divisor = 1};
    integrator_set_footprint(integrator, 1);
}

/* Whitted's tracer and the passes add to what is there. */
ALWAYS_INLINE void eye_samples_clear(EyeSamples *samples) {
    for (int c = 0; c < CHUNK_COUNT; c++) {
        samples->radiance[c] = vecs_grey(lanes(0));
        samples->alpha.chunk[c] = lanes(1);
    }
    samples->covered = samples->grainy = samples->penumbra = 0;
}

/* Of the light behind a picture, `page` is what shows through a sample. Alpha is one number, so the tint of
 * the rest is added to the sample's own light, as if the page were white. */
ALWAYS_INLINE void eye_samples_set_alpha(EyeSamples *samples, int c, Vecs page) {
    Lanes clear = lanes_min(lanes_min(page.x, page.y), lanes_min(page.z, lanes(1)));
    samples->alpha.chunk[c] = 1 - clear;
    samples->radiance[c] = vecs_add(samples->radiance[c], vecs_sub(page, vecs_grey(clear)));
}

/* whitted.simd.c */
#define whitted_trace SIMD_NAME(whitted_trace)
void whitted_trace(Integrator *integrator, EyeSamples *samples);

/* passes.simd.c: any Pass but PASS_COLOR. */
#define pass_trace SIMD_NAME(pass_trace)
void pass_trace(Integrator *integrator, EyeSamples *samples);

#endif
