/* The table of the kinds of shape. */
#include "shapes/type.h"

#define X(KIND, name) [SHAPE_##KIND] = &SIMD_NAME(name##_type),
const ShapeType *const shape_types[SHAPE_KIND_COUNT] = {SHAPE_TABLE(X)};
