/* A clear sky and its sun, after Preetham, Shirley and Smits, "A practical analytic model for daylight",
 * 1999. */
#include "scene/staging/backdrop.h"

#define TURBIDITY 2.4
/* Above the atmosphere, in kilolux; the sky is in kilocandelas for each square metre. */
#define SOLAR_ILLUMINANCE 128.0
/* Degrees. It is a little larger than life, as the glare round the sun softens real shadows too. */
#define SUN_RADIUS 0.5
#define GROUND_ALBEDO 0.25
/* The share of the ambient light that a surface shows unless it is told otherwise. */
#define USUAL_AMBIENT 0.1

/* For the luminance Y and the chromaticities x and y. */
typedef struct Sky {
    Vec3 sun;
    double perez[3][5], scale[3];
    double gain;
    Vec3 sun_color, ground;
} Sky;

/* Perez's distribution, for a direction at a height and at an angle from the sun. */
static double perez(const double c[5], double height, double angle) {
    return (1 + c[0] * exp(c[1] / height)) * (1 + c[2] * exp(c[3] * angle) + c[4] * cos(angle) * cos(angle));
}

static double zenith_chromaticity(const double fit[3][4], double angle) {
    double sum = 0;
    for (int row = 0; row < 3; row++)
        sum = sum * TURBIDITY + ((fit[row][0] * angle + fit[row][1]) * angle + fit[row][2]) * angle +
              fit[row][3];
    return sum;
}

static Sky sky_for(Vec3 sun) {
    static const double slopes[3][5] = {{0.1787, -0.3554, -0.0227, 0.1206, -0.0670},
                                        {-0.0193, -0.0665, -0.0004, -0.0641, -0.0033},
                                        {-0.0167, -0.0950, -0.0079, -0.0441, -0.0109}};
    static const double offsets[3][5] = {{-1.4630, 0.4275, 5.3251, -2.5771, 0.3703},
                                         {-0.2592, 0.0008, 0.2125, -0.8989, 0.0452},
                                         {-0.2608, 0.0092, 0.2102, -1.6537, 0.0529}};
    static const double fit_x[3][4] = {{0.00166, -0.00375, 0.00209, 0},
                                       {-0.02903, 0.06377, -0.03202, 0.00394},
                                       {0.11693, -0.21196, 0.06052, 0.25886}};
    static const double fit_y[3][4] = {{0.00275, -0.00610, 0.00317, 0},
                                       {-0.04214, 0.08970, -0.04153, 0.00516},
                                       {0.15346, -0.26756, 0.06670, 0.26688}};
    double angle = acos(lesser(sun.y, 1)), chi = (4.0 / 9 - TURBIDITY / 120) * (VEC_PI - 2 * angle);
    const double zenith[3] = {(4.0453 * TURBIDITY - 4.9710) * tan(chi) - 0.2155 * TURBIDITY + 2.4192,
                              zenith_chromaticity(fit_x, angle), zenith_chromaticity(fit_y, angle)};
    Sky sky = {.sun = sun, .gain = 1};
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 5; k++) sky.perez[i][k] = slopes[i][k] * TURBIDITY + offsets[i][k];
        sky.scale[i] = zenith[i] / perez(sky.perez[i], 1, angle);
    }
    return sky;
}

static Vec3 sky_radiance(const Sky *sky, Vec3 direction) {
    double height = greater(direction.y, 0.02),
           angle = acos(greater(lesser(vec_dot(direction, sky->sun), 1), -1)), value[3];
    for (int i = 0; i < 3; i++) value[i] = sky->scale[i] * perez(sky->perez[i], height, angle);
    Vec3 xyz = vec_scale(vec3(value[1], value[2], 1 - value[1] - value[2]), sky->gain * value[0] / value[2]);
    Vec3 rgb = vec3(vec_dot(xyz, vec3(3.2406, -1.5372, -0.4986)), vec_dot(xyz, vec3(-0.9689, 1.8758, 0.0415)),
                    vec_dot(xyz, vec3(0.0557, -0.2040, 1.0570)));
    return vec_max(rgb, vec3(0, 0, 0));
}

/* What Rayleigh scattering and haze leave of the sun, in the units of a lamp. */
static Vec3 sun_color(Vec3 sun) {
    const Vec3 micrometres = {{0.61, 0.55, 0.465}};
    double air_mass = 1 / (sun.y + 0.15 * pow(93.885 - acos(lesser(sun.y, 1)) / radians(1), -1.253));
    Vec3 color;
    for (int i = 0; i < 3; i++)
        color.axis[i] = SOLAR_ILLUMINANCE / VEC_PI *
                        exp(-air_mass * (0.008735 * pow(micrometres.axis[i], -4.08) +
                                         (0.04608 * TURBIDITY - 0.04586) * pow(micrometres.axis[i], -1.3)));
    return color;
}

/* What the sky makes a white floor show. */
static Vec3 mean_sky(const Sky *sky) {
    enum { POINTS = 256 };
    Vec3 sum = vec3(0, 0, 0);
    for (int i = 0; i < POINTS; i++) {
        double radius = sqrt((i + 0.5) / POINTS), turn = 137.50776 * i;
        sum = vec_add(sum, sky_radiance(sky, vec3(radius * cos_degrees(turn), sqrt(1 - radius * radius),
                                                  radius * sin_degrees(turn))));
    }
    return vec_scale(sum, 1.0 / POINTS);
}

/* The sun's light comes from a lamp. What is painted of it is only enough to be seen, and adds next to none.
 */
static Vec3 paint_sky(const void *user, Vec3 direction) {
    const Sky *sky = user;
    Vec3 radiance = sky_radiance(sky, direction), off = vec_sub(direction, sky->sun);
    radiance = vec_add(radiance,
                       vec_scale(sky->sun_color, 12 * exp(-vec_dot(off, off) / (radians(1) * radians(1)))));
    double ground = direction.y >= 0 ? 0 : 1 - exp(12 * direction.y);
    return vec_add(vec_scale(radiance, 1 - ground), vec_scale(sky->ground, ground));
}

bool daylight_add(Scene *scene) {
    Surroundings *surroundings = &scene->settings.surroundings;
    Sky sky = sky_for(vec_unit(surroundings->daylight));
    Vec3 sun = sun_color(sky.sun), ambient = mean_sky(&sky);
    /* Exposed for white that is turned halfway from the zenith to the sun. */
    double level = image_luminance(color_from(vec_add(vec_scale(sun, sqrt((1 + sky.sun.y) / 2)), ambient)));
    sky.gain = lerp(0.6, 1.05, sqrt(sky.sun.y)) / level;
    sky.sun_color = vec_scale(sun, sky.gain);
    ambient = vec_scale(ambient, sky.gain);
    sky.ground = vec_scale(vec_add(vec_scale(sky.sun_color, sky.sun.y), ambient), GROUND_ALBEDO);
    if (!surroundings->has_ambient) surroundings->ambient = color_from(vec_scale(ambient, 1 / USUAL_AMBIENT));

    Light lamp = light_default();
    lamp.span = surroundings->daylight_span;
    lamp.is_sun = true;
    lamp.position = sky.sun;
    lamp.color = color_from(sky.sun_color);
    lamp.radius = SUN_RADIUS;
    scene->has_daylight = true;
    Transform identity = transform_identity();
    return (array_push(&scene->world.lights, lamp) || diag_out_of_memory(scene->context)) &&
           backdrop_paint(scene, &identity, paint_sky, &sky);
}
