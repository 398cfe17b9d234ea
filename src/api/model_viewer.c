/* A mesh file that is given in place of a script. */
#include <string.h>
#include <strings.h>

#include "api/handle.h"
#include "shapes/model.h"

/* Degrees. It rounds the facets of a coarse cylinder and keeps a 45-degree chamfer sharp. */
static const double crease = 35;

static bool ends_in(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

bool model_viewer_suits(const char *path) {
    return ends_in(path, ".obj") || ends_in(path, ".off") || ends_in(path, ".ply") || ends_in(path, ".stl");
}

void model_viewer_set_view(rtscript *rt) {
    if (rt->contents == CONTENTS_NONE || rt->contents == CONTENTS_SCRIPT) return;
    Settings *settings = scene_settings(rt->scene);
    if (rt->contents == CONTENTS_Z_UP_MODELS) settings->camera.up = vec3(0, 0, 1);
    /* A long lens, as for a catalogue, keeps parallel edges nearly so. */
    settings->camera.fov = 22;
    settings->surroundings.background = (Color){0.028F, 0.034F, 0.045F};
}

/* Glazed clay, as far as the file has no looks of its own. */
static Material finish_for(const Mesh *mesh) {
    Material material = material_default();
    if (mesh->material_count > 0) return material;
    material_set_texture(&material, ATTRIBUTE_SPECULAR, (Texture){.color = color_grey(0.2F)});
    material_set_number(&material, ATTRIBUTE_SHININESS, 30);
    if (!mesh->colors.values)
        material_set_texture(&material, ATTRIBUTE_COLOR, (Texture){.color = {0.85F, 0.5F, 0.2F}});
    return material;
}

bool model_viewer_add(rtscript *rt, const char *path) {
    /* STL is the format of machine parts and printers, where z is up. */
    if (rt->contents == CONTENTS_NONE)
        rt->contents = ends_in(path, ".stl") ? CONTENTS_Z_UP_MODELS : CONTENTS_Y_UP_MODELS;
    Model *model = assets_model(rt->assets, &rt->context, path, NO_SPAN);
    if (!model) return false;
    ShapeArguments shape = {.model = model,
                            .smoothing = model->mesh->normals.values ? SMOOTHING_AS_GIVEN : SMOOTHING_SMOOTH,
                            .crease = crease};
    Material material = finish_for(model->mesh);
    BlockStyle style = {0};
    return scene_add_material(rt->scene, &material, &style.material) &&
           scene_add_shape(rt->scene, SHAPE_MESH, &shape, style);
}
