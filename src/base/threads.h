/* Running one function on several threads. */
#ifndef BASE_THREADS_H
#define BASE_THREADS_H

#include <stdbool.h>
#include <stddef.h>

enum { THREADS_MOST = 1024 };

/* The cores that this process may use. */
int threads_available(void);

/* Runs work(argument) on up to `count` threads and waits for them all. Fewer may start, so the calls must
 * share out the work among themselves. With a `stack_size` of 0 the caller is one of the threads, and the
 * result is true. Otherwise each has a stack of that size, and false means that none could start. */
bool threads_run(int count, size_t stack_size, void (*work)(void *argument), void *argument);

/* Calls work(argument, index) once for each index below `tasks`, on up to `count` threads. */
void threads_for(int count, size_t tasks, void (*work)(void *argument, size_t index), void *argument);

#endif
