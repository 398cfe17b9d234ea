/* Standard error: messages, and below them one line of status. For any thread. */
#ifndef CLI_CONSOLE_H
#define CLI_CONSOLE_H

#include <pthread.h>
#include <stdbool.h>

#include "rtscript.h"

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

enum { CONSOLE_REMEMBERED = 256 };

typedef struct Console {
    bool is_terminal; /* one that can move its cursor */
    bool color;
    bool quiet;  /* no warnings, and no word of success */
    bool silent; /* nothing at all */
    pthread_mutex_t lock;
    bool has_status;
    unsigned lines; /* of messages, since the screen was last cleared */

    /* Hashes of the warnings that were shown, so that the frames of an animation do not repeat them. */
    uint64_t warnings[CONSOLE_REMEMBERED];
    size_t warning_count;
    bool hiding; /* the last warning, and so its notes and hints */
} Console;

/* Call it before any file is opened. */
void console_fill_closed_streams(void);
void console_init(Console *console);
/* Forgets the warnings so far, and clears the screen if asked to. */
void console_start_over(Console *console, bool clear);

/* A handler for the library's messages. */
void console_message(void *user, const rtscript_message *message);
/* Whole lines, as they are. */
void console_text(Console *console, const char *text);
/* These make one line and escape its control characters. The first gives RTSCRIPT_MISUSED. */
rtscript_status console_misuse(Console *console, const char *format, ...) PRINTF_LIKE(2, 3);
rtscript_status console_failure(Console *console, const char *format, ...) PRINTF_LIKE(2, 3);
void console_hint(Console *console, const char *format, ...) PRINTF_LIKE(2, 3);
void console_say(Console *console, const char *format, ...) PRINTF_LIKE(2, 3);

/* Replaces the status line. NULL removes it. */
void console_status(Console *console, const char *text);
/* Writes to a descriptor that may be the same terminal, with the status line out of the way. */
void console_draw(Console *console, int descriptor, const char *bytes, size_t size);

/* Seconds, from no particular moment. */
double console_clock(void);

#endif
