/* Calling a function that may need more stack than its caller has. */
#include "base/stack.h"

#include <sys/mman.h>
#include <unistd.h>

/* The sanitizers lose track of a thread that changes its stack. */
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif

/* The GNU library passes whole pointers through makecontext, where the standard promises only ints. */
#if defined(__GLIBC__) && (defined(__x86_64__) || defined(__aarch64__)) && !defined(SANITIZED)

#include <ucontext.h>

bool stack_run(size_t size, void (*work)(void *), void *argument) {
    size_t guard = (size_t)getpagesize();
    ucontext_t caller, callee;
    if (getcontext(&callee) != 0) return false;
    char *block =
        mmap(NULL, guard + size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    if (block == MAP_FAILED) return false;
    callee.uc_stack = (stack_t){.ss_sp = block + guard, .ss_size = size};
    callee.uc_link = &caller;
    makecontext(&callee, (void (*)(void))work, 1, argument);
    bool done = mprotect(block, guard, PROT_NONE) == 0 && swapcontext(&caller, &callee) == 0;
    munmap(block, guard + size);
    return done;
}

#else

bool stack_run(size_t size, void (*work)(void *), void *argument) {
    (void)size;
    (void)work;
    (void)argument;
    return false;
}

#endif
