/* The denoiser: takes the grain out of a finished film, guided by what each pixel sees. */
#ifndef FILM_DENOISER_H
#define FILM_DENOISER_H

#include "base/context.h"
#include "film/film.h"

enum {
    DENOISER_LEVELS = 4,
    /* A pixel depends on none that is further off than this. */
    DENOISER_REACH = (3 << DENOISER_LEVELS) + 5
};

/* Added to the albedo, so that the highlight on a black surface is not divided by zero. */
#define DENOISER_LEAST_ALBEDO 0.02F

/* Sums over some of a pixel's samples. A pixel is taken to be emission + albedo * lighting, and only its
 * lighting is filtered. In the alpha plane, emission is the coverage that is known without lighting. */
typedef struct GuideSums {
    float albedo[PLANE_COUNT], emission[PLANE_COUNT];
    float normal[3], offset, distance, weight; /* offset is that of the tangent plane from the camera */
    float mirrored;                            /* emission that a path would find only by chance */
    float blurred; /* the samples that came through a lens or off a rough mirror */
    float count;
} GuideSums;

typedef struct PixelGuides {
    GuideSums halves[2]; /* at the very samples of the film's halves */
    GuideSums extra;     /* at further ones, which smooth the edges */
} PixelGuides;

/* The planes of a picture at one level of the filter. */
enum { LEVEL_LIGHT = 0, LEVEL_NOISE = PLANE_COUNT, LEVEL_VARIANCE = 2 * PLANE_COUNT, LEVEL_PLANES };

enum { GUIDE_ALBEDO, GUIDE_EMISSION, GUIDE_NORMAL, GUIDE_KINDS };

typedef enum DenoiserPlane {
    DENOISER_NORMAL,
    DENOISER_DARKNESS = DENOISER_NORMAL + 3, /* the reciprocal of the albedo */
    DENOISER_OFFSET,
    DENOISER_NEARNESS,   /* the reciprocal of the distance */
    DENOISER_CONFIDENCE, /* from 0, as beyond the film, to 1 */
    DENOISER_DETAIL_ENERGY,
    DENOISER_NOISE_ENERGY,
    DENOISER_GUIDE_VARIANCE,
    DENOISER_ALBEDO = DENOISER_GUIDE_VARIANCE + GUIDE_KINDS,
    DENOISER_RESULT = DENOISER_ALBEDO + PLANE_COUNT, /* at first, the emission */
    /* Two levels, which take turns. */
    DENOISER_INPUT = DENOISER_RESULT + PLANE_COUNT,
    DENOISER_LEVEL = DENOISER_INPUT + LEVEL_PLANES,
    DENOISER_PLANES = DENOISER_LEVEL + LEVEL_PLANES
} DenoiserPlane;

typedef struct Denoiser {
    Region area;
    double gain;   /* of the exposure */
    size_t stride; /* from one plane of a row to the next */
    float *rows;
} Denoiser;

/* Rows have a margin of zeros, as wide as the longest step of the filter and the widest register. */
enum { DENOISER_MARGIN = (1 << DENOISER_LEVELS) + 16 };

/* `y` counts from the top of the area. */
static inline float *denoiser_row(const Denoiser *denoiser, int y, int plane) {
    return denoiser->rows + ((size_t)y * DENOISER_PLANES + (size_t)plane) * denoiser->stride +
           DENOISER_MARGIN;
}

/* False when memory runs out. */
bool denoiser_allocate(Denoiser *denoiser, Region area, double gain);
void denoiser_free(Denoiser *denoiser);

/* Each pixel of the area must be set, by any thread. */
void denoiser_set_pixel(Denoiser *denoiser, int x, int y, const FilmPixel *pixel, const PixelGuides *guides);

/* Then this filters them, on the context's threads. It stops early if the work is cancelled. */
#define denoiser_run SIMD_NAME(denoiser_run)
void denoiser_run(Denoiser *denoiser, Context *context);

void denoiser_resolve(const Denoiser *denoiser, FilmTile *tile);

#endif
