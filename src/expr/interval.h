/* Bounds a function over a box, and shortens it for that box (Keeter, "Massively parallel rendering of
 * complex closed-form implicit surfaces", 2020). */
#ifndef EXPR_INTERVAL_H
#define EXPR_INTERVAL_H

#include "base/vec.h"
#include "expr/program.h"

/* It holds all the values that are defined, but for rounding. With none, low > high. */
typedef struct Interval {
    double low, high;
    bool partial; /* some may be undefined */
} Interval;

/* Bounds each instruction in `ranges`, and gives those of the first output. */
Interval expr_over(const ExprProgram *program, Bounds box, Interval *ranges);

/* Bounds the first output's gradient over the box that gave `ranges`, with `gradients` for room. They are
 * infinite where it may jump or be undefined. */
Bounds expr_gradient_over(const ExprProgram *program, const Interval *ranges, Bounds *gradients);

/* The program without the choices that those ranges settle, as from expr_link. */
ExprProgram *expr_prune(const ExprProgram *program, const Interval *ranges);

/* An undefined value is not negative. */
static inline bool interval_never_negative(Interval range) {
    return range.low >= 0;
}

static inline bool interval_always_negative(Interval range) {
    return range.high < 0 && !range.partial;
}

#endif
