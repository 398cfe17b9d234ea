/* One script, parsed: the statement, bracket and scope that each token belongs to. */
#include "tools/lsp/unit.h"

#include <stdlib.h>

#include "syntax/spacing.h"

bool token_is_head(int kind) {
    return token_starts_statement(kind) || kind == TOKEN_ELSE || kind == TOKEN_UNKNOWN;
}

static TokenId scope_of(const Unit *unit, TokenId id, TokenId head, TokenId parent) {
    if (unit_kind(unit, parent) == '[') return parent;
    int statement = unit_kind(unit, head);
    bool is_definition = statement == TOKEN_DEFINE || statement == TOKEN_FUNCTION;
    if (token_opens_bracket(unit_kind(unit, parent)) || !is_definition || id == head ||
        unit_before(unit, id) == head)
        return parent == NO_TOKEN ? NO_TOKEN : unit->links[parent].scope;
    return head;
}

/* Gives the brace or bracket that is then the innermost. */
static TokenId close_at(Unit *unit, TokenId open, TokenId last) {
    TokenLinks *links = &unit->links[open];
    links->last = last;
    if (links->head != NO_TOKEN) unit->links[links->head].last = last;
    return links->parent;
}

bool unit_link(Unit *unit) {
    unit->tokens = unit->tree.tokens.items;
    unit->links = calloc(unit->tree.tokens.count + 1, sizeof *unit->links);
    if (!unit->links) return false;
    unit->count = (TokenId)unit->tree.tokens.count;
    TokenId head = NO_TOKEN, open = NO_TOKEN, previous = NO_TOKEN;
    for (TokenId id = 0; id < unit->count; id++) {
        int kind = unit_kind(unit, id);
        bool is_boundary = kind == '{' || kind == '}' || kind == ';';
        /* As in the scanner, no bracket reaches past the start of a statement, or a brace. */
        while ((is_boundary || token_is_head(kind)) && token_opens_bracket(unit_kind(unit, open)))
            open = close_at(unit, open, previous);
        if (token_is_head(kind)) head = id;
        if (kind == ';') head = NO_TOKEN;
        if ((kind == '}' || kind == ')' || kind == ']') && open != NO_TOKEN) {
            head = unit->links[open].head;
            open = close_at(unit, open, id);
        }
        unit->links[id] = (TokenLinks){head, open, NO_TOKEN, id};
        if (kind == TOKEN_COMMENT) continue;
        unit->links[id].scope = scope_of(unit, id, head, open);
        if (head != NO_TOKEN) unit->links[head].last = id;
        if (kind == '{' || token_opens_bracket(kind)) open = id;
        if (is_boundary) head = NO_TOKEN;
        previous = id;
    }
    while (open != NO_TOKEN) open = close_at(unit, open, previous);
    return true;
}

TokenId unit_before(const Unit *unit, TokenId id) {
    if (id == NO_TOKEN) return id;
    do id--;
    while (unit_kind(unit, id) == TOKEN_COMMENT);
    return id;
}

TokenId unit_after(const Unit *unit, TokenId id) {
    if (id == NO_TOKEN) return id;
    do id++;
    while (unit_kind(unit, id) == TOKEN_COMMENT);
    return id < unit->count ? id : NO_TOKEN;
}

TokenId unit_token_before(const Unit *unit, SourcePlace place) {
    const Token *token = syntax_tree_token_at(&unit->tree, place - 1);
    return token ? (TokenId)(token - unit->tokens) : NO_TOKEN;
}

TokenId unit_token_at(const Unit *unit, SourcePlace place) {
    TokenId under = unit_token_before(unit, place + 1), before = unit_token_before(unit, place);
    if (under == NO_TOKEN) return NO_TOKEN;
    bool is_inside = place < unit->tokens[under].span.end;
    if (is_inside && unit->tokens[under].symbol) return under;
    if (before != NO_TOKEN && unit->tokens[before].symbol && unit->tokens[before].span.end == place)
        return before;
    return is_inside ? under : NO_TOKEN;
}

const Keyword *unit_keyword(const Unit *unit, TokenId id) {
    return id < unit->count && unit->tokens[id].symbol ? unit->tokens[id].symbol->keyword : NULL;
}

bool unit_spells(const Unit *unit, TokenId id, const char *keyword) {
    return unit_keyword(unit, id) && strcmp(unit_keyword(unit, id)->name, keyword) == 0;
}

Span unit_string(const Unit *unit, TokenId id) {
    enum { CURLY_QUOTE_BYTES = 3 };
    Span span = unit->tokens[id].span;
    span.start += *unit_text(unit, span.start) == '"' ? 1 : CURLY_QUOTE_BYTES;
    if (unit_kind(unit, id) == TOKEN_STRING)
        span.end -= *unit_text(unit, span.end - 1) == '"' ? 1 : CURLY_QUOTE_BYTES;
    return span;
}

json_t *unit_excerpt(const Unit *unit, Span span, size_t most) {
    const char *text = unit_text(unit, span.start);
    size_t whole = span.end - span.start, length = 0;
    while (length < whole && text[length] != '\n' && (length < most || source_is_trailing(text[length])))
        length++;
    return json_sprintf("%.*s%s", (int)length, text, length < whole ? " ..." : "");
}
