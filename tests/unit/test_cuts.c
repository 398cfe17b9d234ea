/* What cut faces look like, and where the faces of meshes and squashed shapes count as touching. */
#include <stdlib.h>

#include "rig.h"

enum { RED = 1, GREEN = 2, BLUE = 4, MOST_CROSSINGS = 16 };

#define LOOKS                                                                                                \
    "MATERIAL r { COLOR 0  EMIT 1 0 0 }  MATERIAL g { COLOR 0  EMIT 0 1 0 }  MATERIAL b { COLOR 0  EMIT 0 "  \
    "0 1 }\n"
#define LEFT "BOX -2 -1 -1  0 1 1 "
#define RIGHT "BOX 0 -1 -1  2 1 1 "
#define WHOLE "BOX -2 -1 -1  2 1 1 "
#define FRONT "BOX -3 -2 0  3 2 2 "
#define TWO LEFT "{ MATERIAL r } " RIGHT "{ MATERIAL b } "

/* The colours that are seen from +z at x = -1 and at x = 1. */
static void check_looks(const char *shapes, int left, int right) {
    Rig rig;
    rig_load(&rig, ACCEL_BVH,
             "IMAGE { SIZE 2 1  SAMPLES 1 }  CAMERA { FROM 0 0 9  AT 0 0 0  ORTHO 2 }  BACKGROUND 0\n" LOOKS
             "%s",
             shapes);
    float *pixels = rig_render(&rig, simd_best(), rig_whole(&rig));
    for (int i = 0; i < 6; i++)
        if (fabsf(pixels[i] - (float)((i < 3 ? left : right) >> i % 3 & 1)) > 1e-3F)
            fail_msg("channel %d of pixel %d is %g for %s", i % 3, i / 3, pixels[i], shapes);
    free(pixels);
    rig_end(&rig);
}

static void a_cut_looks_like_what_it_cuts_wherever_that_was_written(void **state) {
    (void)state;
    check_looks("DEFINE a() { " WHOLE "{ MATERIAL r } }  DIFFERENCE { a(); " FRONT "}", RED, RED);
    check_looks("OBJECT a { " WHOLE "{ MATERIAL r } }  DIFFERENCE { a; " FRONT "MATERIAL g }", RED, RED);
    check_looks("DIFFERENCE { GROUP { GROUP { " WHOLE "{ MATERIAL r } } } " FRONT "}", RED, RED);
    check_looks("INTERSECTION { DIFFERENCE { " WHOLE "{ MATERIAL r } SPHERE 0.1 } PLANE 0 0 1 0 }", RED, RED);
    check_looks("DIFFERENCE { " WHOLE FRONT "MATERIAL g }", GREEN, GREEN);
    check_looks("OBJECT a { DIFFERENCE { " WHOLE "{ MATERIAL r } " FRONT "} }  UNION { a { MATERIAL g } }",
                RED, RED);
    check_looks("OBJECT a { DIFFERENCE { " WHOLE FRONT "} }  UNION { a { MATERIAL g } }", GREEN, GREEN);
}

static void a_cut_through_several_shapes_shows_each(void **state) {
    (void)state;
    check_looks("DIFFERENCE { UNION { " TWO "} " FRONT "}", RED, BLUE);
    check_looks("DIFFERENCE { GROUP { " WHOLE "{ MATERIAL r } " RIGHT "{ MATERIAL b } } " FRONT "}", RED,
                BLUE);
    check_looks("OBJECT a { " TWO "}  INTERSECTION { a; PLANE 0 0 1 0  PLANE 0 1 0 0.5 }", RED, BLUE);
    check_looks("OBJECT a { DIFFERENCE { GROUP { " TWO "} " FRONT "} }  a { ROTATE 0 0 180 }", BLUE, RED);
    check_looks("OBJECT a { DIFFERENCE { GROUP { " TWO "} " FRONT "} }  UNION { a { MATERIAL g } }", RED,
                BLUE);
    check_looks("DIFFERENCE { GROUP { " TWO "} DIFFERENCE { CUBE 8  BOX -5 -5 -5  5 5 0 } }", RED, BLUE);
    /* The later shape is cut away on the left, so the earlier shows there. */
    check_looks("DIFFERENCE { UNION { " WHOLE "{ MATERIAL r } DIFFERENCE { " WHOLE LEFT
                "MATERIAL b } } " FRONT "}",
                RED, BLUE);
    check_looks("INTERSECTION { UNION { PLANE 1 0 0 0 { MATERIAL r } PLANE -1 0 0 0 { MATERIAL b } } " WHOLE
                "}",
                RED, BLUE);
}

static void a_cutter_keeps_what_it_sets_itself(void **state) {
    (void)state;
    check_looks("DIFFERENCE { UNION { " TWO "} " FRONT "{ MATERIAL g } }", GREEN, GREEN);
    check_looks("DIFFERENCE { UNION { " TWO "} GROUP { " FRONT "EMIT 1 1 0 } }", RED | GREEN, RED | GREEN);
}

/* Opens a MESH of the `boxes`, each a pair of corners. */
#define MESH_OF_BOXES                                                                                        \
    "LET quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]\n"     \
    "MESH { FOR k = 0 TO len(boxes) - 1 { LET b = boxes[k]\n"                                                \
    "  FOR z = 0 TO 1 { FOR y = 0 TO 1 { FOR x = 0 TO 1 { VERTEX b[x].x, b[y].y, b[z].z } } }\n"             \
    "  FOR q IN quads { FACE 8 * k + q[0], 8 * k + q[1], 8 * k + q[2], 8 * k + q[3] } }\n"

static void shells_that_touch_or_overlap_are_one_piece_of_glass(void **state) {
    (void)state;
    static const struct {
        const char *second;
        size_t crossings;
    } cases[] = {{"(1, 0, 0), (2, 1, 1)", 2},
                 {"(1, 0.2, 0.2), (2, 0.8, 0.8)", 2},
                 {"(0.5, 0, 0), (2, 1, 1)", 2},
                 {"(0.5, 0.1, 0.1), (2, 0.9, 0.9)", 2},
                 {"(1.001, 0, 0), (2, 1, 1)", 4}};
    uint64_t seed = 1;
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH,
                 "LET boxes = [[(0, 0, 0), (1, 1, 1)], [%s]]\n%s {\n" MESH_OF_BOXES "MATERIAL glass } }",
                 cases[i / 2].second, i % 2 ? "UNION" : "GROUP");
        for (int ray = 0; ray < 50; ray++) {
            Vec3 origin = vec_add(vec3(-1, 0.5, 0.5), draw_point(&seed, 0.2));
            Vec3 direction = vec_unit(vec_sub(vec3(2, 0.5, 0.5), origin));
            double distances[MOST_CROSSINGS];
            size_t count = rig_crossings(&rig, origin, direction, distances, MOST_CROSSINGS);
            assert_int_equal(count, cases[i / 2].crossings);
            assert_near(distances[0], -origin.x / direction.x, 1e-12);
            assert_near(distances[count - 1], (2 - origin.x) / direction.x, 1e-12);
            RigHit hit = rig_cast(&rig, vec3(0.3, origin.y, origin.z), vec3(1, 0, 0));
            assert_near(hit.distance, count == 2 ? 1.7 : 0.7, 1e-12);
            assert_false(hit.entering);
        }
        rig_end(&rig);
    }
}

/* A unit cube as a file of floats would give it, less a half-space that the scene's numbers describe. */
static void load_rounded_cube(Rig *rig, const double plane[4]) {
    static const uint32_t faces[] = {0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5},
                          sizes[] = {4, 4, 4, 4, 4, 4};
    Vec3 corners[8];
    for (int i = 0; i < 8; i++) corners[i] = vec3(i & 1, i >> 1 & 1, i >> 2);
    rig_begin(rig);
    Mesh *mesh = mesh_from_faces(&rig->context, corners, 8, (MeshFaces){faces, sizes, 6}, NO_SPAN);
    assert_non_null(mesh);
    mesh->rounding = 0x1p-24;
    Scene *scene = rig->scene;
    assert_true(scene_open_block(scene, BLOCK_DIFFERENCE, NO_SPAN) &&
                scene_add_shape(scene, SHAPE_MESH, &(ShapeArguments){.model = scene_add_model(scene, mesh)},
                                (BlockStyle){0}) &&
                scene_add_shape(scene, SHAPE_PLANE, &(ShapeArguments){.numbers = plane, .count = 4},
                                (BlockStyle){0}) &&
                scene_close_block(scene, (BlockStyle){0}));
    rig_finish(rig, ACCEL_BVH);
}

static void a_mesh_from_a_file_keeps_its_edges_in_csg(void **state) {
    (void)state;
    /* The cut meets the top at 5 degrees along x = 0.5, and takes a wedge from beyond there. */
    double sine = sin_degrees(5), cosine = cos_degrees(5);
    Rig rig;
    load_rounded_cube(&rig, (double[]){-sine, -cosine, 0, -0.5 * sine - cosine});
    for (int power = 12; power < 24; power++) {
        double off = ldexp(1, -power);
        assert_true(rig_cast(&rig, vec3(-1, 0.5, 1 + off), vec3(1, 0, -1)).found);
        assert_false(rig_cast(&rig, vec3(-1, 0.5, 1 - off), vec3(1, 0, -1)).found);
        assert_near(rig_cast(&rig, vec3(0.5 - off, 2, 0.3), vec3(0, -1, 0)).normal.x, 0, 1e-12);
        assert_near(rig_cast(&rig, vec3(0.5 + off, 2, 0.3), vec3(0, -1, 0)).normal.x, sine, 1e-12);
    }
    rig_end(&rig);

    /* Parallel faces that only rounding parts still leave no skin. */
    load_rounded_cube(&rig, (double[]){0, 1, 0, 1 - 1e-7});
    assert_false(rig_cast(&rig, vec3(0.4, 2, 0.3), vec3(0.1, -1, 0)).found);
    rig_end(&rig);
}

static void a_turned_and_squashed_floor_does_not_shadow_itself(void **state) {
    (void)state;
    static const char *const floors[] = {"PLANE 1 1 0  0", "QUAD -7e6 7e6 -9  14e6 -14e6 0  0 0 18",
                                         "POLY -2e7 2e7 -9  2e7 -2e7 -9  0 0 30"};
    for (size_t i = 0; i < COUNT_OF(floors); i++) {
        Rig rig;
        rig_load(&rig, ACCEL_BVH,
                 "IMAGE { SIZE 24 24  SAMPLES 1 }  CAMERA { FROM 2 4 3  AT 0 0 0  FOV 20 }  AMBIENT_LIGHT 0\n"
                 "SUN 0 4 3  %s { ROTATE 0 0 45  SCALE 1e-6 1 1  COLOR 1  DIFFUSE 1 }",
                 floors[i]);
        float *pixels = rig_render(&rig, simd_best(), rig_whole(&rig));
        for (int at = 0; at < 24 * 24 * 3; at++) assert_near(pixels[at], 0.8, 1e-4);
        free(pixels);
        rig_end(&rig);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cut_looks_like_what_it_cuts_wherever_that_was_written),
        cmocka_unit_test(a_cut_through_several_shapes_shows_each),
        cmocka_unit_test(a_cutter_keeps_what_it_sets_itself),
        cmocka_unit_test(shells_that_touch_or_overlap_are_one_piece_of_glass),
        cmocka_unit_test(a_mesh_from_a_file_keeps_its_edges_in_csg),
        cmocka_unit_test(a_turned_and_squashed_floor_does_not_shadow_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
