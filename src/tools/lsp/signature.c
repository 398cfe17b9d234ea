/* Signature help: the forms of the statement or the call in hand, with the argument that is due. */
#include "syntax/forms.h"
#include "syntax/spacing.h"
#include "tools/lsp/cursor.h"
#include "tools/lsp/manual.h"
#include "tools/lsp/request.h"

enum { MOST_ARGUMENTS = 256 };

#define FORM_SEPARATOR ", or "

static json_t *parameter(const Client *client, const char *label, size_t from, size_t to) {
    if (!client->label_offsets) return json_pack("{ss%}", "label", label + from, to - from);
    return json_pack("{s[II]}", "label", (json_int_t)lines_width(label, from, COLUMN_UTF16),
                     (json_int_t)lines_width(label, to, COLUMN_UTF16));
}

/* The parameters are the pieces of label[from, to) between separators that are outside brackets. */
static json_t *signature(const Client *client, const char *label, size_t length, size_t from, size_t to,
                         char separator, size_t active) {
    json_t *parameters = json_array();
    int depth = 0;
    for (size_t at = from; at <= to; at++) {
        if (at < to && (depth > 0 || label[at] != separator)) {
            depth += (label[at] == '(' || label[at] == '[') - (label[at] == ')' || label[at] == ']');
            continue;
        }
        from += strspn(label + from, " ");
        if (from < at) list_append(&parameters, parameter(client, label, from, at));
        from = at + 1;
    }
    return json_pack("{ss% so sI}", "label", label, length, "parameters", parameters, "activeParameter",
                     (json_int_t)active);
}

/* The first signature that has room for the argument is the active one. */
static json_t *help(json_t *signatures) {
    size_t count = json_array_size(signatures), active = 0;
    for (size_t i = count; i-- > 0;) {
        const json_t *candidate = json_array_get(signatures, i);
        if ((size_t)json_integer_value(json_object_get(candidate, "activeParameter")) <
            json_array_size(json_object_get(candidate, "parameters")))
            active = i;
    }
    if (signatures && count == 0) {
        json_decref(signatures);
        return json_null();
    }
    json_t *due = json_object_get(json_array_get(signatures, active), "activeParameter");
    return json_pack("{sO so sI}", "activeParameter", due, "signatures", signatures, "activeSignature",
                     (json_int_t)active);
}

/* `form` has brackets, and anything may follow them. */
static void add_call(const Client *client, json_t **signatures, const char *form, size_t active) {
    size_t from = strcspn(form, "("), to = from;
    if (!form[from]) return;
    for (int depth = 0; form[to] && (depth += (form[to] == '(') - (form[to] == ')')) > 0;) to++;
    list_append(signatures, signature(client, form, to + (form[to] == ')'), from + 1, to, ',', active));
}

static json_t *help_with_call(EditorRequest *request, const TextCursor *cursor, TokenId open) {
    const Unit *unit = request->unit;
    const Mention *callee = names_at(&request->index, unit, open - 1);
    if (!callee || callee->role != ROLE_USE) return json_null();
    size_t commas = 0;
    for (TokenId id = open + 1; id <= cursor->before; id++)
        commas += unit_kind(unit, id) == ',' && unit->links[id].parent == open;
    json_t *signatures = json_array();
    const Mention *definition = callee->definition;
    if (definition && (definition->role == ROLE_FUNCTION || definition->role == ROLE_DEFINE)) {
        json_t *heading = names_heading(definition);
        if (heading) add_call(request->client, &signatures, json_string_value(heading), commas);
        json_decref(heading);
    } else if (!definition && manual_builtin(callee->symbol->name)) {
        for (const ManualEntry *entry = NULL; (entry = manual_next(entry, callee->symbol->name));)
            add_call(request->client, &signatures, entry->form, commas);
    }
    return help(signatures);
}

/* Whether a token shows that its argument is a whole point or colour, and not one of three numbers. */
static bool shows_vector(const Index *index, const Unit *unit, TokenId id, bool follow_names) {
    static const char *const makers[] = {"rgb", "hsv", "normalize", "cross", "rotate"};
    int kind = unit_kind(unit, id);
    if (kind == TOKEN_STRING) return true;
    for (TokenId inner = id + 1; kind == '(' && inner <= unit->links[id].last; inner++)
        if (unit_kind(unit, inner) == ',' && unit->links[inner].parent == id) return true;
    const Mention *name =
        kind == TOKEN_NAME && unit_kind(unit, id + 1) != '.' ? names_at(index, unit, id) : NULL;
    if (!name) return false;
    for (size_t i = 0; !name->definition && i < COUNT_OF(makers); i++)
        if (strcmp(name->symbol->name, makers[i]) == 0) return true;
    return follow_names && name->definition && name->definition->role == ROLE_VARIABLE &&
           shows_vector(index, name->definition->unit, name->definition->id + 2, false);
}

/* Notes which of the arguments before the one in hand are whole, and gives how many there are. */
static size_t read_arguments(EditorRequest *request, const TextCursor *cursor,
                             bool is_whole[MOST_ARGUMENTS]) {
    const Unit *unit = request->unit;
    size_t count = 0;
    int before = ',';
    for (TokenId id = cursor->head + 1; id <= cursor->before && count < MOST_ARGUMENTS; id++) {
        int kind = unit_kind(unit, id);
        if (kind == TOKEN_COMMENT || unit->links[id].parent != unit->links[cursor->head].parent) continue;
        if (token_starts_value(kind) && (before == ',' || token_ends_value(before)))
            is_whole[count++] = false;
        if (count > 0) is_whole[count - 1] |= shows_vector(&request->index, unit, id, true);
        before = kind;
    }
    bool has_ended = before == ',' || (token_ends_value(before) &&
                                       unit->tokens[cursor->before].span.end < cursor->typed.start);
    return count - (count > 0 && !has_ended);
}

static size_t active_slot(const Form *form, const bool *is_whole, size_t count) {
    size_t slot = 0;
    for (size_t i = 0, filled = 0; i < count && slot < form->count; i++) {
        bool takes_three = form->slots[slot] == SLOT_POINT || form->slots[slot] == SLOT_COLOR;
        if (is_whole[i] && form->slots[slot] == SLOT_NUMBER) return SIZE_MAX;
        if (takes_three && !is_whole[i] && ++filled < 3) continue;
        filled = 0;
        if (++slot == form->count) slot -= form->repeated;
    }
    return slot < form->count ? slot : SIZE_MAX;
}

static json_t *help_with_command(EditorRequest *request, const TextCursor *cursor, const Keyword *keyword) {
    bool is_whole[MOST_ARGUMENTS];
    size_t count = read_arguments(request, cursor, is_whole);
    char text[FORMS_TEXT_SIZE];
    const char *label = forms_format(keyword, text);
    Arena arena = {0};
    const Form *forms = forms_parse(keyword, &arena);
    json_t *signatures = forms ? json_array() : NULL;
    for (const Form *form = forms; form; form = form->next) {
        size_t length = form->next ? (size_t)(strstr(label, FORM_SEPARATOR) - label) : strlen(label);
        size_t end = strcspn(label, ".{"), slot = active_slot(form, is_whole, count);
        list_append(&signatures,
                    signature(request->client, label, length, strlen(keyword->name),
                              end < length ? end : length, ' ', slot < form->count ? slot : form->count));
        if (form->next) label += length + strlen(FORM_SEPARATOR);
    }
    arena_free(&arena);
    return help(signatures);
}

json_t *answer_signature_help(EditorRequest *request) {
    const Unit *unit = request->unit;
    TextCursor cursor = cursor_at(unit, request->place);
    if (cursor.in_comment || cursor.head == NO_TOKEN) return json_null();
    const Keyword *keyword = cursor_command(&request->index, unit, cursor.head);
    for (TokenId open = cursor.open; token_opens_bracket(unit_kind(unit, open));
         open = unit->links[open].parent)
        if (unit_kind(unit, open) == TOKEN_CALL || (!keyword && open == cursor.head + 1))
            return help_with_call(request, &cursor, open);
    return keyword && *keyword->forms ? help_with_command(request, &cursor, keyword) : json_null();
}
