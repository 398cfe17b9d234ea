/* Runs any bytes as a scene script, and draws a few pixels of the scene. */
#include <stdlib.h>
#include <string.h>

#include "eval/script.h"
#include "render/render.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* No message may reach a terminal with a control character in it. */
static void receive(void *user, const Diagnostic *diagnostic) {
    (void)user;
    for (const char *byte = diagnostic->text; *byte; byte++)
        if ((unsigned char)*byte < ' ' && *byte != '\n' && *byte != '\t') abort();
}

static bool draw(Scene *scene, AccelKind accel) {
    RenderSettings *render = &scene_settings(scene)->render;
    unsigned char pixels[3 * 3 * 4];
    Image image = {3, 3, render->transparent ? 4 : 3, SAMPLE_U8, render->gamma, pixels};
    render->width = render->height = 3;
    RenderOptions options = {.simd = simd_best(), .region = {0, 0, 3, 3}};
    return scene_finish(scene) && scene_build_trees(scene, (AccelOptions){accel, 0}) &&
           render_check(scene, options.simd) && render_region(scene, &options, &image, &(RayCounts){0});
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    Context context;
    context_init(&context);
    context.diagnostics.receive = receive;
    context.files.sealed = true;
    context.limits = limit_defaults(true);
    context.limits.of[LIMIT_STEPS] = 20000;
    context.limits.of[LIMIT_RECURSION] = 50;
    context.limits.of[LIMIT_NESTING] = 50;
    context.limits.of[LIMIT_INSTANCED] = 5000;
    context.limits.of[LIMIT_LIGHTS] = 8;
    context.limits.of[LIMIT_SAMPLES] = 16;
    context.limits.of[LIMIT_DEPTH] = 12;

    Assets *assets = assets_new();
    Scene *scene = assets ? scene_new(&context, assets) : NULL;
    Script *script = scene ? script_new(&context, scene, 0, 0) : NULL;
    FileData text;
    if (!script || !file_copy(bytes, size, &text)) abort();
    bool ok = script_run(script, "fuzz", NULL, text) && draw(scene, (AccelKind)(size % 3));
    if (ok == (context.diagnostics.errors > 0)) abort();
    script_free(script);
    scene_free(scene);
    assets_free(assets);
    context_free(&context);
    return 0;
}
