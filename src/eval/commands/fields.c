/* The solids whose numbers are worked out or gathered, not written after the keyword: BLOB and HEIGHTFIELD.
 */
#include <stdlib.h>

#include "eval/command.h"

enum { USUAL_POINTS = 257, NUMBERS_PER_BALL = 5, PIXELS_PER_STEP = 4 };

#define USUAL_THRESHOLD 0.5

/* Gives room for `count` more of the shape's numbers. */
static double *more_numbers(Script *script, Command *shape, size_t count) {
    Lists *lists = command_lists(script, shape, count * sizeof(double));
    if (!lists) return NULL;
    if (!array_reserve(&lists->numbers, lists->numbers.count + count)) {
        diag_out_of_memory(script->context);
        return NULL;
    }
    lists->numbers.count += count;
    return lists->numbers.items + lists->numbers.count - count;
}

static bool finish_field(Script *script, Command *command) {
    ShapeArguments *shape = &command->shape.arguments;
    shape->numbers = command->lists->numbers.items;
    shape->count = command->lists->numbers.count;
    shape->number_spans = NULL;
    if (command->place == IN_BLOB && shape->count == 1) {
        diag_error(script->context, shape->span, "this BLOB has no balls");
        diag_hint(script->context, "write BLOB { BALL x y z reach ... }");
        return false;
    }
    /* The scene keeps them, so their memory is never given back. */
    return value_charge(&script->budget, command->lists->bytes, shape->span) && finish_shape(script, command);
}

static double *open_field(Script *script, Command *command, size_t count) {
    run_shape(script, command);
    command->finish = finish_field;
    return more_numbers(script, command, count);
}

bool run_blob(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    double *threshold = open_field(script, command, 1);
    if (!threshold) return false;
    *threshold = given->count ? given->numbers[0] : USUAL_THRESHOLD;
    return !given->count || arguments_within(script, given, 0, RANGE_ABOVE(0), "a BLOB's threshold");
}

bool run_ball(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    double *ball = more_numbers(script, command->outer, NUMBERS_PER_BALL);
    if (!ball) return false;
    for (size_t i = 0; i < NUMBERS_PER_BALL; i++) ball[i] = i < given->count ? given->numbers[i] : 1;
    return arguments_within(script, given, 3, RANGE_ABOVE(0), "a BALL's reach");
}

/* Gives room for the heights. */
static double *open_grid(Script *script, Command *command, double columns, double rows) {
    if (2 * (columns - 1) * (rows - 1) > (double)script->context->limits.of[LIMIT_TRIANGLES]) {
        diag_limit(script->context, command->node->span, LIMIT_TRIANGLES);
        return NULL;
    }
    double *numbers = open_field(script, command, 2 + (size_t)(columns * rows));
    if (!numbers) return NULL;
    numbers[0] = columns;
    numbers[1] = rows;
    return numbers + 2;
}

static bool heights_of_function(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    if (given->count > 1 &&
        !arguments_within(script, given, 1, RANGE_WHOLE(2, HUGE_VAL), "the number of points"))
        return false;
    double side = given->count > 1 ? given->numbers[1] : USUAL_POINTS;
    double *height = open_grid(script, command, side, side);
    if (!height) return false;
    for (size_t row = 0; row < (size_t)side; row++)
        for (size_t column = 0; column < (size_t)side; column++) {
            Value result, place[] = {{VALUE_NUMBER, .number = 2 * (double)column / (side - 1) - 1},
                                     {VALUE_NUMBER, .number = 2 * (double)row / (side - 1) - 1}};
            if (!evaluate_call(script, &given->other, place, COUNT_OF(place), given->spans[0], &result))
                return false;
            if (result.type != VALUE_NUMBER) {
                value_release(&script->budget, &result);
                return diag_error(script->context, given->spans[0],
                                  "a height must be a number, but this gives %s",
                                  value_type_name(result.type));
            }
            *height++ = result.number;
        }
    return true;
}

/* As stored, since a map of heights has no gamma. */
static double stored_level(const Image *image, size_t pixel) {
    double sum = 0;
    for (size_t at = pixel * (size_t)image->channels, end = at + 3; at < end; at++)
        sum += image->type == SAMPLE_U8    ? ((const uint8_t *)image->pixels)[at] / 255.0
               : image->type == SAMPLE_U16 ? ((const uint16_t *)image->pixels)[at] / 65535.0
                                           : ((const float *)image->pixels)[at];
    return sum / 3;
}

static bool heights_of_picture(Script *script, Command *command, const Image *image) {
    Span span = command->arguments.spans[0];
    if (image->width < 2 || image->height < 2)
        return diag_error(script->context, span, "a HEIGHTFIELD's picture must be at least 2 by 2 pixels");
    size_t pixels = (size_t)image->width * (size_t)image->height;
    double *heights = open_grid(script, command, image->width, image->height);
    if (!heights) return false;
    for (size_t i = 0; i < pixels; i++) heights[i] = stored_level(image, i);
    return interpreter_step(script, pixels / PIXELS_PER_STEP, span);
}

bool run_heightfield(Script *script, Command *command) {
    if (command->arguments.other.type != VALUE_STRING) return heights_of_function(script, command);
    char *path = command_file(script, command);
    Image image;
    bool ok = path && image_read_data(script->context, (ImageSource){.path = path},
                                      command->arguments.spans[0], &image);
    free(path);
    if (!ok) return false;
    ok = heights_of_picture(script, command, &image);
    free(image.pixels);
    return ok;
}
