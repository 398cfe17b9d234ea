/* Gathers the traits of materials up through meshes, CSG and instances. */
#include "scene/assembly/traits.h"

#include "shapes/model.h"

static unsigned material_traits(const Scene *scene, MaterialId id) {
    const Material *material = material_at(&scene->materials, id);
    return (material_has(material, ATTRIBUTE_EMIT) ? TRAIT_EMITS : 0U) |
           (material_casts_caustics(material) ? TRAIT_CASTS_CAUSTICS : 0U);
}

static unsigned group_traits(const Scene *scene, Group *group) {
    for (size_t i = 0; !group->has_traits && i < group->objects.count; i++)
        group->traits |= object_traits(scene, &group->objects.items[i]);
    group->has_traits = true;
    return group->traits;
}

unsigned object_traits(const Scene *scene, const Object *object) {
    unsigned traits = material_traits(scene, object->material);
    if (object->kind == OBJECT_INSTANCE) return traits | group_traits(scene, object->pointer);
    if (object->kind == OBJECT_CSG) {
        const Csg *csg = object->pointer;
        for (size_t i = 0; i < csg->members.count; i++)
            traits |= object_traits(scene, &csg->members.items[i].object);
    } else if (object->kind == SHAPE_MESH) {
        const MeshShape *shape = object_shape(object);
        for (uint32_t i = 0; shape->material_ids && i < shape->model->mesh->material_count; i++)
            traits |= material_traits(scene, shape->material_ids[i]);
    }
    return traits;
}
