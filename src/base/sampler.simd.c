/* Scrambled Sobol points across lanes. */
#include "base/sampler.h"

ALWAYS_INLINE FloatWords swap_bits(FloatWords x, uint32_t low, int by) {
    return (x >> by & low) | (x & low) << by;
}

ALWAYS_INLINE FloatWords reverse(FloatWords x) {
    x = swap_bits(swap_bits(swap_bits(x, 0x55555555, 1), 0x33333333, 2), 0x0f0f0f0f, 4);
    return swap_bits(swap_bits(x, 0x00ff00ff, 8), 0x0000ffff, 16);
}

ALWAYS_INLINE FloatWords mix(FloatWords x) {
    x = (x ^ x >> 16) * 0x7feb352dU;
    x = (x ^ x >> 15) * 0x846ca68bU;
    return x ^ x >> 16;
}

/* Each bit is flipped or not by a hash of the bits below it, and the result is reversed. */
ALWAYS_INLINE FloatWords scramble(FloatWords x, FloatWords seed) {
    x += seed;
    x ^= x * 0x6c50b47cU;
    x ^= x * 0xb82f1e52U;
    x ^= x * 0xc7afe638U;
    x ^= x * 0x8d22f6e6U;
    return reverse(x);
}

/* Sobol's second dimension, with its bits reversed: Pascal's triangle modulo 2. */
ALWAYS_INLINE FloatWords second_dimension(FloatWords i) {
    i ^= i >> 1 & 0x55555555;
    i ^= i >> 2 & 0x33333333;
    i ^= i >> 4 & 0x0f0f0f0f;
    i ^= i >> 8 & 0x00ff00ff;
    return i ^ i >> 16;
}

void sampler_get(const Sampler *sampler, uint32_t dimension, Samples *samples) {
    WordColumn u, v;
    for (int b = 0; b < PACKET_SIZE / FLOAT_COUNT; b++) {
        FloatWords seed = mix(sampler->pixel.band[b] * 0x9e3779b1U + dimension);
        FloatWords shuffled = scramble(reverse(sampler->index.band[b]), seed);
        u.band[b] = scramble(shuffled, mix(seed + 1)) >> 1;
        v.band[b] = scramble(second_dimension(shuffled), mix(seed + 2)) >> 1;
    }
    for (int c = 0; c < CHUNK_COUNT; c++) {
        samples->u.chunk[c] = (__builtin_convertvector(u.chunk[c], Lanes) + 0.5) * 0x1p-31;
        samples->v.chunk[c] = (__builtin_convertvector(v.chunk[c], Lanes) + 0.5) * 0x1p-31;
    }
}
