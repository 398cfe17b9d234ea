/* Turns a draft into a mesh: cuts its faces, settles its channels, and measures it. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/draft.h"
#include "mesh/polygon.h"

/* Hands over an array's items. Its spare room was never touched, so costs no memory. */
#define TAKE(to, array) ((to) = (array).items, (array).items = NULL, (array).count = 0)

/* Of the vertices that faces use. */
static bool find_bounds(MeshDraft *draft, Bounds *bounds) {
    bool *used = calloc(draft->vertices.count, sizeof *used);
    if (!used) return fault_memory(&draft->fault);
    for (size_t i = 0, count = draft->triangles.count; i < count; i++) {
        MeshCorners triangle = draft->triangles.items[i];
        used[triangle.at[0]] = used[triangle.at[1]] = used[triangle.at[2]] = true;
    }
    Bounds box = bounds_empty();
    for (size_t i = 0; i < draft->vertices.count; i++)
        if (used[i]) box = bounds_with(box, draft->vertices.items[i]);
    *bounds = box;
    size_t gap = 0;
    while (gap < draft->gaps.count && !used[draft->gaps.items[gap].vertex]) gap++;
    free(used);
    return gap == draft->gaps.count ||
           draft_fail(draft, draft->gaps.items[gap].place,
                      "a face uses this vertex, which has a coordinate that is not a finite number");
}

static double find_rounding(Precision precision, Bounds bounds) {
    double reach = bounds_reach(bounds), single = reach * (FLT_EPSILON / 2);
    if (precision == PRECISION_DOUBLE) return 0;
    if (precision == PRECISION_SINGLE) return single;
    /* Most text is printed from floats, but not that of a small thing far out, as in map coordinates. */
    return lesser(single, 1e-5 * vec_reach(bounds_size(bounds)));
}

static bool is_complete(const MeshDraft *draft, ChannelName name, MeshCorners corners) {
    size_t count = draft_value_count(draft, name), width = channel_width(name);
    for (int k = 0; k < 3; k++)
        if (corners.at[k] >= count || isnan(draft->channels[name].values.items[corners.at[k] * width]))
            return false;
    return true;
}

static void drop_channel(DraftChannel *channel) {
    free(channel->values.items);
    free(channel->corners.items);
    *channel = (DraftChannel){0};
}

/* Leaves the channel empty, or going by the vertices' numbers, or with corners for every triangle. */
static bool settle_channel(MeshDraft *draft, ChannelName name) {
    DraftChannel *channel = &draft->channels[name];
    size_t count = draft->triangles.count;
    if (channel->values.count == 0 || (channel->same == 0 && channel->corners.count == 0)) {
        drop_channel(channel);
        return true;
    }
    if (channel->same == count && !channel->patchy && draft_value_count(draft, name) >= draft->vertices.count)
        return true;
    return draft_spell_out(draft, name, count);
}

static void drop_incomplete(MeshDraft *draft, ChannelName name) {
    DraftChannel *channel = &draft->channels[name];
    if (!channel->patchy) return;
    for (size_t i = 0; i < channel->corners.count; i++)
        if (!is_complete(draft, name, channel->corners.items[i]))
            channel->corners.items[i] = (MeshCorners){{MESH_NONE, MESH_NONE, MESH_NONE}};
}

static bool varies(const DraftChannel *colors) {
    for (size_t i = 3; i < colors->values.count; i++)
        if (colors->values.items[i] != colors->values.items[i - 3]) return true;
    return false;
}

/* Programs that write both kinds of colour fill the one that they do not use with a constant. */
static void choose_colors(MeshDraft *draft) {
    DraftChannel *of_vertices = &draft->channels[CHANNEL_COLOR];
    DraftChannel *of_faces = &draft->channels[CHANNEL_FACE_COLOR];
    if (of_faces->values.count > 0 &&
        (of_vertices->values.count == 0 || (!varies(of_vertices) && varies(of_faces)))) {
        DraftChannel unused = *of_vertices;
        *of_vertices = *of_faces;
        *of_faces = unused;
    }
    drop_channel(of_faces);
}

static bool has_fraction(const float color[3]) {
    for (int k = 0; k < 3; k++)
        if (color[k] > 0 && color[k] < 1) return true;
    return false;
}

/* "1 0 0" is red, unless other colours in the file go up to 255. */
void draft_decode_colors(MeshDraft *draft) {
    float *values = draft->channels[CHANNEL_COLOR].values.items;
    size_t count = draft->channels[CHANNEL_COLOR].values.count;
    if (count == 0 || draft->linear_colors) return;
    bool bytes = false;
    for (size_t i = 0; i < count; i++) bytes |= values[i] >= 2;
    float of_byte[256];
    for (int i = 0; i < 256; i++) of_byte[i] = (float)srgb_to_linear(i / 255.0);
    for (float *color = values; color < values + count; color += 3) {
        if (isnan(color[0])) continue;
        bool large = color[0] >= 2 || color[1] >= 2 || color[2] >= 2;
        double scale = large || (bytes && !has_fraction(color)) ? 1 : 255;
        for (int k = 0; k < 3; k++) {
            double code = lesser(greater(color[k] * scale, 0), 255);
            int nearest = (int)lround(code);
            color[k] = fabs(code - nearest) < 1e-3 ? of_byte[nearest] : (float)srgb_to_linear(code / 255);
        }
    }
}

static uint32_t fan_corner(const MeshCorners *fan, uint32_t corner) {
    return corner < 2 ? fan[0].at[corner] : fan[corner - 2].at[2];
}

/* `ring` has room for the fan's corners. */
static void recut(MeshCorners *fan, uint32_t count, const MeshCorners *cut, uint32_t *ring) {
    for (uint32_t i = 0; i < count; i++) ring[i] = fan_corner(fan, i);
    for (uint32_t i = 0; i < count - 2; i++)
        fan[i] = (MeshCorners){{ring[cut[i].at[0]], ring[cut[i].at[1]], ring[cut[i].at[2]]}};
}

static bool cut_fan(MeshDraft *draft, Context *context, DraftFan fan, Polygon *polygon, uint32_t *ring) {
    MeshCorners *triangles = draft->triangles.items + fan.first_triangle;
    for (uint32_t i = 0; i < fan.corner_count; i++) ring[i] = fan_corner(triangles, i);
    if (fan.corner_count == 4 && polygon_quad_is_fan(draft->vertices.items, ring)) return true;
    const MeshCorners *cut = polygon_cut(polygon, context, draft->vertices.items, ring, fan.corner_count);
    if (context_cancelled(context)) return fault_set(&draft->fault, FAULT_QUIET);
    if (!cut)
        return fault_at(&draft->fault, 0,
                        "a face of %u corners touches itself too often to be cut into triangles",
                        fan.corner_count);
    recut(triangles, fan.corner_count, cut, ring);
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        MeshCorners *corners = draft->channels[i].corners.items;
        if (corners) recut(corners + fan.first_triangle, fan.corner_count, cut, ring);
    }
    return true;
}

static bool cut_fans(MeshDraft *draft, Context *context) {
    uint32_t most = 0;
    for (size_t i = 0; i < draft->fans.count; i++)
        if (draft->fans.items[i].corner_count > most) most = draft->fans.items[i].corner_count;
    if (most == 0) return true;
    uint32_t *ring = calloc(most, sizeof *ring);
    Polygon *polygon = polygon_new(most);
    bool ok = (ring && polygon) || fault_memory(&draft->fault);
    for (size_t i = 0; ok && i < draft->fans.count; i++)
        ok = cut_fan(draft, context, draft->fans.items[i], polygon, ring);
    polygon_free(polygon);
    free(ring);
    return ok;
}

static bool take_materials(MeshDraft *draft, Mesh *mesh) {
    if (draft->materials.count == 0) return true;
    mesh->material_of = malloc(draft->triangles.count * sizeof *mesh->material_of);
    if (!mesh->material_of) return fault_memory(&draft->fault);
    uint32_t material = MESH_NONE;
    for (size_t i = 0, run = 0; i < draft->triangles.count; i++) {
        for (; run < draft->runs.count && draft->runs.items[run].first_triangle <= i; run++)
            material = draft->runs.items[run].material;
        mesh->material_of[i] = material;
    }
    mesh->material_count = (uint32_t)draft->materials.count;
    TAKE(mesh->materials, draft->materials);
    /* MTL gives bumps no unit. A five-hundredth of the model looks like the grain of its surface. */
    double unit = lesser(vec_reach(bounds_size(mesh->bounds)) / 500, 1e30);
    for (uint32_t i = 0; i < mesh->material_count; i++) mesh->materials[i].bump_height *= (float)unit;
    return true;
}

static MeshChannel take_channel(DraftChannel *channel) {
    MeshChannel taken = {channel->values.items, channel->corners.items};
    *channel = (DraftChannel){0};
    return taken;
}

static bool fill(MeshDraft *draft, Context *context, Mesh *mesh) {
    choose_colors(draft);
    for (ChannelName name = 0; name < CHANNEL_COUNT; name++)
        if (!settle_channel(draft, name)) return false;
    if (!find_bounds(draft, &mesh->bounds) || !cut_fans(draft, context) || !take_materials(draft, mesh))
        return false;
    for (ChannelName name = 0; name < CHANNEL_COUNT; name++) drop_incomplete(draft, name);
    draft_decode_colors(draft);

    mesh->rounding = find_rounding(draft->precision, mesh->bounds);
    mesh->vertex_count = (uint32_t)draft->vertices.count;
    mesh->triangle_count = (uint32_t)draft->triangles.count;
    TAKE(mesh->vertices, draft->vertices);
    TAKE(mesh->triangles, draft->triangles);
    mesh->normals = take_channel(&draft->channels[CHANNEL_NORMAL]);
    mesh->uvs = take_channel(&draft->channels[CHANNEL_UV]);
    mesh->colors = take_channel(&draft->channels[CHANNEL_COLOR]);
    mesh->second_uvs = take_channel(&draft->channels[CHANNEL_SECOND_UV]);
    mesh->alphas = take_channel(&draft->channels[CHANNEL_OPACITY]);
    mesh->colors_multiply = draft->linear_colors && mesh->material_count > 0;
    return true;
}

Mesh *draft_finish(MeshDraft *draft, Context *context) {
    Mesh *mesh = calloc(1, sizeof *mesh);
    if (mesh ? fill(draft, context, mesh) : fault_memory(&draft->fault)) return mesh;
    mesh_free(mesh);
    return NULL;
}
