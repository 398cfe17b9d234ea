/* Numbers as spreadsheets write them, and which decimal mark a table uses. */
#include <stdlib.h>
#include <string.h>

#include "eval/table/scanner.h"

enum { LONGEST_NUMBER = 100 };

/* Copies a cell into the notation of number_parse. */
typedef struct NumberCopier {
    const char *at, *end;
    char *out;
} NumberCopier;

/* Passes one of the `choices`, which end with NULL, if the text has it next. */
static bool skip_any(NumberCopier *copier, const char *const *choices) {
    for (; *choices && copier->at < copier->end; choices++) {
        if (**choices != *copier->at) continue;
        size_t length = strlen(*choices);
        if (length > (size_t)(copier->end - copier->at) || memcmp(copier->at, *choices, length) != 0)
            continue;
        copier->at += length;
        return true;
    }
    return false;
}

#define SKIP(copier, ...) skip_any(copier, (const char *const[]){__VA_ARGS__, NULL})
#define SPACES " ", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x89"
#define CURRENCIES "$", "\xE2\x82\xAC", "\xC2\xA3", "\xC2\xA5"

static bool copy_sign(NumberCopier *copier) {
    if (!SKIP(copier, "-", "\xE2\x88\x92", "\xE2\x80\x93")) return SKIP(copier, "+");
    *copier->out++ = '-';
    return true;
}

/* Accounts show a loss as (1.5) or 1.5-. */
static bool copy_accounting_sign(NumberCopier *copier) {
    bool in_brackets = *copier->at == '(' && copier->end[-1] == ')';
    if (!in_brackets && copier->end[-1] != '-') return false;
    copier->at += in_brackets;
    copier->end--;
    *copier->out++ = '-';
    return true;
}

static size_t copy_digits(NumberCopier *copier) {
    size_t count = 0;
    for (; copier->at < copier->end && ascii_is_digit(*copier->at); count++) *copier->out++ = *copier->at++;
    return count;
}

/* The groups after the first, as in 1,234,567 or India's 12,34,567. */
static bool copy_groups(NumberCopier *copier, char mark) {
    size_t digits = 3;
    for (NumberCopier next = *copier; SKIP(&next, mark == '.' ? "," : ".", "'", "\xE2\x80\x99", SPACES);
         *copier = next) {
        size_t more = copy_digits(&next);
        if (more != 2 && more != 3) break;
        digits = more;
    }
    return digits == 3;
}

/* Fortran writes 1.0D+03. */
static bool copy_exponent(NumberCopier *copier) {
    NumberCopier next = *copier;
    bool needs_sign = SKIP(&next, "D", "d");
    if (!needs_sign && !SKIP(&next, "E", "e")) return false;
    *next.out++ = 'e';
    if ((!copy_sign(&next) && needs_sign) || copy_digits(&next) == 0) return false;
    *copier = next;
    return true;
}

/* East Asian keyboards give the full-width forms of ASCII, U+FF01 to U+FF3F. */
static TableCell narrowed(TableCell cell, char narrow[LONGEST_NUMBER]) {
    size_t length = 0;
    for (size_t i = 0; i < cell.length; i++) {
        bool is_wide = i + 2 < cell.length && cell.text[i] == '\xEF' && cell.text[i + 1] == '\xBC';
        if (is_wide) i += 2;
        narrow[length++] = (char)(is_wide ? ' ' + (cell.text[i] & 0x3F) : cell.text[i]);
    }
    return (TableCell){narrow, length, cell.quoted};
}

static bool parse_formatted(TableCell cell, char mark, double *number) {
    char narrow[LONGEST_NUMBER] = "";
    cell = narrowed(cell, narrow);
    char plain[LONGEST_NUMBER + sizeof "e-2"] = "";
    NumberCopier copier = {cell.text, cell.text + cell.length, plain};
    bool has_sign = copy_accounting_sign(&copier) || copy_sign(&copier);
    if (SKIP(&copier, CURRENCIES)) {
        SKIP(&copier, SPACES);
        if (!has_sign) copy_sign(&copier);
    }
    const char *first = copier.at;
    size_t digits = copy_digits(&copier);
    if (digits >= 1 && digits <= 3 && *first != '0' && !copy_groups(&copier, mark)) return false;
    if (SKIP(&copier, mark == '.' ? "." : ",")) {
        *copier.out++ = '.';
        size_t decimals = copy_digits(&copier);
        if (decimals == 0 && mark == ',') return false;
        digits += decimals;
    }
    if (digits == 0) return false;
    if (!copy_exponent(&copier)) {
        SKIP(&copier, SPACES);
        if (SKIP(&copier, "%"))
            copier.out = stpcpy(copier.out, "e-2");
        else
            SKIP(&copier, CURRENCIES);
    }
    *copier.out = '\0';
    return copier.at == copier.end && number_parse(plain, number);
}

bool table_parse_number(TableCell cell, char mark, double *number) {
    if (cell.length == 0 || ascii_is_letter(*cell.text)) return false;
    bool is_plain = mark == '.' && number_parse(cell.text, number) == cell.text + cell.length;
    return (is_plain || (cell.length <= LONGEST_NUMBER && parse_formatted(cell, mark, number))) &&
           isfinite(*number);
}

bool table_is_number(TableCell cell) {
    double number;
    return table_parse_number(cell, '.', &number) || table_parse_number(cell, ',', &number);
}

/* By the numbers that can be read only one way. The search goes past the sample until it meets one. */
static void find_decimal_mark(TableScanner *scanner) {
    TableScanner search = *scanner;
    search.at = scanner->body;
    memset(&search.cells, 0, sizeof search.cells);
    size_t points = 0, commas = 0;
    for (size_t row = 0; (row < TABLE_SAMPLE_ROWS || points + commas == 0) && table_next_row(&search); row++)
        for (size_t i = 0; i < search.cells.count; i++) {
            double number;
            bool by_point = table_parse_number(search.cells.items[i], '.', &number);
            bool by_comma = table_parse_number(search.cells.items[i], ',', &number);
            points += by_point && !by_comma;
            commas += by_comma && !by_point;
        }
    free(search.cells.items);
    scanner->failed = search.failed;
    bool is_usual = points + commas == 0 && scanner->separator == ';';
    scanner->decimal_mark = (commas && !points) || is_usual ? ',' : '.';
    scanner->is_mark_guessed = (points > 0) == (commas > 0);
}

/* 1,234 and 1.234 are numbers with either mark. With nothing else to go by, a point is a decimal point, and
 * so is a comma, unless commas also separate the cells. */
static void guess_number(TableScanner *scanner, TableCell cell, double by_point, double by_comma,
                         double *number) {
    bool has_comma = memchr(cell.text, ',', cell.length) != NULL, by_semicolons = scanner->separator == ';';
    bool takes_comma = has_comma && scanner->separator != ',';
    *number = takes_comma ? by_comma : by_point;
    bool is_usual = has_comma ? by_semicolons && scanner->decimal_mark == ',' : !by_semicolons;
    if (is_usual || scanner->has_doubted_mark) return;
    scanner->has_doubted_mark = true;
    if (table_warning(scanner, cell.text, "%.*s is read as %s, but may mean %s", table_shown_length(cell),
                      cell.text, SHOWN(*number), SHOWN(takes_comma ? by_point : by_comma)))
        diag_hint(scanner->script->context,
                  "save the numbers without separators of thousands, or with more decimals");
}

bool table_number(TableScanner *scanner, TableCell cell, double *number) {
    char mark = scanner->decimal_mark;
    if (mark && !scanner->is_mark_guessed)
        return table_parse_number(cell, mark, number) ||
               table_parse_number(cell, mark == '.' ? ',' : '.', number);
    double by_point, by_comma;
    if (!table_parse_number(cell, '.', &by_point)) return table_parse_number(cell, ',', number);
    *number = by_point;
    bool has_mark = memchr(cell.text, '.', cell.length) || memchr(cell.text, ',', cell.length);
    if (!has_mark || !table_parse_number(cell, ',', &by_comma)) return true;
    if (!mark) find_decimal_mark(scanner);
    if (scanner->is_mark_guessed)
        guess_number(scanner, cell, by_point, by_comma, number);
    else if (scanner->decimal_mark == ',')
        *number = by_comma;
    return !scanner->failed;
}
