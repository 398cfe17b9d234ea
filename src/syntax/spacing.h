/* The blanks that the formatter puts before each token. */
#ifndef SYNTAX_SPACING_H
#define SYNTAX_SPACING_H

#include "syntax/parse.h"

typedef struct Spacing {
    uint32_t line_ends; /* 0, 1, or 2 for a blank line */
    uint32_t spaces;    /* after those */
    uint32_t usual;     /* the spaces that it has if it is in no column of a table */
    uint32_t width;     /* of the token, in characters */
    uint32_t whole;     /* of a number, the digits before its point */
    bool hangs;         /* a comment that goes on from the one beside the line above, and stays under it */
} Spacing;

/* Fills in one for each token of a tree that has no error. Within a line, more spaces than usual are left as
 * they were written. Both give false when memory runs out. */
bool spacing_choose(const SourceFile *file, const SyntaxTree *tree, Spacing *spacings);
/* Takes out those of the extra spaces that line nothing up. */
bool spacing_keep_columns(const SyntaxTree *tree, Spacing *spacings);

bool token_starts_statement(int kind);
bool token_starts_value(int kind);
bool token_ends_value(int kind);
bool token_opens_bracket(int kind);

#endif
