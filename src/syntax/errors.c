/* The messages for text that is not in the language. */
#include "syntax/errors.h"

#include <stdarg.h>
#include <string.h>

#include "eval/hints.h"
#include "syntax/tokens.h"

enum { MOST_SYNTAX_ERRORS = 20, LONGEST_QUOTED = 40 };

unsigned syntax_expected_sign(char sign) {
    return (unsigned)EXPECTED_FIRST_SIGN << strcspn(EXPECTED_SIGNS, (char[]){sign, '\0'});
}

bool syntax_error(Reader *reader, Span span, const char *format, ...) {
    reader->failed = true;
    if (reader->stopped || span.start < reader->quiet_until) return false;
    if (++reader->syntax_errors > MOST_SYNTAX_ERRORS) {
        diag_note(reader->context, NO_SPAN, "there are more errors after these %d", MOST_SYNTAX_ERRORS);
        reader->stopped = true;
        return false;
    }
    const char *text = reader_text(reader, span.start);
    reader->quiet_until = reader_place(reader, text + strcspn(text, "\n")) + 1;

    char message[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    diag_error(reader->context, span, "%s", message);
    return true;
}

/* For "%.*s": the start of a token, cut between characters. */
static int quoted_length(const Reader *reader, Token token) {
    const char *text = reader_text(reader, token.span.start);
    size_t length = token.span.end - token.span.start;
    if (token.kind == TOKEN_PLAIN) length = strcspn(text, " \t\n{};");
    if (length > LONGEST_QUOTED) length = LONGEST_QUOTED;
    while (source_is_trailing(text[length])) length--;
    return (int)length;
}

#define QUOTED(token) quoted_length(reader, token), reader_text(reader, (token).span.start)

static bool is_reserved(int kind) {
    return kind >= TOKEN_LET && kind <= TOKEN_FUNCTION;
}

static bool starts_value(int kind) {
    return kind == TOKEN_NUMBER || kind == TOKEN_NAME || kind == TOKEN_STRING || kind == '(' || kind == '[';
}

static bool is_comparison(int kind) {
    return kind == '<' || kind == '>' || (kind >= TOKEN_EQUAL && kind <= TOKEN_AT_LEAST);
}

static bool head_is(const Reader *reader, const char *name) {
    const Symbol *head = reader->tokens.head;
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

static const char *form_of_statement(const Reader *reader) {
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
        if (head_is(reader, forms[i][0])) return forms[i][1];
    return NULL;
}

static const char *advice_on_equals(const Reader *reader) {
    const Tokens *tokens = &reader->tokens;
    int before = tokens->previous.kind;
    if (before == '+' || before == '-' || before == '*' || before == TOKEN_SIGN_PLUS ||
        before == TOKEN_SIGN_MINUS)
        return "to change a name, write LET name = name + 1";
    if (head_is(reader, "IF") || head_is(reader, "WHILE") || head_is(reader, "ASSERT"))
        return "to compare, write ==";
    if (tokens->brackets) return "arguments are given in order, without their names";
    if (before == TOKEN_KEYWORD) return "a keyword's values follow it without =";
    if (before == TOKEN_WORD) return "to set a name, write LET name = value";
    if (head_is(reader, "MATERIAL") || head_is(reader, "OBJECT") || head_is(reader, "PATTERN"))
        return "the { follows the name without =";
    return form_of_statement(reader);
}

static const char *advice(const Reader *reader, unsigned expected) {
    const Tokens *tokens = &reader->tokens;
    int kind = tokens->current.kind, before = tokens->previous.kind;
    bool after_value = !(expected & (EXPECTED_VALUE | EXPECTED_NAME));
    if (kind == '=') return advice_on_equals(reader);
    if (kind == ':' && before == TOKEN_KEYWORD) return "a keyword's values follow it without :";
    if (kind == '>' && before == '<') return "'is not equal to' is written !=";
    if ((kind == '.' || kind == TOKEN_INDEX) && head_is(reader, "LET") &&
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
    if (before == '}' || before == ';' || before == TOKEN_PLAIN) return NULL;
    if (tokens->brackets && starts_value(kind) && after_value)
        return "in brackets, commas separate the values";
    if ((head_is(reader, "LET") || head_is(reader, "DEFAULT")) && (expected & EXPECTED_STATEMENT) &&
        (starts_value(kind) || kind == ','))
        return "a name holds one value; a vector is written (1, 2, 3), and a list [1, 2, 3]";
    return kind == TOKEN_KEYWORD || is_reserved(kind) || kind == ')' || kind == ']'
               ? NULL
               : form_of_statement(reader);
}

static void hint_at_token(Reader *reader, unsigned expected) {
    const Tokens *tokens = &reader->tokens;
    Token token = tokens->current;
    const char *text = reader_text(reader, token.span.start);
    size_t length = token.span.end - token.span.start;
    if (hint_at_habit(reader->context,
                      tokens->previous.kind == '>' ? tokens->previous.span.start : token.span.start))
        return;
    if (token.kind == TOKEN_NAME) {
        const Keyword *keyword = keyword_find(text, length);
        if (keyword && !tokens->brackets) {
            hint_at_lower_case(reader->context, keyword);
            return;
        }
        if (hint_at_foreign_word(reader->context, text, length)) return;
    }
    const char *words = advice(reader, expected);
    if (words) diag_hint(reader->context, "%s", words);
}

/* What is missing at the end of a line is reported there, not at whatever comes next. */
static bool report_expected(Reader *reader, unsigned expected) {
    Token token = reader->tokens.current, before = reader->tokens.previous;
    bool next_line = before.span.end &&
                     memchr(reader_text(reader, before.span.end), '\n', token.span.start - before.span.end);
    if (before.span.end && !(expected & EXPECTED_STATEMENT) && (next_line || token.kind == TOKEN_YYEOF))
        return syntax_error(reader, before.span, "expected %s after '%.*s'", expectation(expected),
                            QUOTED(before));
    return syntax_error(reader, token.span, "expected %s, but found '%.*s'", expectation(expected),
                        QUOTED(token));
}

void syntax_unexpected(Reader *reader, unsigned expected) {
    const Tokens *tokens = &reader->tokens;
    Token token = tokens->current;
    bool is_keyword = token.kind == TOKEN_KEYWORD || is_reserved(token.kind);
    if (is_keyword && (expected & EXPECTED_NAME) && !(expected & EXPECTED_VALUE)) {
        if (syntax_error(reader, token.span, "%.*s is a keyword, so it cannot be a name", QUOTED(token)))
            diag_hint(reader->context, is_reserved(token.kind)
                                           ? "it is reserved in every letter case; choose another word"
                                           : "a name needs a small letter or a digit in it");
    } else if (tokens->unclosed && tokens->unclosed_at == token.span.start) {
        if (syntax_error(reader, (Span){tokens->unclosed, tokens->unclosed + 1}, "this %c is never closed",
                         *reader_text(reader, tokens->unclosed)))
            hint_at_habit(reader->context, tokens->unclosed);
    } else if (token.kind == TOKEN_ELSE && (expected & EXPECTED_STATEMENT)) {
        /* After an error, the IF may have been passed over. */
        if (reader->syntax_errors == 0)
            syntax_error(reader, token.span, "this ELSE does not follow the block of an IF");
    } else if (report_expected(reader, expected)) {
        hint_at_token(reader, expected);
    }
    reader->failed = true;
}

void syntax_unknown_keyword(Reader *reader, const Symbol *word) {
    const Tokens *tokens = &reader->tokens;
    int before = tokens->current.kind;
    bool is_named = before == TOKEN_LET || before == TOKEN_DEFAULT || before == TOKEN_FOR ||
                    before == TOKEN_DEFINE || before == TOKEN_FUNCTION ||
                    (tokens->after == AFTER_HEAD && tokens->head->keyword &&
                     strncmp(tokens->head->keyword->forms, "*name", 5) == 0);

    if (is_named) {
        if (syntax_error(reader, token_span(reader),
                         "%.40s cannot be a name: words in capitals are kept for keywords", word->name))
            hint_at_capitals(reader->script, word);
    } else if (syntax_error(reader, token_span(reader), "%.40s is not a keyword", word->name)) {
        hint_at_keyword(reader->script, word);
    }
}

void syntax_bad_number(Reader *reader, const char *rest) {
    Token token = {TOKEN_NUMBER, token_span(reader)};
    if (!syntax_error(reader, token.span, "'%.*s' is not a number", QUOTED(token))) return;
    if (rest[0] == 'x' && ascii_is_digit(rest[1]))
        diag_hint(reader->context, "numbers are decimal, with spaces between them, as in SIZE 800 600");
    else if (strncmp(rest, "deg", 3) == 0)
        diag_hint(reader->context, "angles are in degrees already");
    else if (rest[-1] == '.' && rest[0] == '.')
        diag_hint(reader->context, "to count, write FOR i = first TO last");
    else if (ascii_is_letter(rest[0]))
        diag_hint(reader->context, "numbers have no units; to multiply, write *");
}

void syntax_stray_character(Reader *reader) {
    static const char *const remedies[][2] = {{"'", "a string is written in double quotes"},
                                              {"\xE2\x80\x98", "a string is written in double quotes"},
                                              {"&", "'and' is written &&"},
                                              {"|", "'or' is written ||"},
                                              {"$", "a name is written without $"},
                                              {"\\", "a line goes on by itself after a comma or an operator"},
                                              {"\xC2\xB0", "angles are in degrees already"},
                                              {"\xC3\x97", "to multiply, write *"}};
    Token token = {0, token_span(reader)};
    if (!syntax_error(reader, token.span, "the character %.*s has no meaning here", QUOTED(token))) return;
    for (size_t i = 0; i < COUNT_OF(remedies); i++)
        if (strncmp(reader->tokens.start, remedies[i][0], strlen(remedies[i][0])) == 0)
            diag_hint(reader->context, "%s", remedies[i][1]);
}

void syntax_unclosed_block(Reader *reader) {
    const Tokens *tokens = &reader->tokens;
    SourcePlace brace = tokens->open.items[tokens->open.count - 1];
    if (!reader->stopped) {
        diag_error(reader->context, (Span){brace, brace + 1}, "this { is never closed");
        hint_at_hidden_brace(reader->context, brace);
        if (tokens->misaligned > brace) {
            diag_note(reader->context, (Span){tokens->misaligned, tokens->misaligned + 1},
                      "by the indentation, the } that is missing belongs to this {");
            hint_at_hidden_brace(reader->context, tokens->misaligned);
        }
    }
    reader->failed = reader->stopped = true;
}

void syntax_exhausted(Reader *reader) {
    if (!reader->stopped)
        diag_error(reader->context, reader->tokens.current.span,
                   "this statement is past the limit of %d parts that wait for one another",
                   READER_STACK_MOST);
    reader->failed = reader->stopped = true;
}
