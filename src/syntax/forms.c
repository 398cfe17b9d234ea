/* The forms that a keyword's arguments may take: reading them from the table, and writing them out. */
#include "syntax/forms.h"

#include <string.h>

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

const Form *forms_parse(const Keyword *keyword, Arena *arena) {
    const char *text = keyword->forms;
    size_t count = 1;
    for (const char *bar = text; (bar = strchr(bar, '|')); bar++) count++;
    Form *forms = arena_alloc(arena, count * sizeof *forms);
    if (!forms) return NULL;
    for (size_t i = 0; i < count; i++, text++) {
        forms[i] =
            (Form){.next = i + 1 < count ? &forms[i + 1] : NULL, .takes_color = strstr(text, ":c") != NULL};
        const char *start = text;
        for (size_t length; (length = strcspn(text, " |")); text += length + (text[length] == ' '))
            add_word(&forms[i], start, text, length);
        forms[i].numbers = count_numbers(&forms[i]);
    }
    return forms;
}

bool forms_have(const Form *forms, Slot slot) {
    for (; forms; forms = forms->next)
        for (size_t i = 0; i < forms->count; i++)
            if (forms->slots[i] == slot) return true;
    return false;
}

char *forms_format(const Keyword *keyword, char text[FORMS_TEXT_SIZE]) {
    char *end = stpcpy(text, keyword->name);
    bool starts_form = true;
    for (const char *byte = keyword->forms; *byte; byte++) {
        if (*byte == '|') {
            end = stpcpy(stpcpy(end, ", or "), keyword->name);
            starts_form = true;
            continue;
        }
        if (starts_form) *end++ = ' ';
        starts_form = false;
        if (*byte == ':')
            end = stpcpy(end, *++byte == '3' ? "(x y z)" : "");
        else if (*byte == '{')
            end = stpcpy(end, "{ ... ");
        else if (*byte != '*')
            *end++ = (char)(*byte == '\'' ? '"' : *byte);
    }
    *end = '\0';
    return text;
}
