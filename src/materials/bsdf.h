/* The BSDF of one chunk of hits: evaluate, sample and pdf, lobe by lobe.
 *
 * A sample comes from one lobe, and its weight and pdf are that lobe's alone. So a light sample is weighed
 * against each lobe by itself, and an integrator can tell a diffuse bounce from a reflection. */
#ifndef MATERIALS_BSDF_H
#define MATERIALS_BSDF_H

#include "materials/lobes.h"
#include "materials/microfacet.h"

typedef enum Lobe {
    LOBE_DIFFUSE, /* Lambert's, or in a medium the isotropic phase function */
    LOBE_GLOSSY,  /* GGX reflection */
    LOBE_COAT,    /* a second one */
    LOBE_GLASS,   /* GGX reflection and refraction, by Fresnel's equations */
    LOBE_GAP,     /* straight on */
    LOBE_COUNT
} Lobe;

/* Below this alpha a lobe is a delta: it can be sampled, but not evaluated. */
#define BSDF_LEAST_ALPHA 5e-4

/* The members of a lobe that no lane has are not set. */
typedef struct Bsdf {
    Vecs normal, out; /* `out` points back along the ray */
    Vecs albedo[LOBE_COUNT];
    Lanes alpha[LOBE_COUNT];
    Lanes chance[LOBE_COUNT]; /* of being sampled */
    Bits has[LOBE_COUNT];
    Bits in_medium;
    /* LOBE_GLASS: what passes is tinted by its albedo, and what it reflects by `glaze`. */
    Vecs glaze;
    Lanes ratio; /* the index on this side over that on the other */
    Bits has_fresnel, is_thin;
    const AlbedoTable *table;
} Bsdf;

typedef struct BsdfValue {
    Vecs value; /* times the cosine */
    Lanes pdf;  /* times the lobe's chance */
} BsdfValue;

typedef struct BsdfSample {
    Vecs direction, weight;
    Lanes pdf; /* 0 for a delta */
    Bits of_lobe[LOBE_COUNT], transmitted;
} BsdfSample;

/* Sets all but `ratio` and `chance`. */
#define bsdf_begin SIMD_NAME(bsdf_begin)
void bsdf_begin(Bsdf *bsdf, const AlbedoTable *table, const Lobes *lobes, int chunk, Bits bits, Vecs normal,
                Vecs out);
/* Call it once the lobes are as they are to be sampled. */
#define bsdf_set_chances SIMD_NAME(bsdf_set_chances)
void bsdf_set_chances(Bsdf *bsdf);

/* `in` points toward the light. The lobe is taken to be at least as rough as `least_alpha`. Lanes that lack
 * the lobe, or where it is a delta, get zeros. */
#define bsdf_evaluate SIMD_NAME(bsdf_evaluate)
BsdfValue bsdf_evaluate(const Bsdf *bsdf, Lobe lobe, Vecs in, Lanes least_alpha);

/* What the lobes other than the diffuse one reflect of a lamp of intensity 1. It needs no chances or ratio.
 */
#define bsdf_highlight SIMD_NAME(bsdf_highlight)
Vecs bsdf_highlight(const Bsdf *bsdf, Vecs in, Lanes least_alpha);

/* `choice` picks the lobe, and `u` and `v` the direction. A lane with no lobe is in none of `of_lobe`. */
#define bsdf_sample SIMD_NAME(bsdf_sample)
void bsdf_sample(const Bsdf *bsdf, Lanes choice, Lanes u, Lanes v, BsdfSample *sample);

/* Lets all of the light through these lanes, besides what their other lobes do. */
ALWAYS_INLINE void bsdf_add_gap(Bsdf *bsdf, Bits bits) {
    vecs_put(&bsdf->albedo[LOBE_GAP], ~bsdf->has[LOBE_GAP] | bits, vecs_grey(lanes(1)));
    bsdf->has[LOBE_GAP] |= bits;
    bsdf->has[LOBE_GLASS] &= ~bits;
}

/* The share that LOBE_GLASS reflects at a facet with this cosine, and the cosine on the far side. */
ALWAYS_INLINE Lanes bsdf_glass_reflectance(const Bsdf *bsdf, Lanes cosine, Lanes *beyond) {
    Lanes ratio = bsdf->ratio, room = (1 - ratio * ratio) + ratio * ratio * cosine * cosine;
    *beyond = lanes_sqrt(lanes_max(room, lanes(0)));
    Lanes partial = bsdf->has_fresnel ? lanes_select(bsdf->has_fresnel,
                                                     fresnel_dielectric(ratio, cosine, *beyond), lanes(0))
                                      : lanes(0);
    return lanes_select(lanes_less(room, lanes(0)), lanes(1), partial);
}

#endif
