/* Noticing that one of a scene's files has been saved. */
#include "cli/watch.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* All zero for a file that is missing. */
typedef struct Stamp {
    int64_t inode, size, modified, changed;
} Stamp;

typedef struct WatchedFile {
    char *path;
    Stamp stamp;
} WatchedFile;

static int64_t nanoseconds(struct timespec time) {
    return (int64_t)time.tv_sec * 1000000000 + time.tv_nsec;
}

static Stamp stamp_of(const char *path) {
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) return (Stamp){0};
    return (Stamp){(int64_t)status.st_ino, status.st_size, nanoseconds(status.st_mtim),
                   nanoseconds(status.st_ctim)};
}

bool watch_init(Watch *watch, const char *const *paths, size_t count) {
    *watch = (Watch){.lock = PTHREAD_MUTEX_INITIALIZER, .files = calloc(count, sizeof *watch->files)};
    while (watch->files && watch->count < count &&
           (watch->files[watch->count].path = strdup(paths[watch->count])))
        watch->count++;
    return watch->count == count;
}

static void free_files(WatchedFile *files, size_t count) {
    for (size_t i = 0; i < count; i++) free(files[i].path);
    free(files);
}

void watch_free(Watch *watch) {
    free_files(watch->files, watch->count);
}

/* Whether any file differs from its stamp. With `restamp`, none does afterwards. */
static bool compare(Watch *watch, bool restamp) {
    bool changed = false;
    pthread_mutex_lock(&watch->lock);
    for (size_t i = 0; i < watch->count; i++) {
        WatchedFile *file = &watch->files[i];
        Stamp now = stamp_of(file->path);
        changed |= memcmp(&now, &file->stamp, sizeof now) != 0;
        if (restamp) file->stamp = now;
    }
    pthread_mutex_unlock(&watch->lock);
    return changed;
}

void watch_start(Watch *watch) {
    clock_gettime(CLOCK_REALTIME, &watch->since);
    compare(watch, true);
}

bool watch_has_changed(Watch *watch) {
    return compare(watch, false);
}

/* The stamp that a file had when it was read. `place` is where it is likely to be in the list. */
static Stamp stamp_when_read(const Watch *watch, const char *path, size_t place) {
    for (size_t i = 0; i < watch->count; i++) {
        const WatchedFile *known = &watch->files[(place + i) % watch->count];
        if (strcmp(known->path, path) == 0) return known->stamp;
    }
    /* A file that is new to the list may have been saved just after it was read. */
    Stamp stamp = stamp_of(path);
    return stamp.changed > nanoseconds(watch->since) ? (Stamp){0} : stamp;
}

bool watch_follow(Watch *watch, rtscript *rt) {
    size_t count = 0;
    while (rtscript_get_file(rt, count)) count++;
    if (count == 0) return true;
    WatchedFile *files = calloc(count, sizeof *files);
    if (!files) return false;
    for (size_t i = 0; i < count; i++) {
        files[i].path = strdup(rtscript_get_file(rt, i)->path);
        if (!files[i].path) {
            free_files(files, i);
            return false;
        }
        files[i].stamp = stamp_when_read(watch, files[i].path, i);
    }
    pthread_mutex_lock(&watch->lock);
    free_files(watch->files, watch->count);
    watch->files = files;
    watch->count = count;
    watch->has_followed = true;
    pthread_mutex_unlock(&watch->lock);
    return true;
}

static void pause_briefly(void) {
    nanosleep(&(struct timespec){0, WATCH_MILLISECONDS * 1000000L}, NULL);
}

void watch_wait(Watch *watch) {
    while (!compare(watch, true)) pause_briefly();
    do pause_briefly();
    while (compare(watch, true));
}
