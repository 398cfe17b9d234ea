/* Measures a finished scene. */
#include "scene/scene.h"

/* Instances are gone into for tight bounds until this many shapes and triangles have been seen inside them.
 */
enum { WEIGHT_TO_OPEN = 2000000, DEEPEST_TO_OPEN = 64 };

static Transform placement(const Object *object, const Transform *outer) {
    Transform to_world = object_to_world(object);
    return transform_then(&to_world, outer);
}

static Bounds csg_view_bounds(const Csg *csg, const Transform *to_view) {
    Bounds members = bounds_empty();
    for (size_t i = 0; i < csg->members.count; i++) {
        const CsgMember *member = &csg->members.items[i];
        Transform placed = placement(&member->object, to_view);
        Bounds whole = shape_types[member->object.kind]->bounds(object_shape(&member->object), &placed);
        members = bounds_union(members, bounds_overlap(whole, transform_bounds(to_view, member->bounds)));
    }
    return bounds_overlap(members, transform_bounds(to_view, csg->bounds));
}

static Bounds finite_bounds(const Group *group, const Transform *to_view, int depth, size_t *allowance) {
    Bounds all = bounds_empty();
    for (size_t i = 0; i < group->objects.count; i++) {
        const Object *object = &group->objects.items[i];
        const Group *inner = object->pointer;
        Transform placed = placement(object, to_view);
        Bounds bounds;
        if (object->kind < SHAPE_KIND_COUNT) {
            bounds = shape_types[object->kind]->bounds(object_shape(object), &placed);
        } else if (object->kind == OBJECT_CSG) {
            bounds = csg_view_bounds(object->pointer, to_view);
        } else if (inner->weight <= *allowance && depth < DEEPEST_TO_OPEN) {
            *allowance -= inner->weight;
            bounds = finite_bounds(inner, &placed, depth + 1, allowance);
        } else {
            bounds = transform_bounds(&placed, inner->bounds);
        }
        if (bounds_is_finite(bounds)) all = bounds_union(all, bounds);
    }
    return all;
}

Bounds scene_finite_bounds(const Scene *scene, const Transform *to_view) {
    size_t allowance = WEIGHT_TO_OPEN;
    return finite_bounds(&scene->world, to_view, 0, &allowance);
}

static void measure_shape(const Object *object, const Transform *outer, SceneStatistics *statistics) {
    const ShapeType *type = shape_types[object->kind];
    if (!type->measure) return;
    Transform placed = placement(object, outer);
    type->measure(object_shape(object), &placed, &statistics->triangles, &statistics->area);
}

/* A prototype's own figures serve for each placement that scales it evenly. */
static void measure_group(const Scene *scene, const Group *group, const Transform *to_world,
                          SceneStatistics *statistics) {
    for (size_t i = 0; i < group->objects.count && !context_cancelled(scene->context); i++) {
        const Object *object = &group->objects.items[i];
        if (object->kind < SHAPE_KIND_COUNT) {
            measure_shape(object, to_world, statistics);
        } else if (object->kind == OBJECT_CSG) {
            const Csg *csg = object->pointer;
            for (size_t k = 0; k < csg->members.count; k++)
                measure_shape(&csg->members.items[k].object, to_world, statistics);
        } else {
            Group *inner = object->pointer;
            if (!inner->is_measured) {
                Transform identity = transform_identity();
                measure_group(scene, inner, &identity, &inner->statistics);
                inner->is_measured = true;
            }
            Transform placed = placement(object, to_world);
            double scale = transform_even_scale(&placed);
            if (scale == 0 && inner->statistics.triangles) {
                measure_group(scene, inner, &placed, statistics);
            } else {
                statistics->triangles += inner->statistics.triangles;
                statistics->area += inner->statistics.area * scale * scale;
            }
        }
    }
}

SceneStatistics scene_statistics(const Scene *scene) {
    Transform identity = transform_identity();
    SceneStatistics statistics = {.objects = scene->world.id_count - scene->has_studio_floor,
                                  .bounds = scene_finite_bounds(scene, &identity)};
    measure_group(scene, &scene->world, &identity, &statistics);
    return statistics;
}
