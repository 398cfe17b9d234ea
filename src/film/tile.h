/* A tile of film: linear light in floating point, before it is turned into pixels. */
#ifndef FILM_TILE_H
#define FILM_TILE_H

#include <stdbool.h>

#include "base/lanes.h"
#include "base/region.h"

/* A packet is a square block of pixels. A tile has room for a border of one pixel, in whole blocks. */
enum { BLOCK_SIDE = 8, TILE_SIDE = 64, TILE_ROOM = TILE_SIDE + BLOCK_SIDE, PLANE_ALPHA = 3, PLANE_COUNT = 4 };

typedef struct FilmTile {
    double light[TILE_ROOM][PLANE_COUNT][TILE_ROOM]; /* by row, plane and column; multiplied by alpha */
    bool grainy[TILE_ROOM][TILE_ROOM];
    Region area; /* of the picture; its corner is the first entry */
} FilmTile;

ALWAYS_INLINE Lanes film_tile_load(const FilmTile *film, int plane, int x, int y) {
    Lanes loaded;
    memcpy(&loaded, &film->light[y - film->area.y][plane][x - film->area.x], sizeof loaded);
    return loaded;
}

#endif
