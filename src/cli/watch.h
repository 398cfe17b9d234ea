/* Noticing that one of a scene's files has been saved. It looks at names, not at open files, so it sees an
 * editor that saves by renaming, a file that appears, and a network disk. */
#ifndef CLI_WATCH_H
#define CLI_WATCH_H

#include <pthread.h>
#include <stdbool.h>
#include <time.h>

#include "rtscript.h"

/* How often the files are looked at. */
enum { WATCH_MILLISECONDS = 25 };

typedef struct Watch {
    pthread_mutex_t lock;
    struct WatchedFile *files;
    size_t count;
    bool has_followed;     /* whether any run has got as far as looking for a file */
    struct timespec since; /* when the files began to be read */
} Watch;

/* Starts with these files. Free it even if memory runs out, which gives false. */
bool watch_init(Watch *watch, const char *const *paths, size_t count);
void watch_free(Watch *watch);
/* Call it before the files are read: takes them as they are now. */
void watch_start(Watch *watch);
/* Call it after: watches the files that `rt` has read or looked for. False when memory runs out. */
bool watch_follow(Watch *watch, rtscript *rt);
/* For any thread. */
bool watch_has_changed(Watch *watch);
/* Waits until a file has changed, and its writer has paused. */
void watch_wait(Watch *watch);

#endif
