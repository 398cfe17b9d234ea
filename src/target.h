/* A path that is to be written. A file there is replaced whole or not at all.
 *
 * The functions give 0, or an errno value. */
#ifndef TARGET_H
#define TARGET_H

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
/* Makes a file beside the target that has no name, and so cannot be left behind. Not every system can. */
int target_create_nameless(const Target *target, int *descriptor);
/* Makes such a file the temporary one. */
int target_adopt(Target *target, int descriptor);
/* Puts the temporary file in the target's place, or else removes it. */
int target_replace(const Target *target);

#endif
