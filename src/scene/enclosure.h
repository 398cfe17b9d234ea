/* Which solids a point is inside. */
#ifndef SCENE_ENCLOSURE_H
#define SCENE_ENCLOSURE_H

#include "scene/intersect.h"
#include "scene/locate.h"

typedef struct Enclosure {
    double solid;    /* the id of the shape, or of its Csg */
    double id;       /* of the shape whose face is the way out */
    double distance; /* to that face */
} Enclosure;

/* The innermost first. */
typedef struct Enclosures {
    Enclosure of[MEDIA_MOST];
    int count;
} Enclosures;

#define find_enclosures SIMD_NAME(find_enclosures)
void find_enclosures(Tracer *tracer, Vec3 point, Enclosures *enclosures);

/* The clear ones among them. */
#define find_media SIMD_NAME(find_media)
void find_media(Tracer *tracer, Vec3 point, Media *media);

#endif
