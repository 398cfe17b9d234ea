/* What the denoiser does before it filters: it cleans the guides, sets highlights aside, and estimates the
 * variance. Each step is a function of one row. */
#include "film/denoiser_lanes.h"

/* In units of white. Light counts as bright above it, and above so many times that of its surroundings. */
#define LEAST_BRIGHT 1.F
#define BRIGHT_RATIO 4.F
/* A firefly is cut down to so many times that. */
#define MOST_FIREFLY 6.F

static const int guide_planes[GUIDE_KINDS] = {
    [GUIDE_ALBEDO] = DENOISER_ALBEDO, [GUIDE_EMISSION] = DENOISER_RESULT, [GUIDE_NORMAL] = DENOISER_NORMAL};

/* Averages the neighbours that differ by no more than the noise. */
ALWAYS_INLINE void smooth_guide(const Denoiser *denoiser, int x, int y, int kind) {
    PixelRun centre = pixels_at(denoiser, x, y);
    Floats variance = floats(0), total = floats(1e-30F), change[3] = {0};
    FOR_TAPS (dx, dy, 1, denoiser, y, 1)
        variance += pixels_load(pixels_at(denoiser, x + dx, y + dy), DENOISER_GUIDE_VARIANCE + kind);
    Floats scale = 1 / (variance * 0.3F + 1e-20F);
    if (floats_signs(0 - variance)) {
        FOR_TAPS (dx, dy, TAP_RADIUS, denoiser, y, 1) {
            PixelRun tap = pixels_at(denoiser, x + dx, y + dy);
            Floats weight = edge_stop(pixels_apart(tap, centre, guide_planes[kind], 3) * scale);
            weight = (Floats)((FloatWords)weight & (FloatWords)(variance > 0) &
                              (FloatWords)(pixels_load(tap, DENOISER_CONFIDENCE) > 0));
            for (int i = 0; i < 3; i++)
                change[i] += weight * (pixels_load(tap, guide_planes[kind] + i) -
                                       pixels_load(centre, guide_planes[kind] + i));
            total += weight;
        }
    }
    for (int i = 0; i < 3; i++)
        pixels_store(centre, DENOISER_LEVEL + 3 * kind + i,
                     pixels_load(centre, guide_planes[kind] + i) + change[i] / total);
}

/* Guides are noisy too, out of focus and in rough mirrors. The first level's planes serve as scratch space.
 */
static void smooth_guides(void *argument, size_t row) {
    const Denoiser *denoiser = argument;
    for (int x = 0; x < denoiser->area.width; x += FLOAT_COUNT)
        for (int kind = 0; kind < GUIDE_KINDS; kind++) smooth_guide(denoiser, x, (int)row, kind);
}

static void keep_guides(void *argument, size_t row) {
    const Denoiser *denoiser = argument;
    for (int x = 0; x < denoiser->area.width; x += FLOAT_COUNT) {
        PixelRun run = pixels_at(denoiser, x, (int)row);
        for (int i = 0; i < 3 * GUIDE_KINDS; i++)
            pixels_store(run, guide_planes[i / 3] + i % 3, pixels_load(run, DENOISER_LEVEL + i));
        Floats albedo = floats(0);
        for (int i = 0; i < 3; i++) albedo += pixels_load(run, DENOISER_ALBEDO + i);
        pixels_store(run, DENOISER_DARKNESS, 3 * DENOISER_LEAST_ALBEDO / albedo);
    }
}

/* Of the brightest channel, in the mean or in the darker half. */
ALWAYS_INLINE Floats brightness(PixelRun run, bool of_darker_half) {
    Floats most = floats(0);
    for (int i = 0; i < 3; i++) {
        Floats light = pixels_load(run, DENOISER_INPUT + LEVEL_LIGHT + i);
        if (of_darker_half) light -= floats_abs(pixels_load(run, DENOISER_INPUT + LEVEL_NOISE + i));
        most = floats_max(most, light * pixels_load(run, DENOISER_ALBEDO + i));
    }
    return most;
}

/* Bright light would make a halo. If both halves or two of the neighbours bear it out, it is a highlight, and
 * goes straight to the result. Otherwise it is a firefly, and is filtered. */
static void take_highlights(void *argument, size_t row) {
    const Denoiser *denoiser = argument;
    for (int x = 0, y = (int)row; x < denoiser->area.width; x += FLOAT_COUNT) {
        Floats first = floats(0), second = floats(0), dimness = floats(1e-30F), total = floats(0);
        FOR_TAPS (dx, dy, 1, denoiser, y, 1) {
            if (!dx && !dy) continue;
            PixelRun tap = pixels_at(denoiser, x + dx, y + dy);
            Floats bright = brightness(tap, false);
            second = floats_max(second, floats_min(first, bright));
            first = floats_max(first, bright);
            /* A harmonic mean, which the bright ones hardly move. */
            dimness += pixels_load(tap, DENOISER_CONFIDENCE) / (bright + 0.1F);
            total += pixels_load(tap, DENOISER_CONFIDENCE);
        }
        PixelRun centre = pixels_at(denoiser, x, y);
        Floats own = brightness(centre, false) + 1e-20F;
        Floats ceiling = floats_max(BRIGHT_RATIO * total / dimness, floats(LEAST_BRIGHT));
        Floats credible =
            BRIGHT_RATIO * floats_square(floats_max(second, brightness(centre, true))) / ceiling;
        Floats kept = floats_max(floats_min(own, credible) - ceiling, floats(0)) / own;
        Floats filtered = floats_min(1 - kept, MOST_FIREFLY * ceiling / own);
        kept *= pixels_load(centre, DENOISER_CONFIDENCE);
        for (int i = 0; i < LEVEL_VARIANCE; i++)
            pixels_store(centre, DENOISER_LEVEL + i,
                         pixels_load(centre, DENOISER_INPUT + i) *
                             (i % PLANE_COUNT < 3 ? filtered : floats(1)));
        for (int i = 0; i < 3; i++)
            pixels_store(centre, DENOISER_RESULT + i,
                         pixels_load(centre, DENOISER_RESULT + i) +
                             kept * pixels_load(centre, DENOISER_INPUT + LEVEL_LIGHT + i) *
                                 pixels_load(centre, DENOISER_ALBEDO + i));
    }
}

/* One pixel's noise is a poor measure of its variance, so its neighbours' count too, also in proportion to
 * their light. Its own is never diluted: a firefly is then consistent with its surroundings, and is spread
 * further at each level. */
static void estimate_variance(void *argument, size_t row) {
    const Denoiser *denoiser = argument;
    for (int x = 0, y = (int)row; x < denoiser->area.width; x += FLOAT_COUNT) {
        Floats noise = floats(0), light = floats(1e-20F), total = floats(1e-30F);
        FOR_TAPS (dx, dy, TAP_RADIUS, denoiser, y, 1) {
            PixelRun tap = pixels_at(denoiser, x + dx, y + dy);
            Floats weight = pixels_load(tap, DENOISER_CONFIDENCE) * (abs(dx) > 1 || abs(dy) > 1 ? 0.5F : 1);
            noise += weight * pixels_energy(tap, DENOISER_LEVEL + LEVEL_NOISE);
            light += weight * pixels_energy(tap, DENOISER_LEVEL + LEVEL_LIGHT);
            total += weight;
        }
        PixelRun centre = pixels_at(denoiser, x, y);
        Floats relative =
            floats_min(noise / light, floats(1)) + (1 - pixels_load(centre, DENOISER_CONFIDENCE));
        Floats own = floats_max(relative * pixels_energy(centre, DENOISER_LEVEL + LEVEL_LIGHT),
                                pixels_energy(centre, DENOISER_LEVEL + LEVEL_NOISE));
        pixels_store(centre, DENOISER_LEVEL + LEVEL_VARIANCE, floats_max(noise / total, own));
    }
}

void denoiser_prepare(Denoiser *denoiser, int threads) {
    size_t rows = (size_t)denoiser->area.height;
    threads_for(threads, rows, smooth_guides, denoiser);
    threads_for(threads, rows, keep_guides, denoiser);
    threads_for(threads, rows, take_highlights, denoiser);
    threads_for(threads, rows, estimate_variance, denoiser);
}
