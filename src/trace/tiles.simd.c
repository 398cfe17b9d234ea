/* One thread's work: it takes tiles, or strips of them, until there are none. */
#include "base/memory.h"
#include "base/turns.h"
#include "trace/canvas.h"
#include "trace/probe.h"

/* A thread takes a run of tiles, as neighbours need the same shapes in its cache. Runs shorten toward the
 * end, so that all threads finish together. */
enum { RUNS_PER_THREAD = 8 };
/* A thin strip shares little between its rays, so strips stay tall for longer. */
enum { STRIPS_PER_THREAD = 2 };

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
    return !context_cancelled(stage->scene->context) && !stage->out_of_memory && !stage->strip_refused;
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
    turns_lock(&stage->lock);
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

static bool take_strip(Stage *stage, Region *strip) {
    Region region = stage->options.region;
    int rows = rows_at_a_time(stage->scene), top = region.y - region.y % rows;
    int count = (region.y + region.height - 1 - top) / rows + 1;
    Run run = take_run(stage, (size_t)count, (size_t)(stage->strip_rows / rows), STRIPS_PER_THREAD);
    *strip = region_overlap(region, (Region){region.x, top + (int)run.next * rows, region.width,
                                             (int)(run.end - run.next) * rows});
    return strip->height > 0;
}

static bool draw_strip(Tracer *tracer, Canvas *canvas, const Sheet *sheet) {
    Region strip = sheet->area;
    for (int x = strip.x - strip.x % RENDER_TILE; x < strip.x + strip.width; x += RENDER_TILE)
        if (!draw_tile(tracer, region_overlap(strip, (Region){x, strip.y, RENDER_TILE, strip.height}), canvas,
                       sheet))
            return false;
    return true;
}

/* A strip that is cut short is handed over too, with black for the rest. */
static void draw_strips(Tracer *tracer, Canvas *canvas) {
    Stage *stage = tracer->stage;
    const RenderOptions *options = &stage->options;
    size_t row_size = (size_t)stage->image->width * image_pixel_size(stage->image),
           size = (size_t)stage->strip_rows * row_size;
    Sheet sheet = {.pixels = stage->strips + atomic_fetch_add(&stage->strips_lent, 1) * size};
    memory_expect(sheet.pixels, size);
    while (may_go_on(stage) && take_strip(stage, &sheet.area)) {
        memset(sheet.pixels, 0, (size_t)sheet.area.height * row_size);
        bool whole = draw_strip(tracer, canvas, &sheet);
        if (!options->take_strip(options->user, sheet.area, sheet.pixels))
            stage->strip_refused = true;
        else if (whole)
            report(stage, sheet.area);
    }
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
    memory_expect(canvas.light, used);
    memory_expect_stack();
    memset(canvas.light, 0, used);
    if (stage->options.take_strip)
        draw_strips(&tracer, &canvas);
    else
        draw_tiles(&tracer, &canvas);
    turns_lock(&stage->lock);
    ray_counts_add(&stage->counts, &tracer.counts);
    pthread_mutex_unlock(&stage->lock);
    scratch_free(&tracer.scratch);
}
