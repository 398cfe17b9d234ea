/* Patterns, pictures, bumps and a mesh's own colours, at the points of one shape. */
#ifndef TRACE_PAINT_H
#define TRACE_PAINT_H

#include "trace/tracer.h"

typedef struct Painter {
    const Tracer *tracer;
    const Landing *landing;
    const Located *located;
    const Mesh *colored_mesh; /* whose own colours stand in for COLOR, or NULL */
    bool bump_is_local;       /* it came with the mesh, so its height is in the mesh's units */
} Painter;

/* A CSG member's own number for the part that a ray met. */
ALWAYS_INLINE Lanes own_part(Lanes part) {
    return lanes_max(part, -1 - part);
}

/* The points must be placed. */
#define paint_points SIMD_NAME(paint_points)
Vecs paint_points(const Painter *painter, const Surface *surface, Attribute attribute, const Points *points,
                  int chunk, Bits bits);
/* Tilts the shading normals. */
#define bump_points SIMD_NAME(bump_points)
void bump_points(const Painter *painter, Paint bump, Points *points, Mask mask);

#endif
