/* The outline of a document: what it defines, and the things that it puts in the scene. */
#include "tools/lsp/cursor.h"
#include "tools/lsp/request.h"

enum { MOST_LEVELS = 12, MOST_ENTRIES = 10000, LONGEST_DETAIL = 60 };

/* The protocol's SymbolKind. */
typedef enum OutlineKind {
    OUTLINE_NONE,
    OUTLINE_CLASS = 5,
    OUTLINE_FIELD = 8,
    OUTLINE_FUNCTION = 12,
    OUTLINE_VARIABLE = 13,
    OUTLINE_CONSTANT = 14,
    OUTLINE_OBJECT = 19
} OutlineKind;

typedef struct Outliner {
    const Index *index;
    Unit *unit;
    const Client *client;
    size_t entries;
} Outliner;

/* Sets `name` to the token that the statement goes by. */
static OutlineKind kind_of(const Outliner *outliner, TokenId head, TokenId *name) {
    static const OutlineKind kinds[] = {
        [ROLE_VARIABLE] = OUTLINE_VARIABLE, [ROLE_FUNCTION] = OUTLINE_FUNCTION,
        [ROLE_MATERIAL] = OUTLINE_CONSTANT, [ROLE_PATTERN] = OUTLINE_CONSTANT,
        [ROLE_DEFINE] = OUTLINE_FUNCTION,   [ROLE_OBJECT] = OUTLINE_CLASS};
    const Unit *unit = outliner->unit;
    *name = unit_after(unit, head);
    OutlineKind kind = kinds[names_role(unit, *name)];
    if (kind && unit_kind(unit, head) != TOKEN_FOR) return kind;
    *name = head;
    const Keyword *keyword = cursor_command(outliner->index, unit, head);
    bool is_thing = keyword ? keyword->places == IN_SCENE : unit_kind(unit, head) == TOKEN_WORD;
    return !is_thing ? OUTLINE_NONE : outliner->client->all_symbol_kinds ? OUTLINE_OBJECT : OUTLINE_FIELD;
}

static json_t *detail_of(const Unit *unit, TokenId head, TokenId name) {
    TokenId last = name;
    while (last < unit->links[head].last && unit_kind(unit, last + 1) != '{') last++;
    return last > name ? unit_excerpt(unit, unit_span(unit, name + 1, last), LONGEST_DETAIL) : NULL;
}

/* What is in a loop or a condition is listed beside what is around it. */
static void list_statements(Outliner *outliner, json_t **list, TokenId first, TokenId end, int level) {
    Unit *unit = outliner->unit;
    for (TokenId id = first, name; id < end && outliner->entries < MOST_ENTRIES; id++) {
        OutlineKind kind = unit->links[id].head == id ? kind_of(outliner, id, &name) : OUTLINE_NONE;
        if (!kind) continue;
        outliner->entries++;
        TokenId last = unit->links[id].last;
        const char *word = unit->tokens[name].symbol->name;
        json_t *range = lines_range(&unit->lines, unit_span(unit, id, last));
        if (!outliner->client->symbol_trees) {
            list_append(list, json_pack("{ss si s{ssso}}", "name", word, "kind", kind, "location", "uri",
                                        unit->uri, "range", range));
            continue;
        }
        json_t *selection = lines_range(&unit->lines, unit->tokens[name].span), *children = json_array();
        if (level < MOST_LEVELS) list_statements(outliner, &children, id + 1, last + 1, level + 1);
        list_append(list, json_pack("{ss si so* so so so}", "name", word, "kind", kind, "detail",
                                    detail_of(unit, id, name), "range", range, "selectionRange", selection,
                                    "children", children));
        id = last;
    }
}

json_t *answer_outline(EditorRequest *request) {
    Outliner outliner = {&request->index, request->unit, request->client, 0};
    json_t *list = json_array();
    list_statements(&outliner, &list, 0, request->unit->count, 0);
    return list;
}
