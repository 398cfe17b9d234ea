/* Cutting a face into triangles. */
#ifndef MESH_POLYGON_H
#define MESH_POLYGON_H

#include "mesh/mesh.h"

/* Working room, which serves one face after another. */
typedef struct Triangulator Triangulator;

/* NULL when memory runs out. */
Triangulator *triangulator_new(uint32_t most_corners);
void triangulator_free(Triangulator *polygon);

/* Gives count - 2 triangles, as positions in `ring`, which lists the face's vertices. They cover the face
 * exactly unless its outline crosses itself, and are good until the next call. NULL if cancelled, or if the
 * outline touches itself too often. */
const MeshCorners *polygon_triangulate(Triangulator *polygon, Context *context, const Vec3 *vertices,
                                       const uint32_t *ring, uint32_t count);

/* Whether the diagonal from the first corner cuts a face of four corners into two sound triangles. */
bool polygon_quad_is_fan(const Vec3 *vertices, const uint32_t ring[4]);

#endif
