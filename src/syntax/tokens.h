/* The scanner's actions: what a word, a sign or a bracket means where it stands. Each gives a kind of token.
 */
#ifndef SYNTAX_TOKENS_H
#define SYNTAX_TOKENS_H

#include "grammar/parser.h"

/* Readies the scanner for the reader's file. */
void token_start(Reader *reader);

int token_word(Reader *reader, GRAMMAR_STYPE *value);
int token_number(Reader *reader, GRAMMAR_STYPE *value);
int token_sign(Reader *reader, char sign);
int token_string(Reader *reader, GRAMMAR_STYPE *value);
int token_operator(Reader *reader, int kind);
int token_boundary(Reader *reader, int kind);
int token_open_bracket(Reader *reader);
int token_close_bracket(Reader *reader);
int token_open_block(Reader *reader);
int token_close_block(Reader *reader);
int token_foreign_comment(Reader *reader);
int token_stray(Reader *reader);
int token_last(Reader *reader, Span *span);

/* A chain of the plain commands that start at the token in hand, or NULL. The token is then all of the last.
 */
Node *token_plain_commands(Reader *reader, Symbol *head);
/* Remembers a { whose } is first on its line and less indented, in case a } turns out to be missing. */
void token_check_alignment(Reader *reader, const char *opening, const char *closing);

static inline Span token_span(const Reader *reader) {
    return (Span){reader_place(reader, reader->tokens.start), reader_place(reader, reader->tokens.end)};
}

/* Whether nothing stands between the last token and the one in hand. */
static inline bool token_touches(const Reader *reader) {
    return reader->tokens.current.span.end == reader_place(reader, reader->tokens.start);
}

static inline void token_begin(Reader *reader, const char *start, const char *end) {
    reader->tokens.start = start;
    reader->tokens.end = end;
}

static inline Span token_end(Reader *reader, int kind) {
    Span span = token_span(reader);
    reader->tokens.previous = reader->tokens.current;
    reader->tokens.current = (Token){kind, span};
    reader->tokens.new_line = false;
    return span;
}

/* Passing the usual blanks here saves the scanner half of its matches. */
static inline const char *token_skip_blanks(Reader *reader) {
    const char *byte = reader->tokens.end;
    for (; *byte == ' ' || *byte == '\n'; byte++)
        if (*byte == '\n') reader->tokens.new_line = true;
    return byte;
}

#endif
