/* The denoiser's filter: an edge-avoiding a-trous wavelet transform, with shrinkage.
 *
 * Each level smooths the one before over 5x5 taps, twice as far apart. It fits a plane in the guides to them
 * by weighted ridge regression, so slopes, curved surfaces and the pixels on an edge all keep their shading.
 * The difference of the film's halves is noise alone, and goes through the same filter. So it is known how
 * much of the detail that a level takes away was noise, and a Wiener gain puts the rest back. */
#include "film/denoiser_lanes.h"

enum { FEATURES = 6 };

/* What keeps two pixels apart: factors on the squares of their differences. */
#define FOR_TURN 2.F
#define FOR_DARKNESS 4.F
#define PLANE_TOLERANCE 4e-4F
/* The regression's ridge, for clean taps and for those that are all noise. */
#define LEAST_RIDGE 1e-3F
#define MOST_RIDGE 2.F
/* Detail must have this many times the energy of the noise before any of it is kept. */
#define LEAST_SIGNAL 1.5F

/* These were fitted against long renders. After the first level, the noise of neighbours is correlated. */
typedef struct LevelTuning {
    float for_light;   /* on a difference of light, in variances */
    float correlation; /* the share of the taps' noise that averaging does not take away */
    float noise_floor; /* the share of their variance that counts as noise even if the halves agree */
} LevelTuning;

static const LevelTuning tunings[2] = {{0.25F, 0.01F, 0.05F}, {0.5F, 0.1F, 0.03F}};

typedef struct WaveletLevel {
    const Denoiser *denoiser;
    Context *context;
    int index, step;
    LevelTuning tuning;
    int fine, coarse; /* the first planes of what it reads, and of what it writes */
} WaveletLevel;

typedef struct FilterTap {
    Floats weight;
    Floats feature[FEATURES]; /* less those of the centre: the normal, the darkness, x and y */
    PixelRun run;
} FilterTap;

ALWAYS_INLINE void weigh_tap(const WaveletLevel *level, PixelRun centre, int dx, int dy, FilterTap *tap) {
    const float kernel[TAP_RADIUS + 1] = {1, 0.8F, 0.4F};
    PixelRun run = tap->run;
    for (int i = 0; i < 4; i++)
        tap->feature[i] = pixels_load(run, DENOISER_NORMAL + i) - pixels_load(centre, DENOISER_NORMAL + i);
    tap->feature[4] = floats((float)dx * 0.25F);
    tap->feature[5] = floats((float)dy * 0.25F);

    Floats turn =
        floats_square(tap->feature[0]) + floats_square(tap->feature[1]) + floats_square(tap->feature[2]);
    /* Parallel planes lie apart. On a curved surface the offset changes as much as the normal does. */
    Floats gap = (pixels_load(run, DENOISER_OFFSET) - pixels_load(centre, DENOISER_OFFSET)) *
                 floats_min(pixels_load(run, DENOISER_NEARNESS), pixels_load(centre, DENOISER_NEARNESS));
    Floats difference = pixels_apart(run, centre, level->fine + LEVEL_LIGHT, PLANE_COUNT);
    Floats variance =
        pixels_load(run, level->fine + LEVEL_VARIANCE) + pixels_load(centre, level->fine + LEVEL_VARIANCE);

    Floats distance = turn * FOR_TURN + floats_square(tap->feature[3]) * FOR_DARKNESS +
                      floats_square(gap) / (PLANE_TOLERANCE + 4 * turn) +
                      floats_max(difference / (variance + 1e-12F) - 1, floats(0)) * level->tuning.for_light;
    tap->weight =
        kernel[abs(dx)] * kernel[abs(dy)] * pixels_load(run, DENOISER_CONFIDENCE) * edge_stop(distance);
}

/* Solves a symmetric, positive definite system in place by Gaussian elimination on its upper triangle. */
ALWAYS_INLINE void solve(Floats matrix[FEATURES][FEATURES], Floats vector[FEATURES]) {
    for (int i = 0; i < FEATURES; i++) {
        matrix[i][i] = 1 / matrix[i][i];
        for (int j = i + 1; j < FEATURES; j++) {
            Floats factor = matrix[i][j] * matrix[i][i];
            for (int k = j; k < FEATURES; k++) matrix[j][k] -= factor * matrix[i][k];
            vector[j] -= factor * vector[i];
        }
    }
    for (int i = FEATURES - 1; i >= 0; i--) {
        for (int j = i + 1; j < FEATURES; j++) vector[i] -= matrix[i][j] * vector[j];
        vector[i] *= matrix[i][i];
    }
}

/* Turns the weights into the regression's equivalent kernel, which gives the fit's value at the centre. The
 * noisier the taps are, the less their slopes are believed. */
static void regress(const WaveletLevel *level, FilterTap *taps, int count) {
    Floats total = floats(1e-30F), variance = floats(0), light = floats(1e-20F), mean[FEATURES] = {0};
    for (const FilterTap *tap = taps; tap < taps + count; tap++) {
        total += tap->weight;
        variance += tap->weight * pixels_load(tap->run, level->fine + LEVEL_VARIANCE);
        light += tap->weight * pixels_energy(tap->run, level->fine + LEVEL_LIGHT);
        for (int i = 0; i < FEATURES; i++) mean[i] += tap->weight * tap->feature[i];
    }
    Floats share = 1 / total, slope[FEATURES], covariance[FEATURES][FEATURES] = {0};
    Floats ridge = LEAST_RIDGE + MOST_RIDGE * floats_min(variance / light * share, floats(1));
    for (int i = 0; i < FEATURES; i++) {
        slope[i] = mean[i] *= share;
        covariance[i][i] = ridge;
    }
    for (FilterTap *tap = taps; tap < taps + count; tap++) {
        tap->weight *= share;
        for (int i = 0; i < FEATURES; i++) tap->feature[i] -= mean[i];
    }
    for (int i = 0; i < FEATURES; i++)
        for (const FilterTap *tap = taps; tap < taps + count; tap++) {
            Floats weighted = tap->weight * tap->feature[i];
            for (int j = i; j < FEATURES; j++) covariance[i][j] += weighted * tap->feature[j];
        }
    solve(covariance, slope);
    for (FilterTap *tap = taps; tap < taps + count; tap++) {
        Floats factor = floats(1);
        for (int i = 0; i < FEATURES; i++) factor -= slope[i] * tap->feature[i];
        tap->weight *= factor;
    }
}

static void apply(const WaveletLevel *level, PixelRun centre, const FilterTap *taps, int count) {
    /* Sums of differences, so that an even picture stays exactly as it is. */
    Floats change[LEVEL_VARIANCE] = {0}, apart = floats(0), together = floats(0), measured = floats(0);
    for (const FilterTap *tap = taps; tap < taps + count; tap++) {
        for (int i = 0; i < LEVEL_VARIANCE; i++)
            change[i] +=
                tap->weight * (pixels_load(tap->run, level->fine + i) - pixels_load(centre, level->fine + i));
        Floats variance = pixels_load(tap->run, level->fine + LEVEL_VARIANCE);
        apart += floats_square(tap->weight) * variance;
        measured += floats_abs(tap->weight) * pixels_energy(tap->run, level->fine + LEVEL_NOISE);
        together += floats_abs(tap->weight) * variance;
    }
    Floats detail = floats(0), noise = floats(0);
    for (int i = 0; i < PLANE_COUNT; i++) {
        detail += floats_square(change[LEVEL_LIGHT + i]);
        noise += floats_square(change[LEVEL_NOISE + i]);
    }
    for (int i = 0; i < LEVEL_VARIANCE; i++)
        pixels_store(centre, level->coarse + i, pixels_load(centre, level->fine + i) + change[i]);
    pixels_store(centre, level->coarse + LEVEL_VARIANCE,
                 floats_max(0.7F * apart + level->tuning.correlation * measured,
                            0.5F * pixels_energy(centre, level->coarse + LEVEL_NOISE)));
    Floats scale = pixels_load(centre, DENOISER_CONFIDENCE) / (together + 0.3F * detail + 1e-12F);
    pixels_store(centre, DENOISER_DETAIL_ENERGY, detail * scale);
    pixels_store(centre, DENOISER_NOISE_ENERGY, (noise + level->tuning.noise_floor * together) * scale);
}

static void smooth_row(void *argument, size_t row) {
    const WaveletLevel *level = argument;
    const Denoiser *denoiser = level->denoiser;
    if (context_cancelled(level->context)) return;
    for (int x = 0, y = (int)row; x < denoiser->area.width; x += FLOAT_COUNT) {
        PixelRun centre = pixels_at(denoiser, x, y);
        FilterTap taps[TAP_COUNT];
        int count = 0;
        FOR_TAPS (dx, dy, TAP_RADIUS, denoiser, y, level->step) {
            taps[count].run = pixels_at(denoiser, x + dx * level->step, y + dy * level->step);
            weigh_tap(level, centre, dx, dy, &taps[count++]);
        }
        regress(level, taps, count);
        apply(level, centre, taps, count);
    }
}

/* Adds to the result the level's detail, as far as it is not noise. The last level adds what is left too. */
static void shrink_row(void *argument, size_t row) {
    const WaveletLevel *level = argument;
    const Denoiser *denoiser = level->denoiser;
    for (int x = 0, y = (int)row; x < denoiser->area.width; x += FLOAT_COUNT) {
        Floats detail = floats(1e-30F), noise = floats(0);
        FOR_TAPS (dx, dy, TAP_RADIUS, denoiser, y, level->step) {
            PixelRun tap = pixels_at(denoiser, x + dx * level->step, y + dy * level->step);
            detail += pixels_load(tap, DENOISER_DETAIL_ENERGY);
            noise += pixels_load(tap, DENOISER_NOISE_ENERGY);
        }
        PixelRun centre = pixels_at(denoiser, x, y);
        Floats gain = (1 - floats_square(floats_min(LEAST_SIGNAL * noise / detail, floats(1)))) *
                      pixels_load(centre, DENOISER_CONFIDENCE);
        for (int i = 0; i < PLANE_COUNT; i++) {
            Floats coarse = pixels_load(centre, level->coarse + LEVEL_LIGHT + i);
            Floats kept = gain * (pixels_load(centre, level->fine + LEVEL_LIGHT + i) - coarse);
            if (level->index == DENOISER_LEVELS - 1) kept += coarse;
            pixels_store(centre, DENOISER_RESULT + i,
                         pixels_load(centre, DENOISER_RESULT + i) +
                             kept * pixels_load(centre, DENOISER_ALBEDO + i));
        }
    }
}

void denoiser_run(Denoiser *denoiser, Context *context) {
    size_t rows = (size_t)denoiser->area.height;
    denoiser_prepare(denoiser, context->threads);
    for (int i = 0; i < DENOISER_LEVELS && !context_cancelled(context); i++) {
        WaveletLevel level = {.denoiser = denoiser,
                              .context = context,
                              .index = i,
                              .step = 1 << i,
                              .tuning = tunings[i > 0],
                              .fine = i % 2 ? DENOISER_INPUT : DENOISER_LEVEL,
                              .coarse = i % 2 ? DENOISER_LEVEL : DENOISER_INPUT};
        threads_for(context->threads, rows, smooth_row, &level);
        threads_for(context->threads, rows, shrink_row, &level);
    }
}
