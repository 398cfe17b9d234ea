/* The thread pool. */
#include "base/os/threads.h"

#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/os/cgroup.h"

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
    const Thread *thread = argument;
    thread->work(thread->argument);
    return NULL;
}

bool thread_start(Thread *thread, size_t stack_size, void (*work)(void *), void *argument) {
    *thread = (Thread){.work = work, .argument = argument};
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return false;
    thread->is_running = (stack_size == 0 || pthread_attr_setstacksize(&attributes, stack_size) == 0) &&
                         pthread_create(&thread->handle, &attributes, start, thread) == 0;
    pthread_attr_destroy(&attributes);
    return thread->is_running;
}

void thread_join(Thread *thread) {
    if (thread->is_running) pthread_join(thread->handle, NULL);
    thread->is_running = false;
}

bool threads_run(int count, size_t stack_size, void (*work)(void *), void *argument) {
    bool caller_helps = stack_size == 0;
    Thread threads[THREADS_MOST];
    int started = 0, wanted = (count > THREADS_MOST ? THREADS_MOST : count) - caller_helps;
    while (started < wanted && thread_start(&threads[started], stack_size, work, argument)) started++;
    if (caller_helps) work(argument);
    for (int i = 0; i < started; i++) thread_join(&threads[i]);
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
