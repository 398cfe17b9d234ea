/* Whether anything lies in the shaft between one box and another. */
#ifndef ACCEL_SHAFT_H
#define ACCEL_SHAFT_H

#include "accel/tree.h"
#include "base/lanes.h"

/* A box whose two corners move at steady rates, from `start` at time 0 until `end`. */
typedef struct Shaft {
    Bounds start;
    Vec3 low_rate, high_rate;
    double end;
} Shaft;

/* True only if the shaft meets no item but `ignored`. It gives up soon, and knows no tree but the BVH. The
 * caller allows for rounding. */
#define shaft_is_empty SIMD_NAME(shaft_is_empty)
bool shaft_is_empty(const Tree *tree, const Shaft *shaft, uint32_t ignored);

#endif
