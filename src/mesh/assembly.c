/* Puts an assembly together as a reader finds its parts, and measures it. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/reader.h"

/* So many vertices may be gone through for tight bounds. */
enum { TIGHT_BOUNDS_BUDGET = 50000000 };

void assembly_free(Assembly *assembly) {
    if (!assembly) return;
    for (size_t i = 0; i < assembly->meshes.count; i++) mesh_free(assembly->meshes.items[i]);
    free(assembly->meshes.items);
    free(assembly->instances.items);
    free(assembly->cloud.points);
    free(assembly->cloud.colors);
    arena_free(&assembly->arena);
    free(assembly);
}

Bounds assembly_bounds(const Assembly *assembly) {
    if (assembly->cloud.count > 0) return assembly->cloud.bounds;
    Bounds all = bounds_empty();
    size_t budget = TIGHT_BOUNDS_BUDGET;
    for (size_t i = 0; i < assembly->instances.count; i++) {
        const MeshInstance *instance = &assembly->instances.items[i];
        const Mesh *mesh = assembly->meshes.items[instance->mesh];
        size_t corners = (size_t)3 * mesh->triangle_count;
        if (corners > budget) {
            all = bounds_union(all, transform_bounds(&instance->to_model, mesh->bounds));
            continue;
        }
        budget -= corners;
        for (size_t k = 0; k < corners; k++) {
            Vec3 vertex = mesh->vertices[mesh->triangles[k / 3].at[k % 3]];
            all = bounds_with(all, transform_point(&instance->to_model, vertex));
        }
    }
    return all;
}

/* Takes over the mesh. The limit on triangles is for all of a file's meshes together. */
static bool add_mesh(MeshReader *reader, Mesh *mesh, uint32_t *index) {
    MeshBuilder *builder = &reader->builder;
    *index = (uint32_t)reader->assembly->meshes.count;
    if (!mesh || !array_push(&reader->assembly->meshes, mesh)) {
        mesh_free(mesh);
        return fault_memory(&builder->fault);
    }
    if (mesh->triangle_count > builder->most_triangles) return fault_limit(&builder->fault, LIMIT_TRIANGLES);
    builder->most_triangles -= mesh->triangle_count;
    return true;
}

bool reader_finish_mesh(MeshReader *reader, uint32_t *index) {
    MeshBuilder *builder = &reader->builder;
    *index = MESH_NONE;
    bool ok =
        builder->fault.kind == FAULT_NONE &&
        (builder->triangles.count == 0 || add_mesh(reader, builder_finish(builder, reader->context), index));
    builder_free(builder);
    *builder = (MeshBuilder){.points_and_lines = builder->points_and_lines,
                             .most_triangles = builder->most_triangles,
                             .fault = builder->fault};
    return ok;
}

static bool keeps_area(const Transform *t) {
    double area = 0;
    for (int row = 0; row < 3; row++)
        area += vec_reach(vec_cross(vec_from(t->m[row]), vec_from(t->m[(row + 1) % 3])));
    return area > 0;
}

/* A scale of zero is how files hide a part. On one axis only, it flattens the part, which then needs
 * triangles of its own: a ray cannot be taken into its space. */
bool reader_add_instance(MeshReader *reader, uint32_t mesh, const Transform *to_model) {
    Assembly *assembly = reader->assembly;
    Fault *fault = &reader->builder.fault;
    MeshInstance instance = {mesh, *to_model};
    Transform inverse;
    if (mesh == MESH_NONE) return true;
    for (int i = 0; i < 12; i++)
        if (!(fabs(to_model->m[i / 4][i % 4]) < 1e60))
            return fault_at(fault, 0, "a part's transform is too large to compute with");
    if (!transform_invert(to_model, &inverse)) {
        if (!keeps_area(to_model)) return true;
        if (!add_mesh(reader, assembly_merge(assembly, &instance, 1), &instance.mesh)) return false;
        instance.to_model = transform_identity();
    }
    if (assembly->instances.count >= reader->context->limits.of[LIMIT_OBJECTS])
        return fault_limit(fault, LIMIT_OBJECTS);
    return array_push(&assembly->instances, instance) || fault_memory(fault);
}

static bool keep_picture(MeshReader *reader, MeshPicture picture, MeshPicture **kept) {
    Arena *arena = &reader->assembly->arena;
    picture.path = arena_string(arena, picture.path, strlen(picture.path));
    *kept = picture.path ? arena_copy(arena, &picture, sizeof picture) : NULL;
    return *kept || fault_memory(&reader->builder.fault);
}

bool reader_embed_picture(MeshReader *reader, const char *name, const void *bytes, size_t size,
                          MeshPicture **picture) {
    char *path;
    const uint8_t *copy = arena_copy(&reader->assembly->arena, size > 0 ? bytes : "", size);
    if (!copy || asprintf(&path, "%s#%s", reader->path, name) < 0)
        return fault_memory(&reader->builder.fault);
    bool ok = keep_picture(reader, (MeshPicture){.path = path, .bytes = copy, .size = size}, picture);
    free(path);
    return ok;
}

static bool find_exactly(MeshReader *reader, const char *named_in, const char *name, char **path) {
    unsigned errors = reader->context->diagnostics.errors;
    *path = file_find(reader->context, name, named_in, FILE_OPTIONAL, reader->span);
    return reader->context->diagnostics.errors == errors || fault_set(&reader->builder.fault, FAULT_QUIET);
}

/* A path from the author's own disk is cut down, folder by folder, to the part that came with the model. */
bool reader_find_file(MeshReader *reader, const char *named_in, Word name, char **path) {
    enum { LONGEST = 1024 };
    *path = NULL;
    if (name.length >= 2 && name.text[0] == '"' && name.text[name.length - 1] == '"')
        name = (Word){name.text + 1, name.length - 2};
    char text[LONGEST] = "";
    if (name.length < LONGEST) memcpy(text, name.text, name.length);
    for (const char *rest = text; *rest && !*path; rest += *rest != '\0') {
        if (!find_exactly(reader, named_in, rest, path)) return false;
        rest += strcspn(rest, "/\\");
    }
    return true;
}

bool reader_keep_picture(MeshReader *reader, const char *named_in, uint32_t line, Word name, char *path,
                         MeshPicture **picture) {
    *picture = NULL;
    if (!path)
        diag_file_warning(reader->context, named_in, line,
                          "cannot find the picture \"%.*s\"%s; going on without it", (int)name.length,
                          name.text,
                          reader->context->files.confined ? " in the folders that --safe allows" : "");
    bool ok = !path || keep_picture(reader, (MeshPicture){.path = path}, picture);
    free(path);
    return ok;
}

bool reader_find_picture(MeshReader *reader, const char *named_in, uint32_t line, Word name,
                         MeshPicture **picture) {
    char *path;
    return reader_find_file(reader, named_in, name, &path) &&
           reader_keep_picture(reader, named_in, line, name, path, picture);
}

bool reader_unpack(MeshReader *reader, double bytes) {
    reader->unpacked_bytes += bytes;
    if (context_cancelled(reader->context)) return fault_set(&reader->builder.fault, FAULT_QUIET);
    return reader->unpacked_bytes <= (double)reader->context->limits.of[LIMIT_FILE_BYTES] ||
           fault_limit(&reader->builder.fault, LIMIT_FILE_BYTES);
}

bool reader_spend(MeshReader *reader, double steps) {
    reader->steps += steps;
    if (context_cancelled(reader->context)) return fault_set(&reader->builder.fault, FAULT_QUIET);
    return reader->steps <= (double)reader->context->limits.of[LIMIT_STEPS] ||
           fault_limit(&reader->builder.fault, LIMIT_STEPS);
}

void reader_ignore(MeshReader *reader, const char *feature) {
    char *list = reader->ignored, item[64];
    (void)snprintf(item, sizeof item, ", %.60s,", feature);
    size_t used = strlen(list);
    if (strstr(list, item)) return;
    if (used > 0) used--;
    (void)snprintf(list + used, sizeof reader->ignored - used, "%s", item);
}
