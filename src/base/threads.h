/* Running one function on several threads. */
#ifndef BASE_THREADS_H
#define BASE_THREADS_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

enum { THREADS_MOST = 1024 };

/* The cores that this process may use. */
int threads_available(void);

/* Runs work(argument) on up to `count` threads and waits for them all. Fewer may start, so the calls must
 * share out the work among themselves. Each has a stack of at least `stack_size`, and the caller is one of
 * them if its own will do; 0 asks for nothing special. False means that none could start. */
bool threads_run(int count, size_t stack_size, void (*work)(void *argument), void *argument);

/* Threads that have done their work, and may still be ending. A zeroed one is empty. */
typedef struct Leavers {
    pthread_t *threads;
    int count;
    pid_t process; /* the child of a fork does not have them */
} Leavers;

/* As threads_run, but it waits only for the work, since a thread takes long to end. With `leavers` NULL
 * it waits for that too. */
bool threads_run_and_go(Leavers *leavers, int count, size_t stack_size, void (*work)(void *argument),
                        void *argument);
/* Waits for them to end, and leaves it empty. */
void threads_see_off(Leavers *leavers);

/* Calls work(argument, index) once for each index below `tasks`, on up to `count` threads. */
void threads_for(int count, size_t tasks, void (*work)(void *argument, size_t index), void *argument);

#endif
