/* Where rays are inside an endless cone: the arithmetic that the cone and the lathe share. */
#ifndef SHAPES_CONE_SPAN_H
#define SHAPES_CONE_SPAN_H

#include "base/packet.h"

/* `o` and `d` are the ray's parts square to the axis. The cone's radius is `radius` where the ray starts, and
 * grows by `growth` for each unit along it. Gives the rays that are ever inside.
 *
 * The side is at a t^2 + 2 b t + c = 0, and Lagrange's identity gives b^2 - a c without its cancellation. */
ALWAYS_INLINE Bits cone_span(Vecs o, Vecs d, Lanes radius, Lanes growth, Bits bits, Lanes *in, Lanes *out) {
    const Lanes zero = lanes(0), endless = lanes(HUGE_VAL);
    Vecs spread = vecs_sub(vecs_scale(d, radius), vecs_scale(o, growth)), twist = vecs_cross(o, d);
    Lanes a = vecs_dot(d, d) - growth * growth, room = vecs_dot(spread, spread) - vecs_dot(twist, twist);
    Bits steep = lanes_less(a, zero);
    bits &= lanes_at_most(zero, room) | steep;
    *in = *out = zero;
    if (!bits) return 0;

    Lanes b = vecs_dot(o, d) - growth * radius, c = vecs_dot(o, o) - radius * radius;
    Lanes q = -(b + lanes_flip(lanes_sqrt(lanes_max(room, zero)), b));
    Lanes first = q / a, second = c / q, low = lanes_min(second, first), high = lanes_max(second, first);
    Bits parallel = lanes_equal(q, zero) & lanes_equal(a, zero), widens = lanes_less(zero, growth);
    /* A steep ray passes through both halves of the double cone, and only one is ours. */
    *in = lanes_select(parallel | (steep & ~widens), -endless, lanes_select(steep, high, low));
    *out = lanes_select(parallel | (steep & widens), endless, lanes_select(steep, low, high));
    return bits & (~parallel | lanes_less(c, zero));
}

#endif
