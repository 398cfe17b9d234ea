/* glTF's accessors: typed arrays in buffer views, which may be interleaved, quantised or sparse. */
#include "mesh/gltf/gltf.h"

#ifdef HAVE_JANSSON

#include <string.h>

enum { WIDEST = 16 };

typedef struct ComponentType {
    size_t code;
    Scalar type;
    double full_scale;
} ComponentType;

static const ComponentType component_types[] = {
    {5120, SCALAR_INT8, INT8_MAX},     {5121, SCALAR_UINT8, UINT8_MAX}, {5122, SCALAR_INT16, INT16_MAX},
    {5123, SCALAR_UINT16, UINT16_MAX}, {5124, SCALAR_INT32, INT32_MAX}, {5125, SCALAR_UINT32, UINT32_MAX},
    {5126, SCALAR_FLOAT32, 0},
};

static bool read_component_type(GltfValue object, GltfAccessor *accessor) {
    size_t code = gltf_whole(object, "componentType", 0);
    for (size_t i = 0; i < COUNT_OF(component_types); i++) {
        if (component_types[i].code != code) continue;
        accessor->type = component_types[i].type;
        accessor->full_scale = gltf_flag(object, "normalized", false) ? component_types[i].full_scale : 0;
        return true;
    }
    return gltf_fail(object, "%zu is not a \"componentType\"", code);
}

/* The smaller matrices have padding, but nothing in glTF uses them. */
static bool read_width(GltfValue object, GltfAccessor *accessor) {
    static const char *const names[WIDEST + 1] = {
        [1] = "SCALAR", [2] = "VEC2", [3] = "VEC3", [4] = "VEC4", [16] = "MAT4"};
    const char *name = gltf_string(object, "type");
    for (accessor->width = 1; accessor->width <= WIDEST; accessor->width++)
        if (names[accessor->width] && strcmp(name, names[accessor->width]) == 0) return true;
    return gltf_fail(object, "the \"type\" \"%.20s\" does not suit its use", name);
}

static size_t element_size(const GltfAccessor *accessor) {
    return accessor->width * scalar_size(accessor->type);
}

/* Finds the elements of an accessor whose count, type and width are set. */
static bool find_elements(GltfValue object, GltfAccessor *accessor) {
    GltfValue view = gltf_follow(object, "bufferView", "bufferViews");
    GltfBytes bytes = {0};
    if (!view.json) return gltf_fail(object, "a \"bufferView\" is missing");
    size_t offset = gltf_whole(object, "byteOffset", 0), size = element_size(accessor);
    accessor->stride = gltf_whole(view, "byteStride", 0);
    if (accessor->stride == 0) accessor->stride = size;
    if (accessor->stride < size)
        return gltf_fail(object, "its elements have %zu bytes, more than the stride of bufferViews[%zu]",
                         size, view.index);
    if (!gltf_view(view, &bytes) || !bytes.bytes) return false;
    if (offset > bytes.size ||
        (accessor->count > 0 && (offset + size > bytes.size ||
                                 accessor->count - 1 > (bytes.size - offset - size) / accessor->stride)))
        return gltf_fail(object, "its %zu elements go past the end of bufferViews[%zu]", accessor->count,
                         view.index);
    accessor->bytes = bytes.bytes + offset;
    return true;
}

/* Makes a copy with the sparse elements in their places. */
static bool apply_sparse(GltfValue sparse, GltfAccessor *accessor) {
    size_t size = element_size(accessor);
    GltfAccessor places = {.count = gltf_whole(sparse, "count", 0), .width = 1}, values = *accessor;
    values.count = places.count;
    if (!read_component_type(gltf_member(sparse, "indices"), &places) ||
        !find_elements(gltf_member(sparse, "indices"), &places) ||
        !find_elements(gltf_member(sparse, "values"), &values) ||
        !reader_unpack(sparse.gltf->reader, (double)((accessor->count + places.count) * size)))
        return false;
    unsigned char *dense = gltf_allocate(sparse.gltf, accessor->count, size);
    if (!dense) return false;
    for (size_t i = 0; i < accessor->count; i++)
        memcpy(dense + i * size, accessor->bytes + i * accessor->stride, size);
    for (size_t i = 0; i < places.count; i++) {
        double place = 0;
        gltf_read_element(&places, i, &place);
        if (!is_index(place, accessor->count))
            return gltf_fail(sparse, "a sparse index is not among its %zu elements", accessor->count);
        memcpy(dense + (size_t)place * size, values.bytes + i * values.stride, size);
    }
    accessor->bytes = dense;
    accessor->stride = size;
    return true;
}

/* Without a view, every element is zero. */
static bool load_accessor(GltfValue object, GltfAccessor *accessor) {
    static const unsigned char zeros[WIDEST * sizeof(float)] = {0};
    GltfValue sparse = gltf_member(object, "sparse");
    *accessor = (GltfAccessor){.bytes = zeros, .count = gltf_whole(object, "count", 0)};
    if (!read_component_type(object, accessor) || !read_width(object, accessor)) return false;
    bool found = gltf_member(object, "bufferView").json
                     ? find_elements(object, accessor)
                     : sparse.json || reader_unpack(object.gltf->reader,
                                                    (double)(accessor->count * element_size(accessor)));
    return found && (!sparse.json || apply_sparse(sparse, accessor));
}

bool gltf_accessor(GltfValue object, const char *key, size_t narrowest, size_t widest, size_t least,
                   GltfAccessor *accessor) {
    GltfValue item = gltf_follow(object, key, "accessors");
    *accessor = (GltfAccessor){0};
    if (!gltf_is_sound(object.gltf)) return false;
    if (!item.json) return true;
    GltfAccessor *known = &object.gltf->accessors[item.index];
    if (!known->bytes && !load_accessor(item, known)) return false;
    if (known->width < narrowest || known->width > widest)
        return gltf_fail(item, "its \"type\" does not suit %s", key);
    if (known->count < least)
        return gltf_fail(item, "it has %zu elements, but %zu are needed for %s", known->count, least, key);
    *accessor = *known;
    return gltf_is_sound(object.gltf);
}

void gltf_read_element(const GltfAccessor *accessor, size_t index, double *numbers) {
    const unsigned char *bytes = accessor->bytes + index * accessor->stride;
    size_t size = scalar_size(accessor->type);
    for (size_t k = 0; k < accessor->width; k++) {
        double number = scalar_decode(bytes + k * size, accessor->type, false);
        numbers[k] = accessor->full_scale > 0 ? greater(number / accessor->full_scale, -1) : number;
    }
}

#endif
