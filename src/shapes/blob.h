/* Balls that flow together. Each adds strength * (1 - (distance / reach)^2)^2 to a field, and the solid is
 * where the field is above the threshold.
 *
 * Space is cut into cells, and only those that the surface may pass through are kept, each with the balls
 * that reach it. So a ray pays nothing for the space inside the solid, nor for most of that within a ball's
 * reach. */
#ifndef SHAPES_BLOB_H
#define SHAPES_BLOB_H

#include "shapes/type.h"

typedef struct BlobBall {
    Vec3 centre;
    double reach, strength;
    double per_square; /* one over the reach squared */
} BlobBall;

/* Cells do not overlap, and where the surface passes from one to another they have the very same side. */
typedef struct BlobCell {
    Bounds box;
    uint32_t first, count; /* in `cell_balls` */
} BlobCell;

typedef struct Blob {
    double threshold;
    const BlobBall *balls;
    uint32_t ball_count;
    uint32_t most_in_cell;
    const BlobCell *cells;
    const uint32_t *cell_balls; /* each cell's are in rising order, so that their sums are rounded alike */
    Vec3 centre;
    const Tree *tree; /* of the cells */
} Blob;

/* These serve as a ShapeType's. */
bool blob_make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder);
Bounds blob_bounds(const void *shape, const Transform *to_world);

#endif
