/* The slab test of a box, and where a picture lies on one. */
#ifndef SHAPES_BOX_H
#define SHAPES_BOX_H

#include "shapes/collector.h"

/* Where rays enter and leave the slab of each axis, and the box. */
typedef struct BoxClip {
    Vecs in, out;
    Lanes enter, leave;
} BoxClip;

ALWAYS_INLINE Vecs box_slope(Vecs d) {
    return (Vecs){1 / lanes_nonzero(d.x), 1 / lanes_nonzero(d.y), 1 / lanes_nonzero(d.z)};
}

/* `low` and `high` lead from the rays' origins to the box's corners. */
ALWAYS_INLINE BoxClip box_clip_offsets(Vecs low, Vecs high, Vecs slope) {
    low = vecs_mul(low, slope);
    high = vecs_mul(high, slope);
    Vecs in = {lanes_min(low.x, high.x), lanes_min(low.y, high.y), lanes_min(low.z, high.z)};
    Vecs out = {lanes_max(low.x, high.x), lanes_max(low.y, high.y), lanes_max(low.z, high.z)};
    return (BoxClip){in, out, vecs_largest(in), lanes_min(out.x, lanes_min(out.y, out.z))};
}

ALWAYS_INLINE BoxClip box_clip(Bounds box, Vecs origin, Vecs slope) {
    return box_clip_offsets(vecs_sub(vecs(box.low), origin), vecs_sub(vecs(box.high), origin), slope);
}

/* Each face holds the whole picture. `p` is measured from the centre, and its face is square to `facing`. */
static inline Uv box_uv(Vec3 size, uint32_t facing, Vec3 p) {
    Vec3 normal = vec3(0, 0, 0);
    normal.axis[facing] = copysign(1, p.axis[facing]);
    for (int axis = 0; axis < 3; axis++)
        p.axis[axis] = size.axis[axis] > 0 ? p.axis[axis] / size.axis[axis] : 0;
    Uv across = shape_flat_uv(normal, p);
    return (Uv){across.u + 0.5, across.v + 0.5};
}

#endif
