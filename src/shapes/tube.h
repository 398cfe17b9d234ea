/* A ball drawn along a path. Its surface is that of a chain of straight links; a smooth path has many short
 * ones, and is shaded by the curve that they follow. */
#ifndef SHAPES_TUBE_H
#define SHAPES_TUBE_H

#include "shapes/type.h"

/* The convex hull of two balls: a band of a cone, which each ball touches along a circle. */
typedef struct TubeLink {
    Vec3 centre[2];
    double radius[2];
    Vec3 axis;
    /* Along the axis from the first centre: the cone's radius there, its growth, and the circles' places. */
    double cone_radius, slope, touch[2];
    double place[2]; /* on the path: a span's number, plus the share of that span */
    Vec3 across;     /* square to the axis, where a picture's seam is */
} TubeLink;

/* The path from one of its points to the next, as cubics in a share from 0 to 1, lowest power first. */
typedef struct TubeSpan {
    Vec3 centre[4];
    double radius[4];
    bool runs_on;       /* into the next, without a corner */
    double from_length; /* along the whole path, from 0 to 1 */
    double to_length;
} TubeSpan;

typedef struct Tube {
    const TubeLink *links;
    const TubeSpan *spans;
    uint32_t link_count, span_count;
    bool is_smooth;
    Bounds surroundings; /* a box that is well clear of it */
    const Tree *tree;
} Tube;

/* These serve as a ShapeType's. */
bool tube_make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder);
Bounds tube_bounds(const void *shape, const Transform *to_world);
Uv tube_uv(const void *shape, uint32_t part, Vec3 point);

/* The normal of the true curved surface near a point on a link, and how far outward that surface lies. */
Vec3 tube_smooth_normal(const Tube *tube, uint32_t part, Vec3 point, double *bulge);

#endif
