/* The box around a prism, from how far it reaches in each direction.
 *
 * At one height that is the section's support function. Over the heights it is a maximum of smooth functions,
 * which is found by branch and bound on their second derivatives. Fillets are allowed for as
 * if the outline were convex, and under a twist as if it were smooth, which errs outward by a part of their
 * radius. */
#include "shapes/prism.h"

/* The search ends within this share of the prism's size. */
#define SUPPORT_ACCURACY 0x1p-46
/* A side within this many radians of facing a direction counts as facing it. */
#define FACE_ON 0x1p-20

typedef struct SupportSearch {
    const Prism *prism;
    Point2 across; /* the direction, in the section's plane */
    double up;
    double retreat; /* of the support, for each unit of inset */
    double tolerance, best;

    /* The heights in hand, by a parameter: the height itself, or for a fillet the angle round it. */
    double fillet; /* 1 for that of the top, -1 for that of the bottom, or 0 */
    double bend;   /* bounds the second derivative by the parameter */
} SupportSearch;

static double support_at(SupportSearch *search, double parameter) {
    const Prism *prism = search->prism;
    double y = parameter, inset = 0;
    if (search->fillet != 0) {
        y = (search->fillet > 0 ? prism->high : prism->low) -
            search->fillet * prism->round * (1 - cos(parameter));
        inset = prism->round * (1 - sin(parameter));
    }
    double support = search->up * y;
    if (search->retreat > 0)
        support += prism_scale(prism, y) *
                   (section_support(&prism->section, point2_rotate(search->across, prism_untwist(prism, y))) -
                    inset * search->retreat);
    search->best = greater(search->best, support);
    return support;
}

static void search_between(SupportSearch *search, double from, double at_from, double to, double at_to) {
    double most = greater(at_from, at_to) + search->bend * (to - from) * (to - from) / 8,
           middle = (from + to) / 2;
    if (!(most > search->best + search->tolerance) || middle == from || middle == to) return;
    double at_middle = support_at(search, middle);
    if (at_from > at_to) search_between(search, from, at_from, middle, at_middle);
    search_between(search, middle, at_middle, to, at_to);
    if (!(at_from > at_to)) search_between(search, from, at_from, middle, at_middle);
}

static void search_heights(SupportSearch *search, double fillet, double bend, double from, double to) {
    search->fillet = fillet;
    search->bend = bend;
    double at_from = support_at(search, from), at_to = support_at(search, to);
    search_between(search, from, at_from, to, at_to);
}

/* The section lies in a wedge at its farthest corner, and an inset moves the wedge's tip along its mitre. */
static double corner_retreat(const Section *section, Point2 direction) {
    const SectionEdge *edges = section->edges, *tip = edges;
    for (uint32_t i = 1; i < section->edge_count; i++)
        if (point2_dot(edges[i].from, direction) > point2_dot(tip->from, direction)) tip = &edges[i];
    double straight = point2_length(direction);
    Point2 right = section_edge_direction(tip), left = right;
    for (uint32_t i = 0; i < section->edge_count; i++) {
        if (point2_equal(edges[i].from, tip->from)) continue;
        Point2 side = point2_unit(point2_sub(edges[i].from, tip->from));
        if (point2_dot(side, direction) > -FACE_ON * straight) return straight;
        if (point2_cross(right, side) < 0) right = side;
        if (point2_cross(left, side) > 0) left = side;
    }
    double opening = point2_cross(right, left);
    return opening > FACE_ON ? greater(-point2_dot(point2_add(left, right), direction) / opening, straight)
                             : straight;
}

static double support(const Prism *prism, Vec3 direction) {
    SupportSearch search = {
        .prism = prism, .across = {direction.x, -direction.z}, .up = direction.y, .best = -HUGE_VAL};
    double across = point2_length(search.across), round = prism->round;
    double scale = greater(prism_scale(prism, prism->low), prism_scale(prism, prism->high));
    double twist = fabs(prism->twist), flare = fabs(prism->flare), reach = across * prism->radius;
    search.retreat = round > 0 && twist == 0 ? corner_retreat(&prism->section, search.across) : across;
    search.tolerance = SUPPORT_ACCURACY * (reach * scale + fabs(search.up) * (prism->high - prism->low));

    /* From one whole turn to the next the support changes by a constant, so the first or the last has the
     * most. */
    double slope = reach * (flare + scale * twist) + fabs(search.up),
           bend = reach * twist * (2 * flare + scale * twist);
    double low = prism->low + round, high = prism->high - round, pitch = 2 * VEC_PI / twist;
    search_heights(&search, 0, bend, low, lesser(low + pitch, high));
    if (low + pitch < high) search_heights(&search, 0, bend, high - pitch, high);
    if (round > 0) {
        bend = round * (bend * round + slope + search.retreat * (3 * flare * round + scale));
        search_heights(&search, 1, bend, 0, VEC_PI / 2);
        search_heights(&search, -1, bend, 0, VEC_PI / 2);
    }
    return search.best;
}

Bounds prism_bounds(const void *shape, const Transform *to_world) {
    const Prism *prism = shape;
    if (prism->section.edge_count == 0) return bounds_empty();
    Bounds bounds;
    for (int axis = 0; axis < 3; axis++) {
        Vec3 row = vec_from(to_world->m[axis]);
        bounds.low.axis[axis] = to_world->m[axis][3] - support(prism, vec_scale(row, -1));
        bounds.high.axis[axis] = to_world->m[axis][3] + support(prism, row);
    }
    return bounds;
}
