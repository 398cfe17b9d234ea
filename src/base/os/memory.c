/* Large blocks of memory. */
#include "base/os/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    LARGE = MEMORY_HUGE_PAGE / 2,      /* so that rounding up at most doubles a block */
    LARGE_ZEROS = MEMORY_HUGE_PAGE / 8 /* such blocks are few */
};

static size_t whole_pages(size_t size) {
    return (size + MEMORY_HUGE_PAGE - 1) / MEMORY_HUGE_PAGE * MEMORY_HUGE_PAGE;
}

static void *on_huge_pages(void *start, size_t size) {
#ifdef MADV_HUGEPAGE
    if (start) madvise(start, whole_pages(size), MADV_HUGEPAGE);
#else
    (void)size;
#endif
    return start;
}

void *memory_allocate(size_t size) {
    if (size < LARGE) return malloc(size);
    return size > SIZE_MAX / 2 ? NULL
                               : on_huge_pages(aligned_alloc(MEMORY_HUGE_PAGE, whole_pages(size)), size);
}

/* realloc would move a large block by its page tables, which breaks up the huge pages. Copying is quicker. */
void *memory_grow(void *block, size_t used, size_t size) {
    if (size < LARGE) return realloc(block, size);
    void *larger = memory_allocate(size);
    if (!larger) return NULL;
    if (used) memcpy(larger, block, used);
    free(block);
    return larger;
}

void *memory_allocate_zeros(size_t size, void **start) {
    if (size < LARGE_ZEROS) return *start = calloc(size, 1);
    char *block = size > SIZE_MAX / 2 ? NULL : calloc(whole_pages(size) + MEMORY_HUGE_PAGE, 1);
    if (!block) return NULL;
    *start = on_huge_pages(block + -(uintptr_t)block % MEMORY_HUGE_PAGE, size);
    return block;
}
