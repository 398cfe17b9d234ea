/* The library's entry points: the life of a handle, and the way from scripts to a scene that is ready to
 * trace. */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "api/handle.h"
#include "base/os/threads.h"

double handle_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

rtscript_status handle_status(rtscript *rt, bool done) {
    return done ? RTSCRIPT_OK : context_cancelled(&rt->context) ? RTSCRIPT_CANCELLED : RTSCRIPT_FAILED;
}

static void pass_on_message(void *user, const Diagnostic *diagnostic) {
    static const rtscript_message_kind kinds[] = {[DIAG_ERROR] = RTSCRIPT_ERROR,
                                                  [DIAG_WARNING] = RTSCRIPT_WARNING,
                                                  [DIAG_NOTE] = RTSCRIPT_NOTE,
                                                  [DIAG_HINT] = RTSCRIPT_HINT,
                                                  [DIAG_PRINT] = RTSCRIPT_PRINT};
    const rtscript *rt = user;
    SourceLocation at = diagnostic->location;
    rtscript_message message = {
        kinds[diagnostic->kind], diagnostic->text, diagnostic->message, at.file, at.line, at.column};
    if (rt->on_message)
        rt->on_message(rt->message_user, &message);
    else
        fputs(message.text, stderr);
}

rtscript *rtscript_new(void) {
    rtscript *rt = calloc(1, sizeof *rt);
    if (!rt) return NULL;
    context_init(&rt->context);
    rt->context.threads = threads_available();
    rt->context.diagnostics = (Diagnostics){.receive = pass_on_message, .user = rt};
    rt->options.simd = simd_best();
    rt->assets = assets_new();
    if (rt->assets) return rt;
    free(rt);
    return NULL;
}

static void end_script(rtscript *rt) {
    if (rt->script) script_free(rt->script);
    rt->script = NULL;
}

void rtscript_restart(rtscript *rt, double frame, double time) {
    end_script(rt);
    lighting_free(rt->lighting);
    rt->lighting = NULL;
    if (rt->scene) scene_free(rt->scene);
    rt->scene = NULL;
    free(rt->pixel_block);
    rt->pixel_block = NULL;

    source_free(&rt->context.sources);
    rt->context.sources = (Sources){0};
    Diagnostics *diagnostics = &rt->context.diagnostics;
    *diagnostics = (Diagnostics){.receive = pass_on_message, .user = rt, .color = diagnostics->color};
    rt->context.cancelled = false;
    rt->phase = PHASE_EMPTY;
    rt->contents = CONTENTS_NONE;
    rt->has_figures = false;
    rt->frame = frame;
    rt->time = time;
}

void rtscript_free(rtscript *rt) {
    if (!rt) return;
    rtscript_restart(rt, 0, 0);
    assets_free(rt->assets);
    options_free(&rt->options);
    context_free(&rt->context);
    free(rt);
}

void rtscript_on_message(rtscript *rt, rtscript_message_handler *handler, void *user) {
    rt->on_message = handler;
    rt->message_user = user;
}

void rtscript_on_progress(rtscript *rt, rtscript_progress_handler *handler, void *user) {
    rt->on_progress = handler;
    rt->progress_user = user;
}

void rtscript_cancel(rtscript *rt) {
    rt->context.cancelled = true;
}

static rtscript_status start_scene(rtscript *rt) {
    rtscript_status status = options_check(rt);
    if (status != RTSCRIPT_OK) return status;
    rt->scene = scene_new(&rt->context, rt->assets);
    rt->script = rt->scene ? script_new(&rt->context, rt->scene, rt->frame, rt->time) : NULL;
    if (!rt->script) return handle_status(rt, false);
    for (size_t i = 0; i < rt->options.defines.count; i++) {
        const char *name = rt->options.defines.items[i];
        if (script_define(rt->script, name, name + strlen(name) + 1)) continue;
        status = handle_status(rt, false);
        return status == RTSCRIPT_FAILED && !rt->context.diagnostics.out_of_memory ? RTSCRIPT_MISUSED
                                                                                   : status;
    }
    return RTSCRIPT_OK;
}

/* Makes sure that there is a scene to add to. */
static rtscript_status open_scene(rtscript *rt) {
    if (rt->phase == PHASE_LOADING) return RTSCRIPT_OK;
    if (rt->phase == PHASE_PREPARED)
        return handle_misuse(rt, "the scene is complete; call rtscript_restart first");
    if (rt->phase == PHASE_BROKEN)
        return handle_misuse(rt, "the scene has failed; call rtscript_restart first");
    rtscript_status status = start_scene(rt);
    rt->phase = status == RTSCRIPT_OK ? PHASE_LOADING : PHASE_BROKEN;
    return status;
}

static rtscript_status end_load(rtscript *rt, bool done, double start) {
    rt->stats.parse_seconds += handle_clock() - start;
    if (!done) rt->phase = PHASE_BROKEN;
    return handle_status(rt, done);
}

/* Whether the name is that of an open descriptor, as the shell's <(command) makes. It is in no real folder.
 */
static bool is_descriptor(const char *path) {
    return strcmp(path, "/dev/stdin") == 0 || strncmp(path, "/dev/fd/", 8) == 0 ||
           strncmp(path, "/proc/self/fd/", 14) == 0;
}

/* With --safe, lets the scene read the files in its own folder. */
static bool allow_beside(rtscript *rt, const char *path) {
    Files *files = &rt->context.files;
    return !files->confined || file_allow_beside(files, path) || diag_out_of_memory(&rt->context);
}

rtscript_status rtscript_load_file(rtscript *rt, const char *path) {
    double start = handle_clock();
    rtscript_status status = open_scene(rt);
    if (status != RTSCRIPT_OK) return status;
    if (strcmp(path, FILE_STDIN) == 0) path = NULL;
    const char *home = path && !is_descriptor(path) ? path : NULL;
    if (!allow_beside(rt, home)) return end_load(rt, false, start);
    if (path && model_viewer_suits(path)) return end_load(rt, model_viewer_add(rt, path), start);
    rt->contents = CONTENTS_SCRIPT;
    FileData text;
    bool done = file_read(&rt->context, path, NO_SPAN, &text) &&
                script_run(rt->script, path ? path : "<stdin>", home, text);
    return end_load(rt, done, start);
}

rtscript_status rtscript_load_text(rtscript *rt, const char *name, const char *text, size_t size) {
    double start = handle_clock();
    rtscript_status status = open_scene(rt);
    if (status != RTSCRIPT_OK) return status;
    rt->contents = CONTENTS_SCRIPT;
    FileData copy;
    bool done = (file_copy(text, size, &copy) || diag_out_of_memory(&rt->context)) &&
                script_run(rt->script, name, NULL, copy);
    return end_load(rt, done, start);
}

static void override_film(const Options *options, RenderSettings *render) {
    if (options->width) render->width = options->width;
    if (options->height) render->height = options->height;
    if (options->samples) render->samples = options->samples;
    if (options->depth) render->depth = options->depth;
    if (options->has_bounces) render->bounces = options->bounces;
    if (options->has_caustics) render->caustics = options->caustics;
    if (options->has_denoise) render->denoise = options->denoise;
    if (options->has_photo) render->photo = options->photo;
    render->has_depth |= options->depth != 0;
    render->has_bounces |= options->has_bounces;
    render->has_caustics |= options->has_caustics;
    render->has_denoise |= options->has_denoise;
}

static rtscript_status finish_scene(rtscript *rt) {
    rtscript_status status = options_check(rt);
    if (status != RTSCRIPT_OK) return status;
    model_viewer_set_view(rt);
    override_film(&rt->options, &scene_settings(rt->scene)->render);
    if (rt->script) script_warn(rt->script);
    /* The script's memory is better spent on the trees. */
    end_script(rt);
    status = picture_allocate(rt);
    if (status != RTSCRIPT_OK) return status;
    return handle_status(rt, scene_finish(rt->scene) && scene_build_trees(rt->scene, rt->options.accel));
}

rtscript_status rtscript_prepare(rtscript *rt) {
    if (rt->phase == PHASE_PREPARED) return RTSCRIPT_OK;
    rtscript_status status = open_scene(rt);
    if (status != RTSCRIPT_OK) return status;
    double start = handle_clock();
    status = finish_scene(rt);
    rt->stats.build_seconds += handle_clock() - start;
    rt->phase = status == RTSCRIPT_OK ? PHASE_PREPARED : PHASE_BROKEN;
    return status;
}

rtscript_status rtscript_check(rtscript *rt) {
    rtscript_status status = rtscript_prepare(rt);
    return status != RTSCRIPT_OK ? status : handle_status(rt, render_check(rt->scene, rt->options.simd));
}

const rtscript_figures *rtscript_get_figures(rtscript *rt) {
    if (rt->phase != PHASE_PREPARED) return NULL;
    if (!rt->has_figures) {
        SceneStatistics figures = scene_statistics(rt->scene);
        rt->figures = (rtscript_figures){
            .objects = figures.objects, .triangles = figures.triangles, .area = figures.area};
        memcpy(rt->figures.low, figures.bounds.low.axis, sizeof rt->figures.low);
        memcpy(rt->figures.high, figures.bounds.high.axis, sizeof rt->figures.high);
        rt->has_figures = true;
    }
    return &rt->figures;
}

const rtscript_stats *rtscript_get_stats(rtscript *rt) {
    rt->stats.simd = simd_name(rt->options.simd);
    rt->stats.threads = rt->context.threads;
    return &rt->stats;
}

const rtscript_file *rtscript_get_file(rtscript *rt, size_t index) {
    const Record *record = &rt->context.files.record;
    if (index >= record->entries.count) return NULL;
    const RecordEntry *entry = &record->entries.items[index];
    rt->file = (rtscript_file){entry->path, entry->found, entry->bytes, entry->size};
    return &rt->file;
}

rtscript_status rtscript_add_file(rtscript *rt, const char *path, const void *bytes, size_t size) {
    RecordEntry *entry = record_entry(&rt->context.files.record, path);
    if (!entry || (bytes && !record_keep(entry, bytes, size)))
        return handle_status(rt, diag_out_of_memory(&rt->context));
    entry->found = true;
    return RTSCRIPT_OK;
}
