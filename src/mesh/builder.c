/* A mesh while it is being read. */
#include "mesh/builder.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

bool builder_grow(MeshBuilder *builder, void *items, size_t *capacity, size_t wanted, size_t item_size) {
    return array_grow(items, capacity, wanted, item_size) || fault_memory(&builder->fault);
}

bool builder_fail(MeshBuilder *builder, size_t place, const char *format, ...) {
    char cause[sizeof builder->fault.cause];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (builder->binary) return fault_at(&builder->fault, 0, "at byte %zu: %s", place, cause);
    return fault_at(&builder->fault, (uint32_t)place, "%s", cause);
}

bool builder_add_vertex(MeshBuilder *builder, Vec3 vertex, size_t place) {
    size_t count = builder->vertices.count;
    if (count >= MOST_VERTICES) return fault_limit(&builder->fault, LIMIT_TRIANGLES);
    if (!isfinite(vertex.x) || !isfinite(vertex.y) || !isfinite(vertex.z)) {
        if (!array_push(&builder->non_finite, (NonFiniteVertex){(uint32_t)count, place}))
            return fault_memory(&builder->fault);
        vertex = vec3(0, 0, 0);
    }
    if (!builder_reserve(builder, &builder->vertices, count + 1)) return false;
    builder->vertices.items[builder->vertices.count++] = vertex;
    return true;
}

/* Zero for what has no direction. */
static Vec3 unit_normal(Vec3 normal) {
    double square = vec_dot(normal, normal);
    return square > 0 && isfinite(square) ? vec_scale(normal, 1 / sqrt(square)) : vec3(0, 0, 0);
}

bool builder_add_value(MeshBuilder *builder, ChannelName name, const double *numbers) {
    ChannelBuilder *channel = &builder->channels[name];
    size_t width = channel_width(name), count = channel->values.count;
    if (count >= MOST_VERTICES * width) return fault_limit(&builder->fault, LIMIT_TRIANGLES);
    if (!builder_reserve(builder, &channel->values, count + width)) return false;
    float *value = channel->values.items + count;
    channel->values.count += width;
    if (name == CHANNEL_NORMAL) {
        Vec3 normal = unit_normal(vec_from(numbers));
        for (size_t i = 0; i < 3; i++) value[i] = (float)normal.axis[i];
    } else {
        for (size_t i = 0; i < width; i++) value[i] = fabs(numbers[i]) < 1e30 ? (float)numbers[i] : 0;
    }
    return true;
}

bool builder_pad(MeshBuilder *builder, ChannelName name, size_t count, float filler) {
    ChannelBuilder *channel = &builder->channels[name];
    size_t wanted = count * channel_width(name);
    if (channel->values.count >= wanted) return true;
    if (!builder_reserve(builder, &channel->values, wanted)) return false;
    while (channel->values.count < wanted) channel->values.items[channel->values.count++] = filler;
    channel->has_missing |= isnan(filler);
    return true;
}

static bool add_fan(MeshBuilder *builder, CornersArray *to, const uint32_t *corners, size_t count) {
    if (!builder_reserve(builder, to, to->count + count - 2)) return false;
    for (size_t i = 2; i < count; i++)
        to->items[to->count++] = (MeshCorners){{corners[0], corners[i - 1], corners[i]}};
    return true;
}

bool builder_add_face(MeshBuilder *builder, const uint32_t *corners, size_t count, size_t place) {
    if (count < 3) {
        tally_add(&builder->points_and_lines, 1, builder->binary ? 0 : (uint32_t)place);
        builder->has_lines |= count != 1;
        return true;
    }
    size_t first = builder->triangles.count;
    if (first + count - 2 > builder->most_triangles) return fault_limit(&builder->fault, LIMIT_TRIANGLES);
    if (count > 3 && !array_push(&builder->fans, (FaceFan){(uint32_t)first, (uint32_t)count}))
        return fault_memory(&builder->fault);
    return add_fan(builder, &builder->triangles, corners, count);
}

bool builder_expand_indices(MeshBuilder *builder, ChannelName name, size_t count) {
    ChannelBuilder *channel = &builder->channels[name];
    CornersArray *corners = &channel->corners;
    if (!builder_reserve(builder, corners, count)) return false;
    for (size_t i = corners->count; i < count; i++)
        corners->items[corners->count++] = i < channel->per_vertex
                                               ? builder->triangles.items[i]
                                               : (MeshCorners){{MESH_NONE, MESH_NONE, MESH_NONE}};
    return true;
}

static bool is_fan_of(const MeshCorners *fan, const uint32_t *corners, size_t count) {
    bool same = fan[0].at[0] == corners[0] && fan[0].at[1] == corners[1];
    for (size_t i = 2; i < count; i++) same &= fan[i - 2].at[2] == corners[i];
    return same;
}

bool builder_attach_face(MeshBuilder *builder, ChannelName name, const uint32_t *indices, size_t count) {
    if (count < 3) return true;
    ChannelBuilder *channel = &builder->channels[name];
    size_t first = builder->triangles.count - (count - 2);
    if (channel->per_vertex == first && is_fan_of(builder->triangles.items + first, indices, count)) {
        channel->per_vertex = builder->triangles.count;
        return true;
    }
    return builder_expand_indices(builder, name, first) &&
           add_fan(builder, &channel->corners, indices, count);
}

bool builder_color_face(MeshBuilder *builder, const double color[3], size_t count) {
    if (count < 3) return true;
    CornersArray *corners = &builder->channels[CHANNEL_FACE_COLOR].corners;
    uint32_t index = (uint32_t)builder_value_count(builder, CHANNEL_FACE_COLOR);
    if (!builder_add_value(builder, CHANNEL_FACE_COLOR, color) ||
        !builder_expand_indices(builder, CHANNEL_FACE_COLOR, builder->triangles.count))
        return false;
    for (size_t i = corners->count - (count - 2); i < corners->count; i++)
        corners->items[i] = (MeshCorners){{index, index, index}};
    return true;
}

void builder_set_per_vertex(MeshBuilder *builder, ChannelName name) {
    ChannelBuilder *channel = &builder->channels[name];
    if (channel->values.count == 0) return;
    channel->per_vertex = builder->triangles.count;
    channel->has_missing |= builder_value_count(builder, name) < builder->vertices.count;
}

void builder_clear(MeshBuilder *builder) {
    builder->vertices.count = builder->triangles.count = builder->fans.count = builder->non_finite.count = 0;
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        ChannelBuilder *channel = &builder->channels[i];
        channel->values.count = channel->corners.count = channel->per_vertex = 0;
        channel->has_missing = false;
    }
    builder->points_and_lines = (Tally){0};
}

void builder_free(MeshBuilder *builder) {
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        free(builder->channels[i].values.items);
        free(builder->channels[i].corners.items);
    }
    free(builder->materials.items);
    free(builder->vertices.items);
    free(builder->triangles.items);
    free(builder->fans.items);
    free(builder->non_finite.items);
    free(builder->runs.items);
}

void mesh_channel_free(MeshChannel *channel) {
    free(channel->values);
    free(channel->corners);
    *channel = (MeshChannel){0};
}

void mesh_free(Mesh *mesh) {
    if (!mesh) return;
    mesh_channel_free(&mesh->normals);
    mesh_channel_free(&mesh->uvs);
    mesh_channel_free(&mesh->colors);
    mesh_channel_free(&mesh->second_uvs);
    mesh_channel_free(&mesh->alphas);
    free(mesh->materials);
    free(mesh->material_of);
    free(mesh->vertices);
    free(mesh->triangles);
    free(mesh);
}

Mesh *mesh_from_faces(Context *context, const Vec3 *vertices, size_t vertex_count, MeshFaces faces,
                      Span span) {
    MeshBuilder builder = {.precision = PRECISION_DOUBLE,
                           .most_triangles = context->limits.of[LIMIT_TRIANGLES]};
    bool ok = true;
    for (size_t i = 0; ok && i < vertex_count; i++) ok = builder_add_vertex(&builder, vertices[i], 0);
    for (size_t i = 0, first = 0; ok && i < faces.count; first += faces.sizes[i++])
        ok = faces.sizes[i] >= 3 ? builder_add_face(&builder, faces.corners + first, faces.sizes[i], 0)
                                 : fault_at(&builder.fault, 0, "a face needs three corners or more");
    if (faces.count == 0) ok = fault_at(&builder.fault, 0, "a mesh needs at least one face");
    Mesh *mesh = ok ? builder_finish(&builder, context) : NULL;
    fault_report(&builder.fault, context, NULL, span);
    builder_free(&builder);
    return mesh;
}
