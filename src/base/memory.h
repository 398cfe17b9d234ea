/* Large blocks of memory. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>

enum { MEMORY_HUGE_PAGE = 1 << 21 };

/* Says that a block from malloc is about to be filled. Huge pages then save most of its page faults. */
void memory_expect_use(void *block, size_t size);

#endif
