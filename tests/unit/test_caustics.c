/* The light that mirrors throw and glass bends, against geometrical optics. */
#include <stdlib.h>

#include "meter.h"

#define WALL_PATCH ESTIMATES(16) BARE_WALL "CAMERA { ORTHO 0.1 }  IMAGE { CAUSTICS }\n"
#define MIRROR "QUAD -1 -0.5 1  0 1 0  0 0 0.7 "

/* A density of photons has grain of its own, which neighbouring pixels share. */
static Case within_3_percent(const char *scene, Vec3 light) {
    return (Case){scene, light, 0.03 * vec_reach(light)};
}

/* The mean of the sun's light on a square behind a ball of radius 1 and index 1.5, from rings of rays. */
static double behind_ball(double distance, double half_side) {
    enum { RINGS = 4000 };
    double flux = 0;
    for (int i = 0; i < RINGS; i++) {
        double offset = sqrt((i + 0.5) / RINGS), turn = 2 * (asin(offset) - asin(offset / 1.5));
        double radius = fabs(offset / cos(turn) - distance * tan(turn));
        flux += VEC_PI / RINGS * greater(1 - 4 / VEC_PI * acos(lesser(half_side / radius, 1)), 0);
    }
    return flux / (4 * half_side * half_side);
}

static void lamps_are_mirrored_and_bent(void **state) {
    (void)state;
    const Case cases[] = {
        within_3_percent(MIRROR "{ COLOR 0  REFLECT 1 0.5 0 }  SUN 3 0 4", vec3(1.6, 1.2, 0.8)),
        /* The lamp's image is at -3 0 4. */
        within_3_percent(MIRROR "{ METALLIC 1  COLOR 1 }  LIGHT 1 0 4 { FALLOFF 2  INTENSITY 25 }",
                         grey(25 * 4 / pow(17, 1.5) + 0.8)),
        /* The slab bends the sun's beam toward a point that would be in the shadow of its lid. */
        within_3_percent("BOX -1 -1 0.1  1 1 1.1 { TRANSMIT 0.5  LOCAL 0  IOR 2 }  SUN 1 0 1\n"
                         "QUAD 0.8 -1 1.11  2 0 0  0 2 0 { COLOR 0 }",
                         grey(sqrt(0.5) / 4)),
        within_3_percent("SPHERE 0 0 2.5  1 { TRANSMIT 1 }  SUN 0 0 1", grey(behind_ball(2.5, 0.05))),
    };
    meter_check(WALL_PATCH, cases, COUNT_OF(cases));
    /* The wall is only a patch, so that none of its own light comes back. */
    meter_check(ESTIMATES(16) "DISC 0 0 0  0 0 1  0.15 { MATERIAL white }\n"
                              "CAMERA { NEAR 4.999  ORTHO 0.1 }  IMAGE { CAUSTICS  BOUNCES 1 }",
                cases, COUNT_OF(cases));
}

/* No ray from the centre of a ball is bent. */
static void a_lamp_in_a_ball_is_no_brighter(void **state) {
    (void)state;
    const Case lamp = within_3_percent("SPHERE 0 0 1  0.5 { TRANSMIT 1 }  LIGHT 0 0 1  CAMERA { ORTHO 0.3 }",
                                       grey(1 - 0.15 * 0.15 / 3));
    meter_check(WALL_PATCH "IMAGE { BOUNCES 1 }", &lamp, 1);
}

static void emitters_make_caustics_once(void **state) {
    (void)state;
    const Case cases[] = {
        /* Photons bring the light of the small one, and paths find the large one. */
        within_3_percent(MIRROR "{ REFLECT 1 }  SPHERE 1 0 4  0.1 { COLOR 0  EMIT 2500 }",
                         grey(25 * 4 / pow(17, 1.5) + 0.8)),
        {"QUAD -1 -9 0  0 18 0  0 0 9 { REFLECT 1 }  SPHERE 1 0 4  1.9 { MATERIAL lamp }",
         grey(1.9 * 1.9 * (4 / pow(17, 1.5) + 4 / 125.0)), 0},
        /* A slab brings what is behind it nearer by (n - 1) / n of its thickness. Its photons are spread
         * wide, and a rim round the disc catches enough of them that the estimate does not reach the edge. */
        within_3_percent("BOX -7 -7 1  7 7 2.5 { TRANSMIT 1 }  SPHERE 0 0 4  0.01 { COLOR 0  EMIT 1e4 }\n"
                         "DISC 0 0 0  0 0 1  0.6 0.15 { MATERIAL white }",
                         grey(1 / (3.5 * 3.5))),
    };
    meter_check(ESTIMATES(64) "DISC 0 0 0  0 0 1  0.15 { MATERIAL white }\n"
                              "CAMERA { NEAR 4.999  ORTHO 0.1 }  IMAGE { BOUNCES 1 }",
                cases, COUNT_OF(cases));
}

/* The spot lights about a millionth of the mirror. */
static void a_narrow_spot_gets_photons_enough(void **state) {
    (void)state;
    const Case beam = within_3_percent(
        "QUAD -1 -3 0  0 6 0  0 0 6 { REFLECT 1 }  LIGHT 1 0 4 { SPOT -1 0 4 / 3  0.05 }", grey(0.8));
    meter_check(WALL_PATCH "CAMERA { ORTHO 0.004 }", &beam, 1);
}

static void nothing_changes_where_nothing_bends(void **state) {
    (void)state;
    for (int bounces = 0; bounces < 2; bounces++) {
        float *pictures[2];
        for (int caustics = 0; caustics < 2; caustics++) {
            Rig rig;
            rig_load(&rig, ACCEL_BVH,
                     "IMAGE { SIZE 24 24  SAMPLES 4  BOUNCES %d  CAUSTICS %d }  LIGHT 3 5 2 { RADIUS 1 }  "
                     "SUN -1 2 0\n"
                     "PLANE 0 1 0  -1  CUBE 1 { SPECULAR 1 }  SPHERE 1.5 0 0  0.7 { TRANSMIT 0.8  IOR 1 }",
                     bounces, caustics);
            pictures[caustics] = rig_render(&rig, simd_best(), rig_whole(&rig));
            rig_end(&rig);
        }
        assert_memory_equal(pictures[0], pictures[1], sizeof(float[24][24][3]));
        free(pictures[0]);
        free(pictures[1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lamps_are_mirrored_and_bent),
        cmocka_unit_test(a_lamp_in_a_ball_is_no_brighter),
        cmocka_unit_test(emitters_make_caustics_once),
        cmocka_unit_test(a_narrow_spot_gets_photons_enough),
        cmocka_unit_test(nothing_changes_where_nothing_bends),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
