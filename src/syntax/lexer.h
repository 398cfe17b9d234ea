/* The scanner's actions. Those that give an int give the kind of token that the matched text is. */
#ifndef SYNTAX_LEXER_H
#define SYNTAX_LEXER_H

#include "grammar/parser.h"

/* Makes the scanner. */
void lexer_start(Parser *parser);
/* Flex's input and memory. Flex writes into its buffer, so it scans a copy, and the file's text stays whole
 * for messages. A failure jumps to `fatal`. */
int lexer_read(Parser *parser, char *buffer, size_t most);
void *lexer_reallocate(Parser *parser, const void *old, size_t size);
_Noreturn void lexer_fatal(Parser *parser);

int lexer_word(Parser *parser, const char *text, size_t length, GRAMMAR_STYPE *value);
int lexer_sign(Parser *parser, char sign);
int lexer_comma(Parser *parser);
int lexer_boundary(Lexer *lexer, int kind);
int lexer_open_bracket(Parser *parser, char bracket);
int lexer_close_bracket(Parser *parser, char bracket);
int lexer_open_block(Parser *parser);
int lexer_close_block(Parser *parser);
int lexer_foreign_comment(Parser *parser);
int lexer_stray(Parser *parser);
void lexer_comment(Parser *parser);
/* Closes the blocks that are still open, one at each call, and then ends the text. */
int lexer_end(Parser *parser, Span *span);
/* Adds the matched text to the tree's tokens. */
void lexer_record(Parser *parser, int kind, const GRAMMAR_STYPE *value);

/* In literals.c. */
int lexer_number(Parser *parser, const char *text, GRAMMAR_STYPE *value);
int lexer_pasted_number(Parser *parser, char *text, GRAMMAR_STYPE *value);
int lexer_bad_number(Parser *parser, const char *text);
/* Emits the token too, without the blanks at its ends. */
int lexer_numbers(Parser *parser, const char *text, size_t length, GRAMMAR_STYPE *value, Span *span);
bool lexer_takes_file_name(const Lexer *lexer);
int lexer_string(Parser *parser, const char *text, size_t length, bool escapes, GRAMMAR_STYPE *value);
int lexer_unclosed_string(Parser *parser);

static inline void lexer_advance(Lexer *lexer, size_t length) {
    lexer->span.start = lexer->span.end;
    lexer->span.end += (SourcePlace)length;
}

static inline void lexer_retreat(Lexer *lexer) {
    lexer->span.end = lexer->span.start;
}

/* Whether nothing stands between the last token and the matched text. */
static inline bool lexer_touches(const Lexer *lexer) {
    return lexer->current.span.end == lexer->span.start;
}

/* Whether NUMBERS may follow. A tree has a token and a node for each number. */
static inline bool lexer_takes_numbers(const Parser *parser, int kind) {
    return (kind == TOKEN_KEYWORD || kind == TOKEN_WORD) && !parser->tree;
}

static inline int lexer_operator(Lexer *lexer, int kind) {
    lexer->after = AFTER_OPERATOR;
    return kind;
}

static inline int lexer_set_current(Lexer *lexer, int kind, Span span) {
    lexer->previous.kind = lexer->current.kind;
    lexer->previous.span = lexer->current.span;
    lexer->current.kind = kind;
    lexer->current.span = span;
    lexer->new_line = false;
    return kind;
}

static inline int lexer_emit(Parser *parser, int kind, const GRAMMAR_STYPE *value, Span *span) {
    if (parser->tree) lexer_record(parser, kind, value);
    *span = parser->lexer.span;
    return lexer_set_current(&parser->lexer, kind, *span);
}

#endif
