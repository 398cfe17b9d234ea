/* Evaluating a command's arguments, and checking their numbers. */
#include "eval/arguments.h"

#include <stdlib.h>
#include <string.h>

#include "eval/colors.h"
#include "eval/forms.h"
#include "syntax/foreign.h"

enum { BYTES_EACH = sizeof(double) + sizeof(Span) + 1, STEPS_PER_COLOR_NAME = 12 };

/* Shading multiplies colours in floats. */
#define BRIGHTEST 1e12

/* The arguments so far, through pointers that may write. */
typedef struct ArgumentList {
    Script *script;
    const Node *command;
    Arguments *arguments;
    double *numbers;
    Span *spans;
    uint8_t *origins;
    unsigned all_origins; /* or-ed together */
} ArgumentList;

static bool grow(ArgumentList *into, Span span) {
    Arguments *arguments = into->arguments;
    Context *context = into->script->context;
    size_t count = arguments->count, room = 4 * arguments->room;
    if (count > 3 * context->limits.of[LIMIT_LIST]) return diag_limit(context, span, LIMIT_LIST);
    double *numbers = malloc(room * BYTES_EACH);
    if (!numbers) return diag_out_of_memory(context);
    into->numbers = memcpy(numbers, into->numbers, count * sizeof *numbers);
    into->spans = memcpy(numbers + room, into->spans, count * sizeof(Span));
    into->origins = memcpy(into->spans + room, into->origins, count);
    free(arguments->allocated);
    arguments->allocated = numbers;
    arguments->room = room;
    return true;
}

static inline bool add_number(ArgumentList *into, double number, Span span, Origin origin) {
    Arguments *arguments = into->arguments;
    if (arguments->count == arguments->room && !grow(into, span)) return false;
    size_t at = arguments->count++;
    into->numbers[at] = number;
    into->spans[at] = span;
    into->origins[at] = (uint8_t)origin;
    into->all_origins |= origin;
    return true;
}

static bool add_triple(ArgumentList *into, Vec3 v, Span span) {
    return add_number(into, v.x, span, ORIGIN_TRIPLE) && add_number(into, v.y, span, ORIGIN_PART) &&
           add_number(into, v.z, span, ORIGIN_PART);
}

bool arguments_check_call(Script *script, const Node *argument, const Value *value) {
    if (argument->kind != NODE_NAME || !value_is_function(value)) return true;
    diag_error(script->context, argument->span, "%s is a function, and needs its arguments",
               argument->symbol->name);
    if (value->type == VALUE_BUILTIN && strcmp(argument->symbol->name, "rgb") == 0)
        diag_hint(script->context,
                  "for numbers from 0 to 1, leave out rgb: COLOR 1 0.5 0; for codes, write rgb(255, 128, 0)");
    else if (value->type == VALUE_BUILTIN && strcmp(argument->symbol->name, "noise") == 0)
        diag_hint(script->context, "write noise(point) for a number, or COLOR { NOISE } for the pattern");
    else
        diag_hint(script->context, "write %s(...), with no space before the (", argument->symbol->name);
    return false;
}

static bool refuse(const ArgumentList *into, const Node *argument, const Value *value) {
    Script *script = into->script;
    const Keyword *keyword = into->command->symbol->keyword;
    if (!arguments_check_call(script, argument, value)) return false;
    diag_error(script->context, argument->span, "%s cannot take %s here", keyword->name,
               value_type_name(value->type));
    if (value->type == VALUE_DEFINE || value->type == VALUE_OBJECT)
        diag_hint(script->context, "to place it, start a new line, or put ; before it");
    else if (value->type == VALUE_MATERIAL && argument->kind == NODE_NAME && !(keyword->places & IN_TOP))
        diag_hint(script->context, "write MATERIAL %s in its place; a colour's name is written in quotes",
                  argument->symbol->name);
    else if (value->type == VALUE_MATERIAL && argument->kind == NODE_NAME)
        diag_hint(script->context, "a material is used in a shape's block: { MATERIAL %s }",
                  argument->symbol->name);
    else
        forms_show(script, keyword);
    return false;
}

static bool refuse_color(Script *script, const Node *command, const char *text, Span span) {
    const char *keyword = command->symbol->keyword->name, *dot = strrchr(text, '.');
    const Keyword *kind = keyword_find(text, strlen(text));
    bool is_file = dot && ascii_is_letter(dot[1]),
         takes_pattern = command->symbol->keyword->holds == IN_PATTERN;
    const Symbol *name = symbols_intern(&script->symbols, text, strlen(text));
    bool is_material = takes_pattern && name && name->meaning->builtin.type == VALUE_MATERIAL;
    bool is_pattern = takes_pattern && kind && kind->places == IN_PATTERN;
    if (takes_pattern && (strcmp(text, "transparent") == 0 || strcmp(text, "clear") == 0)) {
        diag_error(script->context, span, "\"%s\" is not a colour", text);
        diag_hint(script->context, "to see through a shape, write MATERIAL glass, or OPACITY 0.5");
        return false;
    }
    if (!is_file && !is_pattern && !is_material) return color_read(script->context, text, span, &(Vec3){0});
    diag_error(script->context, span, "\"%.60s\" is not a colour", text);
    if (is_material)
        diag_hint(script->context, "it is a material: write MATERIAL %s", text);
    else if (is_pattern)
        diag_hint(script->context, "it is a pattern: write %s { %s }", keyword, kind->name);
    else if (takes_pattern)
        diag_hint(script->context, "a picture is a pattern: write %s { TEXTURE \"%.60s\" }", keyword, text);
    else
        diag_hint(script->context, "for a picture round the scene, write ENVIRONMENT \"%.60s\"", text);
    return false;
}

static bool add_value(ArgumentList *into, const Node *argument, const Value *value) {
    Script *script = into->script;
    Span span = argument->span;
    if (value->type == VALUE_NUMBER) return add_number(into, value->number, span, ORIGIN_NUMBER);
    if (value->type == VALUE_VECTOR) return add_triple(into, value->vector, span);
    if (value->type == VALUE_LIST) {
        if (!interpreter_step(script, value->shared->count, span)) return false;
        for (size_t i = 0; i < value->shared->count; i++)
            if (!add_value(into, argument, &value_items(value)[i])) return false;
        return true;
    }
    if (value->type == VALUE_STRING && into->command->symbol->meaning->forms->takes_color) {
        Vec3 color;
        script->budget.steps += STEPS_PER_COLOR_NAME;
        if (color_parse(value_text(value), &color)) return add_triple(into, color, span);
        return refuse_color(script, into->command, value_text(value), span);
    }
    bool may_fit =
        value->type == VALUE_STRING || value->type == VALUE_PATTERN ||
        (value_is_function(value) && forms_have(into->command->symbol->meaning->forms, SLOT_FUNCTION));
    if (!may_fit || into->arguments->other.type != VALUE_NONE) return refuse(into, argument, value);
    value_copy(&into->arguments->other, value);
    return add_number(into, 0, span, ORIGIN_OTHER);
}

/* Brackets that are no value: neither one in brackets, nor a vector. */
static bool is_call_of(const Node *command, const Node *brackets) {
    size_t count = node_count(brackets->a);
    return count == 0 || (count > 3 && brackets->span.start <= command->mark.end + 1 && !brackets->next);
}

static bool refuse_call(const ArgumentList *into, const Node *brackets) {
    const Keyword *keyword = into->command->symbol->keyword;
    diag_error(into->script->context, brackets->span, "%s is a keyword, and is written without brackets",
               keyword->name);
    if (!hint_at_foreign_form(into->script->context, keyword)) forms_show(into->script, keyword);
    return false;
}

static bool add_argument(ArgumentList *into, const Node *argument) {
    if (argument->kind == NODE_NUMBERS) {
        for (size_t i = 0; i < argument->run.count; i++)
            if (!add_number(into, argument->run.numbers[i], argument->run.spans[i], ORIGIN_NUMBER))
                return false;
        return true;
    }
    if (argument->kind == NODE_BRACKETS && is_call_of(into->command, argument))
        return refuse_call(into, argument);
    Value value;
    if (!evaluate(into->script, argument, &value)) return false;
    if (value.type == VALUE_NUMBER) return add_number(into, value.number, argument->span, ORIGIN_NUMBER);
    bool ok = add_value(into, argument, &value);
    value_release(&into->script->budget, &value);
    return ok;
}

static bool gather(Script *script, const Node *command, Arguments *arguments) {
    ArgumentList into = {script,
                         command,
                         arguments,
                         arguments->in_place.numbers,
                         arguments->in_place.spans,
                         arguments->in_place.origins,
                         ORIGIN_NUMBER};
    arguments->room = ARGUMENTS_IN_PLACE;
    for (const Node *argument = command->a; argument; argument = argument->next)
        if (!add_argument(&into, argument)) return false;
    arguments->numbers = into.numbers;
    arguments->spans = into.spans;
    arguments->origins = into.all_origins == ORIGIN_NUMBER ? NULL : into.origins;
    return true;
}

bool arguments_read(Script *script, const Node *command, Arguments *arguments) {
    Meaning *meaning = command->symbol->meaning;
    if (!meaning->forms && !(meaning->forms = forms_parse(command->symbol->keyword, &script->definitions)))
        return diag_out_of_memory(script->context);
    const Node *first = command->a;
    if (first && first->kind == NODE_NUMBERS && !first->next) {
        arguments->numbers = first->run.numbers;
        arguments->spans = first->run.spans;
        arguments->origins = NULL;
        arguments->count = first->run.count;
    } else if (!gather(script, command, arguments)) {
        return false;
    }
    script->budget.steps += 1 + arguments->count / 2;
    /* The count alone settles most commands. */
    arguments->grey_width = 3;
    for (const Form *form = meaning->forms; form && !arguments->origins; form = form->next)
        if (form->numbers == arguments->count) return true;
    return forms_fit(meaning->forms, arguments, command->has_block) ||
           forms_complain(script, command, arguments);
}

void arguments_free(Script *script, Arguments *arguments) {
    value_release(&script->budget, &arguments->other);
    if (arguments->allocated) free(arguments->allocated);
}

bool arguments_within(Script *script, const Arguments *arguments, size_t index, Range range,
                      const char *what) {
    double number = arguments->numbers[index];
    Span span = arguments->spans[index];
    if (range.whole && number != floor(number))
        return diag_error(script->context, span, "%s must be a whole number, not %s", what, SHOWN(number));
    if (range.above ? number <= range.least : number < range.least)
        return diag_error(script->context, span, "%s must be %s %s, not %s", what,
                          range.above ? "more than" : "at least", SHOWN(range.least), SHOWN(number));
    if (range.below ? number < range.most : number <= range.most) return true;
    diag_error(script->context, span, "%s must be %s %s, not %s", what, range.below ? "less than" : "at most",
               SHOWN(range.most), SHOWN(number));
    if (range.least == 0 && range.most == 1 && number >= 5 && number <= 100)
        diag_hint(script->context, "for %s%%, write %s", SHOWN(number), SHOWN(number / 100));
    return false;
}

static Span span_over(const Arguments *arguments, size_t index, size_t count) {
    return (Span){arguments->spans[index].start, arguments->spans[index + count - 1].end};
}

bool arguments_direction(Script *script, const Arguments *arguments, size_t index, const char *what) {
    return vec_reach(vec_from(arguments->numbers + index)) > 0 ||
           diag_error(script->context, span_over(arguments, index, 3), "%s cannot be zero", what);
}

static bool looks_like_codes(Vec3 color, bool may_be_bright) {
    double most = vec_reach(color);
    return (may_be_bright ? most == 255 : most > 10 && most <= 255) && color.x == floor(color.x) &&
           color.y == floor(color.y) && color.z == floor(color.z);
}

static void warn_of_percentage(Script *script, Span span, double number) {
    if (!interpreter_may_warn(script, span.start)) return;
    diag_warning(script->context, span, "this looks like a percentage, but all of the light is 1");
    diag_hint(script->context, "write %s", SHOWN(number / 100));
}

bool arguments_color(Script *script, const Arguments *arguments, size_t *index, bool may_be_bright,
                     Color *color) {
    size_t at = *index,
           width = arguments->origins && arguments->origins[at] == ORIGIN_TRIPLE ? 3 : arguments->grey_width;
    Vec3 v;
    for (size_t axis = 0; axis < 3; axis++) {
        size_t from = width == 3 ? at + axis : at;
        v.axis[axis] = arguments->numbers[from];
        if (v.axis[axis] < 0 || v.axis[axis] > BRIGHTEST)
            return arguments_within(script, arguments, from, RANGE_WITHIN(0, BRIGHTEST), "a colour's number");
    }
    Span span = span_over(arguments, at, width);
    if (width == 1 && !may_be_bright && v.x > 10 && v.x <= 100) {
        warn_of_percentage(script, span, v.x);
    } else if (looks_like_codes(v, may_be_bright) && interpreter_may_warn(script, span.start)) {
        diag_warning(script->context, span, "this colour looks as if it were from 0 to 255, but white is 1");
        diag_hint(script->context, "write \"#%02x%02x%02x\" or rgb(%d, %d, %d)", (unsigned)v.x, (unsigned)v.y,
                  (unsigned)v.z, (int)v.x, (int)v.y, (int)v.z);
    }
    *color = (Color){(float)v.x, (float)v.y, (float)v.z};
    *index += width;
    return true;
}
