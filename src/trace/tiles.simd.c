/* One thread's work: it takes tiles until there are none. */
#include <stdlib.h>

#include "trace/canvas.h"
#include "trace/probe.h"

static bool take_tile(Stage *stage, Region *tile) {
    Region region = stage->options.region;
    size_t left = (size_t)region.x / RENDER_TILE, top = (size_t)region.y / RENDER_TILE;
    size_t columns = (size_t)(region.x + region.width - 1) / RENDER_TILE - left + 1;
    size_t rows = (size_t)(region.y + region.height - 1) / RENDER_TILE - top + 1;
    size_t index = atomic_fetch_add(&stage->next_tile, 1);
    if (index >= columns * rows) return false;
    Region whole = {(int)(left + index % columns) * RENDER_TILE, (int)(top + index / columns) * RENDER_TILE,
                    RENDER_TILE, RENDER_TILE};
    *tile = region_overlap(whole, region);
    return true;
}

static bool may_go_on(Stage *stage) {
    return !context_cancelled(stage->scene->context) && !stage->out_of_memory;
}

void render_tiles(void *argument) {
    Stage *stage = argument;
    Tracer tracer;
    tracer_begin(&tracer, stage);
    tracer.transparent = stage->image->channels == PLANE_COUNT;
    Canvas *canvas = calloc(1, sizeof *canvas);
    if (!canvas) stage->out_of_memory = true;
    for (Region tile; canvas && may_go_on(stage) && take_tile(stage, &tile);) {
        sample_tile(&tracer, tile, canvas);
        if (!may_go_on(stage)) break;
        if (stage->probe)
            probe_pixel(stage->probe, vec3(canvas_load(canvas, 0, tile.x, tile.y)[0],
                                           canvas_load(canvas, 1, tile.x, tile.y)[0],
                                           canvas_load(canvas, 2, tile.x, tile.y)[0]));
        develop_tile(stage, canvas, tile);
        if (!stage->options.tile_done) continue;
        pthread_mutex_lock(&stage->lock);
        stage->options.tile_done(stage->options.user, tile);
        pthread_mutex_unlock(&stage->lock);
    }
    pthread_mutex_lock(&stage->lock);
    ray_counts_add(&stage->counts, &tracer.counts);
    pthread_mutex_unlock(&stage->lock);
    free(canvas);
    scratch_free(&tracer.scratch);
}
