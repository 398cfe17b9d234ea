/* MESH, from a file or spelled out, and the keywords of its block. */
#include <stdlib.h>

#include "eval/command.h"

/* Steps also stand for the memory that the scene takes, so that an endless loop cannot use it all. */
enum { STEPS_PER_MESH = 150 };

static Model *written_model(Script *script, const Command *command) {
    const Lists *lists = command->lists;
    Span span = command->node->mark;
    if (!lists || lists->sizes.count == 0) {
        diag_error(script->context, span, "this MESH has no faces");
        diag_hint(script->context, "write MESH \"file\", or MESH { VERTEX x y z ...  FACE i j k ... }");
        return NULL;
    }
    if (lists->highest_corner >= (double)lists->vertices.count) {
        diag_error(script->context, lists->highest_span,
                   "there is no vertex %s: the MESH has %zu, counted from 0", SHOWN(lists->highest_corner),
                   lists->vertices.count);
        return NULL;
    }
    MeshFaces faces = {lists->corners.items, lists->sizes.items, lists->sizes.count};
    Mesh *mesh = mesh_from_faces(script->context, lists->vertices.items, lists->vertices.count, faces, span);
    return mesh ? scene_add_model(script->scene, mesh) : NULL;
}

static bool finish_written_mesh(Script *script, Command *command) {
    /* The scene keeps the triangles, so their memory is never given back. */
    return (command->shape.arguments.model = written_model(script, command)) &&
           value_charge(&script->budget, command->lists->bytes + sizeof(Mesh), command->node->span) &&
           finish_shape(script, command);
}

bool run_mesh(Script *script, Command *command) {
    ShapeArguments *shape = &command->shape.arguments;
    run_shape(script, command);
    shape->count = 0;
    if (command->arguments.count == 0) {
        command->finish = finish_written_mesh;
        script->budget.steps += STEPS_PER_MESH;
        return true;
    }
    char *path = command_file(script, command);
    if (path)
        shape->model =
            assets_model(scene_assets(script->scene), script->context, path, command->arguments.spans[0]);
    free(path);
    return shape->model != NULL;
}

static Lists *mesh_lists(Script *script, const Command *command, size_t more_bytes) {
    if (!command->outer->shape.arguments.model) return command_lists(script, command->outer, more_bytes);
    diag_error(script->context, command->node->mark, "a MESH from a file cannot have a %s added",
               command->keyword->name);
    return NULL;
}

bool run_vertex(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    Lists *lists = mesh_lists(script, command, given->count * sizeof(double));
    if (!lists) return false;
    for (size_t at = 0; at < given->count; at += 3)
        if (!array_push(&lists->vertices, vec_from(given->numbers + at)))
            return diag_out_of_memory(script->context);
    return true;
}

bool run_face(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    Lists *lists = mesh_lists(script, command, (given->count + 1) * sizeof(uint32_t));
    if (!lists) return false;
    for (size_t at = 0; at < given->count; at++) {
        if (!arguments_within(script, given, at, RANGE_WHOLE(0, MESH_NONE - 1), "a FACE's corner"))
            return false;
        if (given->numbers[at] > lists->highest_corner || lists->corners.count == 0) {
            lists->highest_corner = given->numbers[at];
            lists->highest_span = given->spans[at];
        }
        if (!array_push(&lists->corners, (uint32_t)given->numbers[at]))
            return diag_out_of_memory(script->context);
    }
    return array_push(&lists->sizes, (uint32_t)given->count) || diag_out_of_memory(script->context);
}

bool run_fit(Script *script, Command *command) {
    return command_number(script, command, RANGE_ABOVE(0), &command->outer->shape.arguments.fit);
}
