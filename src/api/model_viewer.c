/* A model file that is given in place of a script. */
#include "api/handle.h"
#include "scene/assembly/model_file.h"

/* Degrees. It rounds the facets of a coarse cylinder and keeps a 45-degree chamfer sharp. */
static const double crease = 35;

bool model_viewer_suits(const char *path) {
    return assembly_has_ending(path);
}

void model_viewer_set_view(rtscript *rt) {
    if (rt->contents == CONTENTS_NONE || rt->contents == CONTENTS_SCRIPT) return;
    Settings *settings = scene_settings(rt->scene);
    if (rt->contents == CONTENTS_Z_UP_MODELS) settings->camera.up = vec3(0, 0, 1);
    /* A long lens, as for a catalogue, keeps parallel edges nearly so. */
    settings->camera.fov = 22;
    settings->surroundings.background = (Color){0.028F, 0.034F, 0.045F};
}

/* What any of a file's meshes has of its own. */
typedef struct MeshAttributes {
    bool has_materials, has_colors, has_normals;
} MeshAttributes;

static MeshAttributes attributes_of(const Assembly *assembly) {
    MeshAttributes given = {.has_colors = assembly->cloud.colors != NULL};
    for (size_t i = 0; i < assembly->meshes.count; i++) {
        const Mesh *mesh = assembly->meshes.items[i];
        given.has_materials |= mesh->material_count > 0;
        given.has_colors |= mesh->colors.values != NULL;
        given.has_normals |= mesh->normals.values != NULL;
    }
    return given;
}

/* Glazed clay, as far as the file has no materials or colours. */
static Material default_material(MeshAttributes given) {
    Material material = material_default();
    if (given.has_materials) return material;
    material_set_texture(&material, ATTRIBUTE_SPECULAR, (Texture){.color = color_grey(0.2F)});
    material_set_number(&material, ATTRIBUTE_SHININESS, 30);
    if (!given.has_colors)
        material_set_texture(&material, ATTRIBUTE_COLOR, (Texture){.color = {0.85F, 0.5F, 0.2F}});
    return material;
}

bool model_viewer_add(rtscript *rt, const char *path) {
    ModelFile *file = assets_model(rt->assets, &rt->context, path, NO_SPAN);
    if (!file) return false;
    if (rt->contents == CONTENTS_NONE)
        rt->contents = file->assembly->z_is_up ? CONTENTS_Z_UP_MODELS : CONTENTS_Y_UP_MODELS;
    MeshAttributes given = attributes_of(file->assembly);
    ShapeArguments shape = {.smoothing = given.has_normals || file->assembly->means_flat ? SMOOTHING_AS_GIVEN
                                                                                         : SMOOTHING_SMOOTH,
                            .crease = crease};
    Material material = default_material(given);
    BlockStyle style = {0};
    return scene_add_material(rt->scene, &material, &style.material) &&
           scene_add_model_file(rt->scene, file, &shape, style);
}
