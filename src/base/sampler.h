/* Random numbers that depend on nothing but the pixel, the sample and what they are for.
 *
 * A pixel's samples are the first points of a shuffled, Owen-scrambled Sobol sequence, so they cover the
 * square evenly (Burley, "Practical hash-based Owen scrambling", 2020). */
#ifndef BASE_SAMPLER_H
#define BASE_SAMPLER_H

#include "base/packet.h"

typedef union WordColumn {
    FloatWords band[PACKET_SIZE / FLOAT_COUNT];
    Integers chunk[CHUNK_COUNT];
    uint32_t ray[PACKET_SIZE];
} WordColumn;

typedef struct Dice {
    WordColumn pixel, sample;
} Dice;

/* Two numbers for each ray, above 0 and below 1. */
typedef struct Roll {
    Column u, v;
} Roll;

/* What numbers are for. A ray's `path` is the chain of these that led to it. Reflection,
 * refraction and bounce are in the order of Branch. */
typedef enum Purpose {
    FOR_LENS,
    FOR_ROUGHNESS,
    FOR_CHOICE,
    FOR_REFLECTION,
    FOR_REFRACTION,
    FOR_BOUNCE,
    FOR_GUIDE,
    FOR_FIRST_LIGHT
} Purpose;

static inline uint32_t path_then(uint32_t path, uint32_t purpose) {
    uint32_t mixed = (path + purpose + 1) * 0x9e3779b1U;
    return (mixed ^ mixed >> 15) * 0x85ebca6bU;
}

#define dice_roll SIMD_NAME(dice_roll)
void dice_roll(const Dice *dice, uint32_t path, Roll *roll);

#endif
