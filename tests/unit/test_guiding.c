/* Path guiding: it takes grain away, and changes neither the light nor the sameness of a picture. */
#include <stdlib.h>

#include "meter.h"

/* The wall's only light is bounced from a small disc, whose radiance is 1. That fills the same cone as a ball
 * of radius 1 at a distance of 5 would, 0.8 being the cosine to the wall's normal. */
static const char bright_patch[] =
    BARE_WALL "SUN -3 0 -4 { NO_SHADOW }  DISC 3 0 4  3 0 4  5 / sqrt(24) { MATERIAL white }";
#define PATCH_LIGHT (0.8 / 25)

/* The second has just too few samples to be worth training for. */
static const char guided[] = "IMAGE { SIZE 64 64  SAMPLES 128  BOUNCES 1 }",
                  unguided[] = "IMAGE { SIZE 60 64  SAMPLES 128  BOUNCES 1 }";

static void guiding_has_less_grain_and_no_bias(void **state) {
    (void)state;
    Reading with = meter_read(guided, bright_patch), without = meter_read(unguided, bright_patch);
    assert_near(with.mean.x, PATCH_LIGHT, 0.005 * PATCH_LIGHT);
    assert_near(without.mean.x, PATCH_LIGHT, 0.005 * PATCH_LIGHT);
    assert_true(with.error.x < 0.7 * without.error.x);
}

static void guided_pixels_are_the_same_in_any_region(void **state) {
    (void)state;
    enum { SIDE = 64, ROW = 40, ROWS = 3 };
    Rig rig;
    rig_load(&rig, ACCEL_BVH,
             "%s  CAMERA { FROM 0 0 2  FOV 30 }  PLANE 0 0 1  0\n"
             "SUN -3 0 -4 { NO_SHADOW }  DISC 3 0 4  3 0 4  1",
             guided);
    rig.context.threads = 1;
    float *whole = rig_render(&rig, simd_best(), rig_whole(&rig));
    rig.context.threads = 3;
    for (Simd simd = SIMD_BASELINE; simd <= simd_best(); simd++) {
        float *rows = rig_render(&rig, simd, (Region){0, ROW, SIDE, ROWS});
        assert_memory_equal(rows, &whole[(size_t)3 * SIDE * ROW], sizeof(float) * 3 * SIDE * ROWS);
        free(rows);
    }
    free(whole);
    rig_end(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(guiding_has_less_grain_and_no_bias),
        cmocka_unit_test(guided_pixels_are_the_same_in_any_region),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
