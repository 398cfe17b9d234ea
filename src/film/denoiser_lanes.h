/* The denoiser's planes, a register at a time. Nothing is fused and no lane looks at another, so every
 * instruction set gives the same floats. */
#ifndef FILM_DENOISER_LANES_H
#define FILM_DENOISER_LANES_H

#include "film/denoiser.h"

enum { TAP_RADIUS = 2, TAP_COUNT = (2 * TAP_RADIUS + 1) * (2 * TAP_RADIUS + 1) };

/* A register's width of pixels. */
typedef struct PixelRun {
    float *at;
    size_t stride;
} PixelRun;

/* The offsets of a square of taps, but for those above and below the film. */
#define FOR_TAPS(dx, dy, radius, denoiser, y, step)                                                          \
    for (int dy = -(radius); (dy) <= (radius); (dy)++)                                                       \
        for (int dx = (y) + (dy) * (step) >= 0 && (y) + (dy) * (step) < (denoiser)->area.height              \
                          ? -(radius)                                                                        \
                          : (radius) + 1;                                                                    \
             (dx) <= (radius); (dx)++)

ALWAYS_INLINE PixelRun pixels_at(const Denoiser *denoiser, int x, int y) {
    return (PixelRun){denoiser_row(denoiser, y, 0) + x, denoiser->stride};
}

ALWAYS_INLINE Floats pixels_load(PixelRun run, int plane) {
    Floats loaded;
    memcpy(&loaded, run.at + (size_t)plane * run.stride, sizeof loaded);
    return loaded;
}

/* Beyond the end of a row, it leaves zeros. */
ALWAYS_INLINE void pixels_store(PixelRun run, int plane, Floats value) {
    value = (Floats)((FloatWords)value & (FloatWords)(pixels_load(run, DENOISER_CONFIDENCE) > 0));
    memcpy(run.at + (size_t)plane * run.stride, &value, sizeof value);
}

ALWAYS_INLINE Floats floats_square(Floats a) {
    return a * a;
}

/* The sum of the squares of a colour and its alpha. */
ALWAYS_INLINE Floats pixels_energy(PixelRun run, int first_plane) {
    Floats sum = floats(0);
    for (int i = 0; i < PLANE_COUNT; i++) sum += floats_square(pixels_load(run, first_plane + i));
    return sum;
}

/* The square of the distance between two pixels, over so many planes. */
ALWAYS_INLINE Floats pixels_apart(PixelRun a, PixelRun b, int first_plane, int planes) {
    Floats sum = floats(0);
    for (int i = 0; i < planes; i++)
        sum += floats_square(pixels_load(a, first_plane + i) - pixels_load(b, first_plane + i));
    return sum;
}

/* The edge-stopping function: near to exp(-distance), and zero from 4 on. */
ALWAYS_INLINE Floats edge_stop(Floats distance) {
    return floats_square(floats_square(floats_max(1 - distance * 0.25F, floats(0))));
}

/* denoiser_prepare.simd.c: from the pixels as they were set, makes the planes of DENOISER_LEVEL. */
#define denoiser_prepare SIMD_NAME(denoiser_prepare)
void denoiser_prepare(Denoiser *denoiser, int threads);

#endif
