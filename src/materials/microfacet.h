/* Fresnel's equations, and the distributions of microfacets. Directions point away from the surface. */
#ifndef MATERIALS_MICROFACET_H
#define MATERIALS_MICROFACET_H

#include "base/warp.h"

/* The share of unpolarised light that is reflected. `ratio` is the index on this side over that on the other,
 * and the cosines are those on the two sides. */
ALWAYS_INLINE Lanes fresnel_dielectric(Lanes ratio, Lanes before, Lanes beyond) {
    Lanes across = (ratio * before - beyond) / (ratio * before + beyond),
          along = (before - ratio * beyond) / (before + ratio * beyond);
    return lanes_clamp(0.5 * (across * across + along * along), 0, 1);
}

/* Schlick's approximation goes from the reflectance head-on to that at grazing by this weight. */
ALWAYS_INLINE Lanes fresnel_schlick_weight(Lanes cosine) {
    Lanes rest = 1 - cosine, square = rest * rest;
    return square * square * rest;
}

/* A facet's normal from Beckmann's distribution, whose slopes are Gaussian. */
ALWAYS_INLINE Vecs beckmann_sample(Vecs normal, Lanes alpha, Lanes u, Lanes v) {
    Frame frame = frame_about(normal);
    Lanes slope = alpha * lanes_sqrt(lanes_abs(lanes_log2(u) / LANES_LOG2_E));
    return vecs_unit(vecs_step(vecs_step(normal, frame.x, slope * lanes_cos_turns(v)), frame.y,
                               slope * lanes_sin_turns(v)));
}

/* The GGX density of facets whose unit normal has this cosine. */
ALWAYS_INLINE Lanes ggx_distribution(Lanes alpha, Lanes cosine) {
    Lanes square = alpha * alpha, t = lanes_max(1 - cosine * cosine, lanes(0)) + square * cosine * cosine;
    return square / (VEC_PI * t * t);
}

/* Smith's masking is G1 = 2 cosine / (cosine + this). */
ALWAYS_INLINE Lanes ggx_smith_root(Lanes alpha, Lanes cosine) {
    return lanes_sqrt(alpha * alpha + (1 - alpha * alpha) * cosine * cosine);
}

/* The density of the facets that are seen from `cosine_out`, but for the factor of their cosine to it. */
ALWAYS_INLINE Lanes ggx_visible(Lanes alpha, Lanes cosine_out, Lanes facet_cosine) {
    return 2 * ggx_distribution(alpha, facet_cosine) / (cosine_out + ggx_smith_root(alpha, cosine_out));
}

/* G2 / G1, height-correlated: the share of the facets seen from one direction that the other sees too. */
ALWAYS_INLINE Lanes ggx_unshadowed(Lanes alpha, Lanes cosine_out, Lanes cosine_in) {
    Lanes out = ggx_smith_root(alpha, cosine_out), in = ggx_smith_root(alpha, cosine_in);
    return cosine_in * (cosine_out + out) / (cosine_in * out + cosine_out * in);
}

/* A visible facet's normal, by the spherical cap (Dupuy and Benyoub, "Sampling visible GGX normals with
 * spherical caps", 2023). */
ALWAYS_INLINE Vecs ggx_sample(const Frame *frame, Vecs out, Lanes alpha, Lanes u, Lanes v) {
    Vecs local = frame_to_local(frame, out);
    local = vecs_unit((Vecs){alpha * local.x, alpha * local.y, lanes_max(local.z, lanes(1e-9))});
    Vecs half = vecs_add(warp_cone(1 + local.z, u, v), local);
    return frame_to_world(frame, vecs_unit((Vecs){alpha * half.x, alpha * half.y, half.z}));
}

#endif
