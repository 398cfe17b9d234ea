/* noise_at across lanes. The arithmetic is the same, so it does not show which of the two served a point. */
#ifndef BASE_NOISE_LANES_H
#define BASE_NOISE_LANES_H

#include "base/lanes_math.h"
#include "base/noise.h"
#include "base/packet.h"

typedef uint32_t LaneHashes __attribute__((vector_size(4 * LANE_COUNT)));

/* Of the lanes of `bits`. */
#define noise_lanes SIMD_NAME(noise_lanes)
Lanes noise_lanes(Vecs points, Bits bits);

#endif
