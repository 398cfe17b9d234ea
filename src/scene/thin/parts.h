/* The parts of a scene that are so thin, as the camera sees them, that they may slip between the rays of
 * neighbouring pixels. Each has a conservative bound: an oriented box, padded by what a pixel covers there.
 * So if the part shows anywhere in a pixel, the ray through the pixel's centre meets the box. */
#ifndef SCENE_THIN_PARTS_H
#define SCENE_THIN_PARTS_H

#include "scene/projection.h"

enum { THIN_FEWEST_SAMPLES = 16, THIN_MOST_SAMPLES = 1024 };

/* The ids of a surface that is made of triangles, or of a hollowed solid. Where a ray hits that anyway, the
 * part is only its tessellation, or a wall that is seen from the side. */
typedef struct IdRange {
    double first, end;
} IdRange;

typedef struct ThinPart {
    Transform to_box; /* from the world to where the box runs from -1 to 1 */
    Bounds bounds;
    IdRange surface;
    float pixels; /* about how many it covers */
    int samples;  /* a power of two: with so many, a pixel finds it several times */
    bool is_gap;  /* it may let light into a shadow */
} ThinPart;

/* A zeroed one is empty. */
typedef struct ThinParts {
    ARRAY(ThinPart) parts;
    Tree tree;
    bool has_gaps;
} ThinParts;

/* `gain` is the exposure, as a factor. It reports a fault, and needs a stack that suits the scene. */
bool thin_parts_find(ThinParts *thin, const Scene *scene, const Projection *projection, double gain);
void thin_parts_free(ThinParts *thin);

#endif
