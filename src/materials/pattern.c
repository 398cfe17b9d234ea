/* The patterns' defaults, and looking up the one that is a picture. */
#include "materials/pattern.h"

static const struct {
    double turbulence;
    int octaves;
} kinds[] = {
    [PATTERN_CHECKER] = {0, 4}, [PATTERN_STRIPES] = {0, 4}, [PATTERN_GRADIENT] = {0, 4},
    [PATTERN_NOISE] = {0, 5},   [PATTERN_MARBLE] = {1, 7},  [PATTERN_WOOD] = {1, 4},
    [PATTERN_FIELD] = {0, 4},   [PATTERN_TEXTURE] = {0, 1},
};

Pattern pattern_default(PatternKind kind) {
    static const RampStop black_to_white[] = {{0, {0, 0, 0}}, {1, {1, 1, 1}}};
    bool ramped = kind != PATTERN_TEXTURE;
    return (Pattern){.kind = kind,
                     .to_pattern = transform_identity(),
                     .ramp = ramped ? black_to_white : NULL,
                     .ramp_count = ramped ? COUNT_OF(black_to_white) : 0,
                     .turbulence = kinds[kind].turbulence,
                     .octaves = kinds[kind].octaves};
}

static TexturePoint texture_point(Vec3 point) {
    return (TexturePoint){point.x, point.y};
}

Texel pattern_texel(const Pattern *pattern, const Footprint *footprint, const Bounds *shape) {
    const Transform *to_picture = &pattern->to_pattern;
    Bounds extent = shape ? transform_bounds(to_picture, *shape) : bounds_everything();
    TextureQuery query = {.at = texture_point(transform_point(to_picture, footprint->at)),
                          .across = texture_point(transform_vector(to_picture, footprint->across)),
                          .along = texture_point(transform_vector(to_picture, footprint->along)),
                          .low = texture_point(extent.low),
                          .high = texture_point(extent.high),
                          .filter = pattern->filter};
    Texel texel = mipmap_lookup(pattern->mipmap, &query);
    if (pattern->channel == CHANNEL_RGB) return texel;
    const float channels[] = {texel.color.r, texel.color.g, texel.color.b, texel.alpha};
    return (Texel){color_grey(channels[pattern->channel - CHANNEL_RED]), 1};
}
