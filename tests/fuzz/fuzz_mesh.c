/* Fuzzes the mesh readers, and what is worked out from a mesh. Each input is tried under each ending, as far
 * as its content lets the ending matter, and as the MTL file of a fixed OBJ file. */
#include <stdlib.h>
#include <string.h>

#include "mesh/assembly.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition) {
    if (!condition) abort();
}

static void add_file(Context *context, const char *path, const void *bytes, size_t size) {
    RecordEntry *entry = record_entry(&context->files.record, path);
    require(entry && record_keep(entry, bytes, size));
}

static void check_channel(const Mesh *mesh, MeshChannel channel, size_t width) {
    for (uint32_t i = 0; channel.values && i < mesh->triangle_count; i++) {
        const uint32_t *at = (channel.corners ? channel.corners : mesh->triangles)[i].at;
        for (int k = 0; k < 3; k++) {
            require((at[k] == MESH_NONE) == (at[0] == MESH_NONE));
            for (size_t part = 0; at[k] != MESH_NONE && part < width; part++)
                require(isfinite(channel.values[width * at[k] + part]));
        }
    }
}

static void check_mesh(Context *context, Mesh *mesh) {
    require(mesh->triangle_count > 0 && bounds_is_finite(mesh->bounds));
    MeshChannel normals = {0};
    require(mesh_orient(context, mesh) && mesh_smooth_normals(context, mesh, 40, &normals));
    check_channel(mesh, normals, 3);
    mesh_channel_free(&normals);
    check_channel(mesh, mesh->normals, 3);
    check_channel(mesh, mesh->uvs, 2);
    check_channel(mesh, mesh->colors, 3);
    check_channel(mesh, mesh->second_uvs, 2);
    check_channel(mesh, mesh->alphas, 1);
    require(!mesh->second_uvs.corners && !mesh->alphas.corners);
    for (uint32_t i = 0; mesh->material_of && i < mesh->triangle_count; i++)
        require(mesh->material_of[i] == MESH_NONE || mesh->material_of[i] < mesh->material_count);
    for (uint32_t i = 0; i < mesh->material_count; i++) {
        const MeshMaterial *material = &mesh->materials[i];
        require(isfinite(material->color.r + material->specular.g + material->reflect.b +
                         material->transmit.r + material->emit.g + material->shininess + material->ior +
                         material->bump_height + material->absorb.r + material->opacity + material->metallic +
                         material->roughness + material->coat + material->normal_scale));
    }
}

static void check_assembly(Context *context, const Assembly *assembly) {
    require((assembly->instances.count > 0) != (assembly->cloud.count > 0));
    for (size_t i = 0; i < assembly->meshes.count; i++) check_mesh(context, assembly->meshes.items[i]);
    for (size_t i = 0; i < assembly->instances.count; i++) {
        Transform inverse;
        require(assembly->instances.items[i].mesh < assembly->meshes.count &&
                transform_invert(&assembly->instances.items[i].to_model, &inverse));
    }
    for (size_t i = 0; i < assembly->cloud.count; i++)
        require(isfinite(vec_reach(assembly->cloud.points[i])));
    require(!bounds_is_empty(assembly_bounds(assembly)));
}

static bool try_file(Context *context, const char *path) {
    context->diagnostics.errors = 0;
    Assembly *assembly = assembly_load(context, path, NO_SPAN);
    bool loaded = assembly != NULL;
    require(context->diagnostics.errors == (loaded ? 0 : 1));
    if (loaded) check_assembly(context, assembly);
    assembly_free(assembly);
    return loaded;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[] = {"a.obj", "a.stl", "a.off", "a.ply"};
    static const char user[] = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 1 1\nusemtl m\nf 1/1 2/1 3/1\n";
    Context context;
    context_init(&context);
    context.files.sealed = true;
    /* A few bytes may stand for as much as the limits allow. */
    context.limits.of[LIMIT_TRIANGLES] = context.limits.of[LIMIT_OBJECTS] = 20000;
    context.limits.of[LIMIT_FILE_BYTES] = context.limits.of[LIMIT_STEPS] = 2000000;
    add_file(&context, "a.png", "picture", 7);
    add_file(&context, "a.mtl", data, size);
    add_file(&context, "user.obj", user, strlen(user));
    require(try_file(&context, "user.obj"));
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        add_file(&context, names[i], data, size);
        if (try_file(&context, names[i])) break;
    }
    context_free(&context);
    return 0;
}
