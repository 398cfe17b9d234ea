/* A TEXT that is blank, that was to have a value put into it, or whose depth was meant as its size. */
#include "eval/command.h"

enum { LONGEST_QUOTED = 60, DEEP_FOR_LETTERS = 2 };

typedef struct Written {
    char text[LONGEST_QUOTED + 1];
} Written;

/* Empty if it is too long to quote. */
static Written written_at(const Script *script, Span span) {
    Written written = {""};
    SourceLine line;
    size_t length = span.end - span.start;
    if (length <= LONGEST_QUOTED && source_line(&script->context->sources, span.start, &line) &&
        line.at + length <= line.end)
        memcpy(written.text, line.at, length);
    return written;
}

/* The name in the {name}, ${name} or $name at `*at`, which is moved past it; NULL unless it has a value. */
static const Symbol *take_placeholder(Script *script, const char **at) {
    const char *start = *at + (**at == '$');
    bool has_braces = *start == '{';
    start += has_braces;
    if (start == *at || !ascii_is_letter(*start)) return NULL;
    const char *end = start;
    while (ascii_is_letter(*end) || ascii_is_digit(*end)) end++;
    if (has_braces && *end != '}') return NULL;
    const Symbol *name = symbols_intern(&script->symbols, start, (size_t)(end - start));
    const Value *value = name ? scope_lookup(script, name) : NULL;
    if (!value || (!value_is_numeric(value) && value->type != VALUE_STRING)) return NULL;
    *at = end + has_braces;
    return name;
}

/* Tidies away the empty strings at the ends of `joined`. */
static void hint_at_joining(Doubt *doubt, const char *joined) {
    static const char head[] = "\"\" + ", tail[] = " + \"\"";
    if (strncmp(joined, head, strlen(head)) == 0) joined += strlen(head);
    size_t length = strlen(joined);
    if (length > strlen(tail) && strcmp(joined + length - strlen(tail), tail) == 0) length -= strlen(tail);
    doubt_hint(doubt, "strings are joined with +: TEXT %.*s", (int)length, joined);
}

/* As in TEXT "No. {n}". */
static void check_placeholders(Script *script, Span span, const char *string) {
    char joined[DOUBT_TEXT_SIZE] = "";
    const Symbol *first = NULL;
    size_t used = 0;
    while (*string && used + 1 < sizeof joined) {
        const Symbol *name = take_placeholder(script, &string);
        if (name)
            used += (size_t)snprintf(joined + used, sizeof joined - used, "\" + str(%s) + \"", name->name);
        else
            joined[used++] = *string++;
        if (!first) first = name;
    }
    if (!first) return;
    Doubt *doubt = doubt_raise(&script->doubts, span,
                               "this is drawn as it is written, without the value of %s", first->name);
    hint_at_joining(doubt, joined);
}

/* The length of the {}, %d or %.2f that the text starts with; else 0. */
static size_t slot_length(const char *text) {
    if (strncmp(text, "{}", 2) == 0) return 2;
    if (*text != '%') return 0;
    size_t length = 1 + strspn(text + 1, "0123456789.");
    return text[length] && strchr("dfgis", text[length]) ? length + 1 : 0;
}

/* NULL if the string has none. */
static const char *find_slot(const char *string) {
    for (; *string; string++)
        if (slot_length(string)) return string;
    return NULL;
}

/* The second value was meant to be drawn at `slot`, which is in `string`. */
static void doubt_second_value(Script *script, const Node *second, const char *string, const char *slot) {
    char joined[DOUBT_TEXT_SIZE];
    snprintf(joined, sizeof joined, "%.*s\" + str(%s) + \"%s", (int)(slot - string), string,
             written_at(script, second->span).text, slot + slot_length(slot));
    Doubt *doubt = doubt_raise(&script->doubts, second->span,
                               "this is the depth of the letters, and is not drawn as text");
    hint_at_joining(doubt, joined);
}

/* As in TEXT "No. " n, which PRINT would take. `string` has its quotes. */
static bool is_label(const char *string, const Node *second) {
    size_t length = strlen(string);
    return length > 2 && strchr(" :=#", string[length - 2]) && second->kind != NODE_NUMBER &&
           second->kind != NODE_NUMBERS;
}

/* What follows a label may be a depth after all, if it is small or is ever a fraction. */
static void check_label(Script *script, const Command *command, const char *string) {
    const Node *second = command->node->a->next;
    double depth = command->arguments.numbers[1];
    if (!lint_doubts(script, second->span.start, depth != floor(depth)) || depth < DEEP_FOR_LETTERS) return;
    doubt_second_value(script, second, string, string + strlen(string) - 1);
}

static bool has_scale(const Node *command) {
    for (const Node *node = command->has_block ? command->b : NULL; node; node = node->next)
        if (node->kind == NODE_COMMAND && node->symbol->keyword &&
            strcmp(node->symbol->keyword->name, "SCALE") == 0)
            return true;
    return false;
}

/* Deep letters are of use to cut with, as an OBJECT may yet be, and whoever scales them knows their size. */
static bool may_be_deep(const Command *command) {
    for (const Command *block = command; block->outer; block = block->outer) {
        if (has_scale(block->node)) return true;
        if (!block->keyword || block->place != IN_GROUP) continue;
        bool is_object = block->node->a != NULL;
        if (is_object || block->detail == BLOCK_DIFFERENCE || block->detail == BLOCK_INTERSECTION)
            return true;
    }
    return false;
}

static void check_depth(Script *script, const Command *command) {
    Span span = command->arguments.spans[1];
    double depth = command->arguments.numbers[1];
    if (!lint_doubts(script, span.start, depth < DEEP_FOR_LETTERS || may_be_deep(command))) return;
    doubt_hint(doubt_raise(&script->doubts, span,
                           "this is the depth of the letters, and not their size, which is 1"),
               "for that size, leave it out and write { SCALE %s }", SHOWN(depth));
}

void lint_text(Script *script, Command *command) {
    const Node *first = command->node->a;
    const char *text = value_text(&command->arguments.other);
    if (first->kind == NODE_STRING && !text[strspn(text, " ")]) {
        doubt_hint(doubt_raise(&script->doubts, command->node->span,
                               "this TEXT has no letters, so it draws nothing"),
                   "write them between the quotes: TEXT \"Hello\"");
        return;
    }
    Written string = first->kind == NODE_STRING ? written_at(script, first->span) : (Written){""};
    check_placeholders(script, first->span, string.text);
    if (!first->next || command->arguments.count != 2) return;
    const char *slot = find_slot(string.text);
    if (slot)
        doubt_second_value(script, first->next, string.text, slot);
    else if (is_label(string.text, first->next))
        check_label(script, command, string.text);
    else
        check_depth(script, command);
}
