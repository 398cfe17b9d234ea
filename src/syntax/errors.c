/* The messages for text that is not in the language. */
#include "syntax/errors.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "syntax/hints.h"
#include "syntax/lexer.h"

enum { MOST_SYNTAX_ERRORS = 20, LONGEST_QUOTED = 40 };

#define COMPREHENSION_FORMS "write [value FOR i = first TO last], or [value FOR item IN list]"

unsigned syntax_expected_sign(char sign) {
    return (unsigned)EXPECTED_FIRST_SIGN << strcspn(EXPECTED_SIGNS, (char[]){sign, '\0'});
}

bool syntax_error(Parser *parser, Span span, const char *format, ...) {
    parser->failed = true;
    if (parser->muted || span.start < parser->quiet_until) return false;
    if (++parser->syntax_errors > MOST_SYNTAX_ERRORS) {
        diag_note(parser->context, NO_SPAN, "there are more errors after these %d", MOST_SYNTAX_ERRORS);
        parser->muted = true;
        return false;
    }
    const char *text = parser_text(parser, span.start);
    parser->quiet_until = parser_place(parser, text + strcspn(text, "\n")) + 1;

    char message[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    diag_error(parser->context, span, "%s", message);
    return true;
}

/* For "%.*s": the start of a token, cut between characters. */
static int quoted_length(const Parser *parser, Token token) {
    const char *text = parser_text(parser, token.span.start);
    size_t length = token.span.end - token.span.start;
    if (length > LONGEST_QUOTED) length = LONGEST_QUOTED;
    while (source_is_trailing(text[length])) length--;
    return (int)length;
}

#define QUOTED(token) quoted_length(parser, token), parser_text(parser, (token).span.start)

static bool is_reserved(int kind) {
    return kind >= TOKEN_LET && kind <= TOKEN_LIST_IF;
}

static bool starts_value(int kind) {
    return kind == TOKEN_NUMBER || kind == TOKEN_NAME || kind == TOKEN_STRING || kind == '(' || kind == '[';
}

static bool is_comparison(int kind) {
    return kind == '<' || kind == '>' || (kind >= TOKEN_EQUAL && kind <= TOKEN_AT_LEAST);
}

static bool head_is(const Parser *parser, const char *name) {
    const Symbol *head = parser->lexer.head;
    return head && head->keyword && strcmp(head->keyword->name, name) == 0;
}

static const char *expectation(unsigned expected) {
    static const struct {
        char sign;
        const char *words;
    } signs[] = {{')', "a comma or )"},
                 {']', "a comma or ]"},
                 {':', "the : that goes with ?"},
                 {'{', "{"},
                 {'=', "="}};
    if (expected & EXPECTED_STATEMENT)
        return expected & EXPECTED_VALUE ? "a value or a new statement" : "a new statement";
    if (expected & EXPECTED_VALUE) return "a value";
    if (expected & EXPECTED_NAME) return "a name";
    if (expected & EXPECTED_TO) return "TO";
    if (expected & EXPECTED_IN) return "= or IN";
    if ((expected & syntax_expected_sign(']')) && !(expected & syntax_expected_sign(','))) return "]";
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (expected & syntax_expected_sign(signs[i].sign)) return signs[i].words;
    return "an operator";
}

static const char *form_of_statement(const Parser *parser) {
    static const char *const forms[][2] = {
        {"LET", "write LET name = value"},
        {"DEFAULT", "write DEFAULT name = value"},
        {"FOR", "write FOR i = first TO last { ... }, or FOR item IN list { ... }"},
        {"IF", "write IF condition { ... }"},
        {"ELSE", "write ELSE { ... }, or ELSE IF condition { ... }"},
        {"WHILE", "write WHILE condition { ... }"},
        {"DEFINE", "write DEFINE name(a, b) { ... }"},
        {"FUNCTION", "write FUNCTION name(a, b) = value"}};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (head_is(parser, forms[i][0])) return forms[i][1];
    return NULL;
}

static const char *advice_on_equals(const Parser *parser) {
    const Lexer *lexer = &parser->lexer;
    int before = lexer->previous.kind;
    if (before == '+' || before == '-' || before == '*' || before == TOKEN_SIGN_PLUS ||
        before == TOKEN_SIGN_MINUS)
        return "to change a name, write LET name = name + 1";
    if (head_is(parser, "IF") || head_is(parser, "WHILE") || head_is(parser, "ASSERT"))
        return "to compare, write ==";
    if (lexer->brackets) return "arguments are given in order, without their names";
    if (before == TOKEN_KEYWORD) return "a keyword's values follow it without =";
    if (before == TOKEN_WORD) return "to set a name, write LET name = value";
    if (head_is(parser, "MATERIAL") || head_is(parser, "OBJECT") || head_is(parser, "PATTERN"))
        return "the { follows the name without =";
    return form_of_statement(parser);
}

static const char *advice(const Parser *parser, unsigned expected) {
    const Lexer *lexer = &parser->lexer;
    int kind = lexer->current.kind, before = lexer->previous.kind;
    bool after_value = !(expected & (EXPECTED_VALUE | EXPECTED_NAME));
    if (kind == '=') return advice_on_equals(parser);
    if (kind == ':' && before == TOKEN_KEYWORD) return "a keyword's values follow it without :";
    if (kind == '>' && before == '<') return "'is not equal to' is written !=";
    if ((kind == '.' || kind == TOKEN_INDEX) && head_is(parser, "LET") &&
        (expected & syntax_expected_sign('=')))
        return "LET sets a whole value, not a part of one, as in LET v = (1, v.y, v.z)";
    if (kind == '*' && before == '*') return "a power is written with ^";
    if (is_comparison(kind) && after_value) return "compare two values at a time, as in a < b && b < c";
    if (before == '{' && starts_value(kind))
        return "a keyword's values come before its {, as in SPHERE 1 { ... }";
    if (kind == '{' && (expected & EXPECTED_STATEMENT))
        return "a block follows its keyword; GROUP { } gathers shapes";
    if (kind == '(' && before == TOKEN_NAME && after_value) return "the ( of a call must touch the name";
    if (kind == '[' && before == TOKEN_NAME && after_value) return "the [ of an index must touch the name";
    if (before == '}' || before == ';') return NULL;
    if (kind == TOKEN_LIST_IF)
        return "to choose a value, write test ? a : b; to leave items out, put IF after a FOR";
    if (kind == TOKEN_LIST_FOR || (lexer->brackets && lexer->open.items[lexer->open.count - 1].has_loop))
        return COMPREHENSION_FORMS;
    if (lexer->brackets && starts_value(kind) && after_value)
        return "in brackets, commas separate the values";
    if ((head_is(parser, "LET") || head_is(parser, "DEFAULT")) && (expected & EXPECTED_STATEMENT) &&
        (starts_value(kind) || kind == ','))
        return "a name holds one value; a vector is written (1, 2, 3), and a list [1, 2, 3]";
    return kind == TOKEN_KEYWORD || is_reserved(kind) || kind == ')' || kind == ']'
               ? NULL
               : form_of_statement(parser);
}

static void hint_at_token(Parser *parser, unsigned expected) {
    const Lexer *lexer = &parser->lexer;
    Token token = lexer->current;
    const char *text = parser_text(parser, token.span.start);
    size_t length = token.span.end - token.span.start;
    if (hint_at_habit(parser->context,
                      lexer->previous.kind == '>' ? lexer->previous.span.start : token.span.start))
        return;
    if (token.kind == TOKEN_NAME) {
        const Keyword *keyword = keyword_find(text, length);
        if (keyword && !lexer->brackets) {
            hint_at_lower_case(parser->context, keyword);
            return;
        }
        if (hint_at_foreign_word(parser->context, text, length)) return;
    }
    const char *words = advice(parser, expected);
    if (words) diag_hint(parser->context, "%s", words);
}

/* What is missing at the end of a line is reported there, not at whatever comes next. */
static bool report_expected(Parser *parser, unsigned expected) {
    Token token = parser->lexer.current, before = parser->lexer.previous;
    bool next_line = before.span.end &&
                     memchr(parser_text(parser, before.span.end), '\n', token.span.start - before.span.end);
    if (before.span.end && !(expected & EXPECTED_STATEMENT) && (next_line || token.kind == TOKEN_YYEOF))
        return syntax_error(parser, before.span, "expected %s after '%.*s'", expectation(expected),
                            QUOTED(before));
    return syntax_error(parser, token.span, "expected %s, but found '%.*s'", expectation(expected),
                        QUOTED(token));
}

void syntax_unexpected(Parser *parser, unsigned expected) {
    const Lexer *lexer = &parser->lexer;
    Token token = lexer->current;
    bool is_keyword = token.kind == TOKEN_KEYWORD || is_reserved(token.kind);
    if (token.kind == TOKEN_UNKNOWN) {
        syntax_unknown_keyword(parser, token.span, lexer->head, false);
    } else if (is_keyword && (expected & EXPECTED_NAME) && !(expected & EXPECTED_VALUE)) {
        if (syntax_error(parser, token.span, "%.*s is a keyword, so it cannot be a name", QUOTED(token)))
            diag_hint(parser->context, is_reserved(token.kind)
                                           ? "it is reserved in every letter case; choose another word"
                                           : "a name needs a small letter or a digit in it");
    } else if (lexer->unclosed && lexer->unclosed_at == token.span.start) {
        if (syntax_error(parser, (Span){lexer->unclosed, lexer->unclosed + 1}, "this %c is never closed",
                         *parser_text(parser, lexer->unclosed)))
            hint_at_habit(parser->context, lexer->unclosed);
    } else if (token.kind == TOKEN_ELSE && (expected & EXPECTED_STATEMENT)) {
        /* After an error, the IF may have been passed over. */
        if (parser->syntax_errors == 0)
            syntax_error(parser, token.span, "this ELSE does not follow the block of an IF");
    } else if (report_expected(parser, expected)) {
        hint_at_token(parser, expected);
    }
    parser->failed = true;
}

static NameKind name_kind(const Parser *parser, const Symbol *name) {
    const ParseHandler *handler = parser->handler;
    return handler ? handler->name_kind(handler->user, name) : NAME_UNDEFINED;
}

static void hint_at_capitals(const Parser *parser, const Symbol *word) {
    for (const Symbol *symbol = NULL; (symbol = symbols_next(parser->symbols, symbol));)
        if (name_kind(parser, symbol) == NAME_MATERIAL &&
            ascii_same_word(symbol->name, symbol->length, word->name)) {
            diag_hint(parser->context, "did you mean %s?", symbol->name);
            return;
        }
    diag_hint(parser->context, "a name needs a small letter or a digit in it");
}

static void hint_at_misspelling(const Parser *parser, const Symbol *word) {
    if (hint_at_foreign_word(parser->context, word->name, word->length)) return;
    Nearest nearest = {.word = word->name};
    nearest_consider_keywords(&nearest);
    for (const Symbol *symbol = NULL; (symbol = symbols_next(parser->symbols, symbol));)
        if (name_kind(parser, symbol) != NAME_UNDEFINED) nearest_consider(&nearest, symbol->name);
    if (nearest.best) diag_hint(parser->context, "did you mean %s?", nearest.best);
}

void syntax_unknown_keyword(Parser *parser, Span span, const Symbol *word, bool name_is_due) {
    if (!name_is_due) {
        if (syntax_error(parser, span, "%.40s is not a keyword", word->name))
            hint_at_misspelling(parser, word);
    } else if (syntax_error(parser, span, "%.40s cannot be a name: words in capitals are kept for keywords",
                            word->name)) {
        hint_at_capitals(parser, word);
    }
}

void syntax_bad_number(Parser *parser, const char *rest) {
    Token token = {TOKEN_NUMBER, .span = parser->lexer.span};
    if (!syntax_error(parser, token.span, "'%.*s' is not a number", QUOTED(token))) return;
    if (rest[0] == 'x' && ascii_is_digit(rest[1]))
        diag_hint(parser->context, "numbers are decimal, with spaces between them, as in SIZE 800 600");
    else if (strncmp(rest, "deg", 3) == 0)
        diag_hint(parser->context, "angles are in degrees already");
    else if (rest[-1] == '.' && rest[0] == '.')
        diag_hint(parser->context, "to count, write FOR i = first TO last");
    else if (ascii_is_letter(rest[0]))
        diag_hint(parser->context, "numbers have no units; to multiply, write *");
}

void syntax_stray_character(Parser *parser) {
    static const char *const remedies[][2] = {{"'", "a string is written in double quotes"},
                                              {"\xE2\x80\x98", "a string is written in double quotes"},
                                              {"&", "'and' is written &&"},
                                              {"|", "'or' is written ||"},
                                              {"$", "a name is written without $"},
                                              {"\\", "a line goes on by itself after a comma or an operator"},
                                              {"\xC2\xB0", "angles are in degrees already"},
                                              {"\xC3\x97", "to multiply, write *"}};
    Token token = {.span = parser->lexer.span};
    if (!syntax_error(parser, token.span, "the character %.*s has no meaning here", QUOTED(token))) return;
    for (size_t i = 0; i < COUNT_OF(remedies); i++)
        if (strncmp(parser_text(parser, token.span.start), remedies[i][0], strlen(remedies[i][0])) == 0)
            diag_hint(parser->context, "%s", remedies[i][1]);
}

void syntax_unclosed_block(Parser *parser) {
    const Lexer *lexer = &parser->lexer;
    SourcePlace brace = lexer->open.items[lexer->open.count - 1].place;
    if (!parser->muted) {
        diag_error(parser->context, (Span){brace, brace + 1}, "this { is never closed");
        hint_at_hidden_brace(parser->context, brace);
        if (lexer->misaligned > brace) {
            diag_note(parser->context, (Span){lexer->misaligned, lexer->misaligned + 1},
                      "by the indentation, the } that is missing belongs to this {");
            hint_at_hidden_brace(parser->context, lexer->misaligned);
        }
    }
    parser->failed = parser->muted = true;
}

void syntax_exhausted(Parser *parser) {
    if (!parser->muted)
        diag_error(parser->context, parser->lexer.current.span,
                   "this statement is past the limit of %d pending operators and operands", PARSER_MAX_DEPTH);
    parser_stop(parser);
}
