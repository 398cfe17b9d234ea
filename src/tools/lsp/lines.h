/* Between offsets in a text and the protocol's positions. */
#ifndef TOOLS_LSP_LINES_H
#define TOOLS_LSP_LINES_H

#include <jansson.h>

#include "base/source.h"

/* What a column counts, as agreed with the editor. */
typedef enum ColumnUnit { COLUMN_UTF16, COLUMN_UTF8, COLUMN_UTF32 } ColumnUnit;

typedef struct LineTable {
    const SourceFile *file;
    ColumnUnit unit;
    size_t margin; /* the columns of a byte-order mark, which the editor has and `file` has not */
    ARRAY(uint32_t) starts;
    size_t last_offset, last_column; /* so that going along a very long line takes linear time */
} LineTable;

/* `original` is the text as the editor has it, or NULL. False when memory runs out. Free `starts.items`. */
bool lines_init(LineTable *lines, const SourceFile *file, const char *original, ColumnUnit unit);
size_t lines_width(const char *text, size_t size, ColumnUnit unit);
json_t *lines_range(LineTable *lines, Span span);
/* A position past the end of its line, or of the text, is at that end. 0 if `position` is none. */
SourcePlace lines_place(const LineTable *lines, const json_t *position);

#endif
