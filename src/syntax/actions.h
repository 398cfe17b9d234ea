/* The state that the scanner and the parser share, and the grammar's semantic actions. */
#ifndef SYNTAX_ACTIONS_H
#define SYNTAX_ACTIONS_H

#include <setjmp.h>

#include "syntax/parse.h"

/* What the last token was, as far as the kind of the next depends on it. */
typedef enum After { AFTER_BOUNDARY, AFTER_HEAD, AFTER_OPERATOR, AFTER_VALUE } After;

/* A brace or a bracket that is open. */
typedef struct Delimiter {
    SourcePlace place;
    bool is_list, has_comma, has_loop;
} Delimiter;

typedef struct Lexer {
    void *scanner;
    jmp_buf fatal;           /* flex has no other way out when memory fails */
    size_t read;             /* bytes that flex has had */
    Span span;               /* of the text just matched */
    Token current, previous; /* only their kinds and spans */
    After after;
    bool new_line;           /* since the last token */
    bool in_arguments;       /* of a command */
    const Symbol *head;      /* the first word of the statement */
    ARRAY(Delimiter) open;   /* the braces, and then the brackets */
    size_t brackets;         /* how many of those are brackets */
    SourcePlace unclosed;    /* a bracket that was still open at the token */
    SourcePlace unclosed_at; /* that starts here */
    SourcePlace misaligned;  /* the first { whose } is indented differently */
    SourcePlace tight_comma; /* the last comma that may be meant as a decimal point */
} Lexer;

/* Statements on their way to a handler that works beside the parser. */
typedef struct Pipeline {
    NodeList pending;   /* not yet handed on */
    SourcePlace since;  /* where the last batch ended */
    Arena started;      /* the nodes of that batch */
    Symbols seen_words; /* each means its twin among the parser's symbols, which the handler may be using */
} Pipeline;

/* Room for the deepest nesting that the limits allow, with operators pending at every level. */
enum { PARSER_MAX_DEPTH = 400000 };

typedef struct Parser {
    Context *context;
    Symbols *symbols;
    const SourceFile *file;
    /* Where the statements go; the other is NULL. */
    SyntaxTree *tree;
    const ParseHandler *handler;
    Lexer lexer;
    int first_token; /* 0 once it has been taken */

    size_t held;        /* open blocks whose statements are gathered, not handed on */
    size_t definitions; /* open DEFINEs and FUNCTIONs */
    Arena *arena;       /* for new nodes */
    Arena transient;    /* the nodes of the statement that the handler gets next */
    Pipeline pipeline;
    Arena scratch; /* flex's buffer and bison's stack */

    bool failed;  /* the handler gets no more, but the syntax of the rest is checked */
    bool muted;   /* no more errors are reported */
    bool stopped; /* no more is parsed */
    unsigned syntax_errors;
    SourcePlace quiet_until; /* the end of the last line with a syntax error */
} Parser;

/* A command up to its block. */
typedef struct CommandHead {
    Node *command;
    Node **end; /* where its next argument is linked */
} CommandHead;

/* Those that give NULL or false have stopped the parser, unless it says otherwise. */

void parser_stop(Parser *parser);
/* Gives NULL. */
void *parser_out_of_memory(Parser *parser);
/* Memory that lasts until the parse ends. */
void *parser_scratch(Parser *parser, size_t size);
Node *parser_items(Parser *parser, NodeKind kind, Span span, Symbol *symbol, NodeList items);
Node *parser_negate(Parser *parser, Span span, Node *operand);
Node *parser_command(Parser *parser, CommandHead head);
Node *parser_open(Parser *parser, CommandHead head);
/* NULL if the handler has had the command already. */
Node *parser_close(Parser *parser, Node *command, NodeList statements);
/* From here to parser_definition, nodes are kept. */
void parser_keep(Parser *parser);
Node *parser_definition(Parser *parser, NodeKind kind, Span span, Symbol *name, NodeList parameters,
                        Node *body);
/* Gives a statement that is in no held block to the tree or the handler. */
bool parser_deliver(Parser *parser, Node *statement);
/* False, and stops the parser, if the handler has run out of memory or been cancelled. */
bool parser_may_go_on(Parser *parser);
/* After an error has skipped the text `faulty`, and perhaps a block that ends with `last`. */
bool parser_recover(Parser *parser, NodeList *statements, Span faulty, Span last, const NodeList *block);

/* In pipeline.c. */
bool parser_deliver_later(Parser *parser, Node *statement);
/* Lets the handler catch up. Call it before a message, and before any use of what the handler uses. */
void parser_synchronize(Parser *parser);
/* As symbols_intern. */
Symbol *parser_intern_pipelined(Parser *parser, const char *name, size_t length);

static inline bool parser_is_pipelined(const Parser *parser) {
    return parser->handler && parser->handler->start;
}

static inline bool parser_statement(Parser *parser, NodeList *statements, Node *statement, Span extent) {
    if (statement) statement->extent = extent;
    if (parser->held == 0) return parser_deliver(parser, statement);
    *statements = node_append(*statements, statement);
    return true;
}

static inline void *parser_allocate(Parser *parser, size_t size) {
    void *memory = arena_alloc(parser->arena, size);
    return memory ? memory : parser_out_of_memory(parser);
}

static inline Node *parser_node(Parser *parser, NodeKind kind, Span span, Symbol *symbol, Node *a, Node *b,
                                Node *c) {
    Node *node = parser_allocate(parser, sizeof *node);
    if (node) *node = (Node){kind, false, span, span, span, NULL, symbol, {{a, b, c}}};
    return node;
}

static inline Node *parser_binary(Parser *parser, NodeKind kind, Span span, Node *a, Span sign, Node *b) {
    Node *node = parser_node(parser, kind, span, NULL, a, b, NULL);
    if (node) node->mark = sign;
    return node;
}

static inline bool parser_head(Parser *parser, CommandHead *head, Span word, Symbol *symbol,
                               NodeList numbers) {
    Node *command = parser_node(parser, NODE_COMMAND, word, symbol, numbers.first, NULL, NULL);
    if (!command) return false;
    if (numbers.last) command->span.end = numbers.last->span.end;
    *head = (CommandHead){command, numbers.last ? &numbers.last->next : &command->a};
    return true;
}

static inline CommandHead parser_argument(CommandHead head, Node *argument, Span last) {
    *head.end = argument;
    head.command->span.end = last.end;
    return (CommandHead){head.command, &argument->next};
}

static inline SourcePlace parser_place(const Parser *parser, const char *byte) {
    return parser->file->start + (SourcePlace)(byte - parser->file->text);
}

static inline const char *parser_text(const Parser *parser, SourcePlace place) {
    return parser->file->text + (place - parser->file->start);
}

#endif
