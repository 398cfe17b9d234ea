/* Finds the glass that hardly turns light aside: window panes, and the bulbs of lamps. Shadow rays go
 * straight through those, which gives sharp shadows and no grain, and only the rest of the glass makes
 * caustics. */
#include "scene/assembly/traits.h"

#include "shapes/model.h"

/* A slab's thickness, as a share of its other sides. */
#define THICKEST_PANE 0.1
/* A bulb's longest side is at most so many times its emitter's, or else the emitter is near its middle. */
#define LARGEST_BULB 20.0
#define LARGEST_OF_ROOM 6.0
/* More than so many are not compared with each other. */
enum { MOST_NEIGHBOURS = 256 };

/* What lies in one group, and may decide whether a shape there is a pane. */
typedef struct Neighbours {
    const Object *sheets[MOST_NEIGHBOURS]; /* clear and flat */
    Bounds sheet_bounds[MOST_NEIGHBOURS], emitters[MOST_NEIGHBOURS];
    int sheet_count, emitter_count;
} Neighbours;

static bool is_sheet(const Object *object) {
    return object->kind < SHAPE_KIND_COUNT && object_is_flat(object) && !object_is_solid(object);
}

/* It measures in the shape's own axes, so a turned slab is one too. */
static bool is_slab(const Object *object) {
    const Model *model = object_model(object);
    if (object->kind != SHAPE_BOX && object->kind != SHAPE_PRISM && object->kind != SHAPE_CONE && !model)
        return false;
    Transform identity = transform_identity(), to_world = object_to_world(object);
    Vec3 size = bounds_size(shape_types[object->kind]->bounds(object_shape(object), &identity));
    for (int axis = 0; axis < 3; axis++)
        size.axis[axis] *= vec_length(transform_vector(&to_world, vec3(axis == 0, axis == 1, axis == 2)));
    double least = lesser(size.x, lesser(size.y, size.z)),
           middle = size.x + size.y + size.z - least - vec_reach(size);
    /* A mesh of many triangles is more likely a lens, or waves. */
    return least <= THICKEST_PANE * middle && (!model || least == 0 || model->mesh->triangle_count <= 12);
}

/* Sheets that meet may be the faces of a prism. */
static bool stands_alone(const Neighbours *around, const Object *sheet, Bounds bounds) {
    if (around->sheet_count == MOST_NEIGHBOURS) return false;
    bounds = bounds_padded(bounds, 1e-9 * vec_reach(bounds_size(bounds)));
    for (int i = 0; i < around->sheet_count; i++)
        if (around->sheets[i] != sheet && !bounds_is_empty(bounds_overlap(bounds, around->sheet_bounds[i])))
            return false;
    return true;
}

static bool is_bulb(const Neighbours *around, Bounds bounds) {
    Vec3 size = bounds_size(bounds);
    for (int i = 0; i < around->emitter_count && bounds_is_finite(bounds); i++) {
        Bounds emitter = around->emitters[i];
        Vec3 room = vec_min(vec_sub(emitter.low, bounds.low), vec_sub(bounds.high, emitter.high));
        double least_room = lesser(room.x, lesser(room.y, room.z));
        if (least_room > 0 && (vec_reach(size) < LARGEST_BULB * vec_reach(bounds_size(emitter)) ||
                               vec_reach(size) < LARGEST_OF_ROOM * least_room))
            return true;
    }
    return false;
}

static void find_neighbours(const Scene *scene, const Group *group, Neighbours *around) {
    around->sheet_count = around->emitter_count = 0;
    for (const Object *object = group->objects.items; object < array_end(&group->objects); object++) {
        if (object->is_clear && is_sheet(object) && around->sheet_count < MOST_NEIGHBOURS) {
            around->sheet_bounds[around->sheet_count] = object_shape_bounds(object);
            around->sheets[around->sheet_count++] = object;
        }
        if (around->emitter_count < MOST_NEIGHBOURS && object_traits(scene, object) & TRAIT_EMITS)
            around->emitters[around->emitter_count++] = scene_object_bounds(object);
    }
}

static void mark_group(const Scene *scene, Group *group, Neighbours *around) {
    find_neighbours(scene, group, around);
    for (Object *object = group->objects.items; object < array_end(&group->objects); object++) {
        /* An OBJECT may become glass where it is placed. */
        if (object->kind == OBJECT_INSTANCE || (group == &scene->world && !object->is_clear)) continue;
        Bounds bounds = scene_object_bounds(object);
        bool bulb = is_bulb(around, bounds);
        if (object->kind != OBJECT_CSG) {
            object->is_pane =
                bulb || (is_sheet(object) ? stands_alone(around, object, bounds) : is_slab(object));
            continue;
        }
        Csg *csg = object->pointer;
        for (size_t i = 0; i < csg->members.count; i++) csg->members.items[i].object.is_pane = bulb;
    }
}

void scene_mark_panes(Scene *scene) {
    Neighbours around;
    for (size_t i = 0; i < scene->prototypes.count; i++)
        mark_group(scene, scene->prototypes.items[i], &around);
    mark_group(scene, &scene->world, &around);
}
