/* Elementary functions across lanes, good to the last digit or two and the same on every machine. A surface
 * is found to fifteen digits, for which those of base/lanes_math.h are too rough. All pass a NaN on. */
#ifndef EXPR_ELEMENTARY_H
#define EXPR_ELEMENTARY_H

#include "base/array.h"
#include "base/lanes_math.h"
#include "base/vec.h"

#define EXPR_RADIAN (VEC_PI / 180)

/* ln 2 in two parts, the first so short that its multiples are exact. */
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33

typedef struct Phasor {
    Lanes sin, cos;
} Phasor;

ALWAYS_INLINE Bits exact_undefined(Lanes a) {
    return ~lanes_equal(a, a) & ALL_LANES;
}

/* `value` in the lanes of `defined`. */
ALWAYS_INLINE Lanes exact_where(Bits defined, Lanes value) {
    return lanes_select(defined, value, lanes(NAN));
}

ALWAYS_INLINE Lanes exact_truth(Bits holds) {
    return lanes_select(holds, lanes(1), lanes(0));
}

/* By Horner's rule, from the constant term up. */
ALWAYS_INLINE Lanes exact_polynomial(Lanes x, const double *coefficients, size_t count) {
    Lanes sum = lanes(coefficients[count - 1]);
#pragma GCC unroll 24
    for (size_t i = count - 1; i > 0; i--) sum = sum * x + coefficients[i - 1];
    return sum;
}

/* 1 + z/3 + z^2/5 + ...: the series of atanh and of atan. */
ALWAYS_INLINE Lanes exact_odd_series(Lanes z, size_t terms) {
    static const double reciprocals[] = {1.0,      1.0 / 3,  1.0 / 5,  1.0 / 7,  1.0 / 9,  1.0 / 11, 1.0 / 13,
                                         1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23, 1.0 / 25, 1.0 / 27,
                                         1.0 / 29, 1.0 / 31, 1.0 / 33, 1.0 / 35, 1.0 / 37, 1.0 / 39};
    return exact_polynomial(z, reciprocals, terms);
}

ALWAYS_INLINE Lanes exact_divide(Lanes a, Lanes b) {
    return a / exact_where(lanes_less(lanes(0), lanes_abs(b)), b);
}

/* Exact at multiples of 90 degrees. */
ALWAYS_INLINE Phasor exact_phasor(Lanes degrees) {
    static const double sine[] = {1,
                                  -1.0 / 6,
                                  1.0 / 120,
                                  -1.0 / 5040,
                                  1.0 / 362880,
                                  -1.0 / 39916800,
                                  1.0 / 6227020800,
                                  -1.0 / 1307674368000};
    static const double cosine[] = {1,
                                    -1.0 / 2,
                                    1.0 / 24,
                                    -1.0 / 720,
                                    1.0 / 40320,
                                    -1.0 / 3628800,
                                    1.0 / 479001600,
                                    -1.0 / 87178291200,
                                    1.0 / 20922789888000};
    Lanes shifted = degrees * (1.0 / 90) + LANES_ROUNDER;
    Lanes x = (degrees - (shifted - LANES_ROUNDER) * 90) * EXPR_RADIAN;
    x = lanes_min(lanes(1), lanes_max(lanes(-1), x)); /* an angle too large to reduce */
    Words s = (Words)(x * exact_polynomial(x * x, sine, COUNT_OF(sine)));
    Words c = (Words)exact_polynomial(x * x, cosine, COUNT_OF(cosine));
    Words quadrant = (Words)shifted, swap = (s ^ c) & -(quadrant & 1);
    return (Phasor){lanes_flip((Lanes)(s ^ swap), (Lanes)(quadrant << 62)),
                    lanes_flip((Lanes)(c ^ swap), (Lanes)((quadrant + 1) << 62))};
}

/* In degrees. */
ALWAYS_INLINE Lanes exact_atan2(Lanes y, Lanes x) {
    Lanes rise = lanes_abs(y), run = lanes_abs(x), small = lanes_min(rise, run), large = lanes_max(rise, run);
    Bits wide = lanes_less(large * 0.41421356, small);
    Lanes t = lanes_select(wide, small - large, small) /
              lanes_max(lanes_select(wide, small + large, large), lanes(0x1p-1022));
    Lanes angle = t * exact_odd_series(-t * t, 20) * (1 / EXPR_RADIAN) + 45 * exact_truth(wide);
    angle = lanes_select(lanes_less(run, rise), 90 - angle, angle);
    angle = lanes_select(lanes_less(x, lanes(0)), 180 - angle, angle);
    return exact_where(~exact_undefined(rise + run), lanes_select(lanes_less(y, lanes(0)), -angle, angle));
}

/* It stays finite. */
ALWAYS_INLINE Lanes exact_exp(Lanes a) {
    static const double series[] = {1,
                                    1,
                                    1.0 / 2,
                                    1.0 / 6,
                                    1.0 / 24,
                                    1.0 / 120,
                                    1.0 / 720,
                                    1.0 / 5040,
                                    1.0 / 40320,
                                    1.0 / 362880,
                                    1.0 / 3628800,
                                    1.0 / 39916800,
                                    1.0 / 479001600,
                                    1.0 / 6227020800};
    Lanes x = lanes_clamp(a, -700, 709), shifted = x * LANES_LOG2_E + LANES_ROUNDER;
    Lanes whole = shifted - LANES_ROUNDER;
    Lanes part = exact_polynomial((x - whole * LN2_HIGH) - whole * LN2_LOW, series, COUNT_OF(series));
    return lanes_select(lanes_less(lanes(-700), a), (Lanes)((Words)part + ((Words)shifted << 52)),
                        lanes_max(lanes(0), a));
}

ALWAYS_INLINE Lanes exact_log(Lanes a) {
    const Words one = (Words)lanes(1);
    Words biased = ((Words)a + (one - (Words)lanes(M_SQRT1_2))) >> 52;
    Lanes m = (Lanes)((Words)a - (biased << 52) + one), s = (m - 1) / (m + 1);
    Lanes exponent = (Lanes)(biased | (Words)lanes(0x1p52)) - (0x1p52 + 1023);
    return exact_where(lanes_less(lanes(0), a),
                       exponent * LN2_HIGH + (2 * s * exact_odd_series(s * s, 11) + exponent * LN2_LOW));
}

/* For a positive exponent. */
ALWAYS_INLINE Lanes exact_power(Lanes base, double exponent) {
    return lanes_select(lanes_equal(base, lanes(0)), base, exact_exp(exponent * exact_log(base)));
}

#endif
