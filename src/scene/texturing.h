/* Patterns, pictures, bumps and a mesh's own colours, at the points of one shape. */
#ifndef SCENE_TEXTURING_H
#define SCENE_TEXTURING_H

#include "scene/interaction.h"

typedef struct TextureContext {
    const Tracer *tracer;
    const HitView *hit;
    const Located *located;
    const Mesh *colored_mesh; /* whose own colours stand in for COLOR, or NULL */
    bool bump_is_local;       /* it came with the mesh, so its height is in the mesh's units */
} TextureContext;

/* A CSG member's own number for the part that a ray met. */
ALWAYS_INLINE Lanes own_part(Lanes part) {
    return lanes_max(part, -1 - part);
}

/* The points must be placed. */
#define texture_evaluate SIMD_NAME(texture_evaluate)
Vecs texture_evaluate(const TextureContext *texturing, const Material *material, Attribute attribute,
                      const Interactions *points, int chunk, Bits bits);
/* The share of the surface that is there. It is asked only of a material for which material_has_gaps. */
#define texture_opacity SIMD_NAME(texture_opacity)
Lanes texture_opacity(const TextureContext *texturing, const Material *material, const Interactions *points,
                      int chunk, Bits bits);
/* Tilts the shading normals. */
#define texture_bump SIMD_NAME(texture_bump)
void texture_bump(const TextureContext *texturing, Texture bump, Interactions *points, Mask mask);

#endif
