/* The clear solids that a ray is inside. */
#ifndef MATERIALS_MEDIUM_H
#define MATERIALS_MEDIUM_H

#include "base/vec.h"

enum { MEDIA_MOST = 16 };

/* Shapes of one substance stand for each other, which is how loose polygons bound a medium together.
 * A Csg may have faces of several substances, so it is known by its `solid`. */
typedef struct Medium {
    double solid; /* the id of a Csg, or NOT_CSG */
    float ior;
    Color absorb;
} Medium;

#define NOT_CSG (-1.0)

/* In the order entered. The last is the one that bends and dims light. */
typedef struct Media {
    int count;
    Medium entered[MEDIA_MOST];
} Media;

bool medium_same(const Medium *a, const Medium *b);
Medium media_innermost(const Media *media);
void media_enter(Media *media, const Medium *medium);
/* False if the ray was not known to be inside it. */
bool media_leave(Media *media, const Medium *medium);

#endif
