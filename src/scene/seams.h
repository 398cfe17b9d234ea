/* Seams: where neighbouring rays hit different surfaces, there may be a gap between them that neither saw. */
#ifndef SCENE_SEAMS_H
#define SCENE_SEAMS_H

#include "scene/scene.h"

typedef struct HitKey {
    double id;   /* of the shape; negative if the ray hit none */
    double part; /* as in Candidates */
} HitKey;

/* Whether two hits are on different shapes, or on polygons that have no corner in common. */
bool seam_between(const Scene *scene, HitKey a, HitKey b);
/* The same for any two of four hits, unless they are on polygons too small to tell. */
bool seam_among(const Scene *scene, const HitKey keys[4]);

#endif
