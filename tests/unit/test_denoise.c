/* The denoiser: it comes nearer to the truth, keeps what is sharp, and is the same by every way. */
#include <stdlib.h>
#include <string.h>

#include "allocation.h"
#include "rig.h"

enum { SIDE = 48, PIXELS = SIDE * SIDE };

/* A floor from -1 to 1, seen from above, in a white sky. */
#define FROM_ABOVE "CAMERA { FROM 0 1 0  AT 0 0 0  UP 0 0 -1  ORTHO 2 }  BACKGROUND 1\n"
/* Out of view, it hides from the floor a share of the sky that is known. */
#define BLACK_BALL "SPHERE 0 4 0  2.5 { COLOR 0 }\n"

/* Each square is a pixel. A CHECKER so fine would be filtered to grey. */
#define SQUARES "FUNCTION squares(x, y, z) = 0.2 + 1.2 * fract((floor(24 * x) + floor(24 * z)) / 2)\n"
#define FINE_CHECKER "COLOR { FIELD squares }  DIFFUSE 1  AMBIENT 0"

static double across(int column) {
    return (column + 0.5) * 2 / SIDE - 1;
}

/* The form factor of a sphere that is wholly above the horizon is (r / d)^2 cos(a). */
static double sky_left(int pixel) {
    double x = across(pixel % SIDE), z = across(pixel / SIDE), square = x * x + z * z + 16;
    return 1 - 2.5 * 2.5 / square * 4 / sqrt(square);
}

static float *render_pass(Rig *rig, RenderOptions options, int channels) {
    options.simd = simd_best();
    options.region = rig_whole(rig);
    Image image = {SIDE, SIDE, channels, SAMPLE_FLOAT, 1, calloc(PIXELS, (size_t)channels * sizeof(float))};
    assert_non_null(image.pixels);
    assert_true(render_region(rig->scene, &options, &image, &rig->counts) ||
                context_cancelled(&rig->context));
    return image.pixels;
}

static float *render(const char *image, const char *shapes, Pass pass, int channels) {
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "IMAGE { SIZE %d %d  %s }\n" SQUARES "%s", SIDE, SIDE, image, shapes);
    float *pixels = render_pass(&rig, (RenderOptions){.pass = pass}, channels);
    rig_end(&rig);
    return pixels;
}

/* The RMS error of the last channel. It frees the pixels. */
static double error_of(float *pixels, int channels, double (*truth)(int pixel)) {
    double sum = 0;
    for (int i = 0; i < PIXELS; i++) sum += pow(pixels[(i + 1) * channels - 1] - truth(i), 2);
    free(pixels);
    return sqrt(sum / PIXELS);
}

static void expect_cleaner(const char *shapes, int channels, double (*truth)(int pixel)) {
    double grainy = error_of(render("BOUNCES 1  SAMPLES 8", shapes, PASS_COLOR, channels), channels, truth),
           clean = error_of(render("BOUNCES 1  SAMPLES 8  DENOISE", shapes, PASS_COLOR, channels), channels,
                            truth);
    /* As if it had nine times the samples. */
    if (!(clean < grainy / 3)) fail_msg("the error went from %g to %g", grainy, clean);
}

static double checker(int pixel) {
    return (pixel % SIDE + pixel / SIDE) % 2 ? 0.8 : 0.2;
}

static double lit_checker(int pixel) {
    return checker(pixel) * sky_left(pixel);
}

static void grain_goes_and_a_pattern_as_fine_as_it_stays(void **state) {
    (void)state;
    expect_cleaner(FROM_ABOVE BLACK_BALL "PLANE 0 1 0  0 { " FINE_CHECKER " }", 3, lit_checker);
}

static double half_lit_checker(int pixel) {
    return lit_checker(pixel) * 0.5;
}

static void a_pattern_stays_behind_glass(void **state) {
    (void)state;
    /* The light passes it twice. */
    expect_cleaner(FROM_ABOVE BLACK_BALL "PLANE 0 1 0  0 { " FINE_CHECKER " }\n"
                                         "PLANE 0 1 0  0.5 { COLOR 0  TRANSMIT sqrt(0.5)  IOR 1 }",
                   3, half_lit_checker);
}

static double shadow(int pixel) {
    return 1 - sky_left(pixel);
}

static void a_shadow_in_alpha_is_denoised(void **state) {
    (void)state;
    expect_cleaner(FROM_ABOVE BLACK_BALL "PLANE 0 1 0  0 { SHADOW_CATCHER }", 4, shadow);
}

/* The low sun passes under the ball, and a far wall shades the floor where z < 0. */
static double sun_and_shade(int pixel) {
    return 0.5 * (sky_left(pixel) + (pixel / SIDE >= SIDE / 2 ? 4 / sqrt(17) : 0));
}

static void a_hard_shadow_stays_hard(void **state) {
    (void)state;
    float *pixels =
        render("BOUNCES 1  SAMPLES 8  DENOISE",
               FROM_ABOVE BLACK_BALL "PLANE 0 1 0  0 { COLOR 0.5  DIFFUSE 1 }\n"
                                     "SUN 4 1 0 { INTENSITY 4 }  QUAD 400 97 0  0 6 0  0 0 -3 { COLOR 0 }",
               PASS_COLOR, 3);
    /* The two rows at its edge are off by less than a tenth of the step. */
    for (int i = PIXELS / 2 - SIDE; i < PIXELS / 2 + SIDE; i++)
        assert_true(fabs(pixels[3 * i] - sun_and_shade(i)) < 0.048);
    free(pixels);
}

static void a_picture_without_grain_is_left_alone(void **state) {
    (void)state;
    float *pixels = render("DENOISE",
                           FROM_ABOVE "AMBIENT_LIGHT 0  SUN 0 1 0  PLANE 0 1 0  0 { COLOR 0.5  DIFFUSE 1 }\n"
                                      "QUAD 0 2 -2  1 / 24, 0, 0  0 0 4",
                           PASS_COLOR, 3);
    for (int i = 0; i < PIXELS; i++)
        assert_true(fabs(pixels[3 * i] - (i % SIDE == SIDE / 2 ? 0 : 0.5)) < 1e-4);
    free(pixels);
}

static void a_soft_shadow_is_denoised_without_bounces(void **state) {
    (void)state;
    const char *shapes = FROM_ABOVE "PLANE 0 1 0  0  SPHERE 0 3 0  0.5  SUN 0 1 0 { RADIUS 15  SAMPLES 1 }";
    float *truth = render("SAMPLES 256", shapes, PASS_COLOR, 3),
          *grainy = render("SAMPLES 8", shapes, PASS_COLOR, 3),
          *clean = render("SAMPLES 8  DENOISE", shapes, PASS_COLOR, 3);
    double before = 0, after = 0;
    for (int i = 0; i < 3 * PIXELS; i++) {
        before += pow(grainy[i] - truth[i], 2);
        after += pow(clean[i] - truth[i], 2);
    }
    assert_true(after < before / 9);
    free(truth);
    free(grainy);
    free(clean);
}

static const char still_life[] =
    "CAMERA { FROM 0 2 6  FOV 8  APERTURE 0.05 }  SKY 0.8 0.3  LIGHT 3 5 2 { RADIUS 1 }\n"
    "PLANE 0 1 0  (-0.4) { COLOR { CHECKER 0.3 0.9 } }  SPHERE 1.2 0 0  0.1 { EMIT 30 }\n"
    "SPHERE -0.5 0 0  0.4 { TRANSMIT 1  IOR 1.5  FRESNEL }  SPHERE 0.5 0 0  0.4 { REFLECT 0.8  ROUGHNESS "
    "0.15 }";

/* The long side has room for a whole apron at both ends of the region. */
static void the_bytes_are_the_same_by_every_way(void **state) {
    (void)state;
    for (int upright = 0; upright < 2; upright++) {
        int width = upright ? 13 : 150, height = upright ? 150 : 13;
        Region region = upright ? (Region){3, 69, 7, 6} : (Region){69, 3, 6, 7};
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "IMAGE { SIZE %d %d  BOUNCES %d  DENOISE }\n%s", width, height,
                 upright ? 0 : 2, still_life);
        float *whole = rig_render(&rig, SIMD_BASELINE, rig_whole(&rig));
        rig.context.threads = 3;
        for (Simd simd = 0; simd < SIMD_COUNT; simd++) {
            if (!simd_supported(simd)) continue;
            float *piece = rig_render(&rig, simd, region);
            for (int y = 0; y < region.height; y++)
                assert_memory_equal(piece + 3 * y * region.width,
                                    whole + 3 * ((region.y + y) * width + region.x),
                                    3 * sizeof(float) * (size_t)region.width);
            free(piece);
        }
        free(whole);
        rig_end(&rig);
    }
}

static void cancel_when_sampled(void *user, Region tile, double fraction) {
    (void)tile;
    Rig *rig = user;
    if (fraction >= 0.85) rig->context.cancelled = true;
}

static void a_cancelled_render_leaves_the_grainy_picture(void **state) {
    (void)state;
    float *grainy = render("BOUNCES 1  SAMPLES 8", still_life, PASS_COLOR, 3);
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "IMAGE { SIZE %d %d  BOUNCES 1  SAMPLES 8  DENOISE }\n%s", SIDE, SIDE,
             still_life);
    float *left = render_pass(&rig, (RenderOptions){.tile_done = cancel_when_sampled, .user = &rig}, 3);
    assert_memory_equal(left, grainy, sizeof(float) * 3 * PIXELS);
    free(left);
    free(grainy);
    rig_end(&rig);
}

static void each_allocation_may_fail(void **state) {
    (void)state;
    float pixels[4 * 4 * 3];
    Image image = {4, 4, 3, SAMPLE_FLOAT, 1, pixels};
    for (long n = 0, failures = 0;; n++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "IMAGE { SIZE 4 4  DENOISE }  SPHERE 1");
        allocation_fail_after(n);
        bool done =
            render_region(rig.scene, &(RenderOptions){.region = rig_whole(&rig)}, &image, &rig.counts);
        bool was_reached = allocation_restore();
        assert_true(done || strstr(rig.messages, "memory"));
        failures += !done;
        rig_end(&rig);
        if (was_reached) continue;
        assert_true(done && failures > 0);
        return;
    }
}

static double tinted_checker(int pixel) {
    return checker(pixel) * 0.5;
}

static void the_albedo_pass_sees_into_a_mirror(void **state) {
    (void)state;
    const char *shapes = "CAMERA { FROM 0 1 0  AT 0 2 0  UP 0 0 1  ORTHO 2 }\n"
                         "PLANE 0 1 0  0 { " FINE_CHECKER " }  PLANE 0 (-1) 0  (-2) { COLOR 0  REFLECT 0.5 }";
    float *pixels = render("", shapes, PASS_ALBEDO, 3);
    for (int i = 1; i < SIDE; i++) assert_true(fabs(fabsf(pixels[3 * i] - pixels[3 * i - 3]) - 0.3) < 1e-6);
    free(pixels);
}

static void the_albedo_pass_sees_through_glass(void **state) {
    (void)state;
    const char *shapes = FROM_ABOVE "PLANE 0 1 0  0 { " FINE_CHECKER " }\n"
                                    "QUAD -2 0.5 -2  4 0 0  0 0 4 { COLOR 0  TRANSMIT 0.5  IOR 1 }";
    assert_true(error_of(render("", shapes, PASS_ALBEDO, 3), 3, tinted_checker) < 1e-6);
}

static void the_guide_passes_are_anti_aliased_if_samples_are_given(void **state) {
    (void)state;
    /* It covers a quarter of each pixel of the first column. */
    const char *shapes =
        FROM_ABOVE "BACKGROUND 0  QUAD -2 0 -2  1 + 1 / 96, 0, 0  0 0 4 { COLOR 1  DIFFUSE 1 }";
    const Pass passes[] = {PASS_ALBEDO, PASS_NORMAL};
    for (size_t i = 0; i < COUNT_OF(passes); i++) {
        float *sharp = render("", shapes, passes[i], 3), *smooth = render("SAMPLES 16", shapes, passes[i], 3);
        assert_true(sharp[1] == 0 && fabs(smooth[1] - 0.25) < 1e-6);
        free(sharp);
        free(smooth);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grain_goes_and_a_pattern_as_fine_as_it_stays),
        cmocka_unit_test(a_pattern_stays_behind_glass),
        cmocka_unit_test(a_shadow_in_alpha_is_denoised),
        cmocka_unit_test(a_hard_shadow_stays_hard),
        cmocka_unit_test(a_picture_without_grain_is_left_alone),
        cmocka_unit_test(a_soft_shadow_is_denoised_without_bounces),
        cmocka_unit_test(the_bytes_are_the_same_by_every_way),
        cmocka_unit_test(a_cancelled_render_leaves_the_grainy_picture),
        cmocka_unit_test(each_allocation_may_fail),
        cmocka_unit_test(the_albedo_pass_sees_into_a_mirror),
        cmocka_unit_test(the_albedo_pass_sees_through_glass),
        cmocka_unit_test(the_guide_passes_are_anti_aliased_if_samples_are_given),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
