/* The inside of a MipMap, for building it and for looking it up. */
#ifndef IMAGE_PYRAMID_H
#define IMAGE_PYRAMID_H

#include "image/mipmap.h"
#include "image/transfer.h"

#define PYRAMID_INLINE static inline __attribute__((always_inline))

enum { PYRAMID_LEVELS_MOST = 32 };

struct MipMap {
    Transfer transfer; /* unused for floats */
    MipMapEncoding encoding;
    bool weigh_by_alpha;
    int level_count;
    Image levels[PYRAMID_LEVELS_MOST]; /* down to one texel; with alpha only if some is below 1 */
};

/* Red, green, blue and alpha in one register. */
typedef float Rgba __attribute__((vector_size(4 * sizeof(float))));

/* Texel number `index` of a level, in linear light. Where alpha weighs the colour, it is multiplied in: sums
 * of such texels have no fringe of the colour that transparent texels happen to hold. Callers pass `type` and
 * `channels` as constants, to have a loop of their own for each. */
PYRAMID_INLINE Rgba pyramid_texel(const MipMap *mipmap, const void *pixels, size_t index, SampleType type,
                                  int channels) {
    const float *light = mipmap->transfer.light;
    size_t at = index * (size_t)channels;
    Rgba texel;
    float alpha = 1;
    if (type == SAMPLE_U8) {
        const uint8_t *codes = (const uint8_t *)pixels + at;
        texel = (Rgba){light[codes[0]], light[codes[1]], light[codes[2]], 1};
        if (channels == 4) alpha = (float)codes[3] / UINT8_MAX;
    } else if (type == SAMPLE_U16) {
        const uint16_t *codes = (const uint16_t *)pixels + at;
        texel = (Rgba){light[codes[0]], light[codes[1]], light[codes[2]], 1};
        if (channels == 4) alpha = (float)codes[3] / UINT16_MAX;
    } else {
        const float *values = (const float *)pixels + at;
        texel = (Rgba){values[0], values[1], values[2], 1};
        if (channels == 4) alpha = values[3];
    }
    if (channels == 3) return texel;
    return texel * (mipmap->weigh_by_alpha ? (Rgba){alpha, alpha, alpha, alpha} : (Rgba){1, 1, 1, alpha});
}

/* From a weighted mean of such texels. */
static inline Texel pyramid_resolve(const MipMap *mipmap, Rgba mean) {
    float alpha = mean[3];
    if (mipmap->weigh_by_alpha && alpha > 0) mean /= alpha;
    /* The weights add up to 1 only within rounding, and an opaque texel must stay exactly that. */
    return (Texel){{mean[0], mean[1], mean[2]}, alpha > 0.99999F ? 1 : alpha};
}

#endif
