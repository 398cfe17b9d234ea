/* rtscript, on one machine. */
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "cli/command.h"

#ifdef MADV_POPULATE_READ

/* The linker's names for the two ends of the program. */
extern char program_start[] __asm__("__executable_start"), program_end[] __asm__("_edata");

enum { LEAST_HEAP = 56 << 10 /* that any scene takes */ };

/* A small scene spends a fifth of its time on page faults. Many pages at once cost less. */
static void ask_for_pages(void) {
    madvise(program_start, (uintptr_t)program_end - (uintptr_t)program_start, MADV_POPULATE_READ);
    char *heap = malloc(LEAST_HEAP);
    if (heap) madvise(heap - (uintptr_t)heap % (uintptr_t)getpagesize(), LEAST_HEAP, MADV_POPULATE_WRITE);
    free(heap);
}

#else

static void ask_for_pages(void) {}

#endif

int main(int argc, char **argv) {
    ask_for_pages();
    return command_main(argc, argv, (Method){job_run_alone, NULL}, isatty(STDOUT_FILENO));
}
