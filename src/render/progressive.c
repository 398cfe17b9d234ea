/* Renders pass by pass, so that the picture is whole from the first one on, and denoises it at the end.
 *
 * Unless the number of samples is given, a block of pixels stops when its error is small. The decision is
 * made for a whole block, so one lucky sample hardly sways it, and there is no bias to be seen. */
#include "film/denoiser.h"
#include "render/context.h"

/* Each pass doubles the samples. If their number is given, no pass adds more than the longest. */
enum { FIRST_PASS = 4, LONGEST_PASS = 64 };
/* The share of the progress that is left for denoising. */
#define DENOISING_SHARE 0.15

typedef struct SampleBudget {
    uint32_t least, most;
    double tolerance; /* of film_error */
} SampleBudget;

/* The first is about one and a half levels of 255. */
static const SampleBudget plain_budget = {32, 256, 0.007}, denoised_budget = {8, 128, 0.04};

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

static bool expose(RenderContext *render, SampleBudget budget, double progress) {
    bool is_fixed = budget.least == budget.most;
    render->progress_to = 0;
    render->has_sampled = true;
    for (uint32_t done = 0, count; done < budget.most && render->has_sampled; done += count) {
        count = done < FIRST_PASS ? FIRST_PASS : is_fixed && done > LONGEST_PASS ? LONGEST_PASS : done;
        if (count > budget.most - done) count = budget.most - done;
        FilmPass pass = {.first = done,
                         .count = count,
                         .middle = (done < budget.least ? budget.least : done + count) / 2,
                         .tolerance = done < budget.least ? 0 : budget.tolerance};
        if (!sweep(render, pass, progress * (done + count) / budget.most)) return false;
    }
    return true;
}

/* The picture stays as the film has it until the last sweep, so a cancelled render leaves it whole. */
static bool denoise(RenderContext *render) {
    Context *context = render->scene->context;
    Denoiser denoiser;
    if (!denoiser_allocate(&denoiser, render->film.area, render->tonemap.gain))
        return diag_out_of_memory(context);
    render->denoiser = &denoiser;
    bool ok = sweep(render, (FilmPass){.finds_guides = true}, render->progress_to);
    if (ok) simd_kernel(render->options.simd)->denoise(&denoiser, context);
    ok = ok && !context_cancelled(context) && sweep(render, (FilmPass){0}, 1);
    render->denoiser = NULL;
    denoiser_free(&denoiser);
    return ok;
}

bool render_denoises(const RenderContext *render) {
    return render->scene->settings.render.denoise && render->options.pass == PASS_COLOR && render->image &&
           !render->options.is_sketch;
}

bool render_progressively(RenderContext *render, uint32_t samples) {
    const Projection *projection = &render->setup.projection;
    bool denoises = render_denoises(render);
    /* An apron gives a region's pixels all the neighbours that they have in the whole picture. */
    Region area = region_overlap(region_padded(render->options.region, denoises ? DENOISER_REACH : 0),
                                 (Region){0, 0, projection->width, projection->height});
    if (!film_allocate(&render->film, area, projection->width, projection->height))
        return diag_out_of_memory(render->scene->context);
    SampleBudget budget = samples    ? (SampleBudget){samples, samples, 0}
                          : denoises ? denoised_budget
                                     : plain_budget;
    for (render->first_run = 1; render->first_run < (denoises ? budget.least : budget.most);)
        render->first_run *= 2;
    if (!expose(render, budget, denoises ? 1 - DENOISING_SHARE : 1)) return false;
    if (denoises) return denoise(render);
    return (render->progress_to == 1 && !render->probe) || sweep(render, (FilmPass){0}, 1);
}
