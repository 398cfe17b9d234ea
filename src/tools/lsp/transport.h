/* The base protocol: JSON-RPC messages behind a Content-Length header, on standard input and output. */
#ifndef TOOLS_LSP_TRANSPORT_H
#define TOOLS_LSP_TRANSPORT_H

#include <jansson.h>

#include "base/array.h"

/* What has been read from a descriptor and not yet taken. A zeroed one is empty. */
typedef struct Inbox {
    ARRAY(char) bytes;
    size_t unwanted; /* bytes still to come of a message that is too long */
} Inbox;

typedef enum Arrival { ARRIVAL_NONE, ARRIVAL_MESSAGE, ARRIVAL_GARBLED } Arrival;

/* Reads once. False at the end of the input, or when memory runs out. */
bool inbox_fill(Inbox *inbox, int descriptor);
void inbox_drop(Inbox *inbox, size_t count);
/* Takes out the next message if all of it has come. Of a garbled one, `error->text` says what is wrong. */
Arrival inbox_take(Inbox *inbox, json_t **message, json_error_t *error);

/* These take over `message`, which lacks only its "jsonrpc" and may be NULL. The text is from malloc. */
void transport_send(json_t *message);
char *transport_encode(json_t *message);
void transport_send_text(const char *text, size_t size);

/* Takes over `item`. If that is NULL or memory runs out, the list is freed and becomes NULL, as jansson's own
 * results do, so one check at the end serves. */
static inline void list_append(json_t **list, json_t *item) {
    if (json_array_append_new(*list, item) == 0) return;
    json_decref(*list);
    *list = NULL;
}

#endif
