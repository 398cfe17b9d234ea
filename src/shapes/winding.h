/* The surface of a union of overlapping pieces of one shape, by winding number. A ray's crossings of all the
 * pieces are swept from the far end, where it is outside them all. */
#ifndef SHAPES_WINDING_H
#define SHAPES_WINDING_H

#include "shapes/collector.h"

/* Its crossings are kept in the collector's scratch, so a thread has one in use at a time. */
typedef struct Winding {
    HitCollector *collector;
    Mask met;
    int32_t last[PACKET_SIZE];
} Winding;

#define winding_begin SIMD_NAME(winding_begin)
void winding_begin(Winding *winding, HitCollector *collector);
/* Notes that a ray enters a piece, or leaves it. */
#define winding_add SIMD_NAME(winding_add)
void winding_add(Winding *winding, int ray, double distance, uint32_t part, bool enters);
/* Gives the collector the crossings of the union. Pieces touch if the gap between them is below `tolerance`,
 * a length in the space of `rays`. */
#define winding_report SIMD_NAME(winding_report)
void winding_report(const Winding *winding, const Rays *rays, double tolerance);

#endif
