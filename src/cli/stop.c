/* Stopping early: on a signal, at the time limit, or because a watched file has changed. */
#include "cli/stop.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/time.h>
#include <unistd.h>

enum { GRACE_SECONDS = 2, SHELL_SIGNAL_BASE = 128 };

static struct {
    _Atomic(rtscript *) target;
    atomic_int manner, reason, signal;
} stop;

void stop_request(StopReason reason) {
    int earlier = stop.reason;
    while (earlier < (int)reason && !atomic_compare_exchange_weak(&stop.reason, &earlier, (int)reason))
        continue;
    rtscript *target = stop.target;
    if (target) rtscript_cancel(target);
}

StopReason stop_reason(void) {
    return (StopReason)stop.reason;
}

int stop_exit_status(void) {
    return SHELL_SIGNAL_BASE + stop.signal;
}

static void on_interrupt(int number) {
    if (stop.reason == STOP_SIGNAL) return;
    stop.signal = number;
    if (stop.manner == STOP_AT_ONCE) _exit(stop_exit_status());
    stop_request(STOP_SIGNAL);
    alarm(GRACE_SECONDS);
}

static void on_alarm(int number) {
    static const char message[] = "rtscript: error: the time limit has run out\n";
    (void)number;
    if (stop.reason < STOP_TIME || stop.manner == STOP_LATER) {
        stop_request(STOP_TIME);
        alarm(GRACE_SECONDS);
        return;
    }
    if (stop.reason == STOP_SIGNAL) _exit(stop_exit_status());
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(RTSCRIPT_FAILED);
}

static void handle(int number, void (*handler)(int)) {
    /* Without SA_RESTART, so that a wait on a pipe ends. */
    struct sigaction action = {.sa_handler = handler};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void stop_install(void) {
    handle(SIGINT, on_interrupt);
    handle(SIGTERM, on_interrupt);
    handle(SIGALRM, on_alarm);
    /* A closed pipe ends the command quietly, whatever its parent chose. */
    handle(SIGPIPE, SIG_DFL);
    /* A file that grows past `ulimit -f` is then an error like a full disk, and is cleared away. */
    handle(SIGXFSZ, SIG_IGN);
}

void stop_aim(rtscript *rt) {
    stop.target = rt;
}

void stop_set_manner(StopManner manner) {
    stop.manner = (int)manner;
}

void stop_start_clock(double seconds) {
    int earlier = stop.reason;
    if (earlier == STOP_SIGNAL) return;
    long long microseconds = seconds > 0 ? (long long)(seconds * 1e6) + 1 : 0;
    struct itimerval timer = {
        .it_value = {(time_t)(microseconds / 1000000), (suseconds_t)(microseconds % 1000000)}};
    setitimer(ITIMER_REAL, &timer, NULL);
    atomic_compare_exchange_strong(&stop.reason, &earlier, STOP_NONE);
}
