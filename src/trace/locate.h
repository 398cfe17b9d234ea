/* From a shape's id to the shape, its place in the world and its surface, through any instances. */
#ifndef TRACE_LOCATE_H
#define TRACE_LOCATE_H

#include "scene/scene.h"
#include "trace/medium.h"

/* It points into itself, so it cannot be copied. */
typedef struct Located {
    const Object *object;
    const Transform *to_local; /* from the world; NULL if that is its space */
    const Surface *surface;
    SurfaceId surface_id; /* unless `surface` is `merged` */
    double solid;         /* as in Medium */
    /* A bit for each paint whose pattern was named inside an instance; `to_group` leads there. */
    uint32_t inside_instance;
    Transform to_group[PAINT_COUNT];
    Transform composed;
    Surface merged;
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
    located->surface_id = object->surface;
    located->surface = palette_surface(&scene->palette, object->surface);
    located->solid = NOT_CSG;
    located->inside_instance = 0;
}

static inline Medium surface_medium(const Surface *surface, double solid) {
    return (Medium){solid, surface_number(surface, ATTRIBUTE_IOR), surface->paint[ATTRIBUTE_ABSORB].color};
}

#endif
