/* One framing for all the frames of an animation, so that the automatic camera and lights stand still. */
#include "cli/survey.h"

#include <math.h>

#include "cli/stop.h"

/* A longer animation is sampled evenly, from its first frame to its last. */
enum { MOST_SURVEYED_FRAMES = 256 };

/* A frame's messages are shown when it is drawn. */
static void ignore_message(void *user, const rtscript_message *message) {
    (void)user;
    (void)message;
}

/* A pipe cannot be read again. */
static rtscript_status copy_kept_files(rtscript *from, rtscript *to) {
    rtscript_status status = RTSCRIPT_OK;
    const rtscript_file *file;
    for (size_t i = 0; status == RTSCRIPT_OK && (file = rtscript_get_file(from, i)); i++)
        if (file->bytes) status = rtscript_add_file(to, file->path, file->bytes, file->size);
    return status;
}

static void extend(rtscript_framing *framing, const rtscript_framing *more) {
    for (int axis = 0; more && axis < 3; axis++) {
        framing->low[axis] = fmin(framing->low[axis], more->low[axis]);
        framing->high[axis] = fmax(framing->high[axis], more->high[axis]);
        framing->view_low[axis] = fmin(framing->view_low[axis], more->view_low[axis]);
        framing->view_high[axis] = fmax(framing->view_high[axis], more->view_high[axis]);
    }
}

/* Frames whose scripts fail are left out. */
static void measure_frames(const CommandLine *arguments, rtscript *rt, rtscript_framing *framing) {
    int64_t last = arguments->frames.count - 1;
    int64_t steps = last < MOST_SURVEYED_FRAMES ? last : MOST_SURVEYED_FRAMES - 1;
    for (int axis = 0; axis < 3; axis++) {
        framing->low[axis] = framing->view_low[axis] = INFINITY;
        framing->high[axis] = framing->view_high[axis] = -INFINITY;
    }
    for (int64_t step = 0; step <= steps; step++) {
        command_line_restart(arguments, rt, (int)(step * last / steps));
        if (stop_reason() != STOP_NONE) return;
        if (command_line_load(arguments, rt) == RTSCRIPT_OK) extend(framing, rtscript_get_framing(rt));
    }
}

static rtscript_status survey_frames(const CommandLine *arguments, Console *console, rtscript *loaded,
                                     rtscript_framing *framing) {
    /* A scene of its own, or the warning of a mesh that is loaded only once would be lost. */
    rtscript *rt = rtscript_new();
    if (rt) rtscript_on_message(rt, ignore_message, NULL);
    bool ready = rt && command_line_apply(arguments, rt, NULL) == RTSCRIPT_OK &&
                 copy_kept_files(loaded, rt) == RTSCRIPT_OK;
    if (ready) {
        stop_set_target(rt);
        measure_frames(arguments, rt, framing);
        stop_set_target(loaded);
    }
    rtscript_free(rt);
    if (!ready) return console_failure(console, "out of memory");
    return stop_reason() == STOP_NONE ? RTSCRIPT_OK : RTSCRIPT_CANCELLED;
}

rtscript_status survey_apply(FrameSurvey *survey, const CommandLine *arguments, Console *console,
                             rtscript *loaded) {
    if (arguments->frames.count == 1 || arguments->action == ACTION_CHECK) return RTSCRIPT_OK;
    if (!survey->is_done) {
        if (!rtscript_get_framing(loaded)) return RTSCRIPT_OK;
        rtscript_status status = survey_frames(arguments, console, loaded, &survey->framing);
        if (status != RTSCRIPT_OK) return status;
        survey->is_done = true;
    }
    return rtscript_set_framing(loaded, &survey->framing);
}
