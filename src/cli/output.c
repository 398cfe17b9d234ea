/* Writing what a job makes: frames, partial pictures and films. */
#include "cli/output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/stop.h"

/* The frames of a film are saved only at its end, so from the first one on there is something to lose. */
void output_rest(const Job *job) {
    stop_set_mode(job->video.process && job->video.frames ? STOP_BY_CANCEL : STOP_AT_ONCE);
}

rtscript_status output_put(Job *job, FILE *stream, const void *bytes, size_t size) {
    if (fwrite(bytes, 1, size, stream) == size && fflush(stream) == 0) return RTSCRIPT_OK;
    if (errno == EINTR) return RTSCRIPT_CANCELLED;
    return console_failure(job->console, "cannot write the output: %s", strerror(errno));
}

/* Signals wait while a file is written, but not for a pipe, which may block for ever. NULL is the picture. */
rtscript_status output_save(Job *job, const char *path, const void *bytes, size_t size) {
    stop_set_mode(destination_is_device_or_pipe(path) ? STOP_AT_ONCE : STOP_LATER);
    rtscript_status status =
        bytes ? rtscript_save_bytes(job->rt, path, bytes, size) : rtscript_save(job->rt, path);
    output_rest(job);
    return status;
}

rtscript_status output_start(Job *job) {
    const CommandLine *arguments = job->arguments;
    if (arguments->action != ACTION_DRAW || !arguments->video) return RTSCRIPT_OK;
    VideoSettings settings = {arguments->video, arguments->fps, job->frames_wanted,
                              rtscript_get_picture(job->rt)};
    stop_set_mode(STOP_LATER);
    rtscript_status status = video_start(&job->video, job->console, &settings);
    output_rest(job);
    return status;
}

static rtscript_status add_to_film(Job *job, int frame, const void *bytes, size_t size) {
    stop_set_mode(STOP_LATER);
    rtscript_status status = video_add(&job->video, bytes, size);
    output_rest(job);
    if (status == RTSCRIPT_FAILED) console_hint(job->console, "this is frame %d", frame);
    return status;
}

static rtscript_status add_picture_to_film(Job *job, int frame) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&bytes, &size);
    if (!out) return console_failure(job->console, "out of memory");
    rtscript_status status = rtscript_write(job->rt, out);
    if (fclose(out) != 0 && status == RTSCRIPT_OK) status = console_failure(job->console, "out of memory");
    if (status == RTSCRIPT_OK) status = add_to_film(job, frame, bytes, size);
    free(bytes);
    return status;
}

rtscript_status output_frame(Job *job, int frame, const void *bytes, size_t size) {
    FILE *stream = job->destination->stream;
    rtscript_status status;
    if (job->arguments->video) {
        status = bytes ? add_to_film(job, frame, bytes, size) : add_picture_to_film(job, frame);
    } else if (stream) {
        status = bytes ? output_put(job, stream, bytes, size) : rtscript_write(job->rt, stream);
    } else {
        char path[NAMING_BYTES];
        naming_path(&job->destination->naming, frame, path);
        status = output_save(job, path, bytes, size);
    }
    job->frames_written += status == RTSCRIPT_OK;
    return status;
}

static bool wants_partial(const Job *job) {
    return stop_reason() >= STOP_TIME && job->destination->keeps_partial;
}

static void save_partial(Job *job, int frame, const void *bytes, size_t size) {
    char path[NAMING_BYTES];
    naming_path(&job->destination->naming, frame, path);
    naming_mark(path, ".partial");
    if (output_save(job, path, bytes, size) == RTSCRIPT_OK)
        console_say(job->console, "stopped; wrote %s", path);
}

void output_partial_frame(Job *job, int frame) {
    if (wants_partial(job) && !job->arguments->video) save_partial(job, frame, NULL, 0);
}

static rtscript_status write_film(Job *job) {
    const Video *video = &job->video;
    const Destination *destination = job->destination;
    if (!destination->stream) return output_save(job, destination->naming.text, video->bytes, video->size);
    stop_set_mode(STOP_AT_ONCE);
    return output_put(job, destination->stream, video->bytes, video->size);
}

rtscript_status output_finish(Job *job, rtscript_status status) {
    Video *video = &job->video;
    if (video->process) stop_set_mode(STOP_LATER);
    if (video->process && status == RTSCRIPT_OK) {
        status = video_finish(video);
        if (status == RTSCRIPT_OK) status = write_film(job);
    } else if (video->process && status == RTSCRIPT_CANCELLED && video->frames && wants_partial(job)) {
        if (video_finish(video) == RTSCRIPT_OK) save_partial(job, 0, video->bytes, video->size);
    }
    video_free(video);
    *video = (Video){0};
    output_rest(job);
    return status;
}
