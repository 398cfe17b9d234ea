/* Formatting, as an edit for each gap that changes, so that the editor keeps its cursor and marks. */
#include <stdlib.h>

#include "syntax/format.h"
#include "tools/lsp/request.h"

static void edit_gap(json_t **edits, Unit *unit, Span old, const char *text, size_t length) {
    while (old.start < old.end && length > 0 && *unit_text(unit, old.start) == *text)
        old.start++, text++, length--;
    while (old.start < old.end && length > 0 && *unit_text(unit, old.end - 1) == text[length - 1])
        old.end--, length--;
    if (old.start < old.end || length > 0)
        list_append(edits,
                    json_pack("{soss%}", "range", lines_range(&unit->lines, old), "newText", text, length));
}

json_t *answer_formatting(EditorRequest *request) {
    Unit *unit = request->unit;
    if (!unit->is_sound) return json_null();
    FileData formatted;
    if (!format_script(&request->index.context, unit->file, &formatted)) return NULL;
    json_t *edits = json_array();
    const char *text = formatted.bytes;
    SourcePlace gap = unit->file->start;
    for (TokenId id = 0; id <= unit->count; id++) {
        SourcePlace end = unit->file->start + unit->file->size;
        Span token = id < unit->count ? unit->tokens[id].span : (Span){end, end};
        size_t blanks = strspn(text, " \n");
        edit_gap(&edits, unit, (Span){gap, token.start}, text, blanks);
        text += blanks;
        /* A comment has lost the blanks at its end. */
        size_t length = unit_kind(unit, id) == TOKEN_COMMENT ? strcspn(text, "\n") : token.end - token.start;
        text += length;
        gap = token.start + (SourcePlace)length;
    }
    free(formatted.bytes);
    return edits;
}
