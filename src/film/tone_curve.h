/* The tone curves, which bring exposed light into the range of a display. */
#ifndef FILM_TONE_CURVE_H
#define FILM_TONE_CURVE_H

#include "base/lanes_math.h"
#include "base/vec.h"

/* Narkowicz's fit to the ACES film curve (2016), scaled so that mid grey stays about where it is. */
ALWAYS_INLINE Lanes tone_filmic(Lanes light) {
    Lanes x = lanes_clamp(light, 0, 1e6) * 0.72;
    return x * (2.51 * x + 0.03) / (x * (2.43 * x + 0.59) + 0.14);
}

/* Straight up to a knee, and from there a hyperbola that never quite reaches 1. */
ALWAYS_INLINE Lanes tone_shoulder(Lanes light) {
    const double knee = 0.6, rest = 1 - knee;
    Lanes over = lanes_max(light - knee, lanes(0));
    return lanes_min(light, lanes(knee)) + rest * over / (rest + over);
}

/* The curve of PHOTO: white balance, a power for contrast, and a shoulder. A shoulder on each channel by
 * itself, as the filmic curve has, desaturates a bright colour and flattens its shading. This one works on
 * the largest channel, which keeps the hue, and blends toward the per-channel form as the light grows too
 * bright. */
ALWAYS_INLINE void tone_photographic(Color balance, Lanes light[3]) {
    const double contrast = 1.2, pivot = 0.4;
    for (int i = 0; i < 3; i++) {
        Lanes level = lanes_clamp(light[i] * (color_vec(balance).axis[i] / pivot), 1e-30, 1e6);
        light[i] = pivot * lanes_pow(level, lanes(contrast));
    }
    Lanes peak = lanes_max(lanes_max(light[0], light[1]), light[2]), kept = tone_shoulder(peak) / peak;
    for (int i = 0; i < 3; i++) light[i] = kept * kept * light[i] + (1 - kept) * tone_shoulder(light[i]);
}

#endif
