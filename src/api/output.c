/* Writing files so that nothing is lost: a file is replaced whole or not at all, and never one that the scene
 * reads. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "api/handle.h"
#include "base/os/target.h"

static rtscript_status conclude(rtscript *rt, const char *path, int error) {
    if (error == 0) return RTSCRIPT_OK;
    if (error == EINTR && context_cancelled(&rt->context)) return RTSCRIPT_CANCELLED;
    if (error == ENOMEM)
        diag_out_of_memory(&rt->context);
    else if (path)
        diag_error(&rt->context, NO_SPAN, "cannot write \"%s\": %s", path, strerror(error));
    else
        diag_error(&rt->context, NO_SPAN, "cannot write the picture: %s", strerror(error));
    return RTSCRIPT_FAILED;
}

static rtscript_status plan(rtscript *rt, const char *path, Target *target) {
    int error = target_locate(target, path);
    if (error) return conclude(rt, path, error);
    const RecordEntry *input =
        target->exists ? record_same_file(&rt->context.files.record, &target->status) : NULL;
    if (!input) return RTSCRIPT_OK;
    diag_error(&rt->context, NO_SPAN, "will not overwrite \"%s\", which the scene reads", path);
    diag_hint(&rt->context, "give the output another name: -o names the picture");
    return RTSCRIPT_FAILED;
}

rtscript_status rtscript_check_path(rtscript *rt, const char *path) {
    Target target;
    rtscript_status status = plan(rt, path, &target);
    if (status != RTSCRIPT_OK || target.in_place) return status;
    /* Only trying tells: the permissions of /proc, for one, promise root what it cannot do. */
    int descriptor = -1, error = target_create(&target, &descriptor);
    if (!error) {
        close(descriptor);
        unlink(target.temporary);
    }
    return conclude(rt, path, error);
}

/* What is to be written: these bytes, or with none the picture. */
typedef struct Content {
    const void *bytes;
    size_t size;
    ImageFormat format;
} Content;

static int put(rtscript *rt, const Content *content, FILE *out) {
    int error = 0;
    errno = 0;
    if (!content->bytes)
        error = image_write(&rt->image, content->format, rt->context.threads, out);
    else
        fwrite(content->bytes, 1, content->size, out);
    if (!error && (ferror(out) || fflush(out) != 0)) error = errno ? errno : EIO;
    return error;
}

/* Closes the descriptor. */
static int put_and_close(rtscript *rt, const Content *content, const Target *target, int descriptor) {
    FILE *out = fdopen(descriptor, "wb");
    if (!out) {
        close(descriptor);
        return ENOMEM;
    }
    int error = put(rt, content, out);
    if (!error) error = target_sync(target, descriptor);
    return fclose(out) != 0 && !error ? errno : error;
}

static int store(rtscript *rt, const Content *content, Target *target) {
    int descriptor = -1;
    if (target->in_place) {
        descriptor = open(target->path, O_WRONLY | O_TRUNC | O_NOCTTY | O_CLOEXEC);
        return descriptor < 0 ? errno : put_and_close(rt, content, target, descriptor);
    }

    int error = target_create(target, &descriptor);
    if (error) return error;
    error = put_and_close(rt, content, target, descriptor);
    if (!error) return target_replace(target);
    unlink(target->temporary);
    return error;
}

static rtscript_status save(rtscript *rt, const char *path, const Content *content) {
    double start = handle_clock();
    Target target;
    rtscript_status status = plan(rt, path, &target);
    if (status == RTSCRIPT_OK) status = conclude(rt, path, store(rt, content, &target));
    rt->stats.write_seconds += handle_clock() - start;
    return status;
}

rtscript_status rtscript_save_bytes(rtscript *rt, const char *path, const void *bytes, size_t size) {
    return save(rt, path, &(Content){.bytes = bytes ? bytes : "", .size = size});
}

/* The option, else the ending of `path` if there is one, else PNG. */
static rtscript_status choose_format(rtscript *rt, const char *path, ImageFormat *format) {
    if (rt->phase != PHASE_PREPARED) return handle_misuse(rt, "there is no picture to write");
    *format = rt->options.has_format ? rt->options.format : IMAGE_PNG;
    const char *ending = path ? strrchr(path, '.') : NULL;
    if (rt->options.has_format || !ending || strchr(ending, '/')) return RTSCRIPT_OK;
    if (!options_format(ending, format))
        return handle_misuse(rt, "the ending of \"%s\" names no format", path);
    if (picture_sample_type(&scene_settings(rt->scene)->render, *format) == rt->image.type)
        return RTSCRIPT_OK;
    return handle_misuse(rt, "to write \"%s\", set the option \"format\" before rendering", path);
}

rtscript_status rtscript_save(rtscript *rt, const char *path) {
    Content content = {0};
    rtscript_status status = choose_format(rt, path, &content.format);
    return status != RTSCRIPT_OK ? status : save(rt, path, &content);
}

rtscript_status rtscript_render_for(rtscript *rt, const char *path) {
    ImageFormat format;
    rtscript_status status = rtscript_prepare(rt);
    if (status == RTSCRIPT_OK) status = choose_format(rt, path, &format);
    return status != RTSCRIPT_OK ? status : rtscript_render(rt);
}

rtscript_status rtscript_write(rtscript *rt, FILE *out) {
    double start = handle_clock();
    Content content = {0};
    rtscript_status status = choose_format(rt, NULL, &content.format);
    if (status == RTSCRIPT_OK) status = conclude(rt, NULL, put(rt, &content, out));
    rt->stats.write_seconds += handle_clock() - start;
    return status;
}
