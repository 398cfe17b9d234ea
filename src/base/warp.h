/* Warps from the unit square to discs and directions, and the frames that directions are given in. */
#ifndef BASE_WARP_H
#define BASE_WARP_H

#include "base/lanes_math.h"
#include "base/packet.h"

/* An orthonormal basis. */
typedef struct Frame {
    Vecs x, y, z;
} Frame;

ALWAYS_INLINE Frame frame_about(Vecs z) {
    Vecs x = vecs_unit(vecs_perpendicular(z));
    return (Frame){x, vecs_cross(z, x), z};
}

ALWAYS_INLINE Vecs frame_to_world(const Frame *frame, Vecs v) {
    return vecs_step(vecs_step(vecs_scale(frame->z, v.z), frame->x, v.x), frame->y, v.y);
}

ALWAYS_INLINE Vecs frame_to_local(const Frame *frame, Vecs v) {
    return (Vecs){vecs_dot(frame->x, v), vecs_dot(frame->y, v), vecs_dot(frame->z, v)};
}

/* At `radius` from the z axis, and a fraction of a turn about it. */
ALWAYS_INLINE Vecs warp_cylindrical(Lanes radius, Lanes turn, Lanes z) {
    return (Vecs){radius * lanes_cos_turns(turn), radius * lanes_sin_turns(turn), z};
}

/* The pdf is z / pi. */
ALWAYS_INLINE Vecs warp_cosine_hemisphere(Lanes u, Lanes v) {
    return warp_cylindrical(lanes_sqrt(u), v, lanes_sqrt(1 - u));
}

/* Uniform within a cone about z. `opening` is one less the cosine of its half angle: 2 for the sphere. */
ALWAYS_INLINE Vecs warp_cone(Lanes opening, Lanes u, Lanes v) {
    Lanes drop = u * opening;
    return warp_cylindrical(lanes_sqrt(drop * (2 - drop)), v, 1 - drop);
}

/* The mirror image of a direction in the plane with this unit normal. */
ALWAYS_INLINE Vecs vecs_reflect(Vecs direction, Vecs normal) {
    return vecs_step(direction, normal, -2 * vecs_dot(direction, normal));
}

/* Mirrors the directions that point away from `side`. */
ALWAYS_INLINE Vecs vecs_keep_to_side(Vecs direction, Vecs side) {
    Bits astray = lanes_less(vecs_dot(direction, side), lanes(0));
    return astray ? vecs_select(astray, vecs_reflect(direction, side), direction) : direction;
}

#endif
