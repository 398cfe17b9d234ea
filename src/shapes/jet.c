/* Isolates roots by bisection, until a Taylor model shows that an interval has none or is monotonic. */
#include "shapes/jet.h"

/* Only a multiple root needs more halvings than this, and the search there goes by signs alone. */
enum { MOST_HALVINGS = 200, MOST_NEWTON_STEPS = 64 };

typedef struct RootBracket {
    double from, to;
    bool negative_from, negative_to;
} RootBracket;

/* Newton's method, kept in the bracket. `jet` is that of its middle, and its `bend` holds throughout. */
static double refine(const JetSolver *solver, RootBracket bracket, Jet jet) {
    double t = (bracket.from + bracket.to) / 2, bend = jet.bend;
    for (int i = 0; i < MOST_NEWTON_STEPS && bracket.to - bracket.from > solver->resolution; i++) {
        *((jet.value < 0) == bracket.negative_from ? &bracket.from : &bracket.to) = t;
        double step = jet.value / jet.slope;
        t -= step;
        if (!(t >= bracket.from && t <= bracket.to))
            t = (bracket.from + bracket.to) / 2;
        else if (bend * step * step <= fabs(jet.slope) * solver->resolution)
            break;
        jet = solver->function(solver->user, t, 0);
    }
    return t;
}

static void isolate(const JetSolver *solver, RootBracket bracket, int *halvings) {
    double radius = (bracket.to - bracket.from) / 2, middle = bracket.from + radius;
    Jet jet = solver->function(solver->user, middle, radius);
    bool is_monotonic = fabs(jet.slope) >= jet.bend * radius;
    bool keeps_sign = fabs(jet.value) > (fabs(jet.slope) + jet.bend * radius / 2) * radius;
    if (is_monotonic || keeps_sign || radius <= solver->resolution || ++*halvings > MOST_HALVINGS) {
        if (bracket.negative_from != bracket.negative_to)
            solver->found(solver->user, refine(solver, bracket, jet));
        return;
    }
    isolate(solver, (RootBracket){bracket.from, middle, bracket.negative_from, jet.value < 0}, halvings);
    isolate(solver, (RootBracket){middle, bracket.to, jet.value < 0, bracket.negative_to}, halvings);
}

void jet_find_roots(const JetSolver *solver, double from, double to) {
    int halvings = 0;
    isolate(solver,
            (RootBracket){from, to, solver->function(solver->user, from, 0).value < 0,
                          solver->function(solver->user, to, 0).value < 0},
            &halvings);
}
