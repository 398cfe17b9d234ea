/* One thread's work: it takes tiles, or strips of them, until there are none. */
#include "base/os/lock.h"
#include "base/os/memory.h"
#include "film/tile.h"
#include "integrators/probe.h"

/* A thread takes a run of tiles, as neighbours need the same shapes in its cache. Runs shorten toward the
 * end, so that all threads finish together. */
enum { RUNS_PER_THREAD = 8 };
typedef struct Run {
    size_t next, end;
} Run;

/* Of `count` parts. It may reach past the last, or begin there. */
static Run take_run(Stage *stage, size_t count, size_t longest, size_t per_thread) {
    size_t taken = stage->next_part, untaken = taken < count ? count - taken : 0;
    size_t length = untaken / (per_thread * (size_t)stage->scene->context->threads) + 1;
    if (length > longest) length = longest;
    size_t first = atomic_fetch_add(&stage->next_part, length);
    return (Run){first, first + length};
}

static bool take_tile(Stage *stage, Run *run, Region *tile) {
    Region region = stage->options.region;
    size_t left = (size_t)region.x / RENDER_TILE, top = (size_t)region.y / RENDER_TILE;
    size_t columns = (size_t)(region.x + region.width - 1) / RENDER_TILE - left + 1;
    size_t rows = (size_t)(region.y + region.height - 1) / RENDER_TILE - top + 1;
    size_t count = columns * rows;
    if (run->next == run->end) *run = take_run(stage, count, columns, RUNS_PER_THREAD);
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

static bool draw_part(Tracer *tracer, Region part, Canvas *canvas, const Sheet *sheet) {
    Stage *stage = tracer->stage;
    develop_soon(stage, part, sheet);
    sample_tile(tracer, part, canvas);
    if (!may_go_on(stage)) return false;
    if (stage->probe)
        probe_pixel(stage->probe,
                    vec3(canvas_load(canvas, 0, part.x, part.y)[0], canvas_load(canvas, 1, part.x, part.y)[0],
                         canvas_load(canvas, 2, part.x, part.y)[0]));
    develop_tile(stage, canvas, part, sheet);
    return true;
}

static bool draw_tile(Tracer *tracer, Region tile, Canvas *canvas, const Sheet *sheet) {
    int rows = rows_at_a_time(tracer->scene);
    for (int y = tile.y; y < tile.y + tile.height; y += rows)
        if (!draw_part(tracer, region_overlap(tile, (Region){tile.x, y, tile.width, rows}), canvas, sheet))
            return false;
    return true;
}

static void report(Stage *stage, Region finished) {
    if (!stage->options.tile_done) return;
    pthread_mutex_lock(&stage->lock);
    stage->options.tile_done(stage->options.user, finished);
    pthread_mutex_unlock(&stage->lock);
}

static void draw_tiles(Tracer *tracer, Canvas *canvas) {
    Stage *stage = tracer->stage;
    Sheet whole = {stage->image->pixels, stage->options.region};
    Run run = {0, 0};
    for (Region tile; may_go_on(stage) && take_tile(stage, &run, &tile);)
        if (draw_tile(tracer, tile, canvas, &whole)) report(stage, tile);
}

void render_tiles(void *argument) {
    Stage *stage = argument;
    Tracer tracer;
    tracer_begin(&tracer, stage);
    tracer.transparent = stage->image->channels == PLANE_COUNT;
    /* Whole chunks are loaded from it, even past the end of a row. */
    Canvas canvas;
    size_t used =
        (rows_at_a_time(stage->scene) == BLOCK_SIDE ? BLOCK_SIDE : CANVAS_SIDE) * sizeof *canvas.light;
    memset(canvas.light, 0, used);
    draw_tiles(&tracer, &canvas);
    pthread_mutex_lock(&stage->lock);
    ray_counts_add(&stage->counts, &tracer.counts);
    pthread_mutex_unlock(&stage->lock);
    scratch_free(&tracer.scratch);
}
