/* Large blocks of memory. A huge page costs about as much to fault in as thirty small ones. */
#ifndef BASE_OS_MEMORY_H
#define BASE_OS_MEMORY_H

#include <stddef.h>

enum { MEMORY_HUGE_PAGE = 1 << 21 };

/* As malloc, for a block that is to be filled from its start. A large one lies on whole huge pages. */
void *memory_allocate(size_t size);
/* As realloc, in the same way. Only the first `used` bytes are kept. */
void *memory_grow(void *block, size_t used, size_t size);
/* As calloc. The bytes start at `*start`, and what is given back is for free(). */
void *memory_allocate_zeros(size_t size, void **start);

#endif
