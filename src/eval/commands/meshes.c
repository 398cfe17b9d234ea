/* MESH, from a file or spelled out, and the keywords of its block. */
#include "eval/commands/meshes.h"

#include <stdlib.h>

#include "scene/assembly/model_file.h"

/* Steps also stand for the memory that the scene takes, so that an endless loop cannot use it all. */
enum { STEPS_PER_MESH = 150, STEPS_PER_PART = 2 };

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

static bool finish_loaded_mesh(Script *script, Command *command) {
    const ShapeArguments *shape = &command->shape.arguments;
    char *path = command_file(script, command);
    ModelFile *file =
        path ? assets_model(scene_assets(script->scene), script->context, path, command->arguments.spans[0])
             : NULL;
    free(path);
    if (!file) return false;
    if (shape->count > 0 && file->assembly->cloud.count == 0)
        return diag_error(script->context, command->shape.spans[0],
                          "RADIUS is for a file of points alone, and this one has faces");
    BlockStyle style;
    script->budget.steps += STEPS_PER_PART * (file->assembly->instances.count + file->assembly->cloud.count);
    return style_finish(script, command, &style) && scene_add_model_file(script->scene, file, shape, style);
}

static bool is_from_file(const Command *mesh) {
    return mesh->arguments.count > 0;
}

bool run_mesh(Script *script, Command *command) {
    run_shape(script, command);
    command->shape.arguments.count = 0;
    command->finish = is_from_file(command) ? finish_loaded_mesh : finish_written_mesh;
    if (!is_from_file(command)) script->budget.steps += STEPS_PER_MESH;
    return true;
}

/* It is the mesh's one number. */
bool mesh_set_radius(Script *script, Command *command) {
    ShapeDraft *shape = &command->outer->shape;
    if (!is_from_file(command->outer))
        return diag_error(script->context, command->node->mark,
                          "RADIUS is for a MESH from a file of points alone");
    shape->spans[0] = command->node->span;
    shape->arguments.numbers = shape->numbers;
    shape->arguments.count = 1;
    return command_number(script, command, RANGE_ABOVE(0), &shape->numbers[0]);
}

static Lists *mesh_lists(Script *script, const Command *command, size_t more_bytes) {
    if (!is_from_file(command->outer)) return command_lists(script, command->outer, more_bytes);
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
