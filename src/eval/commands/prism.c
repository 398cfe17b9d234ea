/* PRISM, and the keywords of its block. */
#include <string.h>

#include "eval/command.h"

enum { HEIGHTS = 2, STEPS_PER_NUMBER = 4, STEPS_PER_CURVED_CORNER = 50 };

/* Whether the numbers were written with more room after every third than anywhere else. */
static bool is_spaced_in_threes(const Span *spans, size_t count) {
    int64_t least_between = INT64_MAX, most_within = 0;
    for (size_t i = 1; i < count; i++) {
        int64_t gap = (int64_t)spans[i].start - spans[i - 1].end;
        if (i % 3 == 0 && gap < least_between) least_between = gap;
        if (i % 3 != 0 && gap > most_within) most_within = gap;
    }
    return least_between > most_within;
}

/* Whether every third number is the same, as y or z is for a flat outline in space. */
static bool is_flat_in_threes(const double *numbers, size_t count) {
    bool same_y = true, same_z = true;
    for (size_t i = 3; i < count; i += 3) {
        same_y &= numbers[i + 1] == numbers[1];
        same_z &= numbers[i + 2] == numbers[2];
    }
    return same_y || same_z;
}

/* A right outline may be flat in threes by chance, so that counts only if the spacing does not speak against
 * it. */
static bool looks_like_triples(const Arguments *given, size_t first) {
    size_t count = given->count - first;
    if (count % 3 != 0 || count < 9) return false;
    bool all_vectors = given->origins != NULL;
    for (size_t i = first; all_vectors && i < given->count; i += 3)
        all_vectors = given->origins[i] == ORIGIN_TRIPLE;
    const Span *spans = given->spans + first;
    bool spaced_in_pairs = (int64_t)spans[2].start - spans[1].end > (int64_t)spans[1].start - spans[0].end;
    return all_vectors || is_spaced_in_threes(spans, count) ||
           (is_flat_in_threes(given->numbers + first, count) && !spaced_in_pairs);
}

static void warn_of_triples(Script *script, const Command *command, size_t first) {
    const Arguments *given = &command->arguments;
    if (!looks_like_triples(given, first) || !interpreter_may_warn(script, command->node->mark.start)) return;
    diag_warning(script->context, given->spans[first],
                 "these look like %zu corners of x y z, but %s reads them as %zu pairs of x z",
                 (given->count - first) / 3, command->keyword->name, (given->count - first) / 2);
    diag_hint(script->context,
              "give two numbers for each corner: the outline is seen from above, so it has no y");
}

static bool finish_prism(Script *script, Command *command) {
    ShapeDraft *draft = &command->shape;
    const Lists *lists = command->lists;
    size_t count = draft->arguments.count;
    if (lists) {
        draft->extrusion.hole_count = lists->sizes.count;
        draft->extrusion.hole_sizes = lists->sizes.items;
        draft->extrusion.hole_places = lists->corners.items;
        draft->extrusion.hole_numbers = lists->numbers.items;
        count += lists->numbers.count;
    }
    if (draft->arguments.smoothing == SMOOTHING_SMOOTH)
        script->budget.steps += STEPS_PER_CURVED_CORNER * count / 2;
    /* The shape's own warnings come once for each place, and not on top of one about triples. */
    SourcePlace place = command->node->mark.start;
    unsigned warnings = script->context->diagnostics.warnings;
    draft->extrusion.is_quiet = script->warnings >= MOST_WARNINGS;
    for (size_t i = 0; i < script->warnings && i < MOST_WARNINGS; i++)
        draft->extrusion.is_quiet |= script->warned[i] == place;
    bool ok = finish_shape(script, command);
    if (script->context->diagnostics.warnings > warnings) interpreter_may_warn(script, place);
    return ok;
}

bool run_prism(Script *script, Command *command) {
    ShapeDraft *draft = &command->shape;
    run_shape(script, command);
    draft->extrusion = (Extrusion){0};
    draft->arguments.extrusion = &draft->extrusion;
    command->finish = finish_prism;
    warn_of_triples(script, command, HEIGHTS);
    return true;
}

bool run_hole(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    Lists *lists = command_lists(script, command->outer, (given->count + 1) * sizeof(double));
    if (!lists || !interpreter_step(script, STEPS_PER_NUMBER * given->count, command->node->span))
        return false;
    if (!array_reserve(&lists->numbers, lists->numbers.count + given->count) ||
        !array_push(&lists->sizes, (uint32_t)given->count) ||
        !array_push(&lists->corners, command->node->mark.start))
        return diag_out_of_memory(script->context);
    memcpy(lists->numbers.items + lists->numbers.count, given->numbers, given->count * sizeof(double));
    lists->numbers.count += given->count;
    warn_of_triples(script, command, 0);
    return true;
}

/* A ray takes a step for each part of a turn that it passes. */
bool run_twist(Script *script, Command *command) {
    double angle = command->outer->shape.extrusion.twist = command->arguments.numbers[0];
    return fabs(angle) / 360 <= (double)script->context->limits.of[LIMIT_TURNS] ||
           diag_limit(script->context, command->arguments.spans[0], LIMIT_TURNS);
}

bool run_taper(Script *script, Command *command) {
    double factor;
    if (!command_number(script, command, RANGE_FROM(0), &factor)) return false;
    command->outer->shape.extrusion.narrowing = 1 - factor;
    return true;
}
