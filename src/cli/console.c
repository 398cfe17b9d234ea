/* Standard error: messages, and below them one line of status. */
#include "cli/console.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "cli/stop.h"

#define ERASE_LINE "\r\033[K"
#define CLEAR_SCREEN "\033[H\033[2J"

enum { LINE_BYTES = 1024 };

/* If descriptor 1 or 2 is closed, the next file to be opened would get its number and its output. A folder
 * holds the number, and writes to it still fail. */
void console_fill_closed_streams(void) {
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) >= 0) continue;
        int folder = open("/", O_RDONLY);
        if (folder < 0 || folder == stream) continue;
        dup2(folder, stream);
        close(folder);
    }
}

void console_init(Console *console) {
    const char *terminal = getenv("TERM"), *no_color = getenv("NO_COLOR");
    *console = (Console){.lock = PTHREAD_MUTEX_INITIALIZER};
    console->is_terminal = isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
    console->color = console->is_terminal && !(no_color && *no_color);
}

double console_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void write_all(int descriptor, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t written = write(descriptor, bytes + done, size - done);
        if (written < 0 && errno != EINTR) return;
        if (written > 0) done += (size_t)written;
        /* Ctrl-C does not wait for a pipe. A terminal must not be left inside an escape sequence. */
        if (done < size && stop_reason() == STOP_SIGNAL && !isatty(descriptor)) return;
    }
}

static void erase_status(Console *console) {
    if (console->has_status) write_all(STDERR_FILENO, ERASE_LINE, strlen(ERASE_LINE));
    console->has_status = false;
}

void console_draw(Console *console, int descriptor, const char *bytes, size_t size) {
    pthread_mutex_lock(&console->lock);
    erase_status(console);
    write_all(descriptor, bytes, size);
    pthread_mutex_unlock(&console->lock);
}

void console_status(Console *console, const char *text) {
    pthread_mutex_lock(&console->lock);
    if (text) {
        char line[LINE_BYTES];
        snprintf(line, sizeof line, "\r%s\033[K", text);
        write_all(STDERR_FILENO, line, strlen(line));
        console->has_status = true;
    } else {
        erase_status(console);
    }
    pthread_mutex_unlock(&console->lock);
}

void console_start_over(Console *console, bool clear) {
    console->warning_count = 0;
    if (!clear || !console->is_terminal) return;
    console_draw(console, STDERR_FILENO, CLEAR_SCREEN, strlen(CLEAR_SCREEN));
    console->lines = 0;
}

void console_text(Console *console, const char *text) {
    if (console->silent) return;
    console_draw(console, STDERR_FILENO, text, strlen(text));
    for (const char *c = text; (c = strchr(c, '\n')); c++) console->lines++;
}

static bool is_new_warning(Console *console, const char *text) {
    uint64_t hash = 0;
    for (; *text; text++) hash = hash * 1000003 + (unsigned char)*text;
    for (size_t i = 0; i < console->warning_count; i++)
        if (console->warnings[i] == hash) return false;
    if (console->warning_count < CONSOLE_REMEMBERED) console->warnings[console->warning_count++] = hash;
    return true;
}

void console_message(void *user, const rtscript_message *message) {
    Console *console = user;
    if (message->kind == RTSCRIPT_WARNING)
        console->hiding = console->quiet || !is_new_warning(console, message->text);
    else if (message->kind != RTSCRIPT_NOTE && message->kind != RTSCRIPT_HINT)
        console->hiding = false;
    if (!console->hiding) console_text(console, message->text);
}

/* The length of the character at `c`, if it is UTF-8 and not a control character; else 0. */
static int safe_length(const unsigned char *c) {
    if (c[0] >= ' ' && c[0] <= '~') return 1;
    if (c[0] < 0xC2 || c[0] > 0xF4 || (c[0] == 0xC2 && c[1] < 0xA0)) return 0;
    int length = 2 + (c[0] >= 0xE0) + (c[0] >= 0xF0), seen = 1;
    while (seen < length && c[seen] >> 6 == 2) seen++;
    return seen == length ? length : 0;
}

PRINTF_LIKE(3, 0)
static void put_line(Console *console, const char *heading, const char *format, va_list arguments) {
    char raw[LINE_BYTES], line[5 * LINE_BYTES];
    bool is_cut = vsnprintf(raw, sizeof raw, format, arguments) >= (int)sizeof raw;
    char *end = stpcpy(line, heading);
    for (const unsigned char *c = (const unsigned char *)raw; *c;) {
        int length = safe_length(c);
        end += length ? sprintf(end, "%.*s", length, (const char *)c) : sprintf(end, "\\x%02x", *c);
        c += length ? length : 1;
    }
    stpcpy(end, is_cut ? "...\n" : "\n");
    console_text(console, line);
}

#define PUT_LINE(heading)                                                                                    \
    do {                                                                                                     \
        va_list arguments;                                                                                   \
        va_start(arguments, format);                                                                         \
        put_line(console, heading, format, arguments);                                                       \
        va_end(arguments);                                                                                   \
    } while (0)

static const char *error_heading(const Console *console) {
    return console->color ? "\033[1mrtscript: \033[1;31merror:\033[0m " : "rtscript: error: ";
}

rtscript_status console_misuse(Console *console, const char *format, ...) {
    PUT_LINE(error_heading(console));
    return RTSCRIPT_MISUSED;
}

rtscript_status console_failure(Console *console, const char *format, ...) {
    PUT_LINE(error_heading(console));
    return RTSCRIPT_FAILED;
}

void console_hint(Console *console, const char *format, ...) {
    PUT_LINE(console->color ? "\033[1;32mhint:\033[0m " : "hint: ");
}

void console_say(Console *console, const char *format, ...) {
    if (!console->quiet) PUT_LINE("");
}
