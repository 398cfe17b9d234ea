/* Decides which rays each pixel gets. A pixel's samples never depend on the tile that it is drawn in. */
#include "integrators/probe_text.h"
#include "lights/background.h"
#include "render/worker.h"

enum {
    EDGE_SAMPLES = 16,   /* at edges and in grain, and everywhere with a lens */
    NOISY_SAMPLES = 128, /* where those disagree, with a lens or a rough surface */
    TILE_PIXELS = TILE_SIDE * TILE_SIDE,
    RUN = LANE_COUNT < 4 ? LANE_COUNT : 4 /* neighbouring lanes that are neighbours in a row */
};

/* Both on the square root of the light, which is near to how the eye sees it. */
#define EDGE_CONTRAST 0.035
#define NOISE_ALLOWED 0.006

typedef struct Pixel {
    int x, y;
    double sum[PLANE_COUNT];
    double seen, seen_squared; /* sums of how bright the samples look */
} Pixel;

typedef struct Pixels {
    Pixel of[TILE_PIXELS];
    int count;
} Pixels;

/* Lanes fill a block in squares of four by four, so that any run of them is compact. */
ALWAYS_INLINE int block_x(int ray) {
    return (ray & 3) | (ray >> 2 & 4);
}

ALWAYS_INLINE int block_y(int ray) {
    return (ray >> 2 & 3) | (ray >> 3 & 4);
}

/* The probe's samples go one at a time. */
static void trace_samples(RenderWorker *worker, EyeSamples *samples, bool are_probed) {
    Integrator *integrator = &worker->integrator;
    const Mask mask = samples->mask;
    for (int c = 0; c < CHUNK_COUNT; c++) samples->radiance[c] = vecs_grey(lanes(0));
    for (int c = 0; c < CHUNK_COUNT && integrator->setup->has_alpha; c++) samples->alpha.chunk[c] = lanes(0);
    samples->covered = samples->grainy = 0;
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
    FOR_BITS (ray, eye->grainy) film->grainy[top + block_y(ray)][left + block_x(ray)] = true;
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

/* One ray through the middle of each pixel of the film's area. */
static void sample_centres(RenderWorker *worker, FilmTile *film, bool are_probed) {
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
    ScreenBins cover;
    screen_bins_narrow(&worker->render->bins, area, &cover);
    const Surroundings *surroundings = &worker->render->scene->settings.surroundings;
    bool has_alpha = worker->render->setup.has_alpha;
    Color backdrop = has_alpha ? color_grey(0) : background_color(surroundings);
    bool may_fill = (has_alpha || surroundings->backdrop == BACKDROP_COLOR) &&
                    !worker->render->setup.eye_media.count && !worker->render->setup.eye_media_vary &&
                    !worker->render->probe;
    for (int top = 0; top < area.height; top += BLOCK_SIDE)
        for (int left = 0; left < area.width; left += BLOCK_SIDE) {
            Region block =
                region_overlap(area, (Region){area.x + left, area.y + top, BLOCK_SIDE, BLOCK_SIDE});
            screen_bins_shortlist(&cover, block, &worker->integrator.in_view);
            if (may_fill && worker->integrator.in_view.is_complete && worker->integrator.in_view.count == 0) {
                fill_block(worker, film, block, backdrop);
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
            trace_samples(worker, &eye, are_probed);
            store_block(worker, &eye, left, top);
        }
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
    Column seen;
    for (int c = 0; c < CHUNK_COUNT; c++)
        seen.chunk[c] = lanes_sqrt(lanes_clamp(vecs_largest(eye->radiance[c]), 0, 1));
    for (int ray = 0; ray < count; ray++) {
        Pixel *pixel = owners[ray];
        Vec3 color = vecs_ray(eye->radiance, ray);
        for (int plane = 0; plane < 3; plane++) pixel->sum[plane] += color.axis[plane];
        pixel->sum[PLANE_ALPHA] += has_alpha ? eye->alpha.ray[ray] : 0;
        pixel->seen += seen.ray[ray];
        pixel->seen_squared += seen.ray[ray] * seen.ray[ray];
    }
}

/* Gives each listed pixel so many samples, and puts their mean on the film in place of what was there. */
static void sample_pixels(RenderWorker *worker, FilmTile *film, Pixels *pixels, int samples,
                          bool are_probed) {
    uint32_t width = (uint32_t)worker->render->scene->settings.render.width;
    Lattice lattice = lattice_of(samples);
    integrator_set_footprint(&worker->integrator, lesser(1, 2 / sqrt(samples)));
    screen_bins_shortlist(&worker->render->bins, film->area, &worker->integrator.in_view);
    EyeSamples eye = {0};
    Pixel *owners[PACKET_SIZE];
    int filled = 0;
    for (int i = 0; i < pixels->count && !context_cancelled(worker->render->scene->context); i++) {
        Pixel *pixel = &pixels->of[i];
        *pixel = (Pixel){.x = pixel->x, .y = pixel->y};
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
            trace_samples(worker, &eye, are_probed);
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

/* Lists a tile's pixels block by block. `wanted` has a bit for each pixel of each row; NULL is all. */
static void list_pixels(Pixels *pixels, Region tile, const Mask *wanted) {
    pixels->count = 0;
    for (int top = 0; top < tile.height; top += 4)
        for (int left = 0; left < tile.width; left += 4)
            for (int y = top; y < top + 4 && y < tile.height; y++)
                FOR_BITS (x, (wanted ? wanted[y] : UINT64_MAX) & (Mask)15 << left)
                    if (x < tile.width)
                        pixels->of[pixels->count++] = (Pixel){.x = tile.x + x, .y = tile.y + y};
}

/* Marks the pixels that look different from one of their four neighbours. */
static void find_edges(const RenderWorker *worker, const FilmTile *film, Region tile, Mask *edges) {
    Region area = film->area;
    double gain = exp2(worker->render->scene->settings.render.exposure);
    for (int y = 0; y < tile.height; y++) edges[y] = 0;
    for (int plane = 0; plane < (worker->render->setup.has_alpha ? PLANE_COUNT : 3); plane++) {
        /* From one pixel before the tile. Beyond the picture, a pixel is its own neighbour. */
        double seen[TILE_SIDE + 2][TILE_ROOM + 2 * LANE_COUNT];
        for (int y = 0; y < tile.height + 2; y++) {
            int row = (int)lesser(greater(tile.y - 1 + y, area.y), area.y + area.height - 1),
                first = area.x - (tile.x - 1);
            for (int x = 0; x < TILE_ROOM; x += LANE_COUNT) {
                Lanes level = lanes_sqrt(lanes_clamp(
                    film_tile_load(film, plane, area.x + x, row) * (plane == PLANE_ALPHA ? 1 : gain), 0, 1));
                memcpy(&seen[y][first + x], &level, sizeof level);
            }
            seen[y][0] = seen[y][first];
            seen[y][first + area.width] = seen[y][first + area.width - 1];
        }
        for (int y = 0; y < tile.height; y++)
            for (int x = 0; x < tile.width; x += LANE_COUNT) {
                const double *neighbours[5] = {&seen[y + 1][x + 1], &seen[y + 1][x], &seen[y + 1][x + 2],
                                               &seen[y][x + 1], &seen[y + 2][x + 1]};
                Lanes levels[5], contrast = lanes(0);
                for (int i = 0; i < 5; i++) {
                    memcpy(&levels[i], neighbours[i], sizeof(Lanes));
                    contrast = lanes_max(contrast, lanes_abs(levels[i] - levels[0]));
                }
                edges[y] |= (Mask)lanes_less(lanes(EDGE_CONTRAST), contrast) << x;
            }
    }
}

/* Marks the pixels in or beside grain. */
static void find_grain(const FilmTile *film, Region tile, Mask *marks) {
    Region area = film->area;
    for (int y = 0; y < area.height; y++) {
        if (!memchr(film->grainy[y], true, TILE_ROOM)) continue;
        Mask near = 0;
        for (int x = 0; x < area.width; x++) {
            int column = area.x + x - tile.x;
            near |= film->grainy[y][x] ? (column < 1 ? (Mask)7 >> (1 - column) : (Mask)7 << (column - 1)) : 0;
        }
        for (int row = area.y + y - tile.y - 1; row <= area.y + y - tile.y + 1; row++)
            if (row >= 0 && row < tile.height) marks[row] |= near;
    }
}

static void keep_noisy(Pixels *pixels, int samples) {
    int kept = 0;
    for (int i = 0; i < pixels->count; i++) {
        const Pixel *pixel = &pixels->of[i];
        double mean = pixel->seen / samples, variance = pixel->seen_squared / samples - mean * mean;
        if (variance > NOISE_ALLOWED * NOISE_ALLOWED * samples) pixels->of[kept++] = *pixel;
    }
    pixels->count = kept;
}

/* The samples of a pixel together cast about four times a wide light's number of shadow rays. */
static void sample_shared(RenderWorker *worker, FilmTile *film, Pixels *pixels, int samples,
                          bool are_probed) {
    worker->integrator.light_divisor = samples / 4;
    sample_pixels(worker, film, pixels, samples, are_probed);
}

static void list_edges(RenderWorker *worker, Region tile, FilmTile *film, Pixels *pixels) {
    const RenderSettings *render = &worker->render->scene->settings.render;
    film->area = region_overlap((Region){tile.x - 1, tile.y - 1, tile.width + 2, tile.height + 2},
                                (Region){0, 0, render->width, render->height});
    memset(film->grainy, false, sizeof film->grainy);
    sample_centres(worker, film, false);
    Mask marks[TILE_SIDE];
    find_edges(worker, film, tile, marks);
    find_grain(film, tile, marks);
    list_pixels(pixels, tile, marks);
}

/* Gives the most samples that any pixel got. */
static int sample_adaptively(RenderWorker *worker, Region tile, FilmTile *film, Pixels *pixels) {
    bool has_lens = worker->render->scene->settings.camera.aperture > 0;
    if (has_lens)
        list_pixels(pixels, tile, NULL);
    else
        list_edges(worker, tile, film, pixels);
    if (!pixels->count) return 1;
    sample_shared(worker, film, pixels, EDGE_SAMPLES, false);
    if (!has_lens && !worker->render->scene->materials.has_roughness) return EDGE_SAMPLES;
    keep_noisy(pixels, EDGE_SAMPLES);
    sample_shared(worker, film, pixels, NOISY_SAMPLES, false);
    return pixels->count ? NOISY_SAMPLES : EDGE_SAMPLES;
}

/* Not inlined, so that one ray to a pixel does without the list's room on the stack. */
static __attribute__((noinline)) void sample_listed(RenderWorker *worker, Region tile, FilmTile *film,
                                                    int samples) {
    Pixels pixels;
    if (samples == 0) {
        samples = sample_adaptively(worker, tile, film, &pixels);
        /* The probe has now learnt its pixel's samples, and takes them again to describe them. */
        if (!worker->render->probe) return;
        film->area = tile;
    }
    if (samples == 1) {
        sample_centres(worker, film, true);
        return;
    }
    list_pixels(&pixels, tile, NULL);
    if (worker->render->scene->settings.render.samples)
        sample_pixels(worker, film, &pixels, samples, true);
    else
        sample_shared(worker, film, &pixels, samples, true);
}

void sample_tile(RenderWorker *worker, Region tile) {
    FilmTile *film = &worker->film;
    const RenderSettings *render = &worker->render->scene->settings.render;
    film->area = tile;
    int samples = worker->render->options.pass != PASS_COLOR ? 1 : render->samples;
    if (samples == 1)
        sample_centres(worker, film, true);
    else
        sample_listed(worker, tile, film, samples);
}
