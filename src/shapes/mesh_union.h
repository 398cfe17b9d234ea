/* A mesh whose shells touch or overlap, taken as one solid. */
#ifndef SHAPES_MESH_UNION_H
#define SHAPES_MESH_UNION_H

#include "shapes/collector.h"
#include "shapes/model.h"

/* Inner faces show only to a ray that may go in. They stay where they may part two materials. */
ALWAYS_INLINE bool mesh_needs_union(const Mesh *mesh, const HitCollector *collector) {
    return mesh->has_inner_faces && mesh->material_count <= 1 && collector->rank < RANK_OPAQUE;
}

/* As a ShapeType's `intersect`, without the faces that have the solid on both sides. */
#define mesh_intersect_union SIMD_NAME(mesh_intersect_union)
void mesh_intersect_union(const Model *model, const Rays *rays, Mask mask, HitCollector *collector);

#endif
