/* A path that is to be written, and the temporary file that takes its place. */
#include "target.h"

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

static int duplicate(int descriptor) {
    return fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
}

int target_create_nameless(const Target *target, int *descriptor) {
#ifdef O_TMPFILE
    char folder[PATH_MAX];
    int error = name_beside(folder, target->path, ".");
    if (error) return error;
    *descriptor = open(folder, O_RDWR | O_TMPFILE | O_CLOEXEC, 0666);
    if (*descriptor < 0) return errno;
    if (*descriptor > STDERR_FILENO) return 0;
    /* It stays open for long. In the place of a standard stream that is closed, it would get the messages. */
    int low = *descriptor;
    *descriptor = duplicate(low);
    close(low);
    return *descriptor < 0 ? EMFILE : 0;
#else
    (void)target;
    (void)descriptor;
    return ENOTSUP;
#endif
}

int target_adopt(Target *target, int descriptor) {
    /* Some file systems tell of a failure to write only when a descriptor is closed. */
    int copy = duplicate(descriptor);
    if (copy >= 0 && close(copy) != 0) return errno;
    char nameless[32];
    snprintf(nameless, sizeof nameless, "/proc/self/fd/%d", descriptor);
    copy_permissions(target, descriptor);
    int error = EEXIST;
    for (int attempt = 0; error == EEXIST && attempt < MOST_TRIES; attempt++) {
        if ((error = name_temporary(target, attempt))) break;
        if (linkat(AT_FDCWD, nameless, AT_FDCWD, target->temporary, AT_SYMLINK_FOLLOW) != 0) error = errno;
    }
    return error;
}

int target_replace(const Target *target) {
#ifdef RENAME_EXCHANGE
    /* Renaming over a file makes ext4 start writing to the disk at once, which takes as long again as all the
     * rest of saving. An exchange is as atomic, and leaves that for later. */
    if (target->exists &&
        renameat2(AT_FDCWD, target->temporary, AT_FDCWD, target->path, RENAME_EXCHANGE) == 0) {
        unlink(target->temporary);
        return 0;
    }
#endif
    if (rename(target->temporary, target->path) == 0) return 0;
    int error = errno;
    unlink(target->temporary);
    return error;
}
