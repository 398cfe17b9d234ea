/* Starting, limiting and ending a process. */
#include "tools/lsp/child.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STALLED_SECONDS = 60 }; /* of the clock, for a disk that hangs */

#define CHILD_BYTES ((rlim_t)1 << 30)

/* A sanitizer's shadow memory alone is past any limit. */
#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
#define SANITIZED
#elif defined __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif

static void confine_self(void) {
    /* Nothing that a library prints may get into the protocol. */
    dup2(STDERR_FILENO, STDOUT_FILENO);
    close(STDIN_FILENO);
    /* The timers are the child's own, so they also end one that has outlived the server. */
    signal(SIGPROF, SIG_DFL);
    signal(SIGALRM, SIG_DFL);
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = {CHILD_SECONDS, 0}}, NULL);
    alarm(STALLED_SECONDS);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
#ifndef SANITIZED
    setrlimit(RLIMIT_DATA, &(struct rlimit){CHILD_BYTES, CHILD_BYTES});
#endif
}

bool child_start(Child *child, ChildWork *work, const void *user) {
    int ends[2];
    if (pipe(ends) != 0) return false;
    *child = (Child){.process = fork(), .descriptor = ends[0]};
    if (child->process <= 0) close(ends[0]);
    if (child->process == 0) {
        confine_self();
        _exit(work(user, ends[1]) ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    close(ends[1]);
    return child->process > 0;
}

ChildEnd child_stop(Child *child) {
    int status = 0;
    kill(child->process, SIGKILL);
    waitpid(child->process, &status, 0);
    close(child->descriptor);
    if (WIFSIGNALED(status) && (WTERMSIG(status) == SIGPROF || WTERMSIG(status) == SIGALRM))
        return CHILD_TIMED_OUT;
    return status == 0 ? CHILD_DONE : CHILD_FAILED;
}
