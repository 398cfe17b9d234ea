/* Messages to the user. For one thread at a time. */
#ifndef BASE_DIAG_H
#define BASE_DIAG_H

#include "base/limit.h"
#include "base/source.h"

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

typedef struct Context Context;

/* A note or a hint belongs to the error or warning before it. DIAG_PRINT is a scene's own output. */
typedef enum DiagKind { DIAG_ERROR, DIAG_WARNING, DIAG_NOTE, DIAG_HINT, DIAG_PRINT } DiagKind;

typedef struct Diagnostic {
    DiagKind kind;
    SourceLocation location; /* no file, or a line or column of 0, where that is not known */
    const char *message;     /* the cause alone */
    const char *text;        /* as shown, in whole lines: place, kind, cause, source line and caret */
    Span span;               /* in the scripts; NO_SPAN if it is about none of them */
} Diagnostic;

typedef struct Diagnostics {
    void (*receive)(void *user, const Diagnostic *diagnostic);
    void *user;
    bool color; /* whether `text` has terminal colours */
    unsigned errors, warnings;
    bool out_of_memory; /* whether that was one of the errors */
} Diagnostics;

/* All of these escape control characters. Those that report an error return false, for `return diag_...`. */
bool diag_error(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void diag_warning(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void diag_note(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void diag_hint(Context *context, const char *format, ...) PRINTF_LIKE(2, 3);
/* For a file that is not a script, such as a mesh. `line` is 0 where there is none. */
bool diag_file_error(Context *context, const char *file, uint32_t line, const char *format, ...)
    PRINTF_LIKE(4, 5);
void diag_file_warning(Context *context, const char *file, uint32_t line, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* A scene's own line of output, of any length. Its tabs and line ends are kept. */
bool diag_print(Context *context, const char *text);
/* Names the limit, its value and the option that raises it. */
bool diag_limit(Context *context, Span span, Limit limit);
/* Allocates nothing. */
bool diag_out_of_memory(Context *context);

#endif
