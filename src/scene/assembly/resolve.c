/* Hands each block's transform and surface down to what it holds, and turns CSG blocks into Csgs. */
#include <stdlib.h>

#include "scene/assembly/cuts.h"
#include "scene/assembly/draft.h"
#include "shapes/model.h"
#include "shapes/plane.h"

/* A clear mesh touches what lies within so many roundings of its file, and this share of its size. */
#define TOUCH_ROUNDINGS 32
#define TOUCH_OF_SIZE 0x1p-18

/* Beyond this condition number, a transform's rounding errors may exceed the usual error bound. */
#define WELL_CONDITIONED 32

/* A block that is open. */
typedef struct OpenBlock {
    const Transform *to_local;
    MaterialId material; /* for its next entry to inherit */
    bool awaits_first;   /* its surface goes only to its first operand; the cuts take it from there */
    uint32_t node;       /* inside CSG */
} OpenBlock;

typedef struct Resolver {
    Scene *scene;
    Group *group;
    size_t kept; /* the objects overwrite the entries that have been read */
    ARRAY(OpenBlock) levels;
    OpenBlock outside; /* of all blocks */
    Object csg;        /* the one being built, if its pointer is set */
    size_t csg_level;  /* how many blocks are around it */
} Resolver;

static bool beyond_range(Scene *scene, const Object *object) {
    return diag_error(scene->context, object_span(object),
                      "this is too large, too small or too far away to compute with; "
                      "the limit of sizes and coordinates is 1e30");
}

static bool add_light(Resolver *resolver, Light light, const Transform *to_local) {
    Context *context = resolver->scene->context;
    if (resolver->group->lights.count >= context->limits.of[LIMIT_LIGHTS])
        return diag_limit(context, light.span, LIMIT_LIGHTS);
    Object holder = {.place = light.span.start};
    Transform to_world = transform_identity();
    if (to_local && !transform_invert(to_local, &to_world)) return beyond_range(resolver->scene, &holder);
    if (light.is_sun) {
        light.position = vec_unit(transform_vector(&to_world, light.position));
    } else {
        light.position = transform_point(&to_world, light.position);
        light.target = transform_point(&to_world, light.target);
        light.area_u = transform_vector(&to_world, light.area_u);
        light.area_v = transform_vector(&to_world, light.area_v);
        Vec3 x = vec_from(to_world.m[0]), y = vec_from(to_world.m[1]), z = vec_from(to_world.m[2]);
        light.radius *= cbrt(fabs(vec_dot(x, vec_cross(y, z))));
    }
    double reach =
        vec_reach(light.position) + vec_reach(light.area_u) + vec_reach(light.area_v) + light.radius;
    if (!(reach < OBJECT_FARTHEST)) return beyond_range(resolver->scene, &holder);
    return array_push(&resolver->group->lights, light) || diag_out_of_memory(context);
}

/* Also counts the coordinates of its own space, which may be large where those of the scene are not. */
static bool set_reach(Scene *scene, Object *object, double reach, const Transform *to_world) {
    if (object->to_local) reach += vec_reach(transform_offset(to_world));
    if (!(reach < OBJECT_FARTHEST)) return beyond_range(scene, object);
    object->reach = (float)reach;
    return true;
}

/* Glass from a file of floats stands a hair off what it rests on, and that air would reflect totally. So its
 * reach is raised until its error bound closes the gap, even for a slanting ray, but stays small beside its
 * size.
 */
static void allow_for_rounding(Object *object, double rounding, Bounds bounds) {
    if (rounding == 0 || !bounds_is_finite(bounds)) return;
    double gap = lesser(TOUCH_ROUNDINGS * rounding, TOUCH_OF_SIZE * vec_reach(bounds_size(bounds)));
    object->reach = fmaxf(object->reach, (float)(gap / ERROR_PER_REACH));
}

static double rounding_of(const Object *shape) {
    const Model *model = object_model(shape);
    if (!model) return 0;
    Transform to_world = object_to_world(shape);
    return model->mesh->rounding * transform_gain(&to_world);
}

static bool find_to_world(Scene *scene, const Object *object, Transform *to_world) {
    if (!object->to_local) {
        *to_world = transform_identity();
        return true;
    }
    double range = OBJECT_FARTHEST * OBJECT_FARTHEST;
    return (transform_invert(object->to_local, to_world) && transform_gain(to_world) < range &&
            transform_gain(object->to_local) < range) ||
           beyond_range(scene, object);
}

/* Turns a plane's own space so that its normal is the y axis, and its picture stays where it is. Then one row
 * of the transform is the plane, and no digits are lost between rows that nearly cancel. */
static bool level_plane(Scene *scene, Object *object) {
    Plane *plane = object_own_shape(object);
    Vec3 up = plane->normal, right = shape_rightward(up), near = vec_cross(right, up);
    if (vec_reach(up) == 1) return true;
    Transform turn = {{{right.x, right.y, right.z, 0}, {up.x, up.y, up.z, 0}, {near.x, near.y, near.z, 0}}};
    Transform to_local = transform_then(object->to_local, &turn);
    plane->normal = vec3(0, 1, 0);
    return (object->to_local = arena_copy(&scene->arena, &to_local, sizeof to_local)) ||
           diag_out_of_memory(scene->context);
}

/* A shape that is turned and then squashed may be far smaller than the box around it in its own space, whose
 * coordinates are the ones that get rounded. */
static double reach_of_own_box(const Object *object, const Transform *to_world) {
    Transform identity = transform_identity();
    Bounds own = shape_types[object->kind]->bounds(object_shape(object), &identity);
    return bounds_is_finite(own) ? bounds_reach(transform_bounds(to_world, own)) : 0;
}

bool scene_settle_shape(Scene *scene, Object *object, Bounds *bounds) {
    Transform to_world;
    if (!find_to_world(scene, object, &to_world)) return false;
    const Model *model = object_model(object);
    object->is_clear = material_table_use(&scene->materials, object->material) || (model && model->is_clear);
    *bounds = shape_types[object->kind]->bounds(object_shape(object), &to_world);
    double reach = object->kind == SHAPE_PLANE
                       ? fabs(((const Plane *)object_shape(object))->distance) * transform_gain(&to_world)
                   : bounds_is_empty(*bounds) ? 0
                                              : bounds_reach(*bounds);
    if (object->to_local && transform_gain(&to_world) * transform_gain(object->to_local) > WELL_CONDITIONED) {
        if (object->kind == SHAPE_PLANE && !level_plane(scene, object)) return false;
        reach = greater(reach, reach_of_own_box(object, &to_world));
    }
    if (!set_reach(scene, object, reach, &to_world)) return false;
    if (model && object->is_clear) allow_for_rounding(object, rounding_of(object), *bounds);
    return true;
}

static bool keep(Resolver *resolver, Object *object, Bounds bounds, uint64_t id_count) {
    Group *group = resolver->group;
    Context *context = resolver->scene->context;
    object->id = (double)group->id_count;
    group->id_count += id_count;
    group->bounds = bounds_union(group->bounds, bounds);
    Object *place = &group->objects.items[resolver->kept++];
    if (place != object) *place = *object;
    return group->id_count <= context->limits.of[LIMIT_INSTANCED] ||
           diag_limit(context, object_span(object), LIMIT_INSTANCED);
}

static void note_rounding(Group *group, double rounding, bool is_clear) {
    group->rounding = greater(group->rounding, rounding);
    if (is_clear) group->clear_rounding = greater(group->clear_rounding, rounding);
}

static bool keep_instance(Resolver *resolver, Object *instance) {
    Scene *scene = resolver->scene;
    const Group *prototype = instance->pointer;
    if (prototype->id_count == 0) return true;
    if (prototype->nesting >= resolver->group->nesting) resolver->group->nesting = prototype->nesting + 1;
    if ((uint64_t)resolver->group->nesting > scene->context->limits.of[LIMIT_NESTING])
        return diag_limit(scene->context, object_span(instance), LIMIT_NESTING);
    Transform to_world;
    if (!find_to_world(scene, instance, &to_world)) return false;
    Bounds bounds = transform_bounds(&to_world, prototype->bounds);
    instance->is_clear = material_table_use(&scene->materials, instance->material);
    if (!set_reach(scene, instance, bounds_is_finite(bounds) ? bounds_reach(bounds) : 0, &to_world))
        return false;
    if (prototype->rounding > 0) {
        double gain = transform_gain(&to_world);
        double clear = gain * (instance->is_clear ? prototype->rounding : prototype->clear_rounding);
        allow_for_rounding(instance, clear, bounds);
        note_rounding(resolver->group, gain * prototype->rounding, false);
        note_rounding(resolver->group, clear, true);
    }
    return keep(resolver, instance, bounds, prototype->id_count);
}

static bool add_object(Resolver *resolver, Object *object, const OpenBlock *level) {
    if (object->kind == OBJECT_INSTANCE) {
        const Group *prototype = object->pointer;
        for (size_t i = 0; i < prototype->lights.count; i++)
            if (!add_light(resolver, prototype->lights.items[i], object->to_local)) return false;
    }
    const Model *model = object->kind < SHAPE_KIND_COUNT ? object_model(object) : NULL;
    resolver->group->weight += model ? model->mesh->triangle_count : 1;
    if (resolver->csg.pointer)
        return scene_add_operand(resolver->scene, resolver->csg.pointer, level->node, object);
    if (object->kind == OBJECT_INSTANCE) return keep_instance(resolver, object);
    /* Nothing shares the shape yet, so it can move itself and spare every ray the transform. */
    const ShapeType *type = shape_types[object->kind];
    if (object->to_local && type->absorb && type->absorb(object_own_shape(object), object->to_local))
        object->to_local = NULL;
    Bounds bounds;
    if (!scene_settle_shape(resolver->scene, object, &bounds)) return false;
    if (model) note_rounding(resolver->group, rounding_of(object), object->is_clear);
    return keep(resolver, object, bounds, 1);
}

static bool open_block(Resolver *resolver, const Object *entry, uint32_t parent) {
    static const CsgOperation operations[] = {[BLOCK_GROUP] = CSG_UNION,
                                              [BLOCK_UNION] = CSG_UNION,
                                              [BLOCK_INTERSECTION] = CSG_INTERSECTION,
                                              [BLOCK_DIFFERENCE] = CSG_DIFFERENCE};
    Scene *scene = resolver->scene;
    int kind = entry->kind - ENTRY_OPEN;
    if (kind != BLOCK_GROUP && !resolver->csg.pointer) {
        Csg *csg = arena_copy(&scene->arena, &(Csg){.place = entry->place}, sizeof *csg);
        if (!csg || !array_push(&scene->csgs, csg)) return diag_out_of_memory(scene->context);
        resolver->csg = (Object){.kind = OBJECT_CSG, .place = entry->place, .pointer = csg};
        resolver->csg_level = resolver->levels.count;
    }
    OpenBlock level = {entry->to_local, entry->material, operations[kind] != CSG_UNION, 0};
    bool added = !resolver->csg.pointer ||
                 csg_add_operation(resolver->csg.pointer, parent, operations[kind], &level.node);
    return (added && array_push(&resolver->levels, level)) || diag_out_of_memory(scene->context);
}

static bool close_block(Resolver *resolver) {
    Object object = resolver->csg;
    if (--resolver->levels.count != resolver->csg_level || !object.pointer) return true;
    Csg *csg = object.pointer;
    resolver->csg.pointer = NULL;
    if (!cuts_find_surfaces(resolver->scene, csg)) return false;
    if (!csg_finish(csg)) return diag_out_of_memory(resolver->scene->context);
    size_t id_count = csg->members.count + csg->cut_count;
    for (size_t i = 0; i < id_count; i++) {
        const Object *member = &csg->members.items[i].object;
        object.is_clear |= member->is_clear;
        object.reach = fmaxf(object.reach, member->reach);
        note_rounding(resolver->group, rounding_of(member), member->is_clear);
    }
    return id_count == 0 || keep(resolver, &object, csg->bounds, id_count);
}

static bool inherit(Scene *scene, Object *entry, OpenBlock *level) {
    MaterialId outer = level->material;
    if (level->awaits_first) level->material = 0;
    level->awaits_first = false;
    return material_table_inherit(&scene->materials, &entry->material, outer);
}

static bool resolve_entry(Resolver *resolver, Object *entry) {
    Scene *scene = resolver->scene;
    OpenBlock *level =
        resolver->levels.count ? &resolver->levels.items[resolver->levels.count - 1] : &resolver->outside;
    if (entry->kind == ENTRY_CLOSE) return close_block(resolver);
    if (entry->kind == ENTRY_LIGHT)
        return add_light(resolver, *(const Light *)entry->pointer, level->to_local);
    if (!scene_move_object(scene, entry, level->to_local, false)) return false;
    if (!inherit(scene, entry, level)) return diag_out_of_memory(scene->context);
    return entry->kind >= ENTRY_OPEN ? open_block(resolver, entry, level->node)
                                     : add_object(resolver, entry, level);
}

bool draft_resolve(Scene *scene, Draft *draft) {
    Group *group = draft->group;
    Resolver resolver = {.scene = scene, .group = group, .kept = draft->resolved};
    bool ok = true;
    for (size_t i = draft->resolved; ok && i < group->objects.count; i++)
        ok = resolve_entry(&resolver, &group->objects.items[i]) && !context_cancelled(scene->context);
    group->objects.count = draft->resolved = resolver.kept;
    free(resolver.levels.items);
    return ok;
}

static double largest_rounding(const Object *object) {
    if (object->kind < SHAPE_KIND_COUNT) return rounding_of(object);
    if (object->kind == OBJECT_INSTANCE) {
        Transform to_world = object_to_world(object);
        return ((const Group *)object->pointer)->rounding * transform_gain(&to_world);
    }
    const Csg *csg = object->pointer;
    double rounding = 0;
    for (size_t i = 0; i < csg->members.count; i++)
        rounding = greater(rounding, rounding_of(&csg->members.items[i].object));
    return rounding;
}

void scene_let_meshes_touch_glass(Scene *scene) {
    for (size_t i = 0; i < scene->world.objects.count && scene->world.rounding > 0; i++) {
        Object *object = &scene->world.objects.items[i];
        double rounding = largest_rounding(object);
        if (rounding > 0) allow_for_rounding(object, rounding, scene_object_bounds(object));
    }
}
