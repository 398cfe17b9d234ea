/* Follows a shape's id down through instances and CSG. */
#include "scene/locate.h"

static const Object *holder_of(const Group *group, double id) {
    const Object *first = group->objects.items;
    for (size_t count = group->objects.count; count > 1; count -= count / 2)
        if (first[count / 2].id <= id) first += count / 2;
    return first;
}

/* What the inner block sets wins over what the placements around it set. */
static void enter_material(const MaterialTable *materials, MaterialId id, Located *located) {
    const Material *inner = material_at(materials, id);
    for (int i = 0; materials->patterns.count && located->to_local && i < TEXTURE_COUNT; i++) {
        if (!inner->texture[i].pattern) continue;
        located->to_group[i] = *located->to_local;
        located->inside_instance |= 1U << i;
    }
    if (!(located->material->set & ~inner->set)) {
        located->material = inner;
        located->material_id = id;
    } else if (id) {
        Material merged = *inner;
        material_inherit(&merged, located->material);
        located->merged = merged;
        located->material = &located->merged;
    }
}

static void enter_space(const Transform *to_local, Located *located) {
    if (to_local && located->to_local) {
        located->composed = transform_then(located->to_local, to_local);
        located->to_local = &located->composed;
    } else if (to_local) {
        located->to_local = to_local;
    }
}

void locate_anywhere(const Scene *scene, double id, Located *located) {
    located->to_local = NULL;
    located->material_id = 0;
    located->material = material_at(&scene->materials, 0);
    located->solid = NOT_CSG;
    located->inside_instance = 0;
    double within = id;
    for (const Group *group = &scene->world;; group = located->object->pointer) {
        const Object *object = holder_of(group, within);
        within -= object->id;
        if (object->kind == OBJECT_CSG) {
            located->solid = id - within;
            object = &((const Csg *)object->pointer)->members.items[(size_t)within].object;
        }
        enter_material(&scene->materials, object->material, located);
        enter_space(object->to_local, located);
        located->object = object;
        if (object->kind != OBJECT_INSTANCE) return;
    }
}
