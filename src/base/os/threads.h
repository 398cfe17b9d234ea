/* A fork-join thread pool: workers are started for a job, and joined at its end. */
#ifndef BASE_OS_THREADS_H
#define BASE_OS_THREADS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

enum { THREADS_MOST = 1024 };

/* One call on a thread of its own. A zeroed one is not running. */
typedef struct Thread {
    void (*work)(void *argument);
    void *argument;
    pthread_t handle;
    bool is_running;
} Thread;

/* A `stack_size` of 0 is the system's. False if it could not start. */
bool thread_start(Thread *thread, size_t stack_size, void (*work)(void *argument), void *argument);
/* Waits for it, if it is running. */
void thread_join(Thread *thread);

/* The cores that this process may use, by its affinity mask and its cgroup's quota. */
int threads_available(void);

/* Runs work(argument) on up to `count` threads and waits for them all. Fewer may start, so the calls must
 * share out the work among themselves. With a `stack_size` of 0 the caller is one of them. Otherwise each is
 * a new thread with such a stack, since nothing is known of the caller's. False if none could start. */
bool threads_run(int count, size_t stack_size, void (*work)(void *argument), void *argument);

/* Calls work(argument, index) once for each index below `tasks`, on up to `count` threads. */
void threads_for(int count, size_t tasks, void (*work)(void *argument, size_t index), void *argument);

#endif
