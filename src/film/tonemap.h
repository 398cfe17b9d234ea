/* From the light on a tile of film to the numbers of a picture. */
#ifndef FILM_TONEMAP_H
#define FILM_TONEMAP_H

#include "base/lanes_math.h"
#include "film/tile.h"
#include "film/tone_curve.h"
#include "image/image.h"

/* Narkowicz's fit to the ACES film curve (2016), scaled so that mid grey stays about where it is. */
ALWAYS_INLINE Lanes tone_filmic(Lanes light) {
    Lanes x = lanes_clamp(light, 0, 1e6) * 0.72;
    return x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14);
}

/* Straight up to a knee, and from there a hyperbola that never quite reaches 1. */
ALWAYS_INLINE Lanes tone_shoulder(Lanes light) {
    const double knee = 0.6, rest = 1 - knee;
    Lanes over = lanes_max(light - knee, lanes(0));
    return lanes_min(light, lanes(knee)) + rest * over / (rest + over);
}

/* Stores the pixels of `tile` in an image of the region `of`. */
#define tonemap_tile SIMD_NAME(tonemap_tile)
void tonemap_tile(const Tonemap *tonemap, const FilmTile *film, Region tile, const Image *image, Region of);
/* Prefetches the pixels that tonemap_tile will fill. */
#define tonemap_prefetch SIMD_NAME(tonemap_prefetch)
void tonemap_prefetch(Region tile, const Image *image, Region of);

#endif
