/* Finding where one ray crosses a prism that is twisted or rounded. */
#ifndef SHAPES_PRISM_CURVED_H
#define SHAPES_PRISM_CURVED_H

#include "shapes/collector.h"
#include "shapes/prism.h"

/* The stretches of a chunk's rays that are in a prism's box, and not behind their origins. */
typedef struct PrismStretches {
    const Section *section; /* the prism's, or a window on it that holds these rays */
    int chunk;
    Bits bits;
    Lanes enter, leave;
    Bits from_cap, to_cap; /* that end is in the plane of a cap */
    Bits from_within;      /* the ray starts in the box */
} PrismStretches;

/* It serves for any prism, and always gives crossings in pairs. */
#define prism_intersect_curved SIMD_NAME(prism_intersect_curved)
void prism_intersect_curved(const Prism *prism, const Rays *rays, const PrismStretches *stretches, int lane,
                            HitCollector *collector);

#endif
