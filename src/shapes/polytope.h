/* The bounds of what planes enclose. */
#ifndef SHAPES_POLYTOPE_H
#define SHAPES_POLYTOPE_H

#include <stddef.h>

#include "shapes/plane.h"

/* A box around the part of `within` that is behind all the planes. It may be larger than need be. */
Bounds polytope_bounds(const Plane *planes, size_t count, Bounds within);

#endif
