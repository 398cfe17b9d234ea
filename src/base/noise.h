/* Smooth noise in space. */
#ifndef BASE_NOISE_H
#define BASE_NOISE_H

#include "base/vec.h"

/* From -1 to 1, with features about one unit wide; the same on every machine. */
double noise_at(Vec3 point);

#endif
