/* From a finished scene to pixels. A function that fails has reported why, unless the work was cancelled. */
#ifndef RENDER_RENDER_H
#define RENDER_RENDER_H

#include "base/region.h"
#include "integrators/pass.h"
#include "scene/assembly/build.h"
#include "scene/ray_counts.h"

typedef enum Simd { SIMD_BASELINE, SIMD_AVX2, SIMD_AVX512, SIMD_COUNT } Simd;

/* What is worked out before the first sample, and serves every region of one scene: the light sampler, the
 * photon maps and the metered exposure. It notices a new camera or size by itself. */
typedef struct Lighting Lighting;
void lighting_free(Lighting *lighting);

typedef struct RenderOptions {
    Simd simd; /* one that is supported */
    Pass pass;
    Region region;       /* inside the picture; one that keeps to a grid of 64 pixels wastes no work */
    bool is_sketch;      /* haste counts for more than caustics */
    Lighting **lighting; /* where to keep that between calls, NULL at first; or NULL not to keep it */
    /* Called by the rendering threads, one at a time, when the pixels of a part of the region are stored.
     * A progressive render reports each part once for each pass. */
    void (*tile_done)(void *user, Region tile, double fraction);
    void *user;
} RenderOptions;

/* "baseline", "avx2" or "avx512". */
const char *simd_name(Simd simd);
bool simd_supported(Simd simd);
Simd simd_best(void);

/* The rest need a scene whose trees have been built. */

/* Warns of what would make the picture black or empty. */
bool render_check(const Scene *scene, Simd simd);

/* Fills `image`, which is the size of the region and has its pixels allocated, in whatever type, channels
 * and gamma it names; with 4 channels the background is transparent. Adds to `counts`. Uses the context's
 * threads. If it is cancelled, the tiles that were reported done are whole. */
bool render_region(const Scene *scene, const RenderOptions *options, Image *image, RayCounts *counts);

/* Describes the rays of the pixel at the corner of the options' region. */
bool render_probe(const Scene *scene, const RenderOptions *options, FILE *out);

typedef struct Picked {
    bool found;
    SourcePlace place; /* where the shape was written */
    Vec3 point, normal;
} Picked;

/* What the ray through the middle of a pixel meets first. */
bool render_pick(const Scene *scene, Simd simd, int x, int y, Picked *picked);

#endif
