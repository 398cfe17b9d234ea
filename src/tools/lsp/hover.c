/* Hover: the manual's text for a keyword or a built-in, and the definition of a scene's own name. */
#include "tools/lsp/manual.h"
#include "tools/lsp/request.h"

enum { MOST_COMMENT_LINES = 20 };

static bool is_line_above(const Unit *unit, TokenId comment) {
    if (unit_kind(unit, comment) != TOKEN_COMMENT || (comment > 0 && !unit->tokens[comment].starts_line))
        return false;
    SourcePlace after = unit->tokens[comment].span.end + 1;
    return !memchr(unit_text(unit, after), '\n', unit->tokens[comment + 1].span.start - after);
}

/* The comment beside a definition, or else those just above it. They are shown as code, so that a stranger's
 * Markdown is not rendered. */
static json_t *describe_definition(const Mention *definition) {
    const Unit *unit = definition->unit;
    TokenId head = unit->links[definition->id].head, first = head, end = head;
    if (head != NO_TOKEN && unit->uri && definition->role != ROLE_PARAMETER) {
        TokenId beside = unit->links[head].last + 1;
        while (head - first < MOST_COMMENT_LINES && is_line_above(unit, first - 1)) first--;
        if (unit_kind(unit, beside) == TOKEN_COMMENT && !unit->tokens[beside].starts_line)
            end = (first = beside) + 1;
    }
    json_t *text = json_string("```scn\n");
    for (uint64_t id = first; text && id <= end; id++) {
        json_t *line =
            id < end ? unit_excerpt(unit, unit->tokens[id].span, SIZE_MAX) : names_heading(definition);
        json_t *more = line ? json_sprintf("%s%s\n%s", json_string_value(text), json_string_value(line),
                                           id < end ? "" : "```")
                            : NULL;
        json_decref(line);
        json_decref(text);
        text = more;
    }
    return text;
}

json_t *answer_hover(EditorRequest *request) {
    Unit *unit = request->unit;
    TokenId id = unit_token_at(unit, request->place);
    if (id == NO_TOKEN || !unit->tokens[id].symbol) return json_null();
    const Symbol *word = unit->tokens[id].symbol;
    const Mention *mention = names_at(&request->index, unit, id);
    json_t *contents = NULL;
    if (mention && mention->definition)
        contents = describe_definition(mention->definition);
    else if (unit_kind(unit, id) != TOKEN_NAME && word->keyword)
        contents = manual_describe(word->keyword->name);
    else if (mention && manual_builtin(word->name))
        contents = manual_describe(word->name);
    if (!contents) return json_null();
    return json_pack("{soso}", "contents", client_markup(contents, request->client->markdown_in_hover),
                     "range", lines_range(&unit->lines, unit->tokens[id].span));
}
