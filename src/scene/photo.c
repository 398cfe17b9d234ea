/* Turns a scene into a photograph. */
#include "scene/photo.h"

#include "materials/presets.h"
#include "scene/backdrop.h"
#include "scene/framing.h"

/* Milk and wax are white only after many bounces. Russian roulette ends most paths long before. */
enum { PHOTO_BOUNCES = 8, BOUNCES_WITH_SCATTERING = 64 };
/* Degrees: a portrait lens, and the radius of a sun or a far lamp that was given none. */
#define PHOTO_FOV 26.0
#define SOFTNESS 1.2
/* The studio's share, where it only stands in for the ambient light, or adds its gleam to a SKY. */
#define STUDIO_AS_AMBIENT 0.2
#define STUDIO_WITH_SKY 0.7

void photo_set_up(Scene *scene) {
    RenderSettings *render = &scene->settings.render;
    MaterialTable *table = &scene->materials;
    bool scatters = false;
    for (size_t i = 0; i < table->materials.count; i++) {
        Material *material = &table->materials.items[i];
        presets_make_physical(table, material);
        table->has_physical |= material_is_physical(material);
        scatters |= material_number(material, ATTRIBUTE_SCATTERING) > 0;
    }
    if (!render->has_bounces) render->bounces = scatters ? BOUNCES_WITH_SCATTERING : PHOTO_BOUNCES;
    if (!render->has_caustics) render->caustics = true;
    if (!render->has_denoise) render->denoise = true;
    if (!render->has_tone) render->tone = TONE_FILMIC;
    Camera *camera = &scene->settings.camera;
    if (!camera->has_from && !camera->has_fov) camera->fov = lesser(camera->fov, PHOTO_FOV);
}

/* No real lamp is a point. One among the shapes is left so, lest it reach into a wall. */
static void soften_lamps(Scene *scene) {
    Transform identity = transform_identity();
    Bounds shapes = scene_finite_bounds(scene, &identity);
    for (Light *light = scene->world.lights.items;
         light < scene->world.lights.items + scene->world.lights.count; light++) {
        if (light->is_area || light->radius > 0 || bounds_is_empty(shapes)) continue;
        double distance =
            vec_length(vec_sub(light->position, vec_min(vec_max(light->position, shapes.low), shapes.high)));
        light->radius = light->is_sun ? SOFTNESS : distance * radians(SOFTNESS);
    }
}

bool photo_light(Scene *scene) {
    Surroundings *surroundings = &scene->settings.surroundings;
    bool is_plain = surroundings->backdrop == BACKDROP_COLOR, has_lamps = scene->world.lights.count > 0;
    bool is_clear_air = surroundings->fog_distance == 0;
    soften_lamps(scene);
    if (surroundings->backdrop == BACKDROP_PICTURE || scene->settings.render.bounces == 0) return true;
    if (has_lamps || scene->materials.has_emission) {
        /* Under a black sky, shadows and metal would be black too. */
        double ambient = STUDIO_AS_AMBIENT * color_largest(surroundings->ambient);
        surroundings->shows_page = is_plain && is_clear_air;
        return !surroundings->shows_page || color_largest(surroundings->background) > 0 || ambient <= 0 ||
               studio_add_lights(scene, ambient);
    }
    surroundings->shows_page = is_plain && is_clear_air && surroundings->has_background;
    scene->has_studio = is_plain;
    return studio_add_lights(scene, is_plain ? 1 : STUDIO_WITH_SKY) &&
           (framing_has_floor(scene) || !is_plain || studio_add_floor(scene));
}
