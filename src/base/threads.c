/* Running one function on several threads. */
#include "base/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Linux may leave a new thread waiting on its maker's core for 20 ms while others are idle. So each begins
 * on a core of its own, and is then free to move. */
#ifdef __GLIBC__

typedef struct Cores {
    cpu_set_t allowed;
    bool known;
    size_t last; /* where the latest thread began */
} Cores;

static void cores_find(Cores *cores) {
    int here = sched_getcpu();
    cores->known = here >= 0 && sched_getaffinity(0, sizeof cores->allowed, &cores->allowed) == 0;
    cores->last = (size_t)here;
}

static void cores_take_next(Cores *cores, pthread_attr_t *attributes) {
    if (!cores->known) return;
    do cores->last = (cores->last + 1) % CPU_SETSIZE;
    while (!CPU_ISSET(cores->last, &cores->allowed));
    cpu_set_t only;
    CPU_ZERO(&only);
    CPU_SET(cores->last, &only);
    pthread_attr_setaffinity_np(attributes, sizeof only, &only);
}

static void cores_release(const Cores *cores) {
    if (cores->known) sched_setaffinity(0, sizeof cores->allowed, &cores->allowed);
}

#else

typedef bool Cores;
#define cores_find(cores) ((void)0)
#define cores_take_next(cores, attributes) ((void)0)
#define cores_release(cores) ((void)0)

#endif

typedef struct Call {
    void (*work)(void *);
    void *argument;
    Cores cores;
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
    const Call *call = argument;
    cores_release(&call->cores);
    call->work(call->argument);
    return NULL;
}

static bool start_thread(pthread_t *thread, size_t stack_size, Call *call, bool on_next_core) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return false;
    if (on_next_core) cores_take_next(&call->cores, &attributes);
    bool started = (stack_size == 0 || pthread_attr_setstacksize(&attributes, stack_size) == 0) &&
                   pthread_create(thread, &attributes, start, call) == 0;
    pthread_attr_destroy(&attributes);
    return started;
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

bool threads_run(int count, size_t stack_size, void (*work)(void *), void *argument) {
    bool caller_helps = caller_has_room(stack_size);
    pthread_t threads[THREADS_MOST];
    Call call = {.work = work, .argument = argument};
    int started = 0, wanted = (count > THREADS_MOST ? THREADS_MOST : count) - caller_helps;
    if (wanted > 0) cores_find(&call.cores);
    /* A sandbox may refuse the choice of a core. */
    while (started < wanted &&
           (((caller_helps || started > 0) && start_thread(&threads[started], stack_size, &call, true)) ||
            start_thread(&threads[started], stack_size, &call, false)))
        started++;
    if (caller_helps) work(argument);
    for (int i = 0; i < started; i++) pthread_join(threads[i], NULL);
    return caller_helps || started > 0;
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
