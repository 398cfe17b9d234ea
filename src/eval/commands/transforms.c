/* The transforms of a block. */
#include "eval/command.h"

enum { STEPS_PER_TRANSFORM = 3 };

static bool is_finite(const Transform *t) {
    double zero = 0;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++) zero += 0 * t->m[row][column];
    return zero == 0;
}

/* `resizes` says whether the result could be too flat to undo. */
static bool apply(Script *script, Command *command, const Transform *transform, bool resizes) {
    Style *style = &command->outer->style;
    block_note_style(command->outer, command);
    script->budget.steps += STEPS_PER_TRANSFORM;
    bool composed = style->has_transform;
    style->transform = composed ? transform_then(&style->transform, transform) : *transform;
    style->has_transform = true;
    Transform inverse;
    if ((composed && !is_finite(&style->transform)) ||
        (resizes && !transform_invert(&style->transform, &inverse)))
        return diag_error(script->context, command->node->span,
                          "this makes the block too large, too small or too flat to compute with");
    return true;
}

bool run_translate(Script *script, Command *command) {
    Transform transform = transform_translation(vec_from(command->arguments.numbers));
    return apply(script, command, &transform, false);
}

bool run_scale(Script *script, Command *command) {
    const Arguments *arguments = &command->arguments;
    Vec3 factors;
    for (size_t axis = 0; axis < 3; axis++) {
        size_t at = arguments->count == 3 ? axis : 0;
        factors.axis[axis] = arguments->numbers[at];
        if (factors.axis[axis] != 0) continue;
        diag_error(script->context, arguments->spans[at], "a scale of zero leaves nothing to see");
        diag_hint(script->context, "a factor of 1 keeps the size as it is, and one such as 0.01 flattens");
        return false;
    }
    Transform transform = transform_scaling(factors);
    return apply(script, command, &transform, true);
}

bool run_rotate(Script *script, Command *command) {
    const double *numbers = command->arguments.numbers;
    Transform transform;
    if (command->arguments.count == 4) {
        if (!arguments_direction(script, &command->arguments, 0, "the axis of a rotation")) return false;
        transform = transform_rotation(vec_from(numbers), numbers[3]);
    } else {
        transform = transform_euler(vec_from(numbers));
        for (int axis = 0; axis < 3; axis++)
            script->budget.steps += numbers[axis] == 0 ? 0U : 2U * STEPS_PER_TRANSFORM;
    }
    return apply(script, command, &transform, false);
}

bool run_matrix(Script *script, Command *command) {
    Transform transform, inverse;
    for (int i = 0; i < 12; i++) transform.m[i / 4][i % 4] = command->arguments.numbers[i];
    if (transform_invert(&transform, &inverse)) return apply(script, command, &transform, true);
    diag_error(script->context, command->node->span, "this MATRIX flattens space: its determinant is zero");
    diag_hint(script->context, "it is three rows of four numbers, each ending in its translation");
    return false;
}

/* The rotation in the plane of +y and the direction, which leaves all at right angles to that plane as it is.
 */
bool run_aim(Script *script, Command *command) {
    if (!arguments_direction(script, &command->arguments, 0, "the direction of AIM")) return false;
    Vec3 to = vec_unit(vec_from(command->arguments.numbers));
    double sine = hypot(to.x, to.z), fall = to.y - 1;
    /* Straight down, every way is as short; this one is about x. */
    double x = sine > 0 ? to.x / sine : 0, z = sine > 0 ? to.z / sine : 1;
    Transform transform = {{{1 + fall * x * x, to.x, fall * x * z, 0},
                            {-to.x, to.y, -to.z, 0},
                            {fall * x * z, to.z, 1 + fall * z * z, 0}}};
    return apply(script, command, &transform, false);
}

/* The block's shapes may still be to come, so the scene measures it when it ends. An earlier ALIGN only moved
 * the block, which this one undoes. */
bool run_align(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    for (size_t axis = 0; axis < 3; axis++)
        if (!arguments_within(script, given, axis, RANGE_WITHIN(-1, 1), "a number of ALIGN's anchor")) {
            diag_hint(script->context, "the anchor is -1 for the low side, 0 for the middle and 1 for the "
                                       "high; the point to move it to comes after");
            return false;
        }
    Style *style = &command->outer->style;
    block_note_style(command->outer, command);
    script->budget.steps += STEPS_PER_TRANSFORM;
    Transform before = style->has_alignment ? style->alignment.before : transform_identity();
    if (style->has_transform) before = transform_then(&before, &style->transform);
    style->alignment =
        (Alignment){command->node->mark, before, vec_from(given->numbers),
                    given->count == 6 ? vec_from(given->numbers + 3) : vec3(0, 0, 0), &script->budget.steps};
    style->has_alignment = true;
    style->has_transform = false;
    return true;
}
