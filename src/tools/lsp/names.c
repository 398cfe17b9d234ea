/* Name resolution without running anything. A name is local to a DEFINE or FUNCTION that sets it, or to the
 * list whose FOR counts with it; all others are the whole scene's. */
#include <stdlib.h>

#include "syntax/spacing.h"
#include "tools/lsp/index.h"
#include "tools/lsp/manual.h"

enum { LONGEST_HEADING = 200 };

/* The definitions, sorted so that those of one name in one scope are together and in order. */
typedef ARRAY(Mention *) Definitions;

static bool is_parameter(const Unit *unit, TokenId id) {
    TokenLinks links = unit->links[id];
    int statement = unit_kind(unit, links.head);
    TokenId before = unit_before(unit, id);
    return (statement == TOKEN_DEFINE || statement == TOKEN_FUNCTION) &&
           (before == links.parent || unit_kind(unit, before) == ',') &&
           links.parent == unit_after(unit, unit_after(unit, links.head));
}

NameRole names_role(const Unit *unit, TokenId id) {
    if (unit_kind(unit, id) != TOKEN_NAME) return ROLE_USE;
    TokenId before = unit_before(unit, id);
    switch (unit_kind(unit, before)) {
    case TOKEN_LET:
    case TOKEN_DEFAULT:
    case TOKEN_FOR:
    case TOKEN_LIST_FOR: return ROLE_VARIABLE;
    case TOKEN_FUNCTION: return ROLE_FUNCTION;
    case TOKEN_DEFINE: return ROLE_DEFINE;
    default: break;
    }
    if (before == unit->links[id].head && unit_kind(unit, unit_after(unit, id)) == '{') {
        if (unit_spells(unit, before, "OBJECT")) return ROLE_OBJECT;
        if (unit_spells(unit, before, "MATERIAL")) return ROLE_MATERIAL;
        if (unit_spells(unit, before, "PATTERN")) return ROLE_PATTERN;
    }
    return is_parameter(unit, id) ? ROLE_PARAMETER : ROLE_USE;
}

static TokenId source_end(const Unit *unit, TokenId id, NameRole role) {
    TokenLinks links = unit->links[id];
    if (role == ROLE_MATERIAL || role == ROLE_PATTERN) return unit->links[links.head].last;
    if (role != ROLE_VARIABLE) return id;
    for (TokenId next; (next = id + 1) < unit->count;) {
        int kind = unit_kind(unit, next);
        if (unit->links[next].head != links.head || unit->links[next].parent != links.parent || kind == '{' ||
            kind == TOKEN_LIST_FOR || kind == TOKEN_LIST_IF)
            break;
        id = token_opens_bracket(kind) ? unit->links[next].last : next;
    }
    return id;
}

static bool gather(Index *index, Unit *unit) {
    for (TokenId id = 0; id < unit->count; id++) {
        int kind = unit_kind(unit, id);
        if ((kind != TOKEN_NAME && kind != TOKEN_WORD) || unit_kind(unit, unit_before(unit, id)) == '.')
            continue;
        NameRole role = names_role(unit, id);
        Mention mention = {.symbol = unit->tokens[id].symbol,
                           .unit = unit,
                           .id = id,
                           .role = role,
                           .scope = unit->links[id].scope,
                           .source_end = source_end(unit, id, role)};
        if (!array_push(&index->mentions, mention)) return false;
    }
    return true;
}

/* A call sees its own names and those of the top level, but not those of the DEFINE around it. */
static TokenId outer_scope(const Unit *unit, TokenId scope) {
    return unit_kind(unit, scope) == '[' ? unit->links[scope].scope : NO_TOKEN;
}

bool names_is_visible(const Mention *definition, const Unit *unit, TokenId scope) {
    while (scope != NO_TOKEN && (definition->unit != unit || definition->scope != scope))
        scope = outer_scope(unit, scope);
    return definition->scope == scope;
}

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* A scope as a number that is its own among all the scripts. */
static SourcePlace scope_key(const Mention *mention) {
    if (mention->scope != NO_TOKEN) return mention->unit->tokens[mention->scope].span.start;
    return mention->unit->uri ? 0 : UINT32_MAX;
}

static int compare_group(const Mention *a, const Symbol *symbol, bool is_command, SourcePlace scope) {
    int order = COMPARE((uintptr_t)a->symbol, (uintptr_t)symbol);
    if (order == 0) order = COMPARE(a->role >= ROLE_DEFINE, is_command);
    return order ? order : COMPARE(scope_key(a), scope);
}

static int compare_definitions(const void *first, const void *second) {
    const Mention *a = *(Mention *const *)first, *b = *(Mention *const *)second;
    int order = compare_group(a, b->symbol, b->role >= ROLE_DEFINE, scope_key(b));
    return order ? order : COMPARE(a, b);
}

/* The definitions of a name in one scope: the first, and the last that is not after a mention. */
typedef struct NameGroup {
    Mention *first, *nearest;
} NameGroup;

static size_t count_below(const Definitions *all, const Mention *use, bool is_command, SourcePlace scope,
                          bool up_to_use) {
    size_t low = 0;
    for (size_t high = all->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        int order = compare_group(all->items[middle], use->symbol, is_command, scope);
        if (order < 0 || (order == 0 && up_to_use && all->items[middle] <= use))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Whether the use is in what the definition is made from, as the second x in LET x = x + 1. */
static bool feeds(const Mention *use, const Mention *definition) {
    return definition->unit == use->unit && use->id > definition->id && use->id <= definition->source_end;
}

static NameGroup find_group(const Definitions *all, const Mention *use, bool is_command, SourcePlace scope) {
    size_t first = count_below(all, use, is_command, scope, false),
           end = count_below(all, use, is_command, scope, true);
    if (first == all->count || compare_group(all->items[first], use->symbol, is_command, scope) != 0)
        return (NameGroup){NULL, NULL};
    if (end > first && feeds(use, all->items[end - 1])) end--;
    return (NameGroup){all->items[first], all->items[end > first ? end - 1 : first]};
}

/* Whether a local definition has surely been run when a use in its scope is. */
static bool dominates(const Mention *definition, const Mention *use) {
    const Unit *unit = use->unit;
    TokenLinks links = unit->links[definition->id];
    if (definition->role == ROLE_PARAMETER || unit_kind(unit, definition->scope) == '[') return true;
    TokenId extent = unit_kind(unit, links.head) == TOKEN_FOR ? links.head : links.parent;
    return unit_kind(unit, links.head) != TOKEN_DEFAULT && definition->id <= use->id &&
           !feeds(use, definition) && extent != NO_TOKEN && use->id <= unit->links[extent].last;
}

static NameGroup find_global(const Definitions *all, const Mention *use, bool is_command) {
    NameGroup none = {NULL, NULL}, own = use->unit->uri ? find_group(all, use, is_command, 0) : none;
    NameGroup standard = find_group(all, use, is_command, UINT32_MAX);
    if (!own.first) return standard;
    /* Until the scene has set it, a built-in name is still that. */
    bool too_soon = use->role == ROLE_USE && use->scope == NO_TOKEN && own.first->unit == use->unit &&
                    (use < own.first || feeds(use, own.first));
    return too_soon && !is_command && (standard.first || manual_builtin(use->symbol->name)) ? standard : own;
}

static NameGroup look_up(const Definitions *all, const Mention *use, bool is_command) {
    const Unit *unit = use->unit;
    NameGroup global = find_global(all, use, is_command);
    for (TokenId scope = use->scope; scope != NO_TOKEN; scope = outer_scope(unit, scope)) {
        NameGroup local = find_group(all, use, is_command, unit->tokens[scope].span.start);
        if (!local.first || (unit_kind(unit, scope) == '[' && feeds(use, local.first))) continue;
        if (dominates(local.first, use) || dominates(local.nearest, use)) return local;
        if (!global.first)
            return local.first->id > use->id && manual_builtin(use->symbol->name) ? global : local;
        if (!global.first->unit->uri) return global;
        /* The call may read the top level's name before it sets its own, so they can only be renamed as one.
         */
        local.first->binding = global.first;
        return local.nearest <= use && !feeds(use, local.nearest) ? local : global;
    }
    return global;
}

static NameGroup resolve(const Definitions *all, const Mention *use) {
    if (use->role != ROLE_USE) return look_up(all, use, use->role >= ROLE_DEFINE);
    NameGroup value = look_up(all, use, false), command = look_up(all, use, true);
    if (unit_kind(use->unit, use->id) == TOKEN_NAME)
        return value.first && (value.first->unit->uri || !command.first) ? value : command;
    /* A word that begins a statement is a variable only if that may hold a DEFINE or an OBJECT. */
    bool may_hold = value.first && !use->symbol->keyword && value.nearest->role <= ROLE_PARAMETER;
    return may_hold && (!command.first || value.first->scope != NO_TOKEN) ? value : command;
}

bool names_resolve(Index *index) {
    bool ok = true;
    for (size_t i = 0; ok && i < index->units.count; i++) ok = gather(index, index->units.items[i]);
    Mention *mentions = index->mentions.items;
    Definitions all = {0};
    for (size_t i = 0; ok && i < index->mentions.count; i++)
        ok = mentions[i].role == ROLE_USE || array_push(&all, &mentions[i]);
    if (ok && all.count) qsort(all.items, all.count, sizeof *all.items, compare_definitions);
    for (size_t i = 0; ok && i < index->mentions.count; i++) {
        NameGroup group = resolve(&all, &mentions[i]);
        mentions[i].definition = mentions[i].role == ROLE_USE ? group.nearest : &mentions[i];
        if (!mentions[i].binding) mentions[i].binding = group.first;
    }
    for (size_t i = 0; ok && i < index->mentions.count; i++)
        if (mentions[i].binding) mentions[i].binding = mentions[i].binding->binding;
    free(all.items);
    return ok;
}

static int compare_place(const void *place, const void *mention) {
    return COMPARE(*(const SourcePlace *)place, mention_span(mention).start);
}

const Mention *names_at(const Index *index, const Unit *unit, TokenId id) {
    if (id >= unit->count || index->mentions.count == 0) return NULL;
    return bsearch(&unit->tokens[id].span.start, index->mentions.items, index->mentions.count,
                   sizeof(Mention), compare_place);
}

json_t *names_heading(const Mention *definition) {
    const Unit *unit = definition->unit;
    TokenId first = unit->links[definition->id].head;
    if (first == NO_TOKEN) first = definition->id;
    if (unit_kind(unit, definition->scope) == '[') first = definition->scope;
    bool with_block = definition->role == ROLE_MATERIAL || definition->role == ROLE_PATTERN;
    char text[LONGEST_HEADING] = "";
    size_t length = 0;
    for (TokenId id = first, before = id; id <= unit->links[first].last;
         before = id, id = unit_after(unit, id)) {
        if (!with_block && unit_kind(unit, id) == '{') break;
        Span span = unit->tokens[id].span;
        size_t size = span.end - span.start,
               gap = id > first ? span.start - unit->tokens[before].span.end : 0;
        gap = unit->tokens[id].starts_line ? gap > 0 : gap > 2 ? 2 : gap;
        if (length + gap + size > sizeof text) return json_sprintf("%.*s ...", (int)length, text);
        memset(text + length, ' ', gap);
        memcpy(text + length + gap, unit_text(unit, span.start), size);
        length += gap + size;
    }
    return json_stringn(text, length);
}
