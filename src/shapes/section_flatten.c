/* Follows Bezier curves in short straight edges, which keep the curves' normals for shading. */
#include "shapes/section.h"

/* An edge strays from its curve by this share of the contour's size at most: a quarter of a pixel, when the
 * contour fills a 4K picture. */
#define FLATNESS 0x1p-13
/* In radians. */
#define TURN_PER_EDGE 0.12
/* Fonts round their points to a grid, which leaves kinks in curves that are meant to be smooth. Those up to
 * this many radians are shaded away, since a mirror would show them as bands. */
#define SLIGHTEST_CORNER 0.07

enum { MOST_HALVINGS = 6 };

typedef struct Flattener {
    SectionEdges *edges;
    Context *context;
    Span span;
    double tolerance;
    const Bezier *curve;
    Point2 start_correction, end_correction; /* added to the curve's unit tangent, to smooth its joints */
} Flattener;

typedef struct CurvePoint {
    double t;
    Point2 position, tangent;
} CurvePoint;

/* From one end of the curve, toward the first control point that is somewhere else. */
static Point2 start_tangent(const Bezier *curve) {
    const Point2 *p = curve->control;
    int next = !point2_equal(p[0], p[1]) ? 1 : !point2_equal(p[0], p[2]) ? 2 : 3;
    return point2_unit(point2_sub(p[next], p[0]));
}

static Point2 end_tangent(const Bezier *curve) {
    const Point2 *p = curve->control;
    int before = !point2_equal(p[3], p[2]) ? 2 : !point2_equal(p[3], p[1]) ? 1 : 0;
    return point2_unit(point2_sub(p[3], p[before]));
}

/* De Casteljau's construction, whose last leg is the tangent. */
static CurvePoint curve_point(const Bezier *curve, double t) {
    const Point2 *p = curve->control;
    if (t == 0) return (CurvePoint){0, p[0], start_tangent(curve)};
    if (t == 1) return (CurvePoint){1, p[3], end_tangent(curve)};
    Point2 middle = point2_mix(p[1], p[2], t);
    Point2 a = point2_mix(point2_mix(p[0], p[1], t), middle, t);
    Point2 b = point2_mix(middle, point2_mix(p[2], p[3], t), t);
    return (CurvePoint){t, point2_mix(a, b, t), point2_unit(point2_sub(b, a))};
}

/* Between unit vectors: their distance, which is near enough to the angle. */
static double turn_between(Point2 a, Point2 b) {
    return point2_length(point2_sub(a, b));
}

static Point2 shading_normal(const Flattener *flattener, const CurvePoint *point) {
    Point2 correction = point2_mix(flattener->start_correction, flattener->end_correction, point->t);
    return point2_right(point2_unit(point2_add(point->tangent, correction)));
}

/* Equal steps of t turn unequally, so a step that turns too much is halved. */
static bool add_step(const Flattener *flattener, const CurvePoint *from, const CurvePoint *to, int halvings) {
    if (halvings < MOST_HALVINGS && turn_between(from->tangent, to->tangent) > 1.5 * TURN_PER_EDGE) {
        CurvePoint middle = curve_point(flattener->curve, (from->t + to->t) / 2);
        return add_step(flattener, from, &middle, halvings + 1) &&
               add_step(flattener, &middle, to, halvings + 1);
    }
    SectionEdge edge = {.from = from->position,
                        .to = to->position,
                        .from_normal = shading_normal(flattener, from),
                        .to_normal = shading_normal(flattener, to),
                        .length = point2_length(point2_sub(to->position, from->position)),
                        .contour = flattener->curve->contour};
    return point2_equal(edge.from, edge.to) ||
           section_add_edge(flattener->edges, &edge, flattener->span, flattener->context);
}

/* The sagitta of an arc is an eighth of its length times its turn. */
static int count_steps(const Bezier *curve, double tolerance) {
    if (curve->is_straight) return 1;
    Point2 middle = curve_point(curve, 0.5).tangent;
    double turn = turn_between(start_tangent(curve), middle) + turn_between(middle, end_tangent(curve));
    double length = 0;
    for (int i = 0; i < 3; i++) length += point2_length(point2_sub(curve->control[i + 1], curve->control[i]));
    return 1 + (int)greater(sqrt(length * turn / (8 * tolerance)), turn / TURN_PER_EDGE);
}

/* What to add to a curve's tangent so that it agrees with its neighbour's. A straight line does not yield. */
static Point2 joint_correction(const Bezier *curve, Point2 tangent, const Bezier *neighbour, Point2 theirs) {
    if (curve->is_straight || turn_between(tangent, theirs) > SLIGHTEST_CORNER) return (Point2){0, 0};
    return point2_scale(point2_sub(theirs, tangent), neighbour->is_straight ? 1 : 0.5);
}

static bool add_curve(Flattener *flattener, const Bezier *before, const Bezier *curve, const Bezier *after) {
    flattener->curve = curve;
    flattener->start_correction = joint_correction(curve, start_tangent(curve), before, end_tangent(before));
    flattener->end_correction = joint_correction(curve, end_tangent(curve), after, start_tangent(after));
    int count = count_steps(curve, flattener->tolerance);
    CurvePoint from = curve_point(curve, 0);
    for (int i = 1; i <= count; i++) {
        CurvePoint to = curve_point(curve, (double)i / count);
        if (!add_step(flattener, &from, &to, 0)) return false;
        from = to;
    }
    return true;
}

static bool add_contour(Flattener *flattener, const Bezier *curves, size_t count) {
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < 4; k++)
            bounds = bounds_with(bounds, vec3(curves[i].control[k].x, curves[i].control[k].y, 0));
    flattener->tolerance = FLATNESS * vec_reach(bounds_size(bounds));
    for (size_t i = 0; i < count && flattener->tolerance > 0; i++)
        if (!add_curve(flattener, &curves[(i + count - 1) % count], &curves[i], &curves[(i + 1) % count]))
            return false;
    return true;
}

bool section_flatten(SectionEdges *edges, SectionSource source, Context *context) {
    Flattener flattener = {.edges = edges, .context = context, .span = source.span};
    const Beziers *curves = source.curves;
    for (size_t first = 0, end = 0; first < curves->count; first = end) {
        while (end < curves->count && curves->items[end].contour == curves->items[first].contour) end++;
        if (!add_contour(&flattener, curves->items + first, end - first)) return false;
    }
    return true;
}
