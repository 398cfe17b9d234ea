/* Decides which rays each pixel gets. A pixel's samples never depend on the tile that it is drawn in. */
#include "film/tile.h"
#include "integrators/probe.h"

enum {
    EDGE_SAMPLES = 16,   /* at edges and in grain, and everywhere with a lens */
    NOISY_SAMPLES = 128, /* where those disagree, with a lens or a rough surface */
    BOUNCE_SAMPLES = 64, /* everywhere: stopping by the look of the samples would bias them */
    TILE_PIXELS = RENDER_TILE * RENDER_TILE,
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

static void trace_eye_rays(Tracer *tracer, const Column *x, const Column *y, Mask mask) {
    Packet packet;
    camera_aim(tracer, x, y, mask, &packet);
    if (tracer->stage->options.pass == PASS_COLOR)
        shoot_ray(tracer, &packet);
    else
        shoot_pass(tracer, &packet);
}

/* The probe's samples go one at a time. */
static void trace_samples(Tracer *tracer, const Column *x, const Column *y, Mask mask, bool are_probed) {
    for (int c = 0; c < CHUNK_COUNT; c++) tracer->color[c] = vecs_grey(lanes(0));
    tracer->covered = tracer->grainy = 0;
    if (are_probed && tracer->stage->probe) {
        tracer->probe = tracer->stage->probe;
        FOR_BITS (ray, mask) {
            probe_sample(tracer, x->ray[ray], y->ray[ray]);
            trace_eye_rays(tracer, x, y, mask_of_ray(ray));
        }
        tracer->probe = NULL;
    } else {
        trace_eye_rays(tracer, x, y, mask);
    }
    tracer->counts.eye += (uint64_t)count_bits(mask);
    tracer->counts.eye_hit += (uint64_t)count_bits(tracer->covered);
}

static void store_block(const Tracer *tracer, Canvas *canvas, int left, int top) {
#pragma GCC unroll 16
    for (int ray = 0; ray < PACKET_SIZE; ray += RUN) {
        const Vecs *color = &tracer->color[ray / LANE_COUNT];
        const Lanes *channels[3] = {&color->x, &color->y, &color->z};
        for (int plane = 0; plane < 3; plane++)
            memcpy(&canvas->light[top + block_y(ray)][plane][left + block_x(ray)],
                   (const double *)channels[plane] + ray % LANE_COUNT, RUN * sizeof(double));
    }
    FOR_BITS (ray, tracer->grainy) canvas->grainy[top + block_y(ray)][left + block_x(ray)] = true;
    if (tracer->transparent)
        for (int ray = 0; ray < PACKET_SIZE; ray++)
            canvas->light[top + block_y(ray)][PLANE_ALPHA][left + block_x(ray)] =
                (double)(tracer->covered >> ray & 1);
}

static void fill_block(Tracer *tracer, Canvas *canvas, Region block, Color color) {
    const double levels[PLANE_COUNT] = {color.r, color.g, color.b, 0};
    for (int plane = 0; plane < (tracer->transparent ? PLANE_COUNT : 3); plane++)
        for (int y = 0; y < BLOCK_SIDE; y++)
            for (int x = 0; x < BLOCK_SIDE; x++)
                canvas->light[block.y - canvas->area.y + y][plane][block.x - canvas->area.x + x] =
                    levels[plane];
    tracer->counts.eye += (uint64_t)(block.width * block.height);
}

/* One ray through the middle of each pixel of the canvas's area. */
static void sample_centres(Tracer *tracer, Canvas *canvas, bool are_probed) {
    Region area = canvas->area;
    uint32_t width = (uint32_t)tracer->scene->settings.render.width;
    Column across, down, x, y;
    WordColumn pixel_offset;
    for (int ray = 0; ray < PACKET_SIZE; ray++) {
        across.ray[ray] = block_x(ray) + 0.5;
        down.ray[ray] = block_y(ray) + 0.5;
        pixel_offset.ray[ray] = (uint32_t)block_y(ray) * width + (uint32_t)block_x(ray);
        tracer->dice.sample.ray[ray] = 0;
    }
    tracer->pixel_share = 1;
    tracer->light_divisor = 1;
    ScreenBins cover;
    screen_bins_narrow(&tracer->stage->cover, area, &cover);
    Color backdrop;
    bool may_fill = backdrop_is_even(tracer, &backdrop) && !tracer->stage->probe;
    for (int top = 0; top < area.height; top += BLOCK_SIDE)
        for (int left = 0; left < area.width; left += BLOCK_SIDE) {
            Region block =
                region_overlap(area, (Region){area.x + left, area.y + top, BLOCK_SIDE, BLOCK_SIDE});
            screen_bins_shortlist(&cover, block, &tracer->in_view);
            if (may_fill && tracer->in_view.is_complete && tracer->in_view.count == 0) {
                fill_block(tracer, canvas, block, backdrop);
                continue;
            }
            Mask mask = 0;
            for (int c = 0; c < CHUNK_COUNT; c++) {
                mask |= mask_of_chunk(lanes_less(across.chunk[c], lanes(area.width - left)) &
                                          lanes_less(down.chunk[c], lanes(area.height - top)),
                                      c);
                x.chunk[c] = across.chunk[c] + (double)(area.x + left);
                y.chunk[c] = down.chunk[c] + (double)(area.y + top);
            }
            uint32_t corner = (uint32_t)(area.y + top) * width + (uint32_t)(area.x + left);
            for (int ray = 0; ray < PACKET_SIZE; ray++)
                tracer->dice.pixel.ray[ray] = corner + pixel_offset.ray[ray];
            trace_samples(tracer, &x, &y, mask, are_probed);
            store_block(tracer, canvas, left, top);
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

static void collect(const Tracer *tracer, Pixel *const *owners, int count) {
    Column seen;
    for (int c = 0; c < CHUNK_COUNT; c++)
        seen.chunk[c] = lanes_sqrt(lanes_clamp(vecs_largest(tracer->color[c]), 0, 1));
    for (int ray = 0; ray < count; ray++) {
        Pixel *pixel = owners[ray];
        Vec3 color = vecs_ray(tracer->color, ray);
        for (int plane = 0; plane < 3; plane++) pixel->sum[plane] += color.axis[plane];
        pixel->sum[PLANE_ALPHA] += (double)(tracer->covered >> ray & 1);
        pixel->seen += seen.ray[ray];
        pixel->seen_squared += seen.ray[ray] * seen.ray[ray];
    }
}

/* Gives each listed pixel so many samples, and puts their mean on the canvas in place of what was there. */
static void sample_pixels(Tracer *tracer, Canvas *canvas, Pixels *pixels, int samples, bool are_probed) {
    uint32_t width = (uint32_t)tracer->scene->settings.render.width;
    Lattice lattice = lattice_of(samples);
    tracer->pixel_share = lesser(1, 2 / sqrt(samples));
    screen_bins_shortlist(&tracer->stage->cover, canvas->area, &tracer->in_view);
    Column x = {0}, y = {0};
    Pixel *owners[PACKET_SIZE];
    int filled = 0;
    for (int i = 0; i < pixels->count && !context_cancelled(tracer->scene->context); i++) {
        Pixel *pixel = &pixels->of[i];
        *pixel = (Pixel){.x = pixel->x, .y = pixel->y};
        for (int sample = 0, row = 0; sample < samples;
             sample++, row += row < samples - lattice.step ? lattice.step : lattice.step - samples) {
            x.ray[filled] = pixel->x;
            y.ray[filled] = pixel->y;
            place_sample(lattice, sample, row, &x.ray[filled], &y.ray[filled]);
            tracer->dice.pixel.ray[filled] = (uint32_t)pixel->y * width + (uint32_t)pixel->x;
            tracer->dice.sample.ray[filled] = (uint32_t)sample;
            owners[filled++] = pixel;
            if (filled < PACKET_SIZE && (i + 1 < pixels->count || sample + 1 < samples)) continue;
            trace_samples(tracer, &x, &y, UINT64_MAX >> (PACKET_SIZE - filled), are_probed);
            collect(tracer, owners, filled);
            filled = 0;
        }
    }
    for (int i = 0; i < pixels->count; i++) {
        const Pixel *pixel = &pixels->of[i];
        for (int plane = 0; plane < PLANE_COUNT; plane++)
            canvas->light[pixel->y - canvas->area.y][plane][pixel->x - canvas->area.x] =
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
static void find_edges(const Tracer *tracer, const Canvas *canvas, Region tile, Mask *edges) {
    Region area = canvas->area;
    double gain = exp2(tracer->scene->settings.render.exposure);
    for (int y = 0; y < tile.height; y++) edges[y] = 0;
    for (int plane = 0; plane < (tracer->transparent ? PLANE_COUNT : 3); plane++) {
        /* From one pixel before the tile. Beyond the film, a pixel is its own neighbour. */
        double seen[RENDER_TILE + 2][CANVAS_SIDE + 2 * LANE_COUNT];
        for (int y = 0; y < tile.height + 2; y++) {
            int row = (int)lesser(greater(tile.y - 1 + y, area.y), area.y + area.height - 1),
                first = area.x - (tile.x - 1);
            for (int x = 0; x < CANVAS_SIDE; x += LANE_COUNT) {
                Lanes level = lanes_sqrt(lanes_clamp(
                    canvas_load(canvas, plane, area.x + x, row) * (plane == PLANE_ALPHA ? 1 : gain), 0, 1));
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
static void find_grain(const Canvas *canvas, Region tile, Mask *marks) {
    Region area = canvas->area;
    for (int y = 0; y < area.height; y++) {
        if (!memchr(canvas->grainy[y], true, CANVAS_SIDE)) continue;
        Mask near = 0;
        for (int x = 0; x < area.width; x++) {
            int column = area.x + x - tile.x;
            near |=
                canvas->grainy[y][x] ? (column < 1 ? (Mask)7 >> (1 - column) : (Mask)7 << (column - 1)) : 0;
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
static void sample_shared(Tracer *tracer, Canvas *canvas, Pixels *pixels, int samples, bool are_probed) {
    tracer->light_divisor = samples / 4;
    sample_pixels(tracer, canvas, pixels, samples, are_probed);
}

static void list_edges(Tracer *tracer, Region tile, Canvas *canvas, Pixels *pixels) {
    const RenderSettings *render = &tracer->scene->settings.render;
    canvas->area = region_overlap((Region){tile.x - 1, tile.y - 1, tile.width + 2, tile.height + 2},
                                  (Region){0, 0, render->width, render->height});
    memset(canvas->grainy, false, sizeof canvas->grainy);
    sample_centres(tracer, canvas, false);
    Mask marks[RENDER_TILE];
    find_edges(tracer, canvas, tile, marks);
    find_grain(canvas, tile, marks);
    list_pixels(pixels, tile, marks);
}

/* Gives the most samples that any pixel got. */
static int sample_adaptively(Tracer *tracer, Region tile, Canvas *canvas, Pixels *pixels) {
    bool has_lens = tracer->scene->settings.camera.aperture > 0;
    if (has_lens)
        list_pixels(pixels, tile, NULL);
    else
        list_edges(tracer, tile, canvas, pixels);
    if (!pixels->count) return 1;
    sample_shared(tracer, canvas, pixels, EDGE_SAMPLES, false);
    if (!has_lens && !tracer->scene->materials.has_roughness) return EDGE_SAMPLES;
    keep_noisy(pixels, EDGE_SAMPLES);
    sample_shared(tracer, canvas, pixels, NOISY_SAMPLES, false);
    return pixels->count ? NOISY_SAMPLES : EDGE_SAMPLES;
}

/* Not inlined, so that one ray to a pixel does without the list's room on the stack. */
static __attribute__((noinline)) void sample_listed(Tracer *tracer, Region tile, Canvas *canvas,
                                                    int samples) {
    Pixels pixels;
    if (samples == 0) {
        samples = sample_adaptively(tracer, tile, canvas, &pixels);
        /* The probe has now learnt its pixel's samples, and takes them again to describe them. */
        if (!tracer->stage->probe) return;
        canvas->area = tile;
    }
    if (samples == 1) {
        sample_centres(tracer, canvas, true);
        return;
    }
    list_pixels(&pixels, tile, NULL);
    if (tracer->scene->settings.render.samples)
        sample_pixels(tracer, canvas, &pixels, samples, true);
    else
        sample_shared(tracer, canvas, &pixels, samples, true);
}

void sample_tile(Tracer *tracer, Region tile, Canvas *canvas) {
    const RenderSettings *render = &tracer->scene->settings.render;
    canvas->area = tile;
    int samples = tracer->stage->options.pass != PASS_COLOR ? 1 : render->samples;
    if (samples == 0 && render->bounces) samples = BOUNCE_SAMPLES;
    if (samples == 1)
        sample_centres(tracer, canvas, true);
    else
        sample_listed(tracer, tile, canvas, samples);
}
