/* The vocabulary of SIMD lanes, and the only file that knows an instruction set.
 *
 * Whatever is computed in `Lanes` is rounded alike by every instruction set. `Floats` and `Slots` may fuse
 * operations, so they serve only for conservative tests, which cannot change a picture. */
#ifndef BASE_LANES_H
#define BASE_LANES_H

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/simd.h"

#if defined(__AVX512F__) && defined(__AVX512VL__) && defined(__AVX512DQ__)
#include <immintrin.h>
#define LANE_COUNT 8
#define WIDEST(operation) _mm512_##operation
#elif defined(__AVX2__) && defined(__FMA__)
#include <immintrin.h>
#define LANE_COUNT 4
#define WIDEST(operation) _mm256_##operation
#elif defined(__SSE2__)
#include <emmintrin.h>
#define LANE_COUNT 2
#define WIDEST(operation) _mm_##operation
#else
#define LANE_COUNT 2
#endif

#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum { FLOAT_COUNT = 2 * LANE_COUNT, SLOT_COUNT = LANE_COUNT > 2 ? 8 : 4, ALL_LANES = (1 << LANE_COUNT) - 1 };

typedef double Lanes __attribute__((vector_size(8 * LANE_COUNT)));
typedef uint64_t Words __attribute__((vector_size(8 * LANE_COUNT)));
typedef int32_t Integers __attribute__((vector_size(4 * LANE_COUNT)));
typedef float HalfFloats __attribute__((vector_size(4 * LANE_COUNT)));
typedef float Floats __attribute__((vector_size(4 * FLOAT_COUNT)));
typedef uint32_t FloatWords __attribute__((vector_size(4 * FLOAT_COUNT)));
/* As many of a tree node's eight children as fit in a register. */
typedef float Slots __attribute__((vector_size(4 * SLOT_COUNT)));
/* A bit for each lane. */
typedef unsigned Bits;

/* As malloc, for a struct that holds lanes. */
static inline void *lanes_allocate(size_t size) {
    return aligned_alloc(sizeof(Lanes), size);
}

ALWAYS_INLINE Lanes lanes(double value) {
    return value - (Lanes){0};
}

ALWAYS_INLINE Floats floats(float value) {
    return value - (Floats){0};
}

ALWAYS_INLINE Slots slots(float value) {
    return value - (Slots){0};
}

#if LANE_COUNT == 8
#define lanes_less(a, b) ((Bits)_mm512_cmp_pd_mask(a, b, _CMP_LT_OQ))
#define lanes_at_most(a, b) ((Bits)_mm512_cmp_pd_mask(a, b, _CMP_LE_OQ))
#define lanes_equal(a, b) ((Bits)_mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ))
#define floats_at_most(a, b) ((Bits)_mm512_cmp_ps_mask(a, b, _CMP_LE_OQ))
#define floats_signs(a) ((Bits)_mm512_movepi32_mask((__m512i)(a)))
#define lanes_select(bits, yes, no) ((Lanes)_mm512_mask_blend_pd((__mmask8)(bits), no, yes))
#define floats_select(bits, yes, no) ((Floats)_mm512_mask_blend_ps((__mmask16)(bits), no, yes))
#else
#ifdef WIDEST
#define lanes_signs(a) ((Bits)WIDEST(movemask_pd)((Lanes)(a)))
#define floats_signs(a) ((Bits)WIDEST(movemask_ps)((Floats)(a)))
#else
ALWAYS_INLINE Bits word_signs(Words a) {
    return (Bits)(a[0] >> 63 | a[1] >> 63 << 1);
}

ALWAYS_INLINE Bits float_word_signs(FloatWords a) {
    return a[0] >> 31 | a[1] >> 31 << 1 | a[2] >> 31 << 2 | a[3] >> 31 << 3;
}
#define lanes_signs(a) word_signs((Words)(a))
#define floats_signs(a) float_word_signs((FloatWords)(a))
#endif
#define lanes_less(a, b) lanes_signs((a) < (b))
#define lanes_at_most(a, b) lanes_signs((a) <= (b))
#define lanes_equal(a, b) lanes_signs((a) == (b))
#define floats_at_most(a, b) floats_signs((a) <= (b))

ALWAYS_INLINE FloatWords spread_bits(Bits bits, FloatWords bit_of_lane) {
    return (FloatWords)((bits & bit_of_lane) == bit_of_lane);
}

#if LANE_COUNT == 4
#define lanes_select(bits, yes, no)                                                                          \
    ((Lanes)_mm256_blendv_pd(no, yes, (Lanes)(((bits) + (Words){0}) << (Words){63, 62, 61, 60})))
#define floats_select(bits, yes, no)                                                                         \
    ((Floats)_mm256_blendv_ps(no, yes, (Floats)spread_bits(bits, (FloatWords){1, 2, 4, 8, 16, 32, 64, 128})))
#else
ALWAYS_INLINE FloatWords blend(FloatWords where, FloatWords yes, FloatWords no) {
    return (where & yes) | (~where & no);
}
#define lanes_select(bits, yes, no)                                                                          \
    ((Lanes)blend(spread_bits(bits, (FloatWords){1, 1, 2, 2}), (FloatWords)(yes), (FloatWords)(no)))
#define floats_select(bits, yes, no)                                                                         \
    ((Floats)blend(spread_bits(bits, (FloatWords){1, 2, 4, 8}), (FloatWords)(yes), (FloatWords)(no)))
#endif
#endif

/* With a NaN, min and max give `b`. */
#ifdef WIDEST
#define lanes_min(a, b) ((Lanes)WIDEST(min_pd)(a, b))
#define lanes_max(a, b) ((Lanes)WIDEST(max_pd)(a, b))
#define lanes_sqrt(a) ((Lanes)WIDEST(sqrt_pd)(a))
#define floats_min(a, b) ((Floats)WIDEST(min_ps)(a, b))
#define floats_max(a, b) ((Floats)WIDEST(max_ps)(a, b))
#else
ALWAYS_INLINE Lanes lanes_min(Lanes a, Lanes b) {
    return (Lanes)blend((FloatWords)(a < b), (FloatWords)a, (FloatWords)b);
}

ALWAYS_INLINE Lanes lanes_max(Lanes a, Lanes b) {
    return (Lanes)blend((FloatWords)(a > b), (FloatWords)a, (FloatWords)b);
}

ALWAYS_INLINE Lanes lanes_sqrt(Lanes a) {
    return (Lanes){sqrt(a[0]), sqrt(a[1])};
}

ALWAYS_INLINE Floats floats_min(Floats a, Floats b) {
    return (Floats)blend((FloatWords)(a < b), (FloatWords)a, (FloatWords)b);
}

ALWAYS_INLINE Floats floats_max(Floats a, Floats b) {
    return (Floats)blend((FloatWords)(a > b), (FloatWords)a, (FloatWords)b);
}
#endif

/* The *_msub functions give a * b - c. */
#if LANE_COUNT > 2
#define floats_msub(a, b, c) ((Floats)WIDEST(fmsub_ps)(a, b, c))
#define slots_msub(a, b, c) ((Slots)_mm256_fmsub_ps(a, b, c))
#define slots_min(a, b) ((Slots)_mm256_min_ps(a, b))
#define slots_max(a, b) ((Slots)_mm256_max_ps(a, b))
#define slots_sqrt(a) ((Slots)_mm256_sqrt_ps(a))
#define slots_signs(a) ((Bits)_mm256_movemask_ps((Slots)(a)))
#define slots_at_most(a, b) ((Bits)_mm256_movemask_ps((Slots)((a) <= (b))))
#else
#define floats_msub(a, b, c) ((a) * (b) - (c))
#define slots_msub floats_msub
#define slots_min floats_min
#define slots_max floats_max
#define slots_at_most floats_at_most
#define slots_signs floats_signs

ALWAYS_INLINE Slots slots_sqrt(Slots a) {
    return (Slots){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}
#endif

/* The least of all lanes. */
ALWAYS_INLINE float floats_least(Floats a) {
#if LANE_COUNT == 8
    return _mm512_reduce_min_ps(a);
#else
#if LANE_COUNT == 4
    a = floats_min(a, _mm256_permute2f128_ps(a, a, 1));
    a = floats_min(a, _mm256_permute_ps(a, 0x4e));
#else
    a = floats_min(a, ((Floats){a[2], a[3], a[0], a[1]}));
#endif
    return a[0] < a[1] ? a[0] : a[1];
#endif
}

ALWAYS_INLINE double lanes_least(Lanes a) {
#if LANE_COUNT == 8
    return _mm512_reduce_min_pd(a);
#else
#if LANE_COUNT == 4
    a = lanes_min(a, _mm256_permute2f128_pd(a, a, 1));
#endif
    return a[0] < a[1] ? a[0] : a[1];
#endif
}

/* Both vectors, rounded to floats. */
ALWAYS_INLINE Floats floats_from(Lanes low, Lanes high) {
    HalfFloats a = __builtin_convertvector(low, HalfFloats), b = __builtin_convertvector(high, HalfFloats);
#if LANE_COUNT == 8
    return _mm512_insertf32x8(_mm512_castps256_ps512(a), b, 1);
#elif LANE_COUNT == 4
    return _mm256_set_m128(b, a);
#else
    return (Floats){a[0], a[1], b[0], b[1]};
#endif
}

ALWAYS_INLINE Lanes lanes_abs(Lanes a) {
    return (Lanes)((Words)a & (UINT64_MAX >> 1));
}

/* `a`, negated where `by` is negative. */
ALWAYS_INLINE Lanes lanes_flip(Lanes a, Lanes by) {
    return (Lanes)((Words)a ^ ((Words)by & UINT64_C(1) << 63));
}

/* It never gives -0. */
ALWAYS_INLINE Lanes lanes_floor(Lanes a) {
#if LANE_COUNT > 2
    return WIDEST(floor_pd)(a) + 0.0;
#else
    Lanes shift = lanes_flip(lanes(0x1p52), a), nearest = (a + shift) - shift;
    return lanes_select(lanes_less(lanes_abs(a), lanes(0x1p52)),
                        nearest - lanes_select(lanes_less(a, nearest), lanes(1), lanes(0)), a);
#endif
}

ALWAYS_INLINE Floats floats_abs(Floats a) {
    return (Floats)((FloatWords)a & (UINT32_MAX >> 1));
}

ALWAYS_INLINE Floats floats_flip(Floats a, Floats by) {
    return (Floats)((FloatWords)a ^ ((FloatWords)by & UINT32_C(1) << 31));
}

/* Stores the first three bytes of each lane, one after another. It may write four bytes more. */
ALWAYS_INLINE void integers_store_triples(Integers a, unsigned char *to) {
#if LANE_COUNT > 2
    const __m128i order = _mm_setr_epi8(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 15, 15, 15, 15);
    for (size_t i = 0; i < LANE_COUNT / 4; i++) {
        __m128i four;
        memcpy(&four, (const char *)&a + i * sizeof four, sizeof four);
        four = _mm_shuffle_epi8(four, order);
        memcpy(to + 12 * i, &four, sizeof four);
    }
#else
    for (size_t lane = 0; lane < LANE_COUNT; lane++)
        memcpy(to + 3 * lane, &(int32_t){a[lane]}, sizeof(int32_t));
#endif
}

/* Sorts eight keys from the greatest down, and puts `values` in that order. A key's low three bits are the
 * index of its value. Both results are stored whole. */
ALWAYS_INLINE void sort_eight(const int32_t keys[8], const uint32_t values[8], int32_t *sorted_keys,
                              uint32_t *sorted_values) {
#if LANE_COUNT > 2
    /* A bitonic network. In each step, the lanes of `lower` take the lesser of their pair. */
#define EXCHANGE(other, lower)                                                                               \
    all = _mm256_blend_epi32(_mm256_max_epi32(all, other), _mm256_min_epi32(all, other), lower)
    __m256i all = _mm256_loadu_si256((const __m256i *)keys);
    EXCHANGE(_mm256_shuffle_epi32(all, 0xb1), 0xaa);
    EXCHANGE(_mm256_shuffle_epi32(all, 0x1b), 0xcc);
    EXCHANGE(_mm256_shuffle_epi32(all, 0xb1), 0xaa);
    EXCHANGE(_mm256_permutevar8x32_epi32(all, _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0)), 0xf0);
    EXCHANGE(_mm256_shuffle_epi32(all, 0x4e), 0xcc);
    EXCHANGE(_mm256_shuffle_epi32(all, 0xb1), 0xaa);
#undef EXCHANGE
    _mm256_storeu_si256((__m256i *)sorted_keys, all);
    _mm256_storeu_si256((__m256i *)sorted_values,
                        _mm256_permutevar8x32_epi32(_mm256_loadu_si256((const __m256i *)values), all));
#else
    for (int i = 0; i < 8; i++) {
        int place = 0;
        for (int k = 0; k < 8; k++) place += keys[k] > keys[i];
        sorted_keys[place] = keys[i];
        sorted_values[place] = values[i];
    }
#endif
}

/* One bit of each of 64 bytes. */
ALWAYS_INLINE uint64_t bytes_bit(const uint8_t bytes[64], int bit) {
    uint64_t bits = 0;
#if LANE_COUNT > 2
    for (size_t i = 0; i < 64; i += 32) {
        __m256i some = _mm256_loadu_si256((const __m256i *)(bytes + i));
        bits |= (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_slli_epi64(some, 7 - bit)) << i;
    }
#else
    for (size_t i = 0; i < 64; i += 8) {
        uint64_t some;
        memcpy(&some, bytes + i, sizeof some);
        bits |= (some >> bit & 0x0101010101010101U) * 0x0102040810204080U >> 56 << i;
    }
#endif
    return bits;
}

/* The number at `offset` in each lane's record. */
ALWAYS_INLINE Lanes lanes_gather(const void *const records[LANE_COUNT], size_t offset) {
#define AT(lane) *(const double *)((const char *)records[lane] + offset)
#if LANE_COUNT == 8
    return (Lanes){AT(0), AT(1), AT(2), AT(3), AT(4), AT(5), AT(6), AT(7)};
#elif LANE_COUNT == 4
    return (Lanes){AT(0), AT(1), AT(2), AT(3)};
#else
    return (Lanes){AT(0), AT(1)};
#endif
#undef AT
}

ALWAYS_INLINE Lanes lanes_load(const double *from) {
    Lanes loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

ALWAYS_INLINE void lanes_store(double *to, Lanes a) {
    memcpy(to, &a, sizeof a);
}

ALWAYS_INLINE Slots slots_load(const float *from) {
    Slots loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

#endif
