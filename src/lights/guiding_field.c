/* Fits the distributions of a guiding field to what paths have found. */
#include "lights/guiding_field.h"

/* Defensive sampling: the rest of the bounces are uniform, for the light that the training missed. */
#define MOST_GUIDED 0.75
/* A histogram that is nearer to even than this, in chi-squared, is not worth a lookup. */
#define LEAST_CONTRAST 0.3
#define LEAST_RECORDS 4

void guiding_field_add(GuidingField *field, const GuidingRecord *records, size_t count) {
    for (size_t i = 0; i < count; i++) {
        const GuidingRecord *record = &records[i];
        GuidingSums *sums = &field->sums[record->cell];
        sums->bins[record->bin] += record->light;
        sums->squares += (double)record->light * record->light;
    }
}

/* Makes the CDF of the weights, and gives their total. */
static double accumulate(const double weights[GUIDING_SIDE], float cdf[GUIDING_SIDE + 1]) {
    double total = 0, below = 0;
    for (int i = 0; i < GUIDING_SIDE; i++) total += weights[i];
    for (int i = 0; i < GUIDING_SIDE; i++) {
        cdf[i] = (float)(below / total);
        below += weights[i];
    }
    cdf[GUIDING_SIDE] = 1;
    return total;
}

static void set_cdf(const GuidingSums *sums, double total, double guided, GuidingCdf *cdf) {
    double rows[GUIDING_SIDE], columns[GUIDING_SIDE];
    for (int row = 0; row < GUIDING_SIDE; row++) {
        for (int column = 0; column < GUIDING_SIDE; column++)
            columns[column] =
                lerp(1.0 / GUIDING_BINS, sums->bins[row * GUIDING_SIDE + column] / total, guided);
        rows[row] = accumulate(columns, cdf->columns[row]);
    }
    accumulate(rows, cdf->rows);
}

/* A histogram of few records looks uneven by chance. So it is shrunk toward an even one by the share of its
 * contrast that chance explains, as in James and Stein's estimator. */
double guiding_field_fit(GuidingField *field) {
    double before = 0, after = 0;
    for (int cell = 0; cell < GUIDING_CELLS; cell++) {
        const GuidingSums *sums = &field->sums[cell];
        if (sums->squares == 0) continue;
        double total = 0, squares = 0;
        for (int bin = 0; bin < GUIDING_BINS; bin++) {
            total += sums->bins[bin];
            squares += (double)sums->bins[bin] * sums->bins[bin];
        }
        double records = total * total / sums->squares, seen = GUIDING_BINS * squares / (total * total) - 1,
               contrast = seen - (GUIDING_BINS - 1) / records;
        bool is_guided = field->is_guided[cell] = records > LEAST_RECORDS && contrast > LEAST_CONTRAST;
        double guided = is_guided ? MOST_GUIDED * contrast / seen : 0;
        if (is_guided) set_cdf(sums, total, guided, &field->cdfs[cell]);
        before += total;
        after += total / (1 + guided * contrast);
    }
    return after > 0 ? before / after : 1;
}
