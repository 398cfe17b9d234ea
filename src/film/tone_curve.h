/* How light is to be shown. */
#ifndef FILM_TONE_CURVE_H
#define FILM_TONE_CURVE_H

#include "base/vec.h"

typedef struct Tonemap {
    double gain;
    double gamma; /* 0 is sRGB */
    bool filmic;
    /* Where the film is clear it is laid on this colour, after the curve, so that white stays white. */
    bool has_page;
    Color page;
} Tonemap;

#endif
