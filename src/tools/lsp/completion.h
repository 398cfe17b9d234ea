/* A list of completions in the making. */
#ifndef TOOLS_LSP_COMPLETION_H
#define TOOLS_LSP_COMPLETION_H

#include "tools/lsp/cursor.h"
#include "tools/lsp/request.h"

/* The protocol's CompletionItemKind. */
typedef enum ItemKind {
    ITEM_FUNCTION = 3,
    ITEM_FIELD = 5,
    ITEM_VARIABLE = 6,
    ITEM_CLASS = 7,
    ITEM_VALUE = 12,
    ITEM_KEYWORD = 14,
    ITEM_COLOR = 16,
    ITEM_FILE = 17,
    ITEM_FOLDER = 19,
    ITEM_CONSTANT = 21
} ItemKind;

typedef struct Completion {
    Index *index;
    Unit *unit;
    TextCursor cursor;
    const Keyword *command; /* of the statement that goes on at the cursor, or NULL */
    json_t *items;          /* by label, so that none comes twice; NULL once memory has run out */
    int rank;               /* of those offered next: the lowest are listed first */
} Completion;

/* Offers `label` in place of what was typed. Takes over the last two, which may be NULL. */
void completion_offer(Completion *completion, const char *label, ItemKind kind, json_t *detail,
                      json_t *documentation);

/* In strings.c: what can stand between the quotes at the cursor, and the colours with their quotes. */
void completion_offer_strings(Completion *completion);
void completion_offer_colors(Completion *completion, const char *quote);

#endif
