/* One rendering thread, and the ways in which it fills a tile of film. */
#ifndef RENDER_WORKER_H
#define RENDER_WORKER_H

#include "film/tonemap.h"
#include "integrators/path.h"
#include "render/context.h"

typedef struct RenderWorker {
    Integrator integrator;
    RenderContext *render;
    PathTracer *path_tracer; /* NULL unless the film is progressive */
    FilmTile film;
} RenderWorker;

/* sampling.simd.c: anti-aliases a tile of Whitted's tracer, or of a pass, and leaves it on the worker's film.
 */
#define sample_tile SIMD_NAME(sample_tile)
void sample_tile(RenderWorker *worker, Region tile);

/* film_pass.simd.c: adds the samples of the pass in hand to a tile of the progressive film. False if none of
 * its blocks wanted any. */
#define refine_tile SIMD_NAME(refine_tile)
bool refine_tile(RenderWorker *worker, Region tile);
/* Sums up the pixel that is being probed, and describes its first paths. */
#define probe_paths SIMD_NAME(probe_paths)
void probe_paths(RenderWorker *worker, Region pixel);

/* The functions of the Kernel. */
#define find_eye_media SIMD_NAME(find_eye_media)
void find_eye_media(void *argument);
#define render_tiles SIMD_NAME(render_tiles)
void render_tiles(void *argument);
#define check_scene SIMD_NAME(check_scene)
void check_scene(void *argument);
#define pick_shape SIMD_NAME(pick_shape)
void pick_shape(void *argument);

#endif
