/* Smooth lathes and tubes, parametric surfaces and rounded shapes, against what geometry says of them. */
#include "rig.h"

enum { MOST_CROSSINGS = 32 };

/* The radii at which a level ray from the axis crosses the surface. Gives their number. */
static size_t radii_at(Rig *rig, double height, double radii[MOST_CROSSINGS]) {
    return rig_crossings(rig, vec3(0, height, 0), vec3(0.6, 0, 0.8), radii, MOST_CROSSINGS);
}

static void check_radius(const char *profile, double bottom, double top, double radius, double tolerance) {
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "LATHE %s { SMOOTH }", profile);
    for (int i = 1; i < 50; i++) {
        double radii[MOST_CROSSINGS];
        assert_int_equal(radii_at(&rig, bottom + (top - bottom) * i / 50, radii), 1);
        assert_near(radii[0], radius, tolerance);
    }
    assert_near(rig.scene->world.bounds.low.y, 0, 1e-12);
    rig_end(&rig);
}

static void a_smooth_lathe_keeps_its_stem_and_its_straight_sides(void **state) {
    (void)state;
    check_radius("0.6 0  0.06 0.1  0.05 1  0.5 1.4  0.5 2", 0.1, 1, 0.055, 0.007);
    check_radius("0.4 0  0.05 0.5  0.05 1.2  0.4 1.7", 0.5, 1.2, 0.05, 0.008);
    check_radius("0 0  0.5 0  0.5 1.4  0.15 1.8  0.15 2.3", 0, 1.4, 0.5, 1e-12);
    check_radius("0.3 0  0.5 0.2  0.5 0.5  0.5 0.8  0.3 1", 0.2, 0.8, 0.5, 1e-12);
}

static void a_smooth_wall_keeps_its_thickness(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "LATHE 0 0  0.6 0  0.8 1  0.7 2  0.66 2  0.76 1  0.56 0.05  0 0.05 { SMOOTH }");
    for (int i = 4; i < 20; i++) {
        double radii[MOST_CROSSINGS];
        assert_int_equal(radii_at(&rig, i / 10.0, radii), 2);
        assert_near(radii[1] - radii[0], 0.04, 0.005);
    }
    rig_end(&rig);
}

/* Where a profile crosses itself its inside turns out, and a ray would enter twice running. */
static void a_smooth_profile_never_crosses_itself(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 30; trial++) {
        double r[4], thickness = draw_between(&seed, 0.005, 0.05);
        for (int i = 0; i < 4; i++) r[i] = draw_between(&seed, 0.1, 1);
        Rig rig;
        rig_load(&rig, ACCEL_BVH,
                 "LET t = %g  LATHE %g 0  %g 0.4  %g 1.5  %g 2, %g - t, 2, %g - t, 1.5, %g - t, 0.95, %g - "
                 "t, 0.4, "
                 "%g - t, 0, %g, 0 { SMOOTH }",
                 thickness, r[0], r[1], r[2], r[3], r[3], r[2], (r[1] + r[2]) / 2, r[1], r[0], r[0]);
        for (int i = 1; i < 100; i++) {
            RigHit hit = rig_cast(&rig, vec3(0, i / 50.0, 0), vec3(1, 0, 0));
            assert_true(hit.found && hit.entering);
        }
        rig_end(&rig);
    }
}

/* Rays toward the nearest point of a ring about the y axis meet a torus at its minor radius, square on. */
static void check_torus(const char *shape, double major, double minor, double place, double angle) {
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "%s", shape);
    uint64_t seed = 1;
    for (int i = 0; i < 300; i++) {
        double around = draw_between(&seed, 0, 7), up = draw_between(&seed, -1.5, 1.5) * (major > 0 ? 2 : 1);
        Vec3 out = vec3(cos(around), 0, sin(around)),
             normal = vec3(cos(up) * out.x, sin(up), cos(up) * out.z);
        RigHit hit = rig_cast(&rig, vec_add(vec_scale(out, major), vec_scale(normal, 2 * minor)),
                              vec_scale(normal, -1));
        assert_true(hit.found && hit.entering);
        assert_near(hit.distance, minor, place);
        assert_near(vec_length(vec_sub(hit.normal, normal)), 0, angle);
    }
    rig_end(&rig);
}

static void points_on_a_circle_make_that_circle(void **state) {
    (void)state;
    check_torus("LATHE [[sin(a), -cos(a)] FOR a = 0 TO 180 STEP 60] { SMOOTH }", 0, 1, 3e-4, 2e-3);
    check_torus("LATHE [[2 + 0.5 * cos(a), 0.5 * sin(a)] FOR a = 45 TO 405 STEP 90] { SMOOTH }", 2, 0.5, 3e-4,
                3e-3);
    check_torus("TUBE 0.4 [(1.4 * cos(a), 0, 1.4 * sin(a)) FOR a = 0 TO 345 STEP 15] { SMOOTH  CLOSED }", 1.4,
                0.4, 5e-4, 3e-4);
    check_torus("TUBE 0.4 [(1.4 * cos(a), 0, 1.4 * sin(a)) FOR a = 0 TO 360 STEP 15] { SMOOTH  CLOSED }", 1.4,
                0.4, 5e-4, 3e-4);
}

static void a_closed_parametric_surface_is_a_smooth_solid(void **state) {
    (void)state;
    check_torus("FUNCTION f(u, v) = (sin(180 * v) * cos(360 * u + 7), cos(180 * v), sin(180 * v) * sin(360 * "
                "u + 7))\n"
                "UNION { PARAMETRIC f }",
                0, 1, 4e-4, 3e-4);
}

static void a_parametric_saddle_is_cut_finely_for_its_twist(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "FUNCTION f(u, v) = (u, 2 * (u - 0.5) * (v - 0.5), v)  PARAMETRIC f");
    uint64_t seed = 1;
    for (int i = 0; i < 200; i++) {
        Vec3 p = draw_point(&seed, 0.5);
        assert_near(rig_cast(&rig, vec3(p.x + 0.5, 2, p.z + 0.5), vec3(0, -1, 0)).distance, 2 - 2 * p.x * p.z,
                    1e-4);
    }
    rig_end(&rig);
}

static void flush_cuts_leave_nothing(void **state) {
    (void)state;
    static const char *const shapes[] = {"CUBE 2 { ROUND 0.3 }", "CYLINDER 0 -1 0  0 1 0  1 { ROUND 0.2 }",
                                         "CYLINDER 0 -1 0  0 1 0  1 { SIDES 5 }",
                                         "CONE 0 -1 0  1  0 1 0  0.8 { SIDES 7  ROUND 0.1 }"};
    uint64_t seed = 1;
    Transform turn = transform_rotation(vec3(1, 2, 3), 40);
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH,
                 "DIFFERENCE { %s  CYLINDER 0 -1 0  0 1 0  0.5 { SIDES 4 }  ROTATE 1 2 3 40 }", shapes[i]);
        for (int ray = 0; ray < 100; ray++) {
            Vec3 origin = vec_add(vec3(0, 2, 0), draw_point(&seed, 0.1));
            assert_false(
                rig_cast(&rig, transform_point(&turn, origin), transform_vector(&turn, vec3(0.03, -1, 0.02)))
                    .found);
        }
        rig_end(&rig);
    }
}

static void turned_shapes_have_tight_bounds(void **state) {
    (void)state;
    const struct {
        const char *shape;
        double right;
    } cases[] = {{"CUBE 2 { ROUND 0.5", sqrt(0.5) + 0.5},
                 {"CYLINDER 0 -1 0  0 1 0  1 { ROUND 0.25", 0.75 * sqrt(2) + 0.25},
                 {"CYLINDER 0 0 0  0 0 1  1 { SIDES 6", cos_degrees(15)},
                 {"CONE 0 0 0  0  0 1 0  1 { SIDES 4", 0},
                 {"TUBE 1  0 0 0  2 0 0 { RADII 1 0.1", sqrt(2) + 0.1},
                 {"LATHE [[sin(a), -cos(a)] FOR a = 0 TO 180 STEP 15] {", 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "%s  ROTATE 0 0 45 }", cases[i].shape);
        assert_near(rig.scene->world.bounds.high.x, cases[i].right, 1e-12);
        rig_end(&rig);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_smooth_lathe_keeps_its_stem_and_its_straight_sides),
        cmocka_unit_test(a_smooth_wall_keeps_its_thickness),
        cmocka_unit_test(a_smooth_profile_never_crosses_itself),
        cmocka_unit_test(points_on_a_circle_make_that_circle),
        cmocka_unit_test(a_closed_parametric_surface_is_a_smooth_solid),
        cmocka_unit_test(a_parametric_saddle_is_cut_finely_for_its_twist),
        cmocka_unit_test(flush_cuts_leave_nothing),
        cmocka_unit_test(turned_shapes_have_tight_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
