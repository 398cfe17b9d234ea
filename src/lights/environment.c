/* Makes the tables of an environment. */
#include "lights/environment.h"

#include <stdlib.h>

#include "lights/background.h"

enum { LEAST_ROWS = 256, MOST_ROWS = 512 };
/* MIS compensation: the BSDF's samples find this share of the mean radiance well enough (Karlik and others,
 * "MIS compensation: optimizing sampling techniques in multiple importance sampling", 2019). */
#define LEFT_TO_BSDF 0.7
/* Below this share of all the light, what is left is not worth shadow rays, or photons. */
#define WORTH_SAMPLING 0.35
#define WORTH_PHOTONS 0.05
/* As a multiple of the mean radiance. */
#define DAZZLING 40

typedef struct Resampling {
    Environment *environment;
    const Surroundings *surroundings;
} Resampling;

static double level_of(Color color) {
    return greater(((double)color.r + color.g + color.b) / 3, 0);
}

static double cell_solid_angle(const Environment *environment, size_t row) {
    return 2 * VEC_PI / environment->columns *
           (environment->row_sines[row + 1] - environment->row_sines[row]);
}

static void resample_row(void *argument, size_t row) {
    const Resampling *job = argument;
    Environment *environment = job->environment;
    for (uint32_t column = 0; column < environment->columns; column++) {
        TexturePoint at = {(column + 0.5) / environment->columns, ((double)row + 0.5) / environment->rows};
        Vec3 radiance =
            color_vec(background_texel(job->surroundings->picture, at, VEC_PI / environment->rows));
        environment->cells[row * environment->columns + column].radiance = color_from(
            vec_min(vec_scale(radiance, job->surroundings->picture_intensity), vec3(1e30, 1e30, 1e30)));
    }
}

/* The integral over the sphere of what is above `floor`. */
static double power_above(const Environment *environment, double floor) {
    double sum = 0;
    for (size_t row = 0; row < environment->rows; row++) {
        double in_row = 0;
        for (size_t column = 0; column < environment->columns; column++)
            in_row += greater(
                level_of(environment->cells[row * environment->columns + column].radiance) - floor, 0);
        sum += in_row * cell_solid_angle(environment, row);
    }
    return sum;
}

static Vec3 direction_of_dazzling(const Environment *environment) {
    Vec3 sum = vec3(0, 0, 0);
    for (size_t row = 0; row < environment->rows; row++)
        for (size_t column = 0; column < environment->columns; column++) {
            double excess = level_of(environment->cells[row * environment->columns + column].radiance) -
                            environment->dazzling;
            if (excess <= 0) continue;
            double y = environment->row_sines[row], across = sqrt(1 - y * y),
                   longitude = 2 * VEC_PI * (((double)column + 0.5) / environment->columns - 0.5);
            sum = vec_add(sum, vec_scale(vec3(across * sin(longitude), y, -across * cos(longitude)),
                                         excess * cell_solid_angle(environment, row) / VEC_PI));
        }
    return transform_vector(&environment->from_picture, sum);
}

/* The pdfs come from the rounded sums, so they are just those of the samples. */
static void sum_row(Environment *environment, size_t row, double floor, double total) {
    EnvironmentCell *cells = &environment->cells[row * environment->columns];
    float *cdf = &environment->column_cdf[row * environment->columns];
    double in_row = 0, so_far = 0, solid_angle = cell_solid_angle(environment, row);
    for (uint32_t column = 0; column < environment->columns; column++)
        in_row += greater(level_of(cells[column].radiance) - floor, 0);
    double chance = in_row * solid_angle / total;
    environment->row_cdf[row + 1] = environment->row_cdf[row] + chance;
    for (uint32_t column = 0; column < environment->columns; column++) {
        cdf[column] = in_row > 0 ? (float)(so_far / in_row) : 0;
        so_far += greater(level_of(cells[column].radiance) - floor, 0);
        cells[column].pdf =
            in_row > 0 ? (float)(chance * ((float)(so_far / in_row) - cdf[column]) / solid_angle) : 0;
    }
}

bool environment_build(Environment *environment, const Context *context, const Surroundings *surroundings) {
    uint32_t rows = environment->rows =
        mipmap_height(surroundings->picture) > LEAST_ROWS ? MOST_ROWS : LEAST_ROWS;
    size_t count = (size_t)rows * (environment->columns = 2 * rows);
    environment->cells = calloc(count, sizeof *environment->cells);
    environment->column_cdf = malloc(count * sizeof *environment->column_cdf);
    environment->row_cdf = calloc(rows + 1, sizeof *environment->row_cdf);
    environment->row_sines = calloc(rows + 1, sizeof *environment->row_sines);
    if (!environment->cells || !environment->column_cdf || !environment->row_cdf || !environment->row_sines)
        return false;
    environment->to_picture = surroundings->to_picture;
    transform_invert(&environment->to_picture, &environment->from_picture);
    for (uint32_t row = 0; row <= rows; row++) environment->row_sines[row] = -cos(VEC_PI * row / rows);
    threads_for(context->threads, rows, resample_row, &(Resampling){environment, surroundings});

    double power = power_above(environment, 0), mean = power / (4 * VEC_PI),
           total = power_above(environment, LEFT_TO_BSDF * mean);
    environment->dazzling = DAZZLING * mean;
    environment->has_photons = power_above(environment, environment->dazzling) > WORTH_PHOTONS * power;
    environment->toward_dazzling = direction_of_dazzling(environment);
    environment->is_sampled =
        total > WORTH_SAMPLING * power || power_above(environment, environment->dazzling) > 0;
    for (size_t row = 0; row < rows && environment->is_sampled; row++)
        sum_row(environment, row, LEFT_TO_BSDF * mean, total);
    return true;
}

void environment_free(Environment *environment) {
    free(environment->cells);
    free(environment->column_cdf);
    free(environment->row_cdf);
    free(environment->row_sines);
}
