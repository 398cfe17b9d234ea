/* Isosurfaces of awkward functions, against shapes and formulas that give the same solids. */
#include <stdlib.h>
#include <string.h>

#include "rig.h"

enum { MOST_CROSSINGS = 400 };

static void load(Rig *rig, const char *body, const char *block) {
    rig_load(rig, ACCEL_BVH,
             "FUNCTION r(x, y, z) = length((x, y, z))\nFUNCTION f(x, y, z) = %s\n"
             "ISOSURFACE f  -2 -2 -2  2 2 2 { %s }",
             body, block);
    assert_string_equal(rig->messages, "");
}

static const char ball[] = "SPHERE 1", cube[] = "CUBE 2";

static const struct {
    const char *body, *shapes;
} twins[] = {
    {"r(x, y, z) - 1", ball},
    {"1e12 * (x^2 + y^2 + z^2 - 1)", ball},
    {"1e-12 * (r(x, y, z) - 1)^3", ball},
    {"log(r(x, y, z))", ball},
    {"1 - 1 / r(x, y, z)^7", ball},
    {"exp(-9) - exp(-9 * r(x, y, z)^2)", ball},
    {"min(0, r(x, y, z) - 1)", ball},
    /* It jumps, has a pole, or ends. */
    {"r(x, y, z) < 1 ? -1 : 1", ball},
    {"floor(r(x, y, z)) - 0.5", ball},
    {"1 / (r(x, y, z) - 1)", ball},
    {"-1 - sqrt(1 - x * x - y * y - z * z)", ball},
    {"r(floor(x) + 0.5, floor(y) + 0.5, floor(z) + 0.5) - 1", cube},
    {"max(abs(x), abs(y), abs(z)) - 1", cube},
    {"length(max(abs((x, y, z)) - 1, 0)) + min(max(abs(x), abs(y), abs(z)) - 1, 0)", cube},
    {"abs(r(x, y, z) - 1) - 1e-7", "DIFFERENCE { SPHERE 1.0000001  SPHERE 0.9999999 }"},
    {"(x^2 + y^2 + z^2 + 0.91)^2 - 4 * (x^2 + z^2)", "TORUS 1 0.3"},
    {"-1", "CUBE 4"},
    {"y", "BOX -2 -2 -2  2 0 2"},
    {"1 - r(x, 0, z)", "DIFFERENCE { CUBE 4  CYLINDER 0 -3 0  0 3 0  1 }"},
    /* Long enough for an octree. */
    {"min([r(x - i, y - j, z - i * j / 2) - 0.3 FOR i = -1 TO 1 STEP 0.5 FOR j = -1 TO 1 STEP 0.5])",
     "UNION { FOR i = -1 TO 1 STEP 0.5 { FOR j = -1 TO 1 STEP 0.5 { SPHERE i, j, i * j / 2, 0.3 } } }"},
};

static size_t compare_ray(Rig *iso, Rig *twin, Vec3 origin, Vec3 direction) {
    double got[MOST_CROSSINGS], wanted[MOST_CROSSINGS];
    size_t count = rig_crossings(twin, origin, direction, wanted, MOST_CROSSINGS);
    assert_int_equal(rig_crossings(iso, origin, direction, got, MOST_CROSSINGS), count);
    for (size_t i = 0; i < count; i++) assert_near(got[i], wanted[i], 1e-11);
    RigHit hit = rig_cast(iso, origin, direction), expected = rig_cast(twin, origin, direction);
    assert_int_equal(hit.found, expected.found);
    assert_int_equal(hit.entering, expected.entering);
    assert_near(hit.distance, expected.distance, 1e-11);
    assert_near(vec_length(vec_sub(hit.normal, expected.normal)), 0, 1e-9);
    return count;
}

static void crossings_and_normals_are_those_of_the_same_solid(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(twins); i++) {
        Rig iso, twin;
        load(&iso, twins[i].body, "");
        rig_load(&twin, ACCEL_BVH, "%s", twins[i].shapes);
        uint64_t seed = i;
        size_t crossings = 0;
        for (int ray = 0; ray < 150; ray++) {
            Vec3 origin = draw_point(&seed, ray % 2 ? 4 : 1.5), target = draw_point(&seed, 1.2);
            if (ray % 5 == 0) target = vec3(origin.x, origin.y, 0);
            crossings += compare_ray(&iso, &twin, origin, vec_unit(vec_sub(target, origin)));
        }
        assert_true(crossings > 50);
        rig_end(&iso);
        rig_end(&twin);
    }
}

static void bounds_are_those_of_the_solid(void **state) {
    (void)state;
    static const struct {
        const char *body, *block;
        Vec3 high;
        double slack;
    } cases[] = {
        {"r(x, y, z) - 1", "SCALE 1 2 3", {{1, 2, 3}}, 1e-11},
        {"max(abs(x) - 0.3, abs(y) - 0.7)", "ROTATE 0 90 0", {{2, 0.7, 0.3}}, 1e-11},
        {"r(r(x, 0, z) - 1.1, y, 0) - 0.3", "", {{1.4, 0.3, 1.4}}, 1e-5},
        {"r(x, y, z) - 0.001", "", {{0.001, 0.001, 0.001}}, 1e-11},
        {"abs(y) - sqrt(1 - x * x - z * z)", "", {{1, 1, 1}}, 1e-5},
        {"r(x, y, z) - 1", "ROTATE 20 30 40", {{1, 1, 1}}, 1e-5},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Rig rig;
        load(&rig, cases[i].body, cases[i].block);
        Bounds bounds = scene_statistics(rig.scene).bounds;
        for (int axis = 0; axis < 3; axis++) {
            double middle = cases[i].high.axis[axis] + cases[i].slack / 2,
                   allowed = cases[i].slack / 2 + 1e-14;
            assert_near(bounds.high.axis[axis], middle, allowed);
            assert_near(bounds.low.axis[axis], -middle, allowed);
        }
        rig_end(&rig);
    }
}

/* Where there is no end to the crossings, those that are found still come in pairs. */
static void endless_detail_ends(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "FUNCTION f(x, y, z) = sin(1 / x^3)\nISOSURFACE f  -1 -1 -1  1 1 1");
    assert_non_null(strstr(rig.messages, "--limit march=N"));
    static double distances[10000];
    size_t count = rig_crossings(&rig, vec3(-2, 0.1, 0.2), vec3(1, 0, 0), distances, COUNT_OF(distances));
    assert_true(count > 100);
    assert_int_equal(count % 2, 0);
    assert_near(distances[1], 2 - pow(180, -1.0 / 3), 1e-12);
    rig_end(&rig);
}

static const char stage[] = "IMAGE { SIZE 40 40  SAMPLES 1 }  BACKGROUND 0.5\n";

/* A convex solid cannot shadow its lit side, so it looks the same with no shadows at all. */
static void it_never_shadows_itself(void **state) {
    (void)state;
    static const char *const bodies[] = {"x^4 + y^4 + z^4 - 1", "length((x, y + 300, z)) - 300.5",
                                         "x * x + y * y + z * z < 1 ? -1 : 1"};
    static const double scales[] = {1, 1e-9, 1e7};
    for (size_t i = 0; i < COUNT_OF(bodies) * COUNT_OF(scales); i++) {
        float *pictures[2];
        for (int shadows = 0; shadows < 2; shadows++) {
            Rig rig;
            rig_load(&rig, ACCEL_BVH,
                     "%sLET s = %g  CAMERA { FROM s * (9, 2, 4)  AT s * (8, 0, 0) }  SUN 1 0.2 0.4 { "
                     "NO_SHADOW %d }\n"
                     "FUNCTION f(x, y, z) = %s\nISOSURFACE f  -1 -1 -1  1 1 1 { TRANSLATE 8 0 0  SCALE s }",
                     stage, scales[i % COUNT_OF(scales)], !shadows, bodies[i / COUNT_OF(scales)]);
            pictures[shadows] = rig_render(&rig, simd_best(), rig_whole(&rig));
            rig_end(&rig);
        }
        assert_true(pictures[0][3 * (40 * 20 + 20)] != 0.5F);
        assert_memory_equal(pictures[0], pictures[1], sizeof(float[40][40][3]));
        free(pictures[0]);
        free(pictures[1]);
    }
}

static void every_instruction_set_and_region_gives_the_same_bytes(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH,
             "%sFUNCTION rock(x, y, z) = length((x, y, z)) - 1 + 0.2 * noise(2 * x, 2 * y, 2 * z) + 0.1 * "
             "noise(4 * z, x)\n"
             "FUNCTION odd(x, y, z) = y - sin(3 * atan2(z, x)) * exp(-x * x) / 3 + floor(z) / 4 + log(2 + "
             "x)^1.5 / 9\n"
             "ISOSURFACE rock  -2 -2 -2  2 2 2 { MATERIAL glass }\n"
             "ISOSURFACE odd  -1 -1 -1  1 1 1 { COLOR { FIELD rock }  REFLECT 0.3  TRANSLATE 0 -1 -1 }",
             stage);
    float *whole = rig_render(&rig, SIMD_BASELINE, rig_whole(&rig));
    for (int simd = 0; simd < SIMD_COUNT; simd++) {
        if (!simd_supported((Simd)simd)) continue;
        float *part = rig_render(&rig, (Simd)simd, (Region){3, 5, 33, 30});
        for (size_t row = 0; row < 30; row++)
            assert_memory_equal(part + row * 33 * 3, whole + ((row + 5) * 40 + 3) * 3, sizeof(float[33][3]));
        free(part);
    }
    free(whole);
    rig_end(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crossings_and_normals_are_those_of_the_same_solid),
        cmocka_unit_test(bounds_are_those_of_the_solid),
        cmocka_unit_test(endless_detail_ends),
        cmocka_unit_test(it_never_shadows_itself),
        cmocka_unit_test(every_instruction_set_and_region_gives_the_same_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
