/* Traces the paths that train a guiding field, and credits each bounce with the light found after it. */
#include "integrators/guiding.h"

#include "integrators/path.h"

static void place_samples(const GuidingJob *job, size_t batch, EyeSamples *packets) {
    const Projection *projection = &job->setup->projection;
    size_t column = batch % job->columns, row = batch / job->columns;
    for (int i = 0; i < WAVE_PACKETS; i++) {
        EyeSamples *samples = &packets[i];
        for (int ray = 0; ray < PACKET_SIZE; ray++) {
            /* No pixel of a picture has these. */
            samples->sampler.pixel.ray[ray] = ~(uint32_t)(job->round << 16 | batch);
            samples->sampler.index.ray[ray] = (uint32_t)(i * PACKET_SIZE + ray);
        }
        Samples place;
        sampler_get(&samples->sampler, sampler_dimension(0, FOR_PIXEL), &place);
        for (int c = 0; c < CHUNK_COUNT; c++) {
            samples->x.chunk[c] = (place.u.chunk[c] + (double)column) * projection->width / job->columns;
            samples->y.chunk[c] = (place.v.chunk[c] + (double)row) * projection->height / job->rows;
        }
        samples->mask = ALL_RAYS;
    }
}

static bool keep_records(const PathTracer *room, const BounceLog *log, GuidingBatch *batch) {
    for (const LoggedBounce *bounce = log->bounces; bounce < log->bounces + log->count; bounce++) {
        const PathResult *result = &room->results[bounce->slot];
        double light = vec_reach(result->radiance) - bounce->light_before;
        if (!result->was_caught && light > 0 && light < 1e15 &&
            !array_push(batch, (GuidingRecord){bounce->cell, bounce->bin, (float)light}))
            return false;
    }
    return true;
}

void train_guiding(void *argument) {
    GuidingJob *job = argument;
    Integrator integrator;
    integrator_begin(&integrator, job->setup);
    PathTracer *room = lanes_allocate(sizeof *room);
    BounceLog *log = integrator.bounce_log = malloc(sizeof *log);
    if (!room || !log) job->out_of_memory = true;
    for (size_t i; room && log && !job->out_of_memory && !context_cancelled(integrator.scene->context) &&
                   (i = atomic_fetch_add(&job->next_batch, 1)) < (size_t)job->columns * job->rows;) {
        EyeSamples packets[WAVE_PACKETS];
        place_samples(job, i, packets);
        log->count = 0;
        path_trace(&integrator, room, packets, WAVE_PACKETS);
        if (!keep_records(room, log, &job->batches[i]) || integrator.tracer.out_of_memory)
            job->out_of_memory = true;
    }
    free(log);
    free(room);
    tracer_free(&integrator.tracer);
}
