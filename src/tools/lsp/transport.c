/* The base protocol: finding messages in the input, and framing those that go out. */
#include "tools/lsp/transport.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

enum { READ_BYTES = 1 << 16, MOST_HEADER_BYTES = 1 << 12, MOST_MESSAGE_BYTES = 1 << 27 };

#define LENGTH_FIELD "Content-Length:"
#define HEADER_END "\r\n\r\n"

bool inbox_fill(Inbox *inbox, int descriptor) {
    if (!array_reserve(&inbox->bytes, inbox->bytes.count + READ_BYTES)) return false;
    ssize_t got = read(descriptor, inbox->bytes.items + inbox->bytes.count, READ_BYTES);
    if (got > 0) inbox->bytes.count += (size_t)got;
    return got > 0 || (got < 0 && (errno == EINTR || errno == EAGAIN));
}

void inbox_drop(Inbox *inbox, size_t count) {
    inbox->bytes.count -= count;
    if (count) memmove(inbox->bytes.items, inbox->bytes.items + count, inbox->bytes.count);
}

static Arrival garbled(json_error_t *error, const char *why) {
    snprintf(error->text, sizeof error->text, "%s", why);
    return ARRIVAL_GARBLED;
}

/* The field is looked for anywhere in the header, so that stray bytes before it cost no more than one
 * message. */
static bool read_length(const char *header, size_t size, size_t *length) {
    for (size_t at = size; at-- > 0;) {
        if (size - at <= strlen(LENGTH_FIELD) ||
            strncasecmp(header + at, LENGTH_FIELD, strlen(LENGTH_FIELD)) != 0)
            continue;
        const char *digits = header + at + strlen(LENGTH_FIELD);
        digits += strspn(digits, " \t");
        size_t count = strspn(digits, "0123456789");
        if (count == 0 || count > 10) return false;
        *length = strtoull(digits, NULL, 10);
        return true;
    }
    return false;
}

/* The bytes of the \uXXXX at `text`, with its other half if it has one; 0 for half of a pair by itself. */
static size_t escape_bytes(const char *text, size_t size) {
    enum { ONE = 6 };
    bool is_half = size >= ONE && strncasecmp(text, "\\ud", 3) == 0 && text[3] >= '8';
    if (!is_half) return 2;
    bool is_pair = (text[3] | ' ') <= 'b' && size >= (size_t)2 * ONE &&
                   strncasecmp(text + ONE, "\\ud", 3) == 0 && (text[ONE + 3] | ' ') >= 'c';
    return is_pair ? 2 * ONE : 0;
}

/* Editors send what their buffer holds, which may be no Unicode, and jansson refuses that. To lose the
 * message would leave us with an old text. So each faulty unit becomes a character of the same width. */
static void mend_unicode(char *text, size_t size) {
    for (size_t at = 0, length; at < size; at += length) {
        bool is_escape = text[at] == '\\';
        length = is_escape ? escape_bytes(text + at, size - at) : text_character_bytes(text + at, size - at);
        if (length > 0) continue;
        for (const char *stand_in = is_escape ? "\\uFFFD" : "?"; *stand_in; stand_in++)
            text[at + length++] = *stand_in;
    }
}

Arrival inbox_take(Inbox *inbox, json_t **message, json_error_t *error) {
    size_t skipped = inbox->unwanted < inbox->bytes.count ? inbox->unwanted : inbox->bytes.count;
    inbox_drop(inbox, skipped);
    inbox->unwanted -= skipped;

    char *bytes = inbox->bytes.items;
    size_t count = inbox->bytes.count, length;
    const char *end = count ? memmem(bytes, count, HEADER_END, strlen(HEADER_END)) : NULL;
    if (!end) {
        if (count > MOST_HEADER_BYTES) inbox_drop(inbox, count - MOST_HEADER_BYTES);
        return ARRIVAL_NONE;
    }
    size_t header = (size_t)(end - bytes) + strlen(HEADER_END);
    if (!read_length(bytes, (size_t)(end - bytes), &length)) {
        inbox_drop(inbox, header);
        return garbled(error, "a header has no Content-Length");
    }
    if (length > MOST_MESSAGE_BYTES) {
        inbox->unwanted = header + length;
        return garbled(error, "a message is longer than 128 MiB");
    }
    if (count - header < length) return ARRIVAL_NONE;
    mend_unicode(bytes + header, length);
    *message = json_loadb(bytes + header, length, JSON_ALLOW_NUL | JSON_DECODE_ANY, error);
    inbox_drop(inbox, header + length);
    return *message ? ARRIVAL_MESSAGE : ARRIVAL_GARBLED;
}

char *transport_encode(json_t *message) {
    bool whole = json_object_set_new(message, "jsonrpc", json_string("2.0")) == 0;
    char *text = whole ? json_dumps(message, JSON_COMPACT) : NULL;
    json_decref(message);
    return text;
}

void transport_send_text(const char *text, size_t size) {
    printf(LENGTH_FIELD " %zu" HEADER_END, size);
    fwrite(text, 1, size, stdout);
    fflush(stdout);
}

void transport_send(json_t *message) {
    char *text = transport_encode(message);
    if (text) transport_send_text(text, strlen(text));
    free(text);
}
