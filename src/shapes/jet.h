/* Functions of one variable with bounds on their second derivatives, and finding all their roots. */
#ifndef SHAPES_JET_H
#define SHAPES_JET_H

#include "base/vec.h"

/* A function's value and slope at a point, and the most that its second derivative comes to within some
 * radius of there: a Taylor model of the first order. */
typedef struct Jet {
    double value, slope, bend;
} Jet;

/* a + b * s */
static inline Jet jet_step(Jet a, Jet b, double s) {
    return (Jet){a.value + b.value * s, a.slope + b.slope * s, a.bend + b.bend * fabs(s)};
}

static inline Jet jet_mul(Jet a, Jet b, double radius) {
    double a_slope = fabs(a.slope) + a.bend * radius, a_value = fabs(a.value) + a_slope * radius;
    double b_slope = fabs(b.slope) + b.bend * radius, b_value = fabs(b.value) + b_slope * radius;
    return (Jet){a.value * b.value, a.slope * b.value + a.value * b.slope,
                 a.bend * b_value + 2 * a_slope * b_slope + a_value * b.bend};
}

typedef struct JetSolver {
    Jet (*function)(const void *user, double t, double radius);
    void (*found)(void *user, double root);
    void *user;
    double resolution; /* of t */
} JetSolver;

/* Reports each place from `from` to `to` where the function turns negative, or ceases to be. */
void jet_find_roots(const JetSolver *solver, double from, double to);

#endif
