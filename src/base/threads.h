/* Running one function on several threads. */
#ifndef BASE_THREADS_H
#define BASE_THREADS_H

#include <stdbool.h>
#include <stddef.h>

enum { THREADS_MOST = 1024 };

/* The cores that this process may use. */
int threads_available(void);

/* Runs work(argument) on up to `count` threads and waits for them all. Fewer may start, so the calls must
 * share out the work among themselves. Each has a stack of at least `stack_size`, and the caller is one of
 * them if its own will do; 0 asks for nothing special. False means that none could start. */
bool threads_run(int count, size_t stack_size, void (*work)(void *argument), void *argument);

/* Calls work(argument, index) once for each index below `tasks`, on up to `count` threads. */
void threads_for(int count, size_t tasks, void (*work)(void *argument, size_t index), void *argument);

#endif
