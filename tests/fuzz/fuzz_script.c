/* Runs any bytes as a scene script, and finishes the scene. */
#include <stdlib.h>
#include <string.h>

#include "lang/script.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* No message may reach a terminal with a control character in it. */
static void receive(void *user, const Diagnostic *diagnostic) {
    (void)user;
    for (const char *byte = diagnostic->text; *byte; byte++)
        if ((unsigned char)*byte < ' ' && *byte != '\n' && *byte != '\t') abort();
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

    Assets *assets = assets_new();
    Scene *scene = assets ? scene_new(&context, assets) : NULL;
    Script *script = scene ? script_new(&context, scene, 0, 0) : NULL;
    FileData text;
    if (!script || !file_copy(bytes, size, &text)) abort();
    bool ok = script_run(script, "fuzz", NULL, text) && scene_finish(scene);
    if (ok == (context.diagnostics.errors > 0)) abort();
    script_free(script);
    scene_free(scene);
    assets_free(assets);
    context_free(&context);
    return 0;
}
