/* Sets up a render, and runs it on the threads. */
#include <stdlib.h>

#include "lights/background.h"
#include "render/context.h"

/* Generous, so as to hold under the sanitizers too. Only the part that is used costs memory. */
enum { STACK_BASE = 4 << 20, STACK_PER_RAY_LEVEL = 192 << 10, STACK_PER_INSTANCE_LEVEL = 160 << 10 };

void render_context_init(RenderContext *render, const Scene *scene, const Projection *projection) {
    *render = (RenderContext){.scene = scene,
                              .setup = {.scene = scene, .projection = *projection},
                              .tonemap = {.gain = 1, .gamma = 1},
                              .lock = PTHREAD_MUTEX_INITIALIZER,
                              .progress_to = 1};
    screen_bins_all(&render->bins);
}

bool render_run(RenderContext *render, int threads, void (*work)(void *), void *argument) {
    const Scene *scene = render->scene;
    size_t stack = STACK_BASE + (size_t)scene->settings.render.depth * STACK_PER_RAY_LEVEL +
                   (size_t)scene->world.nesting * STACK_PER_INSTANCE_LEVEL;
    if (!threads_run(threads, stack, work, argument) || render->out_of_memory)
        return diag_out_of_memory(scene->context);
    return !context_cancelled(scene->context);
}

static void begin(RenderContext *render, const Scene *scene, RenderOptions options) {
    const Settings *settings = &scene->settings;
    Projection projection = projection_of(&settings->camera, settings->render.width, settings->render.height);
    render_context_init(render, scene, &projection);
    render->options = options;
    render->setup.pass = options.pass;
}

static void find_depth_range(IntegratorSetup *setup) {
    Transform to_view = view_transform(setup->projection.view, setup->projection.camera.from);
    Bounds seen = scene_finite_bounds(setup->scene, &to_view);
    bool ahead = bounds_is_finite(seen) && seen.low.z < 0;
    setup->farthest = ahead ? -seen.low.z : setup->projection.focus;
    /* Some room before the shapes, for the floor in front of them. */
    setup->nearest = ahead ? greater(-0.7 * seen.high.z, 0) : 0;
}

static void set_image(RenderContext *render, Image *image) {
    const RenderSettings *settings = &render->scene->settings.render;
    Pass pass = render->options.pass;
    render->image = image;
    render->setup.has_alpha = image->channels == PLANE_COUNT;
    render->setup.wants_distance = image->type == SAMPLE_FLOAT;
    if (pass == PASS_COLOR) screen_bins_find(&render->bins, render->scene, render->setup.projection.pitch);
    if (pass == PASS_DEPTH) find_depth_range(&render->setup);
    if (pass == PASS_COLOR || pass == PASS_TREE)
        render->tonemap = (Tonemap){.gain = exp2(settings->exposure),
                                    .gamma = image->gamma,
                                    .filmic = settings->tone == TONE_FILMIC,
                                    .photographic = settings->tone == TONE_PHOTO,
                                    .balance = color_grey(1)};
    const Surroundings *surroundings = &render->scene->settings.surroundings;
    if (pass == PASS_COLOR && surroundings->shows_page && !render->setup.has_alpha) {
        render->setup.has_alpha = render->tonemap.has_page = true;
        render->tonemap.page = surroundings->background;
    }
}

/* The passes that guide a denoiser are anti-aliased at the same samples as the picture that it is given. */
static bool is_progressive(const RenderContext *render) {
    const RenderSettings *settings = &render->scene->settings.render;
    Pass pass = render->options.pass;
    if (pass == PASS_ALBEDO || pass == PASS_NORMAL) return settings->samples > 1;
    return pass == PASS_COLOR && (settings->bounces || render_denoises(render));
}

static bool draw(RenderContext *render) {
    const Scene *scene = render->scene;
    const RenderSettings *settings = &scene->settings.render;
    const Kernel *kernel = simd_kernel(render->options.simd);
    bool is_light = render->options.pass == PASS_COLOR;
    Lighting *own = NULL, **kept = render->options.lighting ? render->options.lighting : &own;
    bool ok = (!scene->materials.has_glass || render_run(render, 1, kernel->eye_media, render)) &&
              (!is_light || lighting_prepare(render, kept)) &&
              (!is_light || settings->samples || is_progressive(render) ||
               lighting_find_thin_parts(render, kept)) &&
              (is_progressive(render)
                   ? render_progressively(render, (uint32_t)settings->samples)
                   : render_run(render, render->probe ? 1 : scene->context->threads, kernel->tiles, render));
    lighting_free(own);
    film_free(&render->film);
    return ok;
}

bool render_region(const Scene *scene, const RenderOptions *options, Image *image, RayCounts *counts) {
    RenderContext render;
    begin(&render, scene, *options);
    set_image(&render, image);
    bool ok = draw(&render);
    ray_counts_add(counts, &render.counts);
    return ok;
}

bool render_probe(const Scene *scene, const RenderOptions *options, FILE *out) {
    unsigned char pixel[3];
    Image image = {.width = 1,
                   .height = 1,
                   .channels = 3,
                   .type = SAMPLE_U8,
                   .gamma = scene->settings.render.gamma,
                   .pixels = pixel};
    RenderContext render;
    begin(&render, scene,
          (RenderOptions){.simd = options->simd,
                          .region = {options->region.x, options->region.y, 1, 1},
                          .lighting = options->lighting});
    set_image(&render, &image);
    render.probe = out;
    if (!draw(&render)) return false;
    fprintf(out, "in the picture: %d %d %d\n", pixel[0], pixel[1], pixel[2]);
    return true;
}

bool render_check(const Scene *scene, Simd simd) {
    RenderContext render;
    begin(&render, scene, (RenderOptions){.simd = simd});
    return render_run(&render, 1, simd_kernel(simd)->check, &render);
}

bool render_pick(const Scene *scene, Simd simd, int x, int y, Picked *picked) {
    RenderContext render;
    begin(&render, scene, (RenderOptions){.simd = simd, .region = {x, y, 1, 1}});
    bool ok = render_run(&render, 1, simd_kernel(simd)->pick, &render);
    *picked = render.picked;
    return ok;
}
