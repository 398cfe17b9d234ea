/* Numbers, signs and strings, as the scanner meets them. */
#include <string.h>

#include "base/number.h"
#include "syntax/errors.h"
#include "syntax/tokens.h"

enum { LONGEST_PASTED_NUMBER = 64, PASTED_BYTES = 3 };

/* Reads on where a number's exponent has the minus sign U+2212, or an en dash. */
static const char *read_pasted_exponent(const char *start, const char *end, double *number) {
    if (ascii_upper(*end) != 'E' || end - start > LONGEST_PASTED_NUMBER ||
        (strncmp(end + 1, "\xE2\x88\x92", PASTED_BYTES) != 0 &&
         strncmp(end + 1, "\xE2\x80\x93", PASTED_BYTES) != 0))
        return end;
    const char *exponent = end + 1 + PASTED_BYTES;
    size_t digits = strspn(exponent, "0123456789");
    if (digits == 0 || digits > LONGEST_PASTED_NUMBER) return end;
    char plain[3 * LONGEST_PASTED_NUMBER];
    snprintf(plain, sizeof plain, "%.*se-%.*s", (int)(end - start), start, (int)digits, exponent);
    number_parse(plain, number);
    return exponent + digits;
}

static bool is_in_number(char byte) {
    return ascii_is_letter(byte) || ascii_is_digit(byte) || byte == '.';
}

int token_number(Reader *reader, GRAMMAR_STYPE *value) {
    Tokens *tokens = &reader->tokens;
    bool touches = tokens->after == AFTER_VALUE && token_touches(reader);

    double number;
    tokens->end = number_parse(tokens->start, &number);
    tokens->end = read_pasted_exponent(tokens->start, tokens->end, &number);
    tokens->after = AFTER_VALUE;
    if (is_in_number(*tokens->end)) {
        const char *rest = tokens->end;
        while (is_in_number(*tokens->end)) tokens->end++;
        syntax_bad_number(reader, rest);
    } else if (touches) {
        syntax_error(reader, token_span(reader),
                     "this number needs a space, a comma or an operator before it");
    } else if (!isfinite(number)) {
        syntax_error(reader, token_span(reader), "this number is too large");
    } else if ((value->TOKEN_NUMBER =
                    reader_node(reader, NODE_NUMBER, token_span(reader), NULL, NULL, NULL, NULL))) {
        value->TOKEN_NUMBER->number = number;
        return TOKEN_NUMBER;
    }
    return TOKEN_GRAMMAR_error;
}

static bool starts_with_space(const char *text) {
    const unsigned char *byte = (const unsigned char *)text;
    return (*text && strchr(" \t\n\f\v#", *text)) || (byte[0] == 0xC2 && byte[1] == 0xA0) ||
           (byte[0] == 0xE2 && byte[1] == 0x80 && (byte[2] <= 0x8A || byte[2] == 0xAF)) ||
           (byte[0] == 0xE2 && byte[1] == 0x81 && byte[2] == 0x9F) ||
           (byte[0] == 0xE3 && byte[1] == 0x80 && byte[2] == 0x80);
}

int token_sign(Reader *reader, char sign) {
    const Tokens *tokens = &reader->tokens;
    bool starts_argument = tokens->in_arguments && tokens->brackets == 0 && !token_touches(reader) &&
                           !starts_with_space(tokens->end);
    if (tokens->after == AFTER_VALUE && !starts_argument) return token_operator(reader, sign);
    return token_operator(reader, sign == '-' ? TOKEN_SIGN_MINUS : TOKEN_SIGN_PLUS);
}

static bool is_curly_quote(const char *text) {
    return text[0] == '\xE2' && text[1] == '\x80' && (text[2] == '\x9C' || text[2] == '\x9D');
}

static bool is_escape(const char *text) {
    return text[0] == '\\' && (text[1] == '"' || text[1] == '\\' || text[1] == 'n');
}

/* A curly quote closes a string that one opened, or that nothing else on the line closes. */
static const char *closing_quote(const char *text, bool curly, bool escapes) {
    const char *first_curly = NULL;
    for (; *text && *text != '\n'; text += escapes && is_escape(text) ? 2 : 1) {
        if (*text == '"' || (curly && is_curly_quote(text))) return text;
        if (!first_curly && is_curly_quote(text)) first_curly = text;
    }
    return first_curly;
}

static bool takes_file_name(const Reader *reader) {
    const Symbol *head = reader->tokens.head;
    return reader->tokens.in_arguments && head->keyword && strstr(head->keyword->forms, "'file'");
}

int token_string(Reader *reader, GRAMMAR_STYPE *value) {
    Tokens *tokens = &reader->tokens;
    bool escapes = !takes_file_name(reader);
    const char *text = tokens->end, *end = closing_quote(text, *tokens->start != '"', escapes);
    tokens->after = AFTER_VALUE;
    if (!end) {
        syntax_error(reader, token_span(reader), "this string has no closing \" on its line");
        /* Braces are still counted, lest the block seem unclosed too. */
        tokens->end += strcspn(text, "{}\n");
        return TOKEN_GRAMMAR_error;
    }
    tokens->end = end + (*end == '"' ? 1 : PASTED_BYTES);
    Node *node = reader_allocate(reader, sizeof *node + (size_t)(end - text));
    if (!node) return TOKEN_GRAMMAR_error;
    char *bytes = (char *)(node + 1);
    size_t length = 0;
    for (; text < end; text++) {
        bool escaped = escapes && is_escape(text);
        text += escaped;
        bytes[length++] = (char)(escaped && *text == 'n' ? '\n' : *text);
    }
    *node = (Node){NODE_STRING, .span = token_span(reader), .string = {bytes, length}};
    value->TOKEN_STRING = node;
    return TOKEN_STRING;
}
