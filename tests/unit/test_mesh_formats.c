/* Reading OFF, PLY and STL, and telling the formats apart. */
#include <stdlib.h>
#include <string.h>

#include "meshes.h"

#define CORNERS "0 0 0\n2 0 0\n2 2 0\n0 2 0\n"
#define PLY_VERTICES "element vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
#define PLY_FACE "element face 1\nproperty list uchar int vertex_indices\n"
#define PLY_HEADER "ply\nformat ascii 1.0\n" PLY_VERTICES PLY_FACE "end_header\n"
#define FACET(corner)                                                                                        \
    "facet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex " corner "\nvertex 2 2 0\nendloop\nendfacet\n"

static const char *const squares[] = {
    "OFF\n4 1 4\n" CORNERS "4 0 1 2 3\n",
    "# no keyword\n4 1 0\n" CORNERS "4 0 1 2 3 7",
    "OFF4 1\n" CORNERS "4 0 1\n2 3 # done\n",
    "3\n4 1 0\n" CORNERS "4 0 1 2 3\n",
    "OFF 4 1 0 0 0 0 2 0 0 2 2 0 0 2 0 4 0 1 2 3",
    "4OFF\n4 1 0\n0 0 0 1\n4 0 0 2\n1 1 0 .5\n0 2 0 1\n4 0 1 2 3\n",
    "nOFF\n2\n4 1 0\n0 0\n2 0\n2 2\n0 2\n4 0 1 2 3\n",
    PLY_HEADER CORNERS "4 0 1 2 3\n",
    "ply\rformat ascii 1.0\rmade by hand\r" PLY_FACE "element nothing 2000000000\n" PLY_VERTICES
    "end_header\r4 0 1 2 3\r" CORNERS,
    "ply\nformat ascii 1.0\n" PLY_VERTICES
    "element tristrips 1\nproperty list int int vertex_indices\nend_header\n" CORNERS
    "10 0 1 3 2 2 -1 1 2 -1 0\n",
    "solid a vertex\n" FACET("2 0 0") "endsolid a\n SOLID\n" FACET("0 2.0E+00 0") "ENDSOLID\n",
    "solid facet normal nan 0 0 outer loop vertex 0 0 0 vertex 2 0 0 vertex 2 2 0 vertex 0 2 0 endloop end",
    "ply\nformat ascii 1.0\n" PLY_VERTICES "property list uchar int never_written\n" PLY_FACE
    "end_header\n" CORNERS "4 0 1 2 3\n",
    "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 4\n",
};

static void reads_each_by_its_content_in_any_encoding(void **state) {
    Bench *bench = *state;
    for (size_t i = 0; i < COUNT_OF(squares); i++) {
        bench_load_text(bench, i % 2 ? "square" : "square.STL", squares[i]);
        bench_expect_mesh(bench, 2, 4);
        assert_string_equal(bench->messages, "");
        assert_int_equal(bench->mesh->vertex_count, 4);
        Bytes wide = {0};
        if (i % 3) bytes_pack(&wide, i % 2, "h", NUMBERS(0xFEFF));
        for (const char *c = squares[i]; *c; c++) bytes_pack(&wide, i % 2, "h", NUMBERS(*c));
        bench_load_bytes(bench, "square", &wide);
        bench_expect_mesh(bench, 2, 4);
    }
}

static void reads_off_in_geomviews_wrapping(void **state) {
    bench_load_text(*state, "a.OFF",
                    "{ appearance { material { kd 1 } }\n= OFF\n4 1 0\n" CORNERS "4 0 1 2 3 }\n");
    bench_expect_mesh(*state, 2, 4);
}

static void names_the_line_of_a_fault(void **state) {
    static const char *const cases[][2] = {
        {"OFF\n4 2 0\n" CORNERS "3 0 1 2\n", "a:7: the file ends early, at face 2 of 2"},
        {"OFF\n2000000000 2000000000 0\n0 0 0\n", "a:3: the file ends early, at vertex 2 of 2000000000"},
        {"OFF\n-4 1 0\n", "a:2: -4 cannot be the number of vertices"},
        {"OFF\n4 1 0\n" CORNERS "3 2 3 4\n", "a:7: a face uses vertex 4, but the file has 4 vertices"},
        {"OFF\n3 1 0\n0 0 0\n1 0\n0 1 0\n3 0 1 2\n", "a:4: vertex 2 of 3 has too few values"},
        {"OFF\n3 1 0\n" CORNERS "3 0 1 2\n", "no faces"},
        {"nOFF\n5\n1 1 0\n", "a:2: the vertices have 5 dimensions"},
        {PLY_HEADER CORNERS "4 0 1 2", "a:14: the file ends early, at face 1 of 1"},
        {PLY_HEADER CORNERS "-3 0 1 2\n", "a:14: face 1 of 1 has -3 where a count should be"},
        {PLY_HEADER "0 0 0\n0 0 nan\n1 1 1\n1 0 0\n3 0 1 2\n", "a:11: a face uses this vertex"},
        {"ply\nformat ascii 1.0\n" PLY_VERTICES, "without 'end_header'"},
        {"ply\nformat binary 1.0\n", "a:2: 'binary' is not a format of PLY"},
        {"ply\nelement vertex 1\nproperty real x\n", "a:3: 'real' is not a type of PLY"},
        {"ply\nelement face 1\nproperty int a\nend_header\n1\n", "a:2: element 'face' has no list"},
        {"solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1",
         "a:5: the file ends inside a facet"},
        {"solid\n" FACET("1 0"), "a:5: a vertex needs three numbers"},
        {"solid\n" FACET("1 0 inf"), "a:5: a vertex has a coordinate that is not a finite number"},
        {"solid\nfacet\nvertex 0 0 0\nendfacet\n", "a:4: a facet needs three vertices, not 1"},
        {"solid\nfacet\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\n",
         "a:6: the file ends inside a facet"},
        {"", "the file is empty"},
        {"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"},
        {"\x1F\x8B\x08", "gzip"},
        {"hello\n", "a:1: not a glTF, 3MF, OBJ, OFF, PLY or STL model: it starts with 'hello'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) bench_expect_error(*state, "a", cases[i][0], cases[i][1]);
}

static void warns_of_what_it_leaves_out(void **state) {
    static const char *const cases[][2] = {
        {"OFF\n4 1 0\n" CORNERS "3 0 1 2\n3 0 2 3\n",
         "a:8: the data from here on is more than the header counts"},
        {"OFF\n4 2 0\n" CORNERS "3 0 1 2\n2 0 3\n", "a:8: points and lines have no surface"},
        {PLY_HEADER CORNERS "3 0 1 2 3\n", "a:14: this face has more values than the header lists"},
        {"solid\n" FACET("2 0 0"), "a:8: the file ends without 'endsolid'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench_load_text(*state, "a", cases[i][0]);
        bench_expect_mesh(*state, 1, 2);
        bench_expect_message(*state, cases[i][1]);
    }
}

static void expect_color(const Mesh *mesh, uint32_t triangle, int corner, Vec3 wanted) {
    const float *color = measure_corner(mesh, mesh->colors, 3, triangle, corner);
    assert_non_null(color);
    for (int k = 0; k < 3; k++) assert_near(color[k], wanted.axis[k]);
}

/* The sRGB code 128 of 255, as linear light. */
#define MID_GREY 0.2158605

static void reads_off_colors_normals_and_uvs(void **state) {
    const Mesh *mesh = bench_load_text(*state, "a.off",
                                       "STCNOFF\n3 1 0\n0 0 0  0 0 2  255 128 0 255  .25 .5\n"
                                       "1 0 0  0 0 2  1 1 1  1 0\n0 1 0  0 0 2  0 0 255  0 1\n3 0 1 2\n");
    expect_color(mesh, 0, 0, vec3(1, MID_GREY, 0));
    expect_color(mesh, 0, 1, vec_scale(vec3(1, 1, 1), 1 / 255.0 / 12.92));
    assert_near(mesh->normals.values[2], 1);
    assert_near(mesh->uvs.values[0], 0.25);
    assert_near(mesh->uvs.values[2], 1);
    mesh = bench_load_text(*state, "a.off", "OFF\n4 2 0\n" CORNERS "3 0 1 2\n3 0 2 3 1 0 0\n");
    assert_null(measure_corner(mesh, mesh->colors, 3, 0, 0));
    expect_color(mesh, 1, 2, vec3(1, 0, 0));
    mesh = bench_load_text(*state, "a.off", "OFF\n3 1 0\n0 0 0 0 0 1\n1 0 0 0 1 0\n0 1 0 0 -1 0\n3 0 1 2\n");
    assert_null(mesh->colors.values);
}

static Bytes binary_off(bool big) {
    Bytes bytes = {0};
    bytes_print(&bytes, "OFF BINARY\n");
    bytes_pack(&bytes, big, "iiifffffffff", NUMBERS(3, 1, 0, 0, 0, 0, 2, 0, 0, 0, 2, 0));
    bytes_pack(&bytes, big, big ? "iiiiifff" : "iiii", NUMBERS(3, 0, 1, 2, 3, 0, 1, 0));
    return bytes;
}

/* The data starts with the byte of a \n. */
static Bytes binary_ply(bool big, const char *end) {
    static const char *const lines[] = {"comment end_header",
                                        "comment TextureFile skin.png",
                                        "element camera 1",
                                        "property uchar lens",
                                        "element vertex 3",
                                        "property double x",
                                        "property float y",
                                        "property short z",
                                        "property list ushort char notes",
                                        "element face 1",
                                        "property list uchar uint vertex_index",
                                        "property list uchar float texcoord",
                                        "property uchar red",
                                        "property uchar green",
                                        "property uchar blue",
                                        "end_header"};
    Bytes bytes = {0};
    bytes_print(&bytes, "ply%sformat binary_%s_endian 1.0%s", end, big ? "big" : "little", end);
    for (size_t i = 0; i < COUNT_OF(lines); i++) bytes_print(&bytes, "%s%s", lines[i], end);
    bytes_pack(&bytes, big, "bdfhhdfhhbbdfhh", NUMBERS('\n', 0, 0, -3, 0, 2, 0, -3, 2, 7, 7, 0, 2, -3, 0));
    bytes_pack(&bytes, big, "biiibffffffbbb", NUMBERS(3, 0, 1, 2, 6, 0, 0, 1, 0, 0, 0.5, 255, 128, 0));
    return bytes;
}

static Bytes binary_stl(const char *title, double count, double attribute) {
    Bytes bytes = {0};
    bytes_print(&bytes, "%-80s", title);
    bytes_pack(&bytes, false, "i", &count);
    bytes_pack(&bytes, false, "ffffffffffffh", NUMBERS(0, 0, 0, 0, 0, 0, 2, 0, 0, 2, 2, 0, attribute));
    bytes_pack(&bytes, false, "ffffffffffffh", NUMBERS(0, 0, 0, -0.0, 0, 0, 2, 2, 0, 0, 2, 0, attribute));
    return bytes;
}

static void reads_binary_off_and_ply(void **state) {
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    bench_add_text(*state, "skin.png", "picture");
    for (int i = 0; i < 6; i++) {
        Bytes bytes = binary_off(i % 2);
        const Mesh *mesh = bench_load_bytes(*state, "a", &bytes);
        bench_expect_mesh(*state, 1, 2);
        if (i % 2) expect_color(mesh, 0, 0, vec3(0, 1, 0));

        bytes = binary_ply(i % 2, ends[i % 3]);
        mesh = bench_load_bytes(*state, "a", &bytes);
        bench_expect_mesh(*state, 1, 2);
        assert_near(mesh->bounds.low.z, -3);
        expect_color(mesh, 0, 1, vec3(1, MID_GREY, 0));
        assert_near(measure_corner(mesh, mesh->uvs, 2, 0, 2)[1], 0.5);
        assert_string_equal(mesh->materials[mesh->material_of[0]].maps[MESH_MAP_COLOR].picture->path,
                            "skin.png");
    }
}

static void reads_binary_stl(void **state) {
    Bytes bytes = binary_stl("solid part", 2, 0x2020);
    const Mesh *mesh = bench_load_bytes(*state, "a", &bytes);
    bench_expect_mesh(*state, 2, 4);
    assert_int_equal(mesh->vertex_count, 4);
    assert_null(mesh->colors.values);
    assert_within(mesh->rounding, ldexp(2, -24), 0);

    bytes = binary_stl("", 0, 0x8000 | 31);
    expect_color(bench_load_bytes(*state, "a.stl", &bytes), 1, 0, vec3(0, 0, 1));
    bytes = binary_stl("COLOR=\x80\xFF\x80\xFF", 2, 31);
    expect_color(bench_load_bytes(*state, "a.stl", &bytes), 1, 0, vec3(1, 0, 0));
    bytes = binary_stl("COLOR=\x80\xFF\x80\xFF", 2, 0x8000);
    expect_color(bench_load_bytes(*state, "a.stl", &bytes), 1, 0, vec3(MID_GREY, 1, MID_GREY));

    bytes = binary_stl("solid part", 4e9, 0);
    assert_null(bench_load_bytes(*state, "a", &bytes));
    bench_expect_message(*state, "at byte 184: the file ends early, at triangle 3 of 4000000000");
    bytes = binary_stl("", 1, 0);
    assert_non_null(bench_load_bytes(*state, "a.stl", &bytes));
    bench_expect_message(*state, "at byte 134: the last 50 bytes are more than the header counts");
}

static void refuses_every_truncation_of_a_binary_file(void **state) {
    Bench *bench = *state;
    Bytes files[] = {binary_off(true), binary_ply(false, "\n"), binary_stl("solid", 2, 0)};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        for (size_t size = 0; size < files[i].count; size++) {
            bench_add_file(bench, "a.stl", files[i].items, size);
            assert_null(bench_load(bench, "a.stl"));
            assert_int_equal(bench->context.diagnostics.errors, 1);
        }
        free(files[i].items);
    }
}

static void reads_ply_booleans_and_its_own_name(void **state) {
    bench_add_text(*state, "scans/old.pot_0.png", "picture");
    const Mesh *mesh = bench_load_text(
        *state, "scans/old.pot.ply",
        "ply\nformat ascii 1.0\ncomment TextureFile <this>_0.png\n" PLY_VERTICES
        "element face 1\nproperty bool seen\nproperty list uchar int vertex_indices\nend_header\n" CORNERS
        "1 3 0 1 2\n");
    bench_expect_mesh(*state, 1, 2);
    assert_string_equal(mesh->materials[0].maps[MESH_MAP_COLOR].picture->path, "scans/old.pot_0.png");
}

static void makes_a_cloud_of_points_alone(void **state) {
    Bench *bench = *state;
    Bytes text = {0};
    bytes_print(&text, "v nan 0 0 0 0 1\nv 0 0 0\n");
    for (int row = 0; row < 50; row++)
        for (int column = row == 0; column < 50; column++)
            bytes_print(&text, "v %d %d 0 255 0 0\n", 2 * row, 2 * column);
    bench_load_bytes(bench, "a", &text);
    bench_expect_bounds(bench, vec3(0, 0, 0), vec3(98, 98, 0));
    const PointCloud *cloud = &bench->assembly->cloud;
    assert_int_equal(cloud->count, 2500);
    assert_true(isnan(cloud->colors[0]) && cloud->colors[3] == 1 && cloud->colors[5] == 0);
    /* Neighbours touch, and do not swallow each other. */
    assert_true(cloud->radius >= 1 && cloud->radius < 1.5);

    static const char *const others[] = {"OFF\n4 0 0\n" CORNERS,
                                         "ply\nformat ascii 1.0\n" PLY_VERTICES "end_header\n" CORNERS};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        bench_load_text(bench, "a", others[i]);
        bench_expect_bounds(bench, vec3(0, 0, 0), vec3(2, 2, 0));
        bench_fail_each_allocation(bench, "a");
    }
}

static void names_other_formats_and_a_way_to_convert_them(void **state) {
    static const char *const cases[][4] = {
        {"a", "Kaydara FBX Binary  ", "it is FBX", "assimp export"},
        {"a", "<?xml version='1.0'?>\n<COLLADA>", "it is Collada", "assimp export"},
        {"a.DAE", "<?xml version='1.0'?>", "it is Collada", "assimp export"},
        {"a.obj", "ISO-10303-21;", "it is STEP", "FreeCAD"},
        {"a.dxf", "0\nSECTION\n", "it is an AutoCAD drawing", "FreeCAD"},
        {"a", "DRACO\2\2", "it is Draco", "draco_decoder"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench_expect_error(*state, cases[i][0], cases[i][1], cases[i][2]);
        bench_expect_message(*state, cases[i][3]);
    }
}

static void survives_failed_allocations(void **state) {
    Bench *bench = *state;
    bench_add_text(bench, "skin.png", "picture");
    bench_add_text(bench, "a.mtl", "newmtl m\nmap_Kd -s 2 2 skin.png\nbump skin.png\n");
    bench_load_text(
        bench, "a",
        "mtllib a.mtl\n# \xE9\nv 0 0 0\nv 2 1 0 1 1 1\nv 4 0 0\nv 2 4 0\nv nan 0 0\nvt 0 0\nvn 0 0 1\n"
        "f 1 2 3\nusemtl m\nf 1/1/1 2/1/1 3/1/-1 4/1/1\n");
    bench_fail_each_allocation(bench, "a");
    for (size_t i = 0; i < COUNT_OF(squares); i++) {
        bench_load_text(bench, "a", squares[i]);
        bench_fail_each_allocation(bench, "a");
    }
    Bytes files[] = {binary_off(true), binary_ply(false, "\n"), binary_stl("", 2, 0x8000)};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        bench_load_bytes(bench, "a", &files[i]);
        bench_fail_each_allocation(bench, "a");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(reads_each_by_its_content_in_any_encoding),
        BENCH_TEST(reads_off_in_geomviews_wrapping),
        BENCH_TEST(names_the_line_of_a_fault),
        BENCH_TEST(warns_of_what_it_leaves_out),
        BENCH_TEST(reads_off_colors_normals_and_uvs),
        BENCH_TEST(reads_binary_off_and_ply),
        BENCH_TEST(reads_binary_stl),
        BENCH_TEST(refuses_every_truncation_of_a_binary_file),
        BENCH_TEST(reads_ply_booleans_and_its_own_name),
        BENCH_TEST(makes_a_cloud_of_points_alone),
        BENCH_TEST(names_other_formats_and_a_way_to_convert_them),
        BENCH_TEST(survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
