/* TEXT, and the FONT of its block. */
#include <stdlib.h>

#include "eval/command.h"
#include "font/font.h"

enum { STEPS_PER_TEXT = 200, STEPS_PER_BYTE = 20, STEPS_PER_CURVE = 50 };

#define USUAL_DEPTH 0.2

/* To the scene, letters are a prism from -depth to 0. */
static bool finish_text(Script *script, Command *command) {
    ShapeDraft *draft = &command->shape;
    const Value *string = &command->arguments.other;
    Span span = command->arguments.spans[0];
    Font *font = draft->font ? draft->font
                             : font_open_family(script->context, FONT_DEFAULT_FAMILY, command->node->mark);
    Beziers letters = {0};
    draft->extrusion = (Extrusion){.letters = &letters};
    bool ok =
        font && interpreter_step(script, STEPS_PER_TEXT + STEPS_PER_BYTE * string->shared->count, span) &&
        font_set_text(font, script->context, value_text(string), string->shared->count, span, &letters) &&
        interpreter_step(script, STEPS_PER_CURVE * letters.count, span) && finish_shape(script, command);
    draft->extrusion.letters = NULL;
    free(letters.items);
    return ok;
}

bool run_text(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    ShapeDraft *draft = &command->shape;
    if (given->count > 1 && !arguments_within(script, given, 1, RANGE_ABOVE(0), "a TEXT's depth"))
        return false;
    run_shape(script, command);
    draft->numbers[0] = given->count > 1 ? -given->numbers[1] : -USUAL_DEPTH;
    draft->numbers[1] = 0;
    draft->arguments = (ShapeArguments){
        .span = command->node->mark, .numbers = draft->numbers, .count = 2, .extrusion = &draft->extrusion};
    draft->font = NULL;
    command->finish = finish_text;
    return true;
}

bool run_font(Script *script, Command *command) {
    const char *name = value_text(&command->arguments.other);
    Span span = command->arguments.spans[0];
    Font **font = &command->outer->shape.font;
    if (!font_is_file_name(name)) return (*font = font_open_family(script->context, name, span)) != NULL;
    char *path = command_file(script, command);
    *font = path ? font_open_file(script->context, path, span) : NULL;
    free(path);
    return *font != NULL;
}
