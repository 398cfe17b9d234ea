/* How light is to be shown. */
#ifndef FILM_TONE_CURVE_H
#define FILM_TONE_CURVE_H

#include "base/vec.h"

typedef struct Tonemap {
    double gain;
    double gamma; /* 0 is sRGB */
    bool filmic;
    bool photographic; /* the curve of PHOTO */
    Color balance;     /* the gains that balance its white */
    /* Where the film is clear it is laid on this colour, after the curve, so that white stays white. */
    bool has_page;
    Color page;
} Tonemap;

#endif
