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
/* Prepares the integrator for the samples of such a tile. */
#define film_tile_begin SIMD_NAME(film_tile_begin)
void film_tile_begin(RenderWorker *worker, Region tile);
/* Moves samples from the corners of their pixels to their places in them. */
#define film_samples_place SIMD_NAME(film_samples_place)
void film_samples_place(const RenderContext *render, EyeSamples *samples);
/* Sums up the pixel that is being probed, and describes its first paths. */
#define probe_paths SIMD_NAME(probe_paths)
void probe_paths(RenderWorker *worker, Region pixel);

/* The pixels of a patch share one sequence, and take runs of it in Morton order. So together they cover each
 * dimension evenly, and their errors cancel in the eye and in the denoiser (Ahmed and Wonka, "Screen-space
 * blue-noise diffusion of Monte Carlo sampling error", 2020). Each doubling of the samples is a new run. */
ALWAYS_INLINE void film_sample_set(const RenderContext *render, EyeSamples *samples, int ray, int x, int y,
                                   uint32_t index) {
    enum { PATCH_SIDE = 16 };
    static const uint8_t spread[PATCH_SIDE] = {0, 1, 4, 5, 16, 17, 20, 21, 64, 65, 68, 69, 80, 81, 84, 85};
    uint32_t column = (uint32_t)x, row = (uint32_t)y,
             morton = spread[column % PATCH_SIDE] + 2U * spread[row % PATCH_SIDE];
    uint32_t start = index < render->first_run ? 0 : UINT32_C(0x80000000) >> __builtin_clz(index),
             run = start ? start : render->first_run;
    samples->x.ray[ray] = x;
    samples->y.ray[ray] = y;
    samples->sampler.pixel.ray[ray] = row / PATCH_SIDE << 16 | column / PATCH_SIDE;
    samples->sampler.index.ray[ray] = start * PATCH_SIDE * PATCH_SIDE + morton * run + index - start;
}

/* guide_pass.simd.c: hands a tile of the finished film to the denoiser, with its guides. */
#define guide_tile SIMD_NAME(guide_tile)
void guide_tile(RenderWorker *worker, Region tile);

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
