/* A path that is to be written, and the temporary file that takes its place. */
#include "base/os/target.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_TRIES = 1000 };

static int name_beside(char name[PATH_MAX], const char *path, const char *leaf) {
    const char *slash = strrchr(path, '/');
    size_t folder = slash && leaf[0] != '/' ? (size_t)(slash - path) + 1 : 0, size = strlen(leaf) + 1;
    if (folder + size > PATH_MAX) return ENAMETOOLONG;
    memmove(name, path, folder);
    memcpy(name + folder, leaf, size);
    return 0;
}

static int follow_links(Target *target) {
    for (int links = 0; links < MOST_LINKS; links++) {
        /* The links that stand for descriptors, such as /dev/stdout, lead here. */
        if (target->exists &&
            (strncmp(target->path, "/proc/", 6) == 0 || strncmp(target->path, "/dev/fd/", 8) == 0)) {
            target->in_place = true;
            return 0;
        }
        char link[PATH_MAX];
        ssize_t length = readlink(target->path, link, sizeof link - 1);
        if (length < 0) return 0;
        link[length] = '\0';
        int error = name_beside(target->path, target->path, link);
        if (error) return error;
    }
    return ELOOP;
}

int target_locate(Target *target, const char *path) {
    target->exists = stat(path, &target->status) == 0;
    if (!target->exists && (errno != ENOENT || !*path)) return errno;
    if (target->exists && S_ISDIR(target->status.st_mode)) return EISDIR;
    if (target->exists && access(path, W_OK) != 0) return errno;
    target->in_place = target->exists && !S_ISREG(target->status.st_mode);
    int error = name_beside(target->path, "", path);
    return error || target->in_place ? error : follow_links(target);
}

static int name_temporary(Target *target, int attempt) {
    char leaf[64];
    snprintf(leaf, sizeof leaf, ".rtscript-%ld-%d.tmp", (long)getpid(), attempt);
    return name_beside(target->temporary, target->path, leaf);
}

static void copy_permissions(const Target *target, int descriptor) {
    if (target->exists) fchmod(descriptor, target->status.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
}

int target_create(Target *target, int *descriptor) {
    int error = EEXIST;
    for (int attempt = 0; error == EEXIST && attempt < MOST_TRIES; attempt++) {
        if ((error = name_temporary(target, attempt))) break;
        *descriptor = open(target->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (*descriptor < 0) error = errno;
    }
    if (!error) copy_permissions(target, *descriptor);
    return error;
}

int target_sync(const Target *target, int descriptor) {
    /* Some file systems cannot sync at all. */
    return target->in_place || fsync(descriptor) == 0 || errno == EINVAL || errno == ENOTSUP ? 0 : errno;
}

int target_replace(const Target *target) {
    if (rename(target->temporary, target->path) == 0) return 0;
    int error = errno;
    unlink(target->temporary);
    return error;
}
