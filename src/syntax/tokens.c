/* Words, operators and brackets: where statements begin, and which brackets are open. */
#include "syntax/tokens.h"

#include <string.h>

#include "eval/hints.h"
#include "eval/machine.h"
#include "syntax/errors.h"

enum { LONGEST_LINE_COMPARED = 200 };

/* No bracket reaches past a keyword or a brace. */
static void abandon_brackets(Reader *reader) {
    Tokens *tokens = &reader->tokens;
    if (tokens->brackets == 0) return;
    tokens->unclosed = tokens->open.items[tokens->open.count - 1];
    tokens->unclosed_at = token_span(reader).start;
    tokens->open.count -= tokens->brackets;
    tokens->brackets = 0;
}

static int begin_statement(Reader *reader, const Symbol *head, int kind) {
    Tokens *tokens = &reader->tokens;
    abandon_brackets(reader);
    tokens->head = head;
    tokens->in_arguments = kind == TOKEN_KEYWORD || kind == TOKEN_WORD;
    tokens->after = tokens->in_arguments ? AFTER_HEAD : AFTER_OPERATOR;
    return kind;
}

/* A keyword where a value is due is an error, which the parser explains better without the rest. */
static int begin_command(Reader *reader, Symbol *head, int kind, GRAMMAR_STYPE *value) {
    Tokens *tokens = &reader->tokens;
    bool expected = tokens->after != AFTER_OPERATOR && tokens->brackets == 0;
    begin_statement(reader, head, kind);
    if (!expected || !(tokens->plain = token_plain_commands(reader, head))) return kind;
    value->TOKEN_PLAIN = tokens->plain;
    return TOKEN_PLAIN;
}

int token_word(Reader *reader, GRAMMAR_STYPE *value) {
    Tokens *tokens = &reader->tokens;
    Symbol *symbol =
        symbols_intern(&reader->script->symbols, tokens->start, (size_t)(tokens->end - tokens->start));
    if (!symbol) {
        reader_out_of_memory(reader);
        return TOKEN_GRAMMAR_error;
    }
    value->TOKEN_NAME = symbol;
    const Keyword *keyword = symbol->keyword;
    if (keyword && !keyword->run) {
        int kind = keyword->detail;
        if (kind == TOKEN_TO || kind == TOKEN_STEP || kind == TOKEN_IN) return token_operator(reader, kind);
        return begin_statement(reader, symbol, kind);
    }
    if (symbol->capitals) {
        if (!keyword) syntax_unknown_keyword(reader, symbol);
        return begin_command(reader, symbol, TOKEN_KEYWORD, value);
    }
    if (tokens->after == AFTER_BOUNDARY ||
        (tokens->new_line && tokens->after != AFTER_OPERATOR && tokens->brackets == 0))
        return begin_command(reader, symbol, TOKEN_WORD, value);
    tokens->after = AFTER_VALUE;
    return TOKEN_NAME;
}

int token_operator(Reader *reader, int kind) {
    Tokens *tokens = &reader->tokens;
    if (kind == ',' && tokens->current.kind == TOKEN_NUMBER &&
        looks_like_decimal_comma(reader->file->text, tokens->start))
        tokens->tight_comma = token_span(reader).start;
    tokens->after = AFTER_OPERATOR;
    return kind;
}

int token_boundary(Reader *reader, int kind) {
    abandon_brackets(reader);
    reader->tokens.after = AFTER_BOUNDARY;
    reader->tokens.in_arguments = false;
    return kind;
}

static bool push_open(Reader *reader) {
    Tokens *tokens = &reader->tokens;
    if (tokens->open.count >= reader->context->limits.of[LIMIT_NESTING]) {
        if (!reader->stopped) diag_limit(reader->context, token_span(reader), LIMIT_NESTING);
        reader->failed = reader->stopped = true;
        return false;
    }
    return array_push(&tokens->open, token_span(reader).start) || reader_out_of_memory(reader);
}

int token_open_bracket(Reader *reader) {
    Tokens *tokens = &reader->tokens;
    bool touches = tokens->after == AFTER_VALUE && token_touches(reader);
    if (!push_open(reader)) return TOKEN_YYEOF;
    tokens->brackets++;
    tokens->after = AFTER_OPERATOR;
    if (*tokens->start == '[') return touches ? TOKEN_INDEX : '[';
    if (touches && tokens->current.kind == TOKEN_NUMBER) {
        if (syntax_error(reader, token_span(reader), "a number touches this bracket"))
            diag_hint(reader->context, "write * between them to multiply, or a space for two values");
        return TOKEN_GRAMMAR_error;
    }
    return touches && tokens->current.kind == TOKEN_NAME ? TOKEN_CALL : '(';
}

int token_close_bracket(Reader *reader) {
    Tokens *tokens = &reader->tokens;
    char bracket = *tokens->start;
    tokens->after = AFTER_VALUE;
    if (tokens->brackets == 0) {
        syntax_error(reader, token_span(reader), "this %c has no %c before it", bracket,
                     bracket == ')' ? '(' : '[');
        return TOKEN_GRAMMAR_error;
    }
    tokens->brackets--;
    tokens->open.count--;
    return bracket;
}

int token_open_block(Reader *reader) {
    token_boundary(reader, '{');
    return push_open(reader) ? '{' : TOKEN_YYEOF;
}

/* Of the line that holds `byte`; -1 if it starts too far back to tell. */
static int indentation(const Reader *reader, const char *byte) {
    for (int back = 0; byte > reader->file->text && byte[-1] != '\n'; byte--)
        if (++back > LONGEST_LINE_COMPARED) return -1;
    return (int)strspn(byte, " \t");
}

void token_check_alignment(Reader *reader, const char *opening, const char *closing) {
    if (!reader->tokens.misaligned && indentation(reader, opening) > indentation(reader, closing))
        reader->tokens.misaligned = reader_place(reader, opening);
}

int token_close_block(Reader *reader) {
    Tokens *tokens = &reader->tokens;
    token_boundary(reader, '}');
    if (tokens->open.count == 0) {
        syntax_error(reader, token_span(reader), "this } has no { before it");
        return TOKEN_GRAMMAR_error;
    }
    SourcePlace opening = tokens->open.items[--tokens->open.count];
    if (tokens->new_line) token_check_alignment(reader, reader_text(reader, opening), tokens->start);
    return '}';
}

int token_foreign_comment(Reader *reader) {
    Tokens *tokens = &reader->tokens;
    if (syntax_error(reader, token_span(reader), "%.2s does not start a comment here", tokens->start))
        diag_hint(reader->context, "a comment starts with # and runs to the end of its line");
    const char *closing = tokens->start[1] == '*' ? strstr(tokens->end, "*/") : strchr(tokens->end, '\n');
    tokens->end = !closing          ? reader->file->text + reader->file->size
                  : *closing == '*' ? closing + 2
                                    : closing;
    return TOKEN_GRAMMAR_error;
}

int token_stray(Reader *reader) {
    syntax_stray_character(reader);
    reader->tokens.after = AFTER_VALUE;
    return TOKEN_GRAMMAR_error;
}

int token_last(Reader *reader, Span *span) {
    Tokens *tokens = &reader->tokens;
    const char *end = reader->file->text + reader->file->size;
    token_begin(reader, end, end);
    abandon_brackets(reader);
    *span = token_end(reader, TOKEN_YYEOF);
    if (tokens->open.count > 0) syntax_unclosed_block(reader);
    return TOKEN_YYEOF;
}
