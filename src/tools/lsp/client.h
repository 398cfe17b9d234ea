/* What the editor has said that it can take. A zeroed one has the least that the protocol allows. */
#ifndef TOOLS_LSP_CLIENT_H
#define TOOLS_LSP_CLIENT_H

#include "tools/lsp/lines.h"

typedef struct Client {
    ColumnUnit unit;
    bool markdown_in_hover, markdown_in_completion;
    bool all_item_kinds, all_symbol_kinds; /* beyond the first 18 of each */
    bool label_offsets, symbol_trees, related_information, prepare_rename;
} Client;

Client client_read(const json_t *capabilities);
/* The server's capabilities, for this editor. */
json_t *client_offer(const Client *client);

/* Takes over `text`, which is Markdown and reads well enough as it is, and gives it as MarkupContent. */
json_t *client_markup(json_t *text, bool as_markdown);

#endif
