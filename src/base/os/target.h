/* A path that is to be written. A file there is replaced whole or not at all.
 *
 * The functions give 0, or an errno value. */
#ifndef BASE_OS_TARGET_H
#define BASE_OS_TARGET_H

#include <limits.h>
#include <stdbool.h>
#include <sys/stat.h>

typedef struct Target {
    char path[PATH_MAX];      /* with symbolic links followed, so that they are kept */
    char temporary[PATH_MAX]; /* beside it */
    bool exists, in_place;
    struct stat status;
} Target;

int target_locate(Target *target, const char *path);

/* The rest are for a target that is not written `in_place`. */

/* Makes the temporary file, with the permissions of the file that it will replace. */
int target_create(Target *target, int *descriptor);
/* Waits until what was written is on the disk. Without that, a power cut soon after target_replace could
 * lose both the old file and the new. */
int target_sync(const Target *target, int descriptor);
/* Puts the temporary file in the target's place, or else removes it. */
int target_replace(const Target *target);

#endif
