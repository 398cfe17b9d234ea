/* Smooth noise in space. */
#ifndef BASE_NOISE_H
#define BASE_NOISE_H

#include <stdint.h>

#include "base/vec.h"

/* What defines the lattice, for whoever works the noise out in another way. */

/* The noise is zero on the lattice, so that is kept away from the whole numbers that loops count through. */
static const double noise_shift[3] = {0.37, 0.61, 0.43};
/* A corner's hash is the sum of its coordinates times these, scrambled. */
static const uint32_t noise_stride[3] = {0x8da6b343U, 0xd8163841U, 0xcb1ab31fU};
#define NOISE_SCRAMBLE(hash)                                                                                 \
    (hash = (hash ^ hash >> 15) * 0x2c1b3c6dU, hash = (hash ^ hash >> 13) * 0x297a2d39U, hash ^= hash >> 16)
/* Places are rounded toward 0 to a multiple of 1 / NOISE_ONE. From NOISE_FARTHEST on they count as 0.5. */
enum { NOISE_FRACTION_BITS = 24, NOISE_ONE = 1 << NOISE_FRACTION_BITS };
#define NOISE_FARTHEST 0x1p38
/* It fills the range, which about one value in ten thousand then overshoots. */
#define NOISE_SCALE (1.5 / 0x1p31)

/* From -1 to 1, with features about one unit wide; the same on every machine. */
double noise_at(Vec3 point);

#endif
