/* Cutting faces, orienting solids and smoothing normals. */
#include <stdlib.h>

#include "allocation.h"
#include "base/transform.h"
#include "meshes.h"

typedef ARRAY(Vec3) Outline;

static uint32_t draw(uint64_t *seed, uint32_t below) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*seed >> 33) % below;
}

static void add_point(Outline *outline, double x, double y) {
    assert_true(array_push(outline, vec3(x, y, 0)));
}

/* Triangles that share out a face's outline cover it exactly if none is turned over, which is so if their
 * areas add up to the face's own. This empties the outline. */
static void expect_exact_cover(Bench *bench, Outline *outline, double degrees) {
    uint32_t count = (uint32_t)outline->count;
    Transform turn = transform_rotation(vec3(1, 2, 3), degrees);
    ARRAY(uint32_t) corners = {0};
    double area = 0;
    for (uint32_t i = 0; i < count; i++)
        area += vec_cross(outline->items[i], outline->items[(i + 1) % count]).z / 2;
    for (uint32_t i = 0; i < count; i++) {
        outline->items[i] = transform_point(&turn, outline->items[i]);
        assert_true(array_push(&corners, i));
    }
    mesh_free(bench->mesh);
    bench->mesh = mesh_from_faces(&bench->context, outline->items, count,
                                  (MeshFaces){corners.items, &count, 1}, NO_SPAN);
    bench_expect_mesh(bench, count - 2, fabs(area));
    free(corners.items);
    free(outline->items);
    *outline = (Outline){0};
}

static void cuts_awkward_faces_from_any_corner(void **state) {
    static const struct {
        size_t count;
        double points[16][2];
    } faces[] = {
        {4, {{0, 0}, {2, 1}, {4, 0}, {2, 4}}},
        {6, {{0, 0}, {1, 0}, {2, 0}, {2, 0}, {2, 2}, {1, 1}}},
        {10, {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0}, {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}}},
        {8, {{0, 0}, {1, 0}, {1, 1}, {2, 1}, {2, 2}, {1, 2}, {1, 1}, {0, 1}}},
        {7, {{0, 0}, {2, 0}, {5, 0}, {2, 0}, {2, 2}, {1, 1}, {0, 2}}},
        {5, {{0, 0}, {4, 0}, {4, 3}, {2, 0}, {0, 3}}},
        {10, {{0, 0}, {-9, -1}, {0, -9}, {0, 0}, {1, 0}, {1, 1}, {9, 9}, {0, 9}, {1, 1}, {1, 0}}},
    };
    for (size_t i = 0; i < COUNT_OF(faces); i++)
        for (size_t start = 0, count = faces[i].count; start < 4 * count; start++) {
            Outline outline = {0};
            for (size_t k = 0; k < count; k++) {
                const double *point = faces[i].points[(start + (start / count % 2 ? count - k : k)) % count];
                add_point(&outline, point[0], point[1]);
            }
            expect_exact_cover(*state, &outline, start < 2 * count ? 0 : 77);
        }
}

/* The outline of random cells of a grid is full of straight corners and of places where it touches itself. */
static void trace_cells(Outline *outline, uint64_t *seed) {
    enum { SIDE = 14 };
    static const int step[4][2] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    static const int cell_on_left[4][2] = {{0, 0}, {-1, 0}, {-1, -1}, {0, -1}};
    bool filled[SIDE + 2][SIDE + 2] = {{false}};
    for (int i = 0; i < SIDE * SIDE; i++) filled[1 + i / SIDE][1 + i % SIDE] = i == 0 || draw(seed, 10) < 6;
    bool join_diagonals = draw(seed, 2);
    int x = 1, y = 1, heading = 0;
    do {
        add_point(outline, x * 0.1, y * 0.1);
        x += step[heading][0];
        y += step[heading][1];
        int to_right = (heading + 3) % 4;
        bool left = filled[x + cell_on_left[heading][0]][y + cell_on_left[heading][1]];
        bool right = filled[x + cell_on_left[to_right][0]][y + cell_on_left[to_right][1]];
        heading = right && (left || join_diagonals) ? to_right : left ? heading : (heading + 1) % 4;
    } while (x != 1 || y != 1);
}

static void cuts_random_outlines(void **state) {
    uint64_t seed = 7;
    for (int i = 0; i < 1000; i++) {
        Outline outline = {0};
        trace_cells(&outline, &seed);
        expect_exact_cover(*state, &outline, i % 2 ? i : 0);
    }
}

static void cuts_huge_faces(void **state) {
    enum { HALF = 20000 };
    uint64_t seed = 3;
    Outline star = {0}, spiral = {0}, comb = {0};
    for (int i = 0; i < 2 * HALF; i++) {
        double radius = 1 + draw(&seed, 1000) / 100.0, angle = i * VEC_PI / HALF;
        add_point(&star, radius * cos(angle), radius * sin(angle));
        angle = (i < HALF ? i : 2 * HALF - 1 - i) * 0.01;
        radius = angle + (i < HALF ? 4 : 1);
        add_point(&spiral, radius * cos(angle), radius * sin(angle));
        add_point(&comb, i < HALF ? i : 2 * HALF - 1 - i, i < HALF ? 0 : 1 + i % 2 * 500);
    }
    expect_exact_cover(*state, &star, 0);
    expect_exact_cover(*state, &spiral, 30);
    expect_exact_cover(*state, &comb, 0);
}

static void gives_tangled_faces_all_their_triangles(void **state) {
    Bench *bench = *state;
    uint64_t seed = 5;
    for (uint32_t count = 4; count < 200; count++) {
        Vec3 vertices[9];
        uint32_t corners[200];
        for (int i = 0; i < 9; i++)
            vertices[i] = vec3(draw(&seed, 4), draw(&seed, 4), draw(&seed, 1 + count % 3));
        for (uint32_t i = 0; i < count; i++) corners[i] = draw(&seed, 1 + count % 9);
        Mesh *mesh = mesh_from_faces(&bench->context, vertices, 9, (MeshFaces){corners, &count, 1}, NO_SPAN);
        assert_int_equal(mesh->triangle_count, count - 2);
        mesh_free(mesh);
    }
}

static void refuses_a_face_that_goes_round_and_round(void **state) {
    Bytes text = {0};
    bytes_print(&text, "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf");
    for (int i = 0; i < 5000; i++) bytes_print(&text, " 1 2 3 4");
    assert_null(bench_load_bytes(*state, "a.obj", &text));
    bench_expect_message(*state, "a face of 20000 corners touches itself too often");
}

typedef enum Winding { OUTWARD, INWARD, MIXED } Winding;

/* As OBJ, with vertices of its own for each face. `faces` is 6 for the whole box. */
static void add_box(Bytes *text, Vec3 low, Vec3 high, Winding winding, int faces) {
    for (int face = 0; face < faces; face++) {
        int axis = face / 2;
        for (int k = 0; k < 4; k++) {
            Vec3 point = face % 2 ? high : low;
            point.axis[(axis + 1) % 3] = (k == 1 || k == 2 ? high : low).axis[(axis + 1) % 3];
            point.axis[(axis + 2) % 3] = (k >= 2 ? high : low).axis[(axis + 2) % 3];
            bytes_print(text, "v %.17g %.17g %.17g\nvt %g 0\n", point.x, point.y, point.z, point.x);
        }
        bool forward = winding == MIXED || face % 2 == (winding == OUTWARD);
        bytes_print(text, forward ? "f -4/-4 -3/-3 -2/-2 -1/-1\n" : "f -1/-1 -2/-2 -3/-3 -4/-4\n");
    }
}

static void add_cube(Bytes *text, double low, double high, Winding winding) {
    add_box(text, vec3(low, low, low), vec3(high, high, high), winding, 6);
}

static void expect_solid(Bench *bench, Bytes *text, double volume) {
    Mesh *mesh = bench_load_bytes(bench, "a.obj", text);
    assert_true(mesh_orient(&bench->context, mesh));
    assert_int_equal(mesh->open_edges, 0);
    assert_near(measure_volume(mesh), volume);
}

static void orients_shells_and_cavities(void **state) {
    Bytes text = {0};
    for (int i = 0; i < 27; i++) {
        add_cube(&text, 2, 3, (Winding)(i % 3));
        add_cube(&text, 0, 5, (Winding)(i / 3 % 3));
        add_cube(&text, 1, 4, (Winding)(i / 9));
        add_cube(&text, 7, 9, (Winding)(i % 3));
        expect_solid(*state, &text, 125 - 27 + 1 + 8);
    }
    add_cube(&text, 1e7, 1e7 + 3, INWARD);
    add_cube(&text, 1e7 + 1, 1e7 + 2, INWARD);
    expect_solid(*state, &text, 26);
}

static void keeps_shells_that_overlap_or_touch_solid(void **state) {
    Bytes text = {0};
    add_cube(&text, 0, 4, OUTWARD);
    add_cube(&text, 2, 5, INWARD);
    expect_solid(*state, &text, 64 + 27);
    for (Winding winding = OUTWARD; winding <= MIXED; winding++) {
        add_cube(&text, 0, 1, OUTWARD);
        add_box(&text, vec3(1, 1, 0), vec3(2, 2, 1), winding, 6);
        expect_solid(*state, &text, 2);
    }
    for (Winding winding = OUTWARD; winding <= INWARD; winding++) {
        add_cube(&text, 0, 1, winding);
        add_box(&text, vec3(1, 0, 0), vec3(2, 1, 1), winding, 6);
        expect_solid(*state, &text, 2);
    }
}

static void counts_open_edges_but_not_seams(void **state) {
    Bench *bench = *state;
    Bytes text = {0};
    add_box(&text, vec3(0, 0, 0), vec3(1, 1, 1), OUTWARD, 5);
    assert_true(mesh_orient(&bench->context, bench_load_bytes(bench, "a.obj", &text)));
    assert_int_equal(bench->mesh->open_edges, 4);
    bytes_print(&text, "v -2e-16 1e-8 1\nv 1 0 1\nv 1 1 1\nv 0 1 1\nf 1 2 3 4\nf 1 1 2\n");
    add_box(&text, vec3(0, 0, 0), vec3(1, 1, 1), OUTWARD, 5);
    expect_solid(bench, &text, 1);
}

static void smooths_only_gentle_edges(void **state) {
    Bench *bench = *state;
    for (int i = 0; i < 6; i++) {
        Bytes text = {0};
        add_cube(&text, -1, 1, (Winding)(i % 3));
        const Mesh *mesh = bench_load_bytes(bench, "a.obj", &text);
        MeshChannel normals;
        assert_true(mesh_smooth_normals(&bench->context, mesh, i < 3 ? 89 : 90, &normals));
        for (uint32_t corner = 0; corner < 36; corner++) {
            Vec3 flat = vec_unit(measure_triangle(mesh, corner / 3));
            Vec3 radial = vec_unit(mesh->vertices[mesh->triangles[corner / 3].at[corner % 3]]);
            Vec3 wanted = i < 3 ? flat : vec_scale(radial, vec_dot(radial, flat) > 0 ? 1 : -1);
            const float *normal = measure_corner(mesh, normals, 3, corner / 3, (int)(corner % 3));
            for (int k = 0; k < 3; k++) assert_near(normal[k], wanted.axis[k]);
        }
        mesh_channel_free(&normals);
    }
}

static void turns_values_with_triangles_despite_failed_allocations(void **state) {
    Bench *bench = *state;
    Bytes text = {0};
    bytes_print(&text, "vt 9 9\n");
    add_cube(&text, 0, 3, MIXED);
    add_cube(&text, 1, 2, OUTWARD);
    Mesh *mesh = bench_load_bytes(bench, "a.obj", &text);
    MeshChannel normals = {0};
    for (long n = 0; !normals.values; n++) {
        mesh->oriented = false;
        allocation_fail_after(n);
        bool done =
            mesh_orient(&bench->context, mesh) && mesh_smooth_normals(&bench->context, mesh, 30, &normals);
        assert_int_equal(done, !allocation_restore());
        assert_int_equal(bench->context.diagnostics.errors, n + !done);
    }
    mesh_channel_free(&normals);
    assert_near(measure_volume(mesh), 26);
    for (uint32_t i = 0; i < mesh->triangle_count; i++)
        assert_near(measure_corner(mesh, mesh->uvs, 2, i, 1)[0], mesh->vertices[mesh->triangles[i].at[1]].x);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(cuts_awkward_faces_from_any_corner),
        BENCH_TEST(cuts_random_outlines),
        BENCH_TEST(cuts_huge_faces),
        BENCH_TEST(gives_tangled_faces_all_their_triangles),
        BENCH_TEST(refuses_a_face_that_goes_round_and_round),
        BENCH_TEST(orients_shells_and_cavities),
        BENCH_TEST(keeps_shells_that_overlap_or_touch_solid),
        BENCH_TEST(counts_open_edges_but_not_seams),
        BENCH_TEST(smooths_only_gentle_edges),
        BENCH_TEST(turns_values_with_triangles_despite_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
