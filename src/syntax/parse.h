/* Parsing a script: into one tree for a tool, or a statement at a time for the evaluator. Parsing runs
 * nothing and opens no file. Syntax errors go to the context's diagnostics. */
#ifndef SYNTAX_PARSE_H
#define SYNTAX_PARSE_H

#include "base/context.h"
#include "syntax/symbols.h"

typedef struct Token {
    int kind; /* a TOKEN_ of grammar/parser.h, or the character; TOKEN_GRAMMAR_error for faulty text */
    bool starts_line; /* a line ends between the token before and this */
    Span span;
    Symbol *symbol; /* of a word, reserved or not; else NULL */
} Token;

/* Between two tokens there are only blanks and line ends, so the tokens and the file give back all the text.
 */
typedef struct SyntaxTree {
    NodeList statements;
    ARRAY(Token) tokens; /* in order, with the comments */
    Arena arena;
} SyntaxTree;

/* Gives whether the script has no error. The tree is made either way: a faulty statement is a NODE_ERROR, and
 * a block that is never closed runs to the end of the file. Only a limit, a zero byte, lack of memory or
 * cancelling cuts it short. It must be freed, and its symbols belong to `symbols`. */
bool parse_file(Context *context, Symbols *symbols, const SourceFile *file, SyntaxTree *tree);
/* The same for a text that is one expression, which stands in place of the statements. */
bool parse_expression(Context *context, Symbols *symbols, const SourceFile *file, SyntaxTree *tree);
/* The last token that starts at or before `place`; NULL if there is none. */
const Token *syntax_tree_token_at(const SyntaxTree *tree, SourcePlace place);
void syntax_tree_free(SyntaxTree *tree);

typedef enum NameKind { NAME_UNDEFINED, NAME_MATERIAL, NAME_OTHER } NameKind;

/* Receives the statements of a script, up to its first syntax error. A node lasts only for the call, unless
 * it is in a DEFINE or a FUNCTION. */
typedef struct ParseHandler {
    void *user;
    Arena *definitions; /* takes the nodes of those */
    void (*statement)(void *user, const Node *statement);
    /* Asked at the { of a keyword whose block may be long. If it gives true, the block's statements come one
     * at a time and `leave` follows them; if false, the command comes whole. */
    bool (*enter)(void *user, const Node *command);
    void (*leave)(void *user);
    /* For hints and warnings. */
    NameKind (*name_kind)(void *user, const Symbol *name);
    bool (*may_warn)(void *user, SourcePlace place);
    /* Optional, for pipelining. With these, statements come in chains. `start` may work on one in another
     * thread: until `wait` has returned, the parser calls nothing else, and leaves the symbols, the
     * definitions and the diagnostics alone. */
    void (*start)(void *user, const Node *statements);
    void (*wait)(void *user);
} ParseHandler;

/* Gives whether the script was parsed to its end without an error. Its memory does not grow with the number
 * of statements that it has handed on. */
bool parse_stream(Context *context, Symbols *symbols, const SourceFile *file, const ParseHandler *handler);

#endif
