/* Where in the picture the top of the scene's tree lies. Most blocks of most pictures show a shape or two at
 * most, and their eye rays then need no tree. */
#ifndef TRACE_COVER_H
#define TRACE_COVER_H

#include "scene/scene.h"
#include "trace/render.h"

enum { COVER_MOST = BVH_WIDTH * BVH_WIDTH, SHORTLIST_MOST = 3 };

/* Outside these pixels, no eye ray meets the object, or the cell. */
typedef struct Patch {
    int left, top, right, bottom;
    bool is_object;
    uint32_t object;
} Patch;

/* Any of the world's objects is in one of the patches. */
typedef struct Cover {
    Patch patches[COVER_MOST];
    int count;
} Cover;

/* The world's objects that some rays may meet. If it is not complete, they may meet any. */
typedef struct Shortlist {
    bool is_complete;
    int count;
    uint32_t objects[SHORTLIST_MOST];
} Shortlist;

/* A cover that tells nothing. */
void cover_all(Cover *cover);
/* `pitch` is a pixel's size, as in the Stage. */
void cover_find(Cover *cover, const Scene *scene, double pitch);
/* Keeps the patches that reach into a region. */
void cover_narrow(const Cover *cover, Region region, Cover *narrow);
void cover_shortlist(const Cover *cover, Region region, Shortlist *shortlist);

#endif
