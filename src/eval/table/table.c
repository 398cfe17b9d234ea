/* Turns the data rows of a table into lists. */
#include "eval/table/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "eval/table/scanner.h"

/* A byte of the sample is gone through about ten times. */
enum { BYTES_PER_STEP = 4, SAMPLE_BYTES = 100000, STEPS_PER_SAMPLE_BYTE = 4 };

static bool cell_string(Budget *budget, TableCell cell, Span span, Value *string) {
    if (!value_new_string(budget, cell.text, cell.length, span, string)) return false;
    if (!cell.quoted) return true;
    char *bytes = string->shared->data;
    size_t kept = 0;
    for (size_t i = 0; i < cell.length; i += bytes[i] == '"' ? 2 : 1) bytes[kept++] = bytes[i];
    bytes[kept] = '\0';
    string->shared->count = kept;
    return true;
}

static bool append_cell(TableScanner *scanner, size_t column, Value *row) {
    Budget *budget = &scanner->script->budget;
    Span span = scanner->request->span;
    TableCell cell = column < scanner->cells.count ? scanner->cells.items[column] : (TableCell){"", 0, false};
    Value value = {VALUE_NUMBER, .number = 0};
    if (!table_number(scanner, cell, &value.number) &&
        (scanner->failed || !cell_string(budget, cell, span, &value)))
        return false;
    bool ok = value_append_items(budget, row, &value, 1, span);
    value_release(budget, &value);
    return ok;
}

/* Between blanks an empty cell cannot be written, so there a row is as long as it is. */
static bool append_row(TableScanner *scanner, const TableLayout *layout, const size_t *columns, Value *rows) {
    Budget *budget = &scanner->script->budget;
    Span span = scanner->request->span;
    size_t end =
        scanner->separator == SEPARATOR_BLANKS || scanner->end > layout->end ? scanner->end : layout->end;
    size_t count = columns ? scanner->request->name_count : end - layout->first;
    Value row;
    if (!interpreter_step(scanner->script, count, span) || !value_new_list(budget, count, span, &row))
        return false;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = append_cell(scanner, columns ? columns[i] : layout->first + i, &row);
    ok = ok && value_append_items(budget, rows, &row, 1, span);
    value_release(budget, &row);
    return ok;
}

/* A row of dashes, which underlines a header or says that its columns have no units. */
static bool is_rule(const TableScanner *scanner) {
    for (const TableCell *cell = scanner->cells.items; cell < scanner->cells.items + scanner->end; cell++)
        for (size_t i = 0; i < cell->length; i++)
            if (cell->text[i] != '-' && cell->text[i] != '=') return false;
    return scanner->cells.count >= 2;
}

/* A title among or below the data, or the header again where files were joined. */
static bool is_title(const TableScanner *scanner, const TableLayout *layout) {
    if (layout->header && strncmp(layout->header, scanner->row, (size_t)(scanner->at - scanner->row)) == 0 &&
        scanner->at[-1] == '\n')
        return true;
    if (is_rule(scanner)) return true;
    if (layout->width < 2 || scanner->atoms) return false;
    bool stands_apart = scanner->after_blank || scanner->cells.count == 1;
    if (!stands_apart || (scanner->filled > 1 && scanner->separator != SEPARATOR_BLANKS)) return false;
    for (size_t i = 0; i < scanner->end; i++)
        if (table_is_number(scanner->cells.items[i])) return false;
    return scanner->filled == 1 || scanner->filled != layout->width;
}

/* Cells that do not line up with the header would be taken for others. */
static bool check_row(TableScanner *scanner, TableLayout *layout) {
    Context *context = scanner->script->context;
    bool named = scanner->request->name_count > 0, by_blanks = scanner->separator == SEPARATOR_BLANKS;
    if (scanner->unclosed)
        return table_error(scanner, scanner->unclosed, "a \" on this line is never closed");
    if (!named && scanner->first < layout->first)
        return table_error(scanner, scanner->row,
                           "this row has a cell to the left of the table's first column");
    size_t cells = scanner->end, headers = layout->header_cells;
    if (headers == 0 || (by_blanks ? !named || cells == headers : cells <= headers)) return true;
    if (named) {
        table_error(scanner, scanner->row, "this row has %zu cell%s, but the header has %zu", cells,
                    cells == 1 ? "" : "s", headers);
    } else {
        layout->header_cells = 0;
        if (!table_warning(scanner, scanner->row, "this row has %zu cells, but the header has %zu", cells,
                           headers))
            return true;
    }
    diag_hint(context, by_blanks ? "a cell that is empty or has a space in it needs quotes"
                                 : "a cell that has the separator in it needs quotes");
    return !named;
}

static bool check_atoms(TableScanner *scanner, size_t count) {
    if (count < scanner->atoms)
        return table_error(scanner, scanner->text,
                           "this XYZ file should have %zu atoms after its line of comment, but has %zu",
                           scanner->atoms, count);
    if (!table_next_row(scanner)) return !scanner->failed;
    if (scanner->cells.count == 1)
        table_warning(scanner, scanner->row, "only the first molecule of this XYZ file is read");
    else
        table_warning(scanner, scanner->row,
                      "this XYZ file says that it has %zu atoms, so the rest is not read", count);
    return true;
}

/* `label` is the first cell of the last row. */
static void check_for_totals(TableScanner *scanner, TableCell label) {
    static const char *const words[] = {"total", "totals", "grand total", "sum",
                                        "summe", "gesamt", "totale",      "totaal"};
    if (label.length > 0 && label.text[label.length - 1] == ':') label.length--;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (ascii_same_word(label.text, label.length, words[i]) &&
            table_warning(scanner, label.text, "this row is read as data, but may hold totals"))
            diag_hint(scanner->script->context, "put # before a row that is not data");
}

static bool append_rows(TableScanner *scanner, size_t *columns, Value *rows) {
    TableLayout layout;
    if (!table_find_dialect(scanner) || !table_find_layout(scanner, &layout, columns)) return false;
    TableCell label = {"", 0, false};
    scanner->at = layout.data;
    while ((!scanner->atoms || rows->shared->count < scanner->atoms) && table_next_row(scanner)) {
        if (is_title(scanner, &layout)) continue;
        if (!check_row(scanner, &layout) || !append_row(scanner, &layout, columns, rows)) return false;
        label = scanner->cells.items[scanner->first];
    }
    if (scanner->failed) return false;
    if (scanner->atoms) return check_atoms(scanner, rows->shared->count);
    if (rows->shared->count == 0) table_warning(scanner, NULL, "this table has no rows of data");
    check_for_totals(scanner, label);
    return true;
}

static bool check_text(TableScanner *scanner, FileData file) {
    if (memchr(file.bytes, 0, file.size)) {
        table_error(scanner, NULL, "this is not a table: it has a zero byte, which text does not");
        diag_hint(scanner->script->context, "in a spreadsheet, save it as CSV");
        return false;
    }
    size_t sampled = file.size < SAMPLE_BYTES ? file.size : SAMPLE_BYTES;
    return interpreter_step(scanner->script, file.size / BYTES_PER_STEP + sampled * STEPS_PER_SAMPLE_BYTE,
                            scanner->request->span);
}

bool table_read(Script *script, const TableRequest *request, FileData file, Value *rows) {
    size_t *columns = NULL;
    bool ok = (text_normalize(&file) &&
               (request->name_count == 0 || (columns = calloc(request->name_count, sizeof *columns)))) ||
              diag_out_of_memory(script->context);
    TableScanner scanner = {.script = script, .request = request, .text = file.bytes};
    ok = ok && check_text(&scanner, file) && value_new_list(&script->budget, 0, request->span, rows);
    if (ok && !append_rows(&scanner, columns, rows)) {
        value_release(&script->budget, rows);
        ok = false;
    }
    free(scanner.cells.items);
    free(columns);
    free(file.bytes);
    return ok;
}
