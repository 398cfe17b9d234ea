/* Stopping early: on a signal, at the time limit, or because a watched file has changed. */
#include "cli/stop.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

enum { GRACE_SECONDS = 2, SHELL_SIGNAL_BASE = 128 };

static struct {
    _Atomic(rtscript *) target;
    atomic_int cancelling; /* the threads that may be holding `target` */
    atomic_int mode, reason, signal;
} stop;

void stop_request(StopReason reason) {
    int earlier = stop.reason;
    while (earlier < (int)reason && !atomic_compare_exchange_weak(&stop.reason, &earlier, (int)reason))
        continue;
    stop.cancelling++;
    rtscript *target = stop.target;
    if (target) rtscript_cancel(target);
    stop.cancelling--;
}

StopReason stop_reason(void) {
    return (StopReason)stop.reason;
}

static void handle(int number, void (*handler)(int)) {
    /* Without SA_RESTART, so that a wait on a pipe ends. */
    struct sigaction action = {.sa_handler = handler};
    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

void stop_reraise(void) {
    int number = stop.signal;
    if (!number) return;
    /* By default SIGXCPU dumps core, which is of no use after an orderly stop. */
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    handle(number, SIG_DFL);
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    raise(number);
    /* Process 1 of a container does not die of its own signals. */
    _exit(SHELL_SIGNAL_BASE + number);
}

static void on_interrupt(int number) {
    if (stop.reason == STOP_SIGNAL) return;
    stop.signal = number;
    if (stop.mode == STOP_AT_ONCE) stop_reraise();
    stop_request(STOP_SIGNAL);
    alarm(GRACE_SECONDS);
}

static void on_alarm(int number) {
    static const char message[] = "rtscript: error: the time limit has run out\n";
    (void)number;
    if (stop.reason < STOP_TIME || stop.mode == STOP_LATER) {
        stop_request(STOP_TIME);
        alarm(GRACE_SECONDS);
        return;
    }
    stop_reraise();
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(RTSCRIPT_FAILED);
}

/* nohup, and a shell that starts a job with &, ask for a signal to stay ignored. */
static void handle_unless_ignored(int number) {
    struct sigaction inherited;
    if (sigaction(number, NULL, &inherited) != 0 || inherited.sa_handler != SIG_IGN)
        handle(number, on_interrupt);
}

void stop_install(void) {
    handle_unless_ignored(SIGINT);
    handle_unless_ignored(SIGTERM);
    handle_unless_ignored(SIGHUP);
    handle_unless_ignored(SIGXCPU);
    handle(SIGALRM, on_alarm);
    /* A closed pipe ends the command quietly, whatever its parent chose. */
    handle(SIGPIPE, SIG_DFL);
    /* If this were left ignored, the exit status of ffmpeg would be lost. */
    handle(SIGCHLD, SIG_DFL);
    /* A file that grows past `ulimit -f` is then an error like a full disk, and is cleared away. */
    handle(SIGXFSZ, SIG_IGN);
}

void stop_set_target(rtscript *rt) {
    stop.target = rt;
    /* A signal handler cannot take a lock. */
    while (stop.cancelling > 0) sched_yield();
}

void stop_set_mode(StopMode mode) {
    stop.mode = (int)mode;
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
