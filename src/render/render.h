/* From a finished scene to pixels. A function that fails has reported why, unless the work was cancelled. */
#ifndef RENDER_RENDER_H
#define RENDER_RENDER_H

#include "scene/build.h"

typedef enum Simd { SIMD_BASELINE, SIMD_AVX2, SIMD_AVX512, SIMD_COUNT } Simd;

typedef enum Pass { PASS_COLOR, PASS_NORMAL, PASS_DEPTH, PASS_COST, PASS_TREE } Pass;

typedef struct Region {
    int x, y, width, height;
} Region;

typedef struct RayCounts {
    uint64_t eye, eye_hit, reflect, refract, shadow, bounce, culled;
} RayCounts;

static inline void ray_counts_add(RayCounts *total, const RayCounts *more) {
    *total = (RayCounts){total->eye + more->eye,         total->eye_hit + more->eye_hit,
                         total->reflect + more->reflect, total->refract + more->refract,
                         total->shadow + more->shadow,   total->bounce + more->bounce,
                         total->culled + more->culled};
}

/* Tiles lie on a grid of this many pixels from the picture's corner. Regions that keep to it waste no work.
 */
enum { RENDER_TILE = 64 };

typedef struct RenderOptions {
    Simd simd; /* one that is supported */
    Pass pass;
    Region region; /* inside the film */
    /* Called by the rendering threads, one at a time, when the pixels of a part of the region are stored. */
    void (*tile_done)(void *user, Region tile);
    void *user;
} RenderOptions;

/* "baseline", "avx2" or "avx512". */
const char *simd_name(Simd simd);
bool simd_supported(Simd simd);
Simd simd_best(void);

/* The rest need a scene whose trees have been built. */

/* Warns of what would make the picture black or empty. */
bool render_survey(const Scene *scene, Simd simd);
/* Fills `image`, which is the size of the region and has its pixels allocated, in whatever type, channels
 * and gamma it names; with 4 channels the background is transparent. Adds to `counts`. Uses the context's
 * threads. If it is cancelled, the tiles that were reported done are whole, and any other pixel is right or
 * untouched. */
bool render_region(const Scene *scene, const RenderOptions *options, Image *image, RayCounts *counts);
/* Writes the tree of rays of one pixel. */
bool render_probe(const Scene *scene, Simd simd, int x, int y, FILE *out);

#endif
