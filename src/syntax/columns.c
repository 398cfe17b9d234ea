/* Finds the tables in a script: extra spaces stay where they put a token under one like it. */
#include <stdlib.h>

#include "grammar/parser.h"
#include "syntax/spacing.h"

/* Bounds the work on a long file whose lines are all alike. */
enum { MOST_ROWS_COMPARED = 64 };

/* The tokens of a line that is more than a comment. */
typedef struct Row {
    size_t first, end;
    bool after_blank_line;
} Row;

/* Numbers may also line up by their decimal points, or by their ends. */
typedef enum Edge { EDGE_START, EDGE_POINT, EDGE_END, EDGE_COUNT } Edge;

typedef struct Columns {
    const Token *tokens;
    Spacing *spacings;
    uint32_t *starts; /* the column of each token */
    ARRAY(Row) rows;
} Columns;

/* Tokens line up only with those of their own class. */
static int class_of(int kind) {
    if (kind == TOKEN_CALL) kind = '('; /* as it may have been before a space was taken out */
    return token_starts_statement(kind) ? TOKEN_KEYWORD : token_starts_value(kind) ? TOKEN_NUMBER : kind;
}

/* The last token of a row that starts at or before `column`, or else its first. */
static size_t token_at(const Columns *columns, Row row, uint32_t column) {
    while (row.end - row.first > 1) {
        size_t middle = row.first + (row.end - row.first) / 2;
        *(columns->starts[middle] <= column ? &row.first : &row.end) = middle;
    }
    return row.first;
}

/* The column by which the token lines up, or 0 if it cannot do so in that way. A sign goes with its number.
 */
static uint32_t edge_of(const Columns *columns, Row row, size_t at, Edge edge) {
    if (edge == EDGE_START) return columns->starts[at];
    if (columns->tokens[at].kind == TOKEN_SIGN_MINUS && at + 1 < row.end) at++;
    if (columns->tokens[at].kind != TOKEN_NUMBER) return 0;
    return columns->starts[at] +
           (edge == EDGE_END ? columns->spacings[at].width : columns->spacings[at].whole);
}

/* The token of `other` that lines up with `at`; SIZE_MAX for none. */
static size_t partner(const Columns *columns, Row row, size_t at, Row other, Edge edge) {
    uint32_t column = edge_of(columns, row, at, edge);
    if (column == 0) return SIZE_MAX;
    size_t found = token_at(columns, other, column - (edge != EDGE_START));
    if (found > other.first && columns->tokens[found - 1].kind == TOKEN_SIGN_MINUS) found--;
    bool alike = class_of(columns->tokens[found].kind) == class_of(columns->tokens[at].kind);
    return alike && edge_of(columns, other, found, edge) == column ? found : SIZE_MAX;
}

/* Follows a column up or down. If all its tokens have the same spaces before them, it needs none of those. */
static bool column_is_uneven(const Columns *columns, size_t row, size_t at, Edge edge, bool upward) {
    const Row *rows = columns->rows.items;
    uint32_t spaces = columns->spacings[at].spaces;
    for (int compared = 0; compared < MOST_ROWS_COMPARED; compared++) {
        size_t next = upward ? row - 1 : row + 1;
        if (next >= columns->rows.count || rows[upward ? row : next].after_blank_line) return false;
        at = partner(columns, rows[row], at, rows[next], edge);
        if (at == SIZE_MAX) return false;
        if (columns->spacings[at].spaces != spaces) return true;
        row = next;
    }
    return false;
}

static bool is_in_column(const Columns *columns, size_t row, size_t at) {
    for (Edge edge = 0; edge < EDGE_COUNT; edge++)
        if (column_is_uneven(columns, row, at, edge, true) || column_is_uneven(columns, row, at, edge, false))
            return true;
    return false;
}

/* Gives whether the row has changed. */
static bool close_up_row(Columns *columns, size_t number) {
    Row row = columns->rows.items[number];
    bool changed = false;
    for (size_t at = row.first + 1; at < row.end; at++) {
        Spacing *spacing = &columns->spacings[at];
        uint32_t after = columns->starts[at - 1] + spacing[-1].width;
        columns->starts[at] = after + spacing->spaces;
        if (at + 1 < row.end)
            columns->starts[at + 1] = columns->starts[at] + spacing->width + spacing[1].spaces;
        if (spacing->spaces == spacing->usual || is_in_column(columns, number, at)) continue;
        spacing->spaces = spacing->usual;
        columns->starts[at] = after + spacing->spaces;
        changed = true;
    }
    return changed;
}

static bool find_rows(Columns *columns, size_t count) {
    bool after_blank_line = false;
    for (size_t at = 0; at < count; at++) {
        const Spacing *spacing = &columns->spacings[at];
        bool starts_line = at == 0 || spacing->line_ends > 0;
        columns->starts[at] =
            spacing->spaces + (starts_line ? 0 : columns->starts[at - 1] + spacing[-1].width);
        after_blank_line |= spacing->line_ends > 1;
        if (starts_line && columns->tokens[at].kind == TOKEN_COMMENT) continue;
        bool starts_row = starts_line || columns->rows.count == 0;
        if (starts_row && !array_push(&columns->rows, (Row){at, at, after_blank_line})) return false;
        columns->rows.items[columns->rows.count - 1].end++;
        after_blank_line = false;
    }
    return true;
}

bool spacing_keep_columns(const SyntaxTree *tree, Spacing *spacings) {
    size_t count = tree->tokens.count;
    Columns columns = {tree->tokens.items, spacings, calloc(count + 1, sizeof *columns.starts), {0}};
    bool ok = columns.starts && find_rows(&columns, count);
    /* Closing up one row may leave another with nothing to line up with. Going on to a fixed point is what
     * makes a second formatting change nothing. */
    for (bool changed = ok; changed;) {
        changed = false;
        for (size_t row = 0; row < columns.rows.count; row++) changed |= close_up_row(&columns, row);
        for (size_t row = columns.rows.count; changed && row-- > 0;) close_up_row(&columns, row);
    }
    free(columns.starts);
    free(columns.rows.items);
    return ok;
}
