/* Guessing what was meant, from the names that a script has defined. */
#include "eval/hints.h"

#include <string.h>

#include "eval/colors.h"
#include "eval/command.h"

static void consider_names(Script *script, Nearest *nearest, bool values) {
    for (const Symbol *symbol = NULL; (symbol = symbols_next(&script->symbols, symbol));)
        if (values ? scope_lookup(script, symbol) : scope_lookup_command(script, symbol))
            nearest_consider(nearest, symbol->name);
}

void hint_at_keyword(Script *script, const Symbol *word) {
    if (hint_at_foreign_word(script->context, word->name, word->length)) return;
    Nearest nearest = {.word = word->name};
    nearest_consider_keywords(&nearest);
    consider_names(script, &nearest, false);
    if (nearest.best) diag_hint(script->context, "did you mean %s?", nearest.best);
}

void hint_at_values(Script *script, const Command *command) {
    if (command->keyword && !context_cancelled(script->context)) hint_at_order(script, command);
}

void hint_at_name(Script *script, const Node *node) {
    const Symbol *name = node->symbol;
    SourcePlace use = node->span.start;
    Nearest nearest = {.word = name->name};
    Vec3 color;
    consider_names(script, &nearest, true);
    if (name->meaning->value.local)
        diag_hint(script->context, "a call sees its own names and the top level's, but not its caller's");
    else if (hint_at_later_definition(script->context, name, use))
        return;
    else if (name->keyword)
        hint_at_lower_case(script->context, name->keyword);
    else if (color_parse(name->name, &color))
        diag_hint(script->context, "a colour's name is written in quotes: \"%s\"", name->name);
    else if (nearest.best)
        diag_hint(script->context, "did you mean %s?", nearest.best);
    else
        hint_at_foreign_word(script->context, name->name, name->length);
}

static bool starts_with_value(Script *script, const char *text) {
    for (const Symbol *symbol = NULL; (symbol = symbols_next(&script->symbols, symbol));) {
        if (strncmp(text, symbol->name, symbol->length) != 0) continue;
        char next = text[symbol->length];
        if (!ascii_is_letter(next) && !ascii_is_digit(next))
            return !symbol->keyword && scope_lookup(script, symbol) && !scope_lookup_command(script, symbol);
    }
    return false;
}

void hint_at_spacing(Script *script, const Node *command) {
    SourceLine line;
    if (!source_line(&script->context->sources, command->span.end, &line)) return;
    if (!command->has_block && starts_with_value(script, line.end + strspn(line.end, " \t\n"))) {
        diag_hint(
            script->context,
            "a word that is first on its line begins a new statement; to go on, end this line with a comma");
        return;
    }
    for (const Node *argument = command->a; argument; argument = argument->next)
        if (argument->kind == NODE_SUBTRACT) {
            diag_hint(script->context, "1 - 2 and 1-2 are one value; 1 -2 is two");
            return;
        }
}
