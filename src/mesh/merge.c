/* Makes one mesh of several instances. */
#include <stdlib.h>

#include "mesh/assembly.h"
#include "mesh/normal.h"

/* Every corner gets a vertex of its own, so that the parts' channels need not be laid out alike. */
typedef struct MergedChannel {
    size_t offset; /* in a Mesh */
    size_t width;
    float missing; /* the value where a part has none */
} MergedChannel;

static const MergedChannel channels[] = {
    {offsetof(Mesh, normals), 3, 0},    {offsetof(Mesh, uvs), 2, 0},    {offsetof(Mesh, colors), 3, 1},
    {offsetof(Mesh, second_uvs), 2, 0}, {offsetof(Mesh, alphas), 1, 1},
};

static MeshChannel *channel_of(Mesh *mesh, const MergedChannel *channel) {
    return (MeshChannel *)((char *)mesh + channel->offset);
}

static void copy_corner(Mesh *whole, Mesh *part, const Transform *to_model, uint32_t triangle, int corner) {
    size_t vertex = whole->vertex_count++;
    whole->vertices[vertex] = transform_point(to_model, part->vertices[part->triangles[triangle].at[corner]]);
    whole->bounds = bounds_with(whole->bounds, whole->vertices[vertex]);
    for (const MergedChannel *channel = channels; channel < channels + COUNT_OF(channels); channel++) {
        const MeshChannel *from = channel_of(part, channel);
        float *to = channel_of(whole, channel)->values;
        uint32_t index = (from->corners ? from->corners : part->triangles)[triangle].at[corner];
        for (size_t k = 0; to && k < channel->width; k++)
            to[vertex * channel->width + k] = from->values && index != MESH_NONE
                                                  ? from->values[index * channel->width + k]
                                                  : channel->missing;
    }
    if (!whole->normals.values) return;
    float *normal = whole->normals.values + 3 * vertex;
    Vec3 moved = normal_transformed(to_model, vec3(normal[0], normal[1], normal[2]));
    for (int k = 0; k < 3; k++) normal[k] = (float)moved.axis[k];
}

static void copy_part(Mesh *whole, Mesh *part, const Transform *to_model) {
    bool mirrors = normal_is_mirrored(to_model);
    for (uint32_t i = 0; i < part->triangle_count; i++) {
        uint32_t material = part->material_of ? part->material_of[i] : MESH_NONE, first = whole->vertex_count;
        if (whole->material_of)
            whole->material_of[whole->triangle_count] =
                material == MESH_NONE ? MESH_NONE : whole->material_count + material;
        whole->triangles[whole->triangle_count++] = (MeshCorners){{first, first + 1, first + 2}};
        for (int k = 0; k < 3; k++) copy_corner(whole, part, to_model, i, mirrors ? 2 - k : k);
    }
    for (uint32_t i = 0; whole->materials && i < part->material_count; i++)
        whole->materials[whole->material_count++] = part->materials[i];
    whole->colors_multiply |= part->colors_multiply;
    whole->rounding = greater(whole->rounding, part->rounding * transform_gain(to_model));
}

static bool allocate(Mesh *whole, const Assembly *assembly, const MeshInstance *instances, size_t count) {
    size_t triangles = 0, materials = 0;
    bool used[COUNT_OF(channels)] = {false};
    for (size_t i = 0; i < count; i++) {
        Mesh *part = assembly->meshes.items[instances[i].mesh];
        triangles += part->triangle_count;
        materials += part->material_count;
        for (size_t k = 0; k < COUNT_OF(channels); k++)
            used[k] |= channel_of(part, &channels[k])->values != NULL;
    }
    if (triangles == 0 || triangles > UINT32_MAX / 3) return false;
    for (size_t k = 0; k < COUNT_OF(channels); k++)
        if (used[k] && !(channel_of(whole, &channels[k])->values =
                             calloc(3 * triangles, channels[k].width * sizeof(float))))
            return false;
    if (materials > 0 && (!(whole->materials = calloc(materials, sizeof *whole->materials)) ||
                          !(whole->material_of = calloc(triangles, sizeof *whole->material_of))))
        return false;
    whole->vertices = calloc(3 * triangles, sizeof *whole->vertices);
    whole->triangles = calloc(triangles, sizeof *whole->triangles);
    return whole->vertices && whole->triangles;
}

Mesh *assembly_merge(const Assembly *assembly, const MeshInstance *instances, size_t count) {
    Mesh *whole = calloc(1, sizeof *whole);
    if (!whole || !allocate(whole, assembly, instances, count)) {
        mesh_free(whole);
        return NULL;
    }
    whole->bounds = bounds_empty();
    for (size_t i = 0; i < count; i++)
        copy_part(whole, assembly->meshes.items[instances[i].mesh], &instances[i].to_model);
    return whole;
}
