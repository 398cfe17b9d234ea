/* Running the scene's scripts for the viewer. After a save they run in a new handle, so that meshes and
 * pictures are read afresh and an error leaves the old scene to look at. Another frame reuses the handle, and
 * its meshes. */
#include "tools/view/loader.h"

#include <string.h>

#include "cli/stop.h"
#include "tools/view/orbit.h"

/* The viewer's settings, as they were when the load began. */
typedef struct LoadOrder {
    CommandLine arguments;
    int frame;
    const char *photo;
} LoadOrder;

/* The first error replaces any warnings, which could push it out of the window. */
static void keep_message(void *user, const rtscript_message *message) {
    ViewLoader *loader = user;
    console_message(loader->viewer->console, message);
    if (message->kind == RTSCRIPT_PRINT) return;
    if (message->kind == RTSCRIPT_ERROR && !loader->has_error) {
        loader->messages[0] = '\0';
        loader->has_error = true;
    }
    if (!loader->has_error && loader->viewer->console->quiet) return;
    size_t used = strlen(loader->messages);
    snprintf(loader->messages + used, sizeof loader->messages - used, "%s", message->text);
}

static rtscript_status fail(ViewLoader *loader, const char *text) {
    keep_message(loader, &(rtscript_message){.kind = RTSCRIPT_ERROR, .text = text, .cause = text});
    return RTSCRIPT_FAILED;
}

static rtscript_status out_of_memory(ViewLoader *loader) {
    return fail(loader, "rtscript: error: out of memory\n");
}

void loader_forget_messages(ViewLoader *loader) {
    loader->messages[0] = '\0';
    loader->has_error = false;
}

/* Editors may write a file in several steps. */
static void wait_for_editor(Viewer *viewer) {
    viewer_begin(viewer, ACTIVITY_SETTLING);
    do {
        watch_start(&viewer->watch);
        nanosleep(&(struct timespec){0, WATCH_MILLISECONDS * 1000000L}, NULL);
    } while (watch_has_changed(&viewer->watch) && stop_reason() == STOP_NONE);
    viewer_end(viewer);
}

static rtscript_status run_scripts(ViewLoader *loader, const LoadOrder *order, rtscript *rt) {
    const CommandLine *arguments = &order->arguments;
    command_line_restart(arguments, rt, order->frame);
    if (stop_reason() != STOP_NONE) return RTSCRIPT_CANCELLED;
    rtscript_status status = order->photo ? rtscript_set(rt, "photo", order->photo) : RTSCRIPT_OK;
    if (status == RTSCRIPT_OK) status = command_line_load(arguments, rt);
    if (!watch_follow(&loader->viewer->watch, rt)) return out_of_memory(loader);
    if (status == RTSCRIPT_OK) status = survey_apply(&loader->survey, arguments, loader->viewer->console, rt);
    return status == RTSCRIPT_OK ? rtscript_check(rt) : status;
}

/* Gives the prepared scene, or frees `rt` and gives NULL. A NULL `rt` asks for a new handle. */
static rtscript *build(ViewLoader *loader, const LoadOrder *order, rtscript *rt) {
    rtscript_status status = RTSCRIPT_OK;
    if (!rt) {
        rt = rtscript_new();
        if (rt) rtscript_on_message(rt, keep_message, loader);
        status = rt ? command_line_apply(&order->arguments, rt, NULL) : out_of_memory(loader);
    }
    stop_set_target(rt);
    if (status == RTSCRIPT_OK) status = run_scripts(loader, order, rt);
    stop_set_target(NULL);
    if (status == RTSCRIPT_OK) return rt;
    if (stop_reason() == STOP_TIME)
        fail(loader, "rtscript: error: too much time; --time-limit raises the limit\n");
    rtscript_free(rt);
    return NULL;
}

/* The user's view stays, unless the save has changed a CAMERA that the scene places itself. */
static void adopt(Viewer *viewer, rtscript *rt, bool after_save) {
    const rtscript_camera *camera = rtscript_get_camera(rt);
    if (after_save && !camera->is_automatic && !orbit_equal(camera, &viewer->scene_camera))
        viewer->has_moved = false;
    viewer->scene_camera = *camera;
    if (!viewer->has_moved) viewer->camera = *camera;
    viewer->scene_width = rtscript_get_picture(rt)->area.width;
    viewer->scene_height = rtscript_get_picture(rt)->area.height;
    viewer->is_photo = viewer->photo && strcmp(viewer->photo, "on") == 0;
}

bool loader_load(ViewLoader *loader) {
    Viewer *viewer = loader->viewer;
    if (viewer->requests & REQUEST_RELOAD) {
        wait_for_editor(viewer);
        console_start_over(viewer->console, false);
        loader->is_outdated = true;
        loader->survey = (FrameSurvey){0};
    }
    if (viewer->requests & REQUEST_QUIT) return false;
    viewer->requests &= ~(unsigned)(REQUEST_RELOAD | REQUEST_RERUN);
    LoadOrder order = {viewer->arguments, viewer->frame, viewer->photo};
    rtscript *reused = loader->is_outdated ? NULL : loader->rt;
    if (reused) loader->rt = NULL;
    loader_forget_messages(loader);

    viewer_begin(viewer, ACTIVITY_LOADING);
    rtscript *rt = build(loader, &order, reused);
    if (rt) {
        rtscript_free(loader->rt);
        loader->rt = rt;
    }
    stop_set_target(loader->rt);
    viewer_end(viewer);

    viewer->has_scene = loader->rt != NULL;
    if (rt) {
        adopt(viewer, rt, loader->is_outdated);
        loader->is_outdated = false;
    }
    if (rt || loader->has_error) {
        memcpy(viewer->messages, loader->messages, sizeof viewer->messages);
        viewer->has_error = loader->has_error;
        viewer_show(viewer);
    }
    return rt != NULL;
}
