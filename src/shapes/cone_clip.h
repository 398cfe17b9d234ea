/* The stretch of each ray that is inside a Cone. */
#ifndef SHAPES_CONE_CLIP_H
#define SHAPES_CONE_CLIP_H

#include "shapes/collector.h"
#include "shapes/cone.h"
#include "shapes/cone_span.h"

typedef struct ConeClip {
    Lanes in, out;
    Lanes in_part, out_part;
} ConeClip;

/* As cone_span, for flat sides: a ray is inside from the last that it enters to the first that it leaves. */
ALWAYS_INLINE Bits cone_clip_polygon(const Cone *cone, Vecs o, Vecs d, Lanes radius, Lanes growth, Bits bits,
                                     ConeClip *clip) {
    clip->in = lanes(-HUGE_VAL);
    clip->out = lanes(HUGE_VAL);
    for (uint32_t i = 0; i < cone->sides; i++) {
        Vecs outward = vecs(cone->polygon->outward[i]);
        Lanes climb = lanes_nonzero(vecs_dot(d, outward) - growth);
        Lanes distance = (radius - vecs_dot(o, outward)) / climb;
        Bits inward = lanes_less(climb, lanes(0));
        Bits later = inward & lanes_less(clip->in, distance),
             sooner = ~inward & lanes_less(distance, clip->out);
        lanes_put(&clip->in, later, distance);
        lanes_put(&clip->in_part, later, lanes(CONE_SIDE + i));
        lanes_put(&clip->out, sooner, distance);
        lanes_put(&clip->out_part, sooner, lanes(CONE_SIDE + i));
    }
    return bits & lanes_less(clip->in, clip->out);
}

/* A little more than the farthest that the cone is from its axis. */
ALWAYS_INLINE double cone_widest(const Cone *cone) {
    return (cone->radius + fabs(cone->slope) * cone->half_length) *
           (cone->sides ? cone->polygon->corner : 1) * (1 + 1e-6);
}

/* The stretch inside the endless cone is cut to the stretch between the caps. `o` is measured from the
 * centre. Gives the rays that have such a stretch. */
ALWAYS_INLINE Bits cone_clip(const Cone *cone, double widest, Vecs o, Vecs d, Bits bits, ConeClip *clip) {
    /* Most rays pass the axis too far off, and that is quick to see. */
    Vecs axis = vecs(cone->axis), across = vecs_cross(d, axis);
    Lanes apart = vecs_dot(o, across);
    bits &= lanes_at_most(apart * apart, widest * widest * vecs_dot(across, across));
    if (!bits) return 0;

    Lanes height = vecs_dot(o, axis), climb = vecs_dot(d, axis);
    Lanes radius = cone->radius + cone->slope * height, growth = cone->slope * climb;
    o = vecs_step(o, axis, -height);
    d = vecs_step(d, axis, -climb);
    clip->in_part = clip->out_part = lanes(CONE_SIDE);
    bits = cone->sides ? cone_clip_polygon(cone, o, d, radius, growth, bits, clip)
                       : cone_span(o, d, radius, growth, bits, &clip->in, &clip->out);
    if (!bits) return 0;

    Lanes per_climb = 1 / lanes_nonzero(climb);
    Lanes bottom = (-cone->half_length - height) * per_climb, top = (cone->half_length - height) * per_climb;
    Lanes cap_in = lanes_min(bottom, top), cap_out = lanes_max(bottom, top);
    lanes_put(&clip->in_part, lanes_at_most(clip->in, cap_in), lanes(CONE_CAP));
    lanes_put(&clip->out_part, lanes_at_most(cap_out, clip->out), lanes(CONE_CAP));
    clip->in = lanes_max(clip->in, cap_in);
    clip->out = lanes_min(clip->out, cap_out);
    return bits & lanes_less(clip->in, clip->out);
}

#endif
