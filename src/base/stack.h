/* Calling a function that may need more stack than its caller has. */
#ifndef BASE_STACK_H
#define BASE_STACK_H

#include <stdbool.h>
#include <stddef.h>

/* Runs work(argument) on the calling thread, with a stack of at least `size`. False if that cannot be had;
 * a new thread with such a stack then serves as well, but takes longer to start than a small scene to read.
 */
bool stack_run(size_t size, void (*work)(void *argument), void *argument);

#endif
