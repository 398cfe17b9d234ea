/* Makes surfaces of the materials that come with a mesh file. */
#include <stdio.h>

#include "scene/draft.h"
#include "shapes/model.h"

enum { CAUSE_SIZE = 400 };

static void keep_first_message(void *cause, const Diagnostic *diagnostic) {
    if (!*(char *)cause) snprintf(cause, CAUSE_SIZE, "%s", diagnostic->message);
}

/* A model is worth seeing without its pictures, so one that cannot be read is only a warning. */
static bool add_picture(Scene *scene, const char *path, Span span, PatternId *id) {
    Context *context = scene->context;
    Diagnostics usual = context->diagnostics;
    char cause[CAUSE_SIZE] = "";
    context->diagnostics = (Diagnostics){.receive = keep_first_message, .user = cause};
    Pattern pattern = pattern_default(PATTERN_TEXTURE);
    pattern.texture = assets_texture(scene->assets, context, path, span);
    bool out_of_memory = context->diagnostics.out_of_memory;
    context->diagnostics = usual;
    if (pattern.texture) return scene_add_pattern(scene, &pattern, id);
    if (out_of_memory) return diag_out_of_memory(context);
    if (context_cancelled(context)) return false;
    diag_warning(context, span, "a picture of this mesh is left out: %s", cause);
    return true;
}

static bool add_material(Scene *scene, const MeshMaterial *material, Span span, Model *model, SurfaceId *id) {
    Paint color = {material->color, 0}, bump = {color_grey(material->bump_height), 0};
    if (material->color_map && !add_picture(scene, material->color_map, span, &color.pattern)) return false;
    if (material->bump_map && !add_picture(scene, material->bump_map, span, &bump.pattern)) return false;
    Surface surface = surface_default();
    surface_set_paint(&surface, ATTRIBUTE_COLOR, color);
    if (bump.pattern) surface_set_paint(&surface, ATTRIBUTE_BUMP, bump);
    surface_set_paint(&surface, ATTRIBUTE_SPECULAR, (Paint){material->specular, 0});
    surface_set_paint(&surface, ATTRIBUTE_REFLECT, (Paint){material->reflect, 0});
    surface_set_paint(&surface, ATTRIBUTE_TRANSMIT, (Paint){material->transmit, 0});
    surface_set_paint(&surface, ATTRIBUTE_EMIT, (Paint){material->emit, 0});
    surface_set_number(&surface, ATTRIBUTE_SHININESS, material->shininess);
    surface_set_number(&surface, ATTRIBUTE_IOR, material->ior);
    if (!scene_add_surface(scene, &surface, id)) return false;
    model->is_clear |= palette_use(&scene->palette, *id);
    return true;
}

bool scene_use_model(Scene *scene, Model *model, Span span) {
    if (model->user == scene) return true;
    const Mesh *mesh = model->mesh;
    SurfaceId *surfaces = arena_alloc(&scene->arena, mesh->material_count * sizeof *surfaces);
    if (!surfaces || !array_push(&scene->models, model)) return diag_out_of_memory(scene->context);
    model->user = scene;
    model->vertices_placed = 0;
    model->surface_of_material = mesh->material_of ? surfaces : NULL;
    for (uint32_t i = 0; i < mesh->material_count; i++)
        if (!add_material(scene, &mesh->materials[i], span, model, &surfaces[i])) return false;
    return true;
}
