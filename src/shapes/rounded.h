/* Convex solids with rounded edges: all that is within a radius of a smaller convex core.
 *
 * The distance from a convex set is a convex function along a ray. So Newton's method, started where the ray
 * enters the sharp solid, falls straight to the first crossing and never passes it; on a flat face it is
 * there already. The last crossing is found in the same way from the far side. */
#ifndef SHAPES_ROUNDED_H
#define SHAPES_ROUNDED_H

#include "base/number.h"
#include "shapes/collector.h"

/* A tangent ray takes about 25. */
enum { ROUNDED_MOST_STEPS = 64 };

typedef struct Rounding {
    double radius;
    double tolerance; /* the rounding error in a distance from the core */
} Rounding;

/* The vector to a point from the nearest point of the shape's core. */
typedef Vecs CoreOffset(const void *shape, Vecs point);

/* Reports a radius above `most`. `size` is the distance from the shape's centre to its farthest point. */
static inline bool rounding_make(Rounding *rounding, const ShapeArguments *arguments, double most,
                                 double size, Context *context) {
    /* With a radius near the rounding error, there would be no digits left for the normal. */
    *rounding = (Rounding){lesser(greater(arguments->round, 0x1p-24 * size), most), 0x1p-48 * size};
    if (arguments->round <= most * (1 + 1e-9)) return true;
    char text[NUMBER_TEXT_SIZE];
    diag_error(context, arguments->round_span, "this ROUND is too large: the shape has room for at most %s",
               number_format(text, most, 10));
    diag_hint(context, "a ball of that radius must fit inside the shape");
    return false;
}

static inline Bounds rounding_bounds(Rounding rounding, Bounds of_core, const Transform *to_world) {
    Vec3 ball = shape_ball_reach(rounding.radius, to_world);
    return (Bounds){vec_sub(of_core.low, ball), vec_add(of_core.high, ball)};
}

/* How far the rays go from `start` to the surface. Gives those that reach it within `length`. */
ALWAYS_INLINE Bits rounding_approach(Rounding rounding, CoreOffset *offset_of, const void *shape, Vecs start,
                                     Vecs d, Lanes length, Bits bits, Lanes *gone) {
    *gone = lanes(0);
    Bits going = bits;
    for (int step = 0; step < ROUNDED_MOST_STEPS && going; step++) {
        Vecs offset = offset_of(shape, vecs_step(start, d, *gone));
        Lanes distance = vecs_length(offset), excess = distance - rounding.radius;
        going &= lanes_less(lanes(rounding.tolerance), excess);
        if (!going) break;
        Lanes closing = -vecs_dot(offset, d);
        lanes_put(gone, going, *gone + excess * distance / closing);
        bits &= ~going | (lanes_less(lanes(0), closing) & lanes_at_most(*gone, length));
        going &= bits;
    }
    return bits;
}

/* Reports the crossings of rays that are in the sharp solid from `in` to `out`. All have part 0. */
ALWAYS_INLINE void rounding_intersect(Rounding rounding, CoreOffset *offset_of, const void *shape, Vecs o,
                                      Vecs d, Lanes in, Lanes out, int chunk, Bits bits,
                                      HitCollector *collector) {
    bool wants_each = collector->mode == COLLECT_EACH;
    if (!wants_each) bits &= lanes_less(lanes(0), out);
    Lanes gone;
    bits = rounding_approach(rounding, offset_of, shape, vecs_step(o, d, in), d, out - in, bits, &gone);
    in += gone;
    Bits leaving = wants_each ? bits : bits & lanes_at_most(in, lanes(0));
    bits &= ~leaving | rounding_approach(rounding, offset_of, shape, vecs_step(o, d, out),
                                         vecs_scale(d, lanes(-1)), out - in, leaving, &gone);
    if (bits) collector_add_span(collector, chunk, bits, in, lanes(0), out - gone, lanes(0));
}

#endif
