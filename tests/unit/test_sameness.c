/* One picture by different ways: trees, instruction sets, threads, regions, units and places. */
#include <stdlib.h>
#include <string.h>

#include "rig.h"
#include "scene/camera.h"
#include "scene/screen_bins.h"

/* Some of everything, at random. */
static const char things[] =
    "FUNCTION spot() = (rand(-2.5, 2.5), rand(0.3, 1.5), rand(-2.5, 2.5))\n"
    "FUNCTION hill(x, z) = 0.6 + noise((2 * x, 0, 2 * z)) / 2\n"
    "OBJECT gem { MESH { VERTEX 0 0 0  1 0 0  0 1 0  0 0 1  FACE 0 2 1  FACE 0 1 3  FACE 0 3 2  FACE 1 2 3  "
    "SMOOTH 180 } }\n"
    "DEFINE thing(k) {\n"
    "  IF k == 0 { SPHERE 1 } ELSE IF k == 1 { TORUS 1 0.3 } ELSE IF k == 2 { CONE 0 -1 0  1  0 1 0  0.2 }\n"
    "  ELSE IF k == 3 { DIFFERENCE { CUBE  CYLINDER 0 -1 0  0 1 0  0.6  SPHERE 1 1 1  0.8 } }\n"
    "  ELSE IF k == 4 { gem { SCALE 2 } } ELSE IF k == 5 { LATHE 0 -1  1 -0.5  0.4 0.4  0.7 1 { SMOOTH } }\n"
    "  ELSE IF k == 6 { BLOB { BALL -0.6 0 0  1.3  BALL 0.6 0.3 0  1.2  BALL 0 1 0  1 } }\n"
    "  ELSE IF k == 7 { HEIGHTFIELD hill 12 } ELSE IF k == 8 { PRISM -1 1  0 0  1 0  1 1  0.5 0.3  -1 1 }\n"
    "  ELSE { DISC 0 0 0  0 1 0  1 0.4  POLY 0 0 0  1 0 0  1 1 0  0.5 0.3 0 }\n"
    "}\n"
    "GROUP {\n"
    "  LIGHT 4 7 5 { RADIUS 0.8  SAMPLES 4 }  SUN -1 2 1 { INTENSITY 0.3 }\n"
    "  PLANE 0 1 0  0 { COLOR { CHECKER 0.3 0.9 }  REFLECT 0.2 }\n"
    "  BOX -0.5 0 2.5  0.5 1 3.5 { TRANSMIT 0.8  FRESNEL }\n"
    "  FOR i = 0 TO 29 { thing(i % 10) {\n"
    "    COLOR hsv(rand(0, 360), 0.6, 0.9)  SPECULAR 0.5  REFLECT i % 3 == 1 ? 0.5 : 0  TRANSMIT i % 3 == 2 "
    "? 0.8 : 0\n"
    "    SCALE rand(0.2, 0.5)  ROTATE spot() * 70  TRANSLATE spot() } }\n"
    "  SCALE unit  TRANSLATE away\n"
    "}\n"
    "CAMERA { FROM away + (2, 4, 7) * unit  AT away }  SKY 0.8 0.3\n";

static void load(Rig *rig, AccelKind accel, int seed, const char *place, const char *image) {
    rig_load(rig, accel, "SEED %d\n%s\n%sIMAGE { SIZE 90 70  %s }", seed, place, things, image);
}

static const char here[] = "LET unit = 1; LET away = (0, 0, 0)";
enum { NUMBERS = 90 * 70 * 3 };

static float *render(AccelKind accel, Simd simd, int threads, int seed, const char *place,
                     const char *image) {
    Rig rig;
    load(&rig, accel, seed, place, image);
    rig.context.threads = threads;
    float *picture = rig_render(&rig, simd, rig_whole(&rig));
    rig_end(&rig);
    return picture;
}

static int count_unlike(const float *a, float *b, float tolerance) {
    int unlike = 0;
    for (int i = 0; i < NUMBERS; i++) unlike += !(fabsf(a[i] - b[i]) <= tolerance);
    free(b);
    return unlike;
}

static void trees_instruction_sets_and_threads_agree(void **state) {
    (void)state;
    static const char *const images[] = {"SAMPLES 1", "", "SAMPLES 2  BOUNCES 2"};
    for (int seed = 0; seed < 3; seed++) {
        const char *image = images[seed];
        float *usual = render(ACCEL_BVH, simd_best(), 1, seed, here, image);
        assert_true(count_unlike(usual, render(ACCEL_BVH, simd_best(), 1, seed + 1, here, "SAMPLES 1"),
                                 0.01F) > NUMBERS / 10);
        assert_int_equal(count_unlike(usual, render(ACCEL_BVH, simd_best(), 3, seed, here, image), 0), 0);
        assert_int_equal(count_unlike(usual, render(ACCEL_KDTREE, simd_best(), 2, seed, here, image), 1e-6F),
                         0);
        assert_int_equal(count_unlike(usual, render(ACCEL_NONE, simd_best(), 2, seed, here, image), 1e-6F),
                         0);
        for (Simd simd = SIMD_BASELINE; simd < simd_best(); simd++)
            assert_int_equal(count_unlike(usual, render(ACCEL_BVH, simd, 2, seed, here, image), 0), 0);
        free(usual);
    }
}

static void check_piece(Rig *rig, Simd simd, Region region, const float *whole) {
    float *piece = rig_render(rig, simd, region);
    for (int y = 0; y < region.height; y++)
        assert_memory_equal(piece + 3 * y * region.width,
                            whole + 3 * ((region.y + y) * rig_whole(rig).width + region.x),
                            3 * sizeof(float) * (size_t)region.width);
    free(piece);
}

/* Ends the rig. */
static void check_each_pixel(Rig *rig) {
    Region all = rig_whole(rig);
    float *whole = rig_render(rig, simd_best(), all);
    for (int i = 0; i < all.width * all.height; i++)
        check_piece(rig, simd_best(), (Region){i % all.width, i / all.width, 1, 1}, whole);
    free(whole);
    rig_end(rig);
}

static void a_region_is_a_piece_of_the_whole(void **state) {
    (void)state;
    Rig rig;
    load(&rig, ACCEL_BVH, 4, here, "");
    float *whole = rig_render(&rig, simd_best(), rig_whole(&rig));
    check_piece(&rig, simd_best(), (Region){51, 29, 39, 38}, whole);
    free(whole);
    rig_end(&rig);
}

/* The picture is wider than the denoiser reaches, and its pixels get as many samples as they need. */
static void bounces_caustics_and_denoising_agree_too(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH,
             "IMAGE { SIZE 200 4  PHOTO  BOUNCES 3 }  CAMERA { FROM 0 2 8  FOV 1 }  DAYLIGHT 1 2 0\n"
             "PLANE 0 1 0  -0.3 { SHADOW_CATCHER }  LIGHT -2 2 1 { RADIUS 0.3 }\n"
             "DISC 0 -0.29 0  0 1 0  2 { COLOR { CHECKER 0.3 0.9 } }\n"
             "SPHERE 0.3 { MATERIAL glass  DISPERSION 20 }  CUBE 0.5 { TRANSLATE 2 0 0  OPACITY 0.5 }\n"
             "SPHERE 1 0 0  0.3 { METALLIC 0.5  ROUGHNESS 0.4  COAT 1 }\n"
             "SPHERE -1 0 0  0.3 { TRANSMIT 1  SCATTER 0.9 0.2 }\n"
             "FOR x = -5 TO 5 { SPHERE x / 2, 0, -1, 0.1 { EMIT 3 } }");
    rig.context.threads = 1;
    float *whole = rig_render(&rig, simd_best(), rig_whole(&rig));
    rig.context.threads = 3;
    for (Simd simd = SIMD_BASELINE; simd <= simd_best(); simd++)
        check_piece(&rig, simd, simd % 2 ? (Region){99, 1, 70, 2} : (Region){61, 0, 45, 4}, whole);
    free(whole);
    rig_end(&rig);
}

/* Few lanes take another way through the noise than many, and the baseline never has many. */
static void patterns_and_bumps_agree_in_every_instruction_set(void **state) {
    (void)state;
    Rig rig;
    rig_load(
        &rig, ACCEL_BVH,
        "IMAGE { SIZE 90 70 }  CAMERA { FROM 0 2 7 }  FUNCTION waves(x, y, z) = sin(200 * x) * floor(3 * y)\n"
        "PLANE 0 1 0  -1 { COLOR { CHECKER  TURBULENCE 0.3 } }  CUBE 1 { COLOR { STRIPES  SCALE 0.1 } }\n"
        "SPHERE -2 0 0  1 { COLOR { MARBLE }  BUMP 0.1 { NOISE  SCALE 0.2 } }\n"
        "SPHERE 2 0 0  1 { COLOR { WOOD  SCALE 0.2 } }  SPHERE 0 1.5 0  1 { COLOR { FIELD waves } }");
    float *whole = rig_render(&rig, simd_best(), rig_whole(&rig));
    for (Simd simd = SIMD_BASELINE; simd <= simd_best(); simd++)
        check_piece(&rig, simd, (Region){3, 1, 85, 68}, whole);
    free(whole);
    rig_end(&rig);
}

/* One sweep of a CSG block may stand for many rays. Here faces are flush, and planes trade places. */
static void a_ray_through_csg_is_as_among_others(void **state) {
    (void)state;
    Rig rig;
    rig_load(
        &rig, ACCEL_BVH,
        "IMAGE { SIZE 40 30  SAMPLES 1 }  CAMERA { FROM 1 2 5 }  SKY 0.8 0.3  LIGHT 3 5 4\n"
        "DIFFERENCE { UNION { BOX -2 -1 -1  0 1 1 { COLOR 1 0 0 }  BOX 0 -1 -1  2 1 1 { TRANSMIT 0.7 } }\n"
        "  CYLINDER 0 -1 0  0 1 0  0.7  BOX 1 0 0  2 1 1\n"
        "  INTERSECTION { FOR a = 0 TO 359 STEP 60 { PLANE cos(a), sin(a), 0, 0.5 { COLOR a / 360 } }\n"
        "    TRANSLATE -1.2 0 0 } }");
    check_each_pixel(&rig);
}

/* A pixel by itself has all its rays on one shape, which is a case apart where the shape is flat. */
static void a_pixel_alone_is_as_among_others(void **state) {
    (void)state;
    Rig rig;
    rig_load(
        &rig, ACCEL_BVH,
        "IMAGE { SIZE 40 30  SAMPLES 1 }  CAMERA { FROM 1 2 6 }  SKY 0.8 0.3\n"
        "FUNCTION spot() = (rand(-2, 2), rand(-2, 2), rand(-2, 2))\n"
        "OBJECT tile { QUAD spot() spot() spot() { COLOR { CHECKER 0.3 0.9 } } }\n"
        "PLANE 0.1 1 0.2  (-2) { TRANSMIT 0.5  FRESNEL }\n"
        "FOR i = 1 TO 24 { GROUP {\n"
        "  IF i %% 3 == 0 { DISC spot() spot() 0.7 } ELSE IF i %% 3 == 1 { POLY spot() spot() spot() } ELSE "
        "{ tile }\n"
        "  SPECULAR 0.5  REFLECT i %% 2 / 2  SCALE 0.5 (-0.6) 0.7  ROTATE spot() * 90  TRANSLATE spot() } }");
    check_each_pixel(&rig);
}

static void units_and_place_do_not_show(void **state) {
    (void)state;
    static const char *const places[] = {
        "LET unit = 1e-20; LET away = (0, 0, 0)", "LET unit = 3e20; LET away = (0, 0, 0)",
        "LET unit = 1; LET away = (1e6, -3e6, 2e6)", "LET unit = 1e-4; LET away = (500, 0, -70)"};
    float *usual = render(ACCEL_BVH, simd_best(), 2, 5, here, "SAMPLES 1");
    for (size_t i = 0; i < COUNT_OF(places); i++)
        assert_in_range(
            count_unlike(usual, render(ACCEL_BVH, simd_best(), 2, 5, places[i], "SAMPLES 1"), 0.01F), 0,
            NUMBERS / 2000);
    free(usual);
}

/* A large BVH is built from samples of its boxes. */
static void a_large_tree_loses_nothing(void **state) {
    (void)state;
    float *pictures[2];
    for (int accel = 0; accel < 2; accel++) {
        Rig rig;
        rig_load(&rig, (AccelKind)accel,
                 "IMAGE { SIZE 90 70  SAMPLES 1 }  CAMERA { FROM 1 2 3 }  SPHERE 0 -1e4 - 1 0  1e4\n"
                 "FOR i = 1 TO 60000 { SPHERE rand(-1, 1) rand(-1, 1) rand(-1, 1)  0.01 }  FOR i = 1 TO 99 { "
                 "SPHERE 0.5 }");
        pictures[accel] = rig_render(&rig, simd_best(), rig_whole(&rig));
        rig_end(&rig);
    }
    assert_int_equal(count_unlike(pictures[0], pictures[1], 0), 0);
    free(pictures[0]);
}

/* With no tree, no rod is cut in pieces, and the rays of a chunk mostly try a torus together. */
static void pieces_of_rods_and_batches_of_tori_lose_nothing(void **state) {
    (void)state;
    float *pictures[2];
    for (int i = 0; i < 2; i++) {
        Rig rig;
        rig_load(&rig, i ? ACCEL_NONE : ACCEL_BVH,
                 "IMAGE { SIZE 90 70  SAMPLES 1 }  CAMERA { FROM 1 2 3 }  LIGHT 2 5 1\n"
                 "FUNCTION spot() = rand((-1, -1, -1), (1, 1, 1))\n"
                 "FOR i = 1 TO 60 { CONE spot() 0.03 spot() 0.01 { REFLECT 0.5  TRANSMIT i %% 9 ? 0 : 0.4 }\n"
                 "  TORUS 0.2 0.05 { REFLECT 0.5  ROTATE spot() * 90  TRANSLATE spot() } }");
        assert_true(i || rig.scene->world.split_tree.item_count > 240);
        pictures[i] = rig_render(&rig, simd_best(), rig_whole(&rig));
        rig_end(&rig);
    }
    assert_int_equal(count_unlike(pictures[0], pictures[1], 1e-6F), 0);
    free(pictures[0]);
}

static bool a_corner_is_spared_the_search(const Scene *scene) {
    ScreenBins bins;
    Shortlist shortlist;
    screen_bins_find(&bins, scene, projection_of(&scene->settings.camera, 90, 70).pitch);
    screen_bins_shortlist(&bins, (Region){0, 0, 8, 8}, &shortlist);
    return shortlist.is_complete;
}

/* A BVH's top is projected on the picture to spare eye rays the search; with no tree they try every shape. */
static void no_view_loses_a_shape(void **state) {
    (void)state;
    static const char scene[] =
        "SEED %d  IMAGE { SIZE 90 70  SAMPLES %d }  LET u = 10 ^ rand(-9, 9)\n"
        "FUNCTION spot(r) = (rand(-r, r), rand(-r, r), rand(-r, r))\n"
        "FOR i = 1 TO %d { GROUP { IF i %% 3 { BOX spot(1) spot(1) } ELSE { QUAD spot(9) spot(9) spot(9) }\n"
        "  EMIT rand(0, 1)  SCALE 1 / sqrt(i)  TRANSLATE spot(2)  SCALE u } }\n"
        "CAMERA { AT spot(u)  UP spot(1)  %s }  %s";
    static const char *const cameras[] = {"FROM spot(2 * u)  FOV 170", "FROM spot(3 * u)  NEAR u / 2",
                                          "FROM spot(9 * u)  ORTHO 9 * u", "FROM spot(1e7 * u)  FOV 5e-5",
                                          "FROM spot(9 * u)  APERTURE u"};
    static const char *const surroundings[] = {"BACKGROUND 0.3", "SKY 0.8 0.3", "PLANE 0 1 0  (-9 * u)",
                                               "FOG 0.5  9 * u"};
    static const int counts[] = {1, 2, 4, 9, 30, 200, 3};
    int showing_shapes = 0, spared = 0;
    for (size_t n = 0; n < 140; n++) {
        float *pictures[2];
        for (int i = 0; i < 2; i++) {
            Rig rig;
            rig_load(&rig, i ? ACCEL_NONE : ACCEL_BVH, scene, (int)n, n % 3 ? 1 : 2,
                     counts[n % COUNT_OF(counts)], cameras[n % COUNT_OF(cameras)],
                     surroundings[n % COUNT_OF(surroundings)]);
            spared += i == 0 && a_corner_is_spared_the_search(rig.scene);
            pictures[i] = rig_render(&rig, simd_best(), rig_whole(&rig));
            rig_end(&rig);
        }
        int steps = 0;
        for (int i = 3; i < NUMBERS; i++) steps += fabsf(pictures[0][i] - pictures[0][i - 3]) > 0.05F;
        showing_shapes += steps > 0;
        assert_int_equal(count_unlike(pictures[0], pictures[1], 0), 0);
        free(pictures[0]);
    }
    assert_in_range(showing_shapes, 100, 140);
    assert_in_range(spared, 35, 140);
}

/* With a BVH, points on a flat shape get no shadow rays where nothing could stop one; with no tree they all
 * do. The lights are of every kind, and some are low, in the floor's plane or below it. */
static void no_shadow_is_lost(void **state) {
    (void)state;
    static const char scene[] =
        "SEED %d  IMAGE { SIZE 90 70  SAMPLES 1 }  LET u = 10 ^ rand(-9, 9)\n"
        "FUNCTION spot(r) = (rand(-r, r), rand(-r, r), rand(-r, r))\n"
        "LET tilt = %s  LET away = spot(u * 10 ^ rand(0, 5))\n"
        "FUNCTION tilted(x, y, z) = (x * cos(tilt) - y * sin(tilt), x * sin(tilt) + y * cos(tilt), z)\n"
        "GROUP { %s { SPECULAR 0.5  REFLECT 0.2 }\n"
        "  FOR i = 1 TO %d { GROUP { IF i %% 2 { SPHERE 1 } ELSE { CUBE }\n"
        "    SCALE rand(0.1, 1) / sqrt(i)  TRANSLATE spot(3) * (1, 0.3, 1) + (0, 1, 0) } }\n"
        "  FOR height IN [rand(3, 9), rand(0, 1), 0, -1] { LET at = spot(6) * (1, 0, 1) + (0, height, 0)\n "
        "%s }\n"
        "  ROTATE 0 0 tilt  SCALE u  TRANSLATE away }\n"
        "CAMERA { FROM tilted(1, 8, 3) * u + away  AT away  UP (0, 0, -1) }";
    static const char *const floors[] = {"PLANE 0 1 0  0", "QUAD (-9, 0, -9) (18, 0, 0) (0, 0, 18)",
                                         "DISC 0 0 0  0 1 0  7"};
    static const char *const lights[] = {"LIGHT at", "SUN at", "LIGHT at { RADIUS rand(0, 2)  SAMPLES 3 }",
                                         "SUN at { RADIUS rand(0, 20)  SAMPLES 3 }",
                                         "LIGHT at { AREA spot(2) spot(2)  SAMPLES 3 }"};
    static const int counts[] = {0, 1, 2, 3, 9, 30, 200};
    int with_culling = 0;
    for (size_t n = 0; n < 105; n++) {
        float *pictures[2];
        uint64_t shadow_rays[2];
        for (int i = 0; i < 2; i++) {
            Rig rig;
            rig_load(&rig, i ? ACCEL_NONE : ACCEL_BVH, scene, (int)n, n % 2 ? "rand(0, 360)" : "0",
                     floors[n % COUNT_OF(floors)], counts[n % COUNT_OF(counts)],
                     lights[n % COUNT_OF(lights)]);
            pictures[i] = rig_render(&rig, simd_best(), rig_whole(&rig));
            shadow_rays[i] = rig.counts.shadow;
            if (i) assert_int_equal(rig.counts.culled, 0);
            with_culling += rig.counts.culled > 0;
            rig_end(&rig);
        }
        assert_int_equal(count_unlike(pictures[0], pictures[1], 0), 0);
        assert_true(shadow_rays[0] == shadow_rays[1] && shadow_rays[0] > 90 * 70);
        free(pictures[0]);
    }
    assert_in_range(with_culling, 50, 105);
}

/* This floor's transform magnifies rounding errors a million times. */
static void a_very_skew_floor_is_the_same_with_any_tree(void **state) {
    (void)state;
    float *pictures[2];
    for (int i = 0; i < 2; i++) {
        Rig rig;
        rig_load(&rig, i ? ACCEL_NONE : ACCEL_BVH,
                 "IMAGE { SIZE 90 70  SAMPLES 1 }  CAMERA { FROM 0.3 4 3 }  LIGHT 3 6 4\n"
                 "PLANE 1 1 0  0 { ROTATE 0 0 45  SCALE 1e-6 1 1 }");
        pictures[i] = rig_render(&rig, simd_best(), rig_whole(&rig));
        rig_end(&rig);
    }
    assert_int_equal(count_unlike(pictures[0], pictures[1], 0), 0);
    free(pictures[0]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(trees_instruction_sets_and_threads_agree),
        cmocka_unit_test(a_region_is_a_piece_of_the_whole),
        cmocka_unit_test(bounces_caustics_and_denoising_agree_too),
        cmocka_unit_test(patterns_and_bumps_agree_in_every_instruction_set),
        cmocka_unit_test(a_ray_through_csg_is_as_among_others),
        cmocka_unit_test(a_pixel_alone_is_as_among_others),
        cmocka_unit_test(units_and_place_do_not_show),
        cmocka_unit_test(a_large_tree_loses_nothing),
        cmocka_unit_test(pieces_of_rods_and_batches_of_tori_lose_nothing),
        cmocka_unit_test(no_view_loses_a_shape),
        cmocka_unit_test(no_shadow_is_lost),
        cmocka_unit_test(a_very_skew_floor_is_the_same_with_any_tree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
