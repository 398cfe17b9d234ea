/* Builds the trees of a scene's meshes, Csgs and groups. */
#include "scene/assembly/rod_pieces.h"
#include "shapes/model.h"

Bounds scene_object_bounds(const Object *object) {
    if (object->kind < SHAPE_KIND_COUNT) return object_shape_bounds(object);
    if (object->kind == OBJECT_CSG) return ((const Csg *)object->pointer)->bounds;
    Transform to_world = object_to_world(object);
    return transform_bounds(&to_world, ((const Group *)object->pointer)->bounds);
}

static Bounds bounds_in_group(const void *group, uint32_t item) {
    return scene_object_bounds(&((const Group *)group)->objects.items[item]);
}

static bool build_group(Group *group, Context *context, AccelOptions options) {
    return tree_build(&group->tree, context,
                      (TreeItems){(uint32_t)group->objects.count, bounds_in_group, group, NULL}, options) &&
           group_build_split_tree(group, context, options);
}

bool scene_build_trees(Scene *scene, AccelOptions options) {
    bool ok = true;
    for (PartTree *parts = scene->part_trees; ok && parts; parts = parts->next)
        ok = tree_build(&parts->tree, scene->context, parts->items, options);
    for (size_t i = 0; ok && i < scene->models.count; i++)
        ok = model_build_tree(scene->models.items[i], scene->context, options);
    for (size_t i = 0; ok && i < scene->csgs.count; i++)
        ok = csg_build_tree(scene->csgs.items[i], scene->context, options);
    for (size_t i = 0; ok && i < scene->prototypes.count; i++)
        ok = build_group(scene->prototypes.items[i], scene->context, options);
    return ok && build_group(&scene->world, scene->context, options);
}
