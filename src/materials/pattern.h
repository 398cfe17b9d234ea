/* Colours that vary from place to place. */
#ifndef MATERIALS_PATTERN_H
#define MATERIALS_PATTERN_H

#include "base/transform.h"
#include "expr/program.h"
#include "image/mipmap.h"

typedef enum PatternKind {
    PATTERN_CHECKER,
    PATTERN_STRIPES,
    PATTERN_GRADIENT,
    PATTERN_NOISE,
    PATTERN_MARBLE,
    PATTERN_WOOD,
    PATTERN_FIELD,
    PATTERN_TEXTURE
} PatternKind;

typedef struct RampStop {
    double at;
    Color color;
} RampStop;

/* What a texture shows. One channel is shown as a grey. */
typedef enum TextureChannel {
    CHANNEL_RGB,
    CHANNEL_RED,
    CHANNEL_GREEN,
    CHANNEL_BLUE,
    CHANNEL_ALPHA
} TextureChannel;

typedef struct Pattern {
    PatternKind kind;
    Transform
        to_pattern; /* the inverse of the pattern's own transforms; for a texture it acts on (u, v, 0) */
    const RampStop *ramp; /* two or more, in rising order from 0 to 1; none for a texture */
    size_t ramp_count;
    double turbulence;
    int octaves;
    const ExprProgram *function; /* a field's; it lives as long as the scene */
    /* For a texture. All but the first may be left at 0. */
    const MipMap *mipmap;
    TextureFilter filter;
    TextureChannel channel;
    int uv_set; /* which of a mesh's sets of coordinates: 0 or 1 */
    /* If above 0, in COLOR: the surface is whole where its opacity, with all its factors, reaches this, and
     * absent elsewhere. */
    float alpha_cutoff;
} Pattern;

/* The patch of surface that a sample covers: a parallelogram centred on `at`. Its coordinates are those of
 * the block that names the pattern, or (u, v, 0) for a texture. */
typedef struct Footprint {
    Vec3 at, across, along;
} Footprint;

/* From black to white, untransformed, with the kind's usual turbulence and octaves. */
Pattern pattern_default(PatternKind kind);
/* The mean of a texture's footprint. Nothing is averaged in from beyond `shape`, which bounds the shape in
 * the same coordinates, or is NULL. */
Texel pattern_texel(const Pattern *pattern, const Footprint *footprint, const Bounds *shape);

/* For a field. Else it gives a place on the ramp. */
static inline bool pattern_function_is_color(const Pattern *pattern) {
    return pattern->function->output_count > 1;
}

static inline bool pattern_has_alpha(const Pattern *pattern) {
    return pattern->kind == PATTERN_TEXTURE && pattern->channel == CHANNEL_RGB &&
           mipmap_has_alpha(pattern->mipmap);
}

#endif
