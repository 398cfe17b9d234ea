/* Writing files so that nothing is lost: a file is replaced whole or not at all, and never one that the scene
 * reads. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include "handle.h"

enum { MOST_LINKS = 40, MOST_TRIES = 1000 };

typedef struct Output {
    char path[PATH_MAX];      /* with symbolic links followed, so that they are kept */
    char temporary[PATH_MAX]; /* beside it */
    bool exists, in_place;
    struct stat status;
} Output;

/* The functions that give an int give 0, or an errno value. */

static int name_beside(char name[PATH_MAX], const char *path, const char *leaf) {
    const char *slash = strrchr(path, '/');
    size_t folder = slash && leaf[0] != '/' ? (size_t)(slash - path) + 1 : 0, size = strlen(leaf) + 1;
    if (folder + size > PATH_MAX) return ENAMETOOLONG;
    memmove(name, path, folder);
    memcpy(name + folder, leaf, size);
    return 0;
}

static int follow_links(Output *output) {
    for (int links = 0; links < MOST_LINKS; links++) {
        /* The links that stand for descriptors, such as /dev/stdout, lead here. */
        if (output->exists &&
            (strncmp(output->path, "/proc/", 6) == 0 || strncmp(output->path, "/dev/fd/", 8) == 0)) {
            output->in_place = true;
            return 0;
        }
        char target[PATH_MAX];
        ssize_t length = readlink(output->path, target, sizeof target - 1);
        if (length < 0) return 0;
        target[length] = '\0';
        int error = name_beside(output->path, output->path, target);
        if (error) return error;
    }
    return ELOOP;
}

static int locate(Output *output, const char *path) {
    output->exists = stat(path, &output->status) == 0;
    if (!output->exists && (errno != ENOENT || !*path)) return errno;
    if (output->exists && S_ISDIR(output->status.st_mode)) return EISDIR;
    if (output->exists && access(path, W_OK) != 0) return errno;
    output->in_place = output->exists && !S_ISREG(output->status.st_mode);
    int error = name_beside(output->path, "", path);
    return error || output->in_place ? error : follow_links(output);
}

static int create_temporary(Output *output, int *descriptor) {
    for (int attempt = 0; attempt < MOST_TRIES; attempt++) {
        char leaf[64];
        snprintf(leaf, sizeof leaf, ".rtscript-%ld-%d.tmp", (long)getpid(), attempt);
        int error = name_beside(output->temporary, output->path, leaf);
        if (error) return error;
        *descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (*descriptor >= 0) return 0;
        if (errno != EEXIST) return errno;
    }
    return EEXIST;
}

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

static rtscript_status plan(rtscript *rt, const char *path, Output *output) {
    int error = locate(output, path);
    if (error) return conclude(rt, path, error);
    const RecordEntry *input =
        output->exists ? record_same_file(&rt->context.files.record, &output->status) : NULL;
    if (!input) return RTSCRIPT_OK;
    diag_error(&rt->context, NO_SPAN, "will not overwrite \"%s\", which the scene reads", path);
    diag_hint(&rt->context, "give the output another name: -o names the picture");
    return RTSCRIPT_FAILED;
}

rtscript_status rtscript_check_path(rtscript *rt, const char *path) {
    Output output;
    rtscript_status status = plan(rt, path, &output);
    if (status != RTSCRIPT_OK || output.in_place) return status;
    /* Only trying tells: the permissions of /proc, for one, promise root what it cannot do. */
    int descriptor = -1, error = create_temporary(&output, &descriptor);
    if (!error) {
        close(descriptor);
        unlink(output.temporary);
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
    errno = 0;
    int error = 0;
    if (!content->bytes)
        error = image_write(&rt->image, content->format, rt->context.threads, out);
    else
        fwrite(content->bytes, 1, content->size, out);
    if (!error && (ferror(out) || fflush(out) != 0)) error = errno ? errno : EIO;
    return error;
}

/* Closes the descriptor. */
static int put_and_close(rtscript *rt, const Content *content, int descriptor) {
    FILE *out = fdopen(descriptor, "wb");
    if (!out) {
        close(descriptor);
        return ENOMEM;
    }
    int error = put(rt, content, out);
    return fclose(out) != 0 && !error ? errno : error;
}

static int replace(const Output *output) {
#ifdef RENAME_EXCHANGE
    /* Renaming over a file makes ext4 start writing to the disk at once, which takes as long again as all the
     * rest of saving. An exchange is as atomic, and leaves that for later. */
    if (output->exists &&
        renameat2(AT_FDCWD, output->temporary, AT_FDCWD, output->path, RENAME_EXCHANGE) == 0) {
        unlink(output->temporary);
        return 0;
    }
#endif
    return rename(output->temporary, output->path) == 0 ? 0 : errno;
}

static int store(rtscript *rt, const Content *content, Output *output) {
    int descriptor = -1;
    if (output->in_place) {
        descriptor = open(output->path, O_WRONLY | O_TRUNC | O_NOCTTY | O_CLOEXEC);
        return descriptor < 0 ? errno : put_and_close(rt, content, descriptor);
    }
    int error = create_temporary(output, &descriptor);
    if (error) return error;
    if (output->exists) fchmod(descriptor, output->status.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    error = put_and_close(rt, content, descriptor);
    if (!error) error = replace(output);
    if (error) unlink(output->temporary);
    return error;
}

static rtscript_status save(rtscript *rt, const char *path, const Content *content) {
    double start = handle_clock();
    Output output;
    rtscript_status status = plan(rt, path, &output);
    if (status == RTSCRIPT_OK) status = conclude(rt, path, store(rt, content, &output));
    rt->stats.write_seconds += handle_clock() - start;
    return status;
}

rtscript_status rtscript_save_bytes(rtscript *rt, const char *path, const void *bytes, size_t size) {
    return save(rt, path, &(Content){.bytes = bytes ? bytes : "", .size = size});
}

/* The option, else the ending of `path` if there is one, else PNG. */
static rtscript_status choose_format(rtscript *rt, const char *path, ImageFormat *format) {
    if (rt->stage != STAGE_PREPARED) return handle_misuse(rt, "there is no picture to write");
    *format = rt->options.has_format ? rt->options.format : IMAGE_PNG;
    const char *ending = path ? strrchr(path, '.') : NULL;
    if (rt->options.has_format || !ending || strchr(ending, '/')) return RTSCRIPT_OK;
    if (!options_format(ending, format))
        return handle_misuse(rt, "the ending of \"%s\" names no format", path);
    if (picture_sample_type(&scene_settings(rt->scene)->film, *format) == rt->image.type) return RTSCRIPT_OK;
    return handle_misuse(rt, "to write \"%s\", set the option \"format\" before rendering", path);
}

rtscript_status rtscript_save(rtscript *rt, const char *path) {
    Content content = {0};
    rtscript_status status = choose_format(rt, path, &content.format);
    return status != RTSCRIPT_OK ? status : save(rt, path, &content);
}

rtscript_status rtscript_write(rtscript *rt, FILE *out) {
    double start = handle_clock();
    Content content = {0};
    rtscript_status status = choose_format(rt, NULL, &content.format);
    if (status == RTSCRIPT_OK) status = conclude(rt, NULL, put(rt, &content, out));
    rt->stats.write_seconds += handle_clock() - start;
    return status;
}
