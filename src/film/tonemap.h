/* From the light on a tile of film to the numbers of a picture. */
#ifndef FILM_TONEMAP_H
#define FILM_TONEMAP_H

#include "film/tile.h"
#include "film/tone_curve.h"
#include "image/image.h"

/* How light is to be shown. */
typedef struct Tonemap {
    double gain;
    double gamma; /* 0 is sRGB */
    bool filmic;
    bool photographic; /* the curve of PHOTO */
    Color balance;     /* the gains that balance its white */
    /* Where the film is clear it is laid on this colour, after the curve, so that white stays white. */
    bool has_page;
    Color page;
} Tonemap;

/* Stores the pixels of `tile` in an image of the region `of`. */
#define tonemap_tile SIMD_NAME(tonemap_tile)
void tonemap_tile(const Tonemap *tonemap, const FilmTile *film, Region tile, const Image *image, Region of);
/* Prefetches the pixels that tonemap_tile will fill. */
#define tonemap_prefetch SIMD_NAME(tonemap_prefetch)
void tonemap_prefetch(Region tile, const Image *image, Region of);

#endif
