/* A closed outline in a plane, with its edges sorted into bands so that a point is tested against few. */
#ifndef SHAPES_OUTLINE_H
#define SHAPES_OUTLINE_H

#include <stdint.h>

#include "base/arena.h"
#include "base/vec.h"

/* Runs from (u, low) up to v = high, with u growing by `slope` for each unit of v. */
typedef struct OutlineEdge {
    double low, high, u, slope;
} OutlineEdge;

typedef struct Outline {
    int u_axis, v_axis;
    double low, high, bands_per_unit; /* along v */
    uint32_t band_count;
    const size_t *band_starts; /* in `edges`, and one more for the end */
    const OutlineEdge *edges;
} Outline;

/* Looks at the corners along `axis`. NULL when memory runs out. */
const Outline *outline_make(Arena *arena, const Vec3 *corners, size_t count, int axis);

/* For v from `low` to `high`. */
static inline uint32_t outline_band(const Outline *outline, double v) {
    return (uint32_t)lesser((v - outline->low) * outline->bands_per_unit, outline->band_count - 1);
}

#endif
