/* Messages to the user: the place, the cause, and the source line with a caret. */
#include "base/diag.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/context.h"

enum {
    MESSAGE_BYTES = 1024,
    SHOWN_BEFORE = 100, /* bytes of a long source line that are shown before the caret, */
    SHOWN_AFTER = 100,  /* and after it */
    ESCAPE_BYTES = 4,   /* as in \x1b */
    TEXT_BYTES = 16384
};

#define BOLD "\033[1m"
#define GREEN "\033[1;32m"
#define PLAIN "\033[0m"

static const struct {
    const char *name, *color;
} kinds[] = {[DIAG_ERROR] = {"error", "\033[1;31m"},
             [DIAG_WARNING] = {"warning", "\033[1;35m"},
             [DIAG_NOTE] = {"note", "\033[1;36m"},
             [DIAG_HINT] = {"hint", GREEN}};

/* Text in a fixed buffer; what does not fit is dropped. */
typedef struct MessageWriter {
    char *bytes;
    size_t size, used;
    bool color;
} MessageWriter;

static void put_bytes(MessageWriter *out, const char *bytes, size_t count) {
    if (count >= out->size - out->used) return;
    memcpy(out->bytes + out->used, bytes, count);
    out->used += count;
    out->bytes[out->used] = '\0';
}

static void put(MessageWriter *out, const char *text) {
    put_bytes(out, text, strlen(text));
}

static void put_style(MessageWriter *out, const char *style) {
    if (out->color) put(out, style);
}

static void put_number(MessageWriter *out, const char *before, int width, uint32_t number) {
    char digits[16];
    snprintf(digits, sizeof digits, "%*" PRIu32, width, number);
    put(out, before);
    put(out, digits);
}

/* The bytes of the character at `text`; 0 if it is a control character or not UTF-8. */
static size_t printable_bytes(const char *text) {
    unsigned char first = (unsigned char)text[0];
    if (first < 0x80) return first >= ' ' && first != 0x7F;
    if (first < 0xC2 || first > 0xF4) return 0;
    size_t count = first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    for (size_t i = 1; i < count; i++)
        if (!source_is_trailing(text[i])) return 0;
    return first == 0xC2 && (unsigned char)text[1] < 0xA0 ? 0 : count;
}

/* `kept` has the control characters that need no escape. */
static void put_escaped(MessageWriter *out, const char *text, const char *end, const char *kept) {
    while (text < end) {
        size_t count = *text && strchr(kept, *text) ? 1 : printable_bytes(text);
        if (count) {
            put_bytes(out, text, count);
            text += count;
        } else {
            char escape[ESCAPE_BYTES + 1];
            snprintf(escape, sizeof escape, "\\x%02x", (unsigned char)*text++);
            put(out, escape);
        }
    }
}

/* Fills the columns that a terminal gives to the text. East Asian scripts and emoji take two. */
static void put_under(MessageWriter *out, const char *text, const char *end, char fill) {
    while (text < end) {
        size_t count = printable_bytes(text);
        unsigned char first = (unsigned char)*text;
        int columns = count == 0 ? ESCAPE_BYTES : (first >= 0xE3 && first <= 0xED) || count == 4 ? 2 : 1;
        if (first == '\t')
            put(out, "\t");
        else
            while (columns--) put_bytes(out, &fill, 1);
        text += count ? count : 1;
    }
}

static const char *character_start(const char *byte) {
    while (source_is_trailing(*byte)) byte--;
    return byte;
}

static const char *word_end(const char *text) {
    return text + strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_");
}

static void put_excerpt(MessageWriter *out, SourceLine line, uint32_t number, size_t span_bytes) {
    const char *from =
        line.at - line.start > SHOWN_BEFORE ? character_start(line.at - SHOWN_BEFORE) : line.start;
    const char *to = line.end - line.at > SHOWN_AFTER ? character_start(line.at + SHOWN_AFTER) : line.end;
    if (span_bytes == 0) span_bytes = (size_t)(word_end(line.at) - line.at);
    const char *marked_to = span_bytes < (size_t)(to - line.at) ? line.at + span_bytes : to;

    size_t margin_start = out->used;
    put_number(out, "", 5, number);
    size_t margin = out->used - margin_start;
    put(out, from > line.start ? " | ..." : " | ");
    put_escaped(out, from, to, "\t");
    put(out, to < line.end ? "...\n" : "\n");

    while (margin--) put(out, " ");
    put(out, from > line.start ? " |    " : " | ");
    put_under(out, from, line.at, ' ');
    put_style(out, GREEN);
    size_t caret = out->used;
    put_under(out, line.at, marked_to, '~');
    out->bytes[caret] = '^';
    if (out->used == caret) put(out, "^");
    put_style(out, PLAIN);
    put(out, "\n");
}

static void put_heading(MessageWriter *out, DiagKind kind, SourceLocation location) {
    if (kind != DIAG_HINT) {
        const char *file = location.file ? location.file : "rtscript";
        put_style(out, BOLD);
        put_escaped(out, file, file + strnlen(file, MESSAGE_BYTES), "");
        if (location.line) put_number(out, ":", 0, location.line);
        if (location.column) put_number(out, ":", 0, location.column);
        put(out, ": ");
    }
    put_style(out, kinds[kind].color);
    put(out, kinds[kind].name);
    put(out, ":");
    put_style(out, PLAIN);
    put(out, " ");
}

/* Where `span` is nowhere, `location` stands. */
PRINTF_LIKE(5, 0)
static void report(Context *context, DiagKind kind, Span span, SourceLocation location, const char *format,
                   va_list arguments) {
    Diagnostics *diagnostics = &context->diagnostics;
    diagnostics->errors += kind == DIAG_ERROR;
    diagnostics->warnings += kind == DIAG_WARNING;
    if (!diagnostics->receive) return;

    char raw[MESSAGE_BYTES], message[ESCAPE_BYTES * MESSAGE_BYTES] = "", text[TEXT_BYTES] = "";
    if (vsnprintf(raw, sizeof raw, format, arguments) >= (int)sizeof raw) {
        const char *cut = raw + sizeof raw - sizeof "...";
        for (int back = 0; back < 3 && source_is_trailing(*cut); back++) cut--;
        memcpy(raw + (cut - raw), "...", sizeof "...");
    }
    put_escaped(&(MessageWriter){message, sizeof message, 0, false}, raw, raw + strlen(raw), "");

    MessageWriter out = {text, sizeof text, 0, diagnostics->color};
    source_locate(&context->sources, span.start, &location);
    put_heading(&out, kind, location);
    put(&out, message);
    put(&out, "\n");
    SourceLine line;
    if (source_line(&context->sources, span.start, &line))
        put_excerpt(&out, line, location.line, span.end > span.start ? span.end - span.start : 0);
    diagnostics->receive(diagnostics->user, &(Diagnostic){kind, location, message, text, span});
}

#define REPORT(kind, span, file, line)                                                                       \
    do {                                                                                                     \
        va_list arguments;                                                                                   \
        va_start(arguments, format);                                                                         \
        report(context, kind, span, (SourceLocation){file, line, 0}, format, arguments);                     \
        va_end(arguments);                                                                                   \
    } while (0)

bool diag_error(Context *context, Span span, const char *format, ...) {
    REPORT(DIAG_ERROR, span, NULL, 0);
    return false;
}

void diag_warning(Context *context, Span span, const char *format, ...) {
    REPORT(DIAG_WARNING, span, NULL, 0);
}

void diag_note(Context *context, Span span, const char *format, ...) {
    REPORT(DIAG_NOTE, span, NULL, 0);
}

void diag_hint(Context *context, const char *format, ...) {
    REPORT(DIAG_HINT, NO_SPAN, NULL, 0);
}

bool diag_file_error(Context *context, const char *file, uint32_t line, const char *format, ...) {
    REPORT(DIAG_ERROR, NO_SPAN, file, line);
    return false;
}

void diag_file_warning(Context *context, const char *file, uint32_t line, const char *format, ...) {
    REPORT(DIAG_WARNING, NO_SPAN, file, line);
}

bool diag_print(Context *context, const char *text) {
    Diagnostics *diagnostics = &context->diagnostics;
    if (!diagnostics->receive) return true;
    /* The buffer holds the message, and then the same with a line end. */
    size_t length = strlen(text), size = ESCAPE_BYTES * length + 2;
    char *message = malloc(2 * size);
    if (!message) return diag_out_of_memory(context);
    MessageWriter bare = {message, size, 0, false}, line = {message + size, size, 0, false};
    message[0] = '\0';
    put_escaped(&bare, text, text + length, "\t\n");
    put(&line, message);
    put(&line, "\n");
    diagnostics->receive(diagnostics->user, &(Diagnostic){DIAG_PRINT, {0}, message, line.bytes, NO_SPAN});
    free(message);
    return true;
}

bool diag_limit(Context *context, Span span, Limit limit) {
    const LimitInfo *info = limit_info(limit);
    uint64_t value = context->limits.of[limit];
    diag_error(context, span, "too many %s: the limit is %" PRIu64, info->counts, value);
    if (value < info->ceiling)
        diag_hint(context, "if that is meant, raise it with --limit %s=N", info->name);
    else
        diag_hint(context, "--limit %s=N can raise it no further", info->name);
    return false;
}

bool diag_out_of_memory(Context *context) {
    context->diagnostics.out_of_memory = true;
    return diag_error(context, NO_SPAN, "out of memory");
}
