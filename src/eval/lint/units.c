/* Numbers that seem to be in the wrong unit: radians, percentages, watts, and colours on another scale. */
#include "eval/command.h"

/* Two turns in radians. An angle that never gets further was hardly meant in degrees. */
#define SMALL_ANGLE (4 * VEC_PI + 0.01)

enum { LARGEST_DENOMINATOR = 2000, TURNS_OF_A_WAVE = 8, BLINDING = 10 };

/* Whether it is pi times a simple fraction, by the convergents of its continued fraction. */
static bool is_fraction_of_pi(double angle) {
    double share = fabs(angle) / VEC_PI, rest = share - floor(share), denominator = 1, before = 0;
    while (share > 0 && share < 1000 && denominator <= LARGEST_DENOMINATOR) {
        double numerator = share * denominator;
        if (fabs(numerator - round(numerator)) < 1e-14 * numerator) return true;
        double term = floor(1 / rest), next = term * denominator + before;
        rest = 1 / rest - term;
        before = denominator;
        denominator = next;
    }
    return false;
}

/* Whether pi or radians() is a factor of one of its terms. */
static bool is_written_in_radians(const Node *node, int depth) {
    if (depth == 0) return false;
    switch (node->kind) {
    case NODE_NAME: return ascii_same_word(node->symbol->name, node->symbol->length, "pi");
    case NODE_CALL: return strcmp(node->symbol->name, "radians") == 0;
    case NODE_BRACKETS:
    case NODE_NEGATE:
    case NODE_DIVIDE: return node->a && is_written_in_radians(node->a, depth - 1);
    case NODE_ADD:
    case NODE_SUBTRACT:
    case NODE_MULTIPLY:
        return is_written_in_radians(node->a, depth - 1) || is_written_in_radians(node->b, depth - 1);
    default: return false;
    }
}

static Doubt *doubt_radians(Script *script, Span span, const char *name) {
    return doubt_raise(&script->doubts, span, "this angle looks like radians, but %s takes degrees", name);
}

void lint_sine(Script *script, const Node *call, double angle) {
    Span span = call->a->span;
    if (angle == 0 || doubt_is_dispelled(&script->doubts, span.start)) return;
    Doubt *doubt = doubt_at(&script->doubts, span.start);
    if (doubt && doubt->turns_missing < 0) return;
    bool is_small = fabs(angle) <= SMALL_ANGLE;
    bool is_sure = is_small && (!doubt || doubt->turns_missing > 0) &&
                   (is_written_in_radians(call->a, 6) || is_fraction_of_pi(angle));
    /* Early in an animation, any angle may be small. */
    if (!is_sure && (!is_small || script->is_later_frame)) {
        lint_doubts(script, span.start, true);
        return;
    }
    if (!doubt && (doubt = doubt_radians(script, span, call->symbol->name))) {
        doubt_hint(doubt, "a full turn is 360, not 2 * pi; degrees(angle) converts from radians");
        doubt->turns_missing = TURNS_OF_A_WAVE;
    }
    if (!doubt) return;
    if (is_sure) doubt->turns_missing = -1;
    /* A wave or a circle passes through many angles, and gets at least to 1. */
    if (doubt->turns_missing > (fabs(angle) < 1) && angle != doubt->last) doubt->turns_missing--;
    doubt->last = angle;
}

/* As 1.57 or 0.785: a multiple of 45 or 30 degrees, to two places or more. */
static bool is_rounded_radians(double angle) {
    double twelfths = round(fabs(angle) / VEC_PI * 12);
    return twelfths >= 2 && twelfths <= 24 && (fmod(twelfths, 2) == 0 || fmod(twelfths, 3) == 0) &&
           fabs(fabs(angle) - twelfths * VEC_PI / 12) < 0.005;
}

void lint_angles(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    bool is_rotation = command->keyword->places & IN_GROUP;
    if (is_rotation) lint_transform(script, command);
    if (is_rotation && given->count == 4) lint_axis_angle(script, command);
    for (size_t i = given->count > 3 ? 3 : 0; i < given->count; i++) {
        double angle = given->numbers[i];
        Span span = given->spans[i];
        if (angle == 0 || doubt_is_dispelled(&script->doubts, span.start)) continue;
        bool is_literal = command->node->a->kind == NODE_NUMBERS && !command->node->a->next;
        /* Among the many angles of a generated scene, some will look like radians by chance. */
        bool may_be_rounded = is_literal && script->budget.steps < 100000;
        bool is_small = fabs(angle) <= SMALL_ANGLE;
        if (!lint_doubts(script, span.start, !is_small) ||
            !(is_literal ? may_be_rounded && is_rounded_radians(angle) : is_fraction_of_pi(angle)))
            continue;
        double degrees = angle / VEC_PI * 180;
        doubt_hint(doubt_radians(script, span, command->keyword->name),
                   "a full turn is 360, not 2 * pi: write %s, or degrees(angle)",
                   SHOWN(is_literal ? 15 * round(degrees / 15) : degrees));
        return;
    }
}

/* A compiled function's angles are never seen, so it is run at a few points across its box. */
void lint_isosurface(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    if (given->other.type != VALUE_FUNCTION || doubt_is_dispelled(&script->doubts, command->node->mark.start))
        return;
    doubt_dispel(&script->doubts, command->node->mark.start);
    Diagnostics *diagnostics = &script->context->diagnostics, aloud = *diagnostics;
    uint64_t steps = script->budget.steps;
    diagnostics->receive = NULL;
    bool ok = true;
    for (int i = 0; ok && i <= 2 * TURNS_OF_A_WAVE + 2; i++) {
        /* From the middle outward, to each corner in turn. */
        double share = 0.5 + (i % 2 ? -0.5 : 0.499) * (i + 1) / (2 * TURNS_OF_A_WAVE + 3);
        Value point[3], result;
        for (int axis = 0; axis < 3; axis++)
            value_set_number(&point[axis],
                             given->numbers[1 + axis] * (1 - share) + given->numbers[4 + axis] * share);
        ok = evaluate_call(script, &given->other, point, 3, given->spans[0], &result);
        if (ok) value_release(&script->budget, &result);
    }
    *diagnostics = aloud;
    script->budget.steps = steps;
    script->backtrace = (Backtrace){0};
}

void lint_rgb(Script *script, Span call, Vec3 codes) {
    double most = vec_reach(codes);
    if (most == 0 || !lint_doubts(script, call.start, most > 1 || script->is_later_frame)) return;
    Doubt *doubt =
        doubt_raise(&script->doubts, call, "rgb takes numbers from 0 to 255, so this is all but black");
    if (doubt)
        doubt_hint(doubt, "for numbers from 0 to 1, leave out rgb: (%.3g, %.3g, %.3g)", codes.x, codes.y,
                   codes.z);
}

void lint_hsv(Script *script, Span call, Vec3 given) {
    if (given.y > 2 && interpreter_may_warn(script, call.start)) {
        diag_warning(script->context, call, "the saturation and value of hsv run from 0 to 1, not to 100");
        diag_hint(script->context, "write hsv(%s, %s, %s)", SHOWN(given.x), SHOWN(given.y / 100),
                  SHOWN(given.z > 1 ? given.z / 100 : given.z));
    }
    if (given.x == 0 || !lint_doubts(script, call.start, fabs(given.x) > 1 || script->is_later_frame) ||
        given.x == 1)
        return;
    doubt_hint(
        doubt_raise(&script->doubts, call, "a hue is in degrees, from 0 to 360, so this one is always red"),
        "multiply a hue that runs from 0 to 1 by 360");
}

static bool is_exposed_as_usual(const Settings *settings) {
    return settings->render.exposure > -2 && !settings->render.photo;
}

void lint_light_block(Script *script, const Command *command) {
    const Light *light = &command->light;
    Span word = command->node->mark;
    /* A SPOT may be meant to light a wall at a grazing angle. */
    double strength = light->intensity * color_largest(light->color) / (light->is_spot ? 5 : 1);
    if (!lint_doubts(script, word.start,
                     light->intensity < BLINDING || strength < BLINDING || light->falloff > 0))
        return;
    Doubt *doubt = doubt_raise(&script->doubts, word,
                               "an INTENSITY of %s turns all that this lights white: 1 is a full light",
                               SHOWN(light->intensity));
    doubt_hint(doubt, "write INTENSITY 1%s",
               light->is_sun ? "" : ", or add FALLOFF 2 for a lamp that fades with distance");
    doubt_if(doubt, is_exposed_as_usual);
}
