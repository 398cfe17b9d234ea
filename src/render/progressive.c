/* Renders pass by pass, so that the picture is whole from the first one on.
 *
 * Unless the number of samples is given, a block of pixels stops when its error is small. The decision is
 * made for a whole block, so one lucky sample hardly sways it, and there is no bias to be seen. */
#include "render/context.h"

/* Each pass doubles the samples, until it would add more than the longest. */
enum { FIRST_PASS = 4, LONGEST_PASS = 64, LEAST_SAMPLES = 32, MOST_SAMPLES = 256 };
/* Of film_error: about one and a half levels of 255. */
#define TOLERANCE 0.007

static bool sweep(RenderContext *render, FilmPass pass, double progress) {
    render->pass = pass;
    render->next_tile = 0;
    render->has_sampled = false;
    render->pixels_done = 0;
    render->progress_from = render->progress_to;
    render->progress_to = progress;
    return render_run(render, render->probe ? 1 : render->scene->context->threads,
                      simd_kernel(render->options.simd)->tiles, render);
}

bool render_progressively(RenderContext *render, uint32_t samples) {
    const Projection *projection = &render->setup.projection;
    if (!film_allocate(&render->film, render->options.region, projection->width, projection->height))
        return diag_out_of_memory(render->scene->context);
    uint32_t most = samples ? samples : MOST_SAMPLES;
    render->progress_to = 0;
    render->has_sampled = true;
    for (uint32_t done = 0, count; done < most && render->has_sampled; done += count) {
        count = done < FIRST_PASS ? FIRST_PASS : done < LONGEST_PASS ? done : LONGEST_PASS;
        if (count > most - done) count = most - done;
        FilmPass pass = {done, count, !samples && done >= LEAST_SAMPLES ? TOLERANCE : 0};
        if (!sweep(render, pass, (double)(done + count) / most)) return false;
    }
    return (render->progress_to == 1 && !render->probe) || sweep(render, (FilmPass){0}, 1);
}
