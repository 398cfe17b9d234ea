/* What the viewer's two threads share. */
#include "tools/view/viewer.h"

#include <ctype.h>
#include <stdarg.h>

#include "cli/stop.h"

enum { NOTICE_SECONDS = 6 };

/* A drag does not cancel the first sketch of a view, nor a step the load of a frame, or while either went on
 * nothing would ever be shown. */
void viewer_request(Viewer *viewer, ViewerRequest request) {
    viewer->requests |= request;
    bool cancels = viewer->activity == ACTIVITY_REFINING
                       ? request != REQUEST_SAVE
                       : request == REQUEST_QUIT || request == REQUEST_RELOAD;
    if (cancels) stop_request(STOP_CHANGE);
    pthread_cond_signal(&viewer->requested);
}

void viewer_show(Viewer *viewer) {
    if (!viewer->is_stale) viewer->wake_window();
    viewer->is_stale = true;
}

void viewer_notify(Viewer *viewer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(viewer->notice, sizeof viewer->notice, format, arguments);
    va_end(arguments);
    viewer->notice_until = console_clock() + NOTICE_SECONDS;
    viewer_show(viewer);
}

/* It may hold the name of a stranger's file, whose control characters must not reach a terminal. */
void viewer_print_notice(const Viewer *viewer) {
    for (const char *c = viewer->notice; *c; c++) putchar(iscntrl((unsigned char)*c) ? '?' : *c);
    putchar('\n');
    fflush(stdout);
}

void viewer_begin(Viewer *viewer, ViewerActivity activity) {
    viewer->activity = activity;
    stop_start_clock(activity == ACTIVITY_LOADING ? viewer->arguments.time_limit : 0);
    pthread_mutex_unlock(&viewer->lock);
}

void viewer_end(Viewer *viewer) {
    pthread_mutex_lock(&viewer->lock);
    stop_start_clock(0);
    viewer->activity = ACTIVITY_IDLE;
}
