/* Paints an environment picture. */
#include "scene/staging/backdrop.h"

#include <stdlib.h>

enum { ROWS = 256, COLUMNS = 2 * ROWS };

typedef struct Painting {
    Vec3 (*paint)(const void *user, Vec3 direction);
    const void *user;
    Color *pixels;
} Painting;

static void paint_row(void *argument, size_t row) {
    const Painting *painting = argument;
    double from_zenith = 180 * ((double)row + 0.5) / ROWS, radius = sin_degrees(from_zenith),
           height = cos_degrees(from_zenith);
    for (size_t column = 0; column < COLUMNS; column++) {
        double longitude = 360 * (((double)column + 0.5) / COLUMNS - 0.5);
        painting->pixels[row * COLUMNS + column] = color_from(painting->paint(
            painting->user, vec3(radius * sin_degrees(longitude), height, -radius * cos_degrees(longitude))));
    }
}

bool backdrop_paint(Scene *scene, const Transform *to_picture, Vec3 (*paint)(const void *, Vec3),
                    const void *user) {
    Painting painting = {paint, user, malloc((size_t)ROWS * COLUMNS * sizeof(Color))};
    if (!painting.pixels) return diag_out_of_memory(scene->context);
    threads_for(scene->context->threads, ROWS, paint_row, &painting);
    Image image = {.width = COLUMNS,
                   .height = ROWS,
                   .channels = 3,
                   .type = SAMPLE_FLOAT,
                   .gamma = 1,
                   .pixels = painting.pixels};
    Surroundings *surroundings = &scene->settings.surroundings;
    surroundings->picture = scene->painted_backdrop = mipmap_from_image(scene->context, image, MIPMAP_OPAQUE);
    surroundings->backdrop = BACKDROP_PICTURE;
    surroundings->picture_intensity = 1;
    surroundings->to_picture = *to_picture;
    return surroundings->picture != NULL;
}
