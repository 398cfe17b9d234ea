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
    pattern.mipmap = assets_mipmap(scene->assets, context, path, span);
    bool out_of_memory = context->diagnostics.out_of_memory;
    context->diagnostics = usual;
    if (pattern.mipmap) return scene_add_pattern(scene, &pattern, id);
    if (out_of_memory) return diag_out_of_memory(context);
    if (context_cancelled(context)) return false;
    diag_warning(context, span, "a picture of this mesh is left out: %s", cause);
    return true;
}

static bool add_material(Scene *scene, const MeshMaterial *imported, Span span, Model *model,
                         MaterialId *id) {
    Texture color = {imported->color, 0}, bump = {color_grey(imported->bump_height), 0};
    if (imported->color_map && !add_picture(scene, imported->color_map, span, &color.pattern)) return false;
    if (imported->bump_map && !add_picture(scene, imported->bump_map, span, &bump.pattern)) return false;
    Material material = material_default();
    material_set_texture(&material, ATTRIBUTE_COLOR, color);
    if (bump.pattern) material_set_texture(&material, ATTRIBUTE_BUMP, bump);
    material_set_texture(&material, ATTRIBUTE_SPECULAR, (Texture){imported->specular, 0});
    material_set_texture(&material, ATTRIBUTE_REFLECT, (Texture){imported->reflect, 0});
    material_set_texture(&material, ATTRIBUTE_TRANSMIT, (Texture){imported->transmit, 0});
    material_set_texture(&material, ATTRIBUTE_EMIT, (Texture){imported->emit, 0});
    material_set_number(&material, ATTRIBUTE_SHININESS, imported->shininess);
    material_set_number(&material, ATTRIBUTE_IOR, imported->ior);
    if (!scene_add_material(scene, &material, id)) return false;
    model->is_clear |= material_table_use(&scene->materials, *id);
    return true;
}

bool scene_use_model(Scene *scene, Model *model, Span span) {
    if (model->user == scene) return true;
    const Mesh *mesh = model->mesh;
    MaterialId *materials = arena_alloc(&scene->arena, mesh->material_count * sizeof *materials);
    if (!materials || !array_push(&scene->models, model)) return diag_out_of_memory(scene->context);
    model->user = scene;
    model->vertices_placed = 0;
    model->material_ids = mesh->material_of ? materials : NULL;
    for (uint32_t i = 0; i < mesh->material_count; i++)
        if (!add_material(scene, &mesh->materials[i], span, model, &materials[i])) return false;
    return true;
}
