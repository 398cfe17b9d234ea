/* Finds what separates a table's cells, by trying each separator on the first rows. */
#include <string.h>

#include "eval/table/scanner.h"

/* How well a separator reads the sample. */
typedef struct SeparatorTrial {
    size_t rows;
    size_t split;   /* rows of several cells */
    size_t glued;   /* rows with a cell that is several numbers with blanks between */
    size_t digits;  /* in the cells that are numbers */
    bool is_ragged; /* the rows of several numbers differ in length */
} SeparatorTrial;

static size_t count_bytes(TableCell cell, const char *kinds) {
    size_t count = 0;
    for (size_t i = 0; i < cell.length; i++) count += strchr(kinds, cell.text[i]) != NULL;
    return count;
}

static bool is_glued(TableCell cell) {
    return !cell.quoted && count_bytes(cell, "0123456789+-.,eE \t") == cell.length &&
           count_bytes(cell, " \t") > 0 && count_bytes(cell, "0123456789") >= 2;
}

static SeparatorTrial try_separator(TableScanner *scanner, char separator) {
    SeparatorTrial trial = {0};
    size_t width = 0;
    scanner->separator = separator;
    for (size_t seen = 0; table_next_sample(scanner, &seen); trial.rows++) {
        size_t digits = 0;
        bool glued = false;
        for (size_t i = 0; i < scanner->cells.count; i++) {
            TableCell cell = scanner->cells.items[i];
            if (table_is_number(cell))
                digits += count_bytes(cell, "0123456789");
            else
                glued |= is_glued(cell);
        }
        if (scanner->cells.count < 2) continue;
        trial.split++;
        trial.glued += glued;
        trial.digits += digits;
        if (digits == 0) continue;
        trial.is_ragged |= width && width != scanner->cells.count;
        width = scanner->cells.count;
    }
    return trial;
}

/* Titles may outnumber the rows of a short table. */
static bool is_plausible(SeparatorTrial trial, SeparatorTrial by_blanks) {
    return trial.split > 0 && (2 * trial.split >= trial.rows || trial.digits > by_blanks.digits);
}

/* Rows such as 1,5 are one column with a decimal comma if some have no comma, or their header has none. */
static bool is_one_column(TableScanner *scanner) {
    size_t titles = 0, whole = 0;
    const char *first_split = NULL;
    scanner->separator = SEPARATOR_NONE;
    for (size_t seen = 0; table_next_sample(scanner, &seen);) {
        TableCell cell = scanner->cells.items[0];
        double number;
        bool has_comma = count_bytes(cell, ",") > 0;
        if (!table_parse_number(cell, ',', &number)) {
            if (has_comma || first_split) return false;
            titles++;
        } else if (!has_comma) {
            /* A first line may count the rows. */
            whole += seen > 1;
        } else if (!first_split) {
            first_split = scanner->row;
        }
    }
    if (whole == 0 && titles > 0 &&
        table_warning(scanner, first_split,
                      "these rows are read as one column with decimal commas, but may be two"))
        diag_hint(scanner->script->context, "give two columns two headers, or write one with decimal points");
    return whole + titles > 0;
}

static char choose_separator(TableScanner *scanner) {
    SeparatorTrial by_blanks = try_separator(scanner, SEPARATOR_BLANKS), best = {0};
    char chosen = SEPARATOR_NONE;
    for (const char *separator = "\t;|,"; *separator; separator++) {
        SeparatorTrial trial = try_separator(scanner, *separator);
        if (!is_plausible(trial, by_blanks) || (chosen != SEPARATOR_NONE && trial.digits <= best.digits))
            continue;
        chosen = *separator;
        best = trial;
    }
    if (by_blanks.digits > 0 && 2 * by_blanks.split >= by_blanks.rows) {
        bool tabs_only_align = chosen == '\t' && best.is_ragged && !by_blanks.is_ragged;
        bool reads_more =
            by_blanks.digits > best.digits && (2 * best.glued >= best.split || best.digits == 0);
        if (chosen == SEPARATOR_NONE || tabs_only_align || reads_more) return SEPARATOR_BLANKS;
    }
    if (chosen == ',' && is_one_column(scanner)) return SEPARATOR_NONE;
    return chosen;
}

static const char *next_line(const char *text) {
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

/* A molecule's XYZ file has the number of atoms, a line of any text, and then rows of an element and x y z.
 */
static bool find_atoms(TableScanner *scanner) {
    double count, number;
    scanner->separator = SEPARATOR_BLANKS;
    scanner->at = scanner->text;
    if (!table_next_row(scanner) || scanner->cells.count != 1 ||
        count_bytes(scanner->cells.items[0], "0123456789") != scanner->cells.items[0].length ||
        !table_parse_number(scanner->cells.items[0], '.', &count) || count < 1 || count > INT32_MAX)
        return false;
    const char *body = scanner->at = next_line(scanner->at);
    if (!table_next_row(scanner) || scanner->cells.count < 4) return false;
    for (size_t i = 1; i < 4; i++)
        if (!table_is_number(scanner->cells.items[i])) return false;
    /* An element may be given by its number, but then the name of the file must say what it is. */
    const char *ending = strrchr(scanner->request->path, '.');
    if (table_parse_number(scanner->cells.items[0], '.', &number) &&
        !(ending && ascii_same_word(ending, strlen(ending), ".xyz") && scanner->cells.count == 4 &&
          count_bytes(scanner->cells.items[0], ".-") == 0))
        return false;
    scanner->body = body;
    scanner->atoms = (size_t)count;
    return true;
}

/* Excel heeds a first line such as sep=; */
static bool find_declared(TableScanner *scanner) {
    const char *text = scanner->text + (*scanner->text == '"');
    if (strnlen(text, 4) < 4 || !ascii_same_word(text, 4, "sep=") || !text[4] || (text[4] & 0x80))
        return false;
    scanner->separator = text[4];
    scanner->body = next_line(text);
    return true;
}

bool table_find_dialect(TableScanner *scanner) {
    scanner->body = scanner->text;
    if (!find_declared(scanner) && !find_atoms(scanner)) scanner->separator = choose_separator(scanner);
    return !scanner->failed;
}
