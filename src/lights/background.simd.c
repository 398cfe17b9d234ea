/* The radiance of the background. */
#include "lights/background.h"

static Vecs picture_radiance(const Surroundings *surroundings, Vecs direction, Bits bits, double angle) {
    Vecs radiance = vecs_grey(lanes(0));
    FOR_BITS (lane, bits) {
        Vec3 d = transform_vector(&surroundings->to_picture, vecs_lane(&direction, lane));
        TexturePoint at = {0.5 + atan2(d.x, -d.z) / (2 * VEC_PI),
                           0.5 + atan2(d.y, sqrt(d.x * d.x + d.z * d.z)) / VEC_PI};
        vecs_set_lane(&radiance, lane,
                      vec_scale(color_vec(background_texel(surroundings->picture, at, angle)),
                                surroundings->picture_intensity));
    }
    return radiance;
}

Vecs background_radiance(const Surroundings *surroundings, Vecs direction, Bits bits, double angle) {
    if (surroundings->backdrop == BACKDROP_COLOR) return vecs_color(background_color(surroundings));
    if (surroundings->backdrop == BACKDROP_PICTURE)
        return picture_radiance(surroundings, direction, bits, angle);
    Vecs horizon = vecs_color(surroundings->horizon);
    return vecs_step(horizon, vecs_sub(vecs_color(surroundings->zenith), horizon),
                     lanes_max(direction.y, lanes(0)));
}
