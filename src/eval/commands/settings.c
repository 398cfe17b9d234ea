/* The blocks of CAMERA and IMAGE. */
#include <limits.h>
#include <string.h>

#include "eval/command.h"

static Camera *camera(Script *script) {
    return &scene_settings(script->scene)->camera;
}

static RenderSettings *render(Script *script) {
    return &scene_settings(script->scene)->render;
}

bool run_camera(Script *script, Command *command) {
    camera(script)->span = command->node->mark;
    return true;
}

bool run_from(Script *script, Command *command) {
    camera(script)->has_from = true;
    camera(script)->from = vec_from(command->arguments.numbers);
    return true;
}

bool run_at(Script *script, Command *command) {
    camera(script)->has_at = true;
    camera(script)->at = vec_from(command->arguments.numbers);
    return true;
}

bool run_up(Script *script, Command *command) {
    camera(script)->up = vec_from(command->arguments.numbers);
    return arguments_direction(script, &command->arguments, 0, "the direction UP");
}

bool run_fov(Script *script, Command *command) {
    camera(script)->ortho_height = 0;
    camera(script)->is_panorama = false;
    camera(script)->has_fov = true;
    if (command_number(script, command, RANGE_BETWEEN(0, 180), &camera(script)->fov)) return true;
    diag_hint(script->context,
              "45 is a usual view; for all directions, write PANORAMA, and for no perspective, ORTHO 4");
    return false;
}

bool run_panorama(Script *script, Command *command) {
    camera(script)->is_panorama = command_switch(command);
    if (camera(script)->is_panorama) camera(script)->ortho_height = 0;
    return true;
}

bool run_ortho(Script *script, Command *command) {
    camera(script)->is_panorama = false;
    return command_number(script, command, RANGE_ABOVE(0), &camera(script)->ortho_height);
}

bool run_near(Script *script, Command *command) {
    return command_number(script, command, RANGE_FROM(0), &camera(script)->near);
}

bool run_aperture(Script *script, Command *command) {
    return command_number(script, command, RANGE_FROM(0), &camera(script)->aperture);
}

bool run_focus(Script *script, Command *command) {
    return command_number(script, command, RANGE_ABOVE(0), &camera(script)->focus);
}

/* All is done by the statements of its block. */
bool run_image(Script *script, Command *command) {
    (void)script;
    (void)command;
    return true;
}

bool run_size(Script *script, Command *command) {
    const Arguments *given = &command->arguments;
    for (size_t i = 0; i < 2; i++)
        if (!arguments_within(script, given, i, RANGE_WHOLE(1, HUGE_VAL), i ? "the height" : "the width"))
            return false;
    if (given->numbers[0] * given->numbers[1] > (double)script->context->limits.of[LIMIT_PIXELS])
        return diag_limit(script->context, command->node->span, LIMIT_PIXELS);
    if (greater(given->numbers[0], given->numbers[1]) > INT_MAX)
        return diag_error(script->context, command->node->span,
                          "no side of a picture can be more than %d pixels", INT_MAX);
    render(script)->width = (int)given->numbers[0];
    render(script)->height = (int)given->numbers[1];
    return true;
}

bool run_depth(Script *script, Command *command) {
    render(script)->has_depth = true;
    return command_count(script, command, 1, LIMIT_DEPTH, &render(script)->depth);
}

bool run_bounces(Script *script, Command *command) {
    render(script)->has_bounces = true;
    return command_count(script, command, 0, LIMIT_DEPTH, &render(script)->bounces);
}

bool run_caustics(Script *script, Command *command) {
    render(script)->caustics = command_switch(command);
    render(script)->has_caustics = true;
    return true;
}

bool run_denoise(Script *script, Command *command) {
    render(script)->denoise = command_switch(command);
    render(script)->has_denoise = true;
    return true;
}

bool run_photo(Script *script, Command *command) {
    render(script)->photo = command_switch(command);
    return true;
}

bool run_cutoff(Script *script, Command *command) {
    return command_number(script, command, RANGE_WITHIN(0, 1), &render(script)->cutoff);
}

bool run_gamma(Script *script, Command *command) {
    return command_number(script, command, RANGE_WITHIN(0.1, 10), &render(script)->gamma);
}

bool run_exposure(Script *script, Command *command) {
    render(script)->has_exposure = true;
    return command_number(script, command, RANGE_WITHIN(-64, 64), &render(script)->exposure);
}

bool run_tone(Script *script, Command *command) {
    render(script)->has_tone = true;
    const char *curve = value_text(&command->arguments.other);
    bool filmic = ascii_same_word(curve, strlen(curve), "filmic");
    render(script)->tone = filmic ? TONE_FILMIC : TONE_LINEAR;
    return filmic || ascii_same_word(curve, strlen(curve), "linear") ||
           diag_error(script->context, command->arguments.spans[0], "TONE must be \"filmic\" or \"linear\"");
}

bool run_transparent(Script *script, Command *command) {
    render(script)->transparent = command_switch(command);
    return true;
}

bool run_bits(Script *script, Command *command) {
    double bits = command->arguments.numbers[0];
    if (bits != 8 && bits != 16)
        return diag_error(script->context, command->arguments.spans[0], "BITS must be 8 or 16, not %s",
                          SHOWN(bits));
    render(script)->bits = (int)bits;
    return true;
}
