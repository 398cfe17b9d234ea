/* The denoiser's filter: an edge-avoiding a-trous wavelet transform, with shrinkage.
 *
 * Each level smooths the one before over 5x5 taps, twice as far apart. It fits a plane in the guides to them
 * by weighted ridge regression, so slopes, curved surfaces and the pixels on an edge all keep their shading.
 * The difference of the film's halves is noise alone, and goes through the same filter. So it is known how
 * much of the detail that a level takes away was noise, and a Wiener gain puts the rest back.
 *
 * Nothing is fused and no lane looks at another, so every instruction set gives the same floats. */
#include "film/denoiser.h"

enum { RADIUS = 2, TAPS = (2 * RADIUS + 1) * (2 * RADIUS + 1), FEATURES = 6 };

#define UNROLLED _Pragma("GCC unroll 8")

typedef struct Level {
    const Denoiser *denoiser;
    Context *context;
    int index, step;
    int fine, coarse; /* the first planes of what it reads, and of what it writes */
} Level;

/* A register's width of pixels. */
typedef struct Place {
    float *at;
    size_t stride;
} Place;

typedef struct Tap {
    Floats weight;
    Floats feature[FEATURES]; /* less those of the centre: the normal, the darkness, x and y */
    Place place;
} Tap;

ALWAYS_INLINE Place place_at(const Denoiser *denoiser, int x, int y) {
    return (Place){denoiser_row(denoiser, y, 0) + x, denoiser->stride};
}

ALWAYS_INLINE Floats load(Place place, int plane) {
    Floats loaded;
    memcpy(&loaded, place.at + (size_t)plane * place.stride, sizeof loaded);
    return loaded;
}

/* Beyond the end of a row, it leaves zeros. */
ALWAYS_INLINE void store(Place place, int plane, Floats value) {
    value = (Floats)((FloatWords)value & (FloatWords)(load(place, DENOISER_CONFIDENCE) > 0));
    memcpy(place.at + (size_t)plane * place.stride, &value, sizeof value);
}

ALWAYS_INLINE Floats square(Floats a) {
    return a * a;
}

ALWAYS_INLINE Floats energy(Place place, int first_plane) {
    Floats sum = floats(0);
    UNROLLED for (int i = 0; i < PLANE_COUNT; i++) sum += square(load(place, first_plane + i));
    return sum;
}

ALWAYS_INLINE bool has_row(const Denoiser *denoiser, int y) {
    return y >= 0 && y < denoiser->area.height;
}

/* One pixel's noise is a poor measure of its variance, so its neighbours' count too. Its own is never
 * diluted: a firefly is then consistent with its surroundings, and is spread further at each level. */
static void estimate_variance(void *argument, size_t row) {
    const Level *level = argument;
    const Denoiser *denoiser = level->denoiser;
    for (int x = 0, y = (int)row; x < denoiser->area.width; x += FLOAT_COUNT) {
        Floats sum = floats(0), total = floats(1e-30F);
        for (int dy = -1; dy <= 1; dy++)
            for (int dx = -1; dx <= 1 && has_row(denoiser, y + dy); dx++) {
                Place tap = place_at(denoiser, x + dx, y + dy);
                Floats weight = load(tap, DENOISER_CONFIDENCE);
                sum += weight * energy(tap, level->fine + LEVEL_NOISE);
                total += weight;
            }
        Place centre = place_at(denoiser, x, y);
        Floats doubt = (1 - load(centre, DENOISER_CONFIDENCE)) * energy(centre, level->fine + LEVEL_LIGHT);
        store(centre, level->fine + LEVEL_VARIANCE,
              floats_max(sum / total, 1.F * energy(centre, level->fine + LEVEL_NOISE)) + doubt);
    }
}

/* The edge-stopping function: near to exp(-distance), and zero from 4 on. */
ALWAYS_INLINE Floats falloff(Floats distance) {
    return square(square(floats_max(1 - distance * 0.25F, floats(0))));
}

ALWAYS_INLINE void weigh_tap(const Level *level, Place centre, int dx, int dy, Tap *tap) {
    const float kernel[RADIUS + 1] = {1, 0.8F, 0.4F};
    Place place = tap->place;
    UNROLLED for (int i = 0; i < 4; i++) tap->feature[i] =
        load(place, DENOISER_NORMAL + i) - load(centre, DENOISER_NORMAL + i);
    tap->feature[4] = floats((float)dx * 0.25F);
    tap->feature[5] = floats((float)dy * 0.25F);

    Floats turn = square(tap->feature[0]) + square(tap->feature[1]) + square(tap->feature[2]);
    /* Parallel planes lie apart. On a curved surface the offset changes as much as the normal does. */
    Floats gap = (load(place, DENOISER_OFFSET) - load(centre, DENOISER_OFFSET)) *
                 floats_min(load(place, DENOISER_NEARNESS), load(centre, DENOISER_NEARNESS));
    Floats difference = floats(0);
    UNROLLED for (int i = level->fine + LEVEL_LIGHT; i < level->fine + LEVEL_LIGHT + PLANE_COUNT; i++)
        difference += square(load(place, i) - load(centre, i));
    Floats variance = load(place, level->fine + LEVEL_VARIANCE) + load(centre, level->fine + LEVEL_VARIANCE);

    Floats distance = turn * 2.F + square(tap->feature[3]) * 4.F + square(gap) / (4e-4F + 4.F * turn) +
                      difference / (variance * 4.F + 1e-12F);
    tap->weight = kernel[abs(dx)] * kernel[abs(dy)] * load(place, DENOISER_CONFIDENCE) * falloff(distance);
}

/* Solves a symmetric, positive definite system in place by Gaussian elimination on its upper triangle. */
ALWAYS_INLINE void solve(Floats matrix[FEATURES][FEATURES], Floats vector[FEATURES]) {
    UNROLLED for (int i = 0; i < FEATURES; i++) {
        matrix[i][i] = 1 / matrix[i][i];
        UNROLLED for (int j = i + 1; j < FEATURES; j++) {
            Floats factor = matrix[i][j] * matrix[i][i];
            UNROLLED for (int k = j; k < FEATURES; k++) matrix[j][k] -= factor * matrix[i][k];
            vector[j] -= factor * vector[i];
        }
    }
    UNROLLED for (int i = FEATURES - 1; i >= 0; i--) {
        UNROLLED for (int j = i + 1; j < FEATURES; j++) vector[i] -= matrix[i][j] * vector[j];
        vector[i] *= matrix[i][i];
    }
}

/* Turns the weights into the regression's equivalent kernel, which gives the fit's value at the centre. The
 * noisier the taps are, the less their slopes are believed. */
static void regress(const Level *level, Tap *taps, int count) {
    Floats total = floats(1e-30F), variance = floats(0), light = floats(1e-20F), mean[FEATURES] = {0};
    for (const Tap *tap = taps; tap < taps + count; tap++) {
        total += tap->weight;
        variance += tap->weight * load(tap->place, level->fine + LEVEL_VARIANCE);
        light += tap->weight * energy(tap->place, level->fine + LEVEL_LIGHT);
        UNROLLED for (int i = 0; i < FEATURES; i++) mean[i] += tap->weight * tap->feature[i];
    }
    Floats share = 1 / total, slope[FEATURES], covariance[FEATURES][FEATURES] = {0};
    Floats ridge = 1e-3F + 2.F * floats_min(variance / light * share, floats(1));
    UNROLLED for (int i = 0; i < FEATURES; i++) {
        slope[i] = mean[i] *= share;
        covariance[i][i] = ridge;
    }
    for (Tap *tap = taps; tap < taps + count; tap++) {
        tap->weight *= share;
        UNROLLED for (int i = 0; i < FEATURES; i++) tap->feature[i] -= mean[i];
    }
    UNROLLED for (int i = 0; i < FEATURES; i++) for (const Tap *tap = taps; tap < taps + count; tap++) {
        Floats weighted = tap->weight * tap->feature[i];
        UNROLLED for (int j = i; j < FEATURES; j++) covariance[i][j] += weighted * tap->feature[j];
    }
    solve(covariance, slope);
    for (Tap *tap = taps; tap < taps + count; tap++) {
        Floats factor = floats(1);
        UNROLLED for (int i = 0; i < FEATURES; i++) factor -= slope[i] * tap->feature[i];
        tap->weight *= factor;
    }
}

static void apply(const Level *level, Place centre, const Tap *taps, int count) {
    /* Sums of differences, so that an even picture stays exactly as it is. */
    Floats change[LEVEL_VARIANCE] = {0}, apart = floats(0), together = floats(0);
    for (const Tap *tap = taps; tap < taps + count; tap++) {
        UNROLLED for (int i = 0; i < LEVEL_VARIANCE; i++) change[i] +=
            tap->weight * (load(tap->place, level->fine + i) - load(centre, level->fine + i));
        Floats variance = load(tap->place, level->fine + LEVEL_VARIANCE);
        apart += square(tap->weight) * variance;
        together += floats_abs(tap->weight) * variance;
    }
    Floats detail = floats(0), noise = floats(0);
    UNROLLED for (int i = 0; i < PLANE_COUNT; i++) {
        detail += square(change[LEVEL_LIGHT + i]);
        noise += square(change[LEVEL_NOISE + i]);
    }
    UNROLLED for (int i = 0; i < LEVEL_VARIANCE; i++)
        store(centre, level->coarse + i, load(centre, level->fine + i) + change[i]);
    /* After the first level, the noise of neighbouring taps is correlated. */
    float correlation = level->index ? 0.18F : 0.F;
    store(centre, level->coarse + LEVEL_VARIANCE, apart + correlation * (together - apart));
    Floats scale = load(centre, DENOISER_CONFIDENCE) / (together + 0.F * detail + 1e-12F);
    store(centre, DENOISER_DETAIL_ENERGY, detail * scale);
    store(centre, DENOISER_NOISE_ENERGY, noise * scale);
}

static void smooth_row(void *argument, size_t row) {
    const Level *level = argument;
    const Denoiser *denoiser = level->denoiser;
    if (context_cancelled(level->context)) return;
    for (int x = 0, y = (int)row; x < denoiser->area.width; x += FLOAT_COUNT) {
        Place centre = place_at(denoiser, x, y);
        Tap taps[TAPS];
        int count = 0;
        for (int dy = -RADIUS; dy <= RADIUS; dy++)
            for (int dx = -RADIUS; dx <= RADIUS && has_row(denoiser, y + dy * level->step); dx++) {
                taps[count].place = place_at(denoiser, x + dx * level->step, y + dy * level->step);
                weigh_tap(level, centre, dx, dy, &taps[count++]);
            }
        regress(level, taps, count);
        apply(level, centre, taps, count);
    }
}

/* Adds to the result the level's detail, as far as it is not noise. The last level adds what is left too. */
static void shrink_row(void *argument, size_t row) {
    const Level *level = argument;
    const Denoiser *denoiser = level->denoiser;
    for (int x = 0, y = (int)row; x < denoiser->area.width; x += FLOAT_COUNT) {
        Floats detail = floats(1e-30F), noise = floats(0);
        for (int dy = -RADIUS; dy <= RADIUS; dy++)
            for (int dx = -RADIUS; dx <= RADIUS && has_row(denoiser, y + dy * level->step); dx++) {
                Place tap = place_at(denoiser, x + dx * level->step, y + dy * level->step);
                detail += load(tap, DENOISER_DETAIL_ENERGY);
                noise += load(tap, DENOISER_NOISE_ENERGY);
            }
        Place centre = place_at(denoiser, x, y);
        Floats gain = floats_max(1 - 1.5F * noise / detail, floats(0)) * load(centre, DENOISER_CONFIDENCE);
        for (int i = 0; i < PLANE_COUNT; i++) {
            Floats coarse = load(centre, level->coarse + LEVEL_LIGHT + i);
            Floats kept = gain * (load(centre, level->fine + LEVEL_LIGHT + i) - coarse);
            if (level->index == DENOISER_LEVELS - 1) kept += coarse;
            store(centre, DENOISER_RESULT + i,
                  load(centre, DENOISER_RESULT + i) + kept * load(centre, DENOISER_ALBEDO + i));
        }
    }
}

void denoiser_run(Denoiser *denoiser, Context *context) {
    size_t rows = (size_t)denoiser->area.height;
    for (int i = 0; i < DENOISER_LEVELS && !context_cancelled(context); i++) {
        Level level = {.denoiser = denoiser,
                       .context = context,
                       .index = i,
                       .step = 1 << i,
                       .fine = DENOISER_LEVEL + i % 2 * LEVEL_PLANES,
                       .coarse = DENOISER_LEVEL + (i + 1) % 2 * LEVEL_PLANES};
        if (i == 0) threads_for(context->threads, rows, estimate_variance, &level);
        threads_for(context->threads, rows, smooth_row, &level);
        threads_for(context->threads, rows, shrink_row, &level);
    }
}
