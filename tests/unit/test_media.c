/* What happens to light inside solids and in fog, in both integrators: absorption, scattering, dispersion. */
#include "meter.h"

#define UNLIT "AMBIENT_LIGHT 0  SUN 0 0 1 { INTENSITY 0 }\n"

static void check_both_integrators(const Case *cases, size_t count) {
    meter_check(ESTIMATES(16) UNLIT, cases, count);
    meter_check(ESTIMATES(64) UNLIT "IMAGE { BOUNCES 1 }", cases, count);
}

static void lamps_are_dimmed_inside_what_absorbs(void **state) {
    (void)state;
#define SPOT "DISC 0 0 0  0 0 1  0.01 { MATERIAL white }  "
#define TINTED " { TRANSMIT 1  IOR 1  ABSORB 0.5 }  "
    const Case cases[] = {
        {SPOT "SPHERE 3 0 4  2" TINTED "LIGHT 3 0 4", grey(0.8 / 4), 0},
        {SPOT "SPHERE 3 0 4  2" TINTED "LIGHT 3 0 4 { RADIUS 0.001 }", grey(0.8 / 4), 1e-4},
        {SPOT "OBJECT a { CUBE 2" TINTED "}  a { TRANSLATE 3 0 4 }  LIGHT 3 0 4", grey(0.8 * pow(0.5, 1.25)),
         0},
        {SPOT "DIFFERENCE { SPHERE 3 0 4  2" TINTED "SPHERE 3 0 4  1 }  LIGHT 3 0 4", grey(0.8 / 2), 0},
        /* The wall is inside too, and then the camera as well. */
        {SPOT "SPHERE 2" TINTED "LIGHT 0.6 0 0.8", grey(0.8 / 2 / 4), 0},
        {SPOT "SPHERE 2" TINTED "LIGHT 3 0 4", grey(0.8 / 4 / 4), 0},
        {SPOT "SPHERE 9" TINTED "LIGHT 0.6 0 0.8 { INTENSITY 64 }", grey(0.8), 0},
        {SPOT "PLANE 0 0 1  1" TINTED "SUN 3 0 4", grey(0.8 * pow(0.5, 2.25)), 0},
    };
    check_both_integrators(cases, COUNT_OF(cases));
}

static void water_without_a_bottom_absorbs_for_ever(void **state) {
    (void)state;
    const Case cases[] = {
        {"BACKGROUND 1  PLANE 0 0 1  0 { TRANSMIT 1  ABSORB 0.9 0.99 1 }", vec3(0, 0, 1), 0},
        {"BACKGROUND 1  PLANE 0 0 1  9 { TRANSMIT 1  ABSORB 0.9 0.99 1 }", vec3(0, 0, 1), 0},
        {"BACKGROUND 1  INTERSECTION { PLANE 0 0 1  0  PLANE 1 0 0  1  TRANSMIT 1  ABSORB 0.9 0.9 1 }",
         vec3(0, 0, 1), 0},
        {"BACKGROUND 1  QUAD -1 -1 0  2 0 0  0 2 0 { TRANSMIT 1  ABSORB 0.9 }", grey(1), 0},
    };
    check_both_integrators(cases, COUNT_OF(cases));
}

static void fog_fills_the_open_air(void **state) {
    (void)state;
#define FOGGY "FOG 1 0 0  5  PLANE 0 0 1  0 { COLOR 0  EMIT 0 1 0 }  "
    const Case cases[] = {
        {FOGGY "QUAD -1 -1 4  2 0 0  0 2 0 { TRANSMIT 1 }", vec3(1 - exp(-1), exp(-1), 0), 0},
        {FOGGY "DISC 0 0 4  0 0 -1  1 { TRANSMIT 1 }", vec3(1 - exp(-1), exp(-1), 0), 0},
        {FOGGY "MESH { VERTEX -1 -1 4  1 -1 4  0 1 4  FACE 0 1 2  TRANSMIT 1 }",
         vec3(1 - exp(-1), exp(-1), 0), 0},
        {FOGGY "BOX -1 -1 1  1 1 4 { TRANSMIT 1 }", vec3(1 - exp(-0.4), exp(-0.4), 0), 0},
        {FOGGY "QUAD -2 -2 4.5  4 0 0  0 4 0 { TRANSMIT 1 }  BOX -1 -1 1  1 1 4 { TRANSMIT 1 }",
         vec3(1 - exp(-0.4), exp(-0.4), 0), 0},
    };
    check_both_integrators(cases, COUNT_OF(cases));
}

/* The lower half of the view starts under water, 5 from the wall. */
static void each_parallel_ray_starts_in_its_own_medium(void **state) {
    (void)state;
#define HALF_UNDER "PLANE 0 0 1  0 { MATERIAL lamp }  PLANE 0 1 0  0 { TRANSMIT 1  ABSORB 0.5 5 }\n"
    const Case cases[] = {
        {HALF_UNDER "CAMERA { FROM 0 1 5  AT 0 1 0  ORTHO 4 }", grey(0.875), 0},
        {HALF_UNDER "CAMERA { FROM 0 -1 5  AT 0 -1 0  ORTHO 4 }", grey(0.625), 0},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++)
        assert_near(
            meter_read(i % 2 ? ESTIMATES(4) "IMAGE { BOUNCES 1 }" : ESTIMATES(1), cases[i / 2].scene).mean.x,
            cases[i / 2].light.x, 1e-5);
}

/* Chandrasekhar's H function for isotropic scattering, at normal incidence, by iterating its equation. */
static double chandrasekhar_h(double albedo) {
    enum { NODES = 200 };
    double h[NODES + 1];
    for (int i = 0; i <= NODES; i++) h[i] = 1;
    for (int round = 0; round < 30; round++)
        for (int i = 0; i <= NODES; i++) {
            double cosine = lesser((i + 0.5) / NODES, 1), sum = 0;
            for (int k = 0; k < NODES; k++) sum += h[k] / (cosine + (k + 0.5) / NODES) / NODES;
            h[i] = 1 / (1 - albedo / 2 * cosine * sum);
        }
    return h[NODES];
}

#define HAZE(scatter) "BOX -99 -99 -2  99 99 0 { TRANSMIT 1  IOR 1  SCATTER " scatter " }  "

static void haze_dims_what_is_behind_it(void **state) {
    (void)state;
    const Case cases[] = {
        {HAZE("0 4") "BACKGROUND 1", grey(exp(-0.5)), 0},
        {HAZE("0 4  ABSORB 0.5 1 1  2") "BACKGROUND 1", vec3(exp(-0.5) / 2, exp(-0.5), exp(-0.5)), 0},
        {HAZE("0 4") "PLANE 0 0 1  -3 { MATERIAL white }  SUN 3 0 4", grey(0.8 * exp(-0.5 - 0.5 / 0.8)), 0},
    };
    check_both_integrators(cases, COUNT_OF(cases));
}

static void haze_scatters_as_transport_theory_says(void **state) {
    (void)state;
    /* One turn in a slab of optical depth t gives a cos / (4 (1 + cos)) (1 - exp(-t - t / cos)). */
    const Case once[] = {
        {HAZE("1 0.5 0  2") "SUN 0 0 1", vec3((1 - exp(-2)) / 8, (1 - exp(-2)) / 16, 0), 0},
        {HAZE("1 4") "SUN 4 0 3", grey(0.6 / 6.4 * (1 - exp(-0.5 - 0.5 / 0.6))), 0},
        /* A shaft: the roof's gap lights the ray for a length of 0.5, through 0.25 of haze. */
        {"BOX -1 -1 -2  0.25 1 0 { TRANSMIT 1  IOR 1  SCATTER 1 2 }  SUN 1 0 0\n"
         "DIFFERENCE { BOX 1 -3 -3  2 3 3  BOX 0 -1 -1.5  3 1 -1  COLOR 0 }",
         grey(exp(-0.125) * (exp(-0.5) - exp(-0.75)) / 4), 0},
    };
    meter_check(ESTIMATES(64) UNLIT, once, COUNT_OF(once));
    const Case often[] = {
        {HAZE("0.8 0.5 0.2  0.05") "SUN 0 0 1",
         vec3(0.8 / 8 * pow(chandrasekhar_h(0.8), 2), 0.5 / 8 * pow(chandrasekhar_h(0.5), 2),
              0.2 / 8 * pow(chandrasekhar_h(0.2), 2)),
         0},
        {HAZE("0.8 0.05") "BACKGROUND 1", grey(1 - chandrasekhar_h(0.8) * sqrt(1 - 0.8)), 0},
        {HAZE("0.8 0.05") "QUAD -99 -99 0.1  198 0 0  0 198 0 { MATERIAL lamp }  CAMERA { NEAR 4.95 }",
         grey(1 - chandrasekhar_h(0.8) * sqrt(1 - 0.8)), 0},
        {"SPHERE 1 { TRANSMIT 1  IOR 1  SCATTER 1 0.5 }  BACKGROUND 1", grey(1), 0},
        {"SPHERE 1 { TRANSMIT 1  IOR 1.4  FRESNEL  SCATTER 1 0.5 }  BACKGROUND 1", grey(1), 0},
    };
    meter_check(ESTIMATES(128) UNLIT "IMAGE { BOUNCES 100 }", often, COUNT_OF(often));
}

/* By Cauchy's equation, for glass with an index of 1.6 at the d line and an Abbe number of 10. */
static double flint_index(double nanometres) {
    return 1.6 + 0.6 / 10 * (pow(nanometres, -2) - pow(587.6, -2)) / (pow(486.1, -2) - pow(656.3, -2));
}

/* The light from a slit, in the place where a slab at 45 degrees sends the wavelengths between these two. */
static Vec3 through_slit(const char *setting, double shortest, double longest) {
    double aside[2];
    for (int i = 0; i < 2; i++) {
        double bent = asin(sqrt(0.5) / flint_index(i ? longest : shortest));
        aside[i] = sin(VEC_PI / 4 - bent) / cos(bent);
    }
    char scene[300];
    snprintf(scene, sizeof scene,
             "BOX -3 -3 -0.5  3 3 0.5 { TRANSMIT 1  IOR 1.6  DISPERSION 10  ROTATE 0 45 0 }\n"
             "QUAD %.9f -1 -9  %.9f 0 0  0 2 0 { MATERIAL lamp }  CAMERA { ORTHO 1e-6 }",
             -aside[0], aside[0] - aside[1]);
    return meter_read(setting, scene).mean;
}

static void each_wavelength_is_bent_by_its_own_index(void **state) {
    (void)state;
    static const char *const settings[] = {ESTIMATES(32) UNLIT, ESTIMATES(32) UNLIT "IMAGE { BOUNCES 1 }"};
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        Vec3 white = through_slit(settings[i], 380, 780), blue = through_slit(settings[i], 440, 460),
             green = through_slit(settings[i], 530, 550), yellow = through_slit(settings[i], 578, 588),
             red = through_slit(settings[i], 630, 660);
        assert_near(vec_reach(vec_sub(white, grey(1))), 0, 0.02);
        assert_true(blue.z > 10 * (blue.x + blue.y) && green.y > 10 * (green.x + green.z) &&
                    red.x > 10 * (red.y + red.z));
        assert_true(yellow.x > yellow.y / 2 && yellow.y > yellow.x / 2 && yellow.z < yellow.x / 10);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lamps_are_dimmed_inside_what_absorbs),
        cmocka_unit_test(water_without_a_bottom_absorbs_for_ever),
        cmocka_unit_test(fog_fills_the_open_air),
        cmocka_unit_test(each_parallel_ray_starts_in_its_own_medium),
        cmocka_unit_test(haze_dims_what_is_behind_it),
        cmocka_unit_test(haze_scatters_as_transport_theory_says),
        cmocka_unit_test(each_wavelength_is_bent_by_its_own_index),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
