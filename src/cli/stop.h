/* Stopping early: on a signal, at the time limit, or because a watched file has changed. Signals belong to
 * the whole process, so this is the one module with state of its own. */
#ifndef CLI_STOP_H
#define CLI_STOP_H

#include "rtscript.h"

/* A later one in this list overrides an earlier. */
typedef enum StopReason { STOP_NONE, STOP_CHANGE, STOP_TIME, STOP_SIGNAL } StopReason;

/* What SIGINT, SIGTERM, SIGHUP and SIGXCPU do. */
typedef enum StopMode {
    STOP_AT_ONCE,   /* end the process: there is nothing to save */
    STOP_BY_CANCEL, /* cancel the work, and end the process if that goes unheeded */
    STOP_LATER      /* let a file be finished */
} StopMode;

void stop_install(void);
/* The scene that is to be cancelled, or NULL. The last one may be freed once this returns. */
void stop_set_target(rtscript *rt);
void stop_set_mode(StopMode mode);
/* Forgets a change or a time limit, and starts the clock. 0 seconds is no limit. */
void stop_start_clock(double seconds);

void stop_request(StopReason reason);
StopReason stop_reason(void);
/* If a signal has asked for a stop, ends the process by that signal. A shell leaves a loop only when its
 * child dies of SIGINT, not when it exits with 130. */
void stop_reraise(void);

#endif
