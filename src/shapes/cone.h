/* The cone, cut off square at both ends. A cylinder is a cone with no slope, and either may be a regular
 * polygon across. This is what the sharp and the rounded kind share. */
#ifndef SHAPES_CONE_H
#define SHAPES_CONE_H

#include "shapes/type.h"

/* A crossing's part. A polygon's flat sides are numbered on from CONE_SIDE. */
enum { CONE_CAP, CONE_SIDE };

typedef struct Cone {
    Vec3 centre, axis;
    /* The distance from the axis to the side at the centre, and its growth along the axis. */
    double half_length, radius, slope;
    uint32_t sides; /* 0 for a circle */
    bool open;
    const struct ConePolygon *polygon;
} Cone;

typedef struct ConePolygon {
    double half_side, corner; /* half a side's width, and a corner's distance, for each unit of radius */
    Vec3 outward[];           /* from the axis toward each side */
} ConePolygon;

/* These serve as a ShapeType's, for any struct that begins with a Cone. */
bool cone_make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder);
Bounds cone_bounds(const void *shape, const Transform *to_world);
Uv cone_uv(const void *shape, uint32_t part, Vec3 point);

#endif
