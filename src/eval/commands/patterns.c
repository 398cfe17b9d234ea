/* The block of a pattern. */
#include <stdlib.h>

#include "eval/command.h"
#include "eval/compile/compile.h"
#include "scene/pictures.h"

enum { MOST_OCTAVES = 16, STEPS_PER_PATTERN = 20 };

void pattern_open(Command *command) {
    command->pattern = (PatternDraft){0};
}

static Lists *restart_ramp(Script *script, Command *block, size_t stops) {
    Lists *lists = command_lists(script, block, stops * sizeof(RampStop));
    if (!lists) return NULL;
    lists->ramp.count = 0;
    if (array_reserve(&lists->ramp, stops)) return lists;
    diag_out_of_memory(script->context);
    return NULL;
}

/* The colours may stand alone, evenly spread, or each after its position. */
static bool read_ramp(Script *script, Command *command, size_t first, bool positioned) {
    const Arguments *arguments = &command->arguments;
    Lists *lists = restart_ramp(script, command->outer, positioned ? arguments->count / 2 : 2);
    if (!lists) return false;
    for (size_t at = first; at < arguments->count; lists->ramp.count++) {
        RampStop *stop = &lists->ramp.items[lists->ramp.count];
        if (positioned && !arguments_within(script, arguments, at, RANGE_WITHIN(at ? stop[-1].at : 0, 1),
                                            "this position in the RAMP"))
            return false;
        stop->at = positioned ? arguments->numbers[at++] : (double)lists->ramp.count;
        if (!arguments_color(script, arguments, &at, false, &stop->color)) return false;
    }
    return true;
}

bool run_ramp(Script *script, Command *command) {
    return read_ramp(script, command, 0, true);
}

bool pattern_read_picture(Script *script, const Command *command, PatternDraft *draft) {
    char *path = command_file(script, command);
    if (!path) return false;
    draft->has_kind = true;
    draft->pattern.kind = PATTERN_TEXTURE;
    draft->pattern.mipmap =
        assets_picture(scene_assets(script->scene), script->context, (ImageSource){.path = path},
                       draft->encoding, command->arguments.spans[0]);
    free(path);
    return draft->pattern.mipmap != NULL;
}

bool run_pattern_kind(Script *script, Command *command) {
    PatternDraft *draft = &command->outer->pattern;
    if (draft->has_kind)
        return diag_error(script->context, command->node->mark,
                          "this pattern has a kind already, and can have only one");
    draft->has_kind = true;
    draft->pattern.kind = (PatternKind)command->detail;
    if (draft->pattern.kind == PATTERN_TEXTURE) return pattern_read_picture(script, command, draft);
    const Arguments *given = &command->arguments;
    size_t first = draft->pattern.kind == PATTERN_FIELD;
    if (first &&
        !(draft->pattern.function = compile_function(script, &given->other, given->spans[0], "FIELD", true)))
        return false;
    return given->count == first || read_ramp(script, command, first, false);
}

bool run_turbulence(Script *script, Command *command) {
    PatternDraft *draft = &command->outer->pattern;
    draft->has_turbulence = true;
    return command_number(script, command, RANGE_WITHIN(0, 1e6), &draft->pattern.turbulence);
}

bool run_octaves(Script *script, Command *command) {
    PatternDraft *draft = &command->outer->pattern;
    double octaves;
    if (!command_number(script, command, RANGE_WHOLE(1, MOST_OCTAVES), &octaves)) return false;
    draft->has_octaves = true;
    draft->pattern.octaves = (int)octaves;
    return true;
}

bool pattern_finish(Script *script, Command *command, PatternId *id) {
    const PatternDraft *draft = &command->pattern;
    Span span = command->node->span;
    if (!draft->has_kind) {
        diag_error(script->context, span, "this block does not say what kind of pattern it is");
        diag_hint(
            script->context,
            "give it CHECKER, STRIPES, GRADIENT, NOISE, MARBLE, WOOD, FIELD function or TEXTURE \"file\"");
        return false;
    }
    Pattern pattern = pattern_default(draft->pattern.kind);
    pattern.mipmap = draft->pattern.mipmap;
    if (pattern.mipmap && (command->lists || draft->has_turbulence || draft->has_octaves))
        return diag_error(script->context, span,
                          "a TEXTURE takes transforms, but no RAMP, TURBULENCE or OCTAVES");
    pattern.function = draft->pattern.function;
    if (pattern.function && pattern_function_is_color(&pattern) && command->lists)
        return diag_error(script->context, span,
                          "this FIELD gives colours of its own, so it can be given no others");
    if (draft->has_turbulence) pattern.turbulence = draft->pattern.turbulence;
    if (draft->has_octaves) pattern.octaves = draft->pattern.octaves;
    if (command->lists) {
        pattern.ramp = command->lists->ramp.items;
        pattern.ramp_count = command->lists->ramp.count;
    }
    if (command->style.has_transform && !transform_invert(&command->style.transform, &pattern.to_pattern))
        return diag_error(script->context, span,
                          "this pattern is too large, too small or too flat to compute with");
    /* The scene keeps every pattern, so their memory is never given back. */
    script->budget.steps += STEPS_PER_PATTERN;
    return value_charge(&script->budget, sizeof pattern + pattern.ramp_count * sizeof(RampStop), span) &&
           scene_add_pattern(script->scene, &pattern, id);
}

static bool finish_named(Script *script, Command *command) {
    Value pattern = {VALUE_PATTERN, .pattern = 0};
    return pattern_finish(script, command, &pattern.pattern) &&
           scope_set(script, &command->node->a->symbol->meaning->value, &pattern);
}

bool run_pattern(Script *script, Command *command) {
    pattern_open(command);
    command->finish = finish_named;
    return command_name(script, command) != NULL;
}
