/* A request about one document, and the functions that answer each kind. */
#ifndef TOOLS_LSP_REQUEST_H
#define TOOLS_LSP_REQUEST_H

#include "tools/lsp/index.h"
#include "tools/lsp/transport.h"

typedef struct EditorRequest {
    const json_t *params;
    const Client *client;
    Index index;
    Unit *unit;
    SourcePlace place; /* of the cursor, if the request has one */
    json_t *refusal;   /* why it failed */
} EditorRequest;

/* Gives the result. NULL is a failure: the `refusal`, or else lack of memory. */
typedef json_t *Answer(EditorRequest *request);

Answer answer_completion, answer_signature_help, answer_hover;
Answer answer_definition, answer_references, answer_highlights, answer_prepare_rename, answer_rename;
Answer answer_outline, answer_colors, answer_color_presentation, answer_formatting;

#endif
