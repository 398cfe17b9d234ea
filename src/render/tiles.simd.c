/* One thread's work in a sweep over the picture: it takes tiles until there are none. */
#include "film/denoiser.h"
#include "integrators/probe_text.h"
#include "render/worker.h"

/* A thread takes a run of tiles, as neighbours need the same shapes in its cache. Runs shorten toward the
 * end, so that all threads finish together. */
enum { RUNS_PER_THREAD = 8 };

typedef struct TileRun {
    size_t next, end;
} TileRun;

/* Of `count` tiles. It may reach past the last, or begin there. */
static TileRun take_run(RenderContext *render, size_t count, size_t longest) {
    size_t taken = render->next_tile, untaken = taken < count ? count - taken : 0;
    size_t length = untaken / (RUNS_PER_THREAD * (size_t)render->scene->context->threads) + 1;
    if (length > longest) length = longest;
    size_t first = atomic_fetch_add(&render->next_tile, length);
    return (TileRun){first, first + length};
}

static bool take_tile(RenderContext *render, TileRun *run, Region *tile) {
    Region region = render->film.pixels ? render->film.area : render->options.region;
    int side = render->film.pixels ? FILM_TILE_SIDE : TILE_SIDE, left = region.x / side,
        top = region.y / side;
    size_t columns = (size_t)((region.x + region.width - 1) / side - left) + 1,
           rows = (size_t)((region.y + region.height - 1) / side - top) + 1;
    if (run->next == run->end) *run = take_run(render, columns * rows, render->film.pixels ? 1 : columns);
    size_t index = run->next++;
    if (index >= columns * rows) return false;
    *tile = region_overlap(
        (Region){(left + (int)(index % columns)) * side, (top + (int)(index / columns)) * side, side, side},
        region);
    return true;
}

static bool may_go_on(RenderWorker *worker) {
    if (worker->integrator.tracer.out_of_memory) worker->render->out_of_memory = true;
    return !context_cancelled(worker->render->scene->context) && !worker->render->out_of_memory;
}

static void report(RenderContext *render, Region tile) {
    const RenderOptions *options = &render->options;
    if (!options->tile_done) return;
    pthread_mutex_lock(&render->lock);
    render->pixels_done += (uint64_t)tile.width * (uint64_t)tile.height;
    double share = (double)render->pixels_done / ((double)options->region.width * options->region.height);
    options->tile_done(options->user, tile,
                       share == 1 ? render->progress_to
                                  : lerp(render->progress_from, render->progress_to, share));
    pthread_mutex_unlock(&render->lock);
}

static void store(RenderWorker *worker, Region part) {
    const RenderContext *render = worker->render;
    if (render->probe) {
        Vec3 total;
        for (int plane = 0; plane < 3; plane++)
            total.axis[plane] = film_tile_load(&worker->film, plane, part.x, part.y)[0];
        probe_write_total(render->probe, total);
    }
    tonemap_tile(&render->tonemap, &worker->film, part, render->image, render->options.region);
}

/* Unless pixels are compared with their neighbours, a row of blocks is drawn at a time. Little of the film
 * tile is then used, and that stays in the nearest cache. */
static void draw_tile(RenderWorker *worker, Region tile) {
    RenderContext *render = worker->render;
    int rows = render->scene->settings.render.samples ? BLOCK_SIDE : TILE_SIDE;
    for (int y = tile.y; y < tile.y + tile.height; y += rows) {
        Region part = region_overlap(tile, (Region){tile.x, y, tile.width, rows});
        tonemap_prefetch(part, render->image, render->options.region);
        sample_tile(worker, part);
        if (!may_go_on(worker)) return;
        store(worker, part);
    }
    report(render, tile);
}

/* A pass of no samples only stores what is on the film. */
static void draw_pass(RenderWorker *worker, Region tile) {
    RenderContext *render = worker->render;
    bool has_changed = render->pass.count == 0 || refine_tile(worker, tile);
    Region shown = worker->film.area = region_overlap(tile, render->options.region);
    if (!may_go_on(worker) || !render->image || shown.width <= 0 || shown.height <= 0) return;
    if (render->probe && render->pass.count) return;
    if (render->probe) probe_paths(worker, shown);
    if (has_changed) {
        if (render->denoiser)
            denoiser_resolve(render->denoiser, &worker->film);
        else
            film_resolve(&render->film, &worker->film);
        store(worker, shown);
    }
    report(render, shown);
}

void render_tiles(void *argument) {
    RenderContext *render = argument;
    RenderWorker worker;
    worker.render = render;
    integrator_begin(&worker.integrator, &render->setup);
    worker.path_tracer = render->film.pixels ? lanes_allocate(sizeof(PathTracer)) : NULL;
    if (render->film.pixels && !worker.path_tracer) render->out_of_memory = true;
    /* Whole chunks are loaded from it, even past the end of a row. */
    memset(worker.film.light, 0, sizeof worker.film.light);

    TileRun run = {0, 0};
    for (Region tile; may_go_on(&worker) && take_tile(render, &run, &tile);)
        if (render->pass.finds_guides)
            guide_tile(&worker, tile);
        else if (render->film.pixels)
            draw_pass(&worker, tile);
        else
            draw_tile(&worker, tile);

    pthread_mutex_lock(&render->lock);
    ray_counts_add(&render->counts, &worker.integrator.tracer.counts);
    pthread_mutex_unlock(&render->lock);
    free(worker.path_tracer);
    tracer_free(&worker.integrator.tracer);
}
