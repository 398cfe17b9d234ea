/* Lamps: the lights that a scene writes as LIGHT and SUN. No ray ever hits one.
 *
 * A lamp of intensity 1 makes a white surface that faces it white, so its irradiance there is pi. */
#ifndef LIGHTS_LAMP_H
#define LIGHTS_LAMP_H

#include "base/lanes_math.h"
#include "scene/settings.h"
#include "shapes/collector.h"

/* A shadow ray stops this share short, so that a light may lie on a surface. */
#define SHORT_OF_LIGHT 0x1p-30

static inline bool lamp_is_wide(const Light *light) {
    return light->is_area || light->radius > 0;
}

/* Of a round lamp; for a sun, at a distance of 1. */
static inline double lamp_radius(const Light *light) {
    return light->is_sun && light->radius > 0 ? tan(radians(lesser(light->radius, 89.9))) : light->radius;
}

/* Half the size of the box around it; for a sun, at a distance of 1. */
static inline Vec3 lamp_reach(const Light *light) {
    if (light->is_area) return vec_scale(vec_add(vec_abs(light->area_u), vec_abs(light->area_v)), 0.5);
    double radius = lamp_radius(light);
    return vec3(radius, radius, radius);
}

/* A lamp's centre, as some points see it. */
typedef struct LampView {
    Vecs toward;
    Lanes distance;
    Lanes strength; /* the intensity, after falloff and the spot's edge */
} LampView;

ALWAYS_INLINE Lanes lamp_spot_strength(const Light *light, Vecs toward) {
    Lanes cosine = vecs_dot(toward, vecs(vec_unit(vec_sub(light->position, light->target))));
    double outer = cos_degrees(light->spot_angle), inner = cos_degrees(light->spot_inner);
    if (inner <= outer) return lanes_select(lanes_at_most(lanes(outer), cosine), lanes(1), lanes(0));
    Lanes t = lanes_clamp((cosine - outer) / (inner - outer), 0, 1);
    return t * t * (3 - 2 * t);
}

ALWAYS_INLINE LampView lamp_view(const Light *light, Vecs from) {
    LampView view = {vecs(light->position), lanes(RAY_ENDLESS), lanes(light->intensity)};
    if (light->is_sun) return view;
    view.toward = vecs_sub(view.toward, from);
    view.distance = vecs_length(view.toward);
    view.toward = vecs_scale(view.toward, 1 / view.distance);
    if (light->falloff != 0)
        view.strength *= light->falloff == 2 ? 1 / (view.distance * view.distance)
                                             : lanes_pow(view.distance, lanes(-light->falloff));
    if (light->is_spot) view.strength *= lamp_spot_strength(light, view.toward);
    return view;
}

/* The two edges of a wide lamp: a rectangle's own, or the radii of a disc that faces the point. */
typedef struct LampEdges {
    Vecs u, v;
} LampEdges;

ALWAYS_INLINE LampEdges lamp_edges(const Light *light, Vecs toward) {
    if (light->is_area) return (LampEdges){vecs(light->area_u), vecs(light->area_v)};
    Vecs u = vecs_scale(vecs_unit(vecs_perpendicular(toward)), lanes(lamp_radius(light)));
    return (LampEdges){u, vecs_cross(toward, u)};
}

/* The way from a point to a uniform sample of a wide lamp; for a sun, at a distance of 1. `v` wraps round. */
ALWAYS_INLINE Vecs lamp_sample(const Light *light, const LampEdges *edges, Vecs from, Lanes u, Lanes v) {
    if (light->is_area) {
        u -= 0.5;
        v -= lanes_round(v);
    } else {
        Lanes radius = lanes_sqrt(u);
        u = radius * lanes_cos_turns(v);
        v = radius * lanes_sin_turns(v);
    }
    Vecs centre = light->is_sun ? vecs(light->position) : vecs_sub(vecs(light->position), from);
    return vecs_step(vecs_step(centre, edges->u, u), edges->v, v);
}

/* The least GGX alpha for its highlight. No ray hits a lamp, so a mirror shows it by a lobe of its own size.
 */
ALWAYS_INLINE Lanes lamp_least_alpha(const Light *light, Lanes distance) {
    Lanes size = lanes(vec_reach(lamp_reach(light)));
    return lanes_clamp(0.3 * (light->is_sun ? size : size / distance), 0.01, 1);
}

/* R.V, where R is the mirror image of the way to the light and V the way back along the ray. */
ALWAYS_INLINE Lanes phong_alignment(Vecs toward, Vecs normal, Lanes cosine, Vecs ray) {
    return vecs_dot(toward, ray) - 2 * cosine * vecs_dot(normal, ray);
}

/* x^n is at most e^(n (x - 1)), so most points are seen to be outside the highlight without a power. */
ALWAYS_INLINE Bits phong_shows(Lanes alignment, Lanes shininess) {
    const double faintest_exponent = -20;
    return lanes_less(lanes(0), alignment) &
           lanes_less(lanes(faintest_exponent), shininess * (alignment - 1));
}

/* Phong's highlight, (R.V)^n. Lanes that are not in `bits` get 0. */
ALWAYS_INLINE Lanes phong_highlight(Vecs toward, Vecs normal, Lanes cosine, Vecs ray, Lanes shininess,
                                    Bits bits) {
    Lanes along = phong_alignment(toward, normal, cosine, ray);
    bits &= phong_shows(along, shininess);
    return bits ? lanes_select(bits, lanes_pow(lanes_clamp(along, 1e-300, 1), shininess), lanes(0))
                : lanes(0);
}

#endif
