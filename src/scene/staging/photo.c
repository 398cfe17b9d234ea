/* Turns a scene into a photograph. */
#include "scene/staging/photo.h"

#include "materials/presets.h"
#include "scene/staging/backdrop.h"
#include "scene/staging/framing.h"
#include "scene/staging/glow.h"

/* Milk and wax are white only after many bounces. Russian roulette ends most paths long before. */
enum { PHOTO_BOUNCES = 8, BOUNCES_WITH_SCATTERING = 64 };
/* Degrees: a portrait lens, and the radius of a sun or a far lamp that was given none. */
#define PHOTO_FOV 26.0
#define SOFTNESS 1.2
/* The studio's share, where it only stands in for the ambient light, or adds its gleam to a SKY. */
#define STUDIO_AS_AMBIENT 0.2
#define STUDIO_WITH_SKY 0.7
/* Over an endless floor, the rest comes from a spotlight. */
#define STUDIO_WITH_SPOT 0.85
/* Lamps that were set without BOUNCES are meant to do the lighting, and a whole bright sky would drown their
 * shadows. */
#define SKY_HELD_BACK 0.65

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
    if (!render->has_tone) render->tone = TONE_PHOTO;
    Camera *camera = &scene->settings.camera;
    if (!camera->has_from && !camera->has_fov) camera->fov = lesser(camera->fov, PHOTO_FOV);
}

static double distance_to(Bounds box, Vec3 point) {
    return vec_length(vec_sub(point, vec_min(vec_max(point, box.low), box.high)));
}

/* No real lamp is a point. One among the shapes is left so, lest it reach into a wall. */
static void soften_lamps(Scene *scene, Bounds shapes) {
    for (Light *light = scene->world.lights.items; light < array_end(&scene->world.lights); light++) {
        if (light->is_area || light->radius > 0 || bounds_is_empty(shapes)) continue;
        light->radius = light->is_sun ? SOFTNESS : distance_to(shapes, light->position) * radians(SOFTNESS);
    }
}

static bool add_to_own_lights(Scene *scene, bool is_plain) {
    Surroundings *surroundings = &scene->settings.surroundings;
    surroundings->shows_page = is_plain && surroundings->fog_distance == 0;
    /* Under a black sky, shadows and metal would be black too. */
    double ambient = STUDIO_AS_AMBIENT * color_largest(surroundings->ambient);
    if (surroundings->shows_page && color_largest(surroundings->background) <= 0 && ambient > 0)
        return studio_add_lights(scene, ambient);
    if (scene->world.lights.count && !scene->settings.render.has_bounces)
        surroundings->held_back = SKY_HELD_BACK;
    return true;
}

static bool add_studio(Scene *scene, Bounds shapes) {
    Surroundings *surroundings = &scene->settings.surroundings;
    surroundings->shows_page = surroundings->has_background && surroundings->fog_distance == 0;
    /* A studio needs no metering, but a room that stands in it does, and so does a spotlit floor. */
    scene->is_exposed = bounds_is_empty(shapes) || distance_to(shapes, scene->settings.camera.from) > 0;
    if (bounds_is_finite(scene->world.bounds)) return studio_add_lights(scene, 1) && studio_add_floor(scene);
    if (!framing_has_floor(scene) || scene->materials.has_catcher) return studio_add_lights(scene, 1);
    scene->is_exposed = false;
    return studio_add_lights(scene, STUDIO_WITH_SPOT) && studio_add_spot(scene, shapes);
}

bool photo_light(Scene *scene) {
    Backdrop backdrop = scene->settings.surroundings.backdrop;
    Transform identity = transform_identity();
    Bounds shapes = scene_finite_bounds(scene, &identity);
    soften_lamps(scene, shapes);
    if (backdrop == BACKDROP_PICTURE || scene->settings.render.bounces == 0) return true;
    if (scene->world.lights.count || glow_lights_scene(scene))
        return add_to_own_lights(scene, backdrop == BACKDROP_COLOR);
    return backdrop == BACKDROP_SKY ? studio_add_lights(scene, STUDIO_WITH_SKY) : add_studio(scene, shapes);
}
