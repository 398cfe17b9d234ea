/* Finds a table's header and its first row of data. A header has text where the rows below have numbers. */
#include <string.h>

#include "eval/table/scanner.h"

enum { COLUMNS_JUDGED = 256, FIRST_YEAR = 1800, LAST_YEAR = 2200, LONGEST_HEADER = 64, HEADERS_SHOWN = 12 };

typedef enum CellKind { CELL_MISSING, CELL_NUMBER, CELL_TEXT } CellKind;

/* What the rows of the sample are mostly like. */
typedef struct TableProfile {
    size_t width; /* in cells that are not empty */
    bool is_numeric[COLUMNS_JUDGED];
    bool has_numbers;
} TableProfile;

/* What a row has in the columns of numbers. */
typedef struct RowTally {
    size_t numbers, texts;
} RowTally;

static CellKind kind_of(TableCell cell) {
    static const char *const missing[] = {"",    "-",    "?",    "NA",  "N/A", "#N/A",
                                          "NaN", "null", "None", "inf", "-inf"};
    if (table_is_number(cell)) return CELL_NUMBER;
    for (size_t i = 0; i < COUNT_OF(missing); i++)
        if (ascii_same_word(cell.text, cell.length, missing[i])) return CELL_MISSING;
    return CELL_TEXT;
}

static size_t judged(size_t count) {
    return count < COLUMNS_JUDGED ? count : COLUMNS_JUDGED;
}

static void find_profile(TableScanner *scanner, TableProfile *profile) {
    size_t rows_of_width[COLUMNS_JUDGED + 1] = {0}, kinds[COLUMNS_JUDGED][CELL_TEXT + 1] = {{0}};
    *profile = (TableProfile){.width = 1};
    for (size_t seen = 0; table_next_sample(scanner, &seen);) {
        size_t numbers = 0;
        for (size_t i = 0; i < judged(scanner->end); i++)
            numbers += kind_of(scanner->cells.items[i]) == CELL_NUMBER;
        /* Rows with numbers outvote all others. */
        rows_of_width[judged(scanner->filled)] += numbers ? TABLE_SAMPLE_ROWS : 1;
    }
    for (size_t width = 2; width <= COLUMNS_JUDGED; width++)
        if (rows_of_width[width] && rows_of_width[width] >= rows_of_width[profile->width])
            profile->width = width;
    for (size_t seen = 0; table_next_sample(scanner, &seen);)
        for (size_t i = 0; judged(scanner->filled) >= profile->width && i < judged(scanner->end); i++)
            kinds[i][kind_of(scanner->cells.items[i])]++;
    for (size_t i = 0; i < COLUMNS_JUDGED; i++) {
        profile->is_numeric[i] =
            kinds[i][CELL_NUMBER] > 0 && 2 * kinds[i][CELL_NUMBER] >= kinds[i][CELL_TEXT];
        profile->has_numbers |= profile->is_numeric[i];
    }
}

static RowTally tally_row(const TableScanner *scanner, const TableProfile *profile) {
    RowTally tally = {0, 0};
    for (size_t i = 0; i < judged(scanner->end); i++) {
        CellKind kind = profile->is_numeric[i] ? kind_of(scanner->cells.items[i]) : CELL_MISSING;
        tally.numbers += kind == CELL_NUMBER;
        tally.texts += kind == CELL_TEXT;
    }
    return tally;
}

/* Whether the row's numbers are two or more years, in rising order. */
static bool has_years(const TableScanner *scanner) {
    double last = FIRST_YEAR, number;
    size_t count = 0;
    for (size_t i = 0; i < scanner->end; i++) {
        if (!table_parse_number(scanner->cells.items[i], '.', &number)) continue;
        if (number <= last || number > LAST_YEAR || number != floor(number)) return false;
        last = number;
        count++;
    }
    return count >= 2;
}

static void take_header(const TableScanner *scanner, TableLayout *layout) {
    layout->header = scanner->row;
    layout->header_cells = scanner->cells.count;
    layout->data = scanner->at;
}

static void doubt_header(TableScanner *scanner, const char *row, const char *taken_as, const char *other) {
    if (table_warning(scanner, row, "this row is read as %s, but may be %s", taken_as, other))
        diag_hint(scanner->script->context,
                  "with one row of headers, name the columns: table(\"file\", \"x\", \"y\")");
}

/* The first row with data is the current one, and no header is above it. */
static void check_for_years(TableScanner *scanner, TableLayout *layout) {
    TableLayout below = *layout;
    take_header(scanner, &below);
    if (!has_years(scanner) || !table_next_row(scanner) || has_years(scanner)) return;
    *layout = below;
    doubt_header(scanner, below.header, "a header of years", "data");
}

/* Rows with gaps count as data only if no header follows them: a title may have numbers in it. */
static void guess_layout(TableScanner *scanner, const TableProfile *profile, TableLayout *layout) {
    const char *first_with_gaps = NULL, *doubtful = NULL;
    bool had_full_header = false;
    for (size_t seen = 0; table_next_sample(scanner, &seen);) {
        RowTally tally = tally_row(scanner, profile);
        bool is_full = judged(scanner->filled) >= profile->width, has_several = scanner->filled >= 2;
        if (tally.texts > 0 && tally.texts >= tally.numbers &&
            (has_several || is_full || scanner->first > 0)) {
            bool fits = has_several && scanner->filled == profile->width;
            doubtful = fits && (tally.numbers > 0 || (had_full_header && !scanner->after_blank))
                           ? scanner->row
                           : NULL;
            had_full_header = fits;
            first_with_gaps = NULL;
            take_header(scanner, layout);
        } else if (is_full && (tally.numbers > 0 || !profile->has_numbers)) {
            layout->data = first_with_gaps ? first_with_gaps : scanner->row;
            if (!profile->has_numbers)
                doubt_header(scanner, scanner->row, "data", "a header");
            else if (!layout->header && !first_with_gaps)
                check_for_years(scanner, layout);
            break;
        } else if (!first_with_gaps &&
                   (layout->header ? scanner->cells.count >= 2 : has_several && tally.numbers > 0)) {
            first_with_gaps = scanner->row;
        }
    }
    if (doubtful) doubt_header(scanner, doubtful, "a header", "data");
}

/* A spreadsheet saves the empty columns beside a table too. */
static void find_used_columns(TableScanner *scanner, TableLayout *layout) {
    bool has_header = layout->header && scanner->separator != SEPARATOR_BLANKS;
    scanner->at = has_header ? layout->header : layout->data;
    layout->first = SIZE_MAX;
    for (size_t seen = 0; seen < TABLE_SAMPLE_ROWS && table_next_row(scanner); seen++) {
        if (scanner->first < layout->first) layout->first = scanner->first;
        if (scanner->end > layout->end) layout->end = scanner->end;
    }
}

/* Takes a character, and gives its small form if it is a Latin, Greek or Cyrillic capital. Bytes of other
 * scripts are taken singly. */
static unsigned take_folded(const char **text) {
    unsigned code = (unsigned char)*(*text)++;
    if (code >= 0xC2 && code <= 0xDF && source_is_trailing(**text))
        code = (code & 0x1F) << 6 | ((unsigned char)*(*text)++ & 0x3F);
    else if (code >= 0x80)
        return code << 16;
    if ((code >= 'A' && code <= 'Z') || (code >= 0xC0 && code <= 0xDE && code != 0xD7) ||
        (code >= 0x391 && code <= 0x3AB) || (code >= 0x410 && code <= 0x42F))
        return code + 0x20;
    if (code >= 0x400 && code <= 0x40F) return code + 0x50;
    if ((code >= 0x139 && code <= 0x148) || (code >= 0x179 && code <= 0x17E)) return code + (code & 1);
    return code >= 0x100 && code <= 0x177 ? code | 1 : code;
}

static bool has_name(TableCell cell, const char *name) {
    const char *text = cell.text, *end = text + cell.length;
    while (text < end && *name) {
        text += cell.quoted && *text == '"';
        if (take_folded(&text) != take_folded(&name)) return false;
    }
    return text >= end && !*name;
}

static const char *name_at(const TableScanner *scanner, size_t index) {
    return value_text(&scanner->request->names[index].value);
}

/* The first cell from `column` on with that name; past the last if there is none. */
static size_t find_column(TableScanner *scanner, const char *name, size_t column) {
    scanner->script->budget.steps += scanner->cells.count;
    if (scanner->failed || !interpreter_step(scanner->script, 1, scanner->request->span))
        scanner->failed = true;
    while (column < scanner->cells.count &&
           (scanner->failed || !has_name(scanner->cells.items[column], name)))
        column++;
    return column;
}

static size_t match_names(TableScanner *scanner, size_t *columns) {
    size_t found = 0;
    for (size_t i = 0; i < scanner->request->name_count; i++) {
        columns[i] = find_column(scanner, name_at(scanner, i), 0);
        found += columns[i] < scanner->cells.count;
    }
    return found;
}

static void hint_at_headers(const TableScanner *scanner) {
    char list[HEADERS_SHOWN * LONGEST_HEADER] = "";
    size_t used = 0, shown = 0;
    for (size_t i = 0; i < scanner->end && shown < HEADERS_SHOWN; i++) {
        TableCell cell = scanner->cells.items[i];
        if (cell.length == 0) continue;
        snprintf(list + used, sizeof list - used, "%s\"%.*s\"", shown++ ? ", " : "", table_shown_length(cell),
                 cell.text);
        used += strlen(list + used);
    }
    diag_hint(scanner->script->context, "the headers are %s%s", list,
              shown < scanner->filled ? " and more" : "");
}

/* The first row that looks like a header, whatever its names. Reports it if there is none. */
static const char *find_any_header(TableScanner *scanner, const TableProfile *profile) {
    for (size_t seen = 0; !scanner->atoms && table_next_sample(scanner, &seen);)
        if (judged(scanner->end) >= profile->width && tally_row(scanner, profile).numbers == 0)
            return scanner->row;
    if (scanner->failed) return NULL;
    table_error(scanner, NULL, "this file has no headers, so no column is named \"%.40s\"",
                name_at(scanner, 0));
    diag_hint(scanner->script->context, "leave out the names, and take a row's cells by number: row[0]");
    return NULL;
}

/* Some name is not in the row in hand. */
static bool report_missing(TableScanner *scanner, const size_t *columns) {
    size_t index = 0;
    while (columns[index] < scanner->cells.count) index++;
    if (scanner->failed) return false;
    table_error(scanner, scanner->row, "no column is named \"%.40s\"", name_at(scanner, index));
    hint_at_headers(scanner);
    return false;
}

/* A row of units may follow the header. */
static void skip_units(TableScanner *scanner, const TableProfile *profile, TableLayout *layout) {
    if (!table_next_row(scanner)) return;
    RowTally tally = tally_row(scanner, profile);
    if (tally.numbers > 0 || tally.texts == 0 || scanner->filled < 2) return;
    layout->data = scanner->at;
    if (table_warning(scanner, scanner->row, "this row is read as a second header, but may be data"))
        diag_hint(scanner->script->context, "put # before a row that is not data");
}

/* The header may be a comment, as NumPy and gnuplot have it. A title may be just one of the names, so the
 * search goes on until a row is as wide as the data. */
static bool find_names(TableScanner *scanner, const TableProfile *profile, TableLayout *layout,
                       size_t *columns) {
    size_t count = scanner->request->name_count, most = 0;
    const char *best = NULL;
    scanner->with_comments = true;
    for (size_t seen = 0; !scanner->atoms && table_next_sample(scanner, &seen);) {
        size_t found = match_names(scanner, columns);
        bool fits = scanner->separator == SEPARATOR_BLANKS ? judged(scanner->filled) == profile->width
                                                           : judged(scanner->end) >= profile->width;
        if (found > most || (found == count && fits)) {
            best = scanner->row;
            most = found;
        }
        if (found == count && fits) break;
    }
    scanner->with_comments = false;
    if (scanner->failed || (!best && !(best = find_any_header(scanner, profile)))) return false;
    scanner->at = best;
    scanner->with_comments = true;
    if (!table_next_row(scanner)) return false;
    scanner->with_comments = false;
    if (match_names(scanner, columns) < count) return report_missing(scanner, columns);
    for (size_t i = 0; i < count; i++)
        if (find_column(scanner, name_at(scanner, i), columns[i] + 1) < scanner->cells.count)
            return table_error(scanner, best, "two columns are named \"%.40s\"", name_at(scanner, i));
    take_header(scanner, layout);
    skip_units(scanner, profile, layout);
    return !scanner->failed;
}

bool table_find_layout(TableScanner *scanner, TableLayout *layout, size_t *columns) {
    TableProfile profile;
    *layout = (TableLayout){.data = scanner->body};
    find_profile(scanner, &profile);
    layout->width = profile.width;
    if (scanner->request->name_count > 0)
        return !scanner->failed && find_names(scanner, &profile, layout, columns);
    if (!scanner->atoms) guess_layout(scanner, &profile, layout);
    find_used_columns(scanner, layout);
    return !scanner->failed;
}
