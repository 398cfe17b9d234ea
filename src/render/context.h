/* What all the threads of one render share, and the functions that are compiled for each instruction set. */
#ifndef RENDER_CONTEXT_H
#define RENDER_CONTEXT_H

#include <pthread.h>

#include "lights/light_sampler.h"
#include "materials/medium.h"
#include "render/render.h"
#include "scene/screen_bins.h"

/* A packet is a square block of pixels. */
enum { BLOCK_SIDE = 8 };

typedef struct Stage {
    const Scene *scene;
    RenderOptions options;
    Image *image;
    FILE *probe; /* if set, the region is one pixel, and its rays are described here */

    View view;
    double pitch; /* a pixel's size: at distance 1, or everywhere under ORTHO */
    double focus;
    ScreenBins cover;
    Media camera_media;
    Guides guides;
    double nearest, farthest; /* the depths of the shapes, for PASS_DEPTH */

    atomic_size_t next_part; /* a tile, or a strip */
    atomic_bool out_of_memory;
    pthread_mutex_t lock; /* of `counts` and of calls to `tile_done` */
    RayCounts counts;
} Stage;

/* Each takes the Stage, and needs a stack that suits the scene. */
typedef struct Kernel {
    void (*find_camera_media)(void *stage);
    void (*render_tiles)(void *stage);
    void (*survey)(void *stage);
} Kernel;

const Kernel *simd_kernel(Simd simd);

/* Unless pixels are compared with their neighbours, a row of blocks is drawn at a time. Little of the canvas
 * is then used, and that stays in the nearest cache. */
static inline int rows_at_a_time(const Scene *scene) {
    return scene->settings.render.samples ? BLOCK_SIDE : RENDER_TILE;
}

#endif
