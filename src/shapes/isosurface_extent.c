/* Finds how far an isosurface reaches in each direction, by best-first branch and bound over boxes. Intervals
 * rule out what lies beyond it, and points found inside show how much more could be ruled out. */
#include <stdlib.h>

#include "expr/interval.h"
#include "shapes/isosurface.h"

/* For each direction: the instructions that may be run, and the least and most boxes that may be tried. */
enum { EXTENT_WORK = 200000, FEWEST_TRIES = 200, MOST_TRIES = 6000 };

/* The share of the box's size at which the search is content. Along an axis each digit is cheap, and a flat
 * face there may be laid flush with another. */
#define AXIAL_TOLERANCE 0x1p-44
#define OBLIQUE_TOLERANCE 0x1p-20

typedef struct Suspect {
    Bounds box;
    double top; /* none of the solid in it is higher */
} Suspect;

typedef struct ExtentSearch {
    const ExprProgram *function;
    Interval *ranges;
    Bounds *gradients;
    Suspect *heap; /* the boxes that may hold some of the solid, the highest first */
    size_t count;
    Vec3 up;
    double inside; /* the height of the highest point that is known to be */
    int tries;
} ExtentSearch;

static double top_of(Bounds box, Vec3 up) {
    double top = 0;
    for (int axis = 0; axis < 3; axis++)
        top += greater(box.low.axis[axis] * up.axis[axis], box.high.axis[axis] * up.axis[axis]);
    return top;
}

static void push(ExtentSearch *search, Suspect added) {
    size_t at = search->count++;
    for (; at > 0 && search->heap[(at - 1) / 2].top < added.top; at = (at - 1) / 2)
        search->heap[at] = search->heap[(at - 1) / 2];
    search->heap[at] = added;
}

static Suspect pop(ExtentSearch *search) {
    Suspect *heap = search->heap, highest = heap[0], last = heap[--search->count];
    size_t at = 0;
    for (size_t child = 1; child < search->count; at = child, child = 2 * at + 1) {
        child += child + 1 < search->count && heap[child + 1].top > heap[child].top;
        if (heap[child].top <= last.top) break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return highest;
}

static Interval try_box(ExtentSearch *search, Bounds box) {
    search->tries--;
    return expr_over(search->function, box, search->ranges);
}

static int largest_axis(Vec3 v) {
    return v.x >= v.y && v.x >= v.z ? 0 : v.y >= v.z ? 1 : 2;
}

/* Cuts `depth` from the side of the box that faces up along an axis, and gives that slab. */
static Bounds cut(Bounds *box, Vec3 up, int axis, double depth) {
    Bounds slab = *box;
    if (up.axis[axis] < 0)
        slab.high.axis[axis] = box->low.axis[axis] += depth;
    else
        slab.low.axis[axis] = box->high.axis[axis] -= depth;
    return slab;
}

/* Gives the function's value, and notes the point if it is inside. */
static double try_point(ExtentSearch *search, Vec3 point) {
    Interval value = try_box(search, (Bounds){point, point});
    if (interval_always_negative(value)) search->inside = greater(vec_dot(point, search->up), search->inside);
    return value.low;
}

/* Inside the solid, a point's height is below its height minus any positive multiple of the function. With
 * the right multiplier that is nearly level across a small box, so its mean value form is tight to second
 * order. */
static double lagrangian_top(Vec3 up, Bounds box, double at_centre, Bounds gradient) {
    Vec3 half = vec_scale(bounds_size(box), 0.5), slope = bounds_centre(gradient);
    double least = HUGE_VAL, doubt = vec_dot(bounds_size(gradient), half) / 2;
    if (at_centre - doubt > vec_dot(vec_abs(slope), half)) return -HUGE_VAL;
    for (int axis = 0; axis < 3; axis++) {
        double multiplier = up.axis[axis] / slope.axis[axis];
        double rise = vec_dot(vec_abs(vec_sub(up, vec_scale(slope, multiplier))), half);
        if (multiplier > 0) least = lesser(rise + multiplier * (doubt - at_centre), least);
    }
    return vec_dot(bounds_centre(box), up) + least;
}

/* Keeps a part of a suspect, unless it can be ruled out. */
static void consider(ExtentSearch *search, Bounds box, double top) {
    if (interval_never_negative(try_box(search, box))) return;
    Bounds gradient = expr_gradient_over(search->function, search->ranges, search->gradients);
    double at_centre = try_point(search, bounds_centre(box));
    top = lesser(top_of(box, search->up), top);
    if (bounds_is_finite(gradient) && isfinite(at_centre))
        top = lesser(lagrangian_top(search->up, box, at_centre, gradient), top);
    if (top > search->inside) push(search, (Suspect){box, top});
}

/* Tries to halve the gap between a box's top and the highest point inside: from above by shaving the box,
 * else from below by a point under the shaving. This is exact for faces that are square to `up`, and needs no
 * gradient. Failing both, it splits the box. */
static void narrow(ExtentSearch *search, Suspect suspect) {
    Vec3 up = search->up, size = bounds_size(suspect.box);
    Vec3 rise = vec_abs(vec3(size.x * up.x, size.y * up.y, size.z * up.z));
    int axis = largest_axis(rise);
    Bounds rest = suspect.box;
    if (rise.axis[axis] > 0.9 * (rise.x + rise.y + rise.z)) {
        double inside = search->inside, gap = top_of(rest, up) - inside;
        Bounds slab = cut(&rest, up, axis, lesser(size.axis[axis], gap / fabs(up.axis[axis])) / 2);
        if (interval_never_negative(try_box(search, slab))) {
            consider(search, rest, suspect.top);
            return;
        }
        Vec3 point = bounds_centre(rest);
        point.axis[axis] = up.axis[axis] < 0 ? rest.low.axis[axis] : rest.high.axis[axis];
        try_point(search, point);
        if (search->inside > inside) {
            push(search, suspect);
            return;
        }
    }
    axis = largest_axis(size);
    rest = suspect.box;
    consider(search, cut(&rest, up, axis, size.axis[axis] / 2), suspect.top);
    consider(search, rest, suspect.top);
}

static double highest(ExtentSearch *search, Bounds within) {
    Vec3 up = vec_abs(search->up);
    double share = up.x + up.y + up.z > vec_reach(up) ? OBLIQUE_TOLERANCE : AXIAL_TOLERANCE;
    double tolerance = share * vec_dot(up, bounds_size(within));
    search->count = 0;
    search->inside = -HUGE_VAL;
    consider(search, within, HUGE_VAL);
    while (search->count > 0 && search->tries > 0 && search->heap->top - search->inside > tolerance)
        narrow(search, pop(search));
    return search->count ? greater(search->heap->top, search->inside) : search->inside;
}

Bounds isosurface_extent(const Isosurface *surface, Bounds within, const Transform *to_world) {
    const ExprProgram *function = surface->function;
    double usual = lesser(greater(EXTENT_WORK / (double)function->count, FEWEST_TRIES), MOST_TRIES);
    int tries = (int)greater(usual * isosurface_effort(surface), 8);
    /* Each box in the heap has taken two tries. */
    ExtentSearch search = {.function = function,
                           .ranges = malloc(function->count * sizeof(Interval)),
                           .gradients = malloc(function->count * sizeof(Bounds)),
                           .heap = malloc((size_t)tries * sizeof(Suspect))};
    Bounds extent = transform_bounds(to_world, within);
    for (int side = 0; side < 6 && search.ranges && search.gradients && search.heap; side++) {
        int axis = side / 2;
        double sign = side % 2 ? 1 : -1;
        search.up = vec_scale(vec_from(to_world->m[axis]), sign);
        search.tries = tries;
        (side % 2 ? &extent.high : &extent.low)->axis[axis] =
            sign * highest(&search, within) + to_world->m[axis][3];
    }
    free(search.ranges);
    free(search.gradients);
    free(search.heap);
    return bounds_is_empty(extent) ? bounds_empty() : extent;
}
