/* The forms that a keyword's arguments may take: reading them from the table, fitting them and showing them.
 */
#include "eval/forms.h"

#include <string.h>

#include "eval/hints.h"

static bool word_is(const char *word, size_t length, const char *known) {
    return length == strlen(known) && memcmp(word, known, length) == 0;
}

/* How many of the words before `end` come round again: those since the last word's previous turn. */
static size_t period(const char *start, const char *end) {
    const char *last = end - 2;
    while (last > start && *last != ' ') last--;
    size_t length = (size_t)(end - last), words = 0;
    for (const char *byte = last; byte-- > start;) {
        words += *byte == ' ';
        if (*byte == ' ' && strncmp(byte, last, length) == 0) return words;
    }
    return 1;
}

static void add_word(Form *form, const char *start, const char *word, size_t length) {
    if (word_is(word, length, "{}"))
        form->needs_block = true;
    else if (word_is(word, length, "..."))
        form->repeated = period(start, word);
    else if (word_is(word, length, "function"))
        form->slots[form->count++] = SLOT_FUNCTION;
    else if (word_is(word, length, "pattern"))
        form->slots[form->count++] = SLOT_PATTERN;
    else if (word[0] == '\'')
        form->slots[form->count++] = SLOT_STRING;
    else if (memchr(word, ':', length))
        form->slots[form->count++] = word[length - 1] == 'c' ? SLOT_COLOR : SLOT_POINT;
    else
        form->slots[form->count++] = SLOT_NUMBER;
}

static size_t count_numbers(const Form *form) {
    size_t count = 0;
    for (size_t i = 0; i < form->count; i++) {
        if (form->slots[i] >= SLOT_STRING) return SIZE_MAX;
        count += form->slots[i] == SLOT_NUMBER ? 1 : 3;
    }
    return form->needs_block ? SIZE_MAX : count;
}

const Form *forms_parse(Script *script, Symbol *symbol) {
    const char *text = symbol->keyword->forms;
    size_t count = 1;
    for (const char *bar = text; (bar = strchr(bar, '|')); bar++) count++;
    Form *forms = arena_alloc(&script->definitions, count * sizeof *forms);
    if (!forms) {
        diag_out_of_memory(script->context);
        return NULL;
    }
    for (size_t i = 0; i < count; i++, text++) {
        forms[i] =
            (Form){.next = i + 1 < count ? &forms[i + 1] : NULL, .takes_color = strstr(text, ":c") != NULL};
        const char *start = text;
        for (size_t length; (length = strcspn(text, " |")); text += length + (text[length] == ' '))
            add_word(&forms[i], start, text, length);
        forms[i].numbers = count_numbers(&forms[i]);
    }
    return symbol->forms = forms;
}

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
    char shown[256], *end = stpcpy(shown, keyword->name);
    bool starts_form = true;
    for (const char *text = keyword->forms; *text; text++) {
        if (*text == '|') {
            end = stpcpy(stpcpy(end, ", or "), keyword->name);
            starts_form = true;
            continue;
        }
        if (starts_form) *end++ = ' ';
        starts_form = false;
        if (*text == ':')
            end = stpcpy(end, *++text == '3' ? "(x y z)" : "");
        else if (*text == '{')
            end = stpcpy(end, "{ ... ");
        else if (*text != '*')
            *end++ = (char)(*text == '\'' ? '"' : *text);
    }
    *end = '\0';
    diag_hint(script->context, "write %s", shown);
    if (strstr(keyword->forms, ":c"))
        diag_hint(script->context,
                  "a colour is one number, three numbers, or a string such as \"#f80\" or \"orange\"");
    return false;
}

bool forms_have(const Form *forms, Slot slot) {
    for (; forms; forms = forms->next)
        for (size_t i = 0; i < forms->count; i++)
            if (forms->slots[i] == slot) return true;
    return false;
}

/* As in "a vector and 2 numbers". */
static void describe(const Arguments *arguments, char *text, size_t size) {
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
            snprintf(text + used, size - used, "%s%zu %s%s", joint, count, width == 3 ? "vector" : "number",
                     count == 1 ? "" : "s");
        used += strlen(text + used);
    }
}

bool forms_complain(Script *script, const Node *command, Arguments *arguments) {
    Context *context = script->context;
    const Keyword *keyword = command->symbol->keyword;
    const Form *forms = command->symbol->forms;
    char given[256];
    describe(arguments, given, sizeof given);
    if (arguments->count > 0 && forms->count == 0 && !forms->next)
        diag_error(context, command->span, "%s takes no values", keyword->name);
    else if (arguments->count == 0 ? !forms->next && forms->count == 0 : forms_fit(forms, arguments, true))
        diag_error(context, command->span, "%s needs a block", keyword->name);
    else if (arguments->count == 0)
        diag_error(context, command->span, "%s has no values", keyword->name);
    else
        diag_error(context, command->span, "%s cannot take %s", keyword->name, given);
    if (!hint_at_habit(context, command->span.start)) hint_at_spacing(script, command);
    if (arguments->count == 0 && command->has_block && !forms_have(forms, SLOT_PATTERN))
        diag_hint(context, "a keyword's values come before its {");
    return forms_show(script, keyword);
}
