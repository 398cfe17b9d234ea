/* Stopping early: on a signal, at the time limit, or because a watched file has changed. Signals belong to
 * the whole process, so this is the one module with state of its own. */
#ifndef CLI_STOP_H
#define CLI_STOP_H

#include "rtscript.h"

/* A later one in this list overrides an earlier. */
typedef enum StopReason { STOP_NONE, STOP_CHANGE, STOP_TIME, STOP_SIGNAL } StopReason;

/* What SIGINT and SIGTERM do. */
typedef enum StopManner {
    STOP_AT_ONCE,   /* end the process: there is nothing to save */
    STOP_BY_CANCEL, /* cancel the work, and end the process if that goes unheeded */
    STOP_LATER      /* let a file be finished */
} StopManner;

void stop_install(void);
/* The scene that is to be cancelled, or NULL. */
void stop_aim(rtscript *rt);
void stop_set_manner(StopManner manner);
/* Forgets a change or a time limit, and starts the clock. 0 seconds is no limit. */
void stop_start_clock(double seconds);

void stop_request(StopReason reason);
StopReason stop_reason(void);
/* The exit status that the signal calls for. */
int stop_exit_status(void);

#endif
