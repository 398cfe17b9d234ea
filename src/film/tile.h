/* Filling a canvas with light, and turning that into pixels. */
#ifndef FILM_TILE_H
#define FILM_TILE_H

#include "integrators/tracer.h"

/* The canvas has room for a border of one pixel, in whole blocks. */
enum { CANVAS_SIDE = RENDER_TILE + BLOCK_SIDE, PLANE_ALPHA = 3, PLANE_COUNT = 4 };

/* One thread's light, before it is turned into pixels. */
typedef struct Canvas {
    double light[CANVAS_SIDE][PLANE_COUNT][CANVAS_SIDE]; /* by row, plane and column */
    bool grainy[CANVAS_SIDE][CANVAS_SIDE];
    Region area; /* of the film; its corner is the first entry */
} Canvas;

ALWAYS_INLINE Lanes canvas_load(const Canvas *canvas, int plane, int x, int y) {
    Lanes loaded;
    memcpy(&loaded, &canvas->light[y - canvas->area.y][plane][x - canvas->area.x], sizeof loaded);
    return loaded;
}

/* sample.simd.c: fills the canvas with the light of each pixel of a tile. */
#define sample_tile SIMD_NAME(sample_tile)
void sample_tile(Tracer *tracer, Region tile, Canvas *canvas);

/* Pixels of the kind that the stage's image has, for an area of the film. */
typedef struct Sheet {
    unsigned char *pixels;
    Region area;
} Sheet;

/* develop.simd.c: stores a tile on a sheet. */
#define develop_tile SIMD_NAME(develop_tile)
void develop_tile(const Stage *stage, const Canvas *canvas, Region tile, const Sheet *sheet);

/* Starts to fetch the memory that develop_tile will fill. */
#define develop_soon SIMD_NAME(develop_soon)
void develop_soon(const Stage *stage, Region tile, const Sheet *sheet);

static inline Region region_overlap(Region a, Region b) {
    int x = a.x > b.x ? a.x : b.x, y = a.y > b.y ? a.y : b.y;
    int right = a.x + a.width < b.x + b.width ? a.x + a.width : b.x + b.width;
    int bottom = a.y + a.height < b.y + b.height ? a.y + a.height : b.y + b.height;
    return (Region){x, y, right - x, bottom - y};
}

#endif
