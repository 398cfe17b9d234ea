/* A mesh file that is given in place of a script. */
#include <string.h>
#include <strings.h>

#include "handle.h"
#include "shapes/model.h"

/* Degrees. It rounds the facets of a coarse cylinder and keeps a 45-degree chamfer sharp. */
static const double crease = 35;

static bool ends_in(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, ending) == 0;
}

bool showcase_suits(const char *path) {
    return ends_in(path, ".obj") || ends_in(path, ".off") || ends_in(path, ".ply") || ends_in(path, ".stl");
}

void showcase_set_stage(rtscript *rt) {
    if (rt->contents == CONTENTS_NONE || rt->contents == CONTENTS_SCRIPT) return;
    Settings *settings = scene_settings(rt->scene);
    if (rt->contents == CONTENTS_Z_UP_MODELS) settings->camera.up = vec3(0, 0, 1);
    /* A long lens, as for a catalogue, keeps parallel edges nearly so. */
    settings->camera.fov = 22;
    settings->surroundings.background = (Color){0.028F, 0.034F, 0.045F};
}

/* Glazed clay, as far as the file has no looks of its own. */
static Surface finish_for(const Mesh *mesh) {
    Surface surface = surface_default();
    if (mesh->material_count > 0) return surface;
    surface_set_paint(&surface, ATTRIBUTE_SPECULAR, (Paint){.color = color_grey(0.2F)});
    surface_set_number(&surface, ATTRIBUTE_SHININESS, 30);
    if (!mesh->colors.values)
        surface_set_paint(&surface, ATTRIBUTE_COLOR, (Paint){.color = {0.85F, 0.5F, 0.2F}});
    return surface;
}

bool showcase_add(rtscript *rt, const char *path) {
    /* STL is the format of machine parts and printers, where z is up. */
    if (rt->contents == CONTENTS_NONE)
        rt->contents = ends_in(path, ".stl") ? CONTENTS_Z_UP_MODELS : CONTENTS_Y_UP_MODELS;
    Model *model = assets_model(rt->assets, &rt->context, path, NO_SPAN);
    if (!model) return false;
    ShapeArguments shape = {.model = model,
                            .smoothing = model->mesh->normals.values ? SMOOTHING_AS_GIVEN : SMOOTHING_SMOOTH,
                            .crease = crease};
    Surface surface = finish_for(model->mesh);
    BlockStyle style = {0};
    return scene_add_surface(rt->scene, &surface, &style.surface) &&
           scene_add_shape(rt->scene, SHAPE_MESH, &shape, style);
}
