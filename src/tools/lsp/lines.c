/* Between offsets in a text and the protocol's positions. */
#include "tools/lsp/lines.h"

#include <string.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

size_t lines_width(const char *text, size_t size, ColumnUnit unit) {
    if (unit == COLUMN_UTF8) return size;
    size_t width = 0;
    for (size_t i = 0; i < size; i++) {
        bool is_surrogate_pair = unit == COLUMN_UTF16 && (unsigned char)text[i] >= 0xF0;
        if (!source_is_trailing(text[i])) width += is_surrogate_pair ? 2 : 1;
    }
    return width;
}

bool lines_init(LineTable *lines, const SourceFile *file, const char *original, ColumnUnit unit) {
    *lines = (LineTable){.file = file, .unit = unit};
    if (original && strncmp(original, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0)
        lines->margin = lines->last_column = lines_width(original, strlen(BYTE_ORDER_MARK), unit);
    for (uint32_t at = 0; at <= file->size; at++)
        if ((at == 0 || file->text[at - 1] == '\n') && !array_push(&lines->starts, at)) return false;
    return true;
}

static json_t *position_of(LineTable *lines, SourcePlace place) {
    size_t offset = place - lines->file->start, line = 0;
    if (offset > lines->file->size) offset = lines->file->size;
    for (size_t end = lines->starts.count; end - line > 1;) {
        size_t middle = line + (end - line) / 2;
        *(lines->starts.items[middle] <= offset ? &line : &end) = middle;
    }
    const char *text = lines->file->text;
    if (lines->last_offset < lines->starts.items[line] || lines->last_offset > offset) {
        lines->last_offset = lines->starts.items[line];
        lines->last_column = line == 0 ? lines->margin : 0;
    }
    lines->last_column += lines_width(text + lines->last_offset, offset - lines->last_offset, lines->unit);
    lines->last_offset = offset;
    return json_pack("{sIsI}", "line", (json_int_t)line, "character", (json_int_t)lines->last_column);
}

json_t *lines_range(LineTable *lines, Span span) {
    json_t *start = position_of(lines, span.start);
    return json_pack("{soso}", "start", start, "end", position_of(lines, span.end));
}

SourcePlace lines_place(const LineTable *lines, const json_t *position) {
    const json_t *row = json_object_get(position, "line"),
                 *character = json_object_get(position, "character");
    json_int_t line = json_integer_value(row), wanted = json_integer_value(character);
    if (!json_is_integer(row) || !json_is_integer(character) || line < 0 || wanted < 0) return 0;
    const SourceFile *file = lines->file;
    if ((size_t)line >= lines->starts.count) return file->start + file->size;
    uint32_t at = lines->starts.items[line];
    size_t column = line == 0 ? lines->margin : 0;
    for (; at < file->size && file->text[at] != '\n'; at++) {
        if (column >= (size_t)wanted && !source_is_trailing(file->text[at])) break;
        column += lines_width(file->text + at, 1, lines->unit);
    }
    return file->start + at;
}
