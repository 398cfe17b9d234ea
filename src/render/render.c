/* Sets the stage for a render, and runs it on the threads. */
#include <stdlib.h>

#include "base/os/memory.h"
#include "base/os/threads.h"
#include "render/context.h"

/* Generous, so as to hold under the sanitizers too. Only the part that is used costs memory. */
enum { STACK_BASE = 2 << 20, STACK_PER_RAY_LEVEL = 96 << 10, STACK_PER_INSTANCE_LEVEL = 32 << 10 };

static void find_depth_range(Stage *stage) {
    Transform to_view = view_transform(stage->view, stage->scene->settings.camera.from);
    Bounds seen = scene_finite_bounds(stage->scene, &to_view);
    bool ahead = bounds_is_finite(seen) && seen.low.z < 0;
    stage->farthest = ahead ? -seen.low.z : stage->focus;
    /* Some room before the shapes, for the floor in front of them. */
    stage->nearest = ahead ? greater(-0.7 * seen.high.z, 0) : 0;
}

static void set_stage(Stage *stage, const Scene *scene, RenderOptions options) {
    const Camera *camera = &scene->settings.camera;
    double height = camera->ortho_height > 0 ? camera->ortho_height : 2 * tan(radians(camera->fov) / 2);
    *stage = (Stage){
        .scene = scene,
        .options = options,
        .view = camera_view(camera),
        .pitch = height / scene->settings.render.height,
        .focus = camera->focus > 0 ? camera->focus : vec_length(vec_sub(camera->at, camera->from)),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    if (options.pass == PASS_COLOR)
        screen_bins_find(&stage->cover, scene, stage->pitch);
    else
        screen_bins_all(&stage->cover);
    if (options.pass == PASS_DEPTH) find_depth_range(stage);
}

static bool run(Stage *stage, int threads, void (*work)(void *)) {
    const Scene *scene = stage->scene;
    size_t levels = (size_t)scene->settings.render.depth + (size_t)scene->settings.render.bounces;
    size_t stack =
        STACK_BASE + levels * STACK_PER_RAY_LEVEL + (size_t)scene->world.nesting * STACK_PER_INSTANCE_LEVEL;
    if (!threads_run(threads, stack, work, stage) || stage->out_of_memory)
        return diag_out_of_memory(scene->context);
    return !context_cancelled(scene->context);
}

static bool render(Stage *stage, int threads) {
    const Scene *scene = stage->scene;
    const Kernel *kernel = simd_kernel(stage->options.simd);
    bool ok = (scene->settings.render.bounces == 0 || guides_find(&stage->guides, scene) ||
               diag_out_of_memory(scene->context)) &&
              (!scene->materials.has_glass || run(stage, 1, kernel->find_camera_media)) &&
              run(stage, threads, kernel->render_tiles);
    guides_free(&stage->guides);
    return ok;
}

bool render_region(const Scene *scene, const RenderOptions *options, Image *image, RayCounts *counts) {
    Stage stage;
    set_stage(&stage, scene, *options);
    stage.image = image;
    int threads = scene->context->threads;
    bool ok = render(&stage, threads);
    ray_counts_add(counts, &stage.counts);
    return ok;
}

bool render_probe(const Scene *scene, Simd simd, int x, int y, FILE *out) {
    unsigned char pixel[3];
    Image image = {1, 1, 3, SAMPLE_U8, scene->settings.render.gamma, pixel};
    Stage stage;
    set_stage(&stage, scene, (RenderOptions){.simd = simd, .region = {x, y, 1, 1}});
    stage.image = &image;
    stage.probe = out;
    if (!render(&stage, 1)) return false;
    fprintf(out, "in the picture: %d %d %d\n", pixel[0], pixel[1], pixel[2]);
    return true;
}

bool render_survey(const Scene *scene, Simd simd) {
    Stage stage;
    set_stage(&stage, scene, (RenderOptions){.simd = simd});
    return run(&stage, 1, simd_kernel(simd)->survey);
}
