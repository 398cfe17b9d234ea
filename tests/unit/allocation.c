/* Making one allocation fail. */
#include "allocation.h"

#include <errno.h>
#include <limits.h>
#include <stdatomic.h>
#include <stddef.h>

static atomic_long countdown = LONG_MAX;

void allocation_fail_after(long successes) {
    countdown = successes;
}

bool allocation_restore(void) {
    return atomic_exchange(&countdown, LONG_MAX) < 0;
}

static bool fails(void) {
    if (atomic_fetch_sub(&countdown, 1) != 0) return false;
    errno = ENOMEM;
    return true;
}

/* The linker's --wrap sends calls of NAME to __wrap_NAME, and calls of __real_NAME to NAME. */
#define WRAP(name, parameters, arguments)                                                                    \
    void *real_##name parameters __asm__("__real_" #name);                                                   \
    void *wrap_##name parameters __asm__("__wrap_" #name);                                                   \
    void *wrap_##name parameters {                                                                           \
        return fails() ? NULL : real_##name arguments;                                                       \
    }

WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *block, size_t size), (block, size))
WRAP(aligned_alloc, (size_t alignment, size_t size), (alignment, size))
WRAP(strdup, (const char *text), (text))
WRAP(strndup, (const char *text, size_t most), (text, most))
