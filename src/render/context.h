/* What all the threads of one render share, and the functions that are compiled for each instruction set. */
#ifndef RENDER_CONTEXT_H
#define RENDER_CONTEXT_H

#include <pthread.h>

#include "film/film.h"
#include "integrators/setup.h"
#include "render/render.h"
#include "scene/screen_bins.h"

/* One sweep over the tiles of a progressive render. */
typedef struct FilmPass {
    uint32_t first, count; /* of the samples that a pixel gets in it */
    uint32_t middle;       /* the first that goes to the film's second half */
    double tolerance;      /* a block whose film_error is below this gets none */
    bool finds_guides;     /* for the denoiser, in place of samples */
} FilmPass;

typedef struct RenderContext {
    const Scene *scene;
    IntegratorSetup setup;
    RenderOptions options;
    Tonemap tonemap;
    ScreenBins bins;
    const struct ThinParts *thin_parts; /* for the default anti-aliasing */
    Image *image;
    FILE *probe; /* if set, the region is one pixel, and its rays are described here */
    Picked picked;

    Film film;          /* empty unless the render is progressive */
    uint32_t first_run; /* see film_sample_set; a power of two */
    FilmPass pass;
    struct Denoiser *denoiser; /* set once the film is finished, if it is to be denoised */

    atomic_size_t next_tile;
    atomic_bool out_of_memory, has_sampled;
    pthread_mutex_t lock; /* of the rest, and of calls to `tile_done` */
    RayCounts counts;
    /* The sweep in hand takes the progress from the first of these to the second. */
    double progress_from, progress_to;
    uint64_t pixels_done;
} RenderContext;

/* Each takes the RenderContext but the last three, and needs a stack that suits the scene. */
typedef struct Kernel {
    void (*eye_media)(void *render);
    void (*tiles)(void *render);
    void (*check)(void *render);
    void (*pick)(void *render);
    void (*photons)(void *job);
    void (*guiding)(void *job);
    void (*denoise)(struct Denoiser *denoiser, Context *context);
} Kernel;

const Kernel *simd_kernel(Simd simd);

/* With no options. */
void render_context_init(RenderContext *render, const Scene *scene, const Projection *projection);
/* Runs a function of the kernel on so many threads. It reports running out of memory. */
bool render_run(RenderContext *render, int threads, void (*work)(void *), void *argument);
/* progressive.c: fills `film`, pass by pass; with an image, that too. `samples` is 0 to go by the error. */
bool render_progressively(RenderContext *render, uint32_t samples);
bool render_denoises(const RenderContext *render);
typedef struct Metering {
    double gain;
    Color balance;
} Metering;
/* metering.c: the exposure and white balance that suit the whole picture. */
bool render_meter(const RenderContext *render, Metering *metering);
/* training.c: gives a field to be freed, or NULL if guiding would not pay. */
bool render_train_guiding(RenderContext *render, GuidingField **trained);
/* lighting.c: sets the lights and caustics of the setup, and the gain of the tonemap. */
bool lighting_prepare(RenderContext *render, Lighting **kept);
/* Sets `thin_parts`, once the gain is known. */
bool lighting_find_thin_parts(RenderContext *render, Lighting **kept);

#endif
