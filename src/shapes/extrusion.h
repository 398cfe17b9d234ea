/* What the blocks of PRISM and TEXT say, beyond the arguments that other shapes have too. */
#ifndef SHAPES_EXTRUSION_H
#define SHAPES_EXTRUSION_H

#include "base/bezier.h"
#include "base/source.h"

/* A zeroed one is a plain PRISM. */
typedef struct Extrusion {
    double twist;     /* of the top, in degrees */
    double narrowing; /* 1 less the scale of the top */
    size_t hole_count;
    const double *hole_numbers; /* x and z of each corner of each hole */
    const uint32_t *hole_sizes; /* how many of those are each one's */
    const SourcePlace *hole_places;
    bool is_quiet; /* it gives no warnings */
    /* For TEXT, in place of the corners. They lie in x and y, and the two heights are then along z. */
    const Beziers *letters;
} Extrusion;

static inline Span extrusion_hole_span(const Extrusion *extrusion, size_t hole) {
    return (Span){extrusion->hole_places[hole], extrusion->hole_places[hole]};
}

#endif
