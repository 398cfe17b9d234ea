/* The bytes behind glTF's buffers, buffer views and images: in the file, beside it, or compressed. */
#include "mesh/gltf/gltf.h"

#ifdef HAVE_JANSSON

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/uri.h"

#ifdef HAVE_MESHOPT
#include <meshoptimizer.h>
#endif

static bool decode_data_uri(GltfValue owner, const char *uri, GltfBytes *bytes) {
    unsigned char *decoded = gltf_allocate(owner.gltf, strlen(uri), 1);
    bytes->bytes = decoded;
    return decoded &&
           (uri_decode_data(uri, decoded, &bytes->size) || gltf_fail(owner, "its data URI is faulty"));
}

/* The file's name as a URI should spell it. Many programs write a name as it is, so that is tried next. */
static bool find_by_uri(GltfValue owner, const char *uri, char **path) {
    MeshReader *reader = owner.gltf->reader;
    char *name = gltf_allocate(owner.gltf, strlen(uri) + 1, 1);
    if (!name) return false;
    Word decoded = {name, uri_unescape(uri, name)};
    return reader_find_file(reader, reader->path, decoded, path) &&
           (*path || strcmp(name, uri) == 0 ||
            reader_find_file(reader, reader->path, (Word){uri, strlen(uri)}, path));
}

static bool read_side_file(GltfValue buffer, const char *uri, GltfBytes *bytes) {
    MeshReader *reader = buffer.gltf->reader;
    Fault *fault = &reader->builder.fault;
    char *path;
    if (!find_by_uri(buffer, uri, &path)) return false;
    if (!path) {
        fault_advise(fault, strstr(uri, "://")
                                ? "nothing is fetched from a network; put the file beside the model"
                            : reader->context->files.confined
                                ? "--safe allows no file outside the scene's folder and the -I folders"
                                : "a .gltf file needs the files that came with it, in its own folder");
        return gltf_fail(buffer, "cannot find \"%.150s\"", uri);
    }
    FileData data;
    bool read = file_read(reader->context, path, reader->span, &data);
    free(path);
    if (!read) return fault_set(fault, FAULT_QUIET);
    if (!array_push(&buffer.gltf->files, data.bytes)) {
        free(data.bytes);
        return fault_memory(fault);
    }
    *bytes = (GltfBytes){(const unsigned char *)data.bytes, data.size};
    return reader_unpack(reader, (double)data.size);
}

static bool load_buffer(GltfValue buffer, GltfBytes *bytes) {
    const char *uri = gltf_string(buffer, "uri");
    if (uri_is_data(uri)) return decode_data_uri(buffer, uri, bytes);
    if (*uri) return read_side_file(buffer, uri, bytes);
    if (buffer.index == 0) *bytes = buffer.gltf->binary_chunk;
    return bytes->bytes || gltf_fail(buffer, "it has no \"uri\", and the file has no binary chunk for it");
}

/* The part of a buffer that a view, or its compression, names. */
static bool find_range(GltfValue range, GltfBytes *bytes) {
    GltfValue buffer = gltf_follow(range, "buffer", "buffers");
    size_t offset = gltf_whole(range, "byteOffset", 0), size = gltf_whole(range, "byteLength", 0);
    if (!buffer.json) return gltf_fail(range, "it has no \"buffer\"");
    GltfBytes *whole = &range.gltf->buffers[buffer.index];
    if (!gltf_is_sound(range.gltf) || (!whole->bytes && !load_buffer(buffer, whole))) return false;
    if (offset + size > whole->size)
        return gltf_fail(range,
                         "it ends at byte %zu, but buffers[%zu] has %zu; the data seems to be truncated",
                         offset + size, buffer.index, whole->size);
    *bytes = (GltfBytes){whole->bytes + offset, size};
    return true;
}

/* A compressed view may also be stored plain, for those who cannot unpack it. */
static bool has_plain_form(GltfValue view) {
    return *gltf_string(gltf_follow(view, "buffer", "buffers"), "uri") != '\0';
}

#ifdef HAVE_MESHOPT

/* The library asserts its conditions, so they are checked here. */
static bool decode_stream(const char *mode, void *to, size_t count, size_t stride, GltfBytes from) {
    bool suits_indices = stride == 2 || stride == 4;
    if (strcmp(mode, "ATTRIBUTES") == 0)
        return stride % 4 == 0 && meshopt_decodeVertexBuffer(to, count, stride, from.bytes, from.size) == 0;
    if (strcmp(mode, "TRIANGLES") == 0)
        return suits_indices && count % 3 == 0 &&
               meshopt_decodeIndexBuffer(to, count, stride, from.bytes, from.size) == 0;
    return strcmp(mode, "INDICES") == 0 && suits_indices &&
           meshopt_decodeIndexSequence(to, count, stride, from.bytes, from.size) == 0;
}

static bool apply_filter(const char *filter, void *data, size_t count, size_t stride) {
    if (strcmp(filter, "OCTAHEDRAL") == 0 && (stride == 4 || stride == 8))
        meshopt_decodeFilterOct(data, count, stride);
    else if (strcmp(filter, "QUATERNION") == 0 && stride == 8)
        meshopt_decodeFilterQuat(data, count, stride);
    else if (strcmp(filter, "EXPONENTIAL") == 0 && stride % 4 == 0)
        meshopt_decodeFilterExp(data, count, stride);
    else
        return !*filter || strcmp(filter, "NONE") == 0;
    return true;
}

static bool decompress(GltfValue view, GltfValue compression, GltfBytes *bytes) {
    enum { WIDEST_STRIDE = 256 };
    MeshReader *reader = compression.gltf->reader;
    size_t count = gltf_whole(compression, "count", 0), stride = gltf_whole(compression, "byteStride", 0);
    const char *mode = gltf_string(compression, "mode"), *filter = gltf_string(compression, "filter");
    if (stride == 0 || stride > WIDEST_STRIDE)
        return gltf_fail(compression, "its meshopt stride is %zu", stride);
    GltfBytes packed = {0};
    if (!find_range(compression, &packed) || !reader_unpack(reader, (double)(count * stride))) return false;
    unsigned char *plain = gltf_allocate(compression.gltf, count, stride);
    if (!plain) return false;
    *bytes = (GltfBytes){plain, count * stride};
    if (decode_stream(mode, plain, count, stride, packed) && apply_filter(filter, plain, count, stride))
        return true;
    if (has_plain_form(view)) return find_range(view, bytes);
    fault_advise(&reader->builder.fault, "unpack it with 'gltfpack -noq -i model.glb -o plain.glb'");
    return gltf_fail(compression, "its meshopt data is damaged, or of a newer kind than can be read");
}

#else

static bool decompress(GltfValue view, GltfValue compression, GltfBytes *bytes) {
    if (has_plain_form(view)) return find_range(view, bytes);
    fault_advise(&compression.gltf->reader->builder.fault, "run 'make setup', and build again");
    return gltf_fail(compression, "it is compressed, and this rtscript was built without meshoptimizer");
}

#endif

bool gltf_view(GltfValue view, GltfBytes *bytes) {
    GltfBytes *known = &view.gltf->views[view.index];
    GltfValue compression = gltf_extension(view, "EXT_meshopt_compression");
    if (!compression.json) compression = gltf_extension(view, "KHR_meshopt_compression");
    if (!known->bytes && !(compression.json ? decompress(view, compression, known) : find_range(view, known)))
        return false;
    *bytes = *known;
    return gltf_is_sound(view.gltf);
}

static bool find_picture(GltfValue image, const char *uri, MeshPicture **picture) {
    MeshReader *reader = image.gltf->reader;
    char *path;
    if (!find_by_uri(image, uri, &path)) return false;
    return reader_keep_picture(reader, reader->path, 0, (Word){uri, strlen(uri)}, path, picture);
}

static bool load_picture(GltfValue image, MeshPicture **picture) {
    const char *uri = gltf_string(image, "uri");
    GltfValue view = gltf_follow(image, "bufferView", "bufferViews");
    GltfBytes bytes = {0};
    if (!view.json && !*uri) return gltf_fail(image, "it has neither \"uri\" nor \"bufferView\"");
    if (!view.json && !uri_is_data(uri)) return find_picture(image, uri, picture);
    if (!(view.json ? gltf_view(view, &bytes) : decode_data_uri(image, uri, &bytes))) return false;
    char name[32];
    (void)snprintf(name, sizeof name, "%zu", image.index);
    return reader_unpack(image.gltf->reader, (double)bytes.size) &&
           reader_embed_picture(image.gltf->reader, name, bytes.bytes, bytes.size, picture);
}

bool gltf_picture(GltfValue image, MeshPicture **picture) {
    GltfImage *known = &image.gltf->images[image.index];
    if (!known->is_sought && !load_picture(image, &known->picture)) return false;
    known->is_sought = true;
    if (known->picture) known->picture->is_srgb = true;
    *picture = known->picture;
    return true;
}

#endif
