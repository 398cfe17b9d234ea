/* A background thread that draws the progress bar and polls the watched files. */
#ifndef CLI_MONITOR_H
#define CLI_MONITOR_H

#include <semaphore.h>
#include <stdatomic.h>

#include "cli/console.h"
#include "cli/watch.h"

typedef struct Monitor {
    Console *console;
    Watch *watch; /* or NULL */
    bool shows_progress, running;
    pthread_t thread;
    sem_t ended;
    double start;
    _Atomic double trace_start; /* 0 until then */
    _Atomic double fraction;
} Monitor;

/* Starts no thread if it would have nothing to do. */
void monitor_start(Monitor *monitor, Console *console, Watch *watch);
/* Sets the share of the work that is done. The first call starts the estimate of the time left. */
void monitor_advance(Monitor *monitor, double fraction);
/* Removes the bar. It does not wait for the thread's next turn. */
void monitor_end(Monitor *monitor);

/* Waits for a semaphore, but no longer than this. */
bool monitor_wait(sem_t *semaphore, long microseconds);

#endif
