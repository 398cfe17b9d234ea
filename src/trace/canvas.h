/* Filling a canvas with light, and turning that into pixels. */
#ifndef TRACE_CANVAS_H
#define TRACE_CANVAS_H

#include "trace/tracer.h"

ALWAYS_INLINE Lanes canvas_load(const Canvas *canvas, int plane, int x, int y) {
    Lanes loaded;
    memcpy(&loaded, &canvas->plane[plane][y - canvas->area.y][x - canvas->area.x], sizeof loaded);
    return loaded;
}

/* sample.simd.c: fills the canvas with the light of each pixel of a tile. */
#define sample_tile SIMD_NAME(sample_tile)
void sample_tile(Tracer *tracer, Region tile, Canvas *canvas);

/* develop.simd.c: stores a tile in the stage's image. */
#define develop_tile SIMD_NAME(develop_tile)
void develop_tile(const Stage *stage, const Canvas *canvas, Region tile);

/* Starts to fetch the memory that develop_tile will fill. */
#define develop_soon SIMD_NAME(develop_soon)
void develop_soon(const Stage *stage, Region tile);

static inline Region region_overlap(Region a, Region b) {
    int x = a.x > b.x ? a.x : b.x, y = a.y > b.y ? a.y : b.y;
    int right = a.x + a.width < b.x + b.width ? a.x + a.width : b.x + b.width;
    int bottom = a.y + a.height < b.y + b.height ? a.y + a.height : b.y + b.height;
    return (Region){x, y, right - x, bottom - y};
}

#endif
