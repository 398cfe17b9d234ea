/* Elementary functions across lanes, good to about seven digits and the same on every machine. */
#ifndef BASE_LANES_MATH_H
#define BASE_LANES_MATH_H

#include "base/lanes.h"

/* Adding this leaves a number's nearest integer in the low bits of the sum. */
#define LANES_ROUNDER 0x1.8p52
#define LANES_LOG2_E 1.4426950408889634

/* To the nearest integer, for numbers below 2^51. */
ALWAYS_INLINE Lanes lanes_round(Lanes a) {
    return (a + LANES_ROUNDER) - LANES_ROUNDER;
}

/* A NaN becomes `low`. */
ALWAYS_INLINE Lanes lanes_clamp(Lanes a, double low, double high) {
    return lanes_min(lanes_max(a, lanes(low)), lanes(high));
}

/* For positive numbers. The series is that of atanh, on a mantissa between sqrt(1/2) and sqrt(2). */
ALWAYS_INLINE Lanes lanes_log2(Lanes a) {
    const Words one = (Words)lanes(1), root_half = (Words)lanes(0.7071067811865476);
    Words exponent = ((Words)a + (one - root_half)) >> 52;
    Lanes mantissa = (Lanes)((Words)a - (exponent << 52) + one);
    Lanes whole = (Lanes)(exponent | (Words)lanes(0x1p52)) - (0x1p52 + 1023);
    Lanes s = (mantissa - 1) / (mantissa + 1), s2 = s * s;
    const double k = 2 * LANES_LOG2_E;
    return whole + s * ((k + s2 * (k / 3)) + (s2 * s2) * (k / 5 + s2 * (k / 7)));
}

ALWAYS_INLINE Lanes lanes_exp2(Lanes a) {
    a = lanes_clamp(a, -300, 300);
    Lanes shifted = a + LANES_ROUNDER;
    Lanes x = (a - (shifted - LANES_ROUNDER)) * (1 / LANES_LOG2_E), x2 = x * x;
    Lanes series =
        (1 + x) + x2 * ((1.0 / 2 + x * (1.0 / 6)) + x2 * (1.0 / 24 + x * (1.0 / 120) + x2 * (1.0 / 720)));
    return (Lanes)((Words)series + ((Words)shifted << 52));
}

ALWAYS_INLINE Lanes lanes_exp(Lanes a) {
    return lanes_exp2(a * LANES_LOG2_E);
}

/* For a positive base. */
ALWAYS_INLINE Lanes lanes_pow(Lanes base, Lanes exponent) {
    return lanes_exp2(exponent * lanes_log2(base));
}

/* The sine of a fraction of a whole turn. */
ALWAYS_INLINE Lanes lanes_sin_turns(Lanes turns) {
    Lanes part = turns - lanes_round(turns), size = lanes_abs(part);
    Lanes x = lanes_flip(lanes_min(size, 0.5 - size), part) * 6.283185307179586, x2 = x * x;
    Lanes tail = 1 - x2 * (1.0 / 42) * (1 - x2 * (1.0 / 72) * (1 - x2 * (1.0 / 110)));
    return x * (1 - x2 * (1.0 / 6) * (1 - x2 * (1.0 / 20) * tail));
}

ALWAYS_INLINE Lanes lanes_cos_turns(Lanes turns) {
    return lanes_sin_turns(turns + 0.25);
}

/* The angle of a point as a fraction of a whole turn, from -0.5 to 0.5. */
ALWAYS_INLINE Lanes lanes_atan2_turns(Lanes y, Lanes x) {
    Lanes across = lanes_abs(x), up = lanes_abs(y), low = lanes_min(across, up),
          high = lanes_max(lanes_max(across, up), lanes(1e-300));
    /* Measured from the nearer of the axis and the diagonal, the tangent is small enough for Taylor's series.
     */
    Bits diagonal = lanes_less(0.41421356 * high, low);
    Lanes t = lanes_select(diagonal, low - high, low) / lanes_select(diagonal, low + high, high), t2 = t * t;
    Lanes turns =
        t * (1 / 6.283185307179586) *
        (1 - t2 * (1.0 / 3 -
                   t2 * (1.0 / 5 - t2 * (1.0 / 7 - t2 * (1.0 / 9 - t2 * (1.0 / 11 - t2 * (1.0 / 13)))))));
    turns += lanes_select(diagonal, lanes(0.125), lanes(0));
    turns = lanes_select(lanes_less(across, up), 0.25 - turns, turns);
    return lanes_flip(lanes_select(lanes_less(x, lanes(0)), 0.5 - turns, turns), y);
}

#endif
