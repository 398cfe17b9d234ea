/* Traces the denoiser's guides for a tile of a finished film. A packet has one sample of each of its pixels,
 * so the sums stay in lanes. */
#include "film/denoiser.h"
#include "integrators/guides.h"
#include "render/worker.h"

/* A pixel whose halves differ gets so many times the film's samples, within these bounds. */
enum { EDGE_FACTOR = 4, LEAST_EDGE_SAMPLES = 32, MOST_EDGE_SAMPLES = 64 };
#define EDGE_CONTRAST 0.01

/* Up to a packet of pixels, each with the samples that it is to get. */
typedef struct GuideBatch {
    int count;
    struct {
        int x, y;
        uint32_t first, end;
        GuideSums *sums;
    } pixels[PACKET_SIZE];
} GuideBatch;

typedef struct GuideLanes {
    Vecs albedo, emission, normal;
    Lanes veil, alpha, offset, distance, mirrored;
} GuideLanes;

static void add_chunk(const RenderContext *render, const EyeSamples *samples, const GuideSamples *guides,
                      int c, GuideLanes *sums) {
    Bits bits = mask_chunk(samples->mask, c);
    /* A lamp in a rough mirror would be as noisy as in the film, so all beyond white is left to that. */
    Vecs emission = samples->radiance[c];
    Lanes excess = lanes_max(vecs_largest(emission) * render->tonemap.gain, lanes(1));
    vecs_put(&emission, mask_chunk(samples->grainy, c), vecs_scale(emission, 1 / excess));

    vecs_put(&sums->emission, bits, vecs_add(sums->emission, emission));
    sums->albedo = vecs_add(sums->albedo, guides->albedo[c]);
    sums->normal = vecs_add(sums->normal, guides->normal[c]);
    sums->offset += guides->offset.chunk[c];
    sums->distance += guides->distance.chunk[c];
    if (render->scene->settings.render.bounces)
        lanes_put(&sums->mirrored, mask_chunk(guides->branched, c), sums->mirrored + guide_weight(emission));
    if (!render->setup.has_alpha) return;
    sums->veil += guides->veil.chunk[c];
    lanes_put(&sums->alpha, bits, sums->alpha + samples->alpha.chunk[c]);
}

static GuideSums sums_of_lane(const GuideLanes *sums, int lane, uint32_t count) {
    GuideSums result = {.albedo[PLANE_ALPHA] = (float)sums->veil[lane],
                        .emission[PLANE_ALPHA] = (float)sums->alpha[lane],
                        .offset = (float)sums->offset[lane],
                        .distance = (float)sums->distance[lane],
                        .weight = (float)guide_weight(sums->albedo)[lane],
                        .mirrored = (float)sums->mirrored[lane],
                        .count = (float)count};
    for (int i = 0; i < 3; i++) {
        result.albedo[i] = (float)vecs_lane(&sums->albedo, lane).axis[i];
        result.emission[i] = (float)vecs_lane(&sums->emission, lane).axis[i];
        result.normal[i] = (float)vecs_lane(&sums->normal, lane).axis[i];
    }
    return result;
}

/* Sets the sums of the batch's pixels, and empties it. */
static void trace_batch(RenderWorker *worker, GuideBatch *batch) {
    const RenderContext *render = worker->render;
    GuideLanes sums[CHUNK_COUNT] = {0};
    EyeSamples samples = {0};
    GuideSamples guides;
    for (uint32_t i = 0; !context_cancelled(render->scene->context); i++) {
        samples.mask = 0;
        for (int ray = 0; ray < batch->count; ray++) {
            uint32_t index = batch->pixels[ray].first + i;
            film_sample_set(render, &samples, ray, batch->pixels[ray].x, batch->pixels[ray].y, index);
            samples.mask |= (Mask)(index < batch->pixels[ray].end) << ray;
        }
        if (!samples.mask) break;
        film_samples_place(render, &samples);
        guides_trace(&worker->integrator, &samples, &guides);
        FOR_CHUNKS (c, samples.mask) add_chunk(render, &samples, &guides, c, &sums[c]);
    }
    for (int ray = 0; ray < batch->count; ray++)
        *batch->pixels[ray].sums = sums_of_lane(&sums[ray / LANE_COUNT], ray % LANE_COUNT,
                                                batch->pixels[ray].end - batch->pixels[ray].first);
    batch->count = 0;
}

static bool halves_differ(const PixelGuides *guides, double gain) {
    const GuideSums *a = &guides->halves[0], *b = &guides->halves[1];
    if (a->count == 0) return true;
    double most = 0;
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        most = greater(most, fabsf(a->albedo[plane] / a->count - b->albedo[plane] / b->count));
        most = greater(most, fabsf(a->emission[plane] / a->count - b->emission[plane] / b->count) *
                                 (plane == PLANE_ALPHA ? 1 : gain));
    }
    for (int i = 0; i < 3; i++)
        most = greater(most, fabsf(a->normal[i] / a->count - b->normal[i] / b->count));
    return most > EDGE_CONTRAST;
}

/* The film's halves are parts 0 and 1, and the extra samples are part 2. */
static void add_to_batch(const RenderContext *render, int x, int y, int part, PixelGuides *guides,
                         GuideBatch *batch) {
    uint32_t count = *film_sample_count(&render->film, x, y);
    uint32_t at_edges =
        (uint32_t)lesser(greater(EDGE_FACTOR * (double)count, LEAST_EDGE_SAMPLES), MOST_EDGE_SAMPLES);
    const uint32_t bounds[] = {0, count / 2, count, at_edges};
    if (part == 2 && (count == 1 || count >= at_edges || !halves_differ(guides, render->tonemap.gain)))
        return;
    batch->pixels[batch->count].x = x;
    batch->pixels[batch->count].y = y;
    batch->pixels[batch->count].first = bounds[part];
    batch->pixels[batch->count].end = bounds[part + 1];
    batch->pixels[batch->count++].sums = part == 2 ? &guides->extra : &guides->halves[part];
}

void guide_tile(RenderWorker *worker, Region tile) {
    RenderContext *render = worker->render;
    PixelGuides guides[FILM_TILE_SIDE][FILM_TILE_SIDE] = {0};
    GuideBatch batch = {0};
    film_tile_begin(worker, tile);
    for (int part = 0; part < 3; part++) {
        for (int left = 0; left < tile.width; left += BLOCK_SIDE)
            for (int y = 0; y < tile.height; y++)
                for (int x = left; x < left + BLOCK_SIDE && x < tile.width; x++) {
                    add_to_batch(render, tile.x + x, tile.y + y, part, &guides[y][x], &batch);
                    if (batch.count == PACKET_SIZE) trace_batch(worker, &batch);
                }
        trace_batch(worker, &batch);
    }
    for (int y = 0; y < tile.height; y++)
        for (int x = 0; x < tile.width; x++)
            denoiser_set_pixel(render->denoiser, tile.x + x, tile.y + y,
                               film_pixel(&render->film, tile.x + x, tile.y + y), &guides[y][x]);
}
