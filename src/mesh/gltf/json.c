/* Reads the members of glTF's JSON, checking their types. */
#include "mesh/gltf/gltf.h"

#ifdef HAVE_JANSSON

#include <jansson.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Beyond any size in a file, and small enough to multiply by a stride. */
#define LARGEST_WHOLE (SIZE_MAX >> 16)

bool gltf_fail(GltfValue value, const char *format, ...) {
    Fault *fault = &value.gltf->reader->builder.fault;
    char cause[sizeof fault->cause];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (!value.array) return fault_at(fault, 0, "%s", cause);
    return fault_at(fault, 0, "%s[%zu]: %s", value.array, value.index, cause);
}

bool gltf_is_sound(const Gltf *gltf) {
    return gltf->reader->builder.fault.kind == FAULT_NONE;
}

/* Some programs write null for what they leave out. */
GltfValue gltf_member(GltfValue object, const char *key) {
    if (object.json && !json_is_object(object.json))
        gltf_fail(object, "what should be an object with \"%s\" is not an object", key);
    object.json = json_object_get(object.json, key);
    if (json_is_null(object.json)) object.json = NULL;
    return object;
}

GltfValue gltf_extension(GltfValue object, const char *name) {
    return gltf_member(gltf_member(object, "extensions"), name);
}

size_t gltf_count(GltfValue object, const char *key) {
    GltfValue array = gltf_member(object, key);
    if (array.json && !json_is_array(array.json)) gltf_fail(object, "\"%s\" is not an array", key);
    return json_array_size(array.json);
}

GltfValue gltf_element(GltfValue array, size_t index) {
    array.json = json_array_get(array.json, index);
    return array;
}

GltfValue gltf_item(Gltf *gltf, const char *array, size_t index) {
    return (GltfValue){json_array_get(gltf_member(gltf->root, array).json, index), gltf, array, index};
}

GltfValue gltf_resolve(GltfValue reference, const char *array) {
    if (!reference.json) return reference;
    size_t count = gltf_count(reference.gltf->root, array);
    double index = gltf_as_number(reference, array, -1);
    if (is_index(index, count)) return gltf_item(reference.gltf, array, (size_t)index);
    char text[NUMBER_TEXT_SIZE];
    gltf_fail(reference, "there is no %s[%s]; the file has %zu", array, number_format(text, index, 10),
              count);
    reference.json = NULL;
    return reference;
}

GltfValue gltf_follow(GltfValue object, const char *key, const char *array) {
    return gltf_resolve(gltf_member(object, key), array);
}

double gltf_as_number(GltfValue value, const char *name, double otherwise) {
    if (json_is_number(value.json)) return json_number_value(value.json);
    if (value.json) gltf_fail(value, "a number is needed for \"%s\"", name);
    return otherwise;
}

double gltf_number(GltfValue object, const char *key, double otherwise) {
    return gltf_as_number(gltf_member(object, key), key, otherwise);
}

size_t gltf_whole(GltfValue object, const char *key, size_t otherwise) {
    GltfValue member = gltf_member(object, key);
    if (!member.json) return otherwise;
    double number = gltf_as_number(member, key, 0);
    if (is_index(number, LARGEST_WHOLE)) return (size_t)number;
    gltf_fail(object, "\"%s\" is negative, too large or not whole", key);
    return otherwise;
}

void gltf_numbers(GltfValue object, const char *key, double *numbers, size_t count) {
    GltfValue array = gltf_member(object, key);
    if (!array.json) return;
    if (gltf_count(object, key) < count) gltf_fail(object, "\"%s\" needs %zu numbers", key, count);
    for (size_t i = 0; i < count; i++) numbers[i] = gltf_as_number(gltf_element(array, i), key, numbers[i]);
}

bool gltf_flag(GltfValue object, const char *key, bool otherwise) {
    GltfValue member = gltf_member(object, key);
    if (json_is_boolean(member.json)) return json_is_true(member.json);
    if (member.json) gltf_fail(object, "\"%s\" is neither true nor false", key);
    return otherwise;
}

const char *gltf_string(GltfValue object, const char *key) {
    GltfValue member = gltf_member(object, key);
    if (json_is_string(member.json)) return json_string_value(member.json);
    if (member.json) gltf_fail(object, "\"%s\" is not a string", key);
    return "";
}

void *gltf_allocate(Gltf *gltf, size_t count, size_t size) {
    void *memory = count <= SIZE_MAX / size ? arena_alloc(&gltf->arena, count * size) : NULL;
    if (memory) return memset(memory, 0, count * size);
    fault_memory(&gltf->reader->builder.fault);
    return NULL;
}

#endif
