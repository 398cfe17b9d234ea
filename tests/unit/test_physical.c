/* Physical surfaces and shadow catchers in both integrators: white furnaces, and what the models predict. */
#include "meter.h"

#define PATHS "IMAGE { BOUNCES 30  DEPTH 100 }\n"
#define OPEN_FURNACE "CAMERA { ORTHO 1.9 }  BACKGROUND 1  LIGHT 0 0 9 { INTENSITY 0 }\n"
/* Light samples find these walls too, so the weights of both techniques must add up. */
#define WALLED_FURNACE                                                                                       \
    "CAMERA { ORTHO 1.9  NEAR 3.5 }\n"                                                                       \
    "FOR r IN [(0, 0, 0), (0, 180, 0), (0, 90, 0), (0, -90, 0), (90, 0, 0), (-90, 0, 0)] {\n"                \
    "  QUAD -2 -2 2  4 0 0  0 4 0 { MATERIAL lamp  ROTATE r } }\n"

/* The albedos of GGX come from a table. */
#define TABULATED 0.004

static void white_surfaces_vanish_in_a_furnace(void **state) {
    (void)state;
    const Case cases[] = {
        {"SPHERE 1 { MATERIAL white }", grey(1), 0},
        {"DIFFERENCE { SPHERE 1  SPHERE 0 0 0.5  0.8  MATERIAL white }", grey(1), 0},
        {"SPHERE 1 { COLOR 1  DIFFUSE 1  REFLECT 0.5  ROUGHNESS 0.6 }", grey(1), TABULATED},
        {"SPHERE 1 { COLOR 1  METALLIC 0 }", grey(1), 0},
        {"SPHERE 1 { COLOR 1  METALLIC 0  ROUGHNESS 0.5  IOR 2.4 }", grey(1), TABULATED},
        {"SPHERE 1 { COLOR 1  METALLIC 1  ROUGHNESS 0.1 }", grey(1), TABULATED},
        {"SPHERE 1 { COLOR 1  METALLIC 1  ROUGHNESS 0.53 }", grey(1), TABULATED},
        {"SPHERE 1 { COLOR 1  METALLIC 1  ROUGHNESS 1 }", grey(1), TABULATED},
        {"SPHERE 1 { COLOR 1  METALLIC 0.5  ROUGHNESS 0.7  COAT 1 }", grey(1), TABULATED},
        {"SPHERE 1 { COLOR 1  METALLIC 0  TRANSMIT 1 }", grey(1), 0},
        {"SPHERE 1 { COLOR 1  METALLIC 0  TRANSMIT 1  ROUGHNESS 0.3 }", grey(1), 0},
        {"CUBE 1.5 { COLOR 1  METALLIC 0  TRANSMIT 1  ROUGHNESS 0.9  ROTATE 20 30 0 }", grey(1), 0},
        {"SPHERE 1 { TRANSMIT 1  FRESNEL  ROUGHNESS 0.5 }", grey(1), 0},
        {"SPHERE 1 { COLOR 1  METALLIC 0.3  TRANSMIT 0.5  ROUGHNESS 0.4  COAT 0.5  OPACITY 0.7 }", grey(1),
         TABULATED},
        {"PLANE 0 1 0.05  0 { COLOR 1  METALLIC 1  ROUGHNESS 0.4 }  CAMERA { FOV 0.01 }  BACKGROUND 1",
         grey(1), TABULATED},
    };
    meter_check(ESTIMATES(64) PATHS OPEN_FURNACE, cases, COUNT_OF(cases));
    meter_check(ESTIMATES(128) PATHS WALLED_FURNACE, cases, COUNT_OF(cases));
}

static void metal_and_glass_vanish_without_bounces_too(void **state) {
    (void)state;
    const Case cases[] = {
        {"SPHERE 1 { COLOR 1  METALLIC 1 }", grey(1), 0},
        {"SPHERE 1 { COLOR 1  METALLIC 1  ROUGHNESS 0.5 }", grey(1), TABULATED},
        {"SPHERE 1 { COLOR 1  METALLIC 1  ROUGHNESS 1  COAT 1 }", grey(1), TABULATED},
        {"SPHERE 1 { COLOR 1  METALLIC 0  AMBIENT 1  ROUGHNESS 0.3 }  AMBIENT_LIGHT 1", grey(1), TABULATED},
        /* Rays that are too faint or too deep are not traced. */
        {"SPHERE 1 { COLOR 1  METALLIC 0  TRANSMIT 1 }", grey(1), 0.005},
        {"SPHERE 1 { COLOR 1  METALLIC 0  TRANSMIT 1  ROUGHNESS 0.3 }", grey(1), 0.02},
    };
    meter_check(ESTIMATES(16) OPEN_FURNACE "AMBIENT_LIGHT 0", cases, COUNT_OF(cases));
}

static void check_both_integrators(const char *setting, const Case *cases, size_t count) {
    for (int bounces = 0; bounces < 2; bounces++) {
        char both[300];
        snprintf(both, sizeof both, ESTIMATES(64) "IMAGE { BOUNCES %d }  AMBIENT_LIGHT 0  %s", bounces,
                 setting);
        meter_check(both, cases, count);
    }
}

/* Schlick's approximation, which glTF prescribes. */
static double schlick(double head_on, double degrees) {
    return head_on + (1 - head_on) * pow(1 - cos_degrees(degrees), 5);
}

static void smooth_surfaces_mirror_as_gltf_says(void **state) {
    (void)state;
    const Case cases[] = {
        {"PLANE 0 0 1  0 { METALLIC 1  COLOR 1 0.7 0.3 }", vec3(1, 0.7, 0.3), 0},
        {"PLANE 0 0 1  0 { METALLIC 1  COLOR 1 0.7 0.3  ROTATE 0 75 0 }",
         vec3(1, schlick(0.7, 75), schlick(0.3, 75)), 1e-4},
        {"PLANE 0 0 1  0 { METALLIC 0  COLOR 0 }", grey(0.04), 0},
        {"PLANE 0 0 1  0 { METALLIC 0  COLOR 0  IOR 2  ROTATE 0 60 0 }", grey(schlick(1.0 / 9, 60)), 1e-4},
        {"PLANE 0 0 1  0 { METALLIC 0  COLOR 0  IOR 1  ROTATE 0 80 0 }", grey(0), 0},
        {"PLANE 0 0 1  0 { METALLIC 0  COLOR 0  REFLECT 1  SPECULAR 1 }", grey(0.04), 0},
        {"PLANE 0 0 1  0 { METALLIC 0  COLOR 0  IOR 1  COAT 0.5  ROTATE 0 70 0 }",
         grey(schlick(0.04, 70) / 2), 1e-3},
        {"PLANE 0 0 1  0 { METALLIC 1  COLOR 1 0.5 0  COAT 1 }", vec3(1, 0.52, 0.04), 1e-4},
        /* Glass tints what passes at each face, and not what it mirrors. */
        {"BOX -1 -1 0  1 1 1 { METALLIC 0  TRANSMIT 1  COLOR 1 0.5 0 }",
         vec3(1, 0.04 + 0.96 * 0.96 * 0.25 / (1 - 0.04), 0.04), 0.002},
    };
    check_both_integrators("BACKGROUND 1  SUN 0 0 1 { INTENSITY 0 }", cases, COUNT_OF(cases));
}

/* What white GGX that is seen head-on mirrors from within an angle of its normal, in one scattering. */
static double ggx_within(double alpha, double angle) {
    enum { STEPS = 2000 };
    double sum = 0;
    for (int i = 0; i < STEPS; i++) {
        double in = angle * (i + 0.5) / STEPS, slope = tan(in / 2) / alpha;
        double facets = 1 / (VEC_PI * pow(alpha * pow(cos(in / 2), 2) * (1 + slope * slope), 2)),
               unmasked = 2 / (1 + hypot(1, alpha * tan(in)));
        sum += facets * unmasked / 4 * 2 * VEC_PI * sin(in) * angle / STEPS;
    }
    return sum;
}

/* With the light of further scatterings put back in proportion. */
static double ggx_share(double roughness, double angle) {
    return ggx_within(roughness * roughness, angle) / ggx_within(roughness * roughness, VEC_PI / 2);
}

/* A light of intensity 1 is as a small disc whose radiance is one over its angle squared. */
static double ggx_highlight(double roughness) {
    return ggx_share(roughness, 1e-4) * 1e8;
}

static void rough_surfaces_follow_ggx(void **state) {
    (void)state;
#define DISC_BEHIND "  DISC 0 0 6  0 0 1  6 * tan(30) { MATERIAL lamp }  SUN 0 0 1 { INTENSITY 0 }"
    const Case cases[] = {
        {"PLANE 0 0 1  0 { METALLIC 1  COLOR 1  ROUGHNESS 0.5 }  SUN 0 0 1", grey(ggx_highlight(0.5)),
         4 * TABULATED},
        {"PLANE 0 0 1  0 { METALLIC 1  COLOR 1  ROUGHNESS 0.9 }  LIGHT 0 0 3", grey(ggx_highlight(0.9)),
         TABULATED},
        {"PLANE 0 0 1  0 { METALLIC 0  COLOR 0  ROUGHNESS 0.3 }  SUN 0 0 1", grey(0.04 / (4 * pow(0.3, 4))),
         0.01},
        {"PLANE 0 0 1  0 { METALLIC 0  COLOR 1 0.5 0  IOR 1 }  SUN 3 0 4", vec3(0.8, 0.4, 0), 0},
        {"PLANE 0 0 1  0 { METALLIC 1  COLOR 1  ROUGHNESS 0.3 }" DISC_BEHIND,
         grey(ggx_share(0.3, VEC_PI / 6)), TABULATED},
    };
    check_both_integrators("", cases, COUNT_OF(cases));
    /* Without bounces no facet masks another, which shows only when they are this steep. */
    const Case steep = {"PLANE 0 0 1  0 { METALLIC 1  COLOR 1  ROUGHNESS 0.7 }" DISC_BEHIND,
                        grey(ggx_share(0.7, VEC_PI / 6)), TABULATED};
    meter_check(ESTIMATES(64) "IMAGE { BOUNCES 1 }", &steep, 1);
}

/* The ray meets the middle of the first stripe, or of the second. */
static void amounts_take_patterns(void **state) {
    (void)state;
#define STRIPED(x, surface) "PLANE 0 0 1  0 { " surface "  TRANSLATE " #x " 0 0 }"
    const Case cases[] = {
        {STRIPED(-0.5, "COLOR 1 0 0  IOR 1  METALLIC { STRIPES 1 0 }") "SUN 3 0 4", grey(0), 0.003},
        {STRIPED(-1.5, "COLOR 1 0 0  IOR 1  METALLIC { STRIPES 1 0 }") "SUN 3 0 4", vec3(0.8, 0, 0), 0},
        {STRIPED(-0.5, "COLOR 1 0 0  IOR 1  METALLIC 0.5 { STRIPES 0.5 0 }") "SUN 3 0 4", vec3(0.6, 0, 0),
         0.003},
        {STRIPED(-0.5, "COLOR 1  METALLIC 1  ROUGHNESS { STRIPES 0.3 0 }") DISC_BEHIND,
         grey(ggx_share(0.3, VEC_PI / 6)), TABULATED},
        {STRIPED(-1.5, "COLOR 1  METALLIC 1  ROUGHNESS { STRIPES 0.3 0 }") DISC_BEHIND, grey(1), 0},
        {STRIPED(-1.5, "COLOR 1  METALLIC 1  ROUGHNESS 0.9 { STRIPES 0 1 }") "SUN 0 0 1",
         grey(ggx_highlight(0.9)), TABULATED},
        {STRIPED(-0.5, "COLOR 0  IOR 1  METALLIC 0  COAT { STRIPES 1 0 }") DISC_BEHIND, grey(0.04), 1e-4},
        {STRIPED(-1.5, "COLOR 0  IOR 1  METALLIC 0  COAT { STRIPES 1 0 }") DISC_BEHIND, grey(0), 0},
    };
    check_both_integrators("", cases, COUNT_OF(cases));
}

#define CATCHER                                                                                              \
    "PLANE 0 0 1  0 { SHADOW_CATCHER  COLOR 1 0 0  REFLECT 0.5  OPACITY 0.9 }  CAMERA { NEAR 4.999 }\n"

static void a_catcher_shows_the_background_times_the_light_that_is_left(void **state) {
    (void)state;
    /* The suns are so strong that the background's own light is as nothing. */
    const Case cases[] = {
        {"SUN 3 0 4", vec3(1, 0.5, 0.25), 0},
        {"SUN 3 0 4 { INTENSITY 1e6 }  SPHERE 3 0 4  1 { COLOR 0 }", grey(0), 0},
        {"SUN 3 0 4 { INTENSITY 1e6 }  SUN 0 4 3 { INTENSITY 2e6 }  SPHERE 3 0 4  1 { COLOR 0 }",
         vec3(0.6, 0.3, 0.15), 0},
        {"SUN 3 0 4 { INTENSITY 1e6 }  DISC 3 0 4  0 0 1  1 { TRANSMIT 0.5  LOCAL 0 }",
         vec3(0.5, 0.25, 0.125), 0},
        {"SUN 3 0 4 { INTENSITY 1e6  RADIUS 1 }  QUAD 0 0 4  9 0 0  0 9 0 { COLOR 0 }",
         vec3(0.5, 0.25, 0.125), 0},
        {"SUN 3 0 4  SPHERE 0 0 -2  1 { COLOR 0 }", vec3(1, 0.5, 0.25), 0},
    };
    check_both_integrators(CATCHER "BACKGROUND 1 0.5 0.25", cases, COUNT_OF(cases));
    const Case bounced[] = {
        {"BACKGROUND 0.5  SPHERE 0 0 2  1 { COLOR 0 }  SUN 0 0 1 { INTENSITY 0 }", grey(0.5 * 0.75), 0},
        {"BACKGROUND 1  SPHERE 0 0 2  1 { COLOR 0 }  SUN 0 0 1", grey(0.75 / 2), 0},
        {"BACKGROUND 1  DISC 0 0 2  0 0 1  2 { COLOR 0  EMIT 1e6 }  DISC 0 0 1  0 0 1  0.5 { COLOR 0 }",
         grey(1 - 0.2 / 0.5), 0},
        {"BACKGROUND 1  DISC 0 0 2  0 0 1  2 { COLOR 0  EMIT 1e6 }  DISC 0 0 1  0 0 1  9 { TRANSMIT 0.5  "
         "LOCAL 0 }",
         grey(0.5), 0},
    };
    meter_check(ESTIMATES(64) CATCHER "IMAGE { BOUNCES 1 }", bounced, COUNT_OF(bounced));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(white_surfaces_vanish_in_a_furnace),
        cmocka_unit_test(metal_and_glass_vanish_without_bounces_too),
        cmocka_unit_test(smooth_surfaces_mirror_as_gltf_says),
        cmocka_unit_test(rough_surfaces_follow_ggx),
        cmocka_unit_test(amounts_take_patterns),
        cmocka_unit_test(a_catcher_shows_the_background_times_the_light_that_is_left),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
