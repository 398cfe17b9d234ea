/* Smooth normals. Corners that meet across a gentle edge share a normal: the mean of their triangles',
 * weighted by their angles (Thuermer and Wuethrich, 1998), which does not depend on how faces were cut. */
#include <stdlib.h>

#include "mesh/edges.h"
#include "mesh/sets.h"

/* Where more triangles than this share an edge, each is compared only with so many others. */
enum { MOST_NEIGHBORS = 8 };

static Vec3 face_normal(const Mesh *mesh, uint32_t triangle) {
    return vec_unit(mesh_area_vector(mesh, triangle));
}

/* Neighbours that are wound against each other are smoothed all the same. */
static void join_if_gentle(const Edges *edges, Sets *fans, Side a, Side b, double least_cosine) {
    bool opposed = edges_disagree(edges, a, b);
    double cosine = vec_dot(face_normal(edges->mesh, a.corner / 3), face_normal(edges->mesh, b.corner / 3));
    if ((opposed ? -cosine : cosine) < least_cosine) return;
    uint32_t end = corner_after(b.corner);
    sets_join(fans, a.corner, opposed ? b.corner : end, opposed);
    sets_join(fans, corner_after(a.corner), opposed ? end : b.corner, opposed);
}

static bool join_corners(Context *context, const Mesh *mesh, double crease, Sets *fans) {
    /* The allowance keeps edges that are all at the crease angle from falling on both sides of it. */
    double least_cosine = cos(radians(lesser(crease + 1e-3, 180))) - 1e-12;
    Edges edges;
    bool ok = edges_build(&edges, mesh);
    for (EdgeWalk edge = {0}; ok && edges_next(&edges, &edge) && !context_cancelled(context);)
        for (uint32_t i = 1; i < edge.count; i++)
            for (uint32_t j = i > MOST_NEIGHBORS ? i - MOST_NEIGHBORS : 0; j < i; j++)
                join_if_gentle(&edges, fans, edge.sides[i], edge.sides[j], least_cosine);
    edges_free(&edges);
    return ok;
}

static uint32_t *corner_value(MeshCorners *corners, uint32_t corner) {
    return &corners[corner / 3].at[corner % 3];
}

/* A fan with members that oppose its leader gets a second normal for them, just after its first. */
static uint32_t number_normals(uint32_t corner_count, Sets *fans, MeshCorners *corners) {
    for (uint32_t i = 0; i < corner_count; i++) {
        Membership member = sets_find(fans, i);
        if (member.opposed) *corner_value(corners, member.leader) = 1;
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < corner_count; i++) {
        Membership member = sets_find(fans, i);
        uint32_t *value = corner_value(corners, i), seconds = *value;
        *value = member.leader == i ? count : *corner_value(corners, member.leader) + member.opposed;
        if (member.leader == i) count += 1 + seconds;
    }
    return count;
}

static void add_triangle(const Mesh *mesh, uint32_t triangle, Sets *fans, MeshChannel *normals) {
    Vec3 area = mesh_area_vector(mesh, triangle), normal = vec_unit(area);
    const uint32_t *at = mesh->triangles[triangle].at;
    for (uint32_t k = 0; k < 3; k++) {
        Vec3 here = mesh->vertices[at[k]];
        double angle =
            atan2(vec_length(area), vec_dot(mesh_offset(mesh, here, mesh->vertices[at[(k + 1) % 3]]),
                                            mesh_offset(mesh, here, mesh->vertices[at[(k + 2) % 3]])));
        if (!(angle > 0)) continue;
        bool opposed = sets_find(fans, 3 * triangle + k).opposed;
        float *sum = normals->values + 3 * (size_t)(normals->corners[triangle].at[k] - opposed);
        for (int i = 0; i < 3; i++) sum[i] += (float)(normal.axis[i] * (opposed ? -angle : angle));
    }
}

static bool average(const Mesh *mesh, Sets *fans, MeshChannel *normals) {
    uint32_t corner_count = 3 * mesh->triangle_count;
    normals->corners = calloc(mesh->triangle_count, sizeof *normals->corners);
    if (!normals->corners) return false;
    size_t count = number_normals(corner_count, fans, normals->corners);
    normals->values = calloc(count + 1, 3 * sizeof *normals->values);
    if (!normals->values) return false;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) add_triangle(mesh, i, fans, normals);
    for (float *value = normals->values; value < normals->values + 3 * count; value += 3) {
        Vec3 unit = vec_unit(vec3(value[0], value[1], value[2]));
        for (int k = 0; k < 3; k++) value[k] = (float)unit.axis[k];
    }
    for (uint32_t i = 0; i < corner_count; i++) {
        if (!sets_find(fans, i).opposed) continue;
        float *second = normals->values + 3 * (size_t)*corner_value(normals->corners, i);
        for (int k = 0; k < 3; k++) second[k] = -second[k - 3];
    }
    return true;
}

bool mesh_smooth_normals(Context *context, const Mesh *mesh, double crease, MeshChannel *normals) {
    *normals = (MeshChannel){0};
    Sets fans;
    bool ok = sets_init(&fans, 3 * mesh->triangle_count) && join_corners(context, mesh, crease, &fans) &&
              (context_cancelled(context) || average(mesh, &fans, normals));
    sets_free(&fans);
    if (ok && !context_cancelled(context)) return true;
    mesh_channel_free(normals);
    return !ok && diag_out_of_memory(context);
}
