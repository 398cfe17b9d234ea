/* Measures entries, prototypes and CSG in one way: each shape's box is taken in the final space, so that
 * turning a block does not loosen it, and the boxes are combined on a stack of open operations. */
#include "scene/assembly/tight_bounds.h"

#include <stdlib.h>

#include "scene/assembly/draft.h"
#include "shapes/model.h"
#include "shapes/polytope.h"
#include "shapes/profile.h"

enum { STEPS_PER_SHAPE = 2, PARTS_PER_STEP = 4 };

typedef struct BoxOperand {
    Bounds bounds;
    bool is_plane;
    Plane plane;
} BoxOperand;

/* An operation whose operands are being measured. */
typedef struct BoxLevel {
    CsgOperation operation;
    uint32_t node; /* of a Csg */
    Transform to_view;
    BoxOperand result;
    size_t operands;
    size_t first_wall; /* its planes are the walls from here on */
} BoxLevel;

typedef struct BoxMeter {
    Scene *scene;
    Span span;
    uint64_t *steps;
    ARRAY(BoxLevel) levels;
    ARRAY(Plane) walls;
} BoxMeter;

static bool charge(const BoxMeter *meter, uint64_t steps) {
    Context *context = meter->scene->context;
    *meter->steps += steps;
    return !context_cancelled(context) && (*meter->steps <= context->limits.of[LIMIT_STEPS] ||
                                           diag_limit(context, meter->span, LIMIT_STEPS));
}

static BoxLevel *top(const BoxMeter *meter) {
    return &meter->levels.items[meter->levels.count - 1];
}

static bool open_level(BoxMeter *meter, CsgOperation operation, uint32_t node, const Transform *to_view) {
    BoxLevel level = {operation, node, *to_view, {.bounds = bounds_empty()}, 0, meter->walls.count};
    return charge(meter, 1) &&
           (array_push(&meter->levels, level) || diag_out_of_memory(meter->scene->context));
}

static bool add_operand(BoxMeter *meter, BoxOperand operand) {
    BoxLevel *level = top(meter);
    bool is_first = level->operands++ == 0;
    if (is_first)
        level->result = operand;
    else if (level->operation == CSG_UNION)
        level->result.bounds = bounds_union(level->result.bounds, operand.bounds);
    else if (level->operation == CSG_INTERSECTION)
        level->result.bounds = bounds_overlap(level->result.bounds, operand.bounds);
    level->result.is_plane &= is_first;
    if (!operand.is_plane || level->operation == CSG_UNION) return true;
    double side = level->operation == CSG_DIFFERENCE && !is_first ? -1 : 1;
    return array_push(&meter->walls,
                      (Plane){vec_scale(operand.plane.normal, side), operand.plane.distance * side}) ||
           diag_out_of_memory(meter->scene->context);
}

/* polytope_bounds leaves a margin for rounding. A side that no wall moves, or that a wall lies in, needs
 * none. */
static Bounds cut_by_walls(const Plane *walls, size_t count, Bounds box) {
    for (const Plane *wall = walls; wall < walls + count; wall++)
        for (int axis = 0; axis < 3; axis++) {
            if (wall->normal.axis[(axis + 1) % 3] != 0 || wall->normal.axis[(axis + 2) % 3] != 0) continue;
            if (wall->normal.axis[axis] > 0)
                box.high.axis[axis] = lesser(box.high.axis[axis], wall->distance);
            else
                box.low.axis[axis] = greater(box.low.axis[axis], 0 - wall->distance);
        }
    return bounds_is_empty(box) ? box : bounds_overlap(box, polytope_bounds(walls, count, box));
}

static bool close_level(BoxMeter *meter) {
    BoxLevel level = meter->levels.items[--meter->levels.count];
    size_t walls = meter->walls.count - level.first_wall;
    if (walls > 0)
        level.result.bounds = cut_by_walls(meter->walls.items + level.first_wall, walls, level.result.bounds);
    meter->walls.count = level.first_wall;
    return add_operand(meter, level.result);
}

static Plane viewed_plane(const Plane *plane, const Transform *to_view) {
    Vec3 u = vec_perpendicular(plane->normal), v = vec_cross(plane->normal, u);
    Vec3 normal =
        vec_unit(vec_cross(vec_unit(transform_vector(to_view, u)), vec_unit(transform_vector(to_view, v))));
    if (vec_dot(normal, transform_vector(to_view, plane->normal)) < 0) normal = vec_scale(normal, -1);
    return (Plane){normal,
                   vec_dot(normal, transform_point(to_view, vec_scale(plane->normal, plane->distance)))};
}

static bool keeps_axes(const Transform *transform) {
    int zeros = 0;
    for (int i = 0; i < 9; i++) zeros += transform->m[i / 3][i % 3] == 0;
    return zeros == 6;
}

static Bounds mesh_bounds(const Mesh *mesh, const Transform *to_view) {
    Bounds all = bounds_empty();
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        Vec3 corners[3];
        model_corners(mesh, i, corners);
        all = bounds_union(all, shape_points_bounds(corners, 3, to_view));
    }
    return all;
}

static Bounds lathe_bounds(const Profile *profile, const Transform *to_view) {
    Bounds all = bounds_empty();
    for (const ProfileStep *step = profile->steps; step < profile->steps + profile->count; step++)
        for (int end = 0; end < 2; end++) {
            Vec3 point = end ? step->to : step->from;
            all =
                bounds_union(all, shape_circle_bounds(vec3(0, point.y, 0), vec3(0, 1, 0), point.x, to_view));
        }
    return all;
}

/* A shape's own `bounds` need only be good enough for a tree. For meshes and lathes they are loose. */
static bool measure_shape(BoxMeter *meter, const Object *object, const Transform *to_view) {
    const void *shape = object_shape(object);
    const Model *model = object_model(object);
    BoxOperand operand = {.is_plane = object->kind == SHAPE_PLANE};
    size_t parts = 0;
    if (model && !keeps_axes(to_view)) {
        parts = model->mesh->triangle_count;
        operand.bounds = mesh_bounds(model->mesh, to_view);
    } else if (object->kind == SHAPE_LATHE) {
        parts = (size_t)PARTS_PER_STEP * ((const Profile *)shape)->count;
        operand.bounds = lathe_bounds(shape, to_view);
    } else {
        operand.bounds = shape_types[object->kind]->bounds(shape, to_view);
    }
    if (operand.is_plane) operand.plane = viewed_plane(shape, to_view);
    return charge(meter, STEPS_PER_SHAPE + parts / PARTS_PER_STEP) && add_operand(meter, operand);
}

static Transform viewed(const BoxMeter *meter, const Object *object) {
    if (!object->to_local) return top(meter)->to_view;
    Transform to_world = object_to_world(object);
    return transform_then(&to_world, &top(meter)->to_view);
}

/* Its nodes are in preorder, and its members in the order of their nodes. */
static bool measure_csg(BoxMeter *meter, const Csg *csg, const Transform *to_view) {
    size_t outside = meter->levels.count;
    const CsgMember *member = csg->members.items;
    bool ok = true;
    for (uint32_t i = 0; ok && i < csg->nodes.count; i++) {
        const CsgNode *node = &csg->nodes.items[i];
        while (ok && i > 0 && top(meter)->node != node->parent) ok = close_level(meter);
        if (node->operation != CSG_MEMBER) {
            ok = ok && open_level(meter, node->operation, i, to_view);
            continue;
        }
        Transform placed = viewed(meter, &member->object);
        ok = ok && measure_shape(meter, &member++->object, &placed);
    }
    while (ok && meter->levels.count > outside) ok = close_level(meter);
    return ok;
}

static bool measure_entries(BoxMeter *meter, const Object *entries, size_t count);

static bool measure_group(BoxMeter *meter, const Group *group, const Transform *to_view) {
    return open_level(meter, CSG_UNION, 0, to_view) &&
           measure_entries(meter, group->objects.items, group->objects.count) && close_level(meter);
}

static bool measure_entries(BoxMeter *meter, const Object *entries, size_t count) {
    static const CsgOperation operations[] = {[BLOCK_GROUP] = CSG_UNION,
                                              [BLOCK_UNION] = CSG_UNION,
                                              [BLOCK_INTERSECTION] = CSG_INTERSECTION,
                                              [BLOCK_DIFFERENCE] = CSG_DIFFERENCE};
    for (size_t i = 0; i < count; i++) {
        const Object *entry = &entries[i];
        if (entry->kind == ENTRY_LIGHT) continue;
        Transform to_view = viewed(meter, entry);
        bool ok = entry->kind == ENTRY_CLOSE ? close_level(meter)
                  : entry->kind >= ENTRY_OPEN
                      ? open_level(meter, operations[entry->kind - ENTRY_OPEN], 0, &to_view)
                  : entry->kind == OBJECT_INSTANCE ? measure_group(meter, entry->pointer, &to_view)
                  : entry->kind == OBJECT_CSG      ? measure_csg(meter, entry->pointer, &to_view)
                                                   : measure_shape(meter, entry, &to_view);
        if (!ok) return false;
    }
    return true;
}

/* A block among the entries may still be open. */
static bool measure(BoxMeter meter, const Object *entries, size_t count, const Transform *to_view,
                    Bounds *bounds) {
    bool ok = open_level(&meter, CSG_UNION, 0, to_view) && measure_entries(&meter, entries, count);
    while (ok && meter.levels.count > 1) ok = close_level(&meter);
    if (ok) *bounds = top(&meter)->result.bounds;
    free(meter.levels.items);
    free(meter.walls.items);
    if (!ok || bounds_is_finite(*bounds)) return ok;
    Context *context = meter.scene->context;
    if (bounds_is_empty(*bounds))
        return diag_error(context, meter.span, "there is no shape here to take the bounding box of");
    diag_error(context, meter.span, "the bounding box is endless");
    diag_hint(context, "a PLANE has no end: move it out of the block, or use a BOX or a QUAD");
    return false;
}

bool scene_prototype_bounds(Scene *scene, PrototypeId prototype, Span span, uint64_t *steps, Bounds *bounds) {
    const Group *group = scene->prototypes.items[prototype];
    Transform identity = transform_identity();
    BoxMeter meter = {.scene = scene, .span = span};
    meter.steps = steps;
    return measure(meter, group->objects.items, group->objects.count, &identity, bounds);
}

bool scene_aligned_transform(Scene *scene, const Object *entry, const Object *end, BlockStyle style,
                             Transform *whole) {
    const Alignment *alignment = style.alignment;
    BoxMeter meter = {.scene = scene, .span = alignment->span, .steps = alignment->steps};
    Bounds box = bounds_empty();
    if (!measure(meter, entry, (size_t)(end - entry), &alignment->before, &box)) return false;
    *whole = alignment->before;
    for (int axis = 0; axis < 3; axis++) {
        double share = (alignment->anchor.axis[axis] + 1) / 2;
        whole->m[axis][3] +=
            alignment->target.axis[axis] - ((1 - share) * box.low.axis[axis] + share * box.high.axis[axis]);
    }
    if (style.transform) *whole = transform_then(whole, style.transform);
    return true;
}
