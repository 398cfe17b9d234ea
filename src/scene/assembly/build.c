/* Takes down a scene's shapes, blocks and lights as they are written. */
#include <stdlib.h>
#include <string.h>

#include "materials/presets.h"
#include "scene/assembly/draft.h"
#include "scene/assembly/tight_bounds.h"
#include "scene/assembly/traits.h"
#include "scene/staging/backdrop.h"
#include "scene/staging/photo.h"
#include "shapes/model.h"

/* A path does not branch, and Russian roulette ends it, so depth costs little. */
enum { DEPTH_WITH_BOUNCES = 32 };

Scene *scene_new(Context *context, Assets *assets) {
    Scene *scene = calloc(1, sizeof *scene);
    if (scene) {
        scene->context = context;
        scene->assets = assets;
        scene->settings = settings_default();
        scene->world.bounds = bounds_empty();
        if (material_table_init(&scene->materials) &&
            array_push(&scene->drafts, (Draft){.group = &scene->world}))
            return scene;
    }
    scene_free(scene);
    diag_out_of_memory(context);
    return NULL;
}

static void free_group(Group *group) {
    free(group->objects.items);
    free(group->lights.items);
    tree_free(&group->tree);
    tree_free(&group->split_tree);
}

void scene_free(Scene *scene) {
    if (!scene) return;
    for (size_t i = 0; i < scene->drafts.count; i++) free(scene->drafts.items[i].open.items);
    for (size_t i = 0; i < scene->prototypes.count; i++) free_group(scene->prototypes.items[i]);
    for (size_t i = 0; i < scene->csgs.count; i++) csg_free(scene->csgs.items[i]);
    for (size_t i = 0; i < scene->models.count; i++)
        if (scene->models.items[i]->user == scene) scene->models.items[i]->user = NULL;
    for (size_t i = 0; i < scene->own_models.count; i++) model_free(scene->own_models.items[i]);
    for (PartTree *parts = scene->part_trees; parts; parts = parts->next) tree_free(&parts->tree);
    mipmap_free(scene->painted_backdrop);
    free_group(&scene->world);
    free(scene->drafts.items);
    free(scene->prototypes.items);
    free(scene->csgs.items);
    free(scene->models.items);
    free(scene->own_models.items);
    material_table_free(&scene->materials);
    arena_free(&scene->arena);
    free(scene);
}

Settings *scene_settings(Scene *scene) {
    return &scene->settings;
}

Assets *scene_assets(Scene *scene) {
    return scene->assets;
}

bool scene_add_material(Scene *scene, const Material *material, MaterialId *id) {
    return material_table_add(&scene->materials, material, id) || diag_out_of_memory(scene->context);
}

bool scene_add_preset(Scene *scene, const char *name, Material *material) {
    return presets_register(&scene->materials, name, material) || diag_out_of_memory(scene->context);
}

bool scene_add_pattern(Scene *scene, const Pattern *pattern, PatternId *id) {
    if (!scene_count_entry(scene, NO_SPAN)) return false;
    Pattern *copy = arena_copy(&scene->arena, pattern, sizeof *pattern);
    if (!copy ||
        !(copy->ramp =
              arena_copy(&scene->arena, pattern->ramp, pattern->ramp_count * sizeof *pattern->ramp)) ||
        !array_push(&scene->materials.patterns, (PlacedPattern){copy, transform_identity()}))
        return diag_out_of_memory(scene->context);
    *id = (PatternId)scene->materials.patterns.count | (pattern_has_alpha(pattern) ? PATTERN_ID_ALPHA : 0);
    return true;
}

Model *scene_add_model(Scene *scene, Mesh *mesh) {
    Model *model = model_new(mesh);
    if (model && array_push(&scene->own_models, model)) return model;
    model_free(model);
    diag_out_of_memory(scene->context);
    return NULL;
}

ShapeName scene_shape_name(const Scene *scene, const Object *object) {
    static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    ShapeName name = {"shape"};
    SourceLine line;
    size_t length =
        source_line(&scene->context->sources, object->place, &line) ? strspn(line.at, letters) : 0;
    if (length == 0 || length >= sizeof name.text) return name;
    for (size_t i = 0; i < length; i++) name.text[i] = (char)(line.at[i] | ('a' - 'A'));
    name.text[length] = '\0';
    return name;
}

/* One short line may make a shape of thousands of parts, so counting them is not enough. */
static uint64_t bytes_held(const Scene *scene) {
    const MaterialTable *materials = &scene->materials;
    return scene->arena.total + scene->entry_count * sizeof(Object) +
           materials->materials.count * sizeof(Material) + materials->patterns.count * sizeof(PlacedPattern);
}

bool scene_count_entry(Scene *scene, Span span) {
    const uint64_t *most = scene->context->limits.of;
    if (++scene->entry_count > most[LIMIT_OBJECTS]) return diag_limit(scene->context, span, LIMIT_OBJECTS);
    return bytes_held(scene) <= most[LIMIT_SCENE_BYTES] ||
           diag_limit(scene->context, span, LIMIT_SCENE_BYTES);
}

static Draft *open_draft(Scene *scene) {
    return &scene->drafts.items[scene->drafts.count - 1];
}

static Object *add_entry(Scene *scene, int kind, Span span) {
    Group *group = open_draft(scene)->group;
    if (kind != ENTRY_CLOSE && !scene_count_entry(scene, span)) return NULL;
    if (!array_push(&group->objects, (Object){.kind = (uint8_t)kind, .place = span.start})) {
        diag_out_of_memory(scene->context);
        return NULL;
    }
    return &group->objects.items[group->objects.count - 1];
}

/* An entry outside all blocks is resolved at once, while it is still in the cache. */
static bool end_entry(Scene *scene) {
    Draft *draft = open_draft(scene);
    return draft->open.count > 0 || draft_resolve(scene, draft);
}

/* Patterns are tied to the block here, so that whatever moves the entry from now on moves them too. */
static bool apply_style(Scene *scene, Object *entry, BlockStyle style) {
    entry->material = style.material;
    Transform aligned;
    if (style.alignment) {
        const Group *group = open_draft(scene)->group;
        if (!scene_aligned_transform(scene, entry, array_end(&group->objects), style, &aligned)) return false;
        style.transform = &aligned;
    }
    if (!style.transform) return true;
    Transform to_local;
    if (!transform_invert(style.transform, &to_local))
        return diag_error(scene->context, object_span(entry),
                          "the transforms of this block scale it to zero, or beyond what can be computed");
    return scene_move_object(scene, entry, &to_local, true);
}

bool scene_move_object(Scene *scene, Object *object, const Transform *to_local, bool copy) {
    if (!to_local) return true;
    if (!material_table_move(&scene->materials, &object->material, to_local))
        return diag_out_of_memory(scene->context);
    Transform both;
    if (object->to_local) {
        both = transform_then(to_local, object->to_local);
        to_local = &both;
        copy = true;
    } else if (object->is_inline && shape_types[object->kind]->absorb &&
               shape_types[object->kind]->absorb(object->inline_shape, to_local)) {
        return true;
    }
    object->to_local = copy ? arena_copy(&scene->arena, to_local, sizeof *to_local) : to_local;
    return object->to_local || diag_out_of_memory(scene->context);
}

bool scene_add_shape(Scene *scene, ShapeKind kind, const ShapeArguments *arguments, BlockStyle style) {
    if (kind == SHAPE_POLYGON && arguments->count == 9) kind = SHAPE_TRIANGLE;
    if (arguments->model && !scene_use_model(scene, arguments->model, arguments->span)) return false;
    const ShapeType *type = shape_types[kind];
    Object *object = add_entry(scene, (int)kind, arguments->span);
    if (!object) return false;
    object->is_inline = type->size <= sizeof object->inline_shape;
    if (!object->is_inline) {
        if (!(object->pointer = arena_alloc(&scene->arena, type->size)))
            return diag_out_of_memory(scene->context);
        memset(object->pointer, 0, type->size);
    }
    ShapeBuilder builder;
    builder.context = scene->context;
    builder.arena = &scene->arena;
    builder.trees = &scene->part_trees;
    builder.has_frame = false;
    return type->make(object_own_shape(object), arguments, &builder) &&
           (!builder.has_frame || scene_move_object(scene, object, &builder.to_local, true)) &&
           apply_style(scene, object, style) && end_entry(scene);
}

bool scene_add_light(Scene *scene, const Light *light) {
    Object *entry = add_entry(scene, ENTRY_LIGHT, light->span);
    return entry &&
           ((entry->pointer = arena_copy(&scene->arena, light, sizeof *light)) ||
            diag_out_of_memory(scene->context)) &&
           end_entry(scene);
}

bool scene_place(Scene *scene, PrototypeId prototype, Span span, BlockStyle style) {
    Object *instance = add_entry(scene, OBJECT_INSTANCE, span);
    if (!instance) return false;
    instance->pointer = scene->prototypes.items[prototype];
    return apply_style(scene, instance, style) && end_entry(scene);
}

bool scene_open_block(Scene *scene, BlockKind kind, Span span) {
    Draft *draft = open_draft(scene);
    return add_entry(scene, ENTRY_OPEN + (int)kind, span) &&
           (array_push(&draft->open, draft->group->objects.count - 1) || diag_out_of_memory(scene->context));
}

static bool close_block(Scene *scene, BlockStyle style) {
    Draft *draft = open_draft(scene);
    size_t opening = draft->open.items[--draft->open.count];
    return apply_style(scene, &draft->group->objects.items[opening], style) &&
           add_entry(scene, ENTRY_CLOSE, NO_SPAN);
}

bool scene_close_block(Scene *scene, BlockStyle style) {
    return close_block(scene, style) && end_entry(scene);
}

bool scene_open_prototype(Scene *scene, Span span) {
    Group *group = arena_copy(&scene->arena, &(Group){.span = span, .bounds = bounds_empty()}, sizeof *group);
    PrototypeId id = (PrototypeId)scene->prototypes.count;
    if (!group || !array_push(&scene->prototypes, group) ||
        !array_push(&scene->drafts, (Draft){.group = group, .id = id}))
        return diag_out_of_memory(scene->context);
    return scene_open_block(scene, BLOCK_GROUP, span);
}

static bool close_draft(Scene *scene) {
    Draft draft = scene->drafts.items[--scene->drafts.count];
    free(draft.open.items);
    return draft_resolve(scene, &draft);
}

bool scene_close_prototype(Scene *scene, BlockStyle style, PrototypeId *prototype) {
    Draft *draft = open_draft(scene);
    *prototype = draft->id;
    if (!close_block(scene, style)) return false;
    draft->group->material = draft->group->objects.items[0].material;
    return close_draft(scene);
}

/* Refraction goes by which side of a triangle is outside. An OBJECT may become glass where it is placed. */
static bool orient_glass(Scene *scene, const Group *group) {
    for (size_t i = 0; i < group->objects.count; i++) {
        const Object *object = &group->objects.items[i];
        Model *model = object->kind < SHAPE_KIND_COUNT ? object_model(object) : NULL;
        bool inherits = group != &scene->world &&
                        !(material_at(&scene->materials, object->material)->set & 1U << ATTRIBUTE_TRANSMIT);
        if (model && (object->is_clear || inherits) && !model_orient(model, scene->context)) return false;
    }
    return true;
}

static void add_ambient_of_lamps(Scene *scene) {
    Color *ambient = &scene->settings.surroundings.ambient;
    for (size_t i = 0; i < scene->world.lights.count; i++) {
        const Light *light = &scene->world.lights.items[i];
        Vec3 own = vec3((double)light->color.r * light->ambient.r, (double)light->color.g * light->ambient.g,
                        (double)light->color.b * light->ambient.b);
        *ambient = color_from(vec_add(color_vec(*ambient), vec_scale(own, light->intensity)));
    }
}

bool scene_finish(Scene *scene) {
    if (!close_draft(scene)) return false;
    if (scene->materials.has_glass && scene->models.count) {
        for (size_t i = 0; i < scene->prototypes.count; i++)
            if (!orient_glass(scene, scene->prototypes.items[i])) return false;
        if (!orient_glass(scene, &scene->world)) return false;
    }
    RenderSettings *render = &scene->settings.render;
    if (render->photo) photo_set_up(scene);
    if (render->bounces && !render->has_depth) render->depth = DEPTH_WITH_BOUNCES;
    if (scene->materials.has_roughness || scene->materials.has_physical)
        albedo_table_fill(&scene->materials.albedo);
    if (scene->materials.has_glass) scene_let_meshes_touch_glass(scene);
    if (scene->materials.has_glass && (render->bounces || render->caustics)) scene_mark_panes(scene);
    if (scene->settings.surroundings.backdrop == BACKDROP_DAYLIGHT && !daylight_add(scene)) return false;
    add_ambient_of_lamps(scene);
    return scene_frame(scene) && (!render->photo || photo_light(scene));
}
