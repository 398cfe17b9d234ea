/* Lights, and what surrounds the scene. */
#include "eval/commands/meshes.h"

#define MOST_INTENSITY 1e30

static Surroundings *surroundings(Script *script) {
    return &scene_settings(script->scene)->surroundings;
}

/* A light with transforms of its own is alone in a group that has them. */
static bool finish_light(Script *script, Command *command) {
    Scene *scene = script->scene;
    if (!command->style.has_transform) return scene_add_light(scene, &command->light);
    return scene_open_block(scene, BLOCK_GROUP, command->node->mark) &&
           scene_add_light(scene, &command->light) &&
           scene_close_block(scene, (BlockStyle){.transform = &command->style.transform});
}

bool run_light(Script *script, Command *command) {
    Light *light = &command->light;
    *light = light_default();
    light->span = command->node->mark;
    light->is_sun = command->place == IN_SUN;
    light->position = vec_from(command->arguments.numbers);
    command->finish = finish_light;
    return !light->is_sun || arguments_direction(script, &command->arguments, 0, "the direction of the SUN");
}

bool run_intensity(Script *script, Command *command) {
    Command *block = command->outer;
    return command_number(script, command, RANGE_WITHIN(0, MOST_INTENSITY),
                          block->place == IN_ENVIRONMENT ? &surroundings(script)->picture_intensity
                                                         : &block->light.intensity);
}

bool run_falloff(Script *script, Command *command) {
    return command_number(script, command, RANGE_WITHIN(0, 16), &command->outer->light.falloff);
}

bool run_spot(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    Light *light = &command->outer->light;
    light->is_spot = true;
    light->target = vec_from(given->numbers);
    light->spot_angle = given->numbers[3];
    light->spot_inner = given->numbers[given->count - 1];
    if (vec_reach(vec_sub(light->target, light->position)) == 0)
        return diag_error(script->context, command->node->span,
                          "a SPOT cannot point at the place where the light is");
    return arguments_within(script, given, 3, (Range){0, 180, .above = true}, "a SPOT's angle") &&
           arguments_within(script, given, given->count - 1, RANGE_WITHIN(0, light->spot_angle),
                            "a SPOT's inner angle");
}

static bool has_one_shape(Script *script, const Command *command) {
    const Light *light = &command->outer->light;
    return !light->is_area || light->radius == 0 ||
           diag_error(script->context, command->node->mark, "a light has a RADIUS or an AREA, but not both");
}

bool run_radius(Script *script, Command *command) {
    if (command->outer->place == IN_MESH) return mesh_set_radius(script, command);
    Light *light = &command->outer->light;
    return command_number(script, command, light->is_sun ? (Range){0, 90, .below = true} : RANGE_FROM(0),
                          &light->radius) &&
           has_one_shape(script, command);
}

bool run_area(Script *script, Command *command) {
    Light *light = &command->outer->light;
    light->is_area = true;
    light->area_u = vec_from(command->arguments.numbers);
    light->area_v = vec_from(command->arguments.numbers + 3);
    return has_one_shape(script, command);
}

bool run_samples(Script *script, Command *command) {
    Command *block = command->outer;
    return command_count(script, command, 1, LIMIT_SAMPLES,
                         block->place == IN_IMAGE ? &scene_settings(script->scene)->render.samples
                                                  : &block->light.samples);
}

bool run_ambient_light(Script *script, Command *command) {
    surroundings(script)->has_ambient = true;
    return arguments_color(script, &command->arguments, &(size_t){0}, false, &surroundings(script)->ambient);
}

bool run_background(Script *script, Command *command) {
    surroundings(script)->backdrop = BACKDROP_COLOR;
    surroundings(script)->has_background = true;
    return arguments_color(script, &command->arguments, &(size_t){0}, false,
                           &surroundings(script)->background);
}

bool run_sky(Script *script, Command *command) {
    Surroundings *around = surroundings(script);
    size_t at = 0;
    around->backdrop = BACKDROP_SKY;
    return arguments_color(script, &command->arguments, &at, false, &around->horizon) &&
           arguments_color(script, &command->arguments, &at, false, &around->zenith);
}

bool run_daylight(Script *script, Command *command) {
    Surroundings *around = surroundings(script);
    around->backdrop = BACKDROP_DAYLIGHT;
    around->daylight = vec_from(command->arguments.numbers);
    around->daylight_span = command->node->mark;
    if (!arguments_direction(script, &command->arguments, 0, "the direction of DAYLIGHT")) return false;
    if (around->daylight.y >= 0) return true;
    diag_error(script->context, command->node->span, "this sun is below the horizon");
    diag_hint(script->context,
              "the direction points toward the sun, so its y must be 0 or more, as in DAYLIGHT 1 2 1");
    return false;
}

static bool finish_environment(Script *script, Command *command) {
    if (command->style.has_transform)
        transform_invert(&command->style.transform, &surroundings(script)->to_picture);
    return true;
}

bool run_environment(Script *script, Command *command) {
    Surroundings *around = surroundings(script);
    around->backdrop = BACKDROP_PICTURE;
    around->picture = command_mipmap(script, command);
    around->picture_intensity = 1;
    around->to_picture = transform_identity();
    command->finish = finish_environment;
    return around->picture != NULL;
}

bool run_fog(Script *script, Command *command) {
    Surroundings *around = surroundings(script);
    size_t at = 0;
    if (!arguments_color(script, &command->arguments, &at, false, &around->fog_color)) return false;
    around->fog_distance = command->arguments.numbers[at];
    return arguments_within(script, &command->arguments, at, RANGE_ABOVE(0), "the distance of FOG");
}
