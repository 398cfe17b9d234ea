/* Screen bins: the top of the scene's BVH, projected on the picture. Most blocks of most pictures show a
 * shape or two at most, and their eye rays then need no traversal. */
#ifndef SCENE_SCREEN_BINS_H
#define SCENE_SCREEN_BINS_H

#include "base/region.h"
#include "scene/scene.h"

enum { SCREEN_BINS_MOST = BVH_WIDTH * BVH_WIDTH, SHORTLIST_MOST = 3 };

/* Outside these pixels, no eye ray meets the object, or the cell. */
typedef struct ScreenBin {
    int left, top, right, bottom;
    bool is_object;
    uint32_t object;
} ScreenBin;

/* Any of the world's objects is in one of the bins. */
typedef struct ScreenBins {
    ScreenBin bins[SCREEN_BINS_MOST];
    int count;
} ScreenBins;

/* The world's objects that some rays may meet. If it is not complete, they may meet any. */
typedef struct Shortlist {
    bool is_complete;
    int count;
    uint32_t objects[SHORTLIST_MOST];
} Shortlist;

/* One bin that holds everything. */
void screen_bins_all(ScreenBins *screen);
/* `pitch` is a pixel's size, as in a Projection. */
void screen_bins_find(ScreenBins *screen, const Scene *scene, double pitch);
/* Keeps the bins that reach into a region. */
void screen_bins_narrow(const ScreenBins *screen, Region region, ScreenBins *narrow);
void screen_bins_shortlist(const ScreenBins *screen, Region region, Shortlist *shortlist);

#endif
