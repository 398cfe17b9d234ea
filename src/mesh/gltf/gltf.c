/* Opens a glTF file, as JSON or in a GLB container, and checks its version and extensions. */
#include "mesh/gltf/gltf.h"

#ifdef HAVE_JANSSON

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { GLB_HEADER_BYTES = 12, CHUNK_HEADER_BYTES = 8 };
/* About what jansson allocates. */
enum { BYTES_PER_VALUE = 64, BYTES_PER_CONTAINER = 256 };

typedef enum ExtensionUse {
    EXTENSION_READ,    /* or it has no bearing on a picture */
    EXTENSION_IGNORED, /* the model is worth seeing without it, even if the file requires it */
    EXTENSION_NEEDED   /* where it is not required, the file holds the same in a plain form */
} ExtensionUse;

typedef struct KnownExtension {
    const char *names; /* in lower case */
    ExtensionUse use;
    const char *what, *advice;
} KnownExtension;

static const KnownExtension known_extensions[] = {
    {.names = "khr_mesh_quantization ext_meshopt_compression khr_meshopt_compression ext_mesh_gpu_instancing "
              "khr_node_visibility khr_texture_transform ext_texture_webp khr_materials_transmission "
              "khr_materials_volume khr_materials_ior khr_materials_dispersion khr_materials_clearcoat "
              "khr_materials_emissive_strength khr_materials_specular khr_materials_unlit "
              "khr_materials_pbrspecularglossiness khr_materials_variants"},
    {.names = "khr_xmp khr_xmp_json_ld khr_animation_pointer msft_lod msft_texture_dds ext_mesh_manifold "
              "ext_mesh_features ext_instance_features ext_structural_metadata"},
    {.names =
         "khr_lights_punctual ext_lights_image_based ext_lights_ies khr_materials_sheen "
         "khr_materials_iridescence khr_materials_anisotropy khr_materials_diffuse_transmission cesium_rtc",
     .use = EXTENSION_IGNORED},
    {"khr_draco_mesh_compression", EXTENSION_NEEDED, "Draco compression",
     "unpack it with 'npx @gltf-transform/cli copy model.glb plain.glb', or import it in Blender and export "
     "it "
     "without compression"},
    {"khr_texture_basisu", EXTENSION_NEEDED, "KTX2 pictures",
     "unpack them with 'npx @gltf-transform/cli ktxdecompress model.glb plain.glb'"},
    {"ext_texture_avif", EXTENSION_NEEDED, "AVIF pictures",
     "convert them with 'npx @gltf-transform/cli png --formats \"*\" model.glb plain.glb'"},
};

static const KnownExtension *find_extension(const char *name) {
    for (size_t i = 0; i < COUNT_OF(known_extensions); i++)
        if (word_among((Word){name, strlen(name)}, known_extensions[i].names)) return &known_extensions[i];
    return NULL;
}

bool gltf_refuse_extension(Gltf *gltf, const char *name) {
    Fault *fault = &gltf->reader->builder.fault;
    const KnownExtension *known = find_extension(name);
    fault_advise(fault, known ? known->advice : "export the model again without that extension");
    return fault_at(fault, 0, "the file requires %s (%.80s), which cannot be read",
                    known ? known->what : "an extension", name);
}

static bool check_extensions(Gltf *gltf, const char *key, bool required) {
    for (size_t i = 0, count = gltf_count(gltf->root, key); i < count; i++) {
        const char *name = json_string_value(gltf_item(gltf, key, i).json);
        if (!name) return gltf_fail(gltf_item(gltf, key, i), "this is not a string");
        const KnownExtension *known = find_extension(name);
        if (required && (!known || known->use == EXTENSION_NEEDED)) return gltf_refuse_extension(gltf, name);
        if (!known || known->use == EXTENSION_IGNORED) reader_ignore(gltf->reader, name);
    }
    return gltf_is_sound(gltf);
}

static bool refuse_version_one(Fault *fault) {
    fault_advise(fault, "convert it with 'npx gltf-pipeline -i model.gltf -o model.glb'");
    return fault_at(fault, 0, "this is glTF 1; only glTF 2 can be read");
}

static bool check_version(Gltf *gltf) {
    Fault *fault = &gltf->reader->builder.fault;
    const json_t *meshes = gltf_member(gltf->root, "meshes").json;
    const char *version =
        json_string_value(json_object_get(gltf_member(gltf->root, "asset").json, "version"));
    if (json_is_object(meshes) || (version && version[0] == '1')) return refuse_version_one(fault);
    if (!version && !meshes)
        return fault_at(fault, 0, "this is JSON, but not glTF: it has no \"asset\" version");
    if (version && (version[0] != '2' || (version[1] && version[1] != '.')))
        return fault_at(fault, 0, "this is glTF %.20s; only glTF 2 can be read", version);
    const char *least = gltf_string(gltf_member(gltf->root, "asset"), "minVersion");
    if (strverscmp(least, "2.0") > 0)
        return fault_at(fault, 0, "the file needs a reader of glTF %.20s; only glTF 2.0 can be read", least);
    return gltf_is_sound(gltf);
}

static size_t word_at(GltfBytes file, size_t offset) {
    return (size_t)scalar_decode(file.bytes + offset, SCALAR_UINT32, false);
}

/* The first chunk is the JSON, and the second may be binary. A chunk's length includes its padding. */
static bool split_glb(Gltf *gltf, GltfBytes file, GltfBytes *text) {
    Fault *fault = &gltf->reader->builder.fault;
    size_t offset = GLB_HEADER_BYTES;
    if (file.size < offset + CHUNK_HEADER_BYTES)
        return fault_at(fault, 0, "the file is truncated in its header");
    if (word_at(file, 4) == 1) return refuse_version_one(fault);
    if (word_at(file, 4) != 2)
        return fault_at(fault, 0, "this is version %zu of GLB; only version 2 can be read", word_at(file, 4));
    if (memcmp(file.bytes + offset + 4, "JSON", 4) != 0)
        return fault_at(fault, 0, "at byte %zu: the first chunk is not JSON", offset);
    GltfBytes *chunks[] = {text, &gltf->binary_chunk};
    for (int i = 0; i < 2 && file.size - offset >= CHUNK_HEADER_BYTES; i++) {
        if (i == 1 && memcmp(file.bytes + offset + 4, "BIN", 4) != 0) break;
        size_t size = word_at(file, offset), start = offset + CHUNK_HEADER_BYTES;
        if (size > file.size - start)
            return fault_at(fault, 0,
                            "at byte %zu: a chunk of %zu bytes has only %zu; the file seems to be truncated",
                            offset, size, file.size - start);
        *chunks[i] = (GltfBytes){file.bytes + start, size};
        offset = start + size;
    }
    return true;
}

/* A tree of JSON can be a hundred times the size of its text. */
static bool check_tree_size(const Gltf *gltf, FileData text) {
    uint64_t bytes = 0;
    for (const char *at = text.bytes; (at = strpbrk(at, ",[{")); at++)
        bytes += *at == ',' ? BYTES_PER_VALUE : BYTES_PER_CONTAINER;
    return bytes <= gltf->reader->context->limits.of[LIMIT_SCENE_BYTES] ||
           fault_limit(&gltf->reader->builder.fault, LIMIT_SCENE_BYTES);
}

static bool parse_json(Gltf *gltf, FileData text, bool is_in_glb) {
    Fault *fault = &gltf->reader->builder.fault;
    json_error_t error;
    /* Some programs pad a chunk with zeros. */
    while (text.size > 0 && text.bytes[text.size - 1] == '\0') text.size--;
    gltf->root.json = json_loadb(text.bytes, text.size, JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &error);
    if (gltf->root.json) return true;
    if (!*error.text || json_error_code(&error) == json_error_out_of_memory) return fault_memory(fault);
    return fault_at(fault, is_in_glb || error.line < 0 ? 0 : (uint32_t)error.line,
                    "the JSON is faulty at column %d: %s", error.column, error.text);
}

static bool open_file(Gltf *gltf) {
    MeshReader *reader = gltf->reader;
    Fault *fault = &reader->builder.fault;
    if (!input_read_whole(&reader->input, fault)) return false;
    GltfBytes file = {(const unsigned char *)reader->input.whole.bytes, reader->input.size}, json = file;
    bool is_glb = memcmp(file.bytes, "glTF", 4) == 0;
    if (is_glb && !split_glb(gltf, file, &json)) return false;
    /* Names are often in the author's own code page, which jansson would refuse. */
    FileData text;
    bool ok = ((file_copy(json.bytes, json.size, &text) && text_normalize(&text)) || fault_memory(fault)) &&
              check_tree_size(gltf, text) && parse_json(gltf, text, is_glb);
    free(text.bytes);
    return ok;
}

#define ALLOCATE_FOR(gltf, field, array)                                                                     \
    ((gltf)->field = gltf_allocate(gltf, gltf_count((gltf)->root, array), sizeof *(gltf)->field))

static bool allocate_tables(Gltf *gltf) {
    return ALLOCATE_FOR(gltf, buffers, "buffers") && ALLOCATE_FOR(gltf, views, "bufferViews") &&
           ALLOCATE_FOR(gltf, accessors, "accessors") && ALLOCATE_FOR(gltf, images, "images") &&
           ALLOCATE_FOR(gltf, materials, "materials") && ALLOCATE_FOR(gltf, nodes, "nodes") &&
           ALLOCATE_FOR(gltf, meshes, "meshes") && gltf_is_sound(gltf);
}

bool gltf_read(MeshReader *reader) {
    Gltf gltf = {.reader = reader, .root.gltf = &gltf};
    reader->assembly->means_flat = true;
    bool ok =
        open_file(&gltf) && check_version(&gltf) && check_extensions(&gltf, "extensionsRequired", true) &&
        check_extensions(&gltf, "extensionsUsed", false) && allocate_tables(&gltf) && gltf_place_scene(&gltf);
    for (size_t i = 0; i < gltf.files.count; i++) free(gltf.files.items[i]);
    free(gltf.files.items);
    free(gltf.vertex_numbers.items);
    free(gltf.used.items);
    arena_free(&gltf.arena);
    json_decref(gltf.root.json);
    return ok;
}

#else

bool gltf_read(MeshReader *reader) {
    fault_advise(&reader->builder.fault, "run 'make setup', and build again");
    return fault_at(&reader->builder.fault, 0,
                    "this rtscript was built without jansson, so it cannot read glTF");
}

#endif
