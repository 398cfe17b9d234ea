/* Traces the denoiser's guides for a tile of a finished film. A packet has one sample of each of its pixels,
 * so the sums stay in lanes. */
#include "film/denoiser.h"
#include "integrators/denoiser_guides.h"
#include "render/worker.h"

/* At an edge, the guides get so many times the film's samples, within these bounds. At that of a lamp, where
 * each sample shows, they get the last number. */
enum { EDGE_FACTOR = 4, LEAST_EDGE_SAMPLES = 32, MOST_EDGE_SAMPLES = 64, LAMP_EDGE_SAMPLES = 256 };
/* Between the halves of a pixel. */
#define EDGE_CONTRAST 0.015
#define LAMP_CONTRAST 1.0

typedef struct GuideTile {
    Region area;
    PixelGuides pixels[FILM_TILE_SIDE][FILM_TILE_SIDE];
    float contrast[FILM_TILE_SIDE][FILM_TILE_SIDE];
} GuideTile;

typedef struct GuidePixel {
    int x, y;
    uint32_t first, end; /* of the samples that it is to get */
    GuideSums *sums;
} GuidePixel;

typedef struct GuideBatch {
    GuidePixel pixels[PACKET_SIZE];
    int count;
} GuideBatch;

typedef struct GuideLanes {
    Vecs albedo, emission, normal;
    Lanes veil, alpha, offset, distance, mirrored, blurred;
} GuideLanes;

static void add_chunk(const RenderContext *render, const EyeSamples *samples, const GuideSamples *guides,
                      int c, GuideLanes *sums) {
    Bits bits = mask_chunk(samples->mask, c);
    Bits blurred = render->setup.projection.camera.aperture > 0 ? bits : mask_chunk(samples->grainy, c);
    lanes_put(&sums->blurred, blurred, sums->blurred + 1);
    /* A blurred lamp would be as noisy as in the film, so all beyond white is left to that. */
    Vecs emission = samples->radiance[c];
    Lanes excess = lanes_max(vecs_largest(emission) * render->tonemap.gain, lanes(1));
    vecs_put(&emission, blurred, vecs_scale(emission, 1 / excess));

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
                        .blurred = (float)sums->blurred[lane],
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

static float contrast_of(const PixelGuides *guides, double gain) {
    const GuideSums *a = &guides->halves[0], *b = &guides->halves[1];
    if (a->count == 0) return 0;
    double most = 0;
    for (int plane = 0; plane < PLANE_COUNT; plane++) {
        most = greater(most, fabsf(a->albedo[plane] / a->count - b->albedo[plane] / b->count));
        most = greater(most, fabsf(a->emission[plane] / a->count - b->emission[plane] / b->count) *
                                 (plane == PLANE_ALPHA ? 1 : gain));
    }
    for (int i = 0; i < 3; i++)
        most = greater(most, lesser(fabsf(a->normal[i] / a->count - b->normal[i] / b->count), LAMP_CONTRAST));
    return (float)most;
}

/* The neighbours have a say, or a thin thing that a pixel's first samples missed would be lost. */
static uint32_t samples_wanted(const GuideTile *tile, int x, int y, uint32_t in_film) {
    Region near = region_overlap(region_padded((Region){x, y, 1, 1}, 1),
                                 (Region){0, 0, tile->area.width, tile->area.height});
    double most = 0;
    for (int row = near.y; row < near.y + near.height; row++)
        for (int column = near.x; column < near.x + near.width; column++)
            most = greater(most, tile->contrast[row][column]);
    if (most > LAMP_CONTRAST) return LAMP_EDGE_SAMPLES;
    if (most <= EDGE_CONTRAST) return 0;
    return (uint32_t)lesser(greater(EDGE_FACTOR * (double)in_film, LEAST_EDGE_SAMPLES), MOST_EDGE_SAMPLES);
}

/* Parts 0 and 1 are the film's halves, and part 2 the extra samples. */
static void trace_part(RenderWorker *worker, GuideTile *tile, int part) {
    Region area = tile->area;
    GuideBatch batch = {0};
    for (int left = 0; left < area.width; left += BLOCK_SIDE)
        for (int y = 0; y < area.height; y++)
            for (int x = left; x < left + BLOCK_SIDE && x < area.width; x++) {
                uint32_t count = *film_sample_count(&worker->render->film, area.x + x, area.y + y);
                const uint32_t bounds[] = {0, count / 2, count,
                                           part == 2 ? samples_wanted(tile, x, y, count) : 0};
                if (bounds[part] >= bounds[part + 1]) continue;
                PixelGuides *guides = &tile->pixels[y][x];
                batch.pixels[batch.count++] =
                    (GuidePixel){area.x + x, area.y + y, bounds[part], bounds[part + 1],
                                 part == 2 ? &guides->extra : &guides->halves[part]};
                if (batch.count == PACKET_SIZE) trace_batch(worker, &batch);
            }
    trace_batch(worker, &batch);
}

void guide_tile(RenderWorker *worker, Region tile) {
    RenderContext *render = worker->render;
    GuideTile guides = {.area = tile};
    film_tile_begin(worker, tile);
    trace_part(worker, &guides, 0);
    trace_part(worker, &guides, 1);
    for (int y = 0; y < tile.height; y++)
        for (int x = 0; x < tile.width; x++)
            guides.contrast[y][x] = contrast_of(&guides.pixels[y][x], render->tonemap.gain);
    trace_part(worker, &guides, 2);
    for (int y = 0; y < tile.height; y++)
        for (int x = 0; x < tile.width; x++)
            denoiser_set_pixel(render->denoiser, tile.x + x, tile.y + y,
                               film_pixel(&render->film, tile.x + x, tile.y + y), &guides.pixels[y][x]);
}
