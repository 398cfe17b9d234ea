/* The settings that a scene starts with. */
#include "scene/settings.h"

Settings settings_default(void) {
    return (Settings){
        .camera = {.up = vec3(0, 1, 0), .fov = 45},
        .render = {.width = 800, .height = 600, .depth = 10, .cutoff = 0.002, .bits = 8},
        .surroundings = {.ambient = color_grey(1),
                         .picture_intensity = 1,
                         .to_picture = transform_identity()},
    };
}

Light light_default(void) {
    return (Light){.color = color_grey(1),
                   .diffuse = color_grey(1),
                   .specular = color_grey(1),
                   .intensity = 1,
                   .samples = 16};
}
