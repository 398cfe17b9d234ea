/* The exposure of a photograph, from a thumbnail of the whole picture.
 *
 * Bounces add light that a scene tuned without them did not count on, and a room lit by a window has little.
 * A picture that is neither burnt out nor dark is left alone. The gain changes smoothly with the light, so an
 * animation does not flicker. */
#include <stdlib.h>

#include "render/context.h"

enum { THUMBNAIL_PIXELS = 1200, THUMBNAIL_SAMPLES = 24 };
/* The brightest parts of the shapes, but for this share, are brought into a range. */
#define HIGHLIGHTS 0.15
#define LEAST_BRIGHT 0.5
#define MOST_BRIGHT 0.85
/* A picture is brightened no further than to this geometric mean, and by no more than this gain. */
#define MIDDLE_GREY 0.25
#define MOST_GAIN 64.0

static int darker_first(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static double gain_for(float *levels, size_t count) {
    if (count == 0) return 1;
    qsort(levels, count, sizeof *levels, darker_first);
    /* The mean of a few neighbours in the order moves smoothly, where one of them would jump. */
    double bright = 0, logs = 0;
    size_t first = (size_t)((double)count * (1 - 1.5 * HIGHLIGHTS)),
           end = (size_t)((double)count * (1 - 0.5 * HIGHLIGHTS)) + 1;
    for (size_t i = first; i < end; i++) bright += (double)levels[i] / (double)(end - first);
    if (!(bright > 0)) return 1;
    if (bright > MOST_BRIGHT) return MOST_BRIGHT / bright;
    for (size_t i = 0; i < count; i++) logs += log(levels[i] + 0.02 * bright) / (double)count;
    return lesser(greater(lesser(LEAST_BRIGHT / bright, MIDDLE_GREY / exp(logs)), 1), MOST_GAIN);
}

bool render_meter(const RenderContext *render, double *gain) {
    const Projection *whole = &render->setup.projection;
    double side =
        lesser(greater(sqrt((double)THUMBNAIL_PIXELS * whole->height / whole->width), 1), THUMBNAIL_PIXELS);
    int height = (int)side, width = (int)(THUMBNAIL_PIXELS / side);
    Projection projection = projection_of(&whole->camera, width, height);
    float pixels[THUMBNAIL_PIXELS][PLANE_COUNT], levels[THUMBNAIL_PIXELS];
    RenderContext thumbnail;
    render_context_init(&thumbnail, render->scene, &projection);
    thumbnail.setup = render->setup;
    thumbnail.setup.projection = projection;
    thumbnail.setup.caustics = NULL;
    thumbnail.setup.has_alpha = true;
    thumbnail.options =
        (RenderOptions){.simd = render->options.simd, .region = {0, 0, width, height}, .is_sketch = true};
    thumbnail.image = &(Image){.width = width,
                               .height = height,
                               .channels = PLANE_COUNT,
                               .type = SAMPLE_FLOAT,
                               .gamma = 1,
                               .pixels = pixels};
    bool ok = render_progressively(&thumbnail, THUMBNAIL_SAMPLES);
    film_free(&thumbnail.film);
    size_t count = 0;
    for (int i = 0; ok && i < width * height; i++)
        if (pixels[i][PLANE_ALPHA] > 0.9F)
            levels[count++] = fmaxf(color_largest((Color){pixels[i][0], pixels[i][1], pixels[i][2]}), 0);
    *gain = gain_for(levels, count);
    return ok;
}
