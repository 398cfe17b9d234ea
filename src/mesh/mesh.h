/* Triangle meshes, and what can be worked out from them. */
#ifndef MESH_MESH_H
#define MESH_MESH_H

#include "base/context.h"
#include "mesh/material.h"

#define MESH_NONE UINT32_MAX

typedef struct MeshCorners {
    uint32_t at[3];
} MeshCorners;

/* A value for each corner of each triangle. With no `corners`, the values go by the vertices' own numbers.
 * A triangle that lacks the value has MESH_NONE at all three corners. */
typedef struct MeshChannel {
    float *values; /* NULL if the mesh has none */
    MeshCorners *corners;
} MeshChannel;

typedef struct Mesh {
    uint32_t vertex_count, triangle_count, material_count;
    Vec3 *vertices;
    MeshCorners *triangles;
    MeshChannel normals; /* 3 floats each, of unit length or zero */
    MeshChannel uvs;     /* 2 floats each */
    MeshChannel colors;  /* 3 linear floats each, from vertex or face colours */
    /* These two never have `corners`. */
    MeshChannel second_uvs; /* 2 floats each, for textures whose `uv_set` is 1 */
    MeshChannel alphas;     /* 1 float each, which multiplies the opacity of the mesh's own material */
    bool colors_multiply;   /* `colors` multiply the colour of its own material, and do not replace it */
    MeshMaterial *materials;
    uint32_t *material_of; /* for each triangle, or MESH_NONE; NULL with no materials */
    Bounds bounds;         /* of the triangles */
    double rounding;       /* how far the file's precision may have moved a vertex */
    bool oriented;         /* mesh_orient has run, and `open_edges` is known */
    size_t open_edges;
    bool has_inner_faces; /* it is closed, but its shells may touch or overlap */
} Mesh;

/* The corners of faces of any size, one face after another. */
typedef struct MeshFaces {
    const uint32_t *corners, *sizes;
    size_t count;
} MeshFaces;

/* These report a fault, and give NULL or false. */

/* Copies the vertices and cuts the faces into triangles. Every corner is below `vertex_count`. */
Mesh *mesh_from_faces(Context *context, const Vec3 *vertices, size_t vertex_count, MeshFaces faces,
                      Span span);
/* Counts the open edges, taking vertices at one place as one. If there are none, turns triangles so that all
 * are counter-clockwise from outside the solid. The triangles keep their numbers. */
bool mesh_orient(Context *context, Mesh *mesh);
/* Normals that are smooth across edges sharper than no more than `crease` degrees. */
bool mesh_smooth_normals(Context *context, const Mesh *mesh, double crease, MeshChannel *normals);

void mesh_channel_free(MeshChannel *channel);
void mesh_free(Mesh *mesh);

#endif
