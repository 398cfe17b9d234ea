/* The thread pool. */
#include "base/os/threads.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/os/cgroup.h"

typedef struct Call {
    void (*work)(void *);
    void *argument;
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
    long quota = cgroup_cores("/proc/self/cgroup", "/sys/fs/cgroup");
    if (quota > 0 && quota < count) count = quota;
    return count < 1 ? 1 : count > THREADS_MOST ? THREADS_MOST : (int)count;
}

static void *start(void *argument) {
    Call *call = argument;
    call->work(call->argument);
    return NULL;
}

bool threads_run(int count, size_t stack_size, void (*work)(void *), void *argument) {
    bool caller_helps = stack_size == 0;
    pthread_t threads[THREADS_MOST];
    Call call = {work, argument};
    int started = 0, wanted = (count > THREADS_MOST ? THREADS_MOST : count) - caller_helps;
    pthread_attr_t attributes;
    if (wanted > 0 && pthread_attr_init(&attributes) == 0) {
        if (caller_helps || pthread_attr_setstacksize(&attributes, stack_size) == 0)
            while (started < wanted && pthread_create(&threads[started], &attributes, start, &call) == 0)
                started++;
        pthread_attr_destroy(&attributes);
    }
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
