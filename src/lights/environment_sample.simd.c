/* Samples an environment's table, and looks directions up in it. */
#include "base/lanes_math.h"
#include "lights/sample.h"
#include "shapes/collector.h"

/* The row by one number and the column by the other, which keeps stratified samples so. Within a cell the
 * sample is uniform in solid angle, right up to the poles. */
LightSample environment_sample(const Environment *environment, Lanes u, Lanes v, Bits bits) {
    LightSample sample = {.distance = lanes(RAY_ENDLESS), .weight = vecs_grey(lanes(0)), .pdf = lanes(0)};
    Lanes height = lanes(0), turn = lanes(0);
    const double *rows = environment->row_cdf;
    FOR_BITS (lane, bits) {
        size_t row = 0, column = 0;
        double down = u[lane] * rows[environment->rows], across = v[lane];
        for (size_t step = environment->rows / 2; step; step /= 2) row += rows[row + step] <= down ? step : 0;
        const float *cdf = &environment->column_cdf[row * environment->columns];
        for (size_t step = environment->columns / 2; step; step /= 2)
            column += cdf[column + step] <= across ? step : 0;
        const EnvironmentCell *cell = &environment->cells[row * environment->columns + column];
        if (!(cell->pdf > 0)) continue;
        double end = column + 1 < environment->columns ? cdf[column + 1] : 1;
        height[lane] = lerp(environment->row_sines[row], environment->row_sines[row + 1],
                            (down - rows[row]) / (rows[row + 1] - rows[row]));
        turn[lane] =
            ((double)column + (across - cdf[column]) / (end - cdf[column])) / environment->columns - 0.5;
        sample.pdf[lane] = cell->pdf;
        vecs_set_lane(&sample.weight, lane, vec_scale(color_vec(cell->radiance), 1.0 / cell->pdf));
    }
    Lanes radius = lanes_sqrt(lanes_max(1 - height * height, lanes(0)));
    sample.direction = vecs_unit(
        vecs_transform_vector(&environment->from_picture, (Vecs){radius * lanes_sin_turns(turn), height,
                                                                 -radius * lanes_cos_turns(turn)}));
    return sample;
}

Vecs environment_evaluate(const Environment *environment, Vecs direction, Bits bits, Lanes *pdf) {
    Vecs d = vecs_transform_vector(&environment->to_picture, direction), radiance = vecs_grey(lanes(0));
    double columns = environment->columns, rows = environment->rows;
    Lanes column = lanes_clamp((0.5 + lanes_atan2_turns(d.x, -d.z)) * columns, 0, columns - 1);
    Lanes row = lanes_clamp((0.5 + 2 * lanes_atan2_turns(d.y, lanes_sqrt(d.x * d.x + d.z * d.z))) * rows, 0,
                            rows - 1);
    *pdf = lanes(0);
    FOR_BITS (lane, bits) {
        const EnvironmentCell *cell =
            &environment->cells[(size_t)(int)row[lane] * environment->columns + (size_t)(int)column[lane]];
        vecs_set_lane(&radiance, lane, color_vec(cell->radiance));
        (*pdf)[lane] = cell->pdf;
    }
    return radiance;
}
