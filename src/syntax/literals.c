/* The scanner's actions for numbers and strings: the values of the text that its rules have matched. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "syntax/errors.h"
#include "syntax/lexer.h"

/* A typographic quote or dash is three bytes. */
enum { NUMBERS_PER_NODE = 48, TYPOGRAPHIC_BYTES = 3 };

static int too_large(Parser *parser, Span span) {
    syntax_error(parser, span, "this number is too large");
    return TOKEN_GRAMMAR_error;
}

int lexer_number(Parser *parser, const char *text, GRAMMAR_STYPE *value) {
    Lexer *lexer = &parser->lexer;
    bool touches = lexer->after == AFTER_VALUE && lexer_touches(lexer);
    lexer->after = AFTER_VALUE;
    if (touches) {
        syntax_error(parser, lexer->span, "this number needs a space, a comma or an operator before it");
        return TOKEN_GRAMMAR_error;
    }
    Node *node = parser_node(parser, NODE_NUMBER, lexer->span, NULL, NULL, NULL, NULL);
    if (!node) lexer_fatal(parser);
    number_parse(text, &node->number);
    value->TOKEN_NUMBER = node;
    return isfinite(node->number) ? TOKEN_NUMBER : too_large(parser, lexer->span);
}

/* The exponent's dash becomes as many bytes that mean the same. */
int lexer_pasted_number(Parser *parser, char *text, GRAMMAR_STYPE *value) {
    static const char plain[TYPOGRAPHIC_BYTES] = {'-', '0', '0'};
    memcpy(text + strcspn(text, "\xE2"), plain, sizeof plain);
    return lexer_number(parser, text, value);
}

int lexer_bad_number(Parser *parser, const char *text) {
    double number;
    parser->lexer.after = AFTER_VALUE;
    syntax_bad_number(parser, number_parse(text, &number));
    return TOKEN_GRAMMAR_error;
}

/* Converts a number that flex has matched, and gives its end. Where the digits and the power of ten are both
 * exact in a double, one division rounds correctly (Clinger's fast path). NULL for any other number. */
static inline const char *convert_short(const char *text, double *number) {
    static const double tens[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6, 1e7,
                                  1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14};
    const char *at = text + (*text == '-');
    uint64_t digits = 0, digit;
    for (; (digit = (unsigned char)*at - (uint64_t)'0') < 10; at++) digits = 10 * digits + digit;
    const char *fraction = at;
    if (*at == '.')
        for (fraction = ++at; (digit = (unsigned char)*at - (uint64_t)'0') < 10; at++)
            digits = 10 * digits + digit;
    if (at - text > (ptrdiff_t)COUNT_OF(tens) || *at > '9') return NULL;
    double size = (double)(int64_t)digits / tens[at - fraction];
    *number = *text == '-' ? -size : size;
    return at;
}

/* In a run of numbers, blanks and commas are the only bytes below the minus sign. */
static inline const char *skip_separators(const char *byte) {
    while (*byte > 0 && *byte < '-') byte++;
    return byte;
}

/* Takes up to `room` numbers of a run into a node. `text` is the start of the run, and `*cursor` moves on in
 * it. */
static inline Node *take_numbers(Parser *parser, const char *text, const char **cursor, size_t room,
                                 int *kind) {
    Node *node = parser_allocate(parser, sizeof *node + room * (sizeof(double) + sizeof(Span)));
    if (!node) lexer_fatal(parser);
    double *numbers = (double *)(node + 1);
    Span *spans = (Span *)(numbers + room);
    SourcePlace origin = parser->lexer.span.start;
    const char *at = *cursor;
    size_t count = 0;
    do {
        const char *end = convert_short(at, &numbers[count]);
        bool is_short = end != NULL;
        if (!is_short) end = number_parse(at, &numbers[count]);
        spans[count] = (Span){origin + (SourcePlace)(at - text), origin + (SourcePlace)(end - text)};
        if (!is_short && !isfinite(numbers[count])) *kind = too_large(parser, spans[count]);
        at = skip_separators(end + 1);
    } while (++count < room && *at);
    Span span = {spans[0].start, spans[count - 1].end};
    *node = (Node){NODE_NUMBERS, false, span, span, span, .run = {numbers, spans, count}};
    *cursor = at;
    return node;
}

int lexer_numbers(Parser *parser, const char *text, size_t length, GRAMMAR_STYPE *value, Span *span) {
    Lexer *lexer = &parser->lexer;
    NodeList nodes = NO_NODES;
    int kind = TOKEN_NUMBERS;
    /* A number and its separator take two bytes at least. */
    size_t room = length < 2 * (size_t)NUMBERS_PER_NODE ? length / 2 : NUMBERS_PER_NODE;
    const char *at = skip_separators(text + 1);
    do nodes = node_append(nodes, take_numbers(parser, text, &at, room, &kind));
    while (*at);

    value->TOKEN_NUMBERS = nodes;
    *span = (Span){nodes.first->span.start, nodes.last->span.end};
    lexer_set_current(lexer, kind, *span);
    lexer->after = AFTER_VALUE;
    for (const char *blank = text + (span->end - lexer->span.start); blank < at; blank++)
        lexer->new_line |= *blank == '\n';
    return kind;
}

bool lexer_takes_file_name(const Lexer *lexer) {
    return lexer->in_arguments && lexer->head->keyword && strstr(lexer->head->keyword->forms, "'file'");
}

static bool is_escape(const char *text) {
    return text[0] == '\\' && (text[1] == '"' || text[1] == '\\' || text[1] == 'n');
}

int lexer_string(Parser *parser, const char *text, size_t length, bool escapes, GRAMMAR_STYPE *value) {
    const char *end = text + length - (text[length - 1] == '"' ? 1 : TYPOGRAPHIC_BYTES);
    text += *text == '"' ? 1 : TYPOGRAPHIC_BYTES;
    Node *node = parser_allocate(parser, sizeof *node + (size_t)(end - text));
    if (!node) lexer_fatal(parser);
    char *bytes = (char *)(node + 1);
    size_t count = 0;
    for (; text < end; text++) {
        bool escaped = escapes && is_escape(text);
        text += escaped;
        bytes[count++] = (char)(escaped && *text == 'n' ? '\n' : *text);
    }
    Span span = parser->lexer.span;
    *node = (Node){NODE_STRING, false, span, span, span, .string = {bytes, count}};
    value->TOKEN_STRING = node;
    parser->lexer.after = AFTER_VALUE;
    return TOKEN_STRING;
}

int lexer_unclosed_string(Parser *parser) {
    SourcePlace quote = parser->lexer.span.start;
    SourcePlace length = *parser_text(parser, quote) == '"' ? 1 : TYPOGRAPHIC_BYTES;
    syntax_error(parser, (Span){quote, quote + length}, "this string has no closing \" on its line");
    parser->lexer.after = AFTER_VALUE;
    return TOKEN_GRAMMAR_error;
}
