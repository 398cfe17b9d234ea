/* What a ray sees that meets no shape: a colour, a sky or a picture. */
#ifndef LIGHTS_BACKGROUND_H
#define LIGHTS_BACKGROUND_H

#include "base/packet.h"
#include "scene/settings.h"

/* Under BACKDROP_COLOR. */
static inline Color background_color(const Surroundings *surroundings) {
    bool fog_shows = surroundings->fog_distance > 0 && color_largest(surroundings->background) == 0;
    return fog_shows ? surroundings->fog_color : surroundings->background;
}

/* A place in an environment picture, filtered over a cone of so many radians. */
static inline Color background_texel(const MipMap *picture, TexturePoint at, double angle) {
    double high = angle / VEC_PI;
    return mipmap_sample(picture, at, (TexturePoint){high / 2, 0}, (TexturePoint){0, high});
}

/* `angle` is the width of each ray's cone. */
#define background_radiance SIMD_NAME(background_radiance)
Vecs background_radiance(const Surroundings *surroundings, Vecs direction, Bits bits, double angle);

#endif
