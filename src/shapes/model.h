/* A mesh with all that has been worked out for tracing it. Many shapes may share one. */
#ifndef SHAPES_MODEL_H
#define SHAPES_MODEL_H

#include "accel/tree.h"
#include "mesh/mesh.h"
#include "shapes/shape.h"

typedef struct SmoothNormals {
    struct SmoothNormals *next;
    double crease;
    MeshChannel channel;
} SmoothNormals;

struct Model {
    Mesh *mesh;
    Tree tree;
    bool has_tree;
    AccelOptions accel;
    SmoothNormals *smooth;
    double area; /* 0 until it is asked for */
    /* The scene's notes, for the one scene that is being built. */
    const void *user;
    const uint32_t *material_ids;
    bool is_clear;
    uint64_t vertices_placed;
};

/* A model as one shape uses it. */
typedef struct MeshShape {
    Model *model;
    const MeshChannel *normals;   /* NULL if it is flat */
    const uint32_t *material_ids; /* NULL if the file has no materials */
    bool tight_bounds;            /* worth a pass over the vertices */
} MeshShape;

/* Takes over the mesh, even on failure. NULL when memory runs out. */
Model *model_new(Mesh *mesh);
void model_free(Model *model);

/* These report a fault. What they work out is kept, so asking again costs nothing. */
bool model_orient(Model *model, Context *context);
const MeshChannel *model_smooth_normals(Model *model, Context *context, double crease);
bool model_build_tree(Model *model, Context *context, AccelOptions options);

static inline void model_corners(const Mesh *mesh, uint32_t triangle, Vec3 corners[3]) {
    for (int i = 0; i < 3; i++) corners[i] = mesh->vertices[mesh->triangles[triangle].at[i]];
}

/* Which of a channel's values are at a triangle's corners; NULL if it has none there. */
static inline const uint32_t *model_channel_corners(const Mesh *mesh, const MeshChannel *channel,
                                                    uint32_t triangle) {
    if (!channel->values) return NULL;
    const uint32_t *at = (channel->corners ? channel->corners : mesh->triangles)[triangle].at;
    return at[0] == MESH_NONE ? NULL : at;
}

/* Blends a channel of `width` floats a value at a point of a triangle. False if it has none there. */
bool model_blend(const Mesh *mesh, const MeshChannel *channel, int width, uint32_t triangle, Vec3 point,
                 double *blend);

#endif
