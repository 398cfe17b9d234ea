/* Completion: the keywords that the block allows, and the names that can be seen from the cursor. */
#include "tools/lsp/completion.h"

#include <stdio.h>

#include "syntax/forms.h"
#include "syntax/spacing.h"
#include "tools/lsp/manual.h"

enum { MOST_ITEMS = 5000 };

#define ROLE_BIT(role) (1U << (role))
#define VARIABLES (ROLE_BIT(ROLE_VARIABLE) | ROLE_BIT(ROLE_PARAMETER))
#define COMMANDS (ROLE_BIT(ROLE_DEFINE) | ROLE_BIT(ROLE_OBJECT))

void completion_offer(Completion *completion, const char *label, ItemKind kind, json_t *detail,
                      json_t *documentation) {
    /* A file's name need not be UTF-8, and then cannot be sent. */
    json_t *text = json_string(label);
    if (!text || json_object_get(completion->items, label) ||
        json_object_size(completion->items) == MOST_ITEMS) {
        json_decref(text);
        json_decref(detail);
        json_decref(documentation);
        return;
    }
    if (kind > ITEM_FILE && !completion->index->workspace->client.all_item_kinds) kind = ITEM_VALUE;
    json_t *item =
        json_pack("{so si so* so* so ss s{so ss}}", "label", text, "kind", kind, "detail", detail,
                  "documentation", documentation, "sortText", json_sprintf("%d%s", completion->rank, label),
                  "filterText", label + (label[0] == '"'), "textEdit", "range",
                  lines_range(&completion->unit->lines, completion->cursor.typed), "newText", label);
    if (json_object_set_new(completion->items, label, item) == 0) return;
    json_decref(completion->items);
    completion->items = NULL;
}

static json_t *documentation_of(const Completion *completion, const char *name) {
    return client_markup(manual_describe(name), completion->index->workspace->client.markdown_in_completion);
}

static void offer_keyword(Completion *completion, const Keyword *keyword) {
    char forms[FORMS_TEXT_SIZE];
    completion_offer(completion, keyword->name, ITEM_KEYWORD,
                     keyword->token ? NULL : json_string(forms_format(keyword, forms)),
                     documentation_of(completion, keyword->name));
}

static void offer_word(Completion *completion, const char *word) {
    offer_keyword(completion, keyword_find(word, strlen(word)));
}

/* Those that are the block's own come first. */
static void offer_statements(Completion *completion, Place block) {
    int rank = completion->rank;
    const Unit *unit = completion->unit;
    TokenId before = completion->cursor.before;
    bool after_if = unit_kind(unit, before) == '}' && unit_kind(unit, unit->links[before].head) == TOKEN_IF;
    const Keyword *keyword;
    for (size_t i = 0; (keyword = keyword_at(i)); i++) {
        int token = keyword->token;
        if (!(keyword->places & block) || token == TOKEN_TO || token == TOKEN_STEP || token == TOKEN_IN)
            continue;
        if (token == TOKEN_ELSE && !after_if) continue;
        completion->rank =
            rank + (keyword->places == IN_ANY && !(keyword->holds & IN_MATERIAL && block & IN_SURFACE));
        offer_keyword(completion, keyword);
    }
    completion->rank = rank;
}

static void offer_names(Completion *completion, unsigned roles) {
    static const ItemKind kinds[] = {
        [ROLE_VARIABLE] = ITEM_VARIABLE, [ROLE_PARAMETER] = ITEM_VARIABLE, [ROLE_FUNCTION] = ITEM_FUNCTION,
        [ROLE_MATERIAL] = ITEM_VALUE,    [ROLE_PATTERN] = ITEM_VALUE,      [ROLE_DEFINE] = ITEM_CLASS,
        [ROLE_OBJECT] = ITEM_CLASS};
    const Index *index = completion->index;
    /* Locals go first, since they hide the others. */
    for (int global = 0; global < 2; global++)
        for (size_t i = 0; i < index->mentions.count; i++) {
            const Mention *name = &index->mentions.items[i];
            /* Of the standard materials' script, only the materials are for scenes. */
            if (!(roles & ROLE_BIT(name->role)) || (name->scope == NO_TOKEN) != global ||
                (!name->unit->uri && name->role != ROLE_MATERIAL) ||
                !names_is_visible(name, completion->unit, completion->cursor.scope))
                continue;
            completion_offer(completion, name->symbol->name, kinds[name->role], names_heading(name), NULL);
        }
}

static void offer_builtins(Completion *completion) {
    for (const ManualEntry *entry = NULL; (entry = manual_next(entry, NULL));)
        if (manual_is_builtin(entry))
            completion_offer(completion, entry->name,
                             strchr(entry->form, '(') ? ITEM_FUNCTION : ITEM_CONSTANT,
                             json_string(entry->form), documentation_of(completion, entry->name));
}

/* The words of a FOR, as a statement or in a list. */
static void offer_clauses(Completion *completion) {
    const Unit *unit = completion->unit;
    const TextCursor *cursor = &completion->cursor;
    bool in_list = unit_kind(unit, cursor->open) == '[';
    if (!in_list && unit_kind(unit, cursor->head) != TOKEN_FOR) return;
    if (names_role(unit, cursor->before) == ROLE_VARIABLE) {
        offer_word(completion, "IN");
        return;
    }
    offer_word(completion, "TO");
    offer_word(completion, "STEP");
    if (!in_list) return;
    offer_word(completion, "FOR");
    offer_word(completion, "IF");
}

static void offer_values(Completion *completion) {
    const Keyword *command = completion->command;
    bool is_argument = command && !token_opens_bracket(unit_kind(completion->unit, completion->cursor.open));
    if (is_argument && command->holds == IN_MATERIAL) {
        offer_names(completion, ROLE_BIT(ROLE_MATERIAL));
        completion->rank++;
        offer_names(completion, VARIABLES);
        return;
    }
    bool takes_any = !is_argument || command->token;
    unsigned roles = takes_any ? ~ROLE_BIT(ROLE_USE) : VARIABLES | ROLE_BIT(ROLE_FUNCTION);
    if (is_argument && strstr(command->forms, "pattern")) roles |= ROLE_BIT(ROLE_PATTERN);
    offer_names(completion, roles & ~ROLE_BIT(ROLE_MATERIAL));
    completion->rank++;
    if (is_argument && strstr(command->forms, ":c")) completion_offer_colors(completion, "\"");
    offer_builtins(completion);
    completion->rank++;
    offer_names(completion, roles & ROLE_BIT(ROLE_MATERIAL));
}

/* Whether the word here is one that the writer makes up. */
static bool is_new_name(const Completion *completion) {
    const Unit *unit = completion->unit;
    const TextCursor *cursor = &completion->cursor;
    int before = unit_kind(unit, cursor->before), statement = unit_kind(unit, cursor->head);
    if (before == TOKEN_LET || before == TOKEN_DEFAULT || before == TOKEN_FOR || before == TOKEN_LIST_FOR ||
        before == TOKEN_DEFINE || before == TOKEN_FUNCTION)
        return true;
    if (cursor->before == cursor->head)
        return unit_spells(unit, cursor->head, "OBJECT") || unit_spells(unit, cursor->head, "PATTERN");
    return (statement == TOKEN_DEFINE || statement == TOKEN_FUNCTION) &&
           (before == ',' || cursor->before == cursor->open) &&
           cursor->open == unit_after(unit, unit_after(unit, cursor->head));
}

static void offer_within_statement(Completion *completion, Place block) {
    const Unit *unit = completion->unit;
    const TextCursor *cursor = &completion->cursor;
    const Keyword *command = completion->command;
    int before = unit_kind(unit, cursor->before);
    if (before == '.') {
        for (const char *part = "xyz"; *part; part++)
            completion_offer(completion, (char[]){*part, '\0'}, ITEM_FIELD, NULL, NULL);
    } else if (before == TOKEN_ELSE) {
        offer_word(completion, "IF");
    } else if (!is_new_name(completion)) {
        bool after_value = token_ends_value(before),
             in_bracket = token_opens_bracket(unit_kind(unit, cursor->open));
        bool is_command = !command || !command->token;
        bool needs_none = cursor->before == cursor->head && is_command &&
                          (!command || !*command->forms || *command->forms == '|');
        if (after_value) offer_clauses(completion);
        /* A keyword in capitals may start the next statement on the same line. */
        if (!in_bracket && (after_value || needs_none)) offer_statements(completion, block);
        completion->rank += after_value ? 2 : 0;
        if (!after_value || (is_command && !in_bracket)) offer_values(completion);
    }
}

json_t *answer_completion(EditorRequest *request) {
    Completion completion = {
        &request->index, request->unit, cursor_at(request->unit, request->place), NULL, json_object(), 0};
    const TextCursor *cursor = &completion.cursor;
    completion.command = cursor_command(&request->index, request->unit, cursor->head);
    Place block = cursor_block(&request->index, request->unit, cursor);
    /* A character that asks for completion does so only in a string, or after a vector. */
    const json_t *trigger = json_object_get(json_object_get(request->params, "context"), "triggerCharacter");
    int before = unit_kind(request->unit, cursor->before);
    bool ends_number =
        before == TOKEN_NUMBER && request->unit->tokens[cursor->before].span.end >= request->place;
    if (cursor->in_string) {
        completion_offer_strings(&completion);
    } else if (cursor->in_comment || ends_number || (json_is_string(trigger) && before != '.')) {
        /* Nothing. */
    } else if (cursor->head == NO_TOKEN) {
        if (block & IN_SCENE) offer_names(&completion, COMMANDS);
        offer_statements(&completion, block);
    } else {
        offer_within_statement(&completion, block);
    }
    json_t *list = completion.items ? json_array() : NULL;
    for (void *item = json_object_iter(completion.items); item;
         item = json_object_iter_next(completion.items, item))
        list_append(&list, json_incref(json_object_iter_value(item)));
    json_decref(completion.items);
    return list;
}
