/* What the files that sample a tile for Whitted's tracer share. */
#ifndef RENDER_SAMPLING_H
#define RENDER_SAMPLING_H

#include "integrators/scout.h"
#include "render/worker.h"

/* Rows have room for a whole register beyond a tile's border. */
enum { TILE_PIXELS = TILE_SIDE * TILE_SIDE, SURVEY_ROOM = TILE_ROOM + BLOCK_SIDE };

/* What the centre samples of a tile and its border found. The tile's corner is at [1][1]. */
typedef struct TileSurvey {
    Region tile;
    double id[SURVEY_ROOM][SURVEY_ROOM], part[SURVEY_ROOM][SURVEY_ROOM]; /* as in a HitKey */
    uint16_t thin[SURVEY_ROOM][SURVEY_ROOM]; /* the samples that thin parts ask for, or 0 */
} TileSurvey;

/* The first two count the centre's sample too. */
enum { FAINT_EDGE_SAMPLES = 5, MILD_EDGE_SAMPLES = 13, EDGE_SAMPLES = 16 };

/* The samples that each pixel of a tile gets at least; 0 leaves it its centre's. */
typedef struct SamplePlan {
    uint16_t least[TILE_SIDE][TILE_SIDE];
} SamplePlan;

/* Lanes fill a block in squares of four by four, so that any run of them is compact. */
ALWAYS_INLINE int block_x(int ray) {
    return (ray & 3) | (ray >> 2 & 4);
}

ALWAYS_INLINE int block_y(int ray) {
    return (ray >> 2 & 3) | (ray >> 3 & 4);
}

/* How bright a plane's light looks, from 0 to 1. After the exposure and the tone curve, a square root is near
 * enough to any gamma. */
ALWAYS_INLINE Lanes perceived(const Tonemap *tonemap, int plane, Lanes light) {
    if (plane != PLANE_ALPHA) light *= tonemap->gain;
    if (plane != PLANE_ALPHA && tonemap->filmic) light = tone_filmic(light);
    return lanes_sqrt(lanes_clamp(light, 0, 1));
}

static inline int planes_in_use(const RenderWorker *worker) {
    return worker->render->setup.has_alpha ? PLANE_COUNT : 3;
}

ALWAYS_INLINE Lanes eye_samples_plane(const EyeSamples *eye, int plane, int c) {
    const Vecs *color = &eye->radiance[c];
    return plane == 0 ? color->x : plane == 1 ? color->y : plane == 2 ? color->z : eye->alpha.chunk[c];
}

/* sampling.simd.c. If they `are_probed` and there is a probe, the samples are described to it. */
#define trace_samples SIMD_NAME(trace_samples)
void trace_samples(RenderWorker *worker, EyeSamples *samples, bool are_probed);
/* One ray through the middle of each pixel of the film's area. With no survey to fill in, they are probed. */
#define sample_centres SIMD_NAME(sample_centres)
void sample_centres(RenderWorker *worker, TileSurvey *survey);

/* edges.simd.c: adds the pixels that an edge or a seam crosses, going by the centres on the film. */
#define plan_edges SIMD_NAME(plan_edges)
void plan_edges(RenderWorker *worker, const TileSurvey *survey, SamplePlan *plan);

/* adaptive.simd.c: the default anti-aliasing of a tile. */
#define sample_adaptively SIMD_NAME(sample_adaptively)
void sample_adaptively(RenderWorker *worker, Region tile);

#endif
