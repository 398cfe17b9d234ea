/* Reading one script: what the scanner and the parser share, and the grammar's actions. A statement is run as
 * soon as it is whole and then forgotten, unless a block around it may have to run it later or again. */
#ifndef SYNTAX_READER_H
#define SYNTAX_READER_H

#include "syntax/symbols.h"

/* What the last token leaves room for. */
typedef enum After { AFTER_BOUNDARY, AFTER_HEAD, AFTER_OPERATOR, AFTER_VALUE } After;

typedef struct Token {
    int kind;
    Span span;
} Token;

typedef struct Tokens {
    const char *start, *end; /* of the token in hand */
    Token current, previous;
    After after;
    bool new_line;           /* since the last token */
    bool in_arguments;       /* of a command */
    Node *plain;             /* of the last PLAIN token */
    const Symbol *head;      /* the first word of the statement */
    ARRAY(SourcePlace) open; /* the braces that are open, and then the brackets */
    size_t brackets;         /* how many of those are brackets */
    SourcePlace unclosed;    /* a bracket that was still open at the token */
    SourcePlace unclosed_at; /* that starts here */
    SourcePlace misaligned;  /* the first { whose } is indented differently */
    SourcePlace tight_comma; /* the last comma that may be meant as a decimal point */
} Tokens;

typedef union ScannerRoom {
    max_align_t alignment;
    char bytes[256];
} ScannerRoom;

/* Room for the deepest nesting that the limits allow, with operators waiting at every level. */
enum { READER_STACK_MOST = 400000 };

typedef struct Reader {
    Script *script;
    Context *context;
    const SourceFile *file;
    Tokens tokens;

    Command *block;        /* where statements run */
    struct Stream *stream; /* the blocks whose statements are run as they come, innermost first */
    size_t held;           /* open blocks whose statements are gathered */
    size_t definitions;    /* open definitions, whose nodes outlive the reader */
    Arena passing, *arena;
    bool wants_value; /* the text is one value, not statements */
    Node *value;

    bool begun;
    bool failed;  /* nothing more is run, but the syntax of the rest is checked */
    bool stopped; /* nothing more is read */
    unsigned syntax_errors;
    SourcePlace quiet_until; /* the end of the last line with a syntax error */

    void *scanner;
    ScannerRoom rooms[3];
    size_t rooms_used;
} Reader;

/* Runs a script's statements in `block`. */
bool reader_run(Script *script, const SourceFile *file, Command *block);
/* Evaluates a text that is one expression. */
bool reader_evaluate(Script *script, const SourceFile *file, Value *value);

/* For the scanner and the grammar. Those that give NULL or false have stopped the reader. */

/* Gives NULL. */
void *reader_out_of_memory(Reader *reader);
void *reader_stack(Reader *reader, size_t size);
Node *reader_items(Reader *reader, NodeKind kind, Span span, Symbol *symbol, NodeList items);
Node *reader_negate(Reader *reader, Span span, Node *operand);
Node *reader_command(Reader *reader, Span span, Span word, Symbol *symbol, NodeList arguments);
Node *reader_open(Reader *reader, Span word, Symbol *symbol, Span rest, NodeList arguments);
/* NULL if the command has run already. */
Node *reader_close(Reader *reader, Node *command, NodeList statements);
void reader_keep(Reader *reader);
Node *reader_definition(Reader *reader, NodeKind kind, Span span, Symbol *name, NodeList parameters,
                        Node *body);
bool reader_run_statement(Reader *reader, const Node *statement);

static inline bool reader_statement(Reader *reader, NodeList *statements, Node *statement) {
    if (reader->held == 0) return reader_run_statement(reader, statement);
    for (; statement; statement = statement->next) *statements = node_append(*statements, statement);
    return true;
}

static inline void *reader_allocate(Reader *reader, size_t size) {
    void *memory = arena_alloc(reader->arena, size);
    return memory ? memory : reader_out_of_memory(reader);
}

static inline Node *reader_node(Reader *reader, NodeKind kind, Span span, Symbol *symbol, Node *a, Node *b,
                                Node *c) {
    Node *node = reader_allocate(reader, sizeof *node);
    if (node) *node = (Node){kind, false, span, span, NULL, symbol, {{a, b, c}}};
    return node;
}

static inline Node *reader_binary(Reader *reader, NodeKind kind, Span span, Node *a, Span sign, Node *b) {
    Node *node = reader_node(reader, kind, span, NULL, a, b, NULL);
    if (node) node->mark = sign;
    return node;
}

static inline SourcePlace reader_place(const Reader *reader, const char *byte) {
    return reader->file->start + (SourcePlace)(byte - reader->file->text);
}

static inline const char *reader_text(const Reader *reader, SourcePlace place) {
    return reader->file->text + (place - reader->file->start);
}

#endif
