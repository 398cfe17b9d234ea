/* Loads a material into the interactions of some rays, whose geometry is known. */
#ifndef SCENE_SHADING_H
#define SCENE_SHADING_H

#include "scene/texturing.h"
#include "shapes/model.h"

/* The lanes of a chunk that may be overwritten. */
ALWAYS_INLINE Bits unwritten(Mask written, int chunk) {
    return ~mask_chunk(written, chunk) & ALL_LANES;
}

/* The shape, if it is a mesh that came with materials or colours. */
ALWAYS_INLINE const MeshShape *mesh_with_materials(const Object *object) {
    if (object->kind != SHAPE_MESH) return NULL;
    const MeshShape *shape = object_shape(object);
    return shape->model->mesh->material_of || shape->model->mesh->colors.values ? shape : NULL;
}

/* For rays on one shape. */
#define shade_shape SIMD_NAME(shade_shape)
void shade_shape(const Tracer *tracer, const HitView *hit, const Located *located, Mask mask,
                 Interactions *points);
/* For rays on any shapes, if the material is opaque and has no pattern. */
#define shade_plain SIMD_NAME(shade_plain)
void shade_plain(const Tracer *tracer, const HitView *hit, const Material *material, Mask mask,
                 Interactions *points);

#endif
