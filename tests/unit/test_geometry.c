/* Distances and normals that geometry gives, where they are hard to get right. */
#include "rig.h"

static void assert_direction(Vec3 got, Vec3 wanted, double tolerance) {
    assert_near(vec_length(vec_sub(got, vec_unit(wanted))), 0, tolerance);
}

/* A ray down the z axis from z = 5, moved across to x and y. A distance of 0 is a miss. */
static void materials_are_met_where_they_are(void **state) {
    (void)state;
    static const struct {
        const char *shape;
        double x, y, distance;
        Vec3 normal;
    } cases[] = {
        {"SPHERE 1", 0.6, 0, 4.2, {{0.6, 0, 0.8}}},
        {"SPHERE 1 { SCALE 2 1 1 }", 1.2, 0, 4.2, {{0.3, 0, 0.8}}},
        {"SPHERE 1 { SCALE -2  TRANSLATE 0 0 1 }", 1.2, 0, 2.4, {{0.6, 0, 0.8}}},
        {"CUBE { MATRIX 1 0 0 0  0 1 0 0  1 0 1 0 }", 0.5, 0, 3.5, {{-1, 0, 1}}},
        {"PLANE 0 3 4  2", 0, 0, 2.5, {{0, 3, 4}}},
        {"CYLINDER 0 0 -1  0 0 1  1", 0.5, 0, 4, {{0, 0, 1}}},
        {"CYLINDER 0 0 -1  0 0 1  1 { OPEN }", 0.5, 0, 0, {{0, 0, 0}}},
        {"CONE 0 0 0  1  0 0 1  0", 0.25, 0, 4.25, {{1, 0, 1}}},
        {"CONE 0 0 0  0  0 0 1  1 { OPEN }", 0.25, 0, 4.75, {{-1, 0, 1}}},
        {"TORUS 2 1", 0, 0.6, 2.2, {{0, 0.6, 0.8}}},
        {"TORUS 2 1 { ROTATE 90 0 0 }", 0.9, 0, 0, {{0, 0, 0}}},
        {"DISC 0 0 1  0 0 -1  2 1", 1.5, 0, 4, {{0, 0, 1}}},
        {"DISC 0 0 1  0 0 1  2 1", 0.9, 0, 0, {{0, 0, 0}}},
        {"QUAD 0 0 0  2 0 0  1 1 1", 2.4, 0.5, 4.5, {{0, -1, 1}}},
        {"QUAD 0 0 0  2 0 0  1 1 1", 0.4, 0.5, 0, {{0, 0, 0}}},
        {"POLY 0 0 0  2 1 0  4 0 0  2 3 0", 2, 0.9, 0, {{0, 0, 0}}},
        {"POLY 0 0 0  2 1 0  4 0 0  2 3 0", 2, 1.1, 5, {{0, 0, 1}}},
        {"POLY 0 0 0  2 0 0  0 2 0 { NORMALS 0 0 1  1 0 0  0 1 0 }", 0.5, 0.5, 5, {{1, 1, 2}}},
        {"POLY -1 -1 0  1 -1 0  1 1 0  -1 1 0 { NORMALS 0 0 1  0 0 1  0 1 0  1 0 0 }", 0, 0, 5, {{1, 1, 2}}},
        {"OBJECT a { SPHERE 1 } OBJECT b { a { TRANSLATE 1 0 0 } } b { SCALE 2 }",
         3.2,
         0,
         3.4,
         {{0.6, 0, 0.8}}},
        {"OBJECT a { CUBE } DIFFERENCE { a; a { TRANSLATE 0 0 1.5 } }", 0, 0, 4.5, {{0, 0, 1}}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "%s", cases[i].shape);
        RigHit hit = rig_cast(&rig, vec3(cases[i].x, cases[i].y, 5), vec3(0, 0, -1));
        if (fabs(hit.distance - cases[i].distance) > 1e-12)
            fail_msg("%s: at %g", cases[i].shape, hit.distance);
        assert_direction(hit.normal, cases[i].normal, 1e-12);
        rig_end(&rig);
    }
}

static void a_star_of_many_corners_has_its_outline(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH,
             "LET star = []\nFOR i = 0 TO 99 { LET star = star + [(cos(3.6 * i), sin(3.6 * i), 0) * (1 + i "
             "%% 2)] }\nPOLY star");
    for (int i = 0; i < 100; i++)
        for (int beyond = 0; beyond < 2; beyond++) {
            double radius = 1 + i % 2 + (beyond ? 1e-6 : -1e-6), angle = radians(3.6 * i);
            assert_int_equal(
                rig_cast(&rig, vec3(radius * cos(angle), radius * sin(angle), 1), vec3(0, 0, -1)).found,
                !beyond);
        }
    rig_end(&rig);
}

/* A parallelogram, or nearly one, has a quick test for packets. With a corner given twice, it has only the
 * exact one. The rays come from near and far, squarely and glancing, and pass at all distances from its
 * edges. */
static void both_tests_of_a_parallelogram_agree(void **state) {
    (void)state;
    uint64_t seed = 3;
    int met = 0;
    for (int n = 0; n < 60; n++) {
        Vec3 corner = draw_point(&seed, pow(10, n % 7)), u = draw_point(&seed, 1),
             v = draw_point(&seed, pow(10, -(n % 4))), normal = vec_unit(vec_cross(u, v));
        Vec3 askew = draw_point(&seed, n % 3 ? 0 : vec_length(v) * pow(10, -3 - n % 5));
        Vec3 corners[] = {corner, vec_add(corner, u), vec_add(vec_add(corner, askew), vec_add(u, v)),
                          vec_add(corner, v)};
        char text[4][100];
        for (int i = 0; i < 4; i++)
            snprintf(text[i], sizeof text[i], "(%.17g, %.17g, %.17g)", corners[i].x, corners[i].y,
                     corners[i].z);
        Rig quick, exact;
        rig_load(&quick, ACCEL_NONE, "POLY %s %s %s %s", text[0], text[1], text[2], text[3]);
        rig_load(&exact, ACCEL_NONE, "POLY %s %s %s %s %s", text[0], text[1], text[2], text[3], text[3]);
        for (int i = 0; i < 400; i++) {
            double off = i / 2 % 2 + draw_between(&seed, -1, 1) * pow(10, draw_between(&seed, -17, 0)),
                   along = draw_between(&seed, -0.1, 1.1);
            Vec3 target = vec_add(
                corner, vec_add(vec_scale(u, i % 2 ? off : along), vec_scale(v, i % 2 ? along : off)));
            Vec3 direction = vec_unit(vec_add(vec_cross(normal, draw_point(&seed, 1)),
                                              vec_scale(normal, pow(10, draw_between(&seed, -7, 1)))));
            Vec3 origin = vec_sub(target, vec_scale(direction, pow(10, draw_between(&seed, -2, 8))));
            bool found = rig_cast(&exact, origin, direction).found;
            assert_int_equal(rig_packet_meets(&quick, origin, direction), found);
            met += found;
        }
        rig_end(&quick);
        rig_end(&exact);
    }
    assert_in_range(met, 6000, 14000);
}

/* Rays that pass a thousandth of the tube's radius inside or outside its outline, from far away. */
static void a_thin_torus_has_a_sharp_outline(void **state) {
    (void)state;
    uint64_t seed = 1;
    for (int power = 1; power <= 6; power++) {
        double minor = pow(10, -power);
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "TORUS 1 1e-%d", power);
        for (int i = 0; i < 500; i++) {
            double around = draw_between(&seed, 0, 7), over = draw_between(&seed, -1.5, 1.5);
            Vec3 out = vec3(cos(around), 0, sin(around)),
                 normal = vec_add(vec_scale(out, cos(over)), vec3(0, sin(over), 0));
            Vec3 tangent = vec_unit(vec_cross(normal, draw_point(&seed, 1)));
            Vec3 past = vec_add(out, vec_scale(normal, minor * (i % 2 ? 1.001 : 0.999)));
            assert_int_equal(rig_cast(&rig, vec_sub(past, vec_scale(tangent, 1e5)), tangent).found,
                             i % 2 == 0);
        }
        rig_end(&rig);
    }
}

static void a_smooth_lathe_through_a_circle_is_a_sphere(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH,
             "LET p = []\nFOR a = 0 TO 180 STEP 30 { LET p = p + [sin(a), cos(a)] }\nLATHE p { SMOOTH }");
    uint64_t seed = 2;
    for (int i = 0; i < 200; i++) {
        Vec3 out = vec_unit(draw_point(&seed, 1));
        RigHit hit = rig_cast(&rig, vec_scale(out, 3), vec_scale(out, -1));
        assert_near(hit.distance, 2, 2e-4);
        assert_direction(hit.normal, out, 1e-3);
    }
    rig_end(&rig);
}

/* Rays aimed exactly at the vertices and edges of a closed mesh, where rounding opens cracks. */
static void no_ray_leaks_through_a_closed_mesh(void **state) {
    (void)state;
    for (int accel = 0; accel < 3; accel++) {
        Rig rig;
        rig_load(&rig, (AccelKind)accel,
                 "MESH { FOR j = 0 TO 6 { FOR i = 0 TO 11 { VERTEX (sin(30 * j) * cos(30 * i), cos(30 * j), "
                 "sin(30 * j) * sin(30 * i)) } }\n"
                 "FOR j = 0 TO 5 { FOR i = 0 TO 11 { LET k = (i + 1) %% 12\n"
                 "FACE 12 * j + i, 12 * j + k, 12 * j + 12 + k, 12 * j + 12 + i } } }");
        uint64_t seed = 3;
        for (int i = 0; i < 20000; i++) {
            double around = 30 * (i % 12), down = 30 * (i / 12 % 6), ends[2] = {down, down + 30},
                   distances[16];
            Vec3 corners[2];
            for (int k = 0; k < 2; k++)
                corners[k] = vec3(sin_degrees(ends[k]) * cos_degrees(around), cos_degrees(ends[k]),
                                  sin_degrees(ends[k]) * sin_degrees(around));
            Vec3 target = vec_add(corners[0], vec_scale(vec_sub(corners[1], corners[0]),
                                                        i % 5 < 2 ? 0 : draw_between(&seed, 0, 1)));
            Vec3 origin = i % 7 ? draw_point(&seed, 0.4) : vec3(0, 0, 0);
            assert_int_equal(
                rig_crossings(&rig, origin, vec_unit(vec_sub(target, origin)), distances, 16) % 2, 1);
        }
        rig_end(&rig);
    }
}

static void flush_faces_leave_no_skin_or_seam(void **state) {
    (void)state;
    static const struct {
        const char *solid;
        size_t crossings;
    } cases[] = {
        {"DIFFERENCE { CUBE  CYLINDER 0 0 -1  0 0 1  0.9 }", 0},
        {"DIFFERENCE { CUBE  CUBE { ROTATE 90 30 0  ROTATE 0 -30 0 } }", 0},
        {"UNION { BOX -1 -1 -1  1 1 0.3  BOX -1 -1 0  1 1 0.7 { TRANSLATE 0 0 0.1 + 0.2 } }", 2},
        {"INTERSECTION { BOX -1 -1 -1  1 1 0.1 + 0.2  BOX -1 -1 0.3  1 1 1 }", 0},
        {"DIFFERENCE { SPHERE 1  SPHERE 3 { SCALE 1 / 3  ROTATE 1 2 3 } }", 0},
        {"DIFFERENCE { CUBE  BOX -1 -1 -1  1 1 1 - 1e-7 }", 2},
        {"DIFFERENCE { BOX -1 -1 -1  1 1 1  FOR i = 0 TO 49 { BOX -1 -1 -0.99 + i / 25  1 1 -0.98 + i / 25 } "
         "}",
         102},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "GROUP { %s  ROTATE 1 2 3  37  TRANSLATE 100 0 0 }", cases[i].solid);
        Transform turn = transform_rotation(vec3(1, 2, 3), 37);
        uint64_t seed = i;
        for (int ray = 0; ray < 300; ray++) {
            Vec3 through = draw_point(&seed, 0.3),
                 direction = vec_unit(vec_add(vec3(0, 0, 1), draw_point(&seed, 0.2)));
            Vec3 origin =
                vec_add(transform_vector(&turn, vec_sub(through, vec_scale(direction, 5))), vec3(100, 0, 0));
            double distances[128];
            assert_int_equal(rig_crossings(&rig, origin, transform_vector(&turn, direction), distances, 128),
                             cases[i].crossings);
        }
        rig_end(&rig);
    }
}

static void figures_count_instances_and_find_what_planes_enclose(void **state) {
    (void)state;
    Rig rig;
    rig_load(
        &rig, ACCEL_BVH,
        "OBJECT tile { QUAD 0 0 0  1 0 0  0 1 0 }\ntile { SCALE 2 }\ntile { SCALE 3 1 1 }\nPLANE 0 1 0  -9\n"
        "INTERSECTION { PLANE -1 0 0  0  PLANE 0 -1 0  0  PLANE 0 0 -1  0  PLANE 1 1 1  4 / sqrt(3) }");
    SceneStatistics figures = scene_statistics(rig.scene);
    assert_int_equal(figures.objects, 7);
    assert_int_equal(figures.triangles, 4);
    assert_near(figures.area, 7, 1e-12);
    assert_near(vec_reach(figures.bounds.low), 0, 1e-6);
    assert_near(vec_reach(vec_sub(figures.bounds.high, vec3(4, 4, 4))), 0, 1e-6);
    rig_end(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(materials_are_met_where_they_are),
        cmocka_unit_test(a_star_of_many_corners_has_its_outline),
        cmocka_unit_test(both_tests_of_a_parallelogram_agree),
        cmocka_unit_test(a_thin_torus_has_a_sharp_outline),
        cmocka_unit_test(a_smooth_lathe_through_a_circle_is_a_sphere),
        cmocka_unit_test(no_ray_leaks_through_a_closed_mesh),
        cmocka_unit_test(flush_faces_leave_no_skin_or_seam),
        cmocka_unit_test(figures_count_instances_and_find_what_planes_enclose),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
