/* Intersecting rays with the triangles of a model. */
#ifndef SHAPES_MESH_INTERSECT_H
#define SHAPES_MESH_INTERSECT_H

#include "shapes/collector.h"
#include "shapes/model.h"

/* For rays that meet different placements of one model, what the collector has for one shape. */
typedef struct Placements {
    Column rank, error_bound;
} Placements;

/* Each ray is in the model's own space. `placements` may be NULL. */
#define mesh_intersect SIMD_NAME(mesh_intersect)
void mesh_intersect(const Model *model, const Rays *rays, Mask mask, const Placements *placements,
                    HitCollector *collector);

#endif
