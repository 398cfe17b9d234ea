/* The scanner's actions for words, signs and brackets: where statements begin, and which brackets are open.
 */
#include "syntax/lexer.h"

#include <string.h>

#include "syntax/errors.h"
#include "syntax/foreign.h"
#include "syntax/hints.h"

enum { LONGEST_LINE_COMPARED = 200 };

int lexer_read(Parser *parser, char *buffer, size_t most) {
    size_t left = parser->file->size - parser->lexer.read, count = left < most ? left : most;
    memcpy(buffer, parser->file->text + parser->lexer.read, count);
    parser->lexer.read += count;
    return (int)count;
}

_Noreturn void lexer_fatal(Parser *parser) {
    parser_out_of_memory(parser);
    longjmp(parser->lexer.fatal, 1);
}

/* Each piece has its size before it. Pieces only grow. */
void *lexer_reallocate(Parser *parser, const void *old, size_t size) {
    size_t *piece = size <= INT32_MAX ? parser_scratch(parser, sizeof size + size) : NULL;
    if (!piece) lexer_fatal(parser);
    *piece++ = size;
    return old ? memcpy(piece, old, ((const size_t *)old)[-1]) : piece;
}

void lexer_record(Parser *parser, int kind, const GRAMMAR_STYPE *value) {
    bool is_word =
        (kind >= TOKEN_KEYWORD && kind <= TOKEN_NAME) || (kind >= TOKEN_LET && kind <= TOKEN_LIST_IF);
    Token token = {kind, parser->lexer.new_line, parser->lexer.span, is_word ? value->TOKEN_NAME : NULL};
    if (!array_push(&parser->tree->tokens, token)) lexer_fatal(parser);
}

void lexer_comment(Parser *parser) {
    if (parser->tree) lexer_record(parser, TOKEN_COMMENT, NULL);
    const ParseHandler *handler = parser->handler;
    Span span = parser->lexer.span;
    const char *text = parser_text(parser, span.start), *hint = foreign_directive(text);
    if (!hint || !handler || parser->failed) return;
    parser_synchronize(parser);
    if (!handler->may_warn(handler->user, span.start)) return;
    diag_warning(parser->context, span, "# starts a comment, so this %.*s does nothing",
                 (int)strcspn(text, " \t(\"<"), text);
    diag_hint(parser->context, "%s", hint);
}

static Delimiter *innermost(const Lexer *lexer) {
    return &lexer->open.items[lexer->open.count - 1];
}

/* No bracket reaches past the start of a statement, or a brace. */
static void abandon_brackets(Lexer *lexer) {
    if (lexer->brackets == 0) return;
    lexer->unclosed = innermost(lexer)->place;
    lexer->unclosed_at = lexer->span.start;
    lexer->open.count -= lexer->brackets;
    lexer->brackets = 0;
}

static int begin_statement(Lexer *lexer, const Symbol *head, int kind, bool is_command) {
    abandon_brackets(lexer);
    lexer->head = head;
    lexer->in_arguments = is_command;
    lexer->after = is_command ? AFTER_HEAD : AFTER_OPERATOR;
    return kind;
}

static bool line_begins_statement(const Lexer *lexer) {
    return lexer->new_line && lexer->after != AFTER_OPERATOR && lexer->brackets == 0;
}

/* A FOR or an IF that starts a line, where no clause would fit, more likely shows that a ] is missing. */
static bool begins_clause(const Lexer *lexer, int kind) {
    if ((kind != TOKEN_FOR && kind != TOKEN_IF) || lexer->brackets == 0) return false;
    const Delimiter *bracket = innermost(lexer);
    bool fits =
        lexer->after == AFTER_VALUE && !bracket->has_comma && (kind == TOKEN_FOR || bracket->has_loop);
    return bracket->is_list && (fits || !lexer->new_line);
}

static int reserved_word(Lexer *lexer, const Symbol *word) {
    int kind = word->keyword->token;
    if (kind == TOKEN_TO || kind == TOKEN_STEP || kind == TOKEN_IN) return lexer_operator(lexer, kind);
    if (!begins_clause(lexer, kind)) return begin_statement(lexer, word, kind, false);
    innermost(lexer)->has_loop |= kind == TOKEN_FOR;
    return lexer_operator(lexer, kind == TOKEN_FOR ? TOKEN_LIST_FOR : TOKEN_LIST_IF);
}

static bool name_is_due(const Lexer *lexer) {
    int before = lexer->current.kind;
    return before == TOKEN_LET || before == TOKEN_DEFAULT || before == TOKEN_FOR ||
           before == TOKEN_LIST_FOR || before == TOKEN_DEFINE || before == TOKEN_FUNCTION ||
           (lexer->after == AFTER_HEAD && lexer->head->keyword &&
            strncmp(lexer->head->keyword->forms, "*name", 5) == 0);
}

/* At the start of a line the grammar reports it, once the statement before has been handed on. Elsewhere it
 * may be meant as a part of that statement, which then must not run. */
static int unknown_keyword(Parser *parser, const Symbol *word) {
    Lexer *lexer = &parser->lexer;
    bool as_name = name_is_due(lexer);
    if (!as_name && !parser->failed && line_begins_statement(lexer))
        return begin_statement(lexer, word, TOKEN_UNKNOWN, true);
    syntax_unknown_keyword(parser, lexer->span, word, as_name);
    return begin_statement(lexer, word, TOKEN_KEYWORD, true);
}

int lexer_word(Parser *parser, const char *text, size_t length, GRAMMAR_STYPE *value) {
    Lexer *lexer = &parser->lexer;
    Symbol *word = parser_is_pipelined(parser) ? parser_intern_pipelined(parser, text, length)
                                               : symbols_intern(parser->symbols, text, length);
    if (!word) lexer_fatal(parser);
    value->TOKEN_NAME = word;
    if (word->keyword && word->keyword->token) return reserved_word(lexer, word);
    if (word->capitals)
        return word->keyword ? begin_statement(lexer, word, TOKEN_KEYWORD, true)
                             : unknown_keyword(parser, word);
    if (lexer->after == AFTER_BOUNDARY || line_begins_statement(lexer))
        return begin_statement(lexer, word, TOKEN_WORD, true);
    lexer->after = AFTER_VALUE;
    return TOKEN_NAME;
}

static bool starts_with_space(const char *text) {
    const unsigned char *byte = (const unsigned char *)text;
    return (*text && strchr(" \t\n\f\v#", *text)) || (byte[0] == 0xC2 && byte[1] == 0xA0) ||
           (byte[0] == 0xE2 && byte[1] == 0x80 && (byte[2] <= 0x8A || byte[2] == 0xAF)) ||
           (byte[0] == 0xE2 && byte[1] == 0x81 && byte[2] == 0x9F) ||
           (byte[0] == 0xE3 && byte[1] == 0x80 && byte[2] == 0x80);
}

int lexer_sign(Parser *parser, char sign) {
    Lexer *lexer = &parser->lexer;
    bool starts_argument = lexer->in_arguments && lexer->brackets == 0 && !lexer_touches(lexer) &&
                           !starts_with_space(parser_text(parser, lexer->span.end));
    if (lexer->after == AFTER_VALUE && !starts_argument) return lexer_operator(lexer, sign);
    return lexer_operator(lexer, sign == '-' ? TOKEN_SIGN_MINUS : TOKEN_SIGN_PLUS);
}

int lexer_comma(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    if (lexer->current.kind == TOKEN_NUMBER &&
        looks_like_decimal_comma(parser->file->text, parser_text(parser, lexer->span.start)))
        lexer->tight_comma = lexer->span.start;
    if (lexer->brackets) innermost(lexer)->has_comma = true;
    return lexer_operator(lexer, ',');
}

int lexer_boundary(Lexer *lexer, int kind) {
    abandon_brackets(lexer);
    lexer->after = AFTER_BOUNDARY;
    lexer->in_arguments = false;
    return kind;
}

static bool push_delimiter(Parser *parser, bool is_list) {
    Lexer *lexer = &parser->lexer;
    if (lexer->open.count >= parser->context->limits.of[LIMIT_NESTING]) {
        parser_synchronize(parser);
        if (!parser->muted) diag_limit(parser->context, lexer->span, LIMIT_NESTING);
        parser_stop(parser);
        return false;
    }
    if (!array_push(&lexer->open, (Delimiter){lexer->span.start, is_list, false, false})) lexer_fatal(parser);
    return true;
}

int lexer_open_bracket(Parser *parser, char bracket) {
    Lexer *lexer = &parser->lexer;
    bool touches = lexer->after == AFTER_VALUE && lexer_touches(lexer);
    if (!push_delimiter(parser, bracket == '[' && !touches)) return TOKEN_YYEOF;
    lexer->brackets++;
    lexer->after = AFTER_OPERATOR;
    if (bracket == '[') return touches ? TOKEN_INDEX : '[';
    if (touches && lexer->current.kind == TOKEN_NUMBER) {
        if (syntax_error(parser, lexer->span, "a number touches this bracket"))
            diag_hint(parser->context, "write * between them to multiply, or a space for two values");
        return TOKEN_GRAMMAR_error;
    }
    return touches && lexer->current.kind == TOKEN_NAME ? TOKEN_CALL : '(';
}

int lexer_close_bracket(Parser *parser, char bracket) {
    Lexer *lexer = &parser->lexer;
    lexer->after = AFTER_VALUE;
    if (lexer->brackets == 0) {
        syntax_error(parser, lexer->span, "this %c has no %c before it", bracket, bracket == ')' ? '(' : '[');
        return TOKEN_GRAMMAR_error;
    }
    lexer->brackets--;
    lexer->open.count--;
    return bracket;
}

int lexer_open_block(Parser *parser) {
    lexer_boundary(&parser->lexer, '{');
    return push_delimiter(parser, false) ? '{' : TOKEN_YYEOF;
}

/* Of the line that holds `place`; -1 if it starts too far back to tell. */
static int indentation(const Parser *parser, SourcePlace place) {
    const char *byte = parser_text(parser, place);
    for (int back = 0; byte > parser->file->text && byte[-1] != '\n'; byte--)
        if (++back > LONGEST_LINE_COMPARED) return -1;
    return (int)strspn(byte, " \t");
}

int lexer_close_block(Parser *parser) {
    Lexer *lexer = &parser->lexer;
    lexer_boundary(lexer, '}');
    if (lexer->open.count == 0) {
        syntax_error(parser, lexer->span, "this } has no { before it");
        return TOKEN_GRAMMAR_error;
    }
    SourcePlace opening = lexer->open.items[--lexer->open.count].place;
    /* A } that is indented less than its { shows where one is missing, should that turn out so. */
    if (lexer->new_line && !lexer->misaligned &&
        indentation(parser, opening) > indentation(parser, lexer->span.start))
        lexer->misaligned = opening;
    return '}';
}

/* A remark is seldom just a number, or one short name. */
static bool may_be_divisor(const char *text) {
    text += strspn(text, " ");
    size_t length = strcspn(text, " ,)]}\n");
    const char *next = text + length + strspn(text + length, " ");
    return length > 0 && !(*next >= 'a' && *next <= 'z');
}

int lexer_foreign_comment(Parser *parser) {
    SourcePlace start = parser->lexer.span.start;
    const Lexer *lexer = &parser->lexer;
    const char *text = parser_text(parser, start);
    bool may_divide =
        text[1] == '/' && lexer->after == AFTER_VALUE && !lexer->new_line && may_be_divisor(text + 2);
    if (may_divide &&
        syntax_error(parser, (Span){start, start + 2}, "// is neither a division nor a comment here"))
        diag_hint(parser->context, "for a whole quotient, write floor(a / b); a comment starts with #");
    if (!may_divide &&
        syntax_error(parser, (Span){start, start + 2}, "%.2s does not start a comment here", text))
        diag_hint(parser->context, "a comment starts with # and runs to the end of its line");
    return TOKEN_GRAMMAR_error;
}

int lexer_stray(Parser *parser) {
    syntax_stray_character(parser);
    parser->lexer.after = AFTER_VALUE;
    return TOKEN_GRAMMAR_error;
}

int lexer_end(Parser *parser, Span *span) {
    Lexer *lexer = &parser->lexer;
    lexer_advance(lexer, 0);
    abandon_brackets(lexer);
    *span = lexer->span;
    if (lexer->open.count == 0) return lexer_set_current(lexer, TOKEN_YYEOF, *span);
    syntax_unclosed_block(parser);
    lexer->open.count--;
    return lexer_set_current(lexer, '}', *span);
}
