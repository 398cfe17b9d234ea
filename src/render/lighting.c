/* Works out the lighting of a scene before its first sample, and keeps it for later regions. */
#include <stdlib.h>

#include "integrators/caustics.h"
#include "render/context.h"
#include "scene/thin/parts.h"

struct Lighting {
    LightSampler lights;
    bool has_lights;
    /* The photons go where they show, so they hold for one view, and so does the guiding. */
    Caustics caustics;
    GuidingField *guiding;
    bool has_view, has_caustics;
    Projection view;
    /* Its gain is 0 until it is taken. It is kept while the camera moves, lest a viewer flicker. */
    Metering metering;
    /* The thin parts hold for one view too. */
    ThinParts thin_parts;
    bool has_thin_parts;
    Projection thin_parts_for;
};

static void forget_view(Lighting *lighting) {
    photon_map_free(&lighting->caustics.sharp);
    photon_map_free(&lighting->caustics.blurred);
    free(lighting->guiding);
    lighting->guiding = NULL;
    lighting->has_view = lighting->has_caustics = false;
}

void lighting_free(Lighting *lighting) {
    if (!lighting) return;
    light_sampler_free(&lighting->lights);
    forget_view(lighting);
    thin_parts_free(&lighting->thin_parts);
    free(lighting);
}

static bool same_view(const Projection *a, const Projection *b) {
    return vec_reach(vec_sub(a->camera.from, b->camera.from)) == 0 &&
           vec_reach(vec_sub(a->camera.at, b->camera.at)) == 0 &&
           vec_reach(vec_sub(a->view.up, b->view.up)) == 0 && a->pitch == b->pitch && a->width == b->width &&
           a->height == b->height;
}

typedef struct LightsJob {
    LightSampler *lights;
    const Scene *scene;
    bool ok;
} LightsJob;

static void build_lights(void *argument) {
    LightsJob *job = argument;
    job->ok = light_sampler_build(job->lights, job->scene);
}

static bool prepare_lights(RenderContext *render, Lighting *lighting) {
    LightsJob job = {&lighting->lights, render->scene, false};
    if (!lighting->has_lights) lighting->has_lights = render_run(render, 1, build_lights, &job) && job.ok;
    if (!lighting->has_lights) light_sampler_free(&lighting->lights);
    render->setup.lights = &lighting->lights;
    return lighting->has_lights;
}

static bool trace_caustics(RenderContext *render, Lighting *lighting) {
    Context *context = render->scene->context;
    forget_view(lighting);
    IntegratorSetup setup = render->setup;
    setup.caustics = &lighting->caustics;
    PhotonJob job = {.setup = &setup};
    bool ok = caustics_plan(&job, &lighting->lights, &lighting->caustics) || diag_out_of_memory(context);
    if (ok && job.beams.count)
        ok = render_run(render, context->threads, simd_kernel(render->options.simd)->photons, &job) &&
             ((!job.out_of_memory && caustics_collect(&job, &lighting->caustics)) ||
              diag_out_of_memory(context)) &&
             !context_cancelled(context);
    lighting->has_caustics = job.beams.count > 0;
    photon_job_free(&job);
    return ok;
}

typedef struct ThinPartsJob {
    const RenderContext *render;
    ThinParts *thin;
    bool ok;
} ThinPartsJob;

static void find_thin_parts(void *argument) {
    ThinPartsJob *job = argument;
    const RenderContext *render = job->render;
    job->ok = thin_parts_find(job->thin, render->scene, &render->setup.projection, render->tonemap.gain);
}

bool lighting_find_thin_parts(RenderContext *render, Lighting **kept) {
    if (!*kept && !(*kept = calloc(1, sizeof **kept))) return diag_out_of_memory(render->scene->context);
    Lighting *lighting = *kept;
    const Projection *now = &render->setup.projection, *before = &lighting->thin_parts_for;
    ThinPartsJob job = {render, &lighting->thin_parts, false};
    if (!lighting->has_thin_parts || !same_view(before, now) || before->focus != now->focus ||
        before->camera.aperture != now->camera.aperture)
        lighting->has_thin_parts = render_run(render, 1, find_thin_parts, &job) && job.ok;
    lighting->thin_parts_for = *now;
    render->thin_parts = &lighting->thin_parts;
    return lighting->has_thin_parts;
}

bool lighting_prepare(RenderContext *render, Lighting **kept) {
    const RenderSettings *settings = &render->scene->settings.render;
    if (!settings->bounces && !settings->caustics) return true;
    if (!*kept && !(*kept = calloc(1, sizeof **kept))) return diag_out_of_memory(render->scene->context);
    Lighting *lighting = *kept;
    if (!prepare_lights(render, lighting)) return false;
    if (settings->photo && settings->bounces && !settings->has_exposure && !render->scene->is_exposed) {
        if (lighting->metering.gain == 0 && !render_meter(render, &lighting->metering)) return false;
        render->tonemap.gain = lighting->metering.gain;
        render->tonemap.balance = lighting->metering.balance;
    }
    if (render->options.is_sketch) return true;
    bool is_kept = lighting->has_view && same_view(&lighting->view, &render->setup.projection);
    if (!is_kept && !trace_caustics(render, lighting)) return false;
    render->setup.caustics = lighting->has_caustics ? &lighting->caustics : NULL;
    if (!is_kept && settings->bounces && !render_train_guiding(render, &lighting->guiding)) return false;
    render->setup.guiding = lighting->guiding;
    lighting->has_view = true;
    lighting->view = render->setup.projection;
    return true;
}
