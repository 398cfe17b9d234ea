/* ISOSURFACE: the shape of a compiled FUNCTION. */
#include "eval/command.h"
#include "eval/compile/compile.h"

/* For finding its bounds and building its octree, which take up to a set amount of work. */
enum { STEPS_PER_ISOSURFACE = 20000, STEPS_PER_OPERATION = 5000, MOST_OPERATIONS_CHARGED = 200 };

bool run_isosurface(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    ShapeArguments *shape = &command->shape.arguments;
    if (!run_shape(script, command)) return false;
    shape->function = compile_function(script, &given->other, given->spans[0], "ISOSURFACE", false);
    if (!shape->function) return false;
    /* The first number only keeps the function's place. */
    shape->numbers++;
    shape->number_spans++;
    shape->count--;
    uint64_t operations = (uint64_t)lesser(shape->function->count, MOST_OPERATIONS_CHARGED);
    return interpreter_step(script, STEPS_PER_ISOSURFACE + STEPS_PER_OPERATION * operations,
                            command->node->span);
}
