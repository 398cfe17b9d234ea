/* Large blocks of memory. */
#include "base/memory.h"

#include <stdint.h>
#include <sys/mman.h>

enum { PAGE = 1 << 12, HUGE_PAGE = 1 << 21 };

void memory_expect_use(void *block, size_t size) {
#ifdef MADV_HUGEPAGE
    size_t lead = (PAGE - (uintptr_t)block % PAGE) % PAGE;
    if (block && size >= (size_t)2 * HUGE_PAGE)
        madvise((char *)block + lead, (size - lead) / PAGE * PAGE, MADV_HUGEPAGE);
#else
    (void)block;
    (void)size;
#endif
}
