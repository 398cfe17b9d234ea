/* One thread's work: it takes tiles until there are none. */
#include "base/turns.h"
#include "trace/canvas.h"
#include "trace/probe.h"

/* A thread takes a run of tiles, as neighbours need the same shapes in its cache. Runs shorten toward the
 * end, so that all threads finish together. */
enum { RUNS_PER_THREAD = 8 };

typedef struct Run {
    size_t next, end;
} Run;

static bool take_tile(Stage *stage, Run *run, Region *tile) {
    Region region = stage->options.region;
    size_t left = (size_t)region.x / RENDER_TILE, top = (size_t)region.y / RENDER_TILE;
    size_t columns = (size_t)(region.x + region.width - 1) / RENDER_TILE - left + 1;
    size_t rows = (size_t)(region.y + region.height - 1) / RENDER_TILE - top + 1;
    size_t count = columns * rows;
    if (run->next == run->end) {
        size_t taken = stage->next_tile, untaken = taken < count ? count - taken : 0;
        size_t length = untaken / (RUNS_PER_THREAD * (size_t)stage->scene->context->threads) + 1;
        if (length > columns) length = columns;
        run->next = atomic_fetch_add(&stage->next_tile, length);
        run->end = run->next + length;
    }
    size_t index = run->next++;
    if (index >= count) return false;
    Region whole = {(int)(left + index % columns) * RENDER_TILE, (int)(top + index / columns) * RENDER_TILE,
                    RENDER_TILE, RENDER_TILE};
    *tile = region_overlap(whole, region);
    return true;
}

static bool may_go_on(Stage *stage) {
    return !context_cancelled(stage->scene->context) && !stage->out_of_memory;
}

static bool draw_part(Tracer *tracer, Region part, Canvas *canvas) {
    Stage *stage = tracer->stage;
    develop_soon(stage, part);
    sample_tile(tracer, part, canvas);
    if (!may_go_on(stage)) return false;
    if (stage->probe)
        probe_pixel(stage->probe,
                    vec3(canvas_load(canvas, 0, part.x, part.y)[0], canvas_load(canvas, 1, part.x, part.y)[0],
                         canvas_load(canvas, 2, part.x, part.y)[0]));
    develop_tile(stage, canvas, part);
    return true;
}

/* Unless pixels are compared with their neighbours, a row of blocks is drawn at a time. Little of the canvas
 * is then used, and that stays in the nearest cache. */
static int rows_at_a_time(const Stage *stage) {
    return stage->scene->settings.film.samples ? BLOCK_SIDE : RENDER_TILE;
}

static bool draw_tile(Tracer *tracer, Region tile, Canvas *canvas) {
    int rows = rows_at_a_time(tracer->stage);
    for (int y = tile.y; y < tile.y + tile.height; y += rows)
        if (!draw_part(tracer, region_overlap(tile, (Region){tile.x, y, tile.width, rows}), canvas))
            return false;
    return true;
}

void render_tiles(void *argument) {
    Stage *stage = argument;
    Tracer tracer;
    tracer_begin(&tracer, stage);
    tracer.transparent = stage->image->channels == PLANE_COUNT;
    /* Whole chunks are loaded from it, even past the end of a row. */
    Canvas canvas;
    memset(canvas.light, 0,
           (rows_at_a_time(stage) == BLOCK_SIDE ? BLOCK_SIDE : CANVAS_SIDE) * sizeof *canvas.light);
    Run run = {0, 0};
    for (Region tile; may_go_on(stage) && take_tile(stage, &run, &tile);) {
        if (!draw_tile(&tracer, tile, &canvas) || !stage->options.tile_done) continue;
        turns_lock(&stage->lock);
        stage->options.tile_done(stage->options.user, tile);
        pthread_mutex_unlock(&stage->lock);
    }
    turns_lock(&stage->lock);
    ray_counts_add(&stage->counts, &tracer.counts);
    pthread_mutex_unlock(&stage->lock);
    scratch_free(&tracer.scratch);
}
