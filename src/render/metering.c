/* The exposure and white balance of a photograph, from a thumbnail of the whole picture.
 *
 * Bounces add light that a scene tuned without them did not count on, and a room lit by a window has little.
 * Where the scene has set its own lights, a picture that is neither burnt out nor dark is left alone. The
 * gain changes smoothly with the light, so an animation does not flicker. */
#include <stdlib.h>

#include "render/context.h"

enum { THUMBNAIL_PIXELS = 1200, THUMBNAIL_SAMPLES = 24, ALBEDO_SAMPLES = 4 };
/* The highlights of the shapes are brought into a range. */
#define LEAST_BRIGHT 0.5
#define MOST_BRIGHT 0.9
/* A picture is brightened no further than to this geometric mean, and by no more than this gain. */
#define MIDDLE_GREY 0.25
#define MOST_GAIN 64.0
/* Nor further than until white would show this under the scene's mean light. */
#define LIT_WHITE 0.6
/* Indoors, the share of the light's cast that is taken out. The rest is the room's mood. */
#define ADAPTATION 0.7

typedef struct Thumbnail {
    int count;
    float pixels[THUMBNAIL_PIXELS][PLANE_COUNT];
} Thumbnail;

static bool draw_thumbnail(const RenderContext *render, Pass pass, uint32_t samples, Thumbnail *thumbnail) {
    const Projection *whole = &render->setup.projection;
    double side =
        lesser(greater(sqrt((double)THUMBNAIL_PIXELS * whole->height / whole->width), 1), THUMBNAIL_PIXELS);
    int height = (int)side, width = (int)(THUMBNAIL_PIXELS / side);
    Projection projection = projection_of(&whole->camera, width, height);
    RenderContext small;
    render_context_init(&small, render->scene, &projection);
    small.setup = render->setup;
    small.setup.projection = projection;
    small.setup.pass = pass;
    small.setup.caustics = NULL;
    small.setup.has_alpha = true;
    small.options = (RenderOptions){
        .simd = render->options.simd, .pass = pass, .region = {0, 0, width, height}, .is_sketch = true};
    small.image = &(Image){.width = width,
                           .height = height,
                           .channels = PLANE_COUNT,
                           .type = SAMPLE_FLOAT,
                           .gamma = 1,
                           .pixels = thumbnail->pixels};
    thumbnail->count = width * height;
    bool ok = render_progressively(&small, samples);
    film_free(&small.film);
    return ok;
}

static int darker_first(const void *a, const void *b) {
    return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

static bool shows_shape(const float pixel[PLANE_COUNT]) {
    return pixel[PLANE_ALPHA] > 0.9F;
}

/* The shapes' pixels by their brightest channel, in order. */
static size_t sorted_levels(const Thumbnail *picture, float *levels) {
    size_t count = 0;
    for (int i = 0; i < picture->count; i++) {
        const float *pixel = picture->pixels[i];
        if (shows_shape(pixel))
            levels[count++] = fmaxf(color_largest((Color){pixel[0], pixel[1], pixel[2]}), 0);
    }
    qsort(levels, count, sizeof *levels, darker_first);
    return count;
}

/* The mean of a few neighbours in the order moves smoothly, where one of them would jump. */
static double level_near(const float *levels, size_t count, double share) {
    size_t first = (size_t)((double)count * (share - 0.075)),
           end = (size_t)((double)count * (share + 0.075)) + 1;
    double sum = 0;
    for (size_t i = first; i < end; i++) sum += levels[i];
    return sum / (double)(end - first);
}

static double gain_for_lamps(const float *levels, size_t count) {
    double bright = level_near(levels, count, 0.85), logs = 0;
    if (!(bright > 0)) return 1;
    if (bright > MOST_BRIGHT) return MOST_BRIGHT / bright;
    for (size_t i = 0; i < count; i++) logs += log(levels[i] + 0.02 * bright) / (double)count;
    return lesser(greater(lesser(LEAST_BRIGHT / bright, MIDDLE_GREY / exp(logs)), 1), MOST_GAIN);
}

/* The geometric mean of the light that falls on the shapes, as a meter that is held among them reads it: a
 * dark floor stays dark, and a red wall is not taken for red light. Pale surfaces tell the most. */
static Vec3 incident_light(const Thumbnail *picture, const Thumbnail *albedo, double darkest) {
    Vec3 logs = vec3(0, 0, 0);
    double total = 0;
    for (int i = 0; i < picture->count; i++) {
        const float *pixel = picture->pixels[i], *surface = albedo->pixels[i];
        double weight = lesser(lesser(surface[0], surface[1]), lesser(surface[2], 0.2));
        if (!shows_shape(pixel) || !(weight > 0)) continue;
        for (int k = 0; k < 3; k++) logs.axis[k] += weight * log(greater(pixel[k] / surface[k], 0) + darkest);
        total += weight;
    }
    return total > 0 ? vec3(exp(logs.x / total), exp(logs.y / total), exp(logs.z / total)) : vec3(1, 1, 1);
}

/* The more gain daylight takes, the more of it has come off walls and floor, and has their colour. */
static Color balance_indoors(Vec3 light, double gain) {
    double level = image_luminance(color_from(light)),
           share = ADAPTATION * lesser(greater((gain - 2) / 3, 0), 1);
    Vec3 balance;
    for (int k = 0; k < 3; k++) balance.axis[k] = pow(lesser(greater(level / light.axis[k], 0.5), 2), share);
    return color_from(balance);
}

/* Nobody chose daylight's strength, so it is metered as by a camera: windows and patches of sun may burn out.
 */
bool render_meter(const RenderContext *render, Metering *metering) {
    Thumbnail picture, albedo;
    float levels[THUMBNAIL_PIXELS];
    if (!draw_thumbnail(render, PASS_COLOR, THUMBNAIL_SAMPLES, &picture)) return false;
    size_t count = sorted_levels(&picture, levels);
    double usual = count ? level_near(levels, count, 0.7) : 0;
    Metering found = {count ? gain_for_lamps(levels, count) : 1, color_grey(1)};
    bool by_day = render->scene->has_daylight && found.gain >= 1;
    if (usual > 0 && (by_day || found.gain > 1)) {
        if (!draw_thumbnail(render, PASS_ALBEDO, ALBEDO_SAMPLES, &albedo)) return false;
        Vec3 light = incident_light(&picture, &albedo, 0.02 * usual);
        double needed = greater(LIT_WHITE / image_luminance(color_from(light)), 1);
        found.gain = lesser(needed, by_day ? lesser(greater(MOST_BRIGHT / usual, 1), MOST_GAIN) : found.gain);
        if (by_day) found.balance = balance_indoors(light, found.gain);
    }
    *metering = found;
    return true;
}
