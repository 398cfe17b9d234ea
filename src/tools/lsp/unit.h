/* One script, parsed. The features work from the scanner's tokens and not from the AST, because the statement
 * under the cursor is seldom whole. */
#ifndef TOOLS_LSP_UNIT_H
#define TOOLS_LSP_UNIT_H

#include "grammar/parser.h"
#include "tools/lsp/workspace.h"

/* The number of a token in its script. */
typedef uint32_t TokenId;

#define NO_TOKEN UINT32_MAX

/* Where a token stands. */
typedef struct TokenLinks {
    TokenId head;   /* the first word of its statement; of a }, that of the block's */
    TokenId parent; /* the brace or bracket that it is inside; of a closing one, that round the pair */
    TokenId scope;  /* the innermost DEFINE, FUNCTION or [ that it belongs to */
    TokenId last;   /* of a head, the end of its statement with its block; of a brace or bracket, its end */
} TokenLinks;

typedef struct Unit {
    const SourceFile *file;   /* its name is its path, if it has one */
    const Document *document; /* NULL if it is not open */
    char *uri;                /* NULL for the standard materials */
    LineTable lines;
    SyntaxTree tree;
    bool is_sound; /* it has no syntax error */
    const Token *tokens;
    TokenLinks *links;
    TokenId count;
} Unit;

/* Fills in `tokens`, `links` and `count` from the tree. False when memory runs out. */
bool unit_link(Unit *unit);

/* 0 for NO_TOKEN and past the end. */
static inline int unit_kind(const Unit *unit, TokenId id) {
    return id < unit->count ? unit->tokens[id].kind : 0;
}

static inline const char *unit_text(const Unit *unit, SourcePlace place) {
    return unit->file->text + (place - unit->file->start);
}

static inline Span unit_span(const Unit *unit, TokenId first, TokenId last) {
    return (Span){unit->tokens[first].span.start, unit->tokens[last].span.end};
}

/* These pass over comments, and give NO_TOKEN if there is none. */
TokenId unit_before(const Unit *unit, TokenId id);
TokenId unit_after(const Unit *unit, TokenId id);
/* The last token that starts before `place`. */
TokenId unit_token_before(const Unit *unit, SourcePlace place);
/* The token under a cursor, or the word that ends at it. */
TokenId unit_token_at(const Unit *unit, SourcePlace place);

/* The keyword that the token spells, or NULL. */
const Keyword *unit_keyword(const Unit *unit, TokenId id);
bool unit_spells(const Unit *unit, TokenId id, const char *keyword);
/* What is between the quotes of a string, which may lack its second one. */
Span unit_string(const Unit *unit, TokenId id);
/* The text of a span, cut short at the end of its first line or at `most` bytes. */
json_t *unit_excerpt(const Unit *unit, Span span, size_t most);

bool token_is_head(int kind);

#endif
