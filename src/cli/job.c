/* One run through the frames: from the scripts to the files. */
#include "cli/job.h"

#include <string.h>
#include <unistd.h>

#include "cli/output.h"
#include "cli/stats.h"
#include "cli/stop.h"

static bool json_goes_to_stdout(const CommandLine *arguments) {
    return arguments->stats_json && strcmp(arguments->stats_json, "-") == 0;
}

int job_next_frame(const Job *job, int frame) {
    const CommandLine *arguments = job->arguments;
    while (arguments->resume && frame <= arguments->frames.last && destination_has(job->destination, frame))
        frame++;
    return frame;
}

static rtscript_status check_paths(Job *job, int frame) {
    const CommandLine *arguments = job->arguments;
    if (!job->checked && arguments->stats_json && !json_goes_to_stdout(arguments)) {
        rtscript_status status = rtscript_check_path(job->rt, arguments->stats_json);
        if (status != RTSCRIPT_OK) return status;
    }
    if (arguments->action != ACTION_DRAW || job->destination->stream) return RTSCRIPT_OK;
    destination_avoid_inputs(job->destination, job->rt);
    char path[NAMING_BYTES];
    naming_path(&job->destination->naming, frame, path);
    return rtscript_check_path(job->rt, path);
}

rtscript_status job_load(Job *job, int frame) {
    /* A restart clears the library's cancel flag, so look for a pending stop after it, not before. */
    command_line_restart(job->arguments, job->rt, frame);
    if (stop_reason() != STOP_NONE) return RTSCRIPT_CANCELLED;
    rtscript_status status = command_line_load(job->arguments, job->rt);
    if (job->watch && !watch_follow(job->watch, job->rt))
        return console_failure(job->console, "out of memory");
    if (status == RTSCRIPT_FAILED && job->arguments->frames.given)
        console_hint(job->console, "this is frame %d", frame);
    if (status != RTSCRIPT_OK) return status;
    /* The check makes a file for a moment, which must not be left behind. */
    stop_set_mode(STOP_LATER);
    status = check_paths(job, frame);
    output_rest(job);
    return status == RTSCRIPT_OK ? survey_apply(&job->survey, job->arguments, job->console, job->rt) : status;
}

rtscript_status job_prepare(Job *job) {
    const CommandLine *arguments = job->arguments;
    bool check = arguments->action == ACTION_CHECK || (!job->checked && !job->console->quiet);
    rtscript_status status = check ? rtscript_check(job->rt) : rtscript_prepare(job->rt);
    if (status == RTSCRIPT_OK && !job->checked && (arguments->stats || arguments->stats_json))
        job->figures = *rtscript_get_figures(job->rt);
    if (status == RTSCRIPT_OK && !job->checked) status = output_start(job);
    job->checked = true;
    return status;
}

void job_progress(void *user, const rtscript_area *finished, double fraction) {
    Job *job = user;
    monitor_advance(&job->monitor, (job->frames_written + fraction) / job->frames_wanted);
    if (finished) preview_add(&job->preview, rtscript_get_picture(job->rt), finished);
}

rtscript_status job_draw(Job *job, int frame, Runner tracer) {
    stop_set_mode(STOP_BY_CANCEL);
    rtscript_status status = preview_start(&job->preview, job->rt);
    job_progress(job, NULL, 0);
    if (status == RTSCRIPT_OK) status = tracer.run(job, tracer.user);
    if (status == RTSCRIPT_OK) preview_finish(&job->preview, job->rt);
    if (status == RTSCRIPT_CANCELLED) output_partial_frame(job, frame);
    output_rest(job);
    return status == RTSCRIPT_OK ? output_frame(job, frame, NULL, 0) : status;
}

static rtscript_status trace_alone(Job *job, void *user) {
    (void)user;
    rtscript_on_progress(job->rt, job_progress, job);
    return rtscript_render(job->rt);
}

static rtscript_status probe(Job *job) {
    monitor_end(&job->monitor);
    rtscript_status status =
        rtscript_probe(job->rt, job->arguments->probe_x, job->arguments->probe_y, stdout);
    return status == RTSCRIPT_OK ? output_put(job, stdout, "", 0) : status;
}

rtscript_status job_run_alone(Job *job, void *user) {
    (void)user;
    const CommandLine *arguments = job->arguments;
    rtscript_status status = RTSCRIPT_OK;
    for (int frame = job_next_frame(job, arguments->frames.first);
         status == RTSCRIPT_OK && frame <= arguments->frames.last; frame = job_next_frame(job, frame + 1)) {
        status = job_load(job, frame);
        if (status == RTSCRIPT_OK) status = job_prepare(job);
        if (status == RTSCRIPT_OK && arguments->action == ACTION_PROBE) status = probe(job);
        if (status == RTSCRIPT_OK && arguments->action == ACTION_DRAW)
            status = job_draw(job, frame, (Runner){trace_alone, NULL});
    }
    return status;
}

/* Says what was written, unless -o named it and no terminal is there to read that. */
static void announce(Job *job, int first_frame) {
    const CommandLine *arguments = job->arguments;
    Console *console = job->console;
    if (arguments->action == ACTION_CHECK && arguments->watch) console_say(console, "no errors");
    if (arguments->action != ACTION_DRAW || job->destination->stream) return;
    if (arguments->output && !arguments->watch && !console->is_terminal) return;
    char path[NAMING_BYTES];
    naming_path(&job->destination->naming, first_frame, path);
    double seconds = console_clock() - job->monitor.start;
    if (job->frames_written == 0)
        console_say(console, "every frame is there already");
    else if (job->frames_written == 1)
        console_say(console, "wrote %s in %.2f s", path, seconds);
    else if (arguments->video)
        console_say(console, "wrote %s, %d frames, in %.2f s", path, job->frames_written, seconds);
    else
        console_say(console, "wrote %d frames, from %s on, in %.2f s", job->frames_written, path, seconds);
}

static rtscript_status report_stats(Job *job) {
    const CommandLine *arguments = job->arguments;
    rtscript_stats stats = *rtscript_get_stats(job->rt);
    stats_add(&stats, &job->remote_stats);
    char text[STATS_BYTES];
    if (arguments->stats) {
        stats_as_text(&job->figures, &stats, text);
        console_text(job->console, text);
    }
    if (!arguments->stats_json) return RTSCRIPT_OK;
    stats_as_json(&job->figures, &stats, text);
    return json_goes_to_stdout(arguments) ? output_put(job, stdout, text, strlen(text))
                                          : output_save(job, arguments->stats_json, text, strlen(text));
}

static rtscript_status run_frames(Job *job, Runner runner) {
    const CommandLine *arguments = job->arguments;
    int first = job_next_frame(job, arguments->frames.first);
    job->frames_wanted = arguments->frames.last - first + 1;
    for (int frame = first; arguments->resume && frame <= arguments->frames.last; frame++)
        job->frames_wanted -= destination_has(job->destination, frame);

    bool stdout_is_taken = job->destination->stream == stdout || json_goes_to_stdout(arguments);
    preview_init(&job->preview, job->console, arguments->preview,
                 stdout_is_taken ? STDERR_FILENO : STDOUT_FILENO);
    stop_set_target(job->rt);
    stop_start_clock(arguments->time_limit);
    monitor_start(&job->monitor, job->console, job->watch);
    rtscript_status status = output_finish(job, runner.run(job, runner.user));
    monitor_end(&job->monitor);
    bool out_of_time = status == RTSCRIPT_CANCELLED && stop_reason() == STOP_TIME;
    stop_start_clock(0);
    stop_set_target(NULL);
    preview_free(&job->preview);

    if (out_of_time) {
        status = console_failure(job->console, "too much time: the limit is %g s", arguments->time_limit);
        console_hint(job->console, "if that is meant, raise it with --time-limit SECONDS");
    }
    if (status != RTSCRIPT_OK) return status;
    announce(job, first);
    return report_stats(job);
}

rtscript_status job_run(Job *job, Runner runner) {
    job->rt = rtscript_new();
    if (!job->rt) return console_failure(job->console, "out of memory");
    rtscript_on_message(job->rt, console_message, job->console);
    rtscript_set(job->rt, "color", job->console->color ? "on" : "off");
    rtscript_status status = command_line_apply(job->arguments, job->rt, job->console);
    if (status == RTSCRIPT_OK) status = run_frames(job, runner);
    rtscript_free(job->rt);
    return status;
}
