/* Draws a curve through a profile's points that keeps their shape.
 *
 * Left alone, it follows a circle through points that lie on one. Beside a sharp turn or a much shorter span
 * that would overshoot, so, as in monotone interpolation (Fritsch and Carlson, 1980), the control points of
 * each span are held near the box of its two ends: first by turning the tangent, and then by shortening it.
 */
#include "shapes/profile_curve.h"

/* The share of that box by which a control point may leave it. The curve then leaves it by about 5%. */
#define OVERHANG 0.35
/* A control point keeps this share of its span's smaller radius. */
#define LEAST_RADIUS 0.85
/* A control point lies off its chord by at most this share of the next span's length, and by less if that
 * span is a mere rim, so many times shorter. */
#define SWING 0.5
#define RIM_RATIO 4
/* In radians: three points are in line below the first. Spans on an arc are alike to within a half, and more
 * closely as their turns near the second. */
#define IN_LINE 1e-6
#define SHARPEST_ARC 1.75

/* The spans that meet at a point. Both are zero at an end. */
typedef struct Joint {
    Vec3 in, out;
    double turn; /* in radians, counter-clockwise */
    bool is_smooth;
} Joint;

/* A curve that ends on the axis goes on in its own mirror image. */
static Joint joint_at(const ProfilePoints *points, size_t i) {
    const Vec3 *p = points->at;
    size_t last = points->count - 1;
    if ((i == 0 || i == last) && !points->is_ring && p[i].x > 0) return (Joint){.turn = VEC_PI};
    Vec3 before = i > 0 ? p[i - 1] : points->is_ring ? p[last - 1] : vec3(-p[1].x, p[1].y, 0);
    Vec3 after = i < last ? p[i + 1] : points->is_ring ? p[1] : vec3(-p[last - 1].x, p[last - 1].y, 0);
    Vec3 in = vec_sub(p[i], before), out = vec_sub(after, p[i]), a = vec_unit(in), b = vec_unit(out);
    return (Joint){in, out, atan2(vec_cross(a, b).z, vec_dot(a, b)), vec_dot(a, b) >= points->least_cosine};
}

static double likeness(double a, double b) {
    return lesser(a / b, b / a);
}

/* Points that are spread evenly round an arc mean that arc, even where it is widest between two of them. */
static bool is_on_arc(const Joint *start, const Joint *end) {
    if (!start->is_smooth || !end->is_smooth || start->turn * end->turn <= 0) return false;
    double length = vec_length(start->out);
    double evenness =
        lesser(likeness(start->turn, end->turn),
               lesser(likeness(vec_length(start->in), length), likeness(vec_length(end->out), length)));
    return evenness >= greater(0.5, greater(fabs(start->turn), fabs(end->turn)) / SHARPEST_ARC);
}

/* What holds one span in. */
typedef struct SpanLimits {
    Vec3 line; /* the chord's direction */
    double length;
    Bounds room; /* for the control points */
    bool is_straight;
} SpanLimits;

static SpanLimits limits_of(const ProfilePoints *points, size_t i) {
    Vec3 from = points->at[i], to = points->at[i + 1], chord = vec_sub(to, from);
    Joint start = joint_at(points, i), end = joint_at(points, i + 1);
    SpanLimits limits = {vec_unit(chord), vec_length(chord), bounds_everything(),
                         fabs(start.turn) < IN_LINE || fabs(end.turn) < IN_LINE};
    if (!is_on_arc(&start, &end)) {
        Vec3 overhang = vec_scale(vec_abs(chord), OVERHANG);
        limits.room = (Bounds){vec_sub(vec_min(from, to), overhang), vec_add(vec_max(from, to), overhang)};
        /* A pot goes on standing on its foot. */
        limits.room.low.y = greater(limits.room.low.y, points->bottom);
        limits.room.high.y = lesser(limits.room.high.y, points->top);
    }
    limits.room.low.x = greater(limits.room.low.x, LEAST_RADIUS * lesser(from.x, to.x));
    return limits;
}

/* Drops as much of a tangent's components as would take the control point out of its room. `side` is 1 at the
 * span's start, and -1 at its end. */
static Vec3 hold_tangent(const SpanLimits *limits, Vec3 at, double side, Vec3 tangent) {
    if (limits->is_straight) return limits->line;
    double handle = side * limits->length / 3;
    Vec3 control = vec_max(vec_min(vec_scale(tangent, handle), vec_sub(limits->room.high, at)),
                           vec_sub(limits->room.low, at));
    return vec_scale(control, 1 / handle);
}

/* Zero at a corner. The shorter span has more say, as in a parabola through the three points. */
static Vec3 tangent_at(const ProfilePoints *points, size_t i) {
    Joint joint = joint_at(points, i);
    if (!joint.is_smooth) return vec3(0, 0, 0);
    Vec3 tangent = vec_unit(vec_add(vec_scale(vec_unit(joint.in), sqrt(vec_length(joint.out))),
                                    vec_scale(vec_unit(joint.out), sqrt(vec_length(joint.in)))));
    size_t last = points->count - 1;
    if (i > 0 || points->is_ring) {
        SpanLimits before = limits_of(points, (i > 0 ? i : last) - 1);
        if (before.is_straight) return before.line;
        tangent = hold_tangent(&before, points->at[i], -1, tangent);
    }
    if (i < last || points->is_ring) {
        SpanLimits after = limits_of(points, i < last ? i : 0);
        tangent = hold_tangent(&after, points->at[i], 1, tangent);
    }
    return vec_unit(tangent);
}

/* The longest handle in that direction that stays in the room, and swings no farther than allowed. */
static double hold_handle(const SpanLimits *limits, Vec3 at, Vec3 direction, double handle, double swing) {
    for (int axis = 0; axis < 2; axis++) {
        double part = direction.axis[axis];
        Vec3 wall = part > 0 ? limits->room.high : limits->room.low;
        if (part != 0) handle = lesser(handle, (wall.axis[axis] - at.axis[axis]) / part);
    }
    return lesser(swing / fabs(vec_cross(direction, limits->line).z), handle);
}

static double swing_beside(Vec3 next_span, double length) {
    double next = vec_length(next_span);
    return SWING * next * lesser(RIM_RATIO * next / length, 1);
}

static Vec3 mirror_in(Vec3 direction, Vec3 line) {
    return vec_sub(vec_scale(line, 2 * vec_dot(direction, line)), direction);
}

/* At a corner, a span does as it does at its other end. */
ProfileSpan profile_curve_span(const ProfilePoints *points, size_t first) {
    ProfileSpan span = {.from = points->at[first], .to = points->at[first + 1]};
    SpanLimits limits = limits_of(points, first);
    Vec3 start = tangent_at(points, first), end = tangent_at(points, first + 1), line = limits.line;
    if (limits.is_straight || vec_reach(start) + vec_reach(end) == 0) return span;
    double start_swing = swing_beside(joint_at(points, first).in, limits.length);
    double end_swing = swing_beside(joint_at(points, first + 1).out, limits.length);
    if (vec_reach(start) == 0) {
        start = vec_unit(hold_tangent(&limits, span.from, 1, mirror_in(end, line)));
        start_swing = end_swing;
    } else if (vec_reach(end) == 0) {
        end = vec_unit(hold_tangent(&limits, span.to, -1, mirror_in(start, line)));
        end_swing = start_swing;
    }
    /* This length of handle makes a cubic follow a circle. */
    double turn = acos(lesser(vec_dot(start, line), 1)) + acos(lesser(vec_dot(end, line), 1));
    double handle = limits.length * 2 / (3 + 3 * cos(lesser(turn / 2, VEC_PI / 2)));
    span.leaving = vec_scale(start, hold_handle(&limits, span.from, start, handle, start_swing));
    span.arriving = vec_scale(end, hold_handle(&limits, span.to, vec_scale(end, -1), handle, end_swing));
    return span;
}
