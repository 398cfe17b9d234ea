/* Dynamic scheduling of a picture's tiles, in rectangles, each to whichever rank is idle. */
#include <stdlib.h>
#include <string.h>

#include "tools/mpi/schedule.h"

/* The side of the renderer's own tiles: areas that keep to their grid waste no work. */
enum { TILE = 64 };

/* Seconds. A task this long dwarfs its round trip, and still keeps the progress fresh. */
static const double ideal_task_seconds = 0.1;

/* The tiles that touch the picture, in reading order. */
typedef struct TileQueue {
    Workers *workers;
    int frame;
    rtscript_area whole;
    int first_column, first_row, columns;
    int64_t next, count;
    double finished; /* pixels */
} TileQueue;

static int64_t least(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static void cut_into_tiles(TileQueue *tiling, rtscript_area whole) {
    tiling->whole = whole;
    tiling->first_column = whole.x / TILE;
    tiling->first_row = whole.y / TILE;
    tiling->columns = (whole.x + whole.width - 1) / TILE - tiling->first_column + 1;
    tiling->count = (int64_t)tiling->columns * ((whole.y + whole.height - 1) / TILE - tiling->first_row + 1);
}

/* Guided self-scheduling: at least a tile for each thread, more while tasks are short, and fewer near the
 * end, so that the ranks finish together. */
static int tiles_for(const TileQueue *tiling, const WorkerSlot *slot) {
    double seconds = console_clock() - slot->since;
    int64_t tiles = seconds < ideal_task_seconds       ? 2 * slot->tiles
                    : seconds < 4 * ideal_task_seconds ? slot->tiles
                                                       : slot->tiles / 2;
    tiles = least(tiles, (tiling->count - tiling->next) / (2 * (int64_t)tiling->workers->size));
    return tiles > slot->stats.threads ? (int)tiles : slot->stats.threads;
}

/* The next tiles that make a rectangle: a part of a row, or whole rows. */
static rtscript_area take_area(TileQueue *tiling, int tiles) {
    int64_t column = tiling->next % tiling->columns, row = tiling->next / tiling->columns;
    int64_t columns = least(tiles, tiling->columns - column);
    int64_t rows = column == 0 && tiles > columns ? least(tiles, tiling->count - tiling->next) / columns : 1;
    tiling->next += columns * rows;

    rtscript_area whole = tiling->whole;
    int64_t left = (tiling->first_column + column) * TILE, top = (tiling->first_row + row) * TILE;
    int right = (int)least(left + columns * TILE, whole.x + whole.width),
        bottom = (int)least(top + rows * TILE, whole.y + whole.height);
    int x = column == 0 ? whole.x : (int)left, y = row == 0 ? whole.y : (int)top;
    return (rtscript_area){x, y, right - x, bottom - y};
}

static void accept_result(TileQueue *tiling, const Message *answer) {
    Job *job = tiling->workers->job;
    const rtscript_area *area = &answer->area;
    /* Rank 0's own worker sends no pixels: it has drawn them in place. */
    for (int y = 0; answer->bytes && y < area->height; y++) {
        size_t size;
        char *row = message_row(rtscript_get_picture(job->rt), area, area->y + y, &size);
        memcpy(row, answer->bytes + (size_t)y * size, size);
    }
    tiling->finished += (double)area->width * area->height;
    job_progress(job, area, tiling->finished / ((double)tiling->whole.width * tiling->whole.height));
}

static rtscript_status trace_together(Job *job, void *user) {
    TileQueue *tiling = user;
    Workers *workers = tiling->workers;
    cut_into_tiles(tiling, rtscript_get_picture(job->rt)->area);
    rtscript_status status = workers_assign(workers, 0, (Message){.kind = TASK_LOAD, .frame = tiling->frame});
    while (status == RTSCRIPT_OK && workers->busy > 0) {
        int rank;
        Message answer;
        status = workers_collect(workers, &rank, &answer);
        if (status != RTSCRIPT_OK) break;
        WorkerSlot *slot = &workers->slots[rank];
        if (answer.kind == TASK_LOAD) slot->tiles = 0;
        if (tiling->next < tiling->count) {
            slot->tiles = tiles_for(tiling, slot);
            status = workers_assign(
                workers, rank,
                (Message){.kind = TASK_AREA, .frame = tiling->frame, .area = take_area(tiling, slot->tiles)});
        }
        if (answer.kind == TASK_AREA) accept_result(tiling, &answer);
        free(answer.bytes);
    }
    /* A partial picture is saved next, so no thread may still be drawing on it. */
    workers_cancel(workers);
    return status;
}

static rtscript_status draw_frame(Workers *workers, int frame) {
    rtscript_status status = job_load(workers->job, frame);
    /* The others build their trees while rank 0 builds its own. */
    for (int rank = 1; status == RTSCRIPT_OK && rank < workers->size; rank++)
        status = workers_assign(workers, rank, (Message){.kind = TASK_LOAD, .frame = frame});
    if (status == RTSCRIPT_OK) status = job_prepare(workers->job);
    TileQueue tiling = {.workers = workers, .frame = frame};
    return status == RTSCRIPT_OK ? job_draw(workers->job, frame, (Runner){trace_together, &tiling}) : status;
}

rtscript_status schedule_tiles(Workers *workers) {
    const Frames *frames = &workers->job->arguments->frames;
    workers->local.borrowed = workers->job->rt;
    rtscript_status status = RTSCRIPT_OK;
    for (int frame = job_next_frame(workers->job, frames->first);
         status == RTSCRIPT_OK && frame <= frames->last; frame = job_next_frame(workers->job, frame + 1))
        status = draw_frame(workers, frame);
    return status;
}
