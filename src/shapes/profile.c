/* Closes a lathe's profile, and follows a smooth one in short steps. */
#include "shapes/profile.h"

#include <stdlib.h>

#include "shapes/profile_curve.h"

/* A step turns by about this many radians, so it strays from the curve by a 10,000th of its radius. */
#define TURN_PER_STEP 0.03

enum { MOST_STEPS_PER_SPAN = 64, MOST_HALVINGS = 4, MOST_STEPS = 1 << 26 };
/* A span that still crosses another after its handles were halved so often is made straight. The search for
 * such spans tries only so many pairs of boxes for each step, which only a scribble needs. */
enum { MOST_SLACKENINGS = 6, PAIRS_PER_STEP = 256 };

typedef struct MadeSpan {
    ProfileSpan curve;
    int slackenings;
    bool is_tangled;
} MadeSpan;

typedef struct Maker {
    ARRAY(Vec3) points;
    bool is_ring; /* its last point is its first */
    ARRAY(MadeSpan) spans;
    ARRAY(ProfileStep) steps;
    ARRAY(size_t) span_of; /* each step's */
    /* A binary tree for finding tangles, as a heap from 1. The steps are its leaves, from `first_leaf`. */
    ARRAY(Bounds) boxes;
    uint32_t first_leaf;
    uint64_t pairs_left;
} Maker;

static bool same_point(Vec3 a, Vec3 b) {
    return a.x == b.x && a.y == b.y;
}

static Vec3 outward(Vec3 along) {
    return vec_unit(vec3(along.y, -along.x, 0));
}

static double angle_between(Vec3 a, Vec3 b) {
    return atan2(fabs(vec_cross(a, b).z), vec_dot(a, b));
}

static bool is_curved(const ProfileSpan *span) {
    return vec_reach(span->leaving) + vec_reach(span->arriving) > 0;
}

static Vec3 weigh(const ProfileSpan *span, double chord, double leaving, double arriving) {
    return vec_add(vec_scale(vec_sub(span->to, span->from), chord),
                   vec_add(vec_scale(span->leaving, 3 * leaving), vec_scale(span->arriving, 3 * arriving)));
}

static Vec3 point_on(const ProfileSpan *span, double t) {
    double s = 1 - t;
    Vec3 point =
        t == 1 ? span->to : vec_add(span->from, weigh(span, t * t * (3 - 2 * t), t * s * s, -t * t * s));
    return vec3(greater(point.x, 0), point.y, 0);
}

static Vec3 direction_on(const ProfileSpan *span, double t) {
    double s = 1 - t;
    Vec3 along = weigh(span, 6 * t * s, s * (1 - 3 * t), t * (3 * t - 2));
    return vec_reach(along) > 0 ? along : vec_sub(span->to, span->from);
}

/* Short handles gather a span's turning near its ends, and there a step is halved. */
static bool add_step(Maker *maker, size_t index, double start, double end, int halvings) {
    const ProfileSpan *span = &maker->spans.items[index].curve;
    ProfileStep step = {.from = point_on(span, start),
                        .to = point_on(span, end),
                        .from_normal = outward(direction_on(span, start)),
                        .to_normal = outward(direction_on(span, end))};
    if (halvings < MOST_HALVINGS && angle_between(step.from_normal, step.to_normal) > 3 * TURN_PER_STEP)
        return add_step(maker, index, start, (start + end) / 2, halvings + 1) &&
               add_step(maker, index, (start + end) / 2, end, halvings + 1);
    if (same_point(step.from, step.to) || (step.from.x == 0 && step.to.x == 0)) return true;
    return maker->steps.count < MOST_STEPS && array_push(&maker->steps, step) &&
           array_push(&maker->span_of, index);
}

static bool add_steps(Maker *maker) {
    maker->steps.count = maker->span_of.count = 0;
    for (size_t i = 0; i < maker->spans.count; i++) {
        const ProfileSpan *span = &maker->spans.items[i].curve;
        Vec3 chord = vec_sub(span->to, span->from);
        double turn =
            angle_between(direction_on(span, 0), chord) + angle_between(direction_on(span, 1), chord);
        int count = (int)lesser(1 + turn / TURN_PER_STEP, MOST_STEPS_PER_SPAN);
        for (int k = 0; k < count; k++)
            if (!add_step(maker, i, (double)k / count, (k + 1.0) / count, 0)) return false;
    }
    return true;
}

/* Twice the area that the closed profile holds; negative if it runs clockwise. */
static double signed_area(const Maker *maker) {
    double area = 0;
    const Vec3 *p = maker->points.items;
    for (size_t i = 1; i < maker->points.count; i++) area += (p[i].x + p[i - 1].x) * (p[i].y - p[i - 1].y);
    return area;
}

static bool read_points(Maker *maker, const ShapeArguments *arguments, Context *context) {
    for (size_t i = 0; i + 1 < arguments->count; i += 2) {
        Vec3 point = vec3(arguments->numbers[i], arguments->numbers[i + 1], 0);
        if (point.x < 0) {
            diag_error(context, shape_span(arguments, i, 1), "a radius cannot be negative");
            return false;
        }
        if (maker->points.count && same_point(point, maker->points.items[maker->points.count - 1])) continue;
        if (!array_push(&maker->points, point)) {
            diag_out_of_memory(context);
            return false;
        }
    }
    double area = signed_area(maker);
    if (!maker->points.items || area == 0) {
        diag_error(context, arguments->span,
                   "this profile encloses nothing: it needs some width and some height");
        return false;
    }
    Vec3 *first = maker->points.items, *last = first + maker->points.count - 1;
    maker->is_ring = same_point(*first, *last);
    for (; area < 0 && first < last; first++, last--) {
        Vec3 swapped = *first;
        *first = *last;
        *last = swapped;
    }
    return true;
}

static bool add_straight(Maker *maker, Vec3 from, Vec3 to) {
    return array_push(&maker->spans, (MadeSpan){.curve = {.from = from, .to = to}});
}

static bool add_spans(Maker *maker, const ShapeArguments *arguments) {
    const Vec3 *p = maker->points.items;
    size_t last = maker->points.count - 1;
    Transform identity = transform_identity();
    Bounds all = shape_points_bounds(p, last + 1, &identity);
    ProfilePoints points = {p,          last + 1,       all.low.y,
                            all.high.y, maker->is_ring, cos_degrees(arguments->crease) - 1e-9};
    bool ok = maker->is_ring || add_straight(maker, vec3(0, p[0].y, 0), p[0]);
    for (size_t i = 0; ok && i < last; i++)
        ok = arguments->smoothing == SMOOTHING_SMOOTH
                 ? array_push(&maker->spans, (MadeSpan){.curve = profile_curve_span(&points, i)})
                 : add_straight(maker, p[i], p[i + 1]);
    return ok && (maker->is_ring || add_straight(maker, p[last], vec3(0, p[last].y, 0)));
}

static bool add_boxes(Maker *maker) {
    size_t first_leaf = 1;
    while (first_leaf < maker->steps.count) first_leaf *= 2;
    if (!array_reserve(&maker->boxes, 2 * first_leaf)) return false;
    Bounds *boxes = maker->boxes.items;
    for (size_t i = 0; i < 2 * first_leaf; i++) boxes[i] = bounds_empty();
    for (size_t i = 0; i < maker->steps.count; i++)
        boxes[first_leaf + i] =
            bounds_with(bounds_with(bounds_empty(), maker->steps.items[i].from), maker->steps.items[i].to);
    for (size_t i = first_leaf - 1; i > 0; i--) boxes[i] = bounds_union(boxes[2 * i], boxes[2 * i + 1]);
    maker->first_leaf = (uint32_t)first_leaf;
    return true;
}

static bool straddles(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
    Vec3 along = vec_sub(b, a);
    return vec_cross(along, vec_sub(c, a)).z * vec_cross(along, vec_sub(d, a)).z < 0;
}

static bool lines_cross(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
    return straddles(a, b, c, d) && straddles(c, d, a, b);
}

/* Marks the spans whose steps cross under two nodes of one level, unless the points were given so. */
static void find_tangles(Maker *maker, uint32_t first, uint32_t second) {
    if (maker->pairs_left == 0) return;
    maker->pairs_left--;
    if (bounds_is_empty(bounds_overlap(maker->boxes.items[first], maker->boxes.items[second]))) return;
    if (first < maker->first_leaf) {
        for (uint32_t i = 2 * first; i < 2 * first + 2; i++)
            for (uint32_t k = i > 2 * second ? i : 2 * second; k < 2 * second + 2; k++)
                find_tangles(maker, i, k);
        return;
    }
    first -= maker->first_leaf;
    second -= maker->first_leaf;
    const ProfileStep *a = &maker->steps.items[first], *b = &maker->steps.items[second];
    MadeSpan *of_a = &maker->spans.items[maker->span_of.items[first]];
    MadeSpan *of_b = &maker->spans.items[maker->span_of.items[second]];
    if (lines_cross(a->from, a->to, b->from, b->to) &&
        !lines_cross(of_a->curve.from, of_a->curve.to, of_b->curve.from, of_b->curve.to))
        of_a->is_tangled = of_b->is_tangled = true;
}

/* Draws the spans that cross each other nearer to their chords. False if there were none. */
static bool slacken_tangles(Maker *maker) {
    maker->pairs_left = (uint64_t)PAIRS_PER_STEP * maker->steps.count;
    find_tangles(maker, 1, 1);
    bool changed = false;
    for (size_t i = 0; i < maker->spans.count; i++) {
        MadeSpan *span = &maker->spans.items[i];
        if (!span->is_tangled || !is_curved(&span->curve)) continue;
        double share = ++span->slackenings > MOST_SLACKENINGS ? 0 : 0.5;
        span->curve.leaving = vec_scale(span->curve.leaving, share);
        span->curve.arriving = vec_scale(span->curve.arriving, share);
        span->is_tangled = false;
        changed = true;
    }
    return changed;
}

static bool follow_spans(Maker *maker, bool is_smooth) {
    for (int round = 0;; round++) {
        if (!add_steps(maker)) return false;
        if (!is_smooth || round == 4 * MOST_SLACKENINGS) return true;
        if (!add_boxes(maker)) return false;
        if (!slacken_tangles(maker)) return true;
    }
}

static bool store(Profile *profile, const Maker *maker, Arena *arena) {
    double whole = 0, so_far = 0;
    for (size_t i = 0; i < maker->steps.count; i++)
        whole += vec_length(vec_sub(maker->steps.items[i].to, maker->steps.items[i].from));
    for (size_t i = 0; i < maker->steps.count; i++) {
        ProfileStep *step = &maker->steps.items[i];
        step->from_length = so_far;
        step->to_length = so_far += vec_length(vec_sub(step->to, step->from)) / whole;
    }
    profile->count = (uint32_t)maker->steps.count;
    profile->steps = arena_copy(arena, maker->steps.items, profile->count * sizeof(ProfileStep));
    return profile->steps && ring_tree_build(&profile->tree, profile->steps, profile->count, arena);
}

bool profile_make(Profile *profile, const ShapeArguments *arguments, ShapeBuilder *builder) {
    profile->is_smooth = arguments->smoothing == SMOOTHING_SMOOTH;
    Maker maker = {0};
    bool ok = read_points(&maker, arguments, builder->context) &&
              ((add_spans(&maker, arguments) && follow_spans(&maker, profile->is_smooth) &&
                store(profile, &maker, builder->arena)) ||
               diag_out_of_memory(builder->context));
    free(maker.points.items);
    free(maker.spans.items);
    free(maker.steps.items);
    free(maker.span_of.items);
    free(maker.boxes.items);
    return ok;
}
