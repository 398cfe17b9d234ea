/* Gathers a scene's lamps, emitters and environment. */
#include "lights/light_sampler.h"

#include <stdlib.h>

static bool add_lamps(LightSampler *lights, const Scene *scene) {
    for (uint32_t i = 0; i < scene->world.lights.count; i++) {
        const Light *lamp = &scene->world.lights.items[i];
        Color radiance = color_from(
            vec_min(vec_abs(vec_scale(color_vec(lamp->color), lamp->intensity)), vec3(1e37, 1e37, 1e37)));
        if (!array_push(&lights->list.sources,
                        (LightSource){.kind = SOURCE_LAMP, .radiance = radiance, .lamp = lamp}) ||
            (lamp->is_sun && !array_push(&lights->suns, i)))
            return false;
        lights->tree_has_lamps |= !lamp->is_sun;
    }
    return true;
}

bool light_sampler_build(LightSampler *lights, const Scene *scene) {
    const Surroundings *surroundings = &scene->settings.surroundings;
    if (!add_lamps(lights, scene)) return diag_out_of_memory(scene->context);
    if (scene->settings.render.bounces == 0) return true;
    if (!emitters_find(scene, &lights->list) ||
        (surroundings->backdrop == BACKDROP_PICTURE &&
         !environment_build(&lights->environment, scene->context, surroundings)))
        return diag_out_of_memory(scene->context);
    return light_tree_build(&lights->tree, scene->context, &lights->list);
}

void light_sampler_free(LightSampler *lights) {
    free(lights->list.sources.items);
    free(lights->list.emitters.items);
    free(lights->suns.items);
    light_tree_free(&lights->tree);
    environment_free(&lights->environment);
    *lights = (LightSampler){0};
}
