/* Large blocks of memory. */
#include "base/memory.h"

#include <stdint.h>
#include <sys/mman.h>

enum { PAGE = 1 << 12 };

void memory_expect_use(void *block, size_t size) {
#ifdef MADV_HUGEPAGE
    /* Advising the block's first and last pages too keeps its mapping whole, so realloc need not copy it. */
    size_t lead = (uintptr_t)block % PAGE;
    if (block && size >= MEMORY_HUGE_PAGE) madvise((char *)block - lead, size + lead, MADV_HUGEPAGE);
#else
    (void)block;
    (void)size;
#endif
}
