/* The part of a box where a function is negative: what its files share. */
#ifndef SHAPES_ISOSURFACE_H
#define SHAPES_ISOSURFACE_H

#include "expr/program.h"
#include "shapes/type.h"

/* A node of an octree. Its children are adjacent, with bit k of their number set on the high side of axis k.
 */
typedef struct IsosurfaceCell {
    uint32_t children;           /* 0 for a leaf */
    const ExprProgram *function; /* all that matters of it here; just 1 or -1 where it keeps one sign */
} IsosurfaceCell;

typedef struct Isosurface {
    const ExprProgram *function;
    Bounds box;   /* as it was given */
    Bounds tight; /* around the solid */
    Bounds root;  /* of the octree: clear of the solid, except where the box cuts that */
    const IsosurfaceCell *cells;
    double stride;             /* the length of a usual step */
    uint64_t most_steps;       /* the limit on a ray's steps */
    atomic_int *searches_left; /* for its bounds when it is turned */
} Isosurface;

/* The parts. The faces of the box are numbered by their axes. */
enum { ISOSURFACE_ENTERED = 3, ISOSURFACE_LEFT };

/* A cell's function also holds this share of the coordinates beyond it, so a ray that leaves is in the next.
 */
#define ISOSURFACE_OVERLAP 0x1p-36

static inline Bounds isosurface_child(Bounds parent, unsigned child) {
    Vec3 centre = bounds_centre(parent);
    for (int axis = 0; axis < 3; axis++)
        *(child >> axis & 1 ? &parent.low.axis[axis] : &parent.high.axis[axis]) = centre.axis[axis];
    return parent;
}

/* The share of the usual work that goes into bounds and cells. Where rays may take only a few steps,
 * exactness has been given up for time already. */
static inline double isosurface_effort(const Isosurface *surface) {
    return lesser((double)surface->most_steps / 2048, 1);
}

/* Makes the cells, from the function and the root. */
bool isosurface_divide(Isosurface *surface, ShapeBuilder *builder);

/* A box around the part of `within` where the function is negative, as `to_world` places it. It is empty if
 * there is no such part, and merely loose if memory runs out. */
Bounds isosurface_extent(const Isosurface *surface, Bounds within, const Transform *to_world);

/* Reports the rays' crossings. Gives the rays that went over the limit on steps. */
#define isosurface_march SIMD_NAME(isosurface_march)
uint64_t isosurface_march(const Isosurface *surface, const struct Rays *rays, uint64_t mask,
                          struct HitCollector *collector);

#endif
