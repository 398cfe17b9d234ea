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

static Node *numbers_node(Parser *parser, const double *numbers, const Span *spans, size_t count) {
    Node *node = parser_allocate(parser, sizeof *node + count * (sizeof *numbers + sizeof *spans));
    if (!node) lexer_fatal(parser);
    double *kept = (double *)(node + 1);
    Span *kept_spans = (Span *)(kept + count), span = {spans[0].start, spans[count - 1].end};
    for (size_t i = 0; i < count; i++) {
        kept[i] = numbers[i];
        kept_spans[i] = spans[i];
    }
    *node = (Node){NODE_NUMBERS, false, span, span, span, .run = {kept, kept_spans, count}};
    return node;
}

/* In a run of numbers, blanks and commas are the only bytes below the minus sign. */
static const char *skip_separators(const char *byte) {
    while (*byte && *byte < '-') byte++;
    return byte;
}

int lexer_numbers(Parser *parser, const char *text, GRAMMAR_STYPE *value, Span *span) {
    Lexer *lexer = &parser->lexer;
    SourcePlace origin = lexer->span.start;
    NodeList nodes = NO_NODES;
    int kind = TOKEN_NUMBERS;
    const char *at = skip_separators(text), *end;
    do {
        double numbers[NUMBERS_PER_NODE];
        Span spans[NUMBERS_PER_NODE];
        size_t count = 0;
        do {
            end = number_parse(at, &numbers[count]);
            spans[count] = (Span){origin + (SourcePlace)(at - text), origin + (SourcePlace)(end - text)};
            if (!isfinite(numbers[count])) kind = too_large(parser, spans[count]);
            at = skip_separators(end + 1);
        } while (++count < NUMBERS_PER_NODE && *at);
        nodes = node_append(nodes, numbers_node(parser, numbers, spans, count));
    } while (*at);

    value->TOKEN_NUMBERS = nodes;
    *span = (Span){nodes.first->span.start, nodes.last->span.end};
    lexer_set_current(lexer, kind, *span);
    lexer->after = AFTER_VALUE;
    for (; end < at; end++) lexer->new_line |= *end == '\n';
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
