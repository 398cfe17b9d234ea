/* Running one function on several threads. */
#include "base/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "base/turns.h"

typedef struct Call {
    void (*work)(void *);
    void *argument;
    atomic_int finished;
} Call;

typedef struct Tasks {
    void (*work)(void *, size_t);
    void *argument;
    size_t count;
    atomic_size_t next;
} Tasks;

int threads_available(void) {
    long count = 0;
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) count = CPU_COUNT(&allowed);
#endif
    if (count == 0) count = sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : count > THREADS_MOST ? THREADS_MOST : (int)count;
}

static void *start(void *argument) {
    Call *call = argument;
    call->work(call->argument);
    /* After this, the call may be gone. */
    call->finished++;
    return NULL;
}

/* Linux may leave a new thread waiting on its maker's core for 20 ms while others are idle. So each is sent
 * to the next core after `*core`, where -1 stands for the caller's, and is then free to move again. */
static void send_to_next_core(pthread_t thread, int *core) {
#ifdef __linux__
    cpu_set_t allowed, only;
    if (*core < 0) *core = sched_getcpu();
    if (*core < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
    do *core = (*core + 1) % CPU_SETSIZE;
    while (!CPU_ISSET((size_t)*core, &allowed));
    CPU_ZERO(&only);
    CPU_SET((size_t)*core, &only);
    if (pthread_setaffinity_np(thread, sizeof only, &only) == 0)
        pthread_setaffinity_np(thread, sizeof allowed, &allowed);
#else
    (void)thread;
    (void)core;
#endif
}

/* Handing work to a new thread and waiting for it can take longer than a small picture does. Only the first
 * thread's stack is known without asking /proc, and half of it is left to the caller. */
static bool caller_has_room(size_t stack_size) {
#ifdef SYS_gettid
    struct rlimit limit;
    if (stack_size && syscall(SYS_gettid) == getpid() && getrlimit(RLIMIT_STACK, &limit) == 0)
        return limit.rlim_cur != RLIM_INFINITY && stack_size <= limit.rlim_cur / 2;
#endif
    return stack_size == 0;
}

static void join(const pthread_t *threads, int count) {
    for (int i = 0; i < count; i++) pthread_join(threads[i], NULL);
}

void threads_see_off(Leavers *leavers) {
    if (leavers->count && leavers->process == getpid()) join(leavers->threads, leavers->count);
    free(leavers->threads);
    *leavers = (Leavers){0};
}

/* False if they are not done soon; it is then better to sleep until they end. */
static bool let_go(Leavers *leavers, const Call *call, const pthread_t *threads, int count) {
    for (int looks = 0; looks < TURNS_LOOKS_AWAKE && call->finished < count; looks++) sched_yield();
    size_t size = (size_t)count * sizeof *threads;
    pthread_t *kept = call->finished == count ? malloc(size) : NULL;
    if (kept) *leavers = (Leavers){memcpy(kept, threads, size), count, getpid()};
    return kept;
}

bool threads_run_and_go(Leavers *leavers, int count, size_t stack_size, void (*work)(void *),
                        void *argument) {
    if (leavers) threads_see_off(leavers);
    bool caller_helps = caller_has_room(stack_size);
    pthread_t threads[THREADS_MOST];
    Call call = {work, argument, 0};
    int started = 0, wanted = (count > THREADS_MOST ? THREADS_MOST : count) - caller_helps;
    pthread_attr_t attributes;
    if (wanted > 0 && pthread_attr_init(&attributes) == 0) {
        int core = -1;
        if (stack_size == 0 || pthread_attr_setstacksize(&attributes, stack_size) == 0)
            for (; started < wanted && pthread_create(&threads[started], &attributes, start, &call) == 0;
                 started++)
                if (caller_helps || started > 0) send_to_next_core(threads[started], &core);
        pthread_attr_destroy(&attributes);
    }
    if (caller_helps) work(argument);
    if (!leavers || started == 0 || !let_go(leavers, &call, threads, started)) join(threads, started);
    return caller_helps || started > 0;
}

bool threads_run(int count, size_t stack_size, void (*work)(void *), void *argument) {
    return threads_run_and_go(NULL, count, stack_size, work, argument);
}

static void take_tasks(void *argument) {
    Tasks *tasks = argument;
    for (size_t index; (index = atomic_fetch_add(&tasks->next, 1)) < tasks->count;)
        tasks->work(tasks->argument, index);
}

void threads_for(int count, size_t tasks, void (*work)(void *, size_t), void *argument) {
    Tasks shared = {work, argument, tasks, 0};
    threads_run(tasks < (size_t)count ? (int)tasks : count, 0, take_tasks, &shared);
}
