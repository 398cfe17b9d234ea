/* An environment picture as a light: a table of cells by longitude and latitude, each of one radiance.
 * Bounced rays look up the very table that is sampled, so even a small sun makes no grain. */
#ifndef LIGHTS_ENVIRONMENT_H
#define LIGHTS_ENVIRONMENT_H

#include "base/context.h"
#include "scene/settings.h"

typedef struct EnvironmentCell {
    Color radiance;
    float pdf; /* for each steradian */
} EnvironmentCell;

/* A zeroed one is empty. */
typedef struct Environment {
    uint32_t rows, columns; /* powers of two; the first row is the lowest */
    EnvironmentCell *cells;
    float *column_cdf; /* for each row, at the start of each cell */
    double *row_cdf;   /* at the start of each row, and at the end */
    double *row_sines; /* of the latitude, likewise */
    Transform to_picture, from_picture;
    bool is_sampled; /* false if it is so even that the BSDF's samples do as well */

    /* What is above this radiance, such as a sun, is sent through glass as photons. */
    double dazzling;
    bool has_photons;
    Vec3 toward_dazzling; /* its mean direction, times what it gives a surface in the units of a lamp */
} Environment;

/* False when memory runs out. */
bool environment_build(Environment *environment, const Context *context, const Surroundings *surroundings);
void environment_free(Environment *environment);

#endif
