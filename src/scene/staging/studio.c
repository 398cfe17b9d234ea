/* The studio of a photograph: a seamless backdrop, soft boxes, and darkness for metal to draw its form with.
 * In its own space the camera looks toward -z, with y up. */
#include "scene/staging/backdrop.h"

#define BACKDROP_LEVEL 0.5
#define BACKDROP_GLOW 1.1
#define CARD_LEVEL 1.0
#define SPOT_LEVEL 1.0
/* The floor is this share of the shapes' size below them, so that it hides no flat shape. */
#define FLOOR_CLEARANCE 1e-4

typedef struct SoftBox {
    double azimuth, elevation; /* degrees, from the camera's side toward its right, and upward */
    double width, height;      /* tangents of half its angles */
    Vec3 radiance;
} SoftBox;

/* The key, the fill, a strip above and behind, and a thin one for the rim. */
static const SoftBox boxes[] = {
    {-58, 46, 0.27, 0.22, {{11.4, 11.2, 10.9}}},
    {62, 16, 0.11, 0.42, {{2.3, 2.4, 2.55}}},
    {165, 62, 0.55, 0.15, {{2.6, 2.6, 2.7}}},
    {-112, 14, 0.07, 0.45, {{3.4, 3.4, 3.4}}},
};

typedef struct Studio {
    View boxes[COUNT_OF(boxes)];
    double strength;
    Vec3 paper;
    double glow;             /* how many times its own light the paper gains behind the shapes */
    Vec3 ahead;              /* of the camera */
    double glow_radius;      /* degrees */
    const Surroundings *sky; /* stands in for the walls, if the scene has a SKY */
    Vec3 world_up;           /* in the studio's space */
} Studio;

static double smoothstep(double from, double to, double x) {
    double t = lesser(greater((x - from) / (to - from), 0), 1);
    return t * t * (3 - 2 * t);
}

/* 1 at the middle of a pool of light, and 0 from `radius` degrees away. */
static double pool(Vec3 direction, Vec3 middle, double radius) {
    double nearness = smoothstep(cos_degrees(radius), 1, vec_dot(direction, vec_unit(middle)));
    return nearness * nearness;
}

/* Black flags stand to the left and right, a little behind. They give glass its dark edges. */
static double flags(Vec3 direction) {
    return smoothstep(-0.56, -0.42, direction.z) * smoothstep(0.3, 0.15, direction.z) *
           smoothstep(-0.8, -0.55, direction.y);
}

/* The paper runs under the shapes and up behind them, and is lit where the camera sees it. The camera's side
 * of the room is dark, but for a graded card on the floor, which is what upright faces of metal mirror. */
static Vec3 walls(const Studio *studio, Vec3 direction) {
    if (studio->sky) {
        double height = greater(vec_dot(direction, studio->world_up), 0);
        return vec_add(vec_scale(color_vec(studio->sky->horizon), 1 - height),
                       vec_scale(color_vec(studio->sky->zenith), height));
    }
    double behind = smoothstep(0.1, -0.6, direction.z), top = lerp(0.02, 0.75, behind),
           paper = 1 - smoothstep(top - lerp(0.14, 0.55, behind), top, direction.y);
    paper *= 1 - flags(direction);
    double lit = studio->glow * pool(direction, studio->ahead, studio->glow_radius),
           card = CARD_LEVEL * pool(direction, vec3(-0.85, -0.25, 0.47), 48) *
                  smoothstep(0.05, -0.1, direction.y),
           dark = 0.03 + 0.22 * greater(direction.y, 0), grey = studio->strength * lerp(dark, card, paper);
    return vec_add(vec_scale(studio->paper, paper * (1 + lit)), vec3(grey, grey, grey));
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
    const Camera *camera = &scene->settings.camera;
    Transform to_studio = view_transform(level_view(camera), vec3(0, 0, 0));
    Studio studio = {.strength = strength,
                     .glow = surroundings->shows_page ? 0 : BACKDROP_GLOW,
                     .ahead = transform_vector(&to_studio, camera_view(camera).ahead),
                     .glow_radius = lesser(greater(1.3 * camera->fov, 20), 80),
                     .sky = before.backdrop == BACKDROP_SKY ? &before : NULL,
                     .world_up = transform_vector(&to_studio, vec3(0, 1, 0))};
    /* Paper of the page's colour, but never so bright or dark that the shapes lose their form. */
    studio.paper = vec_scale(vec3(0.98, 1, 1.04), BACKDROP_LEVEL * strength);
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

/* Light from afar lays one flat shade on an endless floor. This makes a pool on it, from the side and a
 * little behind, so that the shadow and what glass gathers in it are seen. */
bool studio_add_spot(Scene *scene, Bounds shapes) {
    double size = bounds_is_empty(shapes) ? 0 : vec_length(bounds_size(shapes)), distance = 2.5 * size;
    /* The square of the distance must fit in a colour's floats. */
    if (!(distance > 1e-15 && distance < 1e15)) return true;
    View view = level_view(&scene->settings.camera);
    Vec3 toward = vec_unit(vec_add(vec_sub(view.up, vec_scale(view.right, 0.7)), vec_scale(view.ahead, 0.1)));
    Light spot = light_default();
    spot.is_spot = true;
    spot.target = bounds_centre(shapes);
    spot.position = vec_add(spot.target, vec_scale(toward, distance));
    spot.spot_inner = 6;
    spot.spot_angle = 28;
    spot.radius = 0.04 * distance;
    spot.falloff = 2;
    spot.intensity = SPOT_LEVEL * distance * distance;
    return array_push(&scene->world.lights, spot) || diag_out_of_memory(scene->context);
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
