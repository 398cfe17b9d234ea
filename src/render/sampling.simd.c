/* Traces a tile's samples: one or a given number for each pixel. They never depend on the tile. */
#include "render/sampling.h"

#include "integrators/probe_text.h"
#include "lights/background.h"

enum { RUN = LANE_COUNT < 4 ? LANE_COUNT : 4 }; /* neighbouring lanes that are neighbours in a row */

typedef struct Pixel {
    int x, y;
    double sum[PLANE_COUNT];
} Pixel;

typedef struct Pixels {
    Pixel of[TILE_PIXELS];
    int count;
} Pixels;

/* The probe's samples go one at a time. */
void trace_samples(RenderWorker *worker, EyeSamples *samples, bool are_probed) {
    Integrator *integrator = &worker->integrator;
    const Mask mask = samples->mask;
    for (int c = 0; c < CHUNK_COUNT; c++) samples->radiance[c] = vecs_grey(lanes(0));
    for (int c = 0; c < CHUNK_COUNT && integrator->setup->has_alpha; c++) samples->alpha.chunk[c] = lanes(0);
    samples->covered = samples->grainy = samples->penumbra = 0;
    if (are_probed && worker->render->probe) {
        integrator->probe = worker->render->probe;
        FOR_BITS (ray, mask) {
            probe_write_sample(integrator->probe, samples->x.ray[ray], samples->y.ray[ray]);
            samples->mask = mask_of_ray(ray);
            whitted_trace(integrator, samples);
        }
        integrator->probe = NULL;
    } else if (integrator->setup->pass == PASS_COLOR) {
        whitted_trace(integrator, samples);
    } else {
        pass_trace(integrator, samples);
    }
    integrator->tracer.counts.eye += (uint64_t)count_bits(mask);
    integrator->tracer.counts.eye_hit += (uint64_t)count_bits(samples->covered);
}

static void store_block(RenderWorker *worker, const EyeSamples *eye, int left, int top) {
    FilmTile *film = &worker->film;
#pragma GCC unroll 16
    for (int ray = 0; ray < PACKET_SIZE; ray += RUN) {
        const Vecs *color = &eye->radiance[ray / LANE_COUNT];
        const Lanes *channels[3] = {&color->x, &color->y, &color->z};
        for (int plane = 0; plane < 3; plane++)
            memcpy(&film->light[top + block_y(ray)][plane][left + block_x(ray)],
                   (const double *)channels[plane] + ray % LANE_COUNT, RUN * sizeof(double));
    }
    FOR_BITS (ray, eye->grainy | eye->penumbra) film->grainy[top + block_y(ray)][left + block_x(ray)] = true;
    if (worker->render->setup.has_alpha)
        for (int ray = 0; ray < PACKET_SIZE; ray++)
            film->light[top + block_y(ray)][PLANE_ALPHA][left + block_x(ray)] = eye->alpha.ray[ray];
}

static void fill_block(RenderWorker *worker, FilmTile *film, Region block, Color color) {
    const double levels[PLANE_COUNT] = {color.r, color.g, color.b, 0};
    for (int plane = 0; plane < (worker->render->setup.has_alpha ? PLANE_COUNT : 3); plane++)
        for (int y = 0; y < BLOCK_SIDE; y++)
            for (int x = 0; x < BLOCK_SIDE; x++)
                film->light[block.y - film->area.y + y][plane][block.x - film->area.x + x] = levels[plane];
    worker->integrator.tracer.counts.eye += (uint64_t)(block.width * block.height);
}

static void store_scouted(TileSurvey *survey, const Scout *scout, Region block) {
    int left = block.x - survey->tile.x + 1, top = block.y - survey->tile.y + 1;
#pragma GCC unroll 16
    for (int ray = 0; ray < PACKET_SIZE; ray += 4) {
        memcpy(&survey->id[top + block_y(ray)][left + block_x(ray)], &scout->id.ray[ray], 4 * sizeof(double));
        memcpy(&survey->part[top + block_y(ray)][left + block_x(ray)], &scout->part.ray[ray],
               4 * sizeof(double));
    }
    FOR_BITS (ray, scout->near_thin)
        survey->thin[top + block_y(ray)][left + block_x(ray)] = (uint16_t)scout->samples[ray];
}

/* As if its rays had hit nothing, which is what stays in the lanes that have no ray. */
static void scout_clear(Scout *scout) {
    scout->near_thin = 0;
    for (int c = 0; c < CHUNK_COUNT; c++) {
        scout->id.chunk[c] = lanes(-1);
        scout->part.chunk[c] = lanes(0);
    }
}

/* Beyond the picture there are no hits either. */
static void clear_margins(TileSurvey *survey) {
    for (int i = 0; i < SURVEY_ROOM; i++) {
        int right = survey->tile.width + 1, bottom = survey->tile.height + 1;
        survey->id[0][i] = survey->id[i][0] = survey->id[bottom][i] = survey->id[i][right] = -1;
        survey->part[0][i] = survey->part[i][0] = survey->part[bottom][i] = survey->part[i][right] = 0;
    }
}

void sample_centres(RenderWorker *worker, TileSurvey *survey) {
    FilmTile *film = &worker->film;
    Region area = film->area;
    uint32_t width = (uint32_t)worker->render->scene->settings.render.width;
    EyeSamples eye;
    Column across, down;
    WordColumn pixel_offset;
    for (int ray = 0; ray < PACKET_SIZE; ray++) {
        across.ray[ray] = block_x(ray) + 0.5;
        down.ray[ray] = block_y(ray) + 0.5;
        pixel_offset.ray[ray] = (uint32_t)block_y(ray) * width + (uint32_t)block_x(ray);
        eye.sampler.index.ray[ray] = 0;
    }
    integrator_set_footprint(&worker->integrator, 1);
    worker->integrator.light_divisor = 1;
    worker->integrator.plays_roulette = false;
    ScreenBins cover;
    screen_bins_narrow(&worker->render->bins, area, &cover);
    const Surroundings *surroundings = &worker->render->scene->settings.surroundings;
    bool has_alpha = worker->render->setup.has_alpha;
    Color backdrop = has_alpha ? color_grey(0) : background_color(surroundings);
    bool may_fill = (has_alpha || surroundings->backdrop == BACKDROP_COLOR) &&
                    !worker->render->setup.eye_media.count && !worker->render->setup.eye_media_vary &&
                    !worker->render->probe && !(survey && worker->render->thin_parts->parts.count);
    Scout scout;
    scout.thin = worker->render->thin_parts;
    worker->integrator.scout = survey ? &scout : NULL;
    if (survey) clear_margins(survey);
    for (int top = 0; top < area.height; top += BLOCK_SIDE)
        for (int left = 0; left < area.width; left += BLOCK_SIDE) {
            Region block =
                region_overlap(area, (Region){area.x + left, area.y + top, BLOCK_SIDE, BLOCK_SIDE});
            screen_bins_shortlist(&cover, block, &worker->integrator.in_view);
            if (survey) scout_clear(&scout);
            if (may_fill && worker->integrator.in_view.is_complete && worker->integrator.in_view.count == 0) {
                fill_block(worker, film, block, backdrop);
                if (survey) store_scouted(survey, &scout, block);
                continue;
            }
            Mask mask = 0;
            for (int c = 0; c < CHUNK_COUNT; c++) {
                mask |= mask_of_chunk(lanes_less(across.chunk[c], lanes(area.width - left)) &
                                          lanes_less(down.chunk[c], lanes(area.height - top)),
                                      c);
                eye.x.chunk[c] = across.chunk[c] + (double)(area.x + left);
                eye.y.chunk[c] = down.chunk[c] + (double)(area.y + top);
            }
            uint32_t corner = (uint32_t)(area.y + top) * width + (uint32_t)(area.x + left);
            for (int ray = 0; ray < PACKET_SIZE; ray++)
                eye.sampler.pixel.ray[ray] = corner + pixel_offset.ray[ray];
            eye.mask = mask;
            trace_samples(worker, &eye, !survey);
            store_block(worker, &eye, left, top);
            if (survey) store_scouted(survey, &scout, block);
        }
    worker->integrator.scout = NULL;
}

/* Two by two for four samples, and the centre too for five. Any other number is a lattice that has a column
 * and a row for each sample, which suits edges near the level or upright far better than a grid. */
typedef struct Lattice {
    int count, step;
} Lattice;

static Lattice lattice_of(int count) {
    for (int step = (int)(count * 0.618 + 0.5);; step++) {
        int a = count, b = step;
        while (b) {
            int rest = a % b;
            a = b;
            b = rest;
        }
        if (a == 1) return (Lattice){count, step};
    }
}

ALWAYS_INLINE void place_sample(Lattice lattice, int sample, int row, double *x, double *y) {
    if (lattice.count == 4 || lattice.count == 5) {
        *x += sample == 4 ? 0.5 : sample & 1 ? 0.75 : 0.25;
        *y += sample == 4 ? 0.5 : sample & 2 ? 0.75 : 0.25;
    } else {
        *x += (sample + 0.5) / lattice.count;
        *y += (row + 0.5) / lattice.count;
    }
}

static void collect(const EyeSamples *eye, bool has_alpha, Pixel *const *owners, int count) {
    for (int ray = 0; ray < count; ray++) {
        Pixel *pixel = owners[ray];
        Vec3 color = vecs_ray(eye->radiance, ray);
        for (int plane = 0; plane < 3; plane++) pixel->sum[plane] += color.axis[plane];
        pixel->sum[PLANE_ALPHA] += has_alpha ? eye->alpha.ray[ray] : 0;
    }
}

/* Gives each listed pixel so many samples, and puts their mean on the film. */
static void sample_pixels(RenderWorker *worker, FilmTile *film, Pixels *pixels, int samples) {
    uint32_t width = (uint32_t)worker->render->scene->settings.render.width;
    Lattice lattice = lattice_of(samples);
    integrator_set_footprint(&worker->integrator, lesser(1, 2 / sqrt(samples)));
    screen_bins_shortlist(&worker->render->bins, film->area, &worker->integrator.in_view);
    EyeSamples eye = {0};
    Pixel *owners[PACKET_SIZE];
    int filled = 0;
    for (int i = 0; i < pixels->count && !context_cancelled(worker->render->scene->context); i++) {
        Pixel *pixel = &pixels->of[i];
        for (int sample = 0, row = 0; sample < samples;
             sample++, row += row < samples - lattice.step ? lattice.step : lattice.step - samples) {
            eye.x.ray[filled] = pixel->x;
            eye.y.ray[filled] = pixel->y;
            place_sample(lattice, sample, row, &eye.x.ray[filled], &eye.y.ray[filled]);
            eye.sampler.pixel.ray[filled] = (uint32_t)pixel->y * width + (uint32_t)pixel->x;
            eye.sampler.index.ray[filled] = (uint32_t)sample;
            owners[filled++] = pixel;
            if (filled < PACKET_SIZE && (i + 1 < pixels->count || sample + 1 < samples)) continue;
            eye.mask = ALL_RAYS >> (PACKET_SIZE - filled);
            trace_samples(worker, &eye, true);
            collect(&eye, worker->render->setup.has_alpha, owners, filled);
            filled = 0;
        }
    }
    for (int i = 0; i < pixels->count; i++) {
        const Pixel *pixel = &pixels->of[i];
        for (int plane = 0; plane < PLANE_COUNT; plane++)
            film->light[pixel->y - film->area.y][plane][pixel->x - film->area.x] =
                pixel->sum[plane] / samples;
    }
}

/* Not inlined, so that one ray to a pixel does without the list's room on the stack. The pixels are listed in
 * squares, to keep the packets compact. */
static __attribute__((noinline)) void sample_evenly(RenderWorker *worker, Region tile, int samples) {
    Pixels pixels;
    pixels.count = 0;
    for (int top = 0; top < tile.height; top += 4)
        for (int left = 0; left < tile.width; left += 4)
            for (int y = top; y < top + 4 && y < tile.height; y++)
                for (int x = left; x < left + 4 && x < tile.width; x++)
                    pixels.of[pixels.count++] = (Pixel){.x = tile.x + x, .y = tile.y + y};
    sample_pixels(worker, &worker->film, &pixels, samples);
}

void sample_tile(RenderWorker *worker, Region tile) {
    const RenderContext *render = worker->render;
    int samples = render->options.pass != PASS_COLOR ? 1 : render->scene->settings.render.samples;
    worker->film.area = tile;
    if (samples == 0)
        sample_adaptively(worker, tile);
    else if (samples == 1)
        sample_centres(worker, NULL);
    else
        sample_evenly(worker, tile, samples);
}
