/* Reading glTF: its containers, accessors, primitives, nodes, poses and materials. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "meshes.h"

#ifdef HAVE_MESHOPT
#include <meshoptimizer.h>
#endif

#ifdef HAVE_JANSSON

/* The JSON here has ' for ", and its first accessor is the corners of a square of side 2, in strip order. */
#define VIEWS                                                                                                \
    "'buffers':[{'uri':'a%20b.bin'}],'bufferViews':[{'buffer':0,'byteLength':48},{'buffer':0,'byteOffset':"  \
    "48,'byteLength':256}"
#define ACCESSORS "],'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':4}"
#define EXTRA(offset, component, type, count)                                                                \
    ",{'bufferView':1,'byteOffset':" #offset ",'componentType':" #component ",'type':'" type                 \
    "','count':" #count
#define MESH(attributes, more)                                                                               \
    "],'meshes':[{'primitives':[{'mode':5,'attributes':{'POSITION':0" attributes "}" more "}]}]"
#define SQUARE VIEWS ACCESSORS MESH("", "")

static Bytes json_of(const char *members) {
    Bytes json = {0};
    bytes_print(&json, "{\"asset\":{\"version\":\"2.0\"},");
    for (const char *at = members; *at; at++) bytes_print(&json, "%c", *at == '\'' ? '"' : *at);
    bytes_print(&json, "}");
    return json;
}

static Bytes square_and(const char *layout, const double *numbers) {
    Bytes data = {0};
    bytes_pack(&data, false, "ffffffffffff", NUMBERS(0, 0, 0, 2, 0, 0, 0, 2, 0, 2, 2, 0));
    bytes_pack(&data, false, layout, numbers);
    while (data.count < 48 + 256) bytes_pack(&data, false, "b", NUMBERS(0));
    return data;
}

/* The second view starts with these numbers. */
static Mesh *load_with(Bench *bench, const char *members, const char *layout, const double *numbers) {
    Bytes data = square_and(layout, numbers), json = json_of(members);
    bench_add_file(bench, "a b.bin", data.items, data.count);
    free(data.items);
    return bench_load_bytes(bench, "a", &json);
}

static Mesh *load(Bench *bench, const char *members) {
    return load_with(bench, members, "", NUMBERS(0));
}

static void reads_each_topology_with_its_winding(void **state) {
    load(*state, SQUARE);
    bench_expect_mesh(*state, 2, 4);
    assert_near(measure_triangle(((Bench *)*state)->mesh, 1).z, 2);
    static const char *const indexed[] = {
        VIEWS ACCESSORS EXTRA(0, 5121, "SCALAR",
                              6) "}],'meshes':[{'primitives':[{'attributes':{'POSITION':0},'indices':1}]}]",
        VIEWS ACCESSORS EXTRA(
            6, 5123, "SCALAR",
            4) "}],'meshes':[{'primitives':[{'mode':6,'attributes':{'POSITION':0},'indices':1}]}]"};
    for (size_t i = 0; i < COUNT_OF(indexed); i++) {
        const Mesh *mesh = load_with(*state, indexed[i], "bbbbbbhhhh", NUMBERS(0, 1, 2, 2, 1, 3, 0, 1, 3, 2));
        bench_expect_mesh(*state, 2, 4);
        assert_near(measure_triangle(mesh, 0).z + measure_triangle(mesh, 1).z, 4);
    }
}

static void reads_quantised_interleaved_and_sparse_accessors(void **state) {
    const Mesh *mesh =
        load_with(*state,
                  VIEWS ",{'buffer':0,'byteOffset':48,'byteLength':30,'byteStride':8}" ACCESSORS
                        ",{'bufferView':2,'componentType':5120,'normalized':true,'type':'VEC3','count':4}"
                        ",{'bufferView':2,'byteOffset':4,'componentType':5121,'normalized':true,'type':'VEC2'"
                        ",'count':4}" MESH(",'NORMAL':1,'TEXCOORD_0':2", ""),
                  "iibbbbbb", NUMBERS(0, 0, 0, 0, -128, 0, 51, 102));
    assert_near(measure_corner(mesh, mesh->normals, 3, 0, 1)[2], -1);
    assert_near(measure_corner(mesh, mesh->uvs, 2, 0, 1)[0], 0.2);
    assert_near(measure_corner(mesh, mesh->uvs, 2, 0, 1)[1], 1 - 0.4);

    load_with(
        *state,
        VIEWS
        "],'accessors':[{'componentType':5126,'type':'VEC3','count':3,'sparse':{'count':2,"
        "'indices':{'bufferView':1,'componentType':5123},'values':{'bufferView':1,'byteOffset':4}}}" MESH("",
                                                                                                          ""),
        "hhffffff", NUMBERS(1, 2, 3, 0, 0, 0, 4, 0));
    bench_expect_mesh(*state, 1, 6);
}

static Bytes glb_of(const char *members) {
    Bytes json = json_of(members), data = square_and("", NUMBERS(0)), glb = {0};
    bytes_print(&glb, "glTF");
    bytes_pack(&glb, false, "iii", NUMBERS(2, (double)(28 + json.count + data.count), (double)json.count));
    bytes_print(&glb, "JSON%.*s", (int)json.count, json.items);
    bytes_pack(&glb, false, "ii", NUMBERS((double)data.count, 0x4E4942));
    for (size_t i = 0; i < data.count; i++) bytes_pack(&glb, false, "b", NUMBERS(data.items[i]));
    free(json.items);
    free(data.items);
    return glb;
}

static void reads_binary_containers_and_data_uris(void **state) {
    Bench *bench = *state;
    Bytes glb = glb_of("'buffers':[{}],'bufferViews':[{'buffer':0,'byteLength':48}" ACCESSORS MESH("", ""));
    for (size_t size = 0; size < glb.count; size++) {
        bench_add_file(bench, "cut.glb", glb.items, size);
        assert_null(bench_load(bench, "cut.glb"));
        assert_int_equal(bench->context.diagnostics.errors, 1);
    }
    bench_load_bytes(bench, "a", &glb);
    bench_expect_mesh(bench, 2, 4);

    /* The bytes 0 0 0, 3 0 0 and 0 4 0. */
    load(bench, "'buffers':[{'uri':'data:application/"
                "gltf-buffer;base64,AAAAAwAAAAQA'}],'bufferViews':[{'buffer':0,'byteLength':9}],"
                "'accessors':[{'bufferView':0,'componentType':5121,'type':'VEC3','count':3}" MESH("", ""));
    bench_expect_mesh(bench, 1, 6);
}

#ifdef HAVE_MESHOPT
static void reads_meshopt_streams(void **state) {
    const float corners[] = {0, 0, 0, 3, 0, 0, 0, 4, 0};
    unsigned char packed[512];
    size_t size = meshopt_encodeVertexBuffer(packed, sizeof packed, corners, 3, 12);
    for (size_t cut = 0; cut < 2; cut++) {
        char members[512];
        bench_add_file(*state, "packed", packed, size);
        snprintf(members, sizeof members,
                 "'buffers':[{'uri':'packed'},{}],'bufferViews':[{'buffer':1,'byteLength':36,'extensions':{'"
                 "EXT_meshopt_compression':"
                 "{'buffer':0,'byteLength':%zu,'byteStride':12,'count':3,'mode':'ATTRIBUTES'}}}],"
                 "'accessors':[{'bufferView':0,'componentType':5126,'type':'VEC3','count':3}" MESH("", ""),
                 size - cut);
        load(*state, members);
        if (cut)
            bench_expect_message(*state, "bufferViews[0]: its meshopt data is damaged");
        else
            bench_expect_mesh(*state, 1, 6);
    }
}
#endif

/* No version of meshopt's streams starts with a byte of 0. */
static void falls_back_on_the_plain_form_of_a_view(void **state) {
    load(
        *state,
        "'extensionsUsed':['KHR_meshopt_compression'],'buffers':[{'uri':'a b.bin'},{'uri':'data:,%00'}],"
        "'bufferViews':[{'buffer':0,'byteLength':48,'extensions':{'KHR_meshopt_compression':"
        "{'buffer':1,'byteLength':1,'byteStride':12,'count':4,'mode':'ATTRIBUTES'}}}" ACCESSORS MESH("", ""));
    bench_expect_mesh(*state, 2, 4);
}

static void goes_by_the_least_version_that_a_file_needs(void **state) {
    load(*state, "'asset':{'version':'2.7','minVersion':'2.0'}," SQUARE);
    bench_expect_mesh(*state, 2, 4);
    assert_null(load(*state, "'asset':{'version':'2.7','minVersion':'2.1'}," SQUARE));
    bench_expect_message(*state, "needs a reader of glTF 2.1");
}

static void places_the_default_scene_as_instances(void **state) {
    Bench *bench = *state;
    load(bench, SQUARE
         ",'scene':1,'scenes':[{'nodes':[3]},{'nodes':[0,4,5]}],'nodes':["
         "{'children':[1,2],'translation':[10,0,0],'rotation':[0,0,1,1],'scale':[3,1,1]},{'mesh':0},"
         "{'mesh':0,'matrix':[1,0,0,0,0,1,0,0,0,0,1,0,0,0,5,1]},{'mesh':0,'translation':[99,0,0]},"
         "{'mesh':0,'scale':[0,0,0]},{'mesh':0,'extensions':{'KHR_node_visibility':{'visible':false}}}]");
    assert_int_equal(bench->assembly->meshes.count, 1);
    assert_int_equal(bench->assembly->instances.count, 2);
    bench_expect_bounds(bench, vec3(8, 0, 0), vec3(10, 6, 5));

    load(bench, SQUARE ",'nodes':[{'mesh':0,'scale':[2,1,0]}]");
    bench_expect_bounds(bench, vec3(0, 0, 0), vec3(4, 2, 0));

    load(bench, SQUARE ",'nodes':[{'mesh':0,'scale':[2,2,2],'extensions':{'EXT_mesh_gpu_instancing':{'"
                       "attributes':{'TRANSLATION':0}}}}]");
    assert_int_equal(bench->assembly->instances.count, 4);
    bench_expect_bounds(bench, vec3(0, 0, 0), vec3(8, 8, 0));
}

static void takes_the_stored_pose(void **state) {
    load(*state,
         VIEWS ACCESSORS MESH("", ",'targets':[{'POSITION':0}]") ",'nodes':[{'mesh':0,'weights':[0.5]}]");
    bench_expect_mesh(*state, 2, 9);

    /* The first corner is half bound to a joint that has risen by 4, and the rest to one that has not moved.
     */
    load_with(
        *state,
        VIEWS ACCESSORS EXTRA(0, 5121, "VEC4", 4) "}" EXTRA(16, 5121, "VEC4", 4) ",'normalized':true}" EXTRA(
            32, 5126, "MAT4", 2) "}" MESH(",'JOINTS_0':1,'WEIGHTS_0':2",
                                          "") ",'skins':[{'joints':[1,2],'inverseBindMatrices':3}],"
                                              "'nodes':[{'mesh':0,'skin':0,'translation':[50,0,0]},{'"
                                              "translation':[0,0,1],'children':[2]},{'translation':[0,0,4]}]",
        "iiiiiiii"
        "ffffffffffffffff"
        "ffffffffffffffff",
        NUMBERS(0x100, 0, 0, 0, 0x7F7F, 255, 255, 255, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -1, 1, 1, 0,
                0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -1, 1));
    bench_expect_bounds(*state, vec3(0, 0, 0), vec3(2, 2, 2));
}

static MeshMaterial material_from(Bench *bench, const char *material) {
    char members[1536];
    bench_add_text(bench, "a.png", "picture");
    snprintf(members, sizeof members,
             "%s,'materials':[{%s}],'samplers':[{'wrapS':33071,'wrapT':33648,'magFilter':9728}],"
             "'images':[{'uri':'a.png'},{'uri':'data:,a%%20b'}],'textures':[{'source':0,'sampler':0},{'"
             "source':1}]",
             VIEWS ACCESSORS EXTRA(0, 5121, "VEC4", 4) ",'normalized':true}" EXTRA(
                 0, 5121, "VEC2", 4) "}" MESH(",'COLOR_0':1,'TEXCOORD_3':2", ",'material':0"),
             material);
    load_with(bench, members, "bbbb", NUMBERS(51, 0, 0, 102));
    bench_expect_mesh(bench, 2, 4);
    return bench->mesh->materials[0];
}

static void reads_physical_materials(void **state) {
    Bench *bench = *state;
    MeshMaterial material = material_from(bench, "'pbrMetallicRoughness':{'baseColorFactor':[1,0.5,0,0.25]}");
    assert_true(material.is_physical && material.ignores_alpha && bench->mesh->colors_multiply);
    assert_near(material.color.g + material.metallic + material.roughness + material.opacity, 3.5);
    assert_near(bench->mesh->colors.values[0], 0.2);
    assert_null(bench->mesh->alphas.values);

    material = material_from(
        bench,
        "'alphaMode':'MASK','emissiveFactor':[1,0.5,0],'extensions':{"
        "'KHR_materials_emissive_strength':{'emissiveStrength':6},'KHR_materials_transmission':{'"
        "transmissionFactor':0.75},"
        "'KHR_materials_volume':{'thicknessFactor':1,'attenuationDistance':2,'attenuationColor':[1,0.25,1]},"
        "'KHR_materials_ior':{'ior':1.25},'KHR_materials_dispersion':{'dispersion':0.5},'KHR_materials_"
        "clearcoat':{'clearcoatFactor':0.5}}");
    assert_near(material.alpha_cutoff, 0.5);
    assert_near(bench->mesh->alphas.values[0], 0.4);
    assert_near(material.emit.g, 3);
    assert_near(material.transmit.b, 0.75);
    assert_near(exp(-2 * (double)material.absorb.g), 0.25);
    assert_near(material.ior, 1.25);
    assert_near(material.abbe_number, 40);
    assert_near(material.coat, 0.5);
    assert_false(material.is_thin);
    assert_string_equal(bench->messages, "");

    assert_true(
        material_from(bench, "'extensions':{'KHR_materials_transmission':{'transmissionFactor':1}}").is_thin);
    double ior = material_from(bench, "'extensions':{'KHR_materials_specular':{'specularFactor':0.25}}").ior;
    assert_near(pow((ior - 1) / (ior + 1), 2), 0.01);

    assert_true(material_from(bench, "'alphaMode':'Blend'").ignores_alpha);
    bench_expect_message(bench, "an alphaMode that is not OPAQUE, MASK or BLEND");
}

static void reads_textures(void **state) {
    Bench *bench = *state;
    MeshMaterial material = material_from(
        bench,
        "'normalTexture':{'index':1,'texCoord':3,'scale':2},"
        "'pbrMetallicRoughness':{'metallicRoughnessTexture':{'index':0,'extensions':{'KHR_texture_transform':"
        "{'offset':[0.5,0.25],'scale':[2,3],'rotation':1.5707963267949}}}}");
    const MeshTexture *roughness = &material.maps[MESH_MAP_ROUGHNESS],
                      *normals = &material.maps[MESH_MAP_NORMAL];
    assert_true(roughness->component == MESH_GREEN &&
                material.maps[MESH_MAP_METALLIC].component == MESH_BLUE);
    assert_true(roughness->wrap_u == MESH_WRAP_CLAMP && roughness->wrap_v == MESH_WRAP_MIRROR &&
                roughness->nearest);
    /* glTF's (1, 1), which is our (1, 0), is scaled to (2, 3), turned to (3, -2) and moved to (3.5, -1.75).
     */
    assert_near(roughness->transform[0][0] + roughness->transform[0][2], 3.5);
    assert_near(roughness->transform[1][0] + roughness->transform[1][2], 1 + 1.75);
    assert_int_equal(normals->uv_set, 1);
    assert_near(bench->mesh->second_uvs.values[0], 51);
    assert_string_equal(normals->picture->path, "a#1");
    assert_int_equal(normals->picture->size, 3);
    assert_memory_equal(normals->picture->bytes, "a b", 3);
}

static void draws_points_only_where_there_is_nothing_else(void **state) {
    Bench *bench = *state;
    load(bench, VIEWS ACCESSORS "],'meshes':[{'primitives':[{'mode':0,'attributes':{'POSITION':0,'COLOR_0':0}"
                                "}]}],'nodes':[{'mesh':0,'scale':[1,3,1]}]");
    assert_int_equal(bench->assembly->cloud.count, 4);
    assert_near(bench->assembly->cloud.colors[3], 1);
    bench_expect_bounds(bench, vec3(0, 0, 0), vec3(2, 6, 0));

    load(bench,
         "'extensionsUsed':['KHR_materials_sheen','ACME_glitter','KHR_texture_transform']," VIEWS ACCESSORS
             MESH("", "},{'mode':0,'attributes':{'POSITION':0}"));
    bench_expect_mesh(bench, 2, 4);
    bench_expect_message(bench, "not drawn (4 in all)");
    bench_expect_message(bench, "this is ignored: KHR_materials_sheen, ACME_glitter\n");
}

static void names_the_place_of_a_fault(void **state) {
    static const char *const cases[][2] = {
        {"'meshes':\n[}", "a:2: the JSON is faulty"},
        {"'meshes':{'old':{}}", "this is glTF 1"},
        {"'extensionsRequired':['KHR_draco_mesh_compression']", "gltf-transform"},
        {"'extensionsRequired':['ACME_shapes']", "requires an extension (ACME_shapes)"},
        {SQUARE ",'scenes':[{'nodes':[0]}],'nodes':[{'children':[1]},{'children':[0]}]",
         "nodes[0]: it is among its own descendants"},
        {SQUARE ",'nodes':[{'mesh':1}]", "nodes[0]: there is no meshes[1]; the file has 1"},
        {SQUARE ",'nodes':[{'mesh':0,'scale':[1,2]}]", "nodes[0]: \"scale\" needs 3 numbers"},
        {SQUARE ",'nodes':[{}]", "shows no mesh"},
        {VIEWS ACCESSORS EXTRA(250, 5126, "VEC3", 4) "}" MESH(",'NORMAL':1", ""),
         "accessors[1]: its 4 elements go past the end of bufferViews[1]"},
        {VIEWS ACCESSORS EXTRA(0, 5126, "VEC3", 3) "}" MESH(",'NORMAL':1", ""),
         "accessors[1]: it has 3 elements, but 4 are needed"},
        {VIEWS ACCESSORS EXTRA(0, 5126, "VEC2", 4) "}" MESH(",'NORMAL':1", ""), "does not suit NORMAL"},
        {VIEWS ACCESSORS EXTRA(0, 5121, "SCALAR", 3) "}" MESH("", ",'indices':1"),
         "meshes[0]: a primitive uses vertex 4"},
        {VIEWS "],'accessors':[{'componentType':5126,'type':'VEC3','count':2e9}" MESH("", ""),
         "bytes in a file"},
        {"'buffers':[{'uri':'gone.bin'}],'bufferViews':[{'buffer':0}" ACCESSORS MESH("", ""),
         "buffers[0]: cannot find \"gone.bin\""},
        {"'buffers':[{'uri':'a b.bin'}],'bufferViews':[{'buffer':0,'byteLength':999}" ACCESSORS MESH("", ""),
         "seems to be truncated"},
    };
    Bench *bench = *state;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        load_with(bench, cases[i][0], "b", NUMBERS(4));
        assert_null(bench->assembly);
        assert_int_equal(bench->context.diagnostics.errors, 1);
        bench_expect_message(bench, cases[i][1]);
    }
}

static void heeds_limits(void **state) {
    Bench *bench = *state;
    static const struct {
        Limit limit;
        uint64_t enough;
    } cases[] = {{LIMIT_TRIANGLES, 2}, {LIMIT_OBJECTS, 4}, {LIMIT_NESTING, 3}};
    load(bench, SQUARE ",'nodes':[{'children':[1,1]},{'children':[2,2]},{'mesh':0}]");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        bench->context.limits.of[cases[i].limit] = cases[i].enough - 1;
        assert_null(bench_load(bench, "a"));
        bench_expect_message(bench, limit_info(cases[i].limit)->counts);
        bench->context.limits.of[cases[i].limit]++;
        assert_non_null(bench_load(bench, "a"));
    }
}

static void survives_failed_allocations(void **state) {
    material_from(
        *state,
        "'normalTexture':{'index':1,'texCoord':3},'emissiveFactor':[1,1,1],'emissiveTexture':{'index':0}");
    bench_fail_each_allocation(*state, "a");
    load(*state, SQUARE ",'skins':[{'joints':[0]}],'nodes':[{'mesh':0,'scale':[2,1,0]},{'mesh':0,'skin':0}]");
    bench_fail_each_allocation(*state, "a");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        BENCH_TEST(reads_each_topology_with_its_winding),
        BENCH_TEST(reads_quantised_interleaved_and_sparse_accessors),
        BENCH_TEST(reads_binary_containers_and_data_uris),
#ifdef HAVE_MESHOPT
        BENCH_TEST(reads_meshopt_streams),
#endif
        BENCH_TEST(falls_back_on_the_plain_form_of_a_view),
        BENCH_TEST(goes_by_the_least_version_that_a_file_needs),
        BENCH_TEST(places_the_default_scene_as_instances),
        BENCH_TEST(takes_the_stored_pose),
        BENCH_TEST(reads_physical_materials),
        BENCH_TEST(reads_textures),
        BENCH_TEST(draws_points_only_where_there_is_nothing_else),
        BENCH_TEST(names_the_place_of_a_fault),
        BENCH_TEST(heeds_limits),
        BENCH_TEST(survives_failed_allocations),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else

static void says_what_it_lacks(void **state) {
    bench_expect_error(*state, "a", "{}", "built without jansson");
}

int main(void) {
    const struct CMUnitTest tests[] = {BENCH_TEST(says_what_it_lacks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#endif
