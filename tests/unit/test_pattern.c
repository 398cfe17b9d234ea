/* Noise, and patterns held to areas worked out by hand and to their own averages over many points. */

#include "base/noise.h"
#include "materials/procedural.h"
#include "unit.h"

static void assert_near(double got, double wanted, double tolerance) {
    if (!(fabs(got - wanted) <= tolerance)) fail_msg("%.9g is not %.9g", got, wanted);
}

static double level_over(const Pattern *pattern, Footprint patch) {
    return procedural_color(pattern, &(FootprintLanes){vecs(patch.at), vecs(patch.across), vecs(patch.along)},
                            NULL, 1)
        .y[0];
}

/* Over a rectangle with sides along x and z. */
static double level(const Pattern *pattern, Vec3 at, double width, double depth) {
    return level_over(pattern, (Footprint){at, vec3(width, 0, 0), vec3(0, 0, depth)});
}

/* Evenly spread through a cube of side 200. */
static Vec3 scattered(int i) {
    return vec3(fmod(i * 163.8345, 200) - 100, fmod(i * 134.2087, 200) - 100, fmod(i * 109.9401, 200) - 100);
}

static void noise_is_centred_smooth_and_lively(void **state) {
    (void)state;
    enum { POINTS = 20000 };
    double sum = 0, squares = 0, whole_squares = 0, distant = 0;
    for (int i = 0; i < POINTS; i++) {
        Vec3 at = scattered(i);
        double value = noise_at(at);
        assert_near(value, 0, 1);
        assert_near(noise_at(vec_add(at, vec3(0.01, 0.01, 0.01))), value, 0.08);
        sum += value;
        squares += value * value;
        distant += value * noise_at(vec_add(at, vec3(256, 0, 0)));
        whole_squares += pow(noise_at(vec3(i, 0, 0)), 2);
    }
    assert_near(sum / POINTS, 0, 0.01);
    assert_near(distant / POINTS, 0, 0.005);
    assert_near(sqrt(squares / POINTS), 0.3, 0.05);
    assert_near(sqrt(whole_squares / POINTS), 0.3, 0.1);
}

static void checker_is_box_filtered(void **state) {
    (void)state;
    Pattern checker = pattern_default(PATTERN_CHECKER);
    assert_near(level(&checker, vec3(0.5, 0.5, 0.5), 0, 0), 0, 0);
    assert_near(level(&checker, vec3(-0.5, 0.5, 0.5), 0, 0), 1, 0);
    assert_near(level(&checker, vec3(-0.5, 1.5, 0.5), 0.9, 0.9), 0, 1e-7);
    assert_near(level(&checker, vec3(0.9, 0.5, 0.5), 0.4, 0.4), 0.25, 1e-7);
    assert_near(level(&checker, vec3(0.9, 0.5, 0.9), 0.4, 0.4), 2 * 0.25 * 0.75, 1e-7);
    assert_near(level(&checker, vec3(0.3, 0, 0.6), 0.1, 37), 0.5, 1e-7);
    checker.to_pattern = transform_scaling(vec3(10, 10, 10));
    assert_near(level(&checker, vec3(0.09, 0.05, 0.05), 0.04, 0.04), 0.25, 1e-7);
}

static void a_face_on_a_whole_number_does_not_speckle(void **state) {
    (void)state;
    Pattern checker = pattern_default(PATTERN_CHECKER);
    const double errors[] = {0, -0.0, 1e-16, -1e-16, -1e-12, 1e-7, -1e-7};
    for (int y = -2; y <= 2; y++) {
        for (size_t i = 0; i < COUNT_OF(errors); i++) {
            Vec3 at = vec3(1000.5, y + errors[i], 0.5);
            Footprint tilted = {at, vec3(0.01, errors[i], 0), vec3(0, -errors[i], 0.01)};
            assert_near(level_over(&checker, tilted), y & 1, 1e-7);
            assert_near(level(&checker, at, 0, 0), y & 1, 0);
        }
    }
}

static void stripes_vary_along_x_alone(void **state) {
    (void)state;
    Pattern stripes = pattern_default(PATTERN_STRIPES);
    assert_near(level(&stripes, vec3(1.5, 7.3, -2.2), 0.5, 100), 1, 1e-7);
    assert_near(level(&stripes, vec3(0.5, 0, 0), 1.5, 0), 1.0 / 3, 1e-7);
    stripes.turbulence = 1;
    int moved = 0;
    for (int z = 0; z < 100; z++) moved += level(&stripes, vec3(0.95, 0, z), 0, 0) > 0.5;
    assert_in_range(moved, 25, 75);
}

static void gradient_follows_and_averages_its_ramp(void **state) {
    (void)state;
    const RampStop ramp[] = {{0.2, {0, 0.2f, 0}}, {0.5, {0, 0.8f, 0}}, {0.5, {0, 0, 0}}, {1, {0, 1, 0}}};
    Pattern gradient = pattern_default(PATTERN_GRADIENT);
    assert_near(level(&gradient, vec3(9, 0.3, 9), 0, 0), 0.3, 1e-6);
    gradient.ramp = ramp;
    gradient.ramp_count = COUNT_OF(ramp);
    const double points[][2] = {{-3, 0.2}, {0.35, 0.5}, {0.5, 0}, {0.75, 0.5}, {1, 1}, {8, 1}};
    for (size_t i = 0; i < COUNT_OF(points); i++)
        assert_near(level(&gradient, vec3(0, points[i][0], 0), 1, 1), points[i][1], 1e-6);
    Footprint tall = {.at = vec3(0, 1, 0), .along = vec3(0, 2, 0)};
    assert_near(level_over(&gradient, tall), (0.2 * 0.2 + 0.3 * 0.5 + 0.5 * 0.5 + 1) / 2, 1e-6);
}

static void veins_and_rings_come_once_a_unit(void **state) {
    (void)state;
    Pattern marble = pattern_default(PATTERN_MARBLE), wood = pattern_default(PATTERN_WOOD);
    marble.turbulence = wood.turbulence = 0;
    for (int n = 1; n < 20; n++) {
        assert_true(level(&marble, vec3(n, 0.3 * n, 5), 0, 0) <
                    level(&marble, vec3(n + 0.4, 0.3 * n, 5), 0, 0));
        Vec3 out = vec3(cos(n), 0, sin(n));
        assert_true(level(&wood, vec_scale(out, n - 0.06), 0, 0) <
                    level(&wood, vec_scale(out, n + 0.1), 0, 0));
    }
}

static void detail_fades_to_its_mean(void **state) {
    (void)state;
    enum { POINTS = 5000 };
    const PatternKind kinds[] = {PATTERN_CHECKER, PATTERN_STRIPES, PATTERN_NOISE, PATTERN_MARBLE,
                                 PATTERN_WOOD};
    const double sizes[] = {0, 0.03, 0.1, 0.3, 1};
    for (size_t k = 0; k < COUNT_OF(kinds); k++) {
        Pattern pattern = pattern_default(kinds[k]);
        double far = level(&pattern, vec3(0, 0, 0), 20, 20);
        assert_near(level(&pattern, vec3(3.3, 1.4, 77.7), 20, 20), far, 1e-6);
        for (size_t s = 0; s < COUNT_OF(sizes); s++) {
            double sum = 0;
            for (int i = 0; i < POINTS; i++) sum += level(&pattern, scattered(i), sizes[s], sizes[s]);
            assert_near(sum / POINTS, far, 0.02);
        }
    }
}

static void wild_footprints_give_a_colour_of_the_ramp(void **state) {
    (void)state;
    const double wild[] = {0, -1e-300, 1, -1e17, 1e300, HUGE_VAL, -HUGE_VAL, NAN};
    for (PatternKind kind = PATTERN_CHECKER; kind <= PATTERN_WOOD; kind++) {
        Pattern pattern = pattern_default(kind);
        for (size_t i = 0; i < 1 << 12; i++) {
            pattern.turbulence = wild[(i >> 9) % 5];
            assert_near(level(&pattern, vec3(wild[i & 7], wild[i >> 3 & 7], 1), wild[i >> 6 & 7], 0), 0.5,
                        0.500001);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(noise_is_centred_smooth_and_lively),
        cmocka_unit_test(checker_is_box_filtered),
        cmocka_unit_test(a_face_on_a_whole_number_does_not_speckle),
        cmocka_unit_test(stripes_vary_along_x_alone),
        cmocka_unit_test(gradient_follows_and_averages_its_ramp),
        cmocka_unit_test(veins_and_rings_come_once_a_unit),
        cmocka_unit_test(detail_fades_to_its_mean),
        cmocka_unit_test(wild_footprints_give_a_colour_of_the_ramp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
