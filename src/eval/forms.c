/* Matching a command's arguments against its keyword's forms, and saying why none fits. */
#include "eval/forms.h"

#include <string.h>

#include "eval/lint/hints.h"
#include "eval/lint/mixups.h"
#include "syntax/foreign.h"
#include "syntax/hints.h"

static bool are_numbers(const Arguments *arguments, size_t at, size_t count) {
    if (at + count > arguments->count) return false;
    for (size_t i = 0; arguments->origins && i < count; i++)
        if (arguments->origins[at + i] != ORIGIN_NUMBER) return false;
    return true;
}

/* How many of the numbers from `at` fill the slot; 0 if they do not. */
static size_t fill(Slot slot, const Arguments *arguments, size_t at) {
    Origin origin =
        arguments->origins && at < arguments->count ? (Origin)arguments->origins[at] : ORIGIN_NUMBER;
    if (slot == SLOT_FUNCTION) return origin == ORIGIN_OTHER && value_is_function(&arguments->other);
    if (slot == SLOT_STRING || slot == SLOT_PATTERN)
        return origin == ORIGIN_OTHER &&
               arguments->other.type == (slot == SLOT_STRING ? VALUE_STRING : VALUE_PATTERN);
    if (slot != SLOT_NUMBER && origin == ORIGIN_TRIPLE) return 3;
    size_t width = slot == SLOT_NUMBER ? 1 : slot == SLOT_POINT ? 3 : arguments->grey_width;
    return are_numbers(arguments, at, width) ? width : 0;
}

static bool fits(const Form *form, const Arguments *arguments) {
    size_t at = 0;
    for (size_t slot = 0;; slot++) {
        if (slot == form->count) {
            if (at == arguments->count || !form->repeated) return at == arguments->count;
            slot -= form->repeated;
        }
        size_t width = fill(form->slots[slot], arguments, at);
        if (width == 0) return false;
        at += width;
    }
}

bool forms_fit(const Form *forms, Arguments *arguments, bool has_block) {
    for (const Form *form = forms; form; form = form->next) {
        if (form->needs_block && !has_block) continue;
        arguments->grey_width = 3;
        if (fits(form, arguments)) return true;
        arguments->grey_width = 1;
        if (form->takes_color && fits(form, arguments)) return true;
    }
    return false;
}

bool forms_show(Script *script, const Keyword *keyword) {
    diag_hint(script->context, "write %s", forms_format(keyword, (char[FORMS_TEXT_SIZE]){0}));
    if (strstr(keyword->forms, ":c"))
        diag_hint(script->context,
                  "a colour is one number, three numbers, or a string such as \"#f80\" or \"orange\"");
    return false;
}

/* As in "a vector and 2 numbers". */
static void describe(const Arguments *arguments, const char *triple, char *text, size_t size) {
    enum { MOST_RUNS = 6 };
    size_t used = 0;
    for (size_t at = 0, runs = 0; at < arguments->count; runs++) {
        Origin origin = arguments->origins ? (Origin)arguments->origins[at] : ORIGIN_NUMBER;
        size_t count = 0, width = origin == ORIGIN_TRIPLE ? 3 : 1;
        for (; at < arguments->count && (!arguments->origins || arguments->origins[at] == origin);
             at += width)
            count++;
        const char *joint = runs == 0 ? "" : at == arguments->count ? " and " : ", ";
        if (runs == MOST_RUNS) {
            snprintf(text + used, size - used, " and more");
            return;
        }
        if (origin == ORIGIN_OTHER)
            snprintf(text + used, size - used, "%s%s", joint, value_type_name(arguments->other.type));
        else
            snprintf(text + used, size - used, "%s%zu %s%s", joint, count, width == 3 ? triple : "number",
                     count == 1 ? "" : "s");
        used += strlen(text + used);
    }
}

bool forms_complain(Script *script, const Node *command, Arguments *arguments) {
    Context *context = script->context;
    const Keyword *keyword = command->symbol->keyword;
    const Form *forms = command->symbol->meaning->forms;
    char given[256];
    describe(arguments, forms->takes_color ? "colour" : "vector", given, sizeof given);
    if (arguments->count > 0 && forms->count == 0 && !forms->next)
        diag_error(context, command->span, "%s takes no values", keyword->name);
    else if (arguments->count == 0 ? !forms->next && forms->count == 0 : forms_fit(forms, arguments, true))
        diag_error(context, command->span, "%s needs a block", keyword->name);
    else if (arguments->count == 0)
        diag_error(context, command->span, "%s has no values", keyword->name);
    else
        diag_error(context, command->span, "%s cannot take %s", keyword->name, given);
    if (arguments->count == 0 && hint_at_missing_values(script, command)) return false;
    bool has_hint = hint_at_habit(context, command->span.start) ||
                    hint_at_spacing(script, command, arguments) ||
                    hint_at_other_form(script, command, arguments);
    if (!has_hint && arguments->count == 0 && !command->has_block && (keyword->places & IN_TOP) &&
        hint_at_foreign_form(context, keyword))
        return false;
    if (arguments->count == 0 && command->has_block && !forms_have(forms, SLOT_PATTERN))
        diag_hint(context, "a keyword's values come before its {");
    return forms_show(script, keyword);
}
