/* Runs a program across lanes: along stretches of rays, and at points. */
#ifndef EXPR_EVALUATE_H
#define EXPR_EVALUATE_H

#include "base/packet.h"
#include "expr/program.h"

/* A Taylor model of the second order. At s, from 0 to 1, the function lies within error * s^2 of
 * value + slope * s + curve * s^2. */
typedef struct Taylor {
    Lanes value, slope, curve, error;
} Taylor;

/* A model along start + way * s. */
typedef struct ExprStretch {
    Vecs start, way;
    Taylor model;
    /* The model holds for s up to this, which may exceed 1. Beyond it there may be a jump, a pole, or the
     * edge of where the function is defined. */
    Lanes reach;
} ExprStretch;

/* Fills in the first output's model and reach, for `count` stretches. */
#define expr_along SIMD_NAME(expr_along)
void expr_along(const ExprProgram *program, ExprStretch *stretches, int count);

/* A vector square to the surface where the first output changes sign, at points within `tolerance` of it.
 * That is the gradient, unless the function jumps there. */
#define expr_normal SIMD_NAME(expr_normal)
Vecs expr_normal(const ExprProgram *program, Vecs point, Lanes tolerance);

/* The outputs; 0 for those that it lacks. */
#define expr_values SIMD_NAME(expr_values)
Vecs expr_values(const ExprProgram *program, Vecs point);

/* One operation on numbers. It is not one that reads a scale, an offset or a phasor. */
#define expr_fold SIMD_NAME(expr_fold)
double expr_fold(ExprOperation operation, Vec3 operands);

/* The least s at which value + slope * s + curve * s^2 goes below zero, from a value that is not. It is
 * infinite if there is none, and zero if that cannot be told. */
ALWAYS_INLINE Lanes expr_first_root(Lanes value, Lanes slope, Lanes curve) {
    Lanes zero = lanes(0), discriminant = slope * slope - 4 * curve * value;
    Lanes sum = lanes_abs(slope) + lanes_sqrt(lanes_max(zero, discriminant));
    Bits falls = lanes_less(slope, zero);
    Lanes root = lanes_select(falls, 2 * value, sum) / lanes_select(falls, sum, -2 * curve);
    Bits never = lanes_less(discriminant, zero) | (lanes_at_most(zero, slope) & lanes_at_most(zero, curve));
    return lanes_select(never, lanes(HUGE_VAL), lanes_max(root, zero));
}

#endif
