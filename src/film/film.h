/* The film of a progressive render: the sums of each pixel's samples, over a whole region. */
#ifndef FILM_FILM_H
#define FILM_FILM_H

#include "film/tile.h"
#include "film/tonemap.h"

/* Tiles are small, since each of the many sweeps over a film ends with threads waiting for the last. */
enum { FILM_TILE_SIDE = TILE_SIDE / 2 };

typedef struct FilmPixel {
    /* The first half of the samples, rounded down, and the rest. Each is stratified by itself, and their
     * difference tells the error. */
    float halves[2][PLANE_COUNT];
} FilmPixel;

/* A zeroed one is empty. */
typedef struct Film {
    Region area; /* whole blocks, but at the picture's far edges */
    FilmPixel *pixels;
    uint32_t *sample_counts; /* all the pixels of a block have the same */
} Film;

/* For the blocks that touch `area`, of a picture of this size. False when memory runs out. */
bool film_allocate(Film *film, Region area, int width, int height);
void film_free(Film *film);

static inline FilmPixel *film_pixel(const Film *film, int x, int y) {
    return &film->pixels[(size_t)(y - film->area.y) * (size_t)film->area.width + (size_t)(x - film->area.x)];
}

static inline uint32_t *film_sample_count(const Film *film, int x, int y) {
    size_t columns = ((size_t)film->area.width + BLOCK_SIDE - 1) / BLOCK_SIDE;
    return &film->sample_counts[(size_t)((y - film->area.y) / BLOCK_SIDE) * columns +
                                (size_t)((x - film->area.x) / BLOCK_SIDE)];
}

/* Moves all of a block's samples to the first half, before their number is doubled. */
void film_merge_halves(Film *film, Region block);

/* Gives a tile the means of its area. */
void film_resolve(const Film *film, FilmTile *tile);

/* How far a block's pixels are likely to be from their true values as they will be shown, from 0 to 1. */
double film_error(const Film *film, Region block, const Tonemap *tonemap);

#endif
