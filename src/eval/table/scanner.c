/* Splits a table into rows and cells. Quotes are as in RFC 4180, but one that does not end a cell is text. */
#include "eval/table/scanner.h"

#include <stdarg.h>
#include <string.h>

enum { LONGEST_SHOWN = 40, COLOR_DIGITS = 6 };

/* The bytes of the blank at `text`, or 0. No-break and zero-width spaces count. */
static inline size_t blank_length(const char *text) {
    static const char *const wide[] = {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x8B", "\xEF\xBB\xBF"};
    if (!(*text & 0x80)) return *text == ' ' || *text == '\t' || *text == '\f' || *text == '\x1A';
    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (strncmp(text, wide[i], strlen(wide[i])) == 0) return strlen(wide[i]);
    return 0;
}

static inline const char *skip_blanks(const char *text, char separator) {
    for (size_t length;
         (length = blank_length(text)) && (*text != separator || separator == SEPARATOR_BLANKS);)
        text += length;
    return text;
}

static inline bool ends_cell(const char *text, char separator) {
    return !*text || *text == '\n' ||
           (separator == SEPARATOR_BLANKS ? blank_length(text) > 0 : *text == separator);
}

static TableCell trimmed(const char *text, const char *end, bool quoted) {
    while (text < end && blank_length(text)) text += blank_length(text);
    while (text < end) {
        const char *last = end - 1;
        while (last > text && source_is_trailing(*last)) last--;
        if (!blank_length(last)) break;
        end = last;
    }
    return (TableCell){text, text < end ? (size_t)(end - text) : 0, quoted};
}

/* A colour, and a spreadsheet's word for a missing value, start with # too. */
static bool starts_comment(const char *text, char separator) {
    if (*text != '#' || strncmp(text, "#N/A", 4) == 0) return false;
    return strspn(text + 1, "0123456789abcdefABCDEF") != COLOR_DIGITS ||
           !ends_cell(text + 1 + COLOR_DIGITS, separator);
}

/* Gives the end of the cell, or NULL if the quote at `text` does not enclose one. */
static const char *scan_quoted(TableScanner *scanner, const char *text, TableCell *cell) {
    const char *quote = strchr(text + 1, '"');
    while (quote && quote[1] == '"') quote = strchr(quote + 2, '"');
    if (!quote) {
        scanner->unclosed = text;
        return NULL;
    }
    const char *end =
        scanner->separator == SEPARATOR_BLANKS ? quote + 1 : skip_blanks(quote + 1, scanner->separator);
    if (!ends_cell(end, scanner->separator)) return NULL;
    *cell = trimmed(text + 1, quote, true);
    return end;
}

static const char *scan_cell(TableScanner *scanner, const char *text, TableCell *cell) {
    const char *end = *text == '"' ? scan_quoted(scanner, text, cell) : NULL;
    if (end) return end;
    char separator = scanner->separator;
    for (end = text; !ends_cell(end, separator);) end++;
    *cell = trimmed(text, end, false);
    return end;
}

static bool add_cell(TableScanner *scanner, TableCell cell) {
    Context *context = scanner->script->context;
    size_t index = scanner->cells.count;
    if (index >= context->limits.of[LIMIT_LIST])
        return diag_limit(context, scanner->request->span, LIMIT_LIST);
    if (cell.length > 0) {
        if (scanner->filled++ == 0) scanner->first = index;
        scanner->end = index + 1;
    }
    return array_push(&scanner->cells, cell) || diag_out_of_memory(context);
}

/* Scans up to the end of the row, and gives that. */
static const char *scan_cells(TableScanner *scanner, const char *at) {
    char separator = scanner->separator;
    for (;; at += separator != SEPARATOR_BLANKS) {
        at = skip_blanks(at, separator);
        if (separator == SEPARATOR_BLANKS && (!*at || *at == '\n' || starts_comment(at, separator)))
            return at + strcspn(at, "\n");
        TableCell cell;
        at = scan_cell(scanner, at, &cell);
        scanner->failed = !add_cell(scanner, cell);
        if (scanner->failed || !*at || *at == '\n') return at;
    }
}

bool table_next_row(TableScanner *scanner) {
    scanner->after_blank = false;
    while (!scanner->failed && *scanner->at) {
        const char *at = skip_blanks(scanner->row = scanner->at, scanner->separator);
        bool is_comment = starts_comment(at, scanner->separator);
        scanner->cells.count = scanner->first = scanner->end = scanner->filled = 0;
        scanner->unclosed = NULL;
        at = is_comment && !scanner->with_comments ? at + strcspn(at, "\n")
                                                   : scan_cells(scanner, at + is_comment);
        scanner->at = at + (*at == '\n');
        scanner->failed |= context_cancelled(scanner->script->context);
        if (scanner->filled > 0) return !scanner->failed;
        scanner->after_blank |= !is_comment;
    }
    return false;
}

bool table_next_sample(TableScanner *scanner, size_t *seen) {
    if (*seen == 0) scanner->at = scanner->body;
    return (*seen)++ < TABLE_SAMPLE_ROWS && table_next_row(scanner);
}

PRINTF_LIKE(4, 0)
static void report(const TableScanner *scanner, DiagKind kind, const char *place, const char *format,
                   va_list arguments) {
    Context *context = scanner->script->context;
    uint32_t line = place != NULL;
    for (const char *byte = scanner->text; place && byte < place; byte++) line += *byte == '\n';
    char message[512];
    vsnprintf(message, sizeof message, format, arguments);
    if (kind == DIAG_ERROR)
        diag_file_error(context, scanner->request->path, line, "%s", message);
    else
        diag_file_warning(context, scanner->request->path, line, "%s", message);
    diag_note(context, scanner->request->span, "in this call of table");
}

bool table_error(TableScanner *scanner, const char *place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(scanner, DIAG_ERROR, place, format, arguments);
    va_end(arguments);
    scanner->failed = true;
    return false;
}

bool table_warning(TableScanner *scanner, const char *place, const char *format, ...) {
    if (!scanner->warned && !interpreter_may_warn(scanner->script, scanner->request->span.start))
        return false;
    va_list arguments;
    va_start(arguments, format);
    report(scanner, DIAG_WARNING, place, format, arguments);
    va_end(arguments);
    return scanner->warned = true;
}

int table_shown_length(TableCell cell) {
    size_t length = cell.length < LONGEST_SHOWN ? cell.length : LONGEST_SHOWN;
    while (length > 0 && source_is_trailing(cell.text[length])) length--;
    return (int)length;
}
