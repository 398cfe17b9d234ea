/* What a transform does to normals, where it is applied to the vertices themselves. */
#ifndef MESH_NORMAL_H
#define MESH_NORMAL_H

#include "base/transform.h"

static inline bool normal_is_mirrored(const Transform *t) {
    return vec_dot(vec_from(t->m[0]), vec_cross(vec_from(t->m[1]), vec_from(t->m[2]))) < 0;
}

/* Of unit length, or zero. It goes by the cofactors, which exist even if the transform has no inverse. */
static inline Vec3 normal_transformed(const Transform *t, Vec3 normal) {
    Vec3 moved;
    for (int row = 0; row < 3; row++)
        moved.axis[row] =
            vec_dot(vec_cross(vec_from(t->m[(row + 1) % 3]), vec_from(t->m[(row + 2) % 3])), normal);
    return vec_unit(normal_is_mirrored(t) ? vec_scale(moved, -1) : moved);
}

#endif
