/* Guessing what was meant, from the names that a script has defined. */
#include "eval/lint/hints.h"

#include <string.h>

#include "eval/colors.h"
#include "eval/command.h"
#include "eval/forms.h"
#include "syntax/foreign.h"

void hint_at_keyword(Script *script, const Symbol *word) {
    if (hint_at_foreign_statement(script->context, word->name, word->length)) return;
    Nearest nearest = {.word = word->name};
    for (const Symbol *symbol = NULL; (symbol = symbols_next(&script->symbols, symbol));)
        if (scope_lookup_command(script, symbol)) nearest_consider(&nearest, symbol->name);
    if (!nearest.best) nearest_consider_keywords(&nearest);
    if (color_parse(word->name, &(Vec3){0}))
        diag_hint(script->context, "write COLOR \"%s\"", word->name);
    else if (nearest.best)
        diag_hint(script->context, "did you mean %s?", nearest.best);
    else
        diag_hint(script->context,
                  "define it first: DEFINE %.40s() { ... }; or if this is a remark, start it with #",
                  word->name);
}

void hint_at_values(Script *script, const Command *command) {
    if (command->keyword && !context_cancelled(script->context)) hint_at_order(script, command);
}

void hint_at_material(Script *script, const char *word) {
    Context *context = script->context;
    const Keyword *kind = keyword_find(word, strlen(word));
    Nearest nearest = {.word = word};
    for (const Symbol *symbol = NULL; (symbol = symbols_next(&script->symbols, symbol));) {
        const Value *value = scope_lookup(script, symbol);
        if (value && value->type == VALUE_MATERIAL) nearest_consider(&nearest, symbol->name);
    }
    if (kind && kind->places == IN_PATTERN)
        diag_hint(context, "%s is a pattern, not a material: write COLOR { %s }", kind->name, kind->name);
    else if (is_among(" oak pine walnut maple teak birch mahogany timber wooden ", word))
        diag_hint(
            context,
            "wood is a pattern, not a material: write COLOR { WOOD \"saddlebrown\" \"tan\"  SCALE 0.1 }");
    else if (is_among(" stone rock granite concrete sand dirt ", word))
        diag_hint(context,
                  "that look comes from a pattern: write COLOR { NOISE \"dimgrey\" \"silver\"  SCALE 0.1 }");
    else if (color_parse(word, &(Vec3){0}) && !(nearest.best && nearest.distance == 0))
        diag_hint(context, "that is a colour, not a material: write COLOR \"%s\"", word);
    else if (nearest.best)
        diag_hint(context, "did you mean MATERIAL %s?", nearest.best);
    else if (!hint_at_foreign_statement(context, word, strlen(word)))
        diag_hint(context,
                  "among those built in are matte, plastic, rubber, clay, porcelain, glass, water, mirror, "
                  "chrome, steel and gold; MATERIAL name { ... } makes another");
}

void hint_at_dotted_name(Script *script, const Node *part) {
    const Symbol *owner = part->a->symbol;
    const Keyword *keyword = keyword_before(script->context, part->span.start);
    if (keyword && strcmp(keyword->name, "COLOR") == 0 && color_parse(part->symbol->name, &(Vec3){0}))
        diag_hint(script->context, "a colour's name is written in quotes: \"%s\"", part->symbol->name);
    else if (!hint_at_foreign_value(script->context, owner->name, owner->length))
        diag_hint(script->context, "a file's name is written in quotes");
}

/* As radius in SPHERE radius 2. */
static bool may_be_label(Script *script, const Node *name, const Keyword *keyword) {
    SourceLine line;
    if (!source_line(&script->context->sources, name->span.end, &line)) return false;
    char next = line.at[strspn(line.at, " ")];
    bool is_its_word = strstr(keyword->forms, name->symbol->name) ||
                       strstr(" center position at height size by ", name->symbol->name);
    return name->symbol->length > 1 && is_its_word && (ascii_is_digit(next) || next == '(') &&
           line.at[0] == ' ';
}

/* By what the keyword before the name would take. */
static bool hint_at_argument(Script *script, const Node *node, const Keyword *keyword) {
    Context *context = script->context;
    const Symbol *name = node->symbol;
    bool is_label = !keyword->token && may_be_label(script, node, keyword);
    bool is_axis = name->length == 1 && strchr("XYZ", ascii_upper(*name->name));
    bool takes_function =
        strncmp(keyword->forms, "function", strlen("function")) == 0 || strstr(keyword->forms, "|function");
    if (keyword->holds == IN_MATERIAL)
        hint_at_material(script, name->name);
    else if (keyword->holds == IN_PATTERN && name->keyword && name->keyword->places == IN_PATTERN)
        diag_hint(context, "a pattern goes in a block: %s { %s }", keyword->name, name->keyword->name);
    else if (takes_function && name->length == 1)
        diag_hint(context, "name the formula first, with FUNCTION shape(%s) = ..., and write %s shape",
                  strstr(keyword->forms, "nu")       ? "u, v"
                  : strstr(keyword->forms, "points") ? "x, z"
                                                     : "x, y, z",
                  keyword->name);
    else if (is_axis && strcmp(keyword->name, "ROTATE") == 0)
        diag_hint(context, "write the angles about x, y and z, such as ROTATE %s",
                  (const char *[]){"30 0 0", "0 30 0", "0 0 30"}[ascii_upper(*name->name) - 'X']);
    else if (is_axis && strcmp(keyword->name, "SCALE") == 0)
        diag_hint(context, "write the factors for x, y and z: SCALE %s",
                  (const char *[]){"2 1 1", "1 2 1", "1 1 2"}[ascii_upper(*name->name) - 'X']);
    else if (is_axis && strstr(keyword->forms, ":3"))
        diag_hint(context, "set it first, with LET %s = 1; or for the axis, write %s", name->name,
                  (const char *[]){"(1, 0, 0)", "(0, 1, 0)", "(0, 0, 1)"}[ascii_upper(*name->name) - 'X']);
    else if (strcmp(keyword->name, "ALIGN") == 0 && name->length > 2)
        diag_hint(context,
                  "on each axis, -1 is the low side, 0 the middle and 1 the high: ALIGN 0 0 0 centres it");
    else if (is_label)
        diag_hint(context, "values are given in order, without their names: write %s",
                  forms_format(keyword, (char[FORMS_TEXT_SIZE]){0}));
    else if (keyword->forms[0] == '\'' && !name->keyword)
        diag_hint(context, "a string is written in quotes: \"%s\"", name->name);
    else
        return false;
    return true;
}

/* As in f"{n} balls" and f/2.8, where the f is no name. */
static bool hint_at_prefix(Context *context, const Node *name, const Keyword *keyword) {
    SourceLine line;
    if (strcmp(name->symbol->name, "f") != 0 || !source_line(&context->sources, name->span.end, &line))
        return false;
    if (*line.at == '"')
        diag_hint(context, "join strings with +, as in PRINT \"n = \" + str(2)");
    else if (*line.at == '/' && keyword && strcmp(keyword->name, "APERTURE") == 0)
        diag_hint(context, "APERTURE is the radius of the lens, not an f-number: try APERTURE 0.1");
    else
        return false;
    return true;
}

void hint_at_name(Script *script, const Node *node) {
    Context *context = script->context;
    const Symbol *name = node->symbol;
    const Keyword *keyword = node->kind == NODE_NAME ? keyword_before(context, node->span.start) : NULL;
    Nearest nearest = {.word = name->name};
    for (const Symbol *symbol = NULL; (symbol = symbols_next(&script->symbols, symbol));) {
        const Value *value = scope_lookup(script, symbol);
        bool is_unlike = value && value->type == VALUE_BUILTIN && node->kind == NODE_NAME;
        if (value && !is_unlike) nearest_consider(&nearest, symbol->name);
    }
    if (name->meaning->value.local)
        diag_hint(context, "a call sees its own names and the top level's, but not its caller's");
    else if (hint_at_prefix(context, node, keyword) ||
             hint_at_later_definition(context, name, node->span.start) ||
             (keyword && hint_at_argument(script, node, keyword)) ||
             hint_at_foreign_value(context, name->name, name->length))
        return;
    else if (color_parse(name->name, &(Vec3){0}))
        diag_hint(context, "a colour's name is written in quotes: \"%s\"", name->name);
    else if (name->keyword && !nearest.best)
        diag_hint(context, "set it first, with LET %s = ...; or for the keyword, write %s in capitals",
                  name->name, name->keyword->name);
    else if (nearest.best)
        diag_hint(context, "did you mean %s?", nearest.best);
    else
        diag_hint(context,
                  node->kind == NODE_CALL ? "define it first, with FUNCTION %.40s(a) = ..."
                                          : "set it first, with LET %.40s = ...",
                  name->name);
}

bool hint_at_missing_values(Script *script, const Node *command) {
    SourceLine line;
    if (command->has_block || !source_line(&script->context->sources, command->span.end, &line)) return false;
    const Keyword *keyword = command->symbol->keyword;
    const char *word = line.at + strspn(line.at, " \t");
    const Keyword *next = keyword_find(word, strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_"));
    if (!next || !(next->places & keyword->holds) || next->places == IN_ANY || !strstr(keyword->forms, "{}"))
        return false;
    diag_hint(script->context, "put braces round what belongs to it: %s { %s ... }", keyword->name,
              next->name);
    return true;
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

/* As in h -1, where the values would fit if that were one. */
static bool hint_at_split_value(Script *script, const Node *command, const Arguments *given) {
    for (const Node *left = command->a; left && left->next; left = left->next) {
        SourceLine line;
        if (left->kind == NODE_NUMBER || left->kind == NODE_NUMBERS || left->kind == NODE_STRING ||
            !source_line(&script->context->sources, left->span.start, &line))
            continue;
        int length = (int)(left->span.end - left->span.start);
        const char *sign = line.at + length + strspn(line.at + length, " \t");
        if ((*sign != '-' && *sign != '+') || sign > line.end) continue;
        int rest = (int)strcspn(sign + 1, " \t\n,;{}");
        for (const Form *form = command->symbol->meaning->forms; form; form = form->next)
            if (form->numbers < given->count || form->repeated) {
                diag_hint(script->context, "%.*s %c%.*s is two values; for one, write %.*s %c %.*s", length,
                          line.at, *sign, rest, sign + 1, length, line.at, *sign, rest, sign + 1);
                return true;
            }
    }
    return false;
}

bool hint_at_spacing(Script *script, const Node *command, const Arguments *given) {
    SourceLine line;
    if (!source_line(&script->context->sources, command->span.end, &line)) return false;
    if (!command->has_block && starts_with_value(script, line.end + strspn(line.end, " \t\n"))) {
        diag_hint(
            script->context,
            "a word that is first on its line begins a new statement; to go on, end this line with a comma");
        return true;
    }
    if (hint_at_split_value(script, command, given)) return true;
    for (const Node *argument = command->a; argument; argument = argument->next)
        if (argument->kind == NODE_SUBTRACT) {
            diag_hint(script->context, "1 - 2 and 1-2 are one value; 1 -2 is two");
            return true;
        }
    return false;
}
