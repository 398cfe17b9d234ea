/* Wavelengths, for dispersion. All else is computed in red, green and blue. */
#ifndef MATERIALS_SPECTRUM_H
#define MATERIALS_SPECTRUM_H

#include "base/lanes_math.h"
#include "base/packet.h"

/* In micrometres, for `u` from 0 to 1. */
ALWAYS_INLINE Lanes spectrum_wavelength(Lanes u) {
    return 0.42 + 0.25 * u;
}

/* The colour of that wavelength. Each channel has a mean of 1 over `u`, so white stays white. */
ALWAYS_INLINE Vecs spectrum_color(Lanes u) {
    Lanes past_blue = lanes_clamp((u - 0.18) / 0.24, 0, 1), past_green = lanes_clamp((u - 0.56) / 0.2, 0, 1);
    return (Vecs){past_green / 0.34, (past_blue - past_green) / 0.36, (1 - past_blue) / 0.3};
}

/* 0 at Fraunhofer's d line, and greater by 1 at the F line than at the C line. */
ALWAYS_INLINE Lanes spectrum_cauchy_term(Lanes wavelength) {
    const double d = 0.5876, f = 0.4861, c = 0.6563;
    return (1 / (wavelength * wavelength) - 1 / (d * d)) / (1 / (f * f) - 1 / (c * c));
}

#endif
