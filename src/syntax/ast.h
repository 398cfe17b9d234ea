/* The abstract syntax tree. */
#ifndef SYNTAX_AST_H
#define SYNTAX_AST_H

#include "base/source.h"

typedef struct Symbol Symbol;

/* The comments give what `a`, `b` and `c` hold. A plural is a chain through `next`. */
typedef enum NodeKind {
    NODE_NUMBER,
    NODE_NAME,
    NODE_NUMBERS, /* several bare numbers among a command's arguments; never in a SyntaxTree */
    NODE_STRING,
    NODE_CALL,          /* arguments */
    NODE_BRACKETS,      /* items: one value, a vector, or the arguments of a DEFINE */
    NODE_LIST,          /* items */
    NODE_COMPREHENSION, /* value, clauses: FORs and IFs without statements */
    NODE_INDEX,         /* list, index */
    NODE_PART,          /* vector */
    NODE_NEGATE,
    NODE_PLUS,
    NODE_NOT,
    NODE_CHOOSE, /* condition, if true, if false */
    NODE_AND,
    NODE_OR,

    NODE_ADD,
    NODE_SUBTRACT,
    NODE_MULTIPLY,
    NODE_DIVIDE,
    NODE_MODULO,
    NODE_POWER,
    NODE_LESS,
    NODE_GREATER,
    NODE_AT_MOST,
    NODE_AT_LEAST,
    NODE_EQUAL,
    NODE_UNEQUAL,

    NODE_COMMAND,   /* arguments, statements */
    NODE_LET,       /* value */
    NODE_DEFAULT,   /* value */
    NODE_IF,        /* condition, statements, statements after ELSE */
    NODE_WHILE,     /* condition, statements */
    NODE_FOR_IN,    /* list, statements */
    NODE_FOR_TO,    /* first and last value, statements, step */
    NODE_DEFINE,    /* parameters, statements */
    NODE_FUNCTION,  /* parameters, value */
    NODE_PARAMETER, /* default value */
    NODE_ERROR /* text that is no statement: nothing, the statements of its block. `symbol` is its first word
                */
} NodeKind;

typedef struct Node {
    NodeKind kind;
    bool has_block;
    Span span;   /* of a command, without its block; of another statement, its keyword or name */
    Span mark;   /* a command's first word, the name of a FOR, or an operator */
    Span extent; /* all of it, with its blocks */
    struct Node *next;
    Symbol *symbol;
    union {
        struct {
            struct Node *a, *b, *c;
        };
        double number;
        struct {
            const double *numbers;
            const Span *spans;
            size_t count;
        } run;
        struct {
            const char *bytes;
            size_t length;
        } string;
    };
} Node;

typedef struct NodeList {
    Node *first, *last;
} NodeList;

#define NO_NODES ((NodeList){NULL, NULL})

static inline NodeList node_append(NodeList list, Node *node) {
    if (!list.first) return (NodeList){node, node};
    list.last->next = node;
    return (NodeList){list.first, node};
}

static inline size_t node_count(const Node *chain) {
    size_t count = 0;
    for (; chain; chain = chain->next) count++;
    return count;
}

#endif
