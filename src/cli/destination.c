/* Where the pictures go. */
#include "cli/destination.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static bool is_dash(const char *path) {
    return path && strcmp(path, "-") == 0;
}

bool destination_is_device_or_pipe(const char *path) {
    struct stat status;
    return strcmp(path, "/dev/stdout") == 0 ||
           (stat(path, &status) == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode));
}

static rtscript_status open_named(Destination *destination, const CommandLine *arguments, Console *console) {
    const char *path = arguments->output;
    naming_from_path(&destination->naming, path, arguments->frames.given);
    destination->keeps_partial = !destination_is_device_or_pipe(path);
    if (arguments->video && destination->naming.numbered) {
        console_misuse(console, "a film is one file, but \"%s\" has a place for the number of a frame", path);
        console_hint(console, "leave that out, or write %%%% for a percent sign");
        return RTSCRIPT_MISUSED;
    }
    if (arguments->video || arguments->frames.first == arguments->frames.last || destination->naming.numbered)
        return RTSCRIPT_OK;
    if (destination->keeps_partial) {
        console_misuse(console, "every frame would be written to \"%s\"", path);
        console_hint(
            console,
            "put %%d where the number goes, as in -o frame%%04d.png, or make a film with -o film.mp4");
        return RTSCRIPT_MISUSED;
    }
    /* Opened once, or the reader of a pipe would see it end after the first frame. */
    destination->stream = fopen(path, "wb");
    return destination->stream ? RTSCRIPT_OK
                               : console_failure(console, "cannot write \"%s\": %s", path, strerror(errno));
}

static rtscript_status open_unnamed(Destination *destination, const CommandLine *arguments, Console *console,
                                    bool on_screen) {
    naming_from_scene(&destination->naming, arguments->reads_stdin ? "out" : arguments->scenes[0],
                      arguments->format ? arguments->format : "png",
                      arguments->frames.given && !arguments->video);
    if (arguments->output && on_screen) {
        console_misuse(console, "will not write a picture file to the terminal");
        console_hint(console, "redirect it, name a file with -o, or see it here with --preview");
        return RTSCRIPT_MISUSED;
    }
    if (arguments->output || (arguments->reads_stdin && !on_screen)) destination->stream = stdout;
    destination->keeps_partial = !destination->stream || !arguments->frames.given;
    destination->may_rename = !arguments->frames.given;
    return RTSCRIPT_OK;
}

rtscript_status destination_open(Destination *destination, const CommandLine *arguments, Console *console,
                                 bool on_screen) {
    *destination = (Destination){0};
    if (arguments->action != ACTION_DRAW) return RTSCRIPT_OK;
    rtscript_status status = arguments->output && !is_dash(arguments->output)
                                 ? open_named(destination, arguments, console)
                                 : open_unnamed(destination, arguments, console, on_screen);
    if (status != RTSCRIPT_OK) return status;
    destination->is_ordered = destination->stream || arguments->video;
    if (destination->is_ordered && arguments->resume)
        return console_misuse(console, "--resume needs a file for each frame, as with -o frame%%04d.png");
    const char *json = arguments->stats_json;
    if (destination->stream == stdout ? is_dash(json) : json && strcmp(json, destination->naming.text) == 0) {
        console_misuse(console, "the picture and --stats-json would go to the same place");
        console_hint(console, "give one of them another name");
        return RTSCRIPT_MISUSED;
    }
    return RTSCRIPT_OK;
}

void destination_close(Destination *destination) {
    if (destination->stream && destination->stream != stdout) fclose(destination->stream);
}

/* A file that is missing counts too, or the next run would take the picture for it. */
static bool scene_wants(rtscript *rt, const char *name) {
    struct stat ours, theirs;
    bool exists = stat(name, &ours) == 0;
    const rtscript_file *file;
    for (size_t i = 0; (file = rtscript_get_file(rt, i)); i++) {
        if (strcmp(file->path + (strncmp(file->path, "./", 2) == 0 ? 2 : 0), name) == 0) return true;
        if (exists && stat(file->path, &theirs) == 0 && ours.st_dev == theirs.st_dev &&
            ours.st_ino == theirs.st_ino)
            return true;
    }
    return false;
}

void destination_avoid_inputs(Destination *destination, rtscript *rt) {
    if (!destination->may_rename || !scene_wants(rt, destination->naming.text)) return;
    naming_mark(destination->naming.text, ".render");
    destination->may_rename = false;
}

/* A file is written whole or not at all, so one that exists is finished. */
bool destination_has(const Destination *destination, int frame) {
    char path[NAMING_BYTES];
    naming_path(&destination->naming, frame, path);
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size > 0;
}
