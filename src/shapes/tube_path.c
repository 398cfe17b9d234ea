/* Lays a tube's path through its points.
 *
 * A smooth one is the interpolating cubic spline, whose curvature is continuous, so that reflections have no
 * kinks. Its knots are centripetal (Lee, 1989), which tames it where the points are unevenly spaced. The
 * radius is a monotone cubic (Fritsch and Butland, 1984), so it stays between the radii that were given. */
#include "shapes/tube_path.h"

#include <stdlib.h>

/* Each round of Gauss-Seidel iteration at least halves the error. */
enum { SPLINE_ROUNDS = 48 };

typedef struct Knot {
    TubeBall ball;
    double interval; /* of the spline's parameter, to the next knot */
    Vec3 chord;      /* to the next knot, for each unit of that parameter */
    double widening; /* likewise */
    bool is_corner;  /* or an end */
    Vec3 velocity;   /* unless it is a corner */
    double growth;   /* of the radius; likewise */
} Knot;

/* Knot `count - 1` is followed by knot 0. */
typedef struct Spline {
    Knot *knots;
    size_t count;
} Spline;

static Knot *knot_after(const Spline *spline, size_t i) {
    return &spline->knots[i + 1 < spline->count ? i + 1 : 0];
}

static Knot *knot_before(const Spline *spline, size_t i) {
    return &spline->knots[i > 0 ? i - 1 : spline->count - 1];
}

/* A point that is given twice over counts once, with the larger of its radii. */
static bool merge_ball(TubeBall *kept, TubeBall ball, double tolerance) {
    if (vec_reach(vec_sub(kept->centre, ball.centre)) > tolerance) return false;
    kept->radius = greater(kept->radius, ball.radius);
    return true;
}

static void read_knots(Spline *spline, const ShapeArguments *arguments) {
    double reach = 0;
    for (size_t i = 1; i < arguments->count; i++) reach = greater(reach, fabs(arguments->numbers[i]));
    double tolerance = 0x1p-44 * reach;
    for (size_t i = 0; i < arguments->count / 3; i++) {
        TubeBall ball = {vec_from(arguments->numbers + 1 + 3 * i),
                         arguments->radii ? arguments->radii[i] : arguments->numbers[0]};
        if (i == 0 || !merge_ball(&spline->knots[spline->count - 1].ball, ball, tolerance))
            spline->knots[spline->count++].ball = ball;
    }
    if (arguments->closed && spline->count > 1 &&
        merge_ball(&spline->knots[0].ball, spline->knots[spline->count - 1].ball, tolerance))
        spline->count--;
}

static void find_corners(const Spline *spline, const ShapeArguments *arguments) {
    for (size_t i = 0; i < spline->count; i++) {
        Knot *knot = &spline->knots[i];
        Vec3 chord = vec_sub(knot_after(spline, i)->ball.centre, knot->ball.centre);
        knot->interval = greater(sqrt(vec_length(chord)), 1e-150);
        knot->velocity = knot->chord = vec_scale(chord, 1 / knot->interval);
        knot->widening = (knot_after(spline, i)->ball.radius - knot->ball.radius) / knot->interval;
    }
    double least_cosine =
        arguments->smoothing == SMOOTHING_SMOOTH ? cos_degrees(arguments->crease) - 1e-9 : 2;
    for (size_t i = 0; i < spline->count; i++) {
        Knot *knot = &spline->knots[i];
        const Knot *before = knot_before(spline, i);
        knot->is_corner = (!arguments->closed && (i == 0 || i + 1 == spline->count)) ||
                          vec_dot(vec_unit(before->chord), vec_unit(knot->chord)) < least_cosine;
        double product = before->widening * knot->widening;
        knot->growth = product > 0 ? 2 * product / (before->widening + knot->widening) : 0;
    }
}

/* The velocity at one end of a span. Next to a corner the span is a parabola, and between two it is straight.
 */
static Vec3 velocity_at(const Knot *end, const Knot *other, Vec3 chord) {
    if (!end->is_corner) return end->velocity;
    return other->is_corner ? chord : vec_sub(vec_scale(chord, 2), other->velocity);
}

/* Gives each knot the velocity at which the spans on its two sides bend alike. */
static void relax(const Spline *spline) {
    for (size_t i = 0; i < spline->count; i++) {
        Knot *knot = &spline->knots[i];
        if (knot->is_corner) continue;
        const Knot *before = knot_before(spline, i);
        Vec3 from_before = vec_sub(vec_scale(before->chord, 3), velocity_at(before, knot, before->chord));
        Vec3 from_after =
            vec_sub(vec_scale(knot->chord, 3), velocity_at(knot_after(spline, i), knot, knot->chord));
        double share = knot->interval / (knot->interval + before->interval);
        knot->velocity = vec_add(vec_scale(from_before, share / 2), vec_scale(from_after, (1 - share) / 2));
    }
}

/* The coefficients of the cubic Hermite curve. */
static void hermite(double from, double to, double start, double end, double power[4]) {
    power[0] = from;
    power[1] = start;
    power[2] = 3 * (to - from) - 2 * start - end;
    power[3] = start + end - 2 * (to - from);
}

static TubeSpan span_between(const Knot *from, const Knot *to) {
    TubeSpan span = {.runs_on = !to->is_corner};
    Vec3 start = vec_scale(velocity_at(from, to, from->chord), from->interval);
    Vec3 end = vec_scale(velocity_at(to, from, from->chord), from->interval);
    for (int axis = 0; axis < 3; axis++) {
        double power[4];
        hermite(from->ball.centre.axis[axis], to->ball.centre.axis[axis], start.axis[axis], end.axis[axis],
                power);
        for (int i = 0; i < 4; i++) span.centre[i].axis[axis] = power[i];
    }
    hermite(from->ball.radius, to->ball.radius,
            from->interval * (from->is_corner ? from->widening : from->growth),
            from->interval * (to->is_corner ? from->widening : to->growth), span.radius);
    return span;
}

static bool store_spans(Tube *tube, const Spline *spline, bool closed, ShapeBuilder *builder) {
    tube->span_count = (uint32_t)(spline->count - !closed);
    TubeSpan *spans = arena_alloc(builder->arena, tube->span_count * sizeof *spans);
    if (!(tube->spans = spans)) return diag_out_of_memory(builder->context);
    double whole = 0, so_far = 0;
    for (size_t i = 0; i < tube->span_count; i++)
        whole += spline->knots[i].interval * spline->knots[i].interval;
    for (size_t i = 0; i < tube->span_count; i++) {
        const Knot *knot = &spline->knots[i];
        spans[i] = span_between(knot, knot_after(spline, i));
        spans[i].from_length = so_far;
        spans[i].to_length = so_far += knot->interval * knot->interval / whole;
    }
    return true;
}

bool tube_make_path(Tube *tube, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Spline spline = {calloc(arguments->count / 3, sizeof(Knot)), 0};
    if (!spline.knots) return diag_out_of_memory(builder->context);
    read_knots(&spline, arguments);
    bool ok =
        spline.count > 1 || diag_error(builder->context, arguments->span,
                                       "all of this TUBE's points are at one place, so it has no length");
    if (ok) {
        find_corners(&spline, arguments);
        for (int round = 0; tube->is_smooth && round < SPLINE_ROUNDS; round++) relax(&spline);
        ok = store_spans(tube, &spline, arguments->closed, builder);
    }
    free(spline.knots);
    return ok;
}
