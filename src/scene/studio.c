/* The studio of a photograph: a seamless backdrop, soft boxes, and darkness for metal to draw its form with.
 * In its own space the camera looks toward -z, with y up. */
#include "scene/backdrop.h"

#define BACKDROP_LEVEL 0.5
/* The floor is this share of the shapes' size below them, so that it hides no flat shape. */
#define FLOOR_CLEARANCE 1e-4

typedef struct SoftBox {
    double azimuth, elevation; /* degrees, from the camera's side toward its right, and upward */
    double width, height;      /* tangents of half its angles */
    Vec3 radiance;
} SoftBox;

/* The key, the fill, a strip above and behind, and a thin one for the rim. */
static const SoftBox boxes[] = {
    {-48, 44, 0.36, 0.28, {{7.6, 7.4, 7.1}}},
    {62, 16, 0.2, 0.42, {{2.3, 2.4, 2.55}}},
    {165, 62, 0.55, 0.15, {{3.6, 3.6, 3.7}}},
    {-112, 14, 0.07, 0.45, {{3.4, 3.4, 3.4}}},
};

typedef struct Studio {
    View boxes[COUNT_OF(boxes)];
    double strength;
    Vec3 paper;
    const Surroundings *sky; /* stands in for the walls, if the scene has a SKY */
    Vec3 world_up;           /* in the studio's space */
} Studio;

static double smoothstep(double from, double to, double x) {
    double t = lesser(greater((x - from) / (to - from), 0), 1);
    return t * t * (3 - 2 * t);
}

/* The paper runs under the shapes and up behind them. The camera's side of the room is dark. */
static Vec3 walls(const Studio *studio, Vec3 direction) {
    if (studio->sky) {
        double height = greater(vec_dot(direction, studio->world_up), 0);
        return vec_add(vec_scale(color_vec(studio->sky->horizon), 1 - height),
                       vec_scale(color_vec(studio->sky->zenith), height));
    }
    double behind = smoothstep(0.1, -0.6, direction.z), top = lerp(0.02, 0.75, behind),
           paper = 1 - smoothstep(top - lerp(0.14, 0.55, behind), top, direction.y);
    double shade = lerp(0.55, 1, smoothstep(0.7, -0.3, direction.z)),
           dark = 0.045 + 0.1 * greater(direction.y, 0);
    return vec_add(vec_scale(studio->paper, paper * shade),
                   vec_scale(vec3(dark, dark, dark), studio->strength * (1 - paper)));
}

static Vec3 paint_studio(const void *user, Vec3 direction) {
    const Studio *studio = user;
    Vec3 radiance = walls(studio, direction);
    for (size_t i = 0; i < COUNT_OF(boxes); i++) {
        const View *axes = &studio->boxes[i];
        double depth = vec_dot(direction, axes->ahead);
        if (depth <= 0) continue;
        double x = fabs(vec_dot(direction, axes->right)) / depth,
               y = fabs(vec_dot(direction, axes->up)) / depth, edge = 0.025;
        double cover =
            smoothstep(edge, -edge, x - boxes[i].width) * smoothstep(edge, -edge, y - boxes[i].height);
        /* Cloth over a lamp is brightest in the middle. */
        double cloth = 1.2 - 0.3 * (x * x / (boxes[i].width * boxes[i].width) +
                                    y * y / (boxes[i].height * boxes[i].height));
        if (cover > 0)
            radiance = vec_add(radiance, vec_scale(boxes[i].radiance, studio->strength * cover * cloth));
    }
    return radiance;
}

static View level_view(const Camera *camera) {
    View view = camera_view(camera);
    Vec3 up = vec_unit(camera->up),
         right = vec_unit(vec_sub(view.right, vec_scale(up, vec_dot(view.right, up))));
    return (View){right, up, vec_cross(up, right)};
}

bool studio_add_lights(Scene *scene, double strength) {
    const Surroundings *surroundings = &scene->settings.surroundings, before = *surroundings;
    Transform to_studio = view_transform(level_view(&scene->settings.camera), vec3(0, 0, 0));
    Studio studio = {.strength = strength,
                     .sky = before.backdrop == BACKDROP_SKY ? &before : NULL,
                     .world_up = transform_vector(&to_studio, vec3(0, 1, 0))};
    /* Paper of the page's colour, but never so bright or dark that the shapes lose their form. */
    studio.paper = vec_scale(vec3(1, 1, 1.02), BACKDROP_LEVEL * strength);
    if (surroundings->shows_page)
        studio.paper = vec_add(vec_scale(vec_min(color_vec(before.background), vec3(1, 1, 1)), 0.55),
                               vec_scale(studio.paper, 0.15));
    for (size_t i = 0; i < COUNT_OF(boxes); i++) {
        double azimuth = boxes[i].azimuth, across = cos_degrees(boxes[i].elevation);
        Vec3 ahead = vec3(across * sin_degrees(azimuth), sin_degrees(boxes[i].elevation),
                          across * cos_degrees(azimuth)),
             right = vec3(cos_degrees(azimuth), 0, -sin_degrees(azimuth));
        studio.boxes[i] = (View){right, vec_cross(ahead, right), ahead};
    }
    return backdrop_paint(scene, &to_studio, paint_studio, &studio);
}

bool studio_add_floor(Scene *scene) {
    const Camera *camera = &scene->settings.camera;
    View view = level_view(camera);
    Transform to_studio = view_transform(view, vec3(0, 0, 0));
    Bounds shapes = scene_finite_bounds(scene, &to_studio);
    Plane floor = {view.up, shapes.low.y - FLOOR_CLEARANCE * vec_reach(bounds_size(shapes))};
    if (!bounds_is_finite(shapes) ||
        vec_dot(camera->from, view.up) - camera->ortho_height / 2 <= floor.distance)
        return true;

    Material material = material_default();
    material_set_number(&material, ATTRIBUTE_SHADOW_CATCHER, 1);
    material_set_texture(&material, ATTRIBUTE_COLOR, (Texture){color_grey(0.6F), 0});
    Object object = {.kind = SHAPE_PLANE,
                     .is_inline = true,
                     .reach = (float)fabs(floor.distance),
                     .id = (double)scene->world.id_count};
    *(Plane *)object_own_shape(&object) = floor;
    if (!scene_add_material(scene, &material, &object.material)) return false;
    material_table_use(&scene->materials, object.material);
    if (!array_push(&scene->world.objects, object)) return diag_out_of_memory(scene->context);
    scene->world.id_count++;
    return scene->has_studio_floor = true;
}
