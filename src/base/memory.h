/* Large blocks of memory. A huge page costs about as much to fault in as thirty small ones. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>

enum { MEMORY_HUGE_PAGE = 1 << 21 };

/* As malloc, for a block that is to be filled from its start. A large one lies on whole huge pages. */
void *memory_allocate(size_t size);
/* As realloc, in the same way. Only the first `used` bytes are kept. */
void *memory_grow(void *block, size_t used, size_t size);
/* As calloc. The bytes start at `*start`, and what is given back is for free(). */
void *memory_allocate_zeros(size_t size, void **start);
/* Faults in the page at `start`, and changes nothing. Threads that all came upon a huge page at once would
 * each clear one, and all but one in vain. */
void memory_touch(void *start);
/* Faults in small pages that are about to be written, all in one call. On a virtual machine that saves two
 * fifths of their cost. */
void memory_expect(void *start, size_t size);
/* The same, for as much stack below the caller as a ray and its shadows take. */
void memory_expect_stack(void);

#endif
