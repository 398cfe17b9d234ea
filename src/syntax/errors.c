/* The messages for text that is not in the language. */
#include "syntax/errors.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "syntax/foreign.h"
#include "syntax/hints.h"
#include "syntax/lexer.h"

enum { MOST_SYNTAX_ERRORS = 20, LONGEST_QUOTED = 40 };

#define NEEDS_BRACES "what it runs goes between { and }, even one statement"
#define SETS_A_WHOLE "LET sets a whole value, not a part of one, as in LET v = (1, v.y, v.z)"
#define COMPREHENSION_FORMS "write [value FOR i = first TO last], or [value FOR item IN list]"

unsigned syntax_expected_sign(char sign) {
    return (unsigned)EXPECTED_FIRST_SIGN << strcspn(EXPECTED_SIGNS, (char[]){sign, '\0'});
}

bool syntax_error(Parser *parser, Span span, const char *format, ...) {
    parser_synchronize(parser);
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

static NameKind name_kind(const Parser *parser, const Symbol *name) {
    const ParseHandler *handler = parser->handler;
    return handler ? handler->name_kind(handler->user, name) : NAME_UNDEFINED;
}

static bool is_on_next_line(const Parser *parser) {
    Span token = parser->lexer.current.span, before = parser->lexer.previous.span;
    return before.end && memchr(parser_text(parser, before.end), '\n', token.start - before.end);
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
        {"FUNCTION", "write FUNCTION name(a, b) = value; to make shapes, write DEFINE name(a, b) { ... }"}};
    for (size_t i = 0; i < COUNT_OF(forms); i++)
        if (head_is(parser, forms[i][0])) return forms[i][1];
    return NULL;
}

static const char *advice_on_equals(const Parser *parser) {
    const Lexer *lexer = &parser->lexer;
    int before = lexer->previous.kind;
    if (before == '+' || before == '-' || before == '*' || before == TOKEN_SIGN_PLUS ||
        before == TOKEN_SIGN_MINUS || before == '/')
        return "to change a name, write LET name = name + 1";
    if (head_is(parser, "IF") || head_is(parser, "WHILE") || head_is(parser, "ASSERT"))
        return "to compare, write ==";
    if (head_is(parser, "DEFINE") && !lexer->brackets)
        return "a value is named by LET, and a formula by FUNCTION; DEFINE takes a block of shapes";
    if (lexer->brackets) return "arguments are given in order, without their names";
    if (before == TOKEN_KEYWORD) return "a keyword's values follow it without =";
    if (before == TOKEN_WORD && lexer->head && lexer->head->keyword && lexer->open.count)
        return "a keyword's values follow it without =; to set a name, write LET name = value";
    if (before == ']') return "a list is set as a whole, as in LET sizes = [1, 2, 3]";
    if (before == TOKEN_WORD) return "to set a name, write LET name = value";
    if (head_is(parser, "MATERIAL") || head_is(parser, "OBJECT") || head_is(parser, "PATTERN"))
        return "the { follows the name without =";
    if (before == TOKEN_NAME && lexer->in_arguments) return "values are given in order, without their names";
    return form_of_statement(parser);
}

/* For the signs of other languages. */
static const char *advice_on_sign(const Parser *parser, unsigned expected) {
    const Lexer *lexer = &parser->lexer;
    int kind = lexer->current.kind, before = lexer->previous.kind;
    const char *last = lexer->previous.span.end ? parser_text(parser, lexer->previous.span.start) : " ";
    bool is_doubled = (*last == '+' || *last == '-') && lexer->previous.span.start > parser->file->start &&
                      last[-1] == *last;
    if (is_doubled) return "to change a name, write LET name = name + 1";
    if (!lexer->brackets && (kind == TOKEN_SIGN_MINUS || kind == '-' || kind == '%') &&
        (!lexer->previous.span.end || is_on_next_line(parser)))
        return "a comment starts with # and runs to the end of its line";
    if (before == TOKEN_WORD && !lexer->head->keyword && (kind == '*' || kind == '/' || kind == '^'))
        return "a value is given by FUNCTION, as in FUNCTION twice(a) = 2 * a";
    if (kind == TOKEN_TO && head_is(parser, "FOR"))
        return "to count, write FOR i = first TO last, with = and not IN";
    if (before == TOKEN_NAME && kind == '-' && head_is(parser, "LET"))
        return "a name has no -; write _ in its place";
    if (before == '{' && starts_value(kind) && head_is(parser, "COLOR"))
        return "a plain colour needs no braces: COLOR \"red\"";
    if (kind == TOKEN_ELSE) return "to choose between two values, write test ? a : b";
    if (before == TOKEN_NAME &&
        ((kind == TOKEN_STRING && *last == 'f') || strncmp(last, "format(", strlen("format(")) == 0))
        return "join strings with +, as in PRINT \"n = \" + str(2)";
    if (kind == '{' && before == '=')
        return "a list is written [1, 2, 3], and a vector (1, 2, 3); there are no records";
    if (kind == ',' && before == TOKEN_NAME && head_is(parser, "LET") && !lexer->brackets &&
        last[strcspn(last, "=\n")] == '=')
        return "each name needs its own LET";
    if (before == TOKEN_NAME && (kind == ':' || kind == TOKEN_EQUAL) &&
        (expected & syntax_expected_sign('=')))
        return form_of_statement(parser);
    if (before == TOKEN_NAME && kind == TOKEN_NAME && lexer->brackets &&
        (head_is(parser, "DEFINE") || head_is(parser, "FUNCTION")))
        return "a parameter is a name with no type, and commas separate them";
    if ((expected & EXPECTED_STATEMENT) && !(expected & EXPECTED_VALUE) && !lexer->head)
        return "a scene is a list of statements, as in SPHERE 1 { COLOR \"red\" }  # and a comment";
    if (before == '{' && starts_value(kind) && lexer->head && !lexer->head->keyword)
        return "a call's values go in its brackets; to move it, write { TRANSLATE 1 0 0 }";
    if (before == '%') return "% gives a remainder; for 50%, write 0.5";
    if (kind == TOKEN_KEYWORD && *last == '-' && lexer->in_arguments)
        return "shapes are cut by DIFFERENCE, as in DIFFERENCE { CUBE 2  SPHERE 1.2 }";
    if (kind == ':' && before == TOKEN_WORD && lexer->head->keyword)
        return "a keyword's values follow it without :, as in SPHERE 1 { COLOR \"red\"  SPECULAR 0.5 }";
    if (kind == ':' && lexer->brackets && head_is(parser, "FOR"))
        return "write FOR i = first TO last { ... }, with no brackets; a STEP may follow the last";
    if (kind == ':' && lexer->brackets)
        return "a range is written with TO, as in LET all = [i FOR i = 0 TO 5]";
    if (kind == TOKEN_TO && (head_is(parser, "FROM") || head_is(parser, "CAMERA")))
        return "a CAMERA looks AT a point, as in CAMERA { FROM 0 2 8  AT 0 1 0 }";
    if (kind == TOKEN_TO && lexer->in_arguments) return "values follow one another with no word between them";
    if (kind == ',' && (before == '}' || before == ';')) return "statements need no comma between them";
    if (kind == ',' && before == ',') return "one comma is enough";
    if (kind == ',' && before == TOKEN_KEYWORD) return "a keyword's values follow it without a comma";
    const char *text = parser_text(parser, lexer->current.span.start);
    if (kind == '.' && before == TOKEN_WORD && text[1] >= 'x' && text[1] <= 'z' && !ascii_is_letter(text[2]))
        return SETS_A_WHOLE;
    if (kind == '.' && before == TOKEN_WORD)
        return "there are no methods: a list grows by LET list = list + [item], and a shape is changed in "
               "its { }";
    return NULL;
}

static const char *advice(const Parser *parser, unsigned expected) {
    const Lexer *lexer = &parser->lexer;
    int kind = lexer->current.kind, before = lexer->previous.kind;
    bool after_value = !(expected & (EXPECTED_VALUE | EXPECTED_NAME));
    if (kind == '=') return advice_on_equals(parser);
    const char *words = advice_on_sign(parser, expected);
    if (words) return words;
    if (kind == ':' && !lexer->brackets && before != TOKEN_KEYWORD && !head_is(parser, "FOR"))
        return "a block is written between { and }, with no :";
    if (kind == TOKEN_KEYWORD && before == '=' && !is_on_next_line(parser))
        return "a shape is named by OBJECT, as in OBJECT ball { SPHERE 1 }  ball { TRANSLATE 2 0 0 }";
    if (expected & EXPECTED_IN) return "write FOR i = first TO last { ... }, or FOR item IN list { ... }";
    if (kind == TOKEN_KEYWORD && (expected & syntax_expected_sign('{'))) return NEEDS_BRACES;
    if (kind == ':' && before == TOKEN_KEYWORD) return "a keyword's values follow it without :";
    if (kind == '>' && before == '<') return "'is not equal to' is written !=";
    if ((kind == '.' || kind == TOKEN_INDEX) && head_is(parser, "LET") &&
        (expected & syntax_expected_sign('=')))
        return SETS_A_WHOLE;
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
        return kind == ','
                   ? "each name needs its own LET; a vector is written (1, 2, 3), and a list [1, 2, 3]"
                   : "a name holds one value; a vector is written (1, 2, 3), and a list [1, 2, 3]";
    return kind == TOKEN_KEYWORD || is_reserved(kind) || kind == ')' || kind == ']'
               ? NULL
               : form_of_statement(parser);
}

static bool hint_at_range(Parser *parser, SourceLine line) {
    for (const char *at = line.start; at < line.at; at++)
        if (strncmp(at, "range(", strlen("range(")) == 0)
            return hint_at_foreign_value(parser->context, at, strlen("range"));
    return false;
}

/* As in plane { y, 0 }, where the first value is a name. */
static bool hint_at_values_in_block(Parser *parser, SourceLine line) {
    const char *word = parser_text(parser, parser->lexer.previous.span.start);
    while (word > line.start && word[-1] == ' ') word--;
    if (parser->lexer.previous.kind != TOKEN_WORD || word <= line.start || word[-1] != '{') return false;
    const Keyword *keyword = keyword_before(parser->context, parser_place(parser, word));
    return keyword && (keyword->holds & IN_SHAPES) && parser->lexer.current.kind == ',' &&
           hint_at_foreign_form(parser->context, keyword);
}

/* Whether the statement, or a name before a point, is another language's as a whole. */
static bool hint_at_language(Parser *parser) {
    const Lexer *lexer = &parser->lexer;
    const Symbol *head = lexer->head;
    SourceLine line;
    if (!head || !source_line(&parser->context->sources, lexer->current.span.start, &line)) return false;
    const char *name = parser_text(parser, lexer->previous.span.start);
    if (lexer->previous.kind == TOKEN_NAME && name > line.start && name[-1] == '.') {
        const char *owner = --name;
        while (owner > line.start && ascii_is_letter(owner[-1])) owner--;
        if (hint_at_foreign_value(parser->context, owner, (size_t)(name - owner))) return true;
    }
    if (!head->keyword)
        return name_kind(parser, head) == NAME_UNDEFINED &&
               (lexer->current.kind != '=' || lexer->previous.kind != TOKEN_WORD || lexer->open.count) &&
               (hint_at_foreign_statement(parser->context, head->name, head->length) ||
                hint_at_values_in_block(parser, line));
    if (head_is(parser, "FOR") && hint_at_range(parser, line)) return true;
    bool has_named_values =
        lexer->current.kind == '=' && lexer->in_arguments && lexer->previous.kind == TOKEN_NAME;
    bool has_values_inside =
        lexer->previous.kind == '{' && (lexer->current.kind == '<' || starts_value(lexer->current.kind));
    return (has_named_values || (has_values_inside && !head->capitals)) &&
           hint_at_foreign_form(parser->context, head->keyword);
}

static void hint_at_token(Parser *parser, unsigned expected) {
    const Lexer *lexer = &parser->lexer;
    Token token = lexer->current;
    const char *text = parser_text(parser, token.span.start);
    size_t length = token.span.end - token.span.start;
    bool may_update = !lexer->brackets && lexer->head &&
                      (!lexer->head->keyword || head_is(parser, "LET") || token.kind == TOKEN_KEYWORD);
    if (may_update && hint_at_update(parser->context, lexer->previous.span.start)) return;
    if (hint_at_language(parser)) return;
    if (!(expected & EXPECTED_IN) &&
        hint_at_habit(parser->context,
                      lexer->previous.kind == '>' ? lexer->previous.span.start : token.span.start))
        return;
    if (token.kind == TOKEN_NAME) {
        const Keyword *keyword = keyword_find(text, length);
        if (keyword && (expected & syntax_expected_sign('{')) && !(expected & EXPECTED_STATEMENT)) {
            diag_hint(parser->context, "%s", NEEDS_BRACES);
            return;
        }
        if (keyword && !lexer->brackets) {
            hint_at_lower_case(parser->context, keyword);
            return;
        }
        if (hint_at_foreign_value(parser->context, text, length)) return;
    }
    const char *words = advice(parser, expected);
    if (words) diag_hint(parser->context, "%s", words);
}

/* What is missing at the end of a line is reported there, not at whatever comes next. */
static bool report_expected(Parser *parser, unsigned expected) {
    Token token = parser->lexer.current, before = parser->lexer.previous;
    if (before.span.end && !(expected & EXPECTED_STATEMENT) &&
        (is_on_next_line(parser) || token.kind == TOKEN_YYEOF))
        return syntax_error(parser, before.span, "expected %s after '%.*s'", expectation(expected),
                            QUOTED(before));
    return syntax_error(parser, token.span, "expected %s, but found '%.*s'", expectation(expected),
                        QUOTED(token));
}

/* A keyword ends any brackets, so they may have been meant as braces. */
static void report_open_bracket(Parser *parser) {
    const Lexer *lexer = &parser->lexer;
    Span bracket = {lexer->unclosed, lexer->unclosed + 1};
    if (lexer->current.kind == TOKEN_KEYWORD && !is_on_next_line(parser)) {
        if (syntax_error(parser, lexer->current.span, "%.*s cannot stand in brackets",
                         QUOTED(lexer->current)))
            diag_hint(parser->context, "keywords go between { and }; or is the %c before it not closed?",
                      *parser_text(parser, bracket.start));
    } else if (syntax_error(parser, bracket, "this %c is never closed",
                            *parser_text(parser, bracket.start))) {
        hint_at_habit(parser->context, bracket.start);
    }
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
        report_open_bracket(parser);
    } else if (token.kind == TOKEN_ELSE && (expected & EXPECTED_STATEMENT)) {
        /* After an error, the IF may have been passed over. */
        if (parser->syntax_errors == 0)
            syntax_error(parser, token.span, "this ELSE does not follow the block of an IF");
    } else if (report_expected(parser, expected)) {
        hint_at_token(parser, expected);
    }
    parser->failed = true;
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

/* A name in capitals is most likely the scene's own, a material's or a colour's. */
static void hint_at_misspelling(const Parser *parser, const Symbol *word) {
    Context *context = parser->context;
    if (hint_at_foreign_statement(context, word->name, word->length) ||
        hint_at_foreign_value(context, word->name, word->length))
        return;
    Nearest nearest = {.word = word->name};
    const Symbol *best = NULL;
    nearest_consider_keywords(&nearest);
    for (const Symbol *symbol = NULL; (symbol = symbols_next(parser->symbols, symbol));) {
        if (name_kind(parser, symbol) != NAME_UNDEFINED) nearest_consider(&nearest, symbol->name);
        if (nearest.best == symbol->name) best = symbol;
    }
    const Lexer *lexer = &parser->lexer;
    if (lexer->head != word && lexer->after == AFTER_HEAD && head_is(parser, "COLOR") &&
        *parser_text(parser, lexer->span.end) != '(')
        diag_hint(context, "a colour's name is written in quotes: \"%.40s\"", word->name);
    else if (best && name_kind(parser, best) == NAME_MATERIAL)
        diag_hint(context, "did you mean MATERIAL %s?", best->name);
    else if (nearest.best)
        diag_hint(context, "did you mean %s?", nearest.best);
    else
        diag_hint(context, "man scn lists the keywords; a name of your own needs a small letter in it");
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
    const char *text = parser_text(parser, token.span.start);
    int before = parser->lexer.current.kind;
    if (before == TOKEN_LET || before == TOKEN_DEFAULT || before == TOKEN_DEFINE || before == TOKEN_FUNCTION)
        diag_hint(parser->context, "a name starts with a letter");
    else if (strncmp(text, "0x", 2) == 0 && token.span.end - token.span.start == strlen("0xff8800"))
        diag_hint(parser->context, "a colour's code is written \"#%.6s\"", text + 2);
    else if (rest[0] == 'f' && !ascii_is_letter(rest[1]))
        diag_hint(parser->context, "leave out the f: all numbers are of one kind");
    else if (strncmp(rest, "rad", 3) == 0)
        hint_at_foreign_value(parser->context, rest, 3);
    else if (rest[0] == 'x' && ascii_is_digit(rest[1]))
        diag_hint(parser->context, "numbers are decimal, with spaces between them, as in SIZE 800 600");
    else if (strncmp(rest, "deg", 3) == 0)
        diag_hint(parser->context, "angles are in degrees already");
    else if (rest[-1] == '.' && rest[0] == '.')
        diag_hint(parser->context, "to count, write FOR i = first TO last");
    else if (strncmp(rest, "mm", 2) == 0 && head_is(parser, "FOV"))
        diag_hint(parser->context, "FOV is an angle in degrees; a 50 mm lens has about FOV 27");
    else if (ascii_is_letter(rest[0]))
        diag_hint(parser->context, "numbers have no units; to multiply, write *");
    else
        diag_hint(parser->context, "put a space between two numbers");
}

void syntax_stray_character(Parser *parser) {
    static const char *const remedies[][2] = {
        {"'", "a string is written in double quotes"},
        {"\xE2\x80\x98", "a string is written in double quotes"},
        {"&", "'and' is written &&"},
        {"|", "'or' is written ||"},
        {"$f", "round shapes are exact, and have no facets: leave it out"},
        {"$t", "write time, which goes from 0 to 1 over the --frames"},
        {"$", "a name is written without $"},
        {"`", "a string is written in double quotes"},
        {"\xC2\xB2", "a square is written x^2"},
        {"\\", "a line goes on by itself after a comma or an operator"},
        {"\xC2\xB0", "angles are in degrees already"},
        {"\xC2\xB5", "numbers have no units: leave it out"},
        {"\xC3\x97", "to multiply, write *"}};
    Token token = {.span = parser->lexer.span};
    if (!syntax_error(parser, token.span, "the character %.*s has no meaning here", QUOTED(token))) return;
    for (size_t i = 0; i < COUNT_OF(remedies); i++)
        if (strncmp(parser_text(parser, token.span.start), remedies[i][0], strlen(remedies[i][0])) == 0) {
            diag_hint(parser->context, "%s", remedies[i][1]);
            return;
        }
}

void syntax_unclosed_block(Parser *parser) {
    const Lexer *lexer = &parser->lexer;
    SourcePlace brace = lexer->open.items[lexer->open.count - 1].place;
    parser_synchronize(parser);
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
    parser_synchronize(parser);
    if (!parser->muted)
        diag_error(parser->context, parser->lexer.current.span,
                   "this statement is past the limit of %d pending operators and operands", PARSER_MAX_DEPTH);
    parser_stop(parser);
}
