/* Decides how much to spend on path guiding, and runs the rounds of its training.
 *
 * The whole picture is trained on, whatever part of it is drawn, so a region has the same bytes. */
#include <stdlib.h>

#include "integrators/guiding.h"
#include "render/context.h"

/* Each round has twice the paths of the one before, and is guided by it. */
enum { ROUNDS = 3, PATHS_PER_BATCH = 1024 };
/* The paths of all the rounds, for each that the picture will have; and their range. */
#define TRAINING_SHARE 0.1
#define LEAST_PATHS 5e4
#define MOST_PATHS 1.5e6
/* For a picture whose samples go by its error. */
#define USUAL_SAMPLES 48
/* Large cells, with well-filled histograms, guide better than small ones. */
#define PATHS_PER_CELL 32000
/* Guiding makes a path dearer, and is dropped unless it promises this factor. */
#define LEAST_GAIN 1.2

static bool run_round(RenderContext *render, GuidingField *field, uint32_t round, double paths) {
    Context *context = render->scene->context;
    IntegratorSetup setup = render->setup;
    setup.guiding = field;
    double batches = paths / PATHS_PER_BATCH,
           rows =
               lesser(greater(sqrt(batches * setup.projection.height / setup.projection.width), 1), batches);
    GuidingJob job = {.setup = &setup,
                      .round = round,
                      .rows = (uint32_t)rows,
                      .columns = (uint32_t)(batches / floor(rows))};
    size_t count = (size_t)job.columns * job.rows;
    if (!(job.batches = calloc(count, sizeof *job.batches))) return diag_out_of_memory(context);
    bool ok = render_run(render, context->threads, simd_kernel(render->options.simd)->guiding, &job) &&
              (!job.out_of_memory || diag_out_of_memory(context));
    for (size_t i = 0; i < count; i++) {
        guiding_field_add(field, job.batches[i].items, job.batches[i].count);
        free(job.batches[i].items);
    }
    free(job.batches);
    return ok;
}

bool render_train_guiding(RenderContext *render, GuidingField **trained) {
    const Projection *projection = &render->setup.projection;
    int samples = render->scene->settings.render.samples;
    double pixels = (double)projection->width * projection->height,
           paths = lesser(TRAINING_SHARE * pixels * (samples ? samples : USUAL_SAMPLES), MOST_PATHS);
    *trained = NULL;
    if (paths < LEAST_PATHS) return true;
    GuidingField *field = calloc(1, sizeof *field);
    if (!field) return diag_out_of_memory(render->scene->context);
    double width = projection->pitch * sqrt(pixels * PATHS_PER_CELL / paths);
    bool is_ortho = projection->camera.ortho_height > 0;
    field->eye = projection->camera.from;
    field->spread = is_ortho ? 0 : width;
    field->least_width = is_ortho ? width : width * projection->focus / 2;

    bool ok = true, pays = true;
    for (uint32_t round = 0; round < ROUNDS && ok && pays; round++) {
        ok = run_round(render, field, round, paths * (1 << round) / ((1 << ROUNDS) - 1));
        pays = guiding_field_fit(field) > LEAST_GAIN;
    }
    if (ok && pays)
        *trained = field;
    else
        free(field);
    return ok;
}
