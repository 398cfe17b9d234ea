/* Reading OBJ and MTL. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "meshes.h"

#define SQUARE "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\n"

static void reads_the_ways_of_writing_a_square(void **state) {
    static const char *const texts[] = {
        SQUARE "f 1 2 3 4",
        SQUARE "f -4 -3 -2\nf 1 -2 +4 # two\n",
        "f 1 2 3 4\n" SQUARE,
        SQUARE "f 1/ 2// 3/0/0 4\n",
        SQUARE "g a \\\n 1\nf 1 2\\\n3 \\ \n 4\\\n",
        "# C:\\models\\\r\nv 0 0 0 1\r\n\tV\t2. 0 0\rv 2e0 .2D1 -0\r\nv 0, 2, 0#\r\nF 1\t2 3 4\r\n\x1A",
        "\xEF\xBB\xBFo caf\xE9\nv 0 0 0\nv\xC2\xA0+2 0 0\n\xEF\xBB\xBFv 2 2 0\nv 0 2 0\nf 1 2 3 4\n",
        SQUARE "v nan -1.#IND00 inf\nv 9 9 9\nvn -nan(ind) 0 0\nf 1//1 2//1 3//1 4//1\n",
    };
    Bench *bench = *state;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        bench_load_text(bench, "a.obj", texts[i]);
        bench_expect_mesh(bench, 2, 4);
        assert_string_equal(bench->messages, "");
        assert_near(bench->mesh->bounds.high.x, 2);
    }
}

static void names_the_line_of_a_fault(void **state) {
    static const char *const cases[][2] = {
        {SQUARE "f 1 2 5\n", "a.obj:5: a face uses vertex 5, but the file has 4 vertices"},
        {SQUARE "f 0 1 2\n", "a.obj:5: '0' is not a corner: OBJ numbers its vertices from 1"},
        {SQUARE "f 1 2 \\\n-5\n", "a.obj:6: a face counts back past the first vertex"},
        {SQUARE "f 1 2 3.5\n", "a.obj:5: '3.5' is not a corner"},
        {SQUARE "f 1 2 4294967299\n", "a.obj:5: '4294967299' has too large a number"},
        {SQUARE "f 1 2 3\nf 1 3", "a.obj:6: the last face is not whole; the file seems to be truncated"},
        {SQUARE "vn 0 0 1\nf 1//1 2//1 3", "a.obj:6: the last face is not whole"},
        {SQUARE "f 1 2 3\n4 1 3\n", "a.obj:6: '4' is not a statement of OBJ"},
        {"v 1 2\nv 1 2 3\n", "a.obj:1: a vertex needs three numbers"},
        {"v 1 2 3x\n", "a.obj:1: '3x' is not a number"},
        {"v 1,2,3\n", "a.obj:1: '1,2,3' is not a number; part numbers with spaces"},
        {SQUARE "v 1e999 0 0\nf 1 2 5\n",
         "a.obj:5: a face uses this vertex, which has a coordinate that is not"},
        {SQUARE "l 1 2\n", "only points and lines"},
        {SQUARE "cstype bezier\nsurf 0 1 0 1 1 2 3 4\nend\n",
         "a.obj:6: the file has no faces, only free-form"},
        {"Dear reader,\n", "a.obj:1: 'Dear' is not a statement of OBJ"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        bench_expect_error(*state, "a.obj", cases[i][0], cases[i][1]);
}

static void warns_of_what_it_leaves_out(void **state) {
    static const char *const cases[][2] = {
        {SQUARE "f 1 2 3\nl 1 2\nf 1 2\np 4\n",
         "a.obj:6: points and lines have no surface, and are not drawn (3"},
        {SQUARE "f 1 2 3\nsurf 0 1 0 1 1 2 3 4\n", "a.obj:6: free-form curves and surfaces"},
        {SQUARE "f 1 2 3\nweight 1\n", "a.obj:6: 'weight' is not a statement of OBJ"},
        {SQUARE "f 1/1 2/2 3/3\n",
         "a.obj:5: a face uses a texture coordinate that is not among the file's 0"},
        {"v 0 0 0\nv 0,5 0 0\nv 0 8,0 0\nf 1 2 3\n", "a.obj:2: commas in numbers are read as decimal points"},
        {"mtllib gone.mtl\nusemtl x\n" SQUARE "f 1 2 3\n",
         "a.obj:1: cannot find the material file \"gone.mtl\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench_load_text(*state, "a.obj", cases[i][0]);
        bench_expect_mesh(*state, 1, 2);
        bench_expect_message(*state, cases[i][1]);
    }
}

static void keeps_values_with_their_corners_in_a_concave_face(void **state) {
    const Mesh *mesh =
        bench_load_text(*state, "a.obj",
                        "v 0 0 0 1 0.5 0\nv 2 1 0 1 0.5 0\nv 4 0 0 1 0.5 0\nv 2 4 0 1 0.5 0\nv 0 0 1\n"
                        "vt 2 4\nvt 4\nvt 2 1 0\nvt 0 0\nvn 0 0 5\n"
                        "f 1/4/1 2/3/1 3/2/1 4/1/1\nf 1 5 3\n");
    bench_expect_mesh(*state, 3, 6 + 2);
    for (uint32_t i = 0; i < 2; i++)
        for (int k = 0; k < 3; k++) {
            Vec3 vertex = mesh->vertices[mesh->triangles[i].at[k]];
            assert_near(measure_corner(mesh, mesh->uvs, 2, i, k)[0], vertex.x);
            assert_near(measure_corner(mesh, mesh->uvs, 2, i, k)[1], vertex.y);
            assert_near(measure_corner(mesh, mesh->normals, 3, i, k)[2], 1);
            assert_near(measure_corner(mesh, mesh->colors, 3, i, k)[1], 0.2140411);
        }
    assert_null(measure_corner(mesh, mesh->uvs, 2, 2, 0));
    assert_null(measure_corner(mesh, mesh->normals, 3, 2, 0));
    assert_null(measure_corner(mesh, mesh->colors, 3, 2, 0));
}

static MeshMaterial material_from(Bench *bench, const char *statements) {
    char text[256];
    snprintf(text, sizeof text, "newmtl other\nKd 0 0 1\nnewmtl Material #2\n%s\n", statements);
    bench_add_text(bench, "m/my paint.mtl", text);
    const Mesh *mesh = bench_load_text(bench, "m/a.obj",
                                       "mtllib My Paint.MTL\n" SQUARE "vt 1 1\nf 1 2 3\n"
                                       "usemtl Material #2\nf 1/1 3/1 4/1\n");
    bench_expect_mesh(bench, 2, 4);
    assert_int_equal(mesh->material_of[0], MESH_NONE);
    assert_int_equal(mesh->material_of[1], 0);
    return mesh->materials[0];
}

static void maps_materials(void **state) {
    static const struct {
        const char *text;
        double color, specular, reflect, transmit, ior;
    } cases[] = {
        {"", 0.8, 0, 0, 0, 1.5},
        {"Kd 0.1 0.2 0.3\nKs 0.5\nNs 200\nd 1\nTf 1 1 1\nNi 1", 0.2, 0.5, 0, 0, 1.5},
        {"Kd 255 51 0\nKs 0.5\nillum 1", 0.2, 0, 0, 0, 1.5},
        {"Ks 1 1 1\nNs 0\nTr 1", 0.8, 0, 0, 0, 1.5},
        {"Ks 0.9 0.7 0.2\nillum 3", 0.8, 0.7, 0.7, 0, 1.5},
        {"d -halo 0.25", 0.8, 0, 0, 0.75, 1},
        {"Tr 0.25\nNi 1.3", 0.8, 0, 0, 0.25, 1.3},
        {"illum 4\nTf 1 1 1\nKs 0.5", 0.8, 0.5, 0, 0, 1.5},
        {"illum 4\nTf 0.3 0.3 0.3", 0.8, 0, 0, 0.7, 1},
        {"illum 7\nKs 1\nNi 2.4", 0.8, 1, 0.1, 0.9, 2.4},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        MeshMaterial material = material_from(*state, cases[i].text);
        assert_near(material.color.g, cases[i].color);
        assert_near(material.specular.g, cases[i].specular);
        assert_near(material.reflect.g, cases[i].reflect);
        assert_near(material.transmit.g, cases[i].transmit);
        assert_near(material.ior, cases[i].ior);
    }
    assert_near(material_from(*state, "Ke 17 12 4").emit.g, 12);
    assert_near(material_from(*state, "Kd spectral red.rfl").color.g, 0.8);
    bench_expect_message(*state, "m/my paint.mtl:4: 'Kd' needs one or three numbers");
}

static void finds_pictures(void **state) {
    Bench *bench = *state;
    bench_add_text(bench, "m/maps/2 oak.png", "picture");
    MeshMaterial material =
        material_from(bench, "Kd 0 0 0\nmap_Kd -clamp on -s 2 3 1 -o 0.5 0 0 C:\\me\\Maps\\2 OAK.png\n"
                             "map_Bump -bm 5 maps/2 oak.png");
    assert_string_equal(material.maps[MESH_MAP_COLOR].picture->path, "m/maps/2 oak.png");
    assert_string_equal(material.maps[MESH_MAP_BUMP].picture->path, "m/maps/2 oak.png");
    assert_near(material.color.r, 1);
    assert_near(material.bump_height, 5 * 2 / 500.0);
    const double moved[2][3] = {{2, 0, 0.5}, {0, 3, 0}};
    assert_memory_equal(material.maps[MESH_MAP_COLOR].transform, moved, sizeof moved);
    assert_int_equal(material.maps[MESH_MAP_COLOR].wrap_v, MESH_WRAP_CLAMP);
    assert_int_equal(material.maps[MESH_MAP_BUMP].wrap_v, MESH_WRAP_UNSAID);

    assert_null(material_from(bench, "map_Kd gone.png").maps[MESH_MAP_COLOR].picture);
    bench_expect_message(bench, "m/my paint.mtl:4: cannot find the picture \"gone.png\"");
}

static void reads_physical_materials_and_their_maps(void **state) {
    Bench *bench = *state;
    bench_add_text(bench, "m/a.png", "picture");
    MeshMaterial material =
        material_from(bench, "Pr 0.25\nPc 0.5\nPcr 0.125\nd 0.75\nPs 0\naniso 0\nKa 1 1 1");
    assert_true(material.is_physical);
    assert_near(material.roughness, 0.25);
    assert_near(material.metallic, 0);
    assert_near(material.coat, 0.5);
    assert_near(material.coat_roughness, 0.125);
    assert_near(material.opacity, 0.75);
    assert_near(material.transmit.r, 0);
    assert_string_equal(bench->messages, "");

    material = material_from(
        bench, "Ns 250\nmap_Pm -imfchan b a.png\nKe 0 0 0\nmap_Ke a.png\nnorm -bm 2 a.png\nmap_d a.png");
    assert_near(material.roughness, 0.5);
    assert_near(material.metallic, 1);
    assert_near(material.emit.b, 1);
    assert_near(material.normal_scale, 2);
    assert_int_equal(material.maps[MESH_MAP_METALLIC].component, MESH_BLUE);
    assert_int_equal(material.maps[MESH_MAP_OPACITY].component, MESH_MASK);
    assert_near(material_from(bench, "map_Ks a.png").specular.g, 1);
}

static void lists_what_it_ignores_in_one_warning(void **state) {
    Bench *bench = *state;
    bench_add_text(bench, "m/a.png", "picture");
    material_from(bench, "disp a.png\nmap_Ns a.png\ndisp a.png\nPs 0.5\nmap_Kd -mm 0 2 a.png\nmap_Ka a.png");
    assert_string_equal(
        bench->messages,
        "m/a.obj:0: the model may look different, because this is ignored: disp, map_Ns, Ps, -mm\n");
}

static void reads_several_libraries(void **state) {
    Bench *bench = *state;
    bench_add_text(bench, "one.mtl", "newmtl a\nKd 0.1\n");
    bench_add_text(bench, "t wo.mtl", "newmtl a\nKd 0.2\nnewmtl b\nKd 0.3\n");
    const Mesh *mesh = bench_load_text(bench, "a.obj",
                                       "mtllib one.mtl t\\ wo.mtl\n" SQUARE
                                       "usemtl b\nf 1 2 3\nusemtl a\nf 1 2 3\nusemtl c\nf 1 2 3\n");
    assert_near(mesh->materials[mesh->material_of[0]].color.r, 0.3);
    assert_near(mesh->materials[mesh->material_of[1]].color.r, 0.1);
    assert_int_equal(mesh->material_of[2], MESH_NONE);
    bench_expect_message(bench, "a.obj:10: no material file defines 'c'");
    mesh = bench_load_text(bench, "one.obj", "mtllib old name.mtl\nusemtl a\n" SQUARE "f 1 2 3\n");
    assert_near(mesh->materials[0].color.r, 0.1);
    mesh = bench_load_text(bench, "one.obj", "usemtl a\nv 1e100 0 0\n" SQUARE "f 1 2 4\n");
    assert_near(mesh->materials[0].bump_height, 0);
}

enum { RUNGS = 20000 };

/* A strip of unit squares, long enough for several threads. Each vertex's normal leans by its x. */
static Bytes ladder(const char *end, bool relative) {
    Bytes text = {0};
    for (int i = 0; i <= RUNGS; i++) {
        bytes_print(&text, "v %d 0 0%sv %d 1 0%svn %d 0 1%svn %d 0 1%s", i, end, i, end, i, end, i, end);
        int n = relative && i % 3000 > 1000 ? -1 : 2 * i + 2;
        if (i > 0)
            bytes_print(&text, "f %d//%d %d//%d \\%s%d//%d %d//%d%s", n - 3, n - 3, n - 1, n - 1, end, n, n,
                        n - 2, n - 2, end);
    }
    return text;
}

static void joins_pieces_alike_on_any_number_of_threads(void **state) {
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    Bench *bench = *state;
    for (int i = 0; i < 6; i++) {
        bench->context.threads = i % 2 ? 4 : 1;
        Bytes text = ladder(ends[i % 3], i >= 2);
        const Mesh *mesh = bench_load_bytes(bench, "a.obj", &text);
        bench_expect_mesh(bench, 2 * RUNGS, RUNGS);
        assert_null(mesh->normals.corners);
        assert_near(mesh->normals.values[3 * 2 * RUNGS + 2], 1 / hypot(RUNGS, 1));

        text = ladder(ends[i % 3], i >= 2);
        bytes_print(&text, "f 1//3 2//3 -1//-%d\n", 2 * RUNGS + 2);
        mesh = bench_load_bytes(bench, "a.obj", &text);
        assert_near(measure_corner(mesh, mesh->normals, 3, 2 * RUNGS, 0)[0], sqrt(0.5));
        assert_near(measure_corner(mesh, mesh->normals, 3, 2 * RUNGS, 2)[2], 1);
        assert_memory_equal(mesh->normals.corners, mesh->triangles, sizeof(MeshCorners) * 2 * RUNGS);

        text = ladder(ends[i % 3], i >= 2);
        bytes_print(&text, "v 1 2 x\n");
        assert_null(bench_load_bytes(bench, "a.obj", &text));
        assert_string_equal(bench->messages, "a.obj:120005: 'x' is not a number\n");
    }
}

static void reads_from_disk_and_heeds_limits(void **state) {
    Bench *bench = *state;
    char path[] = "/tmp/rtscript-mesh-XXXXXX";
    int descriptor = mkstemp(path);
    Bytes text = ladder("\n", true);
    assert_int_equal(write(descriptor, text.items, text.count), text.count);
    free(text.items);
    close(descriptor);
    bench->context.files.sealed = false;
    bench->context.threads = 3;
    bench->context.limits.of[LIMIT_TRIANGLES] = 2 * RUNGS;
    bench_load(bench, path);
    bench_expect_mesh(bench, 2 * RUNGS, RUNGS);
    bench->context.limits.of[LIMIT_TRIANGLES]--;
    assert_null(bench_load(bench, path));
    bench_expect_message(bench, "triangles");
    atomic_store(&bench->context.cancelled, true);
    assert_null(bench_load(bench, path));
    assert_string_equal(bench->messages, "");
    unlink(path);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(reads_the_ways_of_writing_a_square),
        BENCH_TEST(names_the_line_of_a_fault),
        BENCH_TEST(warns_of_what_it_leaves_out),
        BENCH_TEST(keeps_values_with_their_corners_in_a_concave_face),
        BENCH_TEST(maps_materials),
        BENCH_TEST(finds_pictures),
        BENCH_TEST(reads_physical_materials_and_their_maps),
        BENCH_TEST(lists_what_it_ignores_in_one_warning),
        BENCH_TEST(reads_several_libraries),
        BENCH_TEST(joins_pieces_alike_on_any_number_of_threads),
        BENCH_TEST(reads_from_disk_and_heeds_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
