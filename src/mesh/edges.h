/* Which triangles meet at each edge of a mesh, taking vertices at one place as one. */
#ifndef MESH_EDGES_H
#define MESH_EDGES_H

#include "mesh/mesh.h"

/* A triangle's side. Corner 3t + k is corner k of triangle t. */
typedef struct Side {
    uint32_t far_vertex; /* the higher of the edge's two */
    uint32_t corner;     /* where the side starts */
} Side;

/* The sides of one edge lie together. Triangles with two corners at one place have none. */
typedef struct Edges {
    const Mesh *mesh;
    uint32_t *welded; /* for each vertex, the first at its place */
    uint32_t *ends;   /* for each vertex, the end of the sides that have it as their lower one */
    Side *sides;
} Edges;

/* Zeroed, it is before the first edge. */
typedef struct EdgeWalk {
    const Side *sides;
    uint32_t count;
    uint32_t next, vertex;
} EdgeWalk;

/* False when memory runs out. It is to be freed in either case. */
bool edges_build(Edges *edges, const Mesh *mesh);
void edges_free(Edges *edges);
/* Moves to the next edge. False after the last. */
bool edges_next(const Edges *edges, EdgeWalk *walk);

static inline uint32_t corner_after(uint32_t corner) {
    return corner % 3 == 2 ? corner - 2 : corner + 1;
}

/* Whether two sides of an edge run the same way, so that their triangles disagree on where outside is. */
bool edges_disagree(const Edges *edges, Side a, Side b);

/* In units of the mesh's size, so that no product of such vectors leaves the range of doubles. */
static inline Vec3 mesh_offset(const Mesh *mesh, Vec3 from, Vec3 to) {
    return vec_scale(vec_sub(to, from), 1 / greater(vec_reach(bounds_size(mesh->bounds)), 1e-300));
}

/* At right angles to the triangle, and twice as long as its area in those units. */
static inline Vec3 mesh_area_vector(const Mesh *mesh, uint32_t triangle) {
    const uint32_t *at = mesh->triangles[triangle].at;
    Vec3 first = mesh->vertices[at[0]];
    return vec_cross(mesh_offset(mesh, first, mesh->vertices[at[1]]),
                     mesh_offset(mesh, first, mesh->vertices[at[2]]));
}

#endif
