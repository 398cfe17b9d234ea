/* The shapes, and the keywords of their blocks. A shape whose numbers are just as written needs only
 * run_shape. */
#include <string.h>

#include "eval/command.h"

enum { ZERO = -1 };
/* Steps also stand for the memory that the scene takes, so that an endless loop cannot use it all. */
enum { STEPS_PER_SHAPE = 2, STEPS_PER_NUMBER = 4, FEW_NUMBERS = 12 };
/* A ray is tried against each. */
enum { MOST_SIDES = 1024 };

/* A profile has far fewer points than a mesh, so it turns more sharply at each. */
#define MESH_CREASE 60.0
#define CURVE_CREASE 100.0
#define NO_CREASE 180.0

static ShapeKind kind_of(const Command *command) {
    ShapeKind kind = (ShapeKind)command->detail;
    if (command->shape.arguments.round == 0) return kind;
    return kind == SHAPE_BOX ? SHAPE_ROUNDED_BOX : kind == SHAPE_CONE ? SHAPE_ROUNDED_CONE : kind;
}

bool finish_shape(Script *script, Command *command) {
    BlockStyle style;
    size_t count = command->shape.arguments.count;
    script->budget.steps += count > FEW_NUMBERS ? STEPS_PER_NUMBER * count : STEPS_PER_SHAPE;
    return style_finish(script, command, &style) &&
           scene_add_shape(script->scene, kind_of(command), &command->shape.arguments, style);
}

bool run_shape(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    block_note_shape(script, command->outer);
    command->shape.arguments = (ShapeArguments){.span = command->node->mark,
                                                .numbers = given->numbers,
                                                .number_spans = given->spans,
                                                .count = given->count};
    command->finish = finish_shape;
    return true;
}

/* Makes the shape from the command's numbers at these indices. */
static bool rearranged(Script *script, Command *command, const int *indices, size_t count) {
    ShapeDraft *draft = &command->shape;
    const Arguments *given = &command->arguments;
    run_shape(script, command);
    for (size_t i = 0; i < count; i++) {
        draft->numbers[i] = indices[i] == ZERO ? 0 : given->numbers[indices[i]];
        draft->spans[i] = indices[i] == ZERO ? command->node->span : given->spans[indices[i]];
    }
    draft->arguments.numbers = draft->numbers;
    draft->arguments.number_spans = draft->spans;
    draft->arguments.count = count;
    return true;
}

#define REARRANGED(...)                                                                                      \
    rearranged(script, command, (const int[]){__VA_ARGS__}, COUNT_OF(((const int[]){__VA_ARGS__})))

bool run_sphere(Script *script, Command *command) {
    return command->arguments.count == 1 ? REARRANGED(ZERO, ZERO, ZERO, 0) : run_shape(script, command);
}

bool run_cylinder(Script *script, Command *command) {
    return arguments_within(script, &command->arguments, 6, RANGE_ABOVE(0), "a CYLINDER's radius") &&
           REARRANGED(0, 1, 2, 6, 3, 4, 5, 6);
}

bool run_disc(Script *script, Command *command) {
    return command->arguments.count == 7 ? REARRANGED(0, 1, 2, 3, 4, 5, 6, ZERO) : run_shape(script, command);
}

bool run_cube(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    if (given->count && !arguments_within(script, given, 0, RANGE_ABOVE(0), "a CUBE's side")) return false;
    double half = given->count ? given->numbers[0] / 2 : 1;
    REARRANGED(ZERO, ZERO, ZERO, ZERO, ZERO, ZERO);
    for (int i = 0; i < 6; i++) command->shape.numbers[i] = i < 3 ? -half : half;
    return true;
}

bool run_quad(Script *script, Command *command) {
    const double *given = command->arguments.numbers;
    Vec3 corner = vec_from(given), u = vec_from(given + 3), v = vec_from(given + 6);
    if (vec_reach(vec_cross(vec_unit(u), vec_unit(v))) == 0)
        return diag_error(script->context, command->node->span,
                          "this QUAD has no area: its edges are zero or parallel");
    Vec3 corners[] = {corner, vec_add(corner, u), vec_add(vec_add(corner, u), v), vec_add(corner, v)};
    REARRANGED(0, 1, 2, 3, 4, 5, 3, 4, 5, 6, 7, 8);
    memcpy(command->shape.numbers, corners, sizeof corners);
    return isfinite(vec_reach(corners[2]) + vec_reach(corners[3])) ||
           diag_error(script->context, command->node->span, "this QUAD is too large to compute with");
}

bool run_open(Script *script, Command *command) {
    (void)script;
    command->outer->shape.arguments.open = true;
    return true;
}

bool run_round(Script *script, Command *command) {
    ShapeArguments *shape = &command->outer->shape.arguments;
    shape->round_span = command->arguments.spans[0];
    return command_number(script, command, RANGE_FROM(0), &shape->round);
}

bool run_sides(Script *script, Command *command) {
    double sides;
    if (!command_number(script, command, RANGE_WHOLE(3, MOST_SIDES), &sides)) return false;
    command->outer->shape.arguments.sides = (uint32_t)sides;
    return true;
}

bool run_closed(Script *script, Command *command) {
    (void)script;
    command->outer->shape.arguments.closed = true;
    return true;
}

/* Copies the command's numbers to last as long as its shape's block. NULL on failure. A POLY and a TUBE keep
 * their points in their arguments, so the draft's own numbers are free. */
static const double *keep_numbers(Script *script, const Command *command) {
    const Arguments *given = &command->arguments;
    double *kept = command->outer->shape.numbers;
    if (given->count > COUNT_OF(command->outer->shape.numbers)) {
        Lists *lists = command_lists(script, command->outer, 0);
        if (!lists) return NULL;
        if (!array_reserve(&lists->numbers, given->count)) {
            diag_out_of_memory(script->context);
            return NULL;
        }
        kept = lists->numbers.items;
    }
    return memcpy(kept, given->numbers, given->count * sizeof *kept);
}

bool run_radii(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    ShapeArguments *shape = &command->outer->shape.arguments;
    if (given->count != shape->count / 3)
        return diag_error(script->context, command->node->span, "there are %zu RADII for %zu points",
                          given->count, shape->count / 3);
    for (size_t i = 0; i < given->count; i++)
        if (!arguments_within(script, given, i, RANGE_FROM(0), "a radius")) return false;
    return (shape->radii = keep_numbers(script, command)) != NULL;
}

bool run_normals(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    ShapeDraft *draft = &command->outer->shape;
    if (given->count != draft->arguments.count)
        return diag_error(script->context, command->node->span, "there are %zu NORMALS for %zu corners",
                          given->count / 3, draft->arguments.count / 3);
    return (draft->arguments.normals = keep_numbers(script, command)) != NULL;
}

bool run_smoothing(Script *script, Command *command) {
    ShapeArguments *shape = &command->outer->shape.arguments;
    shape->smoothing = (Smoothing)command->detail;
    Place place = command->outer->place;
    shape->crease = place == IN_MESH ? MESH_CREASE : place & (IN_TUBE | IN_PRISM) ? NO_CREASE : CURVE_CREASE;
    return command->arguments.count == 0 ||
           command_number(script, command, RANGE_WITHIN(0, 180), &shape->crease);
}
