/* The default anti-aliasing. One sample a pixel surveys the tile. The pixels that need more get them in
 * rounds, until the error that would show is small.
 *
 * A round's samples are a rank-1 lattice, in which each has a row and a column of its own. Most edges make do
 * with a small one round the centre's sample. The rest start anew, and double their samples with each round.
 */
#include "render/sampling.h"

enum {
    MOST_AT_EDGES = 64,
    MOST_IN_NOISE = 128,
    /* For noise that is worse than an edge's error, as from a small lamp in a rough floor. */
    MOST_IN_SPECKLE = 512,
    SAMPLE_RUN = 4,    /* a round gives a pixel a multiple of this */
    CENTRED_STEP = 18, /* this generator makes a square lattice of 5 points, and of 13 */
    /* This one makes a sequence (Hickernell and others, 2000) whose first 16, 32 and so on are well spread.
     */
    LATTICE_STEP = 27,
    LATTICE_BITS = 10
};
_Static_assert(THIN_MOST_SAMPLES <= 1 << LATTICE_BITS, "the lattice has a point for every sample");

/* Between the shifts that centre 16 and 32 samples in the pixel. */
#define LATTICE_SHIFT 0.024
/* Standard errors, as perceived. An edge is allowed more than noise is. */
#define NOISE_ALLOWED 0.006
#define EDGE_ERROR_ALLOWED 0.05
/* In whites. Through a lens, what is brighter than this in one pixel is likely to be in its neighbours. */
#define SPARK 1.5

typedef struct Estimate {
    double sum[PLANE_COUNT], sum_of_squares[PLANE_COUNT];
    double shift_x, shift_y; /* of its lattice */
    int x, y;
    int count, least;
    bool is_noisy; /* its samples differ by chance, and not only by their place */
    bool is_grainy, has_spark;
} Estimate;

/* Those of one block of the picture lie together. */
typedef struct Estimates {
    Estimate all[TILE_PIXELS];
    Estimate *open[TILE_PIXELS]; /* those that are not finished */
    int count, open_count;
} Estimates;

static bool has_lens(const RenderWorker *worker) {
    return worker->render->scene->settings.camera.aperture > 0;
}

static Estimate estimate_from_centre(const FilmTile *film, int x, int y, int least) {
    Estimate pixel = {.x = x, .y = y, .count = 1, .least = least, .shift_x = 0.5, .shift_y = 0.5};
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        pixel.sum[plane] = film->light[y - film->area.y][plane][x - film->area.x];
        pixel.sum_of_squares[plane] = pixel.sum[plane] * pixel.sum[plane];
    }
    return pixel;
}

/* A thin part may be narrower than the lattice's columns. A random shift (Cranley and Patterson) gives it the
 * right light on average wherever it lies, at the price of some noise, which a plain edge is spared. */
static Estimate estimate_begin(const RenderWorker *worker, int x, int y, int least, bool is_shifted) {
    if (least < EDGE_SAMPLES) return estimate_from_centre(&worker->film, x, y, least);
    uint32_t hash = sampler_dimension(sampler_dimension((uint32_t)x, FOR_PIXEL), y),
             other = sampler_dimension(hash, 0);
    return (Estimate){.x = x,
                      .y = y,
                      .least = least,
                      .shift_x = is_shifted ? hash * 0x1p-32 : LATTICE_SHIFT,
                      .shift_y = is_shifted ? other * 0x1p-32 : LATTICE_SHIFT,
                      .is_noisy = has_lens(worker)};
}

static void add_packet(RenderWorker *worker, EyeSamples *eye, Estimate *const *owners, int count,
                       bool are_probed) {
    eye->mask = ALL_RAYS >> (PACKET_SIZE - count);
    trace_samples(worker, eye, are_probed);
    for (int plane = 0; plane < planes_in_use(worker); plane++) {
        Column light;
        FOR_CHUNKS (c, ALL_RAYS) light.chunk[c] = eye_samples_plane(eye, plane, c);
        for (int first = 0; first < count; first += SAMPLE_RUN) {
            double sum = 0, sum_of_squares = 0;
            for (int ray = first; ray < first + SAMPLE_RUN; ray++) {
                sum += light.ray[ray];
                sum_of_squares += light.ray[ray] * light.ray[ray];
            }
            owners[first]->sum[plane] += sum;
            owners[first]->sum_of_squares[plane] += sum_of_squares;
        }
    }
    FOR_BITS (ray, eye->grainy) owners[ray]->is_grainy = owners[ray]->is_noisy = true;
    Mask sparks = 0;
    FOR_CHUNKS (c, has_lens(worker) ? ALL_RAYS : 0)
        sparks |= mask_of_chunk(
            lanes_less(lanes(SPARK), vecs_largest(eye->radiance[c]) * worker->render->tonemap.gain), c);
    FOR_BITS (ray, sparks) owners[ray]->has_spark = true;
}

/* The index with its bits reversed. */
static int lattice_column(int index) {
    int column = 0;
    FOR_BITS (bit, (uint64_t)index) column |= 1 << (LATTICE_BITS - 1 - bit);
    return column;
}

ALWAYS_INLINE double wrapped(double share) {
    return share < 1 ? share : share - 1;
}

/* The first `count` points, before a pixel's shift. */
static void lay_lattice(int count, double *across, double *down) {
    bool is_centred = count < EDGE_SAMPLES;
    int size = is_centred ? count : 1 << LATTICE_BITS, step = is_centred ? CENTRED_STEP : LATTICE_STEP;
    for (int i = 0; i < count; i++) {
        int column = is_centred ? i : lattice_column(i);
        across[i] = (double)column / size;
        down[i] = (double)(column * step % size) / size;
    }
}

/* Brings those of the pixels up to `count` samples that do not need more anyway and could have them at once.
 * The first 16 of a pixel together cast four times a wide lamp's shadow rays, and later ones fewer. */
static void take_round(RenderWorker *worker, Estimate *const *pixels, int pixel_count, int count,
                       bool are_probed) {
    int round = count < EDGE_SAMPLES ? EDGE_SAMPLES : count, filled = 0;
    uint32_t width = (uint32_t)worker->render->setup.projection.width;
    integrator_set_footprint(&worker->integrator, 2 / sqrt(round));
    worker->integrator.light_divisor = round / 4;
    worker->integrator.plays_roulette = worker->render->scene->settings.render.cutoff > 0;
    double across[1 << LATTICE_BITS], down[1 << LATTICE_BITS];
    lay_lattice(count, across, down);
    EyeSamples eye = {0};
    Estimate *owners[PACKET_SIZE];
    for (int i = 0; i < pixel_count && !context_cancelled(worker->render->scene->context); i++) {
        Estimate *pixel = pixels[i];
        if (count < EDGE_SAMPLES && pixel->least > count) continue;
        for (int sample = pixel->count; sample < count; sample++) {
            eye.x.ray[filled] = pixel->x + wrapped(across[sample] + pixel->shift_x);
            eye.y.ray[filled] = pixel->y + wrapped(down[sample] + pixel->shift_y);
            eye.sampler.pixel.ray[filled] = (uint32_t)pixel->y * width + (uint32_t)pixel->x;
            eye.sampler.index.ray[filled] = (uint32_t)sample;
            owners[filled++] = pixel;
            if (filled < PACKET_SIZE) continue;
            add_packet(worker, &eye, owners, filled, are_probed);
            filled = 0;
        }
        pixel->count = count;
    }
    if (filled) add_packet(worker, &eye, owners, filled, are_probed);
}

static double variance_of(const Estimate *pixel, int plane) {
    double mean = pixel->sum[plane] / pixel->count;
    return greater(pixel->sum_of_squares[plane] / pixel->count - mean * mean, 0);
}

/* `pooled` is the variance of its block. At an edge, stratified samples converge as n^(-3/4) (Mitchell,
 * "Consequences of stratified sampling in graphics", 1996). */
static bool is_finished(const RenderWorker *worker, const Estimate *pixel, const double pooled[PLANE_COUNT]) {
    double count = pixel->count;
    if (pixel->count < pixel->least || (pixel->is_noisy && pixel->count < EDGE_SAMPLES)) return false;
    if (pixel->count >= (pixel->is_noisy ? MOST_IN_SPECKLE : MOST_AT_EDGES)) return true;
    double allowed = pixel->is_noisy && pixel->count < MOST_IN_NOISE ? NOISE_ALLOWED : EDGE_ERROR_ALLOWED,
           share = 1 / (pixel->is_noisy ? count : count * sqrt(count));
    for (int plane = 0; plane < planes_in_use(worker); plane++) {
        double error = sqrt(share * greater(variance_of(pixel, plane), pixel->is_noisy ? pooled[plane] : 0));
        Lanes range = lanes(pixel->sum[plane] / count - error);
        range[1] += 2 * error;
        range = perceived(&worker->render->tonemap, plane, range);
        if (range[1] - range[0] > 2 * allowed) return false;
    }
    return true;
}

static bool share_block(const Estimate *a, const Estimate *b) {
    return a->x / BLOCK_SIDE == b->x / BLOCK_SIDE && a->y / BLOCK_SIDE == b->y / BLOCK_SIDE;
}

/* A pixel whose first samples all miss a small bright thing looks finished, and stopping there would lose its
 * light. So a noisy pixel is taken to vary at least as much as its block's pixels do by chance. */
static void close_finished(const RenderWorker *worker, Estimates *pixels) {
    int kept = 0;
    for (int first = 0, end; first < pixels->open_count; first = end) {
        Estimate *const *open = pixels->open;
        double pooled[PLANE_COUNT] = {0};
        int noisy = 0;
        for (end = first; end < pixels->open_count && share_block(open[first], open[end]); end++) {
            if (open[end]->count < EDGE_SAMPLES) continue;
            noisy += open[end]->is_noisy;
            for (int plane = 0; plane < PLANE_COUNT && (open[end]->is_grainy || open[end]->has_spark);
                 plane++)
                pooled[plane] += variance_of(open[end], plane);
        }
        for (int plane = 0; plane < PLANE_COUNT && noisy; plane++) pooled[plane] /= noisy;
        for (int i = first; i < end; i++)
            if (!is_finished(worker, open[i], pooled)) pixels->open[kept++] = open[i];
    }
    pixels->open_count = kept;
}

/* Of the open pixels, those that have had a centred lattice begin again with a larger one. */
static void promote(const RenderWorker *worker, Estimates *pixels, int count) {
    int least = count == FAINT_EDGE_SAMPLES ? MILD_EDGE_SAMPLES : 2 * EDGE_SAMPLES;
    for (int i = 0; i < pixels->open_count; i++) {
        Estimate *pixel = pixels->open[i];
        if (pixel->count == count)
            *pixel =
                estimate_begin(worker, pixel->x, pixel->y, pixel->is_noisy ? EDGE_SAMPLES : least, false);
    }
}

static int round_after(int count) {
    return count == FAINT_EDGE_SAMPLES  ? MILD_EDGE_SAMPLES
           : count == MILD_EDGE_SAMPLES ? EDGE_SAMPLES
                                        : 2 * count;
}

/* Block by block, and in squares of four by four within each, to keep the packets compact. */
static void list_planned(const RenderWorker *worker, const TileSurvey *survey, const SamplePlan *plan,
                         Estimates *pixels) {
    Region tile = survey->tile;
    pixels->count = 0;
    for (int top = 0; top < tile.height; top += BLOCK_SIDE)
        for (int left = 0; left < tile.width; left += BLOCK_SIDE) {
            int any = 0;
            for (int y = top; y < top + BLOCK_SIDE; y++)
                for (int x = left; x < left + BLOCK_SIDE; x++) any |= plan->least[y][x];
            for (int i = 0; any && i < BLOCK_SIDE * BLOCK_SIDE; i++) {
                int x = left + block_x(i), y = top + block_y(i);
                if (!plan->least[y][x]) continue;
                pixels->open[pixels->count] = &pixels->all[pixels->count];
                pixels->all[pixels->count++] = estimate_begin(
                    worker, tile.x + x, tile.y + y, plan->least[y][x], survey->thin[y + 1][x + 1] != 0);
            }
        }
    pixels->open_count = pixels->count;
}

/* Through a lens every pixel is sampled, and the survey only looks for thin parts, as if through a pinhole.
 */
static void survey_tile(RenderWorker *worker, TileSurvey *survey) {
    const RenderContext *render = worker->render;
    const Projection *projection = &render->setup.projection;
    worker->film.area = region_overlap(region_padded(survey->tile, has_lens(worker) ? 0 : 1),
                                       (Region){0, 0, projection->width, projection->height});
    memset(worker->film.grainy, false, sizeof worker->film.grainy);
    memset(survey->thin, 0, sizeof survey->thin);
    if (has_lens(worker) && !render->thin_parts->parts.count) return;
    IntegratorSetup pinhole = render->setup;
    pinhole.projection.camera.aperture = 0;
    worker->integrator.setup = &pinhole;
    sample_centres(worker, survey);
    worker->integrator.setup = &render->setup;
}

/* The pixels in or beside grain. */
static void plan_grain(const FilmTile *film, Region tile, SamplePlan *plan) {
    Region area = film->area;
    for (int y = 0; y < area.height; y++) {
        if (!memchr(film->grainy[y], true, TILE_ROOM)) continue;
        for (int x = 0; x < area.width; x++) {
            if (!film->grainy[y][x]) continue;
            Region near = region_overlap((Region){area.x + x - 1, area.y + y - 1, 3, 3}, tile);
            for (int row = near.y; row < near.y + near.height; row++)
                for (int column = near.x; column < near.x + near.width; column++)
                    plan->least[row - tile.y][column - tile.x] = EDGE_SAMPLES;
        }
    }
}

static void plan_tile(RenderWorker *worker, const TileSurvey *survey, SamplePlan *plan) {
    Region tile = survey->tile;
    bool lens = has_lens(worker);
    memset(plan, 0, sizeof *plan);
    if (!lens) plan_grain(&worker->film, tile, plan);
    for (int y = 0; y < tile.height && (lens || worker->render->thin_parts->parts.count); y++)
        for (int x = 0; x < tile.width; x++) {
            uint16_t thin = survey->thin[y + 1][x + 1];
            if (thin || lens) plan->least[y][x] = thin ? thin : EDGE_SAMPLES;
        }
    if (!lens) plan_edges(worker, survey, plan);
}

static void store_mean(FilmTile *film, const Estimate *pixel) {
    for (int plane = 0; plane < PLANE_COUNT; plane++)
        film->light[pixel->y - film->area.y][plane][pixel->x - film->area.x] =
            pixel->sum[plane] / pixel->count;
}

/* The probe has learnt its pixel's samples, and takes them again to describe them. */
static void probe_again(RenderWorker *worker, Region probed, const Estimates *pixels) {
    for (const Estimate *pixel = pixels->all; pixel < pixels->all + pixels->count; pixel++) {
        if (pixel->x != probed.x || pixel->y != probed.y) continue;
        Estimate again = *pixel, *list = &again;
        again.count = again.least = 0;
        for (int count = (int)lesser(pixel->count, EDGE_SAMPLES); count <= pixel->count; count *= 2)
            take_round(worker, &list, 1, count, true);
        return;
    }
    worker->film.area = probed;
    sample_centres(worker, NULL);
}

/* Pixels depend on the others of their block, so a region's blocks are sampled whole. */
static Region in_whole_blocks(Region region, const Projection *projection) {
    int x = region.x / BLOCK_SIDE * BLOCK_SIDE, y = region.y / BLOCK_SIDE * BLOCK_SIDE;
    int right = (region.x + region.width + BLOCK_SIDE - 1) / BLOCK_SIDE * BLOCK_SIDE,
        bottom = (region.y + region.height + BLOCK_SIDE - 1) / BLOCK_SIDE * BLOCK_SIDE;
    return region_overlap((Region){x, y, right - x, bottom - y},
                          (Region){0, 0, projection->width, projection->height});
}

void sample_adaptively(RenderWorker *worker, Region tile) {
    const RenderContext *render = worker->render;
    TileSurvey survey;
    SamplePlan plan;
    Estimates pixels;
    worker->integrator.thins_shadows = render->scene->settings.render.cutoff > 0;
    survey.tile = in_whole_blocks(tile, &render->setup.projection);
    survey_tile(worker, &survey);
    plan_tile(worker, &survey, &plan);
    list_planned(worker, &survey, &plan, &pixels);
    screen_bins_shortlist(&render->bins, worker->film.area, &worker->integrator.in_view);
    for (int count = FAINT_EDGE_SAMPLES; pixels.open_count; count = round_after(count)) {
        take_round(worker, pixels.open, pixels.open_count, count, false);
        if (context_cancelled(render->scene->context)) return;
        close_finished(worker, &pixels);
        if (count < EDGE_SAMPLES) promote(worker, &pixels, count);
    }
    for (int i = 0; i < pixels.count; i++) store_mean(&worker->film, &pixels.all[i]);
    if (render->probe) probe_again(worker, tile, &pixels);
}
