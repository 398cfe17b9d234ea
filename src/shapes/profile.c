/* Closes a lathe's profile, and follows a smooth one in short steps. */
#include "shapes/profile.h"

#include <stdlib.h>

/* A step turns by about this many radians at most, so it strays from the curve by a 10,000th of its radius.
 */
#define TURN_PER_STEP 0.03

enum { MOST_STEPS_PER_SPAN = 64, MOST_STEPS = 1 << 26 };

typedef struct Maker {
    ARRAY(Vec3) points;
    ARRAY(ProfileStep) steps;
    bool is_ring;        /* its last point is its first */
    double least_cosine; /* of a turn that is rounded off; above 1 for a straight profile */
} Maker;

static bool same_point(Vec3 a, Vec3 b) {
    return a.x == b.x && a.y == b.y;
}

static Vec3 outward(Vec3 along) {
    return vec_unit(vec3(along.y, -along.x, 0));
}

static bool add_step(Maker *maker, Vec3 from, Vec3 to, Vec3 from_along, Vec3 to_along) {
    if (same_point(from, to) || (from.x == 0 && to.x == 0)) return true;
    return maker->steps.count < MOST_STEPS &&
           array_push(&maker->steps, (ProfileStep){from, to, outward(from_along), outward(to_along), 0, 0});
}

static bool add_straight(Maker *maker, Vec3 from, Vec3 to) {
    return add_step(maker, from, to, vec_sub(to, from), vec_sub(to, from));
}

/* The curve's direction at one end of the span from point `i` on; zero at a corner. A curve that ends on the
 * axis goes on in its own mirror image. The shorter span has more say, as in a parabola through the three. */
static Vec3 direction_at(const Maker *maker, size_t i) {
    const Vec3 *p = maker->points.items;
    size_t last = maker->points.count - 1;
    if ((i == 0 || i == last) && !maker->is_ring && p[i].x > 0) return vec3(0, 0, 0);
    Vec3 before = i > 0 ? p[i - 1] : maker->is_ring ? p[last - 1] : vec3(-p[1].x, p[1].y, 0);
    Vec3 after = i < last ? p[i + 1] : maker->is_ring ? p[1] : vec3(-p[last - 1].x, p[last - 1].y, 0);
    Vec3 in = vec_sub(p[i], before), out = vec_sub(after, p[i]);
    if (vec_dot(vec_unit(in), vec_unit(out)) < maker->least_cosine) return vec3(0, 0, 0);
    return vec_unit(vec_add(vec_scale(vec_unit(in), sqrt(vec_length(out))),
                            vec_scale(vec_unit(out), sqrt(vec_length(in)))));
}

static Vec3 mirror_in(Vec3 direction, Vec3 line) {
    return vec_sub(vec_scale(line, 2 * vec_dot(direction, line)), direction);
}

static Vec3 weigh(const Vec3 terms[3], double a, double b, double c) {
    return vec_add(vec_scale(terms[0], a), vec_add(vec_scale(terms[1], b), vec_scale(terms[2], c)));
}

/* A cubic Hermite curve, whose speed at the ends makes it follow a circle through points that lie on one. */
static bool add_span(Maker *maker, size_t i) {
    Vec3 from = maker->points.items[i], to = maker->points.items[i + 1], chord = vec_sub(to, from),
         line = vec_unit(chord);
    Vec3 start = direction_at(maker, i), end = direction_at(maker, i + 1);
    if (vec_reach(start) + vec_reach(end) == 0) return add_straight(maker, from, to);
    if (vec_reach(start) == 0) start = mirror_in(end, line);
    if (vec_reach(end) == 0) end = mirror_in(start, line);
    double turn = acos(lesser(vec_dot(start, line), 1)) + acos(lesser(vec_dot(end, line), 1));
    double speed = vec_length(chord) * 2 / (1 + cos(lesser(turn / 2, VEC_PI / 2)));
    Vec3 terms[3] = {chord, vec_scale(start, speed), vec_scale(end, speed)}, here = from, along = start;
    int count = (int)lesser(1 + turn / TURN_PER_STEP, MOST_STEPS_PER_SPAN);
    for (int k = 1; k <= count; k++) {
        double t = (double)k / count, s = 1 - t;
        Vec3 next = k == count ? to : vec_add(from, weigh(terms, t * t * (3 - 2 * t), t * s * s, -t * t * s));
        Vec3 next_along = weigh(terms, 6 * t * s, s * (1 - 3 * t), t * (3 * t - 2));
        next.x = greater(next.x, 0);
        if (!add_step(maker, here, next, along, next_along)) return false;
        here = next;
        along = next_along;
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
        if (point.x < 0)
            return diag_error(context, shape_span(arguments, i, 1), "a radius cannot be negative");
        if (maker->points.count && same_point(point, maker->points.items[maker->points.count - 1])) continue;
        if (!array_push(&maker->points, point)) return diag_out_of_memory(context);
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

static bool add_steps(Maker *maker) {
    if (!maker->points.items) return false;
    Vec3 first = maker->points.items[0], last = maker->points.items[maker->points.count - 1];
    if (!maker->is_ring && !add_straight(maker, vec3(0, first.y, 0), first)) return false;
    for (size_t i = 0; i + 1 < maker->points.count; i++)
        if (!add_span(maker, i)) return false;
    if (!maker->is_ring && !add_straight(maker, last, vec3(0, last.y, 0))) return false;

    double whole = 0, so_far = 0;
    for (size_t i = 0; i < maker->steps.count; i++)
        whole += vec_length(vec_sub(maker->steps.items[i].to, maker->steps.items[i].from));
    for (size_t i = 0; i < maker->steps.count; i++) {
        ProfileStep *step = &maker->steps.items[i];
        step->from_length = so_far;
        step->to_length = so_far += vec_length(vec_sub(step->to, step->from)) / whole;
    }
    return true;
}

static bool store(Profile *profile, const Maker *maker, Arena *arena) {
    profile->count = (uint32_t)maker->steps.count;
    for (profile->first_leaf = 1; profile->first_leaf < profile->count;) profile->first_leaf *= 2;
    Bounds *boxes = arena_alloc(arena, (size_t)2 * profile->first_leaf * sizeof *boxes);
    profile->boxes = boxes;
    profile->steps = arena_copy(arena, maker->steps.items, profile->count * sizeof(ProfileStep));
    if (!boxes || !profile->steps) return false;
    for (uint32_t i = 0; i < profile->first_leaf; i++)
        boxes[profile->first_leaf + i] =
            i < profile->count
                ? bounds_with(bounds_with(bounds_empty(), profile->steps[i].from), profile->steps[i].to)
                : bounds_empty();
    for (size_t i = profile->first_leaf - 1; i > 0; i--)
        boxes[i] = bounds_union(boxes[2 * i], boxes[2 * i + 1]);
    return true;
}

bool profile_make(Profile *profile, const ShapeArguments *arguments, ShapeBuilder *builder) {
    profile->is_smooth = arguments->smoothing == SMOOTHING_SMOOTH;
    Maker maker = {.least_cosine = profile->is_smooth ? cos_degrees(arguments->crease) - 1e-9 : 2};
    bool ok = read_points(&maker, arguments, builder->context) &&
              ((add_steps(&maker) && store(profile, &maker, builder->arena)) ||
               diag_out_of_memory(builder->context));
    free(maker.points.items);
    free(maker.steps.items);
    return ok;
}
