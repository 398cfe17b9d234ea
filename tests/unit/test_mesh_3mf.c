/* Reading 3MF: its archive, its build, its properties, and what slicers add. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "meshes.h"

#if defined(HAVE_ZIP) && defined(HAVE_EXPAT)

#include "archive.h"

#define MODEL(resources, build) "<model><resources>" resources "</resources><build>" build "</build></model>"
/* A square of side 2. */
#define OBJECT(attributes, first, second)                                                                    \
    "<object " attributes "><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x=' 2 ' y='0' z='0'/>"        \
    "<vertex x='2' y='2e0' z='0'/><vertex x='0' y='2' z='0'/></vertices><triangles>"                         \
    "<triangle v1='0' v2='1' v3='2' " first "/><triangle v1='0' v2='2' v3='3' " second                       \
    "/></triangles></mesh></object>"
#define SQUARE OBJECT("id='1'", "", "")
#define ITEM "<item objectid='1'/>"
#define COLORS                                                                                               \
    "<m:colorgroup id='5'><m:color color='#FF0000'/><m:color color='#00ff00FF'/><m:color "                   \
    "color='#0000FF80'/></m:colorgroup>"
#define ROOT "3D/3dmodel.model"
#define FILES(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Each name is followed by the file's text. */
static void add_archive(Bench *bench, const char *const *files, size_t cut) {
    ArchiveEntry entries[4];
    size_t count = 0;
    for (; *files; files += 2) entries[count++] = (ArchiveEntry){files[0], files[1], strlen(files[1])};
    FileData data = archive_of(entries, count, true);
    bench_add_file(bench, "a", data.bytes, data.size - cut);
    free(data.bytes);
}

static Mesh *load(Bench *bench, const char *const *files) {
    add_archive(bench, files, 0);
    return bench_load(bench, "a");
}

static void expect_color(const Mesh *mesh, uint32_t triangle, int corner, Vec3 wanted) {
    const float *color = measure_corner(mesh, mesh->colors, 3, triangle, corner);
    assert_non_null(color);
    for (int k = 0; color && k < 3; k++) assert_near(color[k], wanted.axis[k]);
}

static void places_components_from_other_parts(void **state) {
    Bench *bench = *state;
    load(bench, FILES("_rels/.rels",
                      "<Relationships><Relationship Type='x/thumbnail' Target='/a.png'/>"
                      "<Relationship Type='x/3dmodel' Target='/Main.model'/></Relationships>",
                      "main.model",
                      MODEL("<object id='1'><components><component p:path='/o/a%20b.model' objectid='1'/>"
                            "<component p:path='/o/a%20b.model' objectid='1' transform='1 0 0 0 1 0 0 0 1 0 "
                            "0 5'/></components></object>" OBJECT("id='2'", "", ""),
                            "<item objectid='1' transform='0 3 0 -1 0 0 0 0 1 10 0 0'/>"),
                      "o/a b.model", MODEL(SQUARE, ITEM)));
    bench_expect_mesh(bench, 2, 4);
    assert_true(bench->assembly->z_is_up);
    assert_int_equal(bench->assembly->meshes.count, 1);
    assert_int_equal(bench->assembly->instances.count, 2);
    bench_expect_bounds(bench, vec3(8, 0, 0), vec3(10, 6, 5));
    assert_string_equal(bench->messages, "");
    bench_fail_each_allocation(bench, "a");
}

static void colors_triangles_by_their_properties(void **state) {
    const Mesh *mesh = load(
        *state,
        FILES(ROOT,
              MODEL(COLORS "<basematerials id='6'><base displaycolor='#FFFF0000'/></basematerials>" OBJECT(
                        "id='1' pid='6' pindex='0'", "", "pid='5' p1='0' p2='1' p3='2'"),
                    ITEM)));
    expect_color(mesh, 0, 2, vec3(1, 1, 0));
    expect_color(mesh, 1, 0, vec3(1, 0, 0));
    expect_color(mesh, 1, 2, vec3(0, 0, 1));

    mesh = load(
        *state,
        FILES(
            ROOT,
            MODEL(COLORS
                  "<m:compositematerials id='6' matid='5' matindices='1 0'><m:composite values='3 "
                  "1'/></m:compositematerials>"
                  "<m:multiproperties id='7' pids='5 5'><m:multi pindices='0 2'/></m:multiproperties>" OBJECT(
                      "id='1'", "pid='6' p1='0'", "pid='7' p1='0'"),
                  ITEM)));
    expect_color(mesh, 0, 1, vec3(srgb_to_linear(0.25), srgb_to_linear(0.75), 0));
    expect_color(mesh, 1, 1, vec3(127 / 255.0, 0, 128 / 255.0));

    mesh =
        load(*state, FILES(ROOT, MODEL(COLORS OBJECT("id='1'", "pid='5' p1='1'", "pid='5' p1='3'"), ITEM)));
    expect_color(mesh, 0, 2, vec3(0, 1, 0));
    assert_null(measure_corner(mesh, mesh->colors, 3, 1, 0));
    bench_expect_message(*state, "a property that the file does not define");
}

/* A layer that multiplies does not do so with a material below it, but covers that. */
static void a_material_takes_no_part_in_multiplying(void **state) {
    const Mesh *mesh = load(
        *state,
        FILES(
            ROOT,
            MODEL(COLORS
                  "<basematerials id='6'><base displaycolor='#FFFF00'/></basematerials>"
                  "<m:multiproperties id='7' pids='6 5' blendmethods='multiply'><m:multi pindices='0 "
                  "2'/></m:multiproperties>"
                  "<m:multiproperties id='8' pids='6 5'><m:multi pindices='0 2'/></m:multiproperties>" OBJECT(
                      "id='1'", "pid='7' p1='0'", "pid='8' p1='0'"),
                  ITEM)));
    expect_color(mesh, 0, 0, vec3(0, 0, 1));
    expect_color(mesh, 1, 0, vec3(127 / 255.0, 127 / 255.0, 128 / 255.0));
}

static void passes_over_the_markup_of_private_extensions(void **state) {
    Bench *bench = *state;
    const Mesh *mesh =
        load(bench, FILES(ROOT, "<model xmlns:a='urn:acme' "
                                "xmlns:m='http://schemas.microsoft.com/3dmanufacturing/material/2015/02'>"
                                "<resources>" COLORS "<a:object name='tray'/>" OBJECT(
                                    "a:id='x' id='1' a:type='other' pid='5' pindex='1'", "",
                                    "") "</resources><build><item objectid='1' a:transform='none'/><b:item "
                                        "xmlns:b='urn:b'/></build></model>"));
    bench_expect_mesh(bench, 2, 4);
    expect_color(mesh, 0, 0, vec3(0, 1, 0));
    assert_string_equal(bench->messages, "");
    bench_fail_each_allocation(bench, "a");
}

static void an_object_of_components_has_no_type(void **state) {
    load(
        *state,
        FILES(ROOT,
              MODEL(SQUARE
                    "<object id='2' type='other'><components><component objectid='1'/></components></object>",
                    "<item objectid='2'/>")));
    bench_expect_mesh(*state, 2, 4);
}

static void reads_textures(void **state) {
    const Mesh *mesh = load(
        *state,
        FILES(
            "t.png", "picture", ROOT,
            MODEL(COLORS
                  "<m:texture2d id='2' path='/t.png' tilestylev='mirror'/><m:texture2dgroup id='3' texid='2'>"
                  "<m:tex2coord u='0' v='0'/><m:tex2coord u='0.5' v='3'/></m:texture2dgroup>" OBJECT(
                      "id='1' pid='5' pindex='1'", "", "pid='3' p1='0' p2='0' p3='1'"),
                  ITEM)));
    expect_color(mesh, 0, 0, vec3(0, 1, 0));
    assert_int_equal(mesh->material_of[0], MESH_NONE);
    const MeshTexture *texture = &mesh->materials[mesh->material_of[1]].maps[MESH_MAP_COLOR];
    assert_memory_equal(texture->picture->bytes, "picture", 7);
    assert_true(texture->wrap_u == MESH_WRAP_REPEAT && texture->wrap_v == MESH_WRAP_MIRROR);
    assert_near(measure_corner(mesh, mesh->uvs, 2, 1, 2)[1], 3);
    bench_fail_each_allocation(*state, "a");
}

#define PRUSA_COLORS                                                                                         \
    "Metadata/Slic3r_PE.config",                                                                             \
        "; extruder_colour = \"\";\"#00FF00\"\n; filament_colour = #FF0000;#FFFFFF;#0000FF\n"

static void takes_the_filaments_of_a_slicer(void **state) {
    /* The second triangle is split in four: one part of filament 1, and three of filament 3. */
    const Mesh *mesh =
        load(*state, FILES(ROOT, MODEL(OBJECT("id='1'", "", "slic3rpe:mmu_segmentation='0C0C0C43'"), ITEM),
                           PRUSA_COLORS, "Metadata/Slic3r_PE_model.config",
                           "<config><object id='1'><metadata key='extruder' value='2'/></object></config>"));
    expect_color(mesh, 0, 0, vec3(0, 1, 0));
    expect_color(mesh, 1, 0, vec3(0, 0, 1));
    bench_expect_message(*state, "painting that is finer than the triangles");

    mesh = load(*state,
                FILES(ROOT, MODEL(SQUARE, ITEM), PRUSA_COLORS, "Metadata/Slic3r_PE_model.config",
                      "<config><object id='1'><volume firstid='0' lastid='0'/><volume firstid='1' lastid='1'>"
                      "<metadata key='volume_type' value='SupportBlocker'/></volume></object></config>"));
    bench_expect_mesh(*state, 1, 2);
    expect_color(mesh, 0, 0, vec3(1, 0, 0));
    bench_fail_each_allocation(*state, "a");

#ifdef HAVE_JANSSON
    Bench *bench = *state;
    load(bench,
         FILES(
             ROOT,
             MODEL(SQUARE "<object id='2'><components><component objectid='1'/><component "
                          "objectid='1'/><component objectid='1'/></components></object>",
                   "<item objectid='2'/>"),
             "Metadata/project_settings.config", "{\"filament_colour\": [\"#FF0000\", \"#0000FF\"]}",
             "Metadata/model_settings.config",
             "<config><object id='2'><part subtype='normal_part'/><part "
             "subtype='modifier_part'/><part><metadata key='extruder' value='2'/></part></object></config>"));
    assert_int_equal(bench->assembly->instances.count, 2);
    expect_color(bench->assembly->meshes.items[0], 0, 0, vec3(1, 0, 0));
    expect_color(bench->assembly->meshes.items[1], 0, 0, vec3(0, 0, 1));
#endif
}

static void names_the_place_of_a_fault(void **state) {
    static const char *const cases[][2] = {
        {"<model>\n<resources></model>", "in " ROOT ", line 2: the XML is faulty"},
        {"<!DOCTYPE model [<!ENTITY a 'b'>]><model/>", "no DOCTYPE"},
        {"<model xmlns:b='x/beamlattice/2017' requiredextensions='b'/>",
         "requires an extension (x/beamlattice/2017)"},
        {MODEL(SQUARE, ""), "no triangles"},
        {MODEL(SQUARE SQUARE, ITEM), "two resources have the id 1"},
        {MODEL("", ITEM), "object 1 is used, but not defined"},
        {MODEL("<object id='1'><component objectid='1'/></object>", ITEM),
         "object 1 is among its own components"},
        {MODEL("<object id='1'><vertex x='1,5' y='0' z='0'/></object>", ITEM), "<vertex> has x=\"1,5\""},
        {MODEL("<object id='1'><triangle v1='0' v2='0' v3='0'/></object>", ITEM),
         "a triangle uses vertex 0, but its object has 0"},
        {MODEL(SQUARE, "<item objectid='1' transform='1 0 0'/>"), "a transform needs 12 numbers"},
        {MODEL(SQUARE, "<item objectid='1' p:path='../other.model'/>"), "the archive has no part"},
    };
    Bench *bench = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(load(bench, FILES(ROOT, cases[i][0])));
        assert_int_equal(bench->context.diagnostics.errors, 1);
        bench_expect_message(bench, cases[i][1]);
    }
    assert_null(load(bench, FILES("cube.stl", "solid")));
    bench_expect_message(bench, "a ZIP archive, but not 3MF");
    add_archive(bench, FILES(ROOT, MODEL(SQUARE, ITEM)), 30);
    assert_null(bench_load(bench, "a"));
    bench_expect_message(bench, "truncated");
}

static void limits_what_an_archive_swells_to(void **state) {
    Bench *bench = *state;
    char text[20000];
    snprintf(text, sizeof text, "%15000s", MODEL(SQUARE, ITEM));
    bench->context.limits.of[LIMIT_FILE_BYTES] = 16000;
    assert_non_null(load(bench, FILES(ROOT, text)));
    bench->context.limits.of[LIMIT_FILE_BYTES] = 14000;
    assert_null(bench_load(bench, "a"));
    bench_expect_message(bench, "bytes in a file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(places_components_from_other_parts),
        BENCH_TEST(colors_triangles_by_their_properties),
        BENCH_TEST(a_material_takes_no_part_in_multiplying),
        BENCH_TEST(passes_over_the_markup_of_private_extensions),
        BENCH_TEST(an_object_of_components_has_no_type),
        BENCH_TEST(reads_textures),
        BENCH_TEST(takes_the_filaments_of_a_slicer),
        BENCH_TEST(names_the_place_of_a_fault),
        BENCH_TEST(limits_what_an_archive_swells_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else

static void says_what_it_lacks(void **state) {
    bench_expect_error(*state, "a", "PK\x03\x04", "built without libzip or expat");
}

int main(void) {
    const struct CMUnitTest tests[] = {BENCH_TEST(says_what_it_lacks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#endif
