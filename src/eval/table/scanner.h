/* What the parts of the table reader share: rows, cells, and what has been found out about the file. */
#ifndef EVAL_TABLE_SCANNER_H
#define EVAL_TABLE_SCANNER_H

#include "eval/table/table.h"

/* A file's dialect and headers are judged from its first rows. */
enum { TABLE_SAMPLE_ROWS = 1000 };

/* Separators that are no one character: any run of blanks, and none at all. */
enum { SEPARATOR_BLANKS = ' ', SEPARATOR_NONE = '\n' };

/* Without its quotes, or blanks at its ends. */
typedef struct TableCell {
    const char *text;
    size_t length;
    bool quoted; /* a quote in it is doubled */
} TableCell;

typedef struct TableScanner {
    Script *script;
    const TableRequest *request;
    const char *text;
    const char *body; /* after any lines that only say what the format is */
    char separator;
    size_t atoms; /* the number of rows that an XYZ file promises; else 0 */

    const char *at;     /* where the next row is looked for */
    bool with_comments; /* a comment is a row too, without its # */
    const char *row;    /* the start of the current row */
    ARRAY(TableCell) cells;
    size_t first, end, filled; /* of its cells that are not empty: their range and their number */
    bool after_blank;          /* a blank row came just before it */
    const char *unclosed;      /* a quote in it that nothing closes */

    char decimal_mark; /* 0 until a number has needed it */
    bool is_mark_guessed, has_doubted_mark;
    bool failed, warned;
} TableScanner;

/* Where the data are. */
typedef struct TableLayout {
    const char *header; /* NULL if there is none */
    size_t header_cells;
    const char *data;
    size_t width;      /* how many cells most rows fill */
    size_t first, end; /* the columns that are not empty; set only if all are wanted */
} TableLayout;

/* Moves to the next row that is not blank or a comment. False at the end, and on failure. */
bool table_next_row(TableScanner *scanner);
/* The same, for a pass over the sample that starts with `*seen` at 0. */
bool table_next_sample(TableScanner *scanner, size_t *seen);
/* These are about the line that holds `place`. The error gives false; the warning, whether it was shown. */
bool table_error(TableScanner *scanner, const char *place, const char *format, ...) PRINTF_LIKE(3, 4);
bool table_warning(TableScanner *scanner, const char *place, const char *format, ...) PRINTF_LIKE(3, 4);
/* For "%.*s": the start of a cell, cut between characters. */
int table_shown_length(TableCell cell);

/* Reads a cell as a number with this decimal mark, and perhaps grouped digits, a currency or a per cent sign.
 */
bool table_parse_number(TableCell cell, char mark, double *number);
/* Whether it is one with either mark. */
bool table_is_number(TableCell cell);
/* Reads it with the mark that the cell shows, or else the file. False if it is no number, and on failure. */
bool table_number(TableScanner *scanner, TableCell cell, double *number);

/* Sets `body`, `separator` and `atoms`. */
bool table_find_dialect(TableScanner *scanner);
/* `columns` gets the place of each name of the request. */
bool table_find_layout(TableScanner *scanner, TableLayout *layout, size_t *columns);

#endif
