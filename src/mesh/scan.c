/* The words and numbers of a mesh file that is text. */
#include "mesh/scan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void enter_piece(Scan *scan) {
    scan->at = scan->piece.text.bytes;
    scan->end = scan->at + scan->piece.text.size;
}

/* After a fault, the scan is at the end of an empty file. */
static bool read_piece(Scan *scan) {
    if (input_lines(scan->input, &scan->piece, scan->fault) && input_normalize(&scan->piece, scan->fault)) {
        enter_piece(scan);
        return true;
    }
    scan->at = "\n";
    scan->end = scan->at + 1;
    scan->input = NULL;
    return false;
}

bool scan_start(Scan *scan, Input *input, Fault *fault) {
    *scan = (Scan){.line = 1, .piece = scan->piece, .input = input, .fault = fault};
    input->offset = 0;
    return read_piece(scan);
}

void scan_start_piece(Scan *scan) {
    scan->line = 1;
    scan->comma_line = 0;
    enter_piece(scan);
}

void scan_free(Scan *scan) {
    free(scan->piece.text.bytes);
}

/* Web pages leave no-break spaces behind, and files that were joined leave byte-order marks. */
static size_t blank_length(const char *at) {
    if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\v') return 1;
    if (at[0] == '\xC2' && at[1] == '\xA0') return 2;
    return at[0] == '\xEF' && at[1] == '\xBB' && at[2] == '\xBF' ? 3 : 0;
}

static const char *skip_blanks(const char *at) {
    for (size_t length; (length = blank_length(at)) > 0;) at += length;
    return at;
}

static bool continues(const char *at) {
    return *at == '\\' && *skip_blanks(at + 1) == '\n';
}

static const char *line_end(const Scan *scan) {
    return memchr(scan->at, '\n', (size_t)(scan->end - scan->at));
}

bool scan_more_slowly(Scan *scan) {
    for (scan->at = skip_blanks(scan->at); continues(scan->at); scan->at = skip_blanks(scan->at)) {
        scan->at = line_end(scan);
        if (scan->at + 1 == scan->end) return false;
        scan->at++;
        scan->line++;
    }
    return *scan->at != '\n' && *scan->at != '#';
}

bool scan_next_line_slowly(Scan *scan) {
    scan->at = line_end(scan);
    if (scan->at + 1 < scan->end)
        scan->at++;
    else if (!scan->input || input_left(scan->input) == 0 || !read_piece(scan))
        return false;
    scan->line++;
    return true;
}

bool scan_on_cut_line(const Scan *scan) {
    return scan->piece.unended && line_end(scan) + 1 == scan->end;
}

bool scan_at_number(const Scan *scan) {
    double value;
    return number_parse(scan->at, &value) != NULL;
}

Word scan_word(Scan *scan) {
    if (!scan_more(scan)) return (Word){scan->at, 0};
    const char *first = scan->at, *at = first;
    while (scan_is_plain(*at) || (*at != '\n' && *at != '#' && blank_length(at) == 0 && !continues(at))) at++;
    scan->at = at;
    return (Word){first, (size_t)(at - first)};
}

Word scan_rest(Scan *scan) {
    const char *first = skip_blanks(scan->at), *end = line_end(scan);
    scan->at = end;
    while (end > first && (end[-1] == ' ' || end[-1] == '\t')) end--;
    return (Word){first, (size_t)(end - first)};
}

/* As the C libraries of Unix and Windows print them: nan, -nan(ind), inf, 1.#INF, -1.#IND00, 1.#QNAN. */
static bool take_not_finite(Scan *scan, Word word) {
    if (*scan->at == '#' && word.length >= 2 && memcmp(scan->at - 2, "1.", 2) == 0 &&
        (scan->at[1] == 'I' || scan->at[1] == 'Q' || scan->at[1] == 'S')) {
        scan->at += strcspn(scan->at, " \t\n");
        return true;
    }
    size_t sign = *word.text == '-' || *word.text == '+';
    return word_among((Word){word.text + sign, word.length - sign}, "nan nan(ind) nan(snan) inf infinity");
}

/* Also takes a comma after the number, a decimal comma, and Fortran's D before the exponent. */
bool scan_number_slowly(Scan *scan, double *value) {
    Word word = scan_word(scan);
    *value = NAN;
    if (take_not_finite(scan, word)) return true;
    size_t length = word.length - (word.length > 1 && word.text[word.length - 1] == ',');
    if (number_parse(word.text, value) == word.text + length) return true;

    char plain[64] = "";
    if (length < sizeof plain) memcpy(plain, word.text, length);
    char *comma = strchr(plain, ','), *exponent = strpbrk(plain, "dD");
    if (comma) *comma = '.';
    if (exponent) *exponent = 'e';
    const char *after = number_parse(plain, value);
    if (!after || (size_t)(after - plain) != length)
        return fault_at(scan->fault, scan->line, "'%.*s' is not a number%s", WORD_SHOWN(word),
                        comma ? "; part numbers with spaces, and write them with a decimal point" : "");
    if (comma && scan->comma_line == 0) scan->comma_line = scan->line;
    return true;
}

static bool matches(Word word, const char *lower, size_t length) {
    if (word.length != length) return false;
    for (size_t i = 0; i < length; i++) {
        char c = word.text[i];
        if ((c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c) != lower[i]) return false;
    }
    return true;
}

bool word_is(Word word, const char *lower) {
    return matches(word, lower, strlen(lower));
}

bool word_starts(Word word, const char *lower) {
    size_t length = strlen(lower);
    return word.length >= length && matches((Word){word.text, length}, lower, length);
}

bool word_among(Word word, const char *lower_words) {
    for (const char *at = lower_words; *at; at += *at == ' ') {
        size_t length = 0;
        while (at[length] > ' ') length++;
        if (matches(word, at, length)) return true;
        at += length;
    }
    return false;
}

Word word_ending(const char *path) {
    const char *point = strrchr(path, '.');
    return point ? (Word){point + 1, strlen(point + 1)} : (Word){"", 0};
}

int word_shown_length(Word word) {
    enum { MOST = 40 };
    if (word.length <= MOST) return (int)word.length;
    int length = MOST;
    while (length > 0 && (word.text[length] & 0xC0) == 0x80) length--;
    return length;
}
