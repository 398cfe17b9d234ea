/* The bounds of what planes enclose, found by clipping each plane by all the others. */
#include "shapes/polytope.h"

#include <string.h>

/* Using only some of the planes gives a larger box, which is still right, and keeps the work in bounds. */
enum { MOST_PLANES = 256, BOX_SIDES = 6, MOST_CORNERS = 2 * MOST_PLANES };

/* An open side is closed this many times the planes' distance away. */
#define FAR_FACTOR 1e5

typedef struct Face {
    Vec3 corners[MOST_CORNERS];
    int count;
} Face;

static void clip(Face *face, Plane plane) {
    Vec3 kept[MOST_CORNERS];
    int count = 0;
    for (int i = 0; i < face->count && count + 2 <= MOST_CORNERS; i++) {
        Vec3 a = face->corners[i], b = face->corners[(i + 1) % face->count];
        double over_a = vec_dot(a, plane.normal) - plane.distance,
               over_b = vec_dot(b, plane.normal) - plane.distance;
        if (over_a <= 0) kept[count++] = a;
        if ((over_a <= 0) != (over_b <= 0))
            kept[count++] = vec_add(a, vec_scale(vec_sub(b, a), over_a / (over_a - over_b)));
    }
    memcpy(face->corners, kept, (size_t)count * sizeof *kept);
    face->count = count;
}

static Bounds face_bounds(const Plane *planes, int count, int which, double far, double margin) {
    Plane plane = planes[which];
    Vec3 u = vec_scale(vec_perpendicular(plane.normal), 4 * far), v = vec_cross(plane.normal, u);
    Vec3 centre = vec_scale(plane.normal, plane.distance);
    Face face;
    face.count = 4;
    face.corners[0] = vec_add(centre, u);
    face.corners[1] = vec_add(centre, v);
    face.corners[2] = vec_sub(centre, u);
    face.corners[3] = vec_sub(centre, v);
    for (int i = 0; i < count && face.count; i++)
        if (i != which) clip(&face, (Plane){planes[i].normal, planes[i].distance + margin});
    Bounds bounds = bounds_empty();
    for (int i = 0; i < face.count; i++) bounds = bounds_with(bounds, face.corners[i]);
    return bounds;
}

Bounds polytope_bounds(const Plane *planes, size_t count, Bounds within) {
    Plane used[MOST_PLANES + BOX_SIDES];
    int used_count = 0;
    double reach = bounds_is_finite(within) ? bounds_reach(within) : 0;
    for (size_t i = 0; i < count; i += (count - 1) / MOST_PLANES + 1) {
        used[used_count++] = planes[i];
        reach = greater(reach, fabs(planes[i].distance));
    }
    if (reach == 0) return within;
    double far = bounds_is_finite(within) ? 2 * reach : FAR_FACTOR * reach, margin = 0x1p-44 * far;
    for (int axis = 0; axis < 3; axis++) {
        Vec3 normal = vec3(axis == 0, axis == 1, axis == 2);
        used[used_count++] = (Plane){normal, lesser(within.high.axis[axis], far)};
        used[used_count++] = (Plane){vec_scale(normal, -1), lesser(-within.low.axis[axis], far)};
    }
    Bounds bounds = bounds_empty();
    for (int i = 0; i < used_count; i++)
        bounds = bounds_union(bounds, face_bounds(used, used_count, i, far, margin));
    if (bounds_is_empty(bounds)) return bounds;
    if (!bounds_is_finite(within) && bounds_reach(bounds) > 0.9 * far) return within;
    return bounds_overlap(bounds_padded(bounds, margin), within);
}
