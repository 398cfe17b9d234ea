/* Making one allocation fail. Every unit test is linked so that malloc, calloc, realloc, aligned_alloc,
 * strdup and strndup come through here. */
#ifndef TESTS_ALLOCATION_H
#define TESTS_ALLOCATION_H

#include <stdbool.h>

/* Lets `successes` allocations through, fails the next, and lets the rest through. */
void allocation_fail_after(long successes);
/* Ends that, and tells whether the allocation was reached. So, to fail each in turn:
 *
 *     for (long n = 0;; n++) {
 *         allocation_fail_after(n);
 *         bool done = work();
 *         if (!allocation_restore()) break;
 *         assert_false(done);
 *     }
 */
bool allocation_restore(void);

#endif
