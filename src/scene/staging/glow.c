/* A rough sum of the power that shapes emit, as area times radiance. */
#include "scene/staging/glow.h"

#include "scene/assembly/traits.h"
#include "shapes/model.h"

/* Of the square of the scene's diagonal. The Cornell box's lamp has eight times as much. */
#define LEAST_POWER 0.03
/* A scene with more glowing parts than this is taken to be lit by them. */
enum { MOST_PARTS = 1000000 };

typedef struct Glow {
    const Scene *scene;
    double power;
    size_t parts;
} Glow;

static const Texture *emission_of(const Scene *scene, MaterialId id) {
    return &material_at(&scene->materials, id)->texture[ATTRIBUTE_EMIT];
}

/* Half of the box's surface is about that of a ball in it, and is the area of a flat shape. */
static double power_in_box(const Scene *scene, MaterialId id, Bounds box) {
    double radiance = color_largest(emission_of(scene, id)->color);
    if (radiance <= 0 || bounds_is_empty(box)) return 0;
    Vec3 size = bounds_size(box);
    return bounds_is_finite(box) ? radiance * (size.x * size.y + size.y * size.z + size.z * size.x)
                                 : INFINITY;
}

/* What a model file paints with light, or makes no brighter than white, is a screen or a dial, not a lamp. */
static double power_of_triangles(const Scene *scene, const MeshShape *shape) {
    const Mesh *mesh = shape->model->mesh;
    double power = 0;
    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        if (!mesh->material_of || mesh->material_of[triangle] == MESH_NONE) continue;
        const Texture *emission = emission_of(scene, shape->material_ids[mesh->material_of[triangle]]);
        if (emission->pattern || color_largest(emission->color) <= 1) continue;
        Vec3 corners[3];
        model_corners(mesh, triangle, corners);
        power += color_largest(emission->color) *
                 vec_length(vec_cross(vec_sub(corners[1], corners[0]), vec_sub(corners[2], corners[0]))) / 2;
    }
    return power;
}

static double area_gain(const Transform *to_local) {
    if (!to_local) return 1;
    double volume =
        vec_dot(vec_from(to_local->m[0]), vec_cross(vec_from(to_local->m[1]), vec_from(to_local->m[2])));
    return pow(fabs(volume), -2.0 / 3);
}

static void add_object(Glow *glow, const Object *object, double gain) {
    const Scene *scene = glow->scene;
    if (glow->parts > MOST_PARTS || !(object_traits(scene, object) & TRAIT_EMITS)) return;
    glow->parts++;
    double own = power_in_box(scene, object->material, scene_object_bounds(object));
    if (own > 0) {
        glow->power += gain * own;
    } else if (object->kind == OBJECT_INSTANCE) {
        const Group *group = object->pointer;
        for (size_t i = 0; i < group->objects.count; i++)
            add_object(glow, &group->objects.items[i], gain * area_gain(object->to_local));
        glow->parts += group->objects.count / 16;
    } else if (object->kind == OBJECT_CSG) {
        const Csg *csg = object->pointer;
        for (size_t i = 0; i < csg->members.count; i++) add_object(glow, &csg->members.items[i].object, gain);
    } else if (object->kind == SHAPE_MESH) {
        const MeshShape *shape = object_shape(object);
        glow->power += gain * area_gain(object->to_local) * power_of_triangles(scene, shape);
        glow->parts += shape->model->mesh->triangle_count / 1024;
    }
}

bool glow_lights_scene(const Scene *scene) {
    if (!scene->materials.has_emission) return false;
    Glow glow = {.scene = scene};
    for (size_t i = 0; i < scene->world.objects.count; i++)
        add_object(&glow, &scene->world.objects.items[i], 1);
    Transform identity = transform_identity();
    Bounds shapes = scene_finite_bounds(scene, &identity);
    double diagonal = bounds_is_empty(shapes) ? 0 : vec_length(bounds_size(shapes));
    return glow.parts > MOST_PARTS || glow.power > LEAST_POWER * diagonal * diagonal;
}
