/* Makes the mesh that a builder holds: triangulates its faces, completes its channels, and measures it. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/builder.h"
#include "mesh/polygon.h"

/* Hands over an array's items. Its spare room was never touched, so costs no memory. */
#define TAKE(to, array) ((to) = (array).items, (array).items = NULL, (array).count = 0)

/* Of the vertices that faces use. */
static bool find_bounds(MeshBuilder *builder, Bounds *bounds) {
    bool *used = calloc(builder->vertices.count, sizeof *used);
    if (!used) return fault_memory(&builder->fault);
    for (size_t i = 0, count = builder->triangles.count; i < count; i++) {
        MeshCorners triangle = builder->triangles.items[i];
        used[triangle.at[0]] = used[triangle.at[1]] = used[triangle.at[2]] = true;
    }
    Bounds box = bounds_empty();
    for (size_t i = 0; i < builder->vertices.count; i++)
        if (used[i]) box = bounds_with(box, builder->vertices.items[i]);
    *bounds = box;
    size_t next = 0;
    while (next < builder->non_finite.count && !used[builder->non_finite.items[next].vertex]) next++;
    free(used);
    return next == builder->non_finite.count ||
           builder_fail(builder, builder->non_finite.items[next].place,
                        "a face uses this vertex, which has a coordinate that is not a finite number");
}

static double find_rounding(Precision precision, Bounds bounds) {
    double reach = bounds_reach(bounds), single = reach * (FLT_EPSILON / 2);
    if (precision == PRECISION_DOUBLE) return 0;
    if (precision == PRECISION_SINGLE) return single;
    /* Most text is printed from floats, but not that of a small thing far out, as in map coordinates. */
    return lesser(single, 1e-5 * vec_reach(bounds_size(bounds)));
}

static bool is_complete(const MeshBuilder *builder, ChannelName name, MeshCorners corners) {
    size_t count = builder_value_count(builder, name), width = channel_width(name);
    for (int k = 0; k < 3; k++)
        if (corners.at[k] >= count || isnan(builder->channels[name].values.items[corners.at[k] * width]))
            return false;
    return true;
}

static void drop_channel(ChannelBuilder *channel) {
    free(channel->values.items);
    free(channel->corners.items);
    *channel = (ChannelBuilder){0};
}

/* Leaves the channel empty, or going by the vertices' numbers, or with corners for every triangle. */
static bool finish_channel(MeshBuilder *builder, ChannelName name) {
    ChannelBuilder *channel = &builder->channels[name];
    size_t count = builder->triangles.count;
    if (channel->values.count == 0 || (channel->per_vertex == 0 && channel->corners.count == 0)) {
        drop_channel(channel);
        return true;
    }
    if (channel->per_vertex == count && !channel->has_missing &&
        builder_value_count(builder, name) >= builder->vertices.count)
        return true;
    return builder_expand_indices(builder, name, count);
}

static void drop_incomplete(MeshBuilder *builder, ChannelName name) {
    ChannelBuilder *channel = &builder->channels[name];
    if (!channel->has_missing) return;
    for (size_t i = 0; i < channel->corners.count; i++)
        if (!is_complete(builder, name, channel->corners.items[i]))
            channel->corners.items[i] = (MeshCorners){{MESH_NONE, MESH_NONE, MESH_NONE}};
}

static bool varies(const ChannelBuilder *colors) {
    for (size_t i = 3; i < colors->values.count; i++)
        if (colors->values.items[i] != colors->values.items[i - 3]) return true;
    return false;
}

/* Programs that write both kinds of colour fill the one that they do not use with a constant. */
static void choose_colors(MeshBuilder *builder) {
    ChannelBuilder *of_vertices = &builder->channels[CHANNEL_COLOR];
    ChannelBuilder *of_faces = &builder->channels[CHANNEL_FACE_COLOR];
    if (of_faces->values.count > 0 &&
        (of_vertices->values.count == 0 || (!varies(of_vertices) && varies(of_faces)))) {
        ChannelBuilder unused = *of_vertices;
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
void builder_decode_colors(MeshBuilder *builder) {
    float *values = builder->channels[CHANNEL_COLOR].values.items;
    size_t count = builder->channels[CHANNEL_COLOR].values.count;
    if (count == 0 || builder->linear_colors) return;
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
static void reindex_fan(MeshCorners *fan, uint32_t count, const MeshCorners *cut, uint32_t *ring) {
    for (uint32_t i = 0; i < count; i++) ring[i] = fan_corner(fan, i);
    for (uint32_t i = 0; i < count - 2; i++)
        fan[i] = (MeshCorners){{ring[cut[i].at[0]], ring[cut[i].at[1]], ring[cut[i].at[2]]}};
}

static bool triangulate_fan(MeshBuilder *builder, Context *context, FaceFan fan, Triangulator *polygon,
                            uint32_t *ring) {
    MeshCorners *triangles = builder->triangles.items + fan.first_triangle;
    for (uint32_t i = 0; i < fan.corner_count; i++) ring[i] = fan_corner(triangles, i);
    if (fan.corner_count == 4 && polygon_quad_is_fan(builder->vertices.items, ring)) return true;
    const MeshCorners *cut =
        polygon_triangulate(polygon, context, builder->vertices.items, ring, fan.corner_count);
    if (context_cancelled(context)) return fault_set(&builder->fault, FAULT_QUIET);
    if (!cut)
        return fault_at(&builder->fault, 0,
                        "a face of %u corners touches itself too often to be cut into triangles",
                        fan.corner_count);
    reindex_fan(triangles, fan.corner_count, cut, ring);
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        MeshCorners *corners = builder->channels[i].corners.items;
        if (corners) reindex_fan(corners + fan.first_triangle, fan.corner_count, cut, ring);
    }
    return true;
}

static bool triangulate_fans(MeshBuilder *builder, Context *context) {
    uint32_t most = 0;
    for (size_t i = 0; i < builder->fans.count; i++)
        if (builder->fans.items[i].corner_count > most) most = builder->fans.items[i].corner_count;
    if (most == 0) return true;
    uint32_t *ring = calloc(most, sizeof *ring);
    Triangulator *polygon = triangulator_new(most);
    bool ok = (ring && polygon) || fault_memory(&builder->fault);
    for (size_t i = 0; ok && i < builder->fans.count; i++)
        ok = triangulate_fan(builder, context, builder->fans.items[i], polygon, ring);
    triangulator_free(polygon);
    free(ring);
    return ok;
}

static bool take_materials(MeshBuilder *builder, Mesh *mesh) {
    if (builder->materials.count == 0) return true;
    mesh->material_of = malloc(builder->triangles.count * sizeof *mesh->material_of);
    if (!mesh->material_of) return fault_memory(&builder->fault);
    uint32_t material = MESH_NONE;
    for (size_t i = 0, run = 0; i < builder->triangles.count; i++) {
        for (; run < builder->runs.count && builder->runs.items[run].first_triangle <= i; run++)
            material = builder->runs.items[run].material;
        mesh->material_of[i] = material;
    }
    mesh->material_count = (uint32_t)builder->materials.count;
    TAKE(mesh->materials, builder->materials);
    /* MTL gives bumps no unit. A five-hundredth of the model looks like the grain of its surface. */
    double unit = lesser(vec_reach(bounds_size(mesh->bounds)) / 500, 1e30);
    for (uint32_t i = 0; i < mesh->material_count; i++) mesh->materials[i].bump_height *= (float)unit;
    return true;
}

static MeshChannel take_channel(ChannelBuilder *channel) {
    MeshChannel taken = {channel->values.items, channel->corners.items};
    *channel = (ChannelBuilder){0};
    return taken;
}

static bool fill(MeshBuilder *builder, Context *context, Mesh *mesh) {
    choose_colors(builder);
    for (ChannelName name = 0; name < CHANNEL_COUNT; name++)
        if (!finish_channel(builder, name)) return false;
    if (!find_bounds(builder, &mesh->bounds) || !triangulate_fans(builder, context) ||
        !take_materials(builder, mesh))
        return false;
    for (ChannelName name = 0; name < CHANNEL_COUNT; name++) drop_incomplete(builder, name);
    builder_decode_colors(builder);

    mesh->rounding = find_rounding(builder->precision, mesh->bounds);
    mesh->vertex_count = (uint32_t)builder->vertices.count;
    mesh->triangle_count = (uint32_t)builder->triangles.count;
    TAKE(mesh->vertices, builder->vertices);
    TAKE(mesh->triangles, builder->triangles);
    mesh->normals = take_channel(&builder->channels[CHANNEL_NORMAL]);
    mesh->uvs = take_channel(&builder->channels[CHANNEL_UV]);
    mesh->colors = take_channel(&builder->channels[CHANNEL_COLOR]);
    mesh->second_uvs = take_channel(&builder->channels[CHANNEL_SECOND_UV]);
    mesh->alphas = take_channel(&builder->channels[CHANNEL_OPACITY]);
    mesh->colors_multiply = builder->linear_colors && mesh->material_count > 0;
    return true;
}

Mesh *builder_finish(MeshBuilder *builder, Context *context) {
    Mesh *mesh = calloc(1, sizeof *mesh);
    if (mesh ? fill(builder, context, mesh) : fault_memory(&builder->fault)) return mesh;
    mesh_free(mesh);
    return NULL;
}
