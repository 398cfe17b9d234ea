/* Which solids a point is inside. */
#ifndef SCENE_ENCLOSURE_H
#define SCENE_ENCLOSURE_H

#include "integrators/tracer.h"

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

/* Where eye rays start. */
static inline Vec3 stage_eye(const Stage *stage) {
    const Camera *camera = &stage->scene->settings.camera;
    return vec_add(
        camera->from,
        vec_scale(stage->view.ahead, camera->near + 0x1p-36 * (camera->near + vec_reach(camera->from))));
}

#endif
