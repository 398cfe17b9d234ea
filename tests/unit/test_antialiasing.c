/* The default anti-aliasing: whatever has area gives its light. The expected values are areas. */
#include <stdlib.h>

#include "rig.h"

enum { SIDE = 40 };

/* One unit is one pixel, and the light of what is in `ink` adds up to its area. */
#define STAGE                                                                                                \
    "IMAGE { SIZE 40 40 }  CAMERA { FROM 0 0 100  ORTHO 40 }  BACKGROUND 0\n"                                \
    "MATERIAL ink { COLOR 0  EMIT 1 }  MATERIAL dark { COLOR 0 }\n"                                          \
    "MATERIAL white { COLOR 1  AMBIENT 0  DIFFUSE 1 }\n"

typedef struct Shot {
    float *pixels;
    double light; /* the sum of the red */
    RayCounts counts;
} Shot;

static Shot shoot(const char *scene, double shift) {
    Rig rig;
    rig_load(&rig, ACCEL_BVH, STAGE "LET s = %.17g\n%s", shift, scene);
    Shot shot = {.pixels = rig_render(&rig, simd_best(), rig_whole(&rig))};
    for (size_t i = 0; i < (size_t)SIDE * SIDE; i++) shot.light += shot.pixels[3 * i];
    shot.counts = rig.counts;
    rig_end(&rig);
    return shot;
}

typedef struct Case {
    const char *scene; /* `s` is a shift of less than a pixel, as from frame to frame */
    double light, share;
} Case;

static void check(const Case *cases, size_t count) {
    for (const Case *c = cases; c < cases + count; c++)
        for (int frame = 0; frame < 4; frame++) {
            Shot shot = shoot(c->scene, frame / 4.0);
            free(shot.pixels);
            if (!(fabs(shot.light - c->light) <= c->share * fabs(c->light)))
                fail_msg("%s\ngave %g in frame %d, not %g", c->scene, shot.light, frame, c->light);
        }
}

static void thin_shapes_give_their_light(void **state) {
    (void)state;
    const Case cases[] = {
        {"CYLINDER s, -30, 0  s, 30, 0  0.15 { MATERIAL ink }", 40 * 0.3, 0.05},
        {"CYLINDER s, -30, 0  s, 30, 0  0.01 { MATERIAL ink }", 40 * 0.02, 0.15},
        {"CYLINDER (s - 12) (-12) 0  (s + 12) 12 0  0.1 { MATERIAL ink }", 24 * sqrt(2) * 0.2, 0.12},
        {"BOX -15, s, -9  15, s + 0.2, 9 { MATERIAL ink }", 30 * 0.2, 0.08},
        {"POLY -15, s, 0  15, s, 0  15, s + 0.4, 0 { MATERIAL ink }", 30 * 0.2, 0.08},
        {"TUBE 0.1  s, -15, 0  s, s, 0  15, s, 0 { MATERIAL ink }", 30 * 0.2, 0.08},
        {"TORUS 12 0.1 { MATERIAL ink  ROTATE 90 0 0  TRANSLATE s 0 0 }", 24 * VEC_PI * 0.2, 0.05},
        {"LATHE 0, -15  5, -15  5, -13  0.1, -13  0.1, 15  0, 15 { MATERIAL ink  TRANSLATE s 0 0 }",
         20 + 28 * 0.2, 0.03},
        {"PRISM 0 1  0 0  15 0  15 0.2  0.2 0.2  0.2 15  0 15 { MATERIAL ink  ROTATE 90 0 0  TRANSLATE s s 0 "
         "}",
         29.8 * 0.2, 0.08},
        {"FOR i = 0 TO 99 { SPHERE 3 * (i % 10) - 15 + s, 3 * floor(i / 10) - 15, 0, 0.2 { MATERIAL ink } }",
         100 * VEC_PI * 0.04, 0.06},
    };
    check(cases, COUNT_OF(cases));
}

static void thin_parts_of_larger_things_give_their_light(void **state) {
    (void)state;
    const Case cases[] = {
        {"MESH { VERTEX -15 0 0  VERTEX 15 0 0  VERTEX 15 0.4 0  VERTEX 0 5 0  VERTEX 10 5 0  VERTEX 0 15 0\n"
         "  FACE 0 1 2  FACE 3 4 5  MATERIAL ink  TRANSLATE 0 s 0 }",
         6 + 50, 0.02},
        {"OBJECT pair { CYLINDER -5, -5, 0, -5, 5, 0, 0.05  CYLINDER 5, -5, 0, 5, 5, 0, 0.05 }\n"
         "pair { MATERIAL ink  SCALE 2  TRANSLATE s 0 0 }",
         2 * 20 * 0.2, 0.08},
        {"UNION { BOX -5, -15, 0, 5, -13, 1  CYLINDER s, -14, 0, s, 15, 0, 0.1  MATERIAL ink }",
         20 + 28 * 0.2, 0.03},
        /* An L that tapers and twists, each by too little to change its area. */
        {"PRISM 0 1  0 0  15 0  15 0.2  0.2 0.2  0.2 15  0 15 { TAPER 0.999  TWIST 0.01\n"
         "  MATERIAL ink  ROTATE 90 0 0  TRANSLATE s s 0 }",
         29.8 * 0.2, 0.08},
        /* Behind dark glass. */
        {"QUAD -30 -30 50  60 0 0  0 60 0 { COLOR 0  TRANSMIT 0.15  IOR 1 }\n"
         "CYLINDER s, -30, 0  s, 30, 0  0.15 { MATERIAL ink }",
         40 * 0.3 * 0.15, 0.05},
        /* Out of sight, and seen in a mirror. */
        {"PLANE 0 0 1  0 { COLOR 0  REFLECT 1 }  CYLINDER s, -30, 110  s, 30, 110  0.15 { MATERIAL ink }",
         40 * 0.3, 0.05},
    };
    check(cases, COUNT_OF(cases));
}

static void thin_rims_of_a_lathe_give_their_light(void **state) {
    (void)state;
    const Case cases[] = {
        /* A pipe from its end, a round wire, and a fin from its side. */
        {"LATHE 11.95 0  12.05 0  12.05 9  11.95 9  11.95 0 { MATERIAL ink  ROTATE 90 0 0  TRANSLATE s 0 0 }",
         24 * VEC_PI * 0.1, 0.06},
        {"LATHE [[12 + 0.05 * cos(a), 0.05 * sin(a)] FOR a = 0 TO 360 STEP 10] {\n"
         "  MATERIAL ink  ROTATE 90 0 0  TRANSLATE s 0 0 }",
         24 * VEC_PI * 0.1, 0.06},
        {"LATHE 1, -2  1 0  15 0  15 0.2  1 0.2  1 2 { MATERIAL ink  TRANSLATE 0 s 0 }", 8 + 28 * 0.2, 0.08},
    };
    check(cases, COUNT_OF(cases));
}

static void thin_gaps_let_light_through(void **state) {
    (void)state;
    const Case cases[] = {
        {"BACKGROUND 1  BOX -30, -30, 0, s, 30, 1 { MATERIAL dark }  BOX s + 0.25, -30, 0, 30, 30, 1 { "
         "MATERIAL dark }",
         40 * 0.25, 0.07},
        {"BACKGROUND 1  DIFFERENCE { BOX -30, -30, 0, 30, 30, 1  BOX s, -15, -1, s + 0.2, 15, 2  MATERIAL "
         "dark }",
         30 * 0.2, 0.08},
        {"BACKGROUND 1  MESH { VERTEX s, -99, 0  VERTEX s, 99, 0  VERTEX -99 0 0\n"
         "  VERTEX s + 0.25, -99, 0  VERTEX s + 0.25, 99, 0  VERTEX 99 0 0  FACE 0 1 2  FACE 3 4 5  MATERIAL "
         "dark }",
         40 * 0.25, 0.07},
    };
    check(cases, COUNT_OF(cases));
}

/* The wire is out of sight. The sun's slant widens its shadow by as much as it dims the wall. */
static void a_thin_shadow_takes_its_light(void **state) {
    (void)state;
    const Case wire = {
        "PLANE 0 0 1  0 { MATERIAL white }  SUN 3 0 4  CYLINDER 30 + s, -30, 40, 30 + s, 30, 40, 0.1",
        SIDE * SIDE * 0.8 - 40 * 0.2, 0.6 / (SIDE * SIDE * 0.8)};
    check(&wire, 1);
}

static void rare_bright_samples_are_not_lost(void **state) {
    (void)state;
    /* A point out of focus keeps the light that it would have in focus, where a pixel is one unit. */
    const Case point = {"CAMERA { APERTURE 8  FOCUS 50 }  SPHERE s 0 0  0.8 { COLOR 0  EMIT 50 }",
                        50 * VEC_PI * 0.64, 0.05};
    check(&point, 1);

    /* Beckmann's facets within an angle a of the normal are 1 - exp(-tan(a)^2 / alpha^2) of all, and they
     * mirror a lamp that reaches 2a from it. */
    double tangent = tan(atan(0.03) / 2), alpha = 0.4 * 0.4;
    const Case streak = {"PLANE 0 0 1  0 { COLOR 0  REFLECT 1  ROUGHNESS 0.4 }\n"
                         "DISC s 0 1e4  0 0 1  300 { COLOR 0  EMIT 20 }",
                         SIDE * SIDE * 20 * (1 - exp(-tangent * tangent / (alpha * alpha))), 0.06};
    check(&streak, 1);
}

/* The edge of the quad leaves a quarter of column 20 uncovered. A faint edge is placed to half of one of five
 * samples. */
static void contrast_is_judged_as_it_is_shown(void **state) {
    (void)state;
    Shot dim =
        shoot("IMAGE { EXPOSURE 12 }  QUAD 0.25, -30, 0  30 0 0  0 60 0 { COLOR 0  EMIT 1 / 4096 }", 0);
    assert_near(dim.pixels[3 * (size_t)20], 0.75, 0.01);
    free(dim.pixels);
    Shot bright = shoot(
        "IMAGE { TONE \"filmic\" }  BACKGROUND 1  QUAD 0.25, -30, 0  30 0 0  0 60 0 { COLOR 0  EMIT 4 }", 0);
    assert_near(bright.pixels[3 * (size_t)20], 0.25 + 0.75 * 4, (4 - 1) * 0.5 / 5);
    free(bright.pixels);
}

static void rays_go_only_where_they_are_needed(void **state) {
    (void)state;
    /* One column is crossed: it has 12 samples more, and the corners on one side. */
    Shot edge = shoot("BACKGROUND 0.5  QUAD 0.25, -30, 0  30 0 0  0 60 0 { MATERIAL ink }", 0);
    assert_int_equal(edge.counts.eye, SIDE * SIDE + SIDE * 12 + SIDE + 1);
    free(edge.pixels);
    Shot hidden = shoot("PLANE 0 0 1  5 { MATERIAL ink }  CYLINDER 0, -30, 0, 0, 30, 0, 0.1", 0);
    assert_int_equal(hidden.counts.eye, SIDE * SIDE);
    free(hidden.pixels);
    Shot fine = shoot(
        "MESH { FOR i = 0 TO 99 { FOR k = 0 TO 99 { VERTEX i / 2 - 25, k / 2 - 25, 0 } }\n"
        "  FOR i = 0 TO 98 { FOR k = 0 TO 98 { LET a = 100 * i + k  FACE a, a + 1, a + 101, a + 100 } }\n"
        "  MATERIAL ink }",
        0);
    assert_int_equal(fine.counts.eye, SIDE * SIDE);
    free(fine.pixels);
}

/* Through a lens every pixel has many samples. The glowing mirror is seen again in two reflections of 0.1. */
static void roulette_spares_rays_and_keeps_their_light(void **state) {
    (void)state;
    Shot shot = shoot(
        "IMAGE { DEPTH 3 }  CAMERA { FOV 10  APERTURE 1 }\n"
        "PLANE 0 0 1  0 { COLOR 0  EMIT 1  REFLECT 0.1 }  PLANE 0 0 -1  (-200) { COLOR 0  REFLECT 0.1 }",
        0);
    assert_near(shot.light / (SIDE * SIDE), 1.01, 0.0002);
    assert_true(shot.counts.reflect < shot.counts.eye * 3 / 2);
    free(shot.pixels);
}

/* The edge of a roof hides a part of a square lamp from the floor: at x, 1/2 + x/80 of it is seen. */
static void a_soft_shadow_is_smooth_where_a_dim_view_is_all_there_is(void **state) {
    (void)state;
    static const char *const views[] = {
        "QUAD -30 -30 50  60 0 0  0 60 0 { COLOR 0  TRANSMIT 0.2  IOR 1  NO_SHADOW }",
        "CAMERA { FROM 0 0 10  AT 0 0 20 }  PLANE 0 0 -1  (-50) { COLOR 0  REFLECT 0.2  NO_SHADOW }"};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        char scene[400];
        snprintf(scene, sizeof scene,
                 "PLANE 0 0 1  0 { MATERIAL white }  LIGHT 0 0 2000 { AREA 80 0 0  0 80 0 }\n"
                 "QUAD 0 -500 1000  -500 0 0  0 1000 0  %s",
                 views[i]);
        Shot shot = shoot(scene, 0);
        double squares = 0;
        for (size_t pixel = 0; pixel < (size_t)SIDE * SIDE; pixel++) {
            double x = ((double)(pixel % SIDE) - 19.5) * (i ? -1 : 1);
            squares += pow(shot.pixels[3 * pixel] / 0.2 - (0.5 + x / 80), 2);
        }
        /* With n stratified rays the error is 0.41 / n. */
        assert_near(sqrt(squares / (SIDE * SIDE)), 0, 0.5 / 16);
        free(shot.pixels);
    }
}

static void no_region_or_instruction_set_changes_a_pixel(void **state) {
    (void)state;
    static const char *const lenses[] = {"", "APERTURE 0.05"};
    const Region part = {59, 13, 11, 14};
    for (size_t i = 0; i < COUNT_OF(lenses); i++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH,
                 "IMAGE { SIZE 100 30 }  CAMERA { FROM 0 2 6  AT 0 0 0  %s }  LIGHT 3 5 2\n"
                 "PLANE 0 1 0  0 { REFLECT 0.5  ROUGHNESS 0.2 }  SPHERE 2 1 -2  0.05 { EMIT 30 }\n"
                 "FOR i = 1 TO 30 { CYLINDER rand(0, 4), 0, rand(-2, 2), rand(0, 4), 1, 0, rand(0.01, 0.2) }",
                 lenses[i]);
        float *whole = rig_render(&rig, simd_best(), rig_whole(&rig)),
              *piece = rig_render(&rig, SIMD_BASELINE, part);
        for (size_t y = 0; y < (size_t)part.height; y++)
            assert_memory_equal(&piece[3 * y * (size_t)part.width],
                                &whole[3 * (((size_t)part.y + y) * 100 + (size_t)part.x)],
                                3 * sizeof(float) * (size_t)part.width);
        free(whole);
        free(piece);
        rig_end(&rig);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(thin_shapes_give_their_light),
        cmocka_unit_test(thin_parts_of_larger_things_give_their_light),
        cmocka_unit_test(thin_rims_of_a_lathe_give_their_light),
        cmocka_unit_test(thin_gaps_let_light_through),
        cmocka_unit_test(a_thin_shadow_takes_its_light),
        cmocka_unit_test(rare_bright_samples_are_not_lost),
        cmocka_unit_test(contrast_is_judged_as_it_is_shown),
        cmocka_unit_test(rays_go_only_where_they_are_needed),
        cmocka_unit_test(roulette_spares_rays_and_keeps_their_light),
        cmocka_unit_test(a_soft_shadow_is_smooth_where_a_dim_view_is_all_there_is),
        cmocka_unit_test(no_region_or_instruction_set_changes_a_pixel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
