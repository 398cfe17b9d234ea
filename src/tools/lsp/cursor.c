/* What is being written at a place, as the tokens before it show. */
#include "tools/lsp/cursor.h"

#include "syntax/spacing.h"

static bool is_in_string(const Unit *unit, TokenId id, SourcePlace place) {
    Span span = unit->tokens[id].span;
    if (unit_kind(unit, id) == TOKEN_STRING) return place < span.end;
    return *unit_text(unit, span.start) == '"' && place <= span.end;
}

/* Whether a word here would begin a statement, by the scanner's rule. */
static bool starts_statement(const Unit *unit, const TextCursor *cursor) {
    int kind = unit_kind(unit, cursor->before);
    if (kind == '{' || kind == '}' || kind == ';') return true;
    SourcePlace end = unit->tokens[cursor->before].span.end;
    bool may_end = token_ends_value(kind) || kind == TOKEN_KEYWORD || kind == TOKEN_WORD ||
                   kind == TOKEN_UNKNOWN || kind == TOKEN_GRAMMAR_error;
    return may_end && !cursor->in_string && !token_opens_bracket(unit_kind(unit, cursor->open)) &&
           memchr(unit_text(unit, end), '\n', cursor->typed.start - end);
}

TextCursor cursor_at(const Unit *unit, SourcePlace place) {
    TextCursor cursor = {false, false, {place, place}, NO_TOKEN, NO_TOKEN, NO_TOKEN, NO_TOKEN};
    TokenId last = unit_token_before(unit, place);
    if (last == NO_TOKEN) return cursor;
    const Token *token = &unit->tokens[last];
    cursor.in_comment = token->kind == TOKEN_COMMENT && place <= token->span.end;
    cursor.in_string = is_in_string(unit, last, place);
    bool in_word = token->symbol && place <= token->span.end;
    if (in_word || cursor.in_string)
        cursor.typed.start = in_word ? token->span.start : unit_string(unit, last).start;
    cursor.before = unit_before(unit, in_word || cursor.in_string ? last : last + 1);
    if (cursor.before == NO_TOKEN) return cursor;

    TokenLinks links = unit->links[cursor.before];
    int kind = unit_kind(unit, cursor.before);
    cursor.open = kind == '{' || token_opens_bracket(kind) ? cursor.before : links.parent;
    if (!starts_statement(unit, &cursor)) cursor.head = links.head;
    if (cursor.head != NO_TOKEN)
        cursor.scope = kind == '[' ? cursor.before : links.scope;
    else if (cursor.open != NO_TOKEN)
        cursor.scope = unit->links[cursor.open].scope;
    return cursor;
}

const Keyword *cursor_command(const Index *index, const Unit *unit, TokenId head) {
    const Mention *mention = names_at(index, unit, head);
    return mention && mention->definition ? NULL : unit_keyword(unit, head);
}

bool cursor_may_take_color(const Keyword *command) {
    return !command || command->token || strstr(command->forms, ":c");
}

Place cursor_block(const Index *index, const Unit *unit, const TextCursor *cursor) {
    for (TokenId open = cursor->open; open != NO_TOKEN; open = unit->links[open].parent) {
        if (unit_kind(unit, open) != '{') continue;
        TokenId head = unit->links[open].head;
        const Mention *callee = names_at(index, unit, head);
        if (callee && callee->definition)
            return callee->definition->role == ROLE_OBJECT ? IN_SHAPE : IN_GROUP;
        if (unit_kind(unit, head) == TOKEN_DEFINE) return IN_GROUP;
        const Keyword *keyword = unit_keyword(unit, head);
        if (!keyword || !keyword->token) return keyword && keyword->holds ? keyword->holds : IN_ANY;
    }
    return IN_TOP;
}
