/* The half of space that lies at most `distance` along a unit normal. */
#ifndef SHAPES_PLANE_H
#define SHAPES_PLANE_H

#include "base/vec.h"

typedef struct Plane {
    Vec3 normal;
    double distance;
} Plane;

#endif
