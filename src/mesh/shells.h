/* The separate closed surfaces of a mesh, and which of them are cavities in others. */
#ifndef MESH_SHELLS_H
#define MESH_SHELLS_H

#include "mesh/mesh.h"

typedef struct Shell {
    Bounds bounds;
    double volume; /* in any one unit; negative if its triangles face inward */
    uint32_t triangle_count;
    bool cavity;
} Shell;

typedef struct Shells {
    Shell *items;
    uint32_t count;
    uint32_t *of_triangle;
} Shells;

/* Shells nearer than this touch. It is many times the file's rounding, since a ray may slant across the gap.
 */
static inline double mesh_touching_gap(const Mesh *mesh) {
    return lesser(256 * mesh->rounding, 0x1p-16 * vec_reach(bounds_size(mesh->bounds))) +
           0x1p-40 * bounds_reach(mesh->bounds);
}

/* Marks the shells that lie wholly inside an odd number of others. Shells that only overlap are all solid.
 * False when memory runs out, or if cancelled. */
bool shells_find_cavities(Context *context, const Mesh *mesh, Shells *shells);
/* False if the solid shells are known to stand apart. */
bool shells_may_touch(const Mesh *mesh, const Shells *shells);

#endif
