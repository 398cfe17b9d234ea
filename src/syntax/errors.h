/* The messages for text that is not in the language. */
#ifndef SYNTAX_ERRORS_H
#define SYNTAX_ERRORS_H

#include "syntax/actions.h"

/* What the parser could have taken. The signs follow, a bit for each. */
typedef enum Expected {
    EXPECTED_STATEMENT = 1 << 0,
    EXPECTED_VALUE = 1 << 1,
    EXPECTED_NAME = 1 << 2,
    EXPECTED_TO = 1 << 3,
    EXPECTED_IN = 1 << 4,
    EXPECTED_FIRST_SIGN = 1 << 5
} Expected;

#define EXPECTED_SIGNS ")]:={,"

unsigned syntax_expected_sign(char sign);

/* Gives whether it was shown: only the first error of a line is, and only so many in all. */
bool syntax_error(Parser *parser, Span span, const char *format, ...) PRINTF_LIKE(3, 4);

void syntax_unknown_keyword(Parser *parser, Span span, const Symbol *word, bool name_is_due);

/* These are about the current token. */
void syntax_unexpected(Parser *parser, unsigned expected);
/* `rest` is where it stops being a number. */
void syntax_bad_number(Parser *parser, const char *rest);
void syntax_stray_character(Parser *parser);
void syntax_unclosed_block(Parser *parser);
/* The parser's stack is full. */
void syntax_exhausted(Parser *parser);

#endif
