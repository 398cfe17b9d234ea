/* From a shape's id to the shape, its place in the world and its surface, through any instances. */
#ifndef SCENE_LOCATE_H
#define SCENE_LOCATE_H

#include "materials/medium.h"
#include "scene/scene.h"

/* It points into itself, so it cannot be copied. */
typedef struct Located {
    const Object *object;
    const Transform *to_local; /* from the world; NULL if that is its space */
    const Material *material;
    MaterialId material_id; /* unless `material` is `merged` */
    double solid;           /* as in Medium */
    /* A bit for each texture whose pattern was named inside an instance; `to_group` leads there. */
    uint32_t inside_instance;
    Transform to_group[TEXTURE_COUNT];
    Transform composed;
    Material merged;
} Located;

void locate_anywhere(const Scene *scene, double id, Located *located);

static inline void locate(const Scene *scene, double id, Located *located) {
    const Object *object = scene->world.objects.items;
    size_t index = (size_t)(int64_t)id;
    if (index >= scene->world.objects.count || (object += index)->id != id ||
        object->kind >= SHAPE_KIND_COUNT) {
        locate_anywhere(scene, id, located);
        return;
    }
    located->object = object;
    located->to_local = object->to_local;
    located->material_id = object->material;
    located->material = material_at(&scene->materials, object->material);
    located->solid = NOT_CSG;
    located->inside_instance = 0;
}

/* What is inside a clear shape, which has `material` at the point in question. */
static inline Medium located_medium(const Located *located, const Material *material) {
    return medium_of(material, located->solid, !object_is_solid(located->object));
}

#endif
