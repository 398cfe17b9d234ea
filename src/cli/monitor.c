/* A background thread that draws the progress bar and polls the watched files. */
#include "cli/monitor.h"

#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/stop.h"

enum { WIDEST_BAR = 40, NARROWEST_BAR = 10, WORDS_BYTES = 48, WORDS_COLUMNS = 28 };

/* Seconds: a shorter render shows no bar, and the bar is drawn no more often. */
static const double moment = 0.3, redraw_interval = 0.1;

bool monitor_wait(sem_t *semaphore, long microseconds) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += 1000 * microseconds;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    return sem_timedwait(semaphore, &until) == 0;
}

static void describe_time(char words[WORDS_BYTES], double seconds, const char *which) {
    long whole = seconds < 1e9 ? (long)seconds + 1 : 1000000000;
    if (whole < 60)
        snprintf(words, WORDS_BYTES, "%ld s %s", whole, which);
    else if (whole < 3600)
        snprintf(words, WORDS_BYTES, "%ld min %02ld s %s", whole / 60, whole % 60, which);
    else
        snprintf(words, WORDS_BYTES, "%ld h %02ld min %s", whole / 3600, whole / 60 % 60, which);
}

static void draw_bar(Monitor *monitor, double now) {
    /* A job in the background leaves the prompt alone. */
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    if (foreground > 0 && foreground != getpgrp()) return;

    double fraction = monitor->fraction;
    char words[WORDS_BYTES], bar[WIDEST_BAR + 1] = "", line[WIDEST_BAR + 2 * WORDS_BYTES];
    if (fraction > 0)
        describe_time(words, (now - monitor->trace_start) * (1 - fraction) / fraction, "left");
    else
        describe_time(words, now - monitor->start, "so far");

    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    int columns = window.ws_col ? window.ws_col : 80, width = columns - WORDS_COLUMNS;
    if (width > WIDEST_BAR) width = WIDEST_BAR;
    for (int i = 0; i < width; i++) bar[i] = i + 1 <= fraction * width ? '#' : '-';
    int used = width < NARROWEST_BAR ? 0 : snprintf(line, sizeof line, "[%s] ", bar);
    used += snprintf(line + used, sizeof line - (size_t)used, "%3d%%  %s", (int)(100 * fraction), words);
    /* A line that wrapped could not be drawn over. */
    if (used >= columns) line[columns - 1] = '\0';
    console_status(monitor->console, line);
}

static void *monitor_loop(void *argument) {
    Monitor *monitor = argument;
    double next_bar = monitor->start + moment;
    while (!monitor_wait(&monitor->ended, WATCH_MILLISECONDS * 1000L)) {
        if (monitor->watch && watch_has_changed(monitor->watch)) stop_request(STOP_CHANGE);
        double now = console_clock();
        if (!monitor->shows_progress || now < next_bar || stop_reason() != STOP_NONE) continue;
        draw_bar(monitor, now);
        next_bar = now + redraw_interval;
    }
    return NULL;
}

void monitor_start(Monitor *monitor, Console *console, Watch *watch) {
    *monitor = (Monitor){.console = console,
                         .watch = watch,
                         .shows_progress = console->is_terminal && !console->quiet,
                         .start = console_clock()};
    if ((!watch && !monitor->shows_progress) || sem_init(&monitor->ended, 0, 0) != 0) return;
    /* The new thread takes no signals, so that they interrupt the one that may be waiting on a pipe. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    monitor->running = pthread_create(&monitor->thread, NULL, monitor_loop, monitor) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void monitor_advance(Monitor *monitor, double fraction) {
    if (monitor->trace_start == 0) monitor->trace_start = console_clock();
    monitor->fraction = fraction;
}

void monitor_end(Monitor *monitor) {
    if (!monitor->running) return;
    sem_post(&monitor->ended);
    pthread_join(monitor->thread, NULL);
    sem_destroy(&monitor->ended);
    monitor->running = false;
    console_status(monitor->console, NULL);
}
