/* A mesh while it is being read. */
#include "mesh/draft.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

bool draft_grow(MeshDraft *draft, void *items, size_t *capacity, size_t wanted, size_t item_size) {
    return array_grow(items, capacity, wanted, item_size) || fault_memory(&draft->fault);
}

bool draft_fail(MeshDraft *draft, size_t place, const char *format, ...) {
    char cause[sizeof draft->fault.cause];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (draft->binary) return fault_at(&draft->fault, 0, "at byte %zu: %s", place, cause);
    return fault_at(&draft->fault, (uint32_t)place, "%s", cause);
}

bool draft_add_vertex(MeshDraft *draft, Vec3 vertex, size_t place) {
    size_t count = draft->vertices.count;
    if (count >= DRAFT_MOST) return fault_limit(&draft->fault, LIMIT_TRIANGLES);
    if (!isfinite(vertex.x) || !isfinite(vertex.y) || !isfinite(vertex.z)) {
        if (!array_push(&draft->gaps, (DraftGap){(uint32_t)count, place})) return fault_memory(&draft->fault);
        vertex = vec3(0, 0, 0);
    }
    if (!draft_reserve(draft, &draft->vertices, count + 1)) return false;
    draft->vertices.items[draft->vertices.count++] = vertex;
    return true;
}

/* Zero for what has no direction. */
static Vec3 unit_normal(Vec3 normal) {
    double square = vec_dot(normal, normal);
    return square > 0 && isfinite(square) ? vec_scale(normal, 1 / sqrt(square)) : vec3(0, 0, 0);
}

bool draft_add_value(MeshDraft *draft, ChannelName name, const double *numbers) {
    DraftChannel *channel = &draft->channels[name];
    size_t width = channel_width(name), count = channel->values.count;
    if (count >= DRAFT_MOST * width) return fault_limit(&draft->fault, LIMIT_TRIANGLES);
    if (!draft_reserve(draft, &channel->values, count + width)) return false;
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

bool draft_pad(MeshDraft *draft, ChannelName name, size_t count, float filler) {
    DraftChannel *channel = &draft->channels[name];
    size_t wanted = count * channel_width(name);
    if (channel->values.count >= wanted) return true;
    if (!draft_reserve(draft, &channel->values, wanted)) return false;
    while (channel->values.count < wanted) channel->values.items[channel->values.count++] = filler;
    channel->patchy |= isnan(filler);
    return true;
}

static bool add_fan(MeshDraft *draft, CornersArray *to, const uint32_t *corners, size_t count) {
    if (!draft_reserve(draft, to, to->count + count - 2)) return false;
    for (size_t i = 2; i < count; i++)
        to->items[to->count++] = (MeshCorners){{corners[0], corners[i - 1], corners[i]}};
    return true;
}

bool draft_add_face(MeshDraft *draft, const uint32_t *corners, size_t count, size_t place) {
    if (count < 3) {
        tally_add(&draft->points_and_lines, 1, draft->binary ? 0 : (uint32_t)place);
        draft->has_lines |= count != 1;
        return true;
    }
    size_t first = draft->triangles.count;
    if (first + count - 2 > draft->most_triangles) return fault_limit(&draft->fault, LIMIT_TRIANGLES);
    if (count > 3 && !array_push(&draft->fans, (DraftFan){(uint32_t)first, (uint32_t)count}))
        return fault_memory(&draft->fault);
    return add_fan(draft, &draft->triangles, corners, count);
}

bool draft_spell_out(MeshDraft *draft, ChannelName name, size_t count) {
    DraftChannel *channel = &draft->channels[name];
    CornersArray *corners = &channel->corners;
    if (!draft_reserve(draft, corners, count)) return false;
    for (size_t i = corners->count; i < count; i++)
        corners->items[corners->count++] =
            i < channel->same ? draft->triangles.items[i] : (MeshCorners){{MESH_NONE, MESH_NONE, MESH_NONE}};
    return true;
}

static bool is_fan_of(const MeshCorners *fan, const uint32_t *corners, size_t count) {
    bool same = fan[0].at[0] == corners[0] && fan[0].at[1] == corners[1];
    for (size_t i = 2; i < count; i++) same &= fan[i - 2].at[2] == corners[i];
    return same;
}

bool draft_attach_face(MeshDraft *draft, ChannelName name, const uint32_t *indices, size_t count) {
    if (count < 3) return true;
    DraftChannel *channel = &draft->channels[name];
    size_t first = draft->triangles.count - (count - 2);
    if (channel->same == first && is_fan_of(draft->triangles.items + first, indices, count)) {
        channel->same = draft->triangles.count;
        return true;
    }
    return draft_spell_out(draft, name, first) && add_fan(draft, &channel->corners, indices, count);
}

bool draft_color_face(MeshDraft *draft, const double color[3], size_t count) {
    if (count < 3) return true;
    CornersArray *corners = &draft->channels[CHANNEL_FACE_COLOR].corners;
    uint32_t index = (uint32_t)draft_value_count(draft, CHANNEL_FACE_COLOR);
    if (!draft_add_value(draft, CHANNEL_FACE_COLOR, color) ||
        !draft_spell_out(draft, CHANNEL_FACE_COLOR, draft->triangles.count))
        return false;
    for (size_t i = corners->count - (count - 2); i < corners->count; i++)
        corners->items[i] = (MeshCorners){{index, index, index}};
    return true;
}

void draft_share(MeshDraft *draft, ChannelName name) {
    DraftChannel *channel = &draft->channels[name];
    if (channel->values.count == 0) return;
    channel->same = draft->triangles.count;
    channel->patchy |= draft_value_count(draft, name) < draft->vertices.count;
}

void draft_clear(MeshDraft *draft) {
    draft->vertices.count = draft->triangles.count = draft->fans.count = draft->gaps.count = 0;
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        DraftChannel *channel = &draft->channels[i];
        channel->values.count = channel->corners.count = channel->same = 0;
        channel->patchy = false;
    }
    draft->points_and_lines = (Tally){0};
}

void draft_free(MeshDraft *draft) {
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        free(draft->channels[i].values.items);
        free(draft->channels[i].corners.items);
    }
    free(draft->materials.items);
    free(draft->vertices.items);
    free(draft->triangles.items);
    free(draft->fans.items);
    free(draft->gaps.items);
    free(draft->runs.items);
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
    MeshDraft draft = {.precision = PRECISION_DOUBLE, .most_triangles = context->limits.of[LIMIT_TRIANGLES]};
    bool ok = true;
    for (size_t i = 0; ok && i < vertex_count; i++) ok = draft_add_vertex(&draft, vertices[i], 0);
    for (size_t i = 0, first = 0; ok && i < faces.count; first += faces.sizes[i++])
        ok = faces.sizes[i] >= 3 ? draft_add_face(&draft, faces.corners + first, faces.sizes[i], 0)
                                 : fault_at(&draft.fault, 0, "a face needs three corners or more");
    if (faces.count == 0) ok = fault_at(&draft.fault, 0, "a mesh needs at least one face");
    Mesh *mesh = ok ? draft_finish(&draft, context) : NULL;
    fault_report(&draft.fault, context, NULL, span);
    draft_free(&draft);
    return mesh;
}
