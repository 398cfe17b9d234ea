/* Adds a pass's samples to a progressive film, a block of pixels at a time. */
#include "integrators/probe_text.h"
#include "render/worker.h"

enum { SAMPLES_AT_ONCE = WAVE_SIZE / (BLOCK_SIDE * BLOCK_SIDE), PATHS_TO_DESCRIBE = 2 };
/* Unless SAMPLES is given, so many of Whitted's samples share out a wide lamp's shadow rays. */
enum { LIGHT_DIVISOR = 4 };

/* A lone sample is in the middle of its pixel. */
void film_samples_place(const RenderContext *render, EyeSamples *samples) {
    Samples offsets;
    sampler_get(&samples->sampler, sampler_dimension(0, FOR_PIXEL), &offsets);
    bool is_lone = render->scene->settings.render.samples == 1;
    FOR_CHUNKS (c, samples->mask) {
        samples->x.chunk[c] += is_lone ? lanes(0.5) : offsets.u.chunk[c];
        samples->y.chunk[c] += is_lone ? lanes(0.5) : offsets.v.chunk[c];
    }
}

/* Pixel by pixel, with a pixel's samples side by side. Gives the number of packets. */
static int list_samples(const RenderContext *render, Region block, uint32_t first, uint32_t count,
                        EyeSamples *packets) {
    int slot = 0;
    for (int y = block.y; y < block.y + block.height; y++)
        for (int x = block.x; x < block.x + block.width; x++)
            for (uint32_t index = first; index < first + count; index++, slot++)
                film_sample_set(render, &packets[slot / PACKET_SIZE], slot % PACKET_SIZE, x, y, index);
    for (int i = 0; i * PACKET_SIZE < slot; i++) {
        int used = slot - i * PACKET_SIZE < PACKET_SIZE ? slot - i * PACKET_SIZE : PACKET_SIZE;
        EyeSamples *samples = &packets[i];
        for (int ray = used; ray < PACKET_SIZE; ray++) film_sample_set(render, samples, ray, 0, 0, 0);
        samples->mask = ALL_RAYS >> (PACKET_SIZE - used);
        film_samples_place(render, samples);
    }
    return (slot + PACKET_SIZE - 1) / PACKET_SIZE;
}

/* A sample that is not a number, or too large for the sums, is left black. */
ALWAYS_INLINE double usable(double value) {
    return fabs(value) < 1e30 ? value : 0;
}

static void add_samples(RenderContext *render, Region block, uint32_t first, uint32_t count,
                        const EyeSamples *packets) {
    int slot = 0;
    for (int y = block.y; y < block.y + block.height; y++)
        for (int x = block.x; x < block.x + block.width; x++) {
            double sums[2][PLANE_COUNT] = {{0}};
            for (uint32_t index = first; index < first + count; index++, slot++) {
                const EyeSamples *samples = &packets[slot / PACKET_SIZE];
                Vec3 radiance = vecs_ray(samples->radiance, slot % PACKET_SIZE);
                double *sum = sums[index >= render->pass.middle];
                for (int plane = 0; plane < 3; plane++) sum[plane] += usable(radiance.axis[plane]);
                sum[PLANE_ALPHA] += usable(samples->alpha.ray[slot % PACKET_SIZE]);
            }
            FilmPixel *pixel = film_pixel(&render->film, x, y);
            for (int half = 0; half < 2; half++)
                for (int plane = 0; plane < PLANE_COUNT; plane++)
                    pixel->halves[half][plane] += (float)sums[half][plane];
        }
}

static void trace_packets(RenderWorker *worker, EyeSamples *packets, int count) {
    Integrator *integrator = &worker->integrator;
    bool is_light = integrator->setup->pass == PASS_COLOR;
    if (is_light && integrator->scene->settings.render.bounces) {
        path_trace(integrator, worker->path_tracer, packets, count);
        return;
    }
    for (EyeSamples *samples = packets; samples < packets + count; samples++) {
        eye_samples_clear(samples);
        (is_light ? whitted_trace : pass_trace)(integrator, samples);
    }
}

static void sample_block(RenderWorker *worker, Region block) {
    RenderContext *render = worker->render;
    EyeSamples packets[WAVE_PACKETS];
    RayCounts *counts = &worker->integrator.tracer.counts;
    if (render->pass.first == render->pass.middle) film_merge_halves(&render->film, block);
    for (uint32_t first = render->pass.first, end = first + render->pass.count; first < end;
         first += SAMPLES_AT_ONCE) {
        uint32_t count = end - first < SAMPLES_AT_ONCE ? end - first : SAMPLES_AT_ONCE;
        int packet_count = list_samples(render, block, first, count, packets);
        trace_packets(worker, packets, packet_count);
        if (context_cancelled(render->scene->context)) return;
        add_samples(render, block, first, count, packets);
        for (int i = 0; i < packet_count; i++) {
            counts->eye += (uint64_t)count_bits(packets[i].mask);
            counts->eye_hit += (uint64_t)count_bits(packets[i].covered);
        }
    }
    *film_sample_count(&render->film, block.x, block.y) += render->pass.count;
}

void film_tile_begin(RenderWorker *worker, Region tile) {
    const RenderContext *render = worker->render;
    int samples = render->scene->settings.render.samples;
    integrator_set_footprint(&worker->integrator, samples == 1 ? 1 : 0.5);
    worker->integrator.light_divisor = samples || render->scene->settings.render.bounces ? 1 : LIGHT_DIVISOR;
    screen_bins_shortlist(&render->bins, tile, &worker->integrator.in_view);
}

bool refine_tile(RenderWorker *worker, Region tile) {
    RenderContext *render = worker->render;
    bool has_sampled = false;
    film_tile_begin(worker, tile);
    for (int y = tile.y; y < tile.y + tile.height; y += BLOCK_SIDE)
        for (int x = tile.x; x < tile.x + tile.width; x += BLOCK_SIDE) {
            Region block = region_overlap(tile, (Region){x, y, BLOCK_SIDE, BLOCK_SIDE});
            /* A block that has once been passed over is finished. */
            if (*film_sample_count(&render->film, x, y) != render->pass.first) continue;
            if (render->pass.tolerance > 0 &&
                film_error(&render->film, block, &render->tonemap) < render->pass.tolerance)
                continue;
            sample_block(worker, block);
            has_sampled = true;
        }
    if (has_sampled) render->has_sampled = true;
    return has_sampled;
}

void probe_paths(RenderWorker *worker, Region pixel) {
    const RenderContext *render = worker->render;
    uint32_t count = *film_sample_count(&render->film, pixel.x, pixel.y);
    uint32_t described = count < PATHS_TO_DESCRIBE ? count : PATHS_TO_DESCRIBE;
    fprintf(render->probe, "%u of the pixel's %u %s:\n", described, count,
            render->scene->settings.render.bounces ? "paths" : "samples");
    film_tile_begin(worker, pixel);
    worker->integrator.probe = render->probe;
    for (uint32_t index = 0; index < described; index++) {
        EyeSamples samples = {0};
        list_samples(render, pixel, index, 1, &samples);
        probe_write_sample(render->probe, samples.x.ray[0], samples.y.ray[0]);
        trace_packets(worker, &samples, 1);
    }
    worker->integrator.probe = NULL;
    if (count < 2) return;
    const FilmPixel *sums = film_pixel(&render->film, pixel.x, pixel.y);
    Vec3 error;
    for (int plane = 0; plane < 3; plane++)
        error.axis[plane] = fabs((double)sums->halves[0][plane] - sums->halves[1][plane]) / count;
    probe_write_color(render->probe, "likely error:", error);
    fputc('\n', render->probe);
}
