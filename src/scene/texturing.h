/* Patterns, pictures, bumps and a mesh's own colours, at the hits on one shape that have one material. */
#ifndef SCENE_TEXTURING_H
#define SCENE_TEXTURING_H

#include "scene/footprints.h"

/* A pattern, and the way into its space. */
typedef struct PatternLookup {
    const Pattern *pattern;
    Transform to_block;
    bool has_extent;
    Bounds extent; /* of the shape in the block, for a pattern of cells */
} PatternLookup;

typedef struct TextureContext {
    Footprints footprints;
    const Material *material;
    const Mesh *colored_mesh; /* whose own colours stand in for COLOR or multiply it, or NULL */
    const Mesh *faded_mesh;   /* whose vertices' alphas multiply OPACITY, or NULL */
    uint32_t has_lookup;      /* a bit for each texture */
    PatternLookup lookups[TEXTURE_COUNT];
    Mask has_alpha; /* COLOR's picture has been looked up, which left this */
    Column alpha;
} TextureContext;

/* `material` is the located one, or that with what it takes from a mesh's own. The points must be placed. */
#define texture_begin SIMD_NAME(texture_begin)
void texture_begin(TextureContext *texturing, const Tracer *tracer, const HitView *hit,
                   const Located *located, const Material *material, const Interactions *points);

#define texture_evaluate SIMD_NAME(texture_evaluate)
Vecs texture_evaluate(TextureContext *texturing, Attribute attribute, int chunk, Bits bits);

ALWAYS_INLINE bool texture_has_gaps(const TextureContext *texturing) {
    return material_has_gaps(texturing->material) || texturing->faded_mesh;
}

/* The share of the surface that is there. */
#define texture_opacity SIMD_NAME(texture_opacity)
Lanes texture_opacity(TextureContext *texturing, int chunk, Bits bits);

/* Applies NORMAL_MAP and then BUMP to the shading normals. */
#define texture_tilt_normals SIMD_NAME(texture_tilt_normals)
void texture_tilt_normals(TextureContext *texturing, Interactions *points, Mask mask);

/* For an attribute that has a pattern. */
#define texture_lookup SIMD_NAME(texture_lookup)
const PatternLookup *texture_lookup(TextureContext *texturing, Attribute attribute);

/* The footprints of a chunk's hits, in the coordinates that a pattern takes. */
#define texture_footprints SIMD_NAME(texture_footprints)
FootprintLanes texture_footprints(TextureContext *texturing, const PatternLookup *lookup, int chunk,
                                  Bits bits);

/* The pattern's mean over such footprints, which may have been moved. `alpha`, unless it is NULL, gets a
 * picture's. */
#define texture_sample SIMD_NAME(texture_sample)
Vecs texture_sample(TextureContext *texturing, const PatternLookup *lookup, const FootprintLanes *footprints,
                    int chunk, Bits bits, Lanes *alpha);

#endif
