/* The light in one pixel, against values worked out from the laws of optics. */
#include "meter.h"

static void lights_follow_phong(void **state) {
    (void)state;
    const Case cases[] = {
        {"wall()  LIGHT 3 0 4 { COLOR 1 0.5 0 }  SUN 0 12 5", vec3(0.8 + 5.0 / 13, 0.4 + 5.0 / 13, 5.0 / 13),
         0},
        {"wall()  LIGHT 0 0 -1", grey(0), 0},
        {"PLANE 0 0 1  0 { COLOR 0  SPECULAR 0.5  SHININESS 7.5 }  SUN 3 0 4", grey(0.5 * pow(0.8, 7.5)), 0},
        {"CUBE { COLOR 0.5  AMBIENT 0.4  EMIT 0 0 1 }  AMBIENT_LIGHT 1 2 3  SUN 0 0 -1", vec3(0.2, 0.4, 1.6),
         0},
        {"wall()  LIGHT 0 0 4 { FALLOFF 1.5  INTENSITY 2 }", grey(0.25), 0},
        {"wall()  LIGHT 0 0 4 { SPOT 4 0 0  46 }", grey(1), 0},
        {"wall()  LIGHT 0 0 4 { SPOT 4 0 0  44 }", grey(0), 0},
        {"wall()  LIGHT 0 0 4 { SPOT 4 * tan(60) 0 0  90 0 }", grey(0.5), 0},
        {"wall()  GROUP { LIGHT 0 0 1  SCALE 4  TRANSLATE 3 0 0 }", grey(0.8), 0},
        {"wall()  OBJECT bulb { LIGHT 0 0 4 }  bulb; bulb { TRANSLATE 3 0 0 }", grey(1.8), 0},
        {"BACKGROUND 1  CUBE { COLOR 1  AMBIENT 1  DIFFUSE 0  REFLECT 0.25 0 0 }", vec3(1, 0.75, 0.75), 0},
        {"SKY 1 0 0  0 0 1  CAMERA { AT 0 3 1 }  SPHERE 1", vec3(0.4, 0, 0.6), 0},
    };
    meter_check("", cases, COUNT_OF(cases));
}

static void a_light_has_a_colour_for_each_term(void **state) {
    (void)state;
    const Case cases[] = {
        {"LIGHT 0 0 4 { DIFFUSE 1 0.5 0  SPECULAR 0 }", vec3(0.5, 0.25, 0), 0},
        {"SUN 0 0 1 { DIFFUSE 0  SPECULAR 0 1 2  COLOR 0.5 }", vec3(0, 0.125, 0.25), 0},
        {"LIGHT 0 0 4 { DIFFUSE 0.5  SPECULAR 0 0 1  RADIUS 0.001 }", vec3(0.25, 0.25, 0.5), 0},
    };
#define SHINY "PLANE 0 0 1  0 { COLOR 0.5  DIFFUSE 1  AMBIENT 0  SPECULAR 0.25 }\n"
    meter_check(SHINY, cases, COUNT_OF(cases));
    meter_check(SHINY "IMAGE { BOUNCES 1 }", cases, COUNT_OF(cases));
    /* Its ambient light reaches even what faces away. */
    const Case ambient[] = {
        {"AMBIENT_LIGHT 0.25  LIGHT 0 0 -4 { AMBIENT 1 0.5 0  COLOR 0.5 }", vec3(0.75, 0.5, 0.25), 0},
        {"AMBIENT_LIGHT 0  SUN 0 0 -1 { AMBIENT 0.25 }  SUN 0 1 -1 { AMBIENT 0.5 }", grey(0.75), 0},
    };
    meter_check("PLANE 0 0 1  0 { COLOR 1  AMBIENT 1 }", ambient, COUNT_OF(ambient));
}

/* The mean cosine to a wall, of a strip that is 4 away along it and reaches from `low` to `high` above it. */
static double strip_over_horizon(double low, double high) {
    return (hypot(4, high) - 4) / (high - low);
}

/* The mean of the positive heights on an upright disc, chord by chord. */
static double disc_over_horizon(double centre, double radius) {
    double sum = 0;
    for (int i = -999; i < 1000; i += 2)
        sum += greater(centre + radius * i / 1000, 0) * sqrt(1 - i * i / 1e6);
    return sum * 4 / (1000 * VEC_PI);
}

static void a_wide_light_shines_over_the_horizon(void **state) {
    (void)state;
    /* The upper half of a disc has its centroid 4 / (3 pi) of the radius up. A square on its corner has an
     * eighth of its area in its top quarter, with the centroid a third of the way up that. */
    const Case cases[] = {
        {"LIGHT 4 0 -0.1 { AREA 0 0 1  0 0.01 0 }", grey(strip_over_horizon(-0.6, 0.4)), 1e-4},
        {"LIGHT 4 0 0.1 { AREA 0 0 1  0 0.01 0  NO_SHADOW }", grey(strip_over_horizon(-0.4, 0.6)), 4e-4},
        {"LIGHT 4 0 -0.6 { AREA 0 0 1  0 0.01 0 }", grey(0), 0},
        {"LIGHT 4 0 -0.2 { AREA 0 0.4 0.4  0 -0.4 0.4  SAMPLES 64 }", grey(0.2 / 3 / 8 / 4), 0},
        {"LIGHT 4 0 -1e-6 { RADIUS 0.4 }", grey(0.1 * 2 / (3 * VEC_PI)), 1e-4},
        {"SUN 1 0 -1e-6 { RADIUS atan(0.1) }", grey(0.1 * 2 / (3 * VEC_PI)), 1e-4},
        {"SUN 1 0 -0.05 { RADIUS atan(0.1)  SAMPLES 64 }", grey(disc_over_horizon(-0.05, 0.1)), 1e-4},
    };
    /* Without bounces there is no grain, so one ray is enough. */
    meter_check("wall()", cases, COUNT_OF(cases));
    meter_check(ESTIMATES(256) "wall()  IMAGE { BOUNCES 1 }", cases, COUNT_OF(cases));
}

/* The bumps face the sun, which would light them by 0.6 until the wall itself hid it. */
static void light_fades_out_on_bumps_that_it_only_glances(void **state) {
    (void)state;
    const Case cases[] = {
        {"SUN 0 -3 4", grey(1), 0}, {"SUN 0 -1 0.002", grey(0), 0.02}, {"SUN 0 -1 -0.002", grey(0), 0}};
#define BUMPS "QUAD -1 -1 0  2 0 0  0 2 0 { MATERIAL white  BUMP 0.75 { GRADIENT  TRANSLATE 0 -0.5 0 } }\n"
    meter_check(BUMPS, cases, COUNT_OF(cases));
    meter_check(BUMPS "IMAGE { BOUNCES 1 }", cases, COUNT_OF(cases));
}

static void shadows_are_cast_and_dimmed(void **state) {
    (void)state;
    const Case cases[] = {
        {"wall()  SUN 3 0 4  SPHERE 3 0 4  1", grey(0), 0},
        {"wall()  SUN 3 0 4 { NO_SHADOW }  SPHERE 3 0 4  1", grey(0.8), 0},
        {"wall()  SUN 3 0 4  OBJECT ball { SPHERE 3 0 4  1 }  ball { NO_SHADOW }", grey(0.8), 0},
        {"wall()  LIGHT 3 0 4  PLANE -1 0 0  -3", grey(0.8), 0},
        {"wall()  SUN 3 0 4  SPHERE 3 0 4  1 { TRANSMIT 1 0.5 0 }", vec3(0.8, 0.2, 0), 0},
        {"wall()  SUN 3 0 4  UNION { SPHERE 3 0 4  1  SPHERE 3 0 4.5  1  TRANSMIT 0.5 }", grey(0.2), 0},
        {"wall()  SUN 3 0 4  SPHERE 3 0 4  1 { TRANSMIT 1  ABSORB 0.5 }", grey(0.2), 0},
        /* A quarter of a disc, a half of the sun, and three quarters of a rectangle are seen. */
        {"wall()  LIGHT 0 3 4 { RADIUS 1  SAMPLES 400 }  BOX 0 1 1  9 9 9  INTERSECTION { PLANE 0 4 -3  0  "
         "BOX -9 0.5 0.5  9 9 9 }",
         grey(0.2), 0.01},
        {"wall()  SUN 0 3 4 { RADIUS 5  SAMPLES 400 }  BOX 0 1 1  9 9 9", grey(0.4), 0.01},
        {"wall()  LIGHT 0 3 4 { AREA 2 0 0  0 0.1 0  SAMPLES 100 }  QUAD 0.25 1 2  9 0 0  0 9 0", grey(0.6),
         0.01},
    };
    meter_check("", cases, COUNT_OF(cases));
}

/* How far a slab of this thickness, turned by 45 degrees, moves a ray aside. */
static double shift(double ratio, double thickness) {
    double bent = asin(sin(VEC_PI / 4) * ratio);
    return thickness * sin(VEC_PI / 4 - bent) / cos(bent);
}

static void check_shift(const char *glass, double expected) {
    char scene[500];
    snprintf(scene, sizeof scene, "%s\nSPHERE %.9f 0 -20  1e-5 { MATERIAL lamp }", glass, -expected);
    meter_check("", &(Case){scene, grey(1), 0}, 1);
}

static void refraction_follows_snell_between_media(void **state) {
    (void)state;
    check_shift("BOX -3 -3 -0.5  3 3 0.5 { TRANSMIT 1  IOR 2  ROTATE 0 45 0 }", shift(0.5, 1));
    check_shift("GROUP { QUAD -3 -3 0.5  6 0 0  0 6 0  QUAD -3 -3 -0.5  0 6 0  6 0 0  TRANSMIT 1  IOR 2  "
                "ROTATE 0 45 0  SCALE 1 -1 1 }",
                shift(0.5, 1));
    /* Two slabs that touch, and a gap of air inside one. */
    check_shift(
        "GROUP { BOX -3 -3 0  3 3 1 { IOR 2 }  BOX -3 -3 -1  3 3 0 { IOR 1.25 }  TRANSMIT 1  ROTATE 0 45 0 }",
        shift(0.5, 1) + shift(0.8, 1));
    check_shift(
        "GROUP { BOX -4 -4 -1  4 4 1 { IOR 2 }  BOX -3 -3 0  3 3 0.5 { IOR 1 }  TRANSMIT 1  ROTATE 0 45 0 }",
        shift(0.5, 1.5));
    /* The camera is under water. */
    check_shift(
        "SPHERE 99 { TRANSMIT 1  IOR 1.25 }  BOX -3 -3 -0.5  3 3 0.5 { TRANSMIT 1  IOR 2  ROTATE 0 45 0 }",
        shift(0.625, 1));
}

static void glass_reflects_absorbs_and_touches(void **state) {
    (void)state;
    const Case cases[] = {
        {"BACKGROUND 1  PLANE 0 0 1  0 { TRANSMIT 1  FRESNEL }  CUBE { COLOR 0  TRANSLATE 0 0 -3 }",
         grey(0.04), 0},
        /* At Brewster's angle only one polarisation is reflected. */
        {"BACKGROUND 1  GROUP { PLANE 0 0 1  0 { TRANSMIT 1  FRESNEL }  PLANE 0 0 1  -1 { COLOR 0 }  ROTATE "
         "0 atan(1.5) 0 }",
         grey(pow(1.25 / 3.25, 2) / 2), 0},
        {"PRISM -1 1  -1 1  1 1  1 -1 { TRANSMIT 0.5 }  SPHERE 3 0 0  0.01 { MATERIAL lamp }  AMBIENT_LIGHT "
         "0  SUN 0 1 0",
         grey(0.125), 0},
        {"BACKGROUND 1  CUBE 3 { TRANSMIT 1  ABSORB 0.5 0.25 1 }", vec3(0.125, 1.0 / 64, 1), 0},
        {"BOX -1 -1 0  1 1 1 { TRANSMIT 1 }  QUAD -2 -2 0  4 0 0  0 4 0 { MATERIAL lamp }", grey(1), 0},
        {"QUAD -2 -2 0  4 0 0  0 4 0 { MATERIAL lamp }  BOX -1 -1 0  1 1 1 { TRANSMIT 1 }", grey(1), 0},
        {"PLANE 0 0 1  0.3 { COLOR 0 }  DISC 0 0 0.1 + 0.2  0 0 1  1 { MATERIAL lamp }", grey(1), 0},
        {"BACKGROUND 1  SPHERE 1 { REFLECT 1  ROUGHNESS 0.3 }  IMAGE { SAMPLES 64 }", grey(1), 0},
        /* A facet sends the ray to the lamp if its slope is under 0.1: a share 1 - 1/e of them. */
        {"PLANE 0 0 1  0 { REFLECT 1  ROUGHNESS sqrt(0.1) }  DISC 0 0 9.9  0 0 1  2 { MATERIAL lamp }  IMAGE "
         "{ SAMPLES 1024 }",
         grey(1 - exp(-1)), 0.005},
        {"FOG 1 0 0  2  CUBE { COLOR 0  EMIT 0 1 0 }", vec3(1 - exp(-2), exp(-2), 0), 0},
        /* Between two mirrors each level of rays adds its half. */
        {"CUBE 20 { COLOR 0  EMIT 1  REFLECT 0.5 }  IMAGE { DEPTH 3 }", grey(1.75), 0},
        {"CUBE 20 { COLOR 0  EMIT 1  REFLECT 0.5 }  IMAGE { CUTOFF 0.1 }", grey(1.875), 0},
        {"CUBE 20 { COLOR 0  EMIT 0.01  REFLECT 1 }  IMAGE { DEPTH 100 }", grey(1), 0},
    };
    meter_check("", cases, COUNT_OF(cases));
}

static void materials_are_inherited_and_patterns_move(void **state) {
    (void)state;
    const Case cases[] = {
        {"GROUP { DIFFERENCE { CUBE { EMIT 1 0 0 }  SPHERE 0 0 1  0.5  EMIT 0 1 0 }  COLOR 0 }",
         vec3(1, 0, 0), 0},
        {"OBJECT red { CUBE  EMIT 1 0 0 }  DIFFERENCE { red  SPHERE 0 0 1  0.5  EMIT 0 1 0  COLOR 0 }",
         vec3(1, 0, 0), 0},
        {"OBJECT a { SPHERE 1 { COLOR 0 } }  OBJECT b { a { EMIT 0 0 1 } }  b { EMIT 1  COLOR 1 }",
         vec3(0, 0, 1), 0},
        {"CUBE { COLOR 0  EMIT { GRADIENT }  SCALE 2  TRANSLATE 0 -0.5 0 }", grey(0.25), 0},
        {"GROUP { SPHERE 1 { TRANSLATE 0 0.5 0 }  COLOR 0  EMIT { GRADIENT }  TRANSLATE 0 -0.25 0 }",
         grey(0.25), 0},
        {"OBJECT a { CUBE { COLOR 0  EMIT { GRADIENT } } }  a { TRANSLATE 0 -0.75 0 }", grey(0.75), 0},
        {"OBJECT a { CUBE { COLOR 0  TRANSLATE 0 0.5 0 } }  a { EMIT { GRADIENT }  TRANSLATE 0 -0.25 0 }",
         grey(0.25), 0},
        /* A height that rises by 0.75 for each unit tilts the normal to (0, -0.6, 0.8). */
        {"PLANE 0 0 1  0 { MATERIAL white  BUMP 0.75 { GRADIENT }  TRANSLATE 0 -0.5 0  SCALE 3 }  SUN 0 -3 4",
         grey(1), 0},
    };
    meter_check("", cases, COUNT_OF(cases));
}

static void cameras_and_samples_cover_the_pixel(void **state) {
    (void)state;
    const Case cases[] = {
        {"CAMERA { ORTHO 1 }  IMAGE { SAMPLES 4 }  BOX 0.1 0.1 0  1 1 1 { MATERIAL lamp }", grey(0.25), 0},
        {"CAMERA { ORTHO 1 }  IMAGE { SAMPLES 5 }  SPHERE 0.1 { MATERIAL lamp }", grey(0.2), 0},
        {"CAMERA { ORTHO 1 }  IMAGE { SAMPLES 1000 }  SPHERE 0.5 { MATERIAL lamp }", grey(VEC_PI / 4), 0.01},
        {"CAMERA { NEAR 4 }  QUAD -1 -1 1  2 0 0  0 2 0  SPHERE 0.5 { MATERIAL lamp }", grey(1), 0},
        /* Halfway to the focus the frustum is half as wide as the lens. */
        {"CAMERA { APERTURE 1  FOCUS 4 }  IMAGE { SAMPLES 1024 }  DISC 0 0 3  0 0 1  0.25 { MATERIAL lamp }",
         grey(0.25), 0.005},
        {"CAMERA { APERTURE 1 }  IMAGE { SAMPLES 64 }  DISC 0 0 0  0 0 1  0.01 { MATERIAL lamp }", grey(1),
         0},
        {"IMAGE { EXPOSURE -2 }  SPHERE 1 { MATERIAL lamp }", grey(0.25), 0},
    };
    meter_check("", cases, COUNT_OF(cases));
}

static void bounced_light_is_unbiased(void **state) {
    (void)state;
    const Case cases[] = {
        {"IMAGE { BOUNCES 1 }  SPHERE 9 { EMIT 0.2  COLOR 0.5  DIFFUSE 1 }", grey(0.3), 0},
        {ESTIMATES(64) "IMAGE { BOUNCES 4  DEPTH 1 }  CUBE 20 { EMIT 0.2  COLOR 0.5  DIFFUSE 1 }",
         grey(0.3875), 0},
        {"IMAGE { BOUNCES 30  CUTOFF 0.3  SAMPLES 4096 }  SPHERE 9 { EMIT 0.2  COLOR 0.5  DIFFUSE 1 }",
         grey(0.4), 0.003},
        {"IMAGE { BOUNCES 2  SAMPLES 4096 }  GROUP { FOR r IN [(0, 0, 0), (0, 180, 0), (0, 90, 0), (0, -90, "
         "0), (90, 0, 0), (-90, 0, 0)] {\n"
         "QUAD -9 -9 9  18 0 0  0 18 0 { ROTATE r } }  EMIT 0.2  COLOR 0.5  DIFFUSE 1 }",
         grey(0.35), 0.003},
        {"IMAGE { BOUNCES 20  SAMPLES 4096  DEPTH 30 }  SPHERE 9 { EMIT 0.2  COLOR 0.25  DIFFUSE 1  REFLECT "
         "0.25  LOCAL 1 }",
         grey(0.4), 0.003},
        {"IMAGE { BOUNCES 1 }  wall()  BACKGROUND 0.5", grey(0.5), 0},
        /* A ball lights a wall by the cosine times its radius over its distance, squared. */
        {"IMAGE { BOUNCES 1  SAMPLES 256 }  wall()  SPHERE 3 0 4  0.1 { COLOR 0  EMIT 2500 }", grey(0.8),
         0.003},
        {"IMAGE { BOUNCES 1  SAMPLES 1024 }  wall()  DISC 0 0 6  0 0 1  2 { COLOR 0  EMIT 5 }", grey(0.5),
         0.01},
    };
    meter_check("", cases, COUNT_OF(cases));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lights_follow_phong),
        cmocka_unit_test(a_light_has_a_colour_for_each_term),
        cmocka_unit_test(a_wide_light_shines_over_the_horizon),
        cmocka_unit_test(light_fades_out_on_bumps_that_it_only_glances),
        cmocka_unit_test(shadows_are_cast_and_dimmed),
        cmocka_unit_test(refraction_follows_snell_between_media),
        cmocka_unit_test(glass_reflects_absorbs_and_touches),
        cmocka_unit_test(materials_are_inherited_and_patterns_move),
        cmocka_unit_test(cameras_and_samples_cover_the_pixel),
        cmocka_unit_test(bounced_light_is_unbiased),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
