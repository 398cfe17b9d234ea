/* The sampler: random numbers that depend on nothing but the pixel, the sample's index and the dimension.
 *
 * A pixel's samples are the first points of a shuffled, Owen-scrambled Sobol sequence, so they cover the
 * square evenly (Burley, "Practical hash-based Owen scrambling", 2020). */
#ifndef BASE_SAMPLER_H
#define BASE_SAMPLER_H

#include "base/packet.h"

typedef struct Sampler {
    WordColumn pixel, index;
} Sampler;

/* Two numbers for each ray, above 0 and below 1. */
typedef struct Samples {
    Column u, v;
} Samples;

/* What a pair of numbers is for. A dimension is a hash of the chain of these that led to it. */
typedef enum Purpose {
    FOR_LENS,
    FOR_BSDF,
    FOR_CHOICE,
    FOR_REFLECTION,
    FOR_REFRACTION,
    FOR_NEXT_VERTEX,
    FOR_MEDIUM,
    FOR_FIRST_LIGHT,
    FOR_PIXEL = -2,
    FOR_WAVELENGTH = -3,
    FOR_ROULETTE = -4
} Purpose;

static inline uint32_t sampler_dimension(uint32_t parent, int purpose) {
    uint32_t mixed = (parent + (uint32_t)purpose + 1) * 0x9e3779b1U;
    return (mixed ^ mixed >> 15) * 0x85ebca6bU;
}

#define sampler_get SIMD_NAME(sampler_get)
void sampler_get(const Sampler *sampler, uint32_t dimension, Samples *samples);

#endif
