/* What is being written at a place. */
#ifndef TOOLS_LSP_CURSOR_H
#define TOOLS_LSP_CURSOR_H

#include "tools/lsp/index.h"

typedef struct TextCursor {
    bool in_comment, in_string;
    Span typed;     /* the word or the inside of the string up to the place; may be empty */
    TokenId before; /* the last token before that */
    TokenId head;   /* of the statement that goes on here; NO_TOKEN if only a new one can start */
    TokenId open;   /* the innermost brace or bracket */
    TokenId scope;
} TextCursor;

TextCursor cursor_at(const Unit *unit, SourcePlace place);
/* The keyword of a statement, or NULL if it calls a DEFINE or an OBJECT of that name. */
const Keyword *cursor_command(const Index *index, const Unit *unit, TokenId head);
/* Whether a string in a statement with this keyword, or with none, may be a colour. */
bool cursor_may_take_color(const Keyword *command);
/* The kind of block that the cursor is in. */
Place cursor_block(const Index *index, const Unit *unit, const TextCursor *cursor);

#endif
