/* Patterns that are worked out, not looked up: checks, noise, marble, wood and a scene's own functions. */
#ifndef MATERIALS_PROCEDURAL_H
#define MATERIALS_PROCEDURAL_H

#include "base/packet.h"
#include "materials/pattern.h"

/* A Footprint in each lane. */
typedef struct FootprintLanes {
    Vecs at, across, along;
} FootprintLanes;

/* The mean colour of the footprints of `bits`, for any pattern but a texture. Nothing is averaged in from
 * beyond `extent`, which bounds the shape in the same coordinates, or is NULL. */
#define procedural_color SIMD_NAME(procedural_color)
Vecs procedural_color(const Pattern *pattern, const FootprintLanes *footprints, const Bounds *extent,
                      Bits bits);

#endif
