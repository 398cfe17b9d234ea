/* The lobes of the BSDF. */
#include "materials/bsdf.h"

/* A shading normal may face away from the ray, and is then taken to be seen edge on. */
#define LEAST_COSINE 1e-4
/* F0, the Fresnel reflectance at normal incidence, for highlights. */
#define GLASS_REFLECTANCE 0.04

ALWAYS_INLINE Lanes cosine_out(const Bsdf *bsdf) {
    return lanes_max(vecs_dot(bsdf->normal, bsdf->out), lanes(LEAST_COSINE));
}

ALWAYS_INLINE Lanes only(Bits bits, Lanes value) {
    return lanes_select(bits, value, lanes(0));
}

void bsdf_begin(Bsdf *bsdf, const AlbedoTable *table, const Lobes *lobes, int c, Bits bits, Vecs normal,
                Vecs out) {
    bsdf->table = table;
    bsdf->normal = normal;
    bsdf->out = out;
    bsdf->in_medium = 0;
    const Mask masks[LOBE_COUNT] = {lobes->is_diffuse, lobes->reflects, lobes->is_coated, lobes->transmits,
                                    lobes->has_gaps};
    for (int lobe = 0; lobe < LOBE_COUNT; lobe++) bsdf->has[lobe] = mask_chunk(masks[lobe], c) & bits;
    bsdf->albedo[LOBE_DIFFUSE] = vecs_where(lobes->diffuse, lobes->is_diffuse, c);
    if (bsdf->has[LOBE_GLOSSY] | bsdf->has[LOBE_GLASS]) {
        Lanes roughness = lanes_where(&lobes->roughness, lobes->is_rough, c);
        bsdf->alpha[LOBE_GLOSSY] = bsdf->alpha[LOBE_GLASS] = roughness * roughness;
    }
    if (bsdf->has[LOBE_GLOSSY]) bsdf->albedo[LOBE_GLOSSY] = lobes->reflect[c];
    if (bsdf->has[LOBE_COAT]) {
        bsdf->albedo[LOBE_COAT] = vecs_grey(lobes->coat.chunk[c]);
        bsdf->alpha[LOBE_COAT] = lobes->coat_roughness.chunk[c] * lobes->coat_roughness.chunk[c];
    }
    if (bsdf->has[LOBE_GLASS]) {
        Bits physical = mask_chunk(lobes->is_physical & lobes->transmits, c);
        bsdf->albedo[LOBE_GLASS] = bsdf->glaze = lobes->transmit[c];
        if (physical) vecs_put(&bsdf->glaze, physical, vecs_grey(lobes->glaze.chunk[c]));
        bsdf->has_fresnel = mask_chunk(lobes->has_fresnel, c);
        bsdf->is_thin = mask_chunk(lobes->is_thin, c);
    }
    if (bsdf->has[LOBE_GAP]) bsdf->albedo[LOBE_GAP] = vecs_grey(lobes->gaps.chunk[c]);
}

/* A faint gloss over a diffuse base mirrors what may be far brighter, so it is sampled more often than its
 * albedo asks. */
#define GLOSS_FAVOUR 0.1

void bsdf_set_chances(Bsdf *bsdf) {
    Lanes total = lanes(0);
    for (int lobe = 0; lobe < LOBE_COUNT; lobe++) {
        if (!bsdf->has[lobe]) continue;
        Lanes size =
            vecs_reach(lobe == LOBE_GLASS ? vecs_add(vecs_scale(bsdf->glaze, lanes(0.1)), bsdf->albedo[lobe])
                                          : bsdf->albedo[lobe]);
        bsdf->has[lobe] &= lanes_less(lanes(0), size);
        if (lobe == LOBE_GLOSSY || lobe == LOBE_COAT) size += lanes_min(3 * size, lanes(GLOSS_FAVOUR));
        total += bsdf->chance[lobe] = only(bsdf->has[lobe], size);
    }
    Lanes per_total = 1 / lanes_max(total, lanes(1e-300));
    for (int lobe = 0; lobe < LOBE_COUNT; lobe++)
        if (bsdf->has[lobe]) bsdf->chance[lobe] *= per_total;
}

/* The functions for single lobes leave out the albedo and the chance, and may give anything in idle lanes. */

ALWAYS_INLINE Lanes diffuse_pdf(const Bsdf *bsdf, Vecs in) {
    Lanes pdf = lanes_max(vecs_dot(bsdf->normal, in), lanes(0)) * (1 / VEC_PI);
    return bsdf->in_medium ? lanes_select(bsdf->in_medium, lanes(0.25 / VEC_PI), pdf) : pdf;
}

/* The pdf of reflecting into `in` at a visible facet. Also gives the facet's cosine to both directions. */
ALWAYS_INLINE Lanes reflection_pdf(const Bsdf *bsdf, Lanes alpha, Vecs in, Lanes *facing) {
    Vecs facet = vecs_unit(vecs_add(in, bsdf->out));
    Lanes cosine = vecs_dot(facet, bsdf->normal);
    *facing = vecs_dot(facet, bsdf->out);
    return only(lanes_less(lanes(0), cosine), 0.25 * ggx_visible(alpha, cosine_out(bsdf), cosine));
}

/* The value over the pdf. Dividing by the albedo of one scattering makes its mean 1. */
ALWAYS_INLINE Lanes glossy_weight(const Bsdf *bsdf, Lanes alpha, Vecs in) {
    Lanes out = cosine_out(bsdf), cosine_in = vecs_dot(in, bsdf->normal);
    return only(lanes_less(lanes(0), cosine_in),
                ggx_unshadowed(alpha, out, cosine_in) /
                    albedo_table_at(bsdf->table, lanes_sqrt(alpha), out).whole);
}

/* After Walter and others, "Microfacet models for refraction through rough surfaces", 2007. */
ALWAYS_INLINE Lanes refraction_pdf(const Bsdf *bsdf, Lanes alpha, Vecs in) {
    Vecs sum = vecs_step(in, bsdf->out, bsdf->ratio);
    Lanes square = vecs_dot(sum, sum), beyond;
    Vecs facet = vecs_scale(sum, lanes_flip(1 / lanes_sqrt(square), vecs_dot(sum, bsdf->normal)));
    Lanes facing = vecs_dot(facet, bsdf->out), leaving = -vecs_dot(facet, in);
    Lanes pdf =
        ggx_visible(alpha, cosine_out(bsdf), vecs_dot(facet, bsdf->normal)) * facing * leaving / square;
    return only(lanes_less(lanes(0), facing) & lanes_less(lanes(0), leaving),
                pdf * (1 - bsdf_glass_reflectance(bsdf, facing, &beyond)));
}

/* What a facet sends to the wrong side would meet another. It is mirrored back instead, so rough glass loses
 * no light at any index, and its value is its pdf. A thin wall passes the mirror image of its reflection. */
static Lanes glass_pdf(const Bsdf *bsdf, Lanes alpha, Vecs in) {
    Bits passes = lanes_less(vecs_dot(in, bsdf->normal), lanes(0)), refracts = passes & ~bsdf->is_thin;
    Lanes pdf = lanes(0);
    for (int image = 0; image < 2; image++, in = vecs_reflect(in, bsdf->normal)) {
        Lanes facing, beyond, part = reflection_pdf(bsdf, alpha, in, &facing);
        Lanes reflectance = bsdf_glass_reflectance(bsdf, facing, &beyond);
        part = only(lanes_less(lanes(0), part), part * lanes_select(passes, 1 - reflectance, reflectance));
        pdf += refracts ? lanes_select(refracts, refraction_pdf(bsdf, alpha, in), part) : part;
    }
    return pdf;
}

BsdfValue bsdf_evaluate(const Bsdf *bsdf, Lobe lobe, Vecs in, Lanes least_alpha) {
    Bits bits = lobe == LOBE_GAP ? 0 : bsdf->has[lobe];
    Lanes alpha = least_alpha, pdf, weight = lanes(1), facing;
    if (bits && lobe != LOBE_DIFFUSE) {
        alpha = lanes_max(bsdf->alpha[lobe], least_alpha);
        bits &= lanes_at_most(lanes(BSDF_LEAST_ALPHA), alpha);
    }
    if (!bits) return (BsdfValue){vecs_grey(lanes(0)), lanes(0)};
    Vecs tint = bsdf->albedo[lobe];
    if (lobe == LOBE_DIFFUSE) {
        pdf = diffuse_pdf(bsdf, in);
    } else if (lobe == LOBE_GLASS) {
        pdf = glass_pdf(bsdf, alpha, in);
        vecs_put(&tint, lanes_at_most(lanes(0), vecs_dot(in, bsdf->normal)), bsdf->glaze);
    } else {
        pdf = reflection_pdf(bsdf, alpha, in, &facing);
        weight = glossy_weight(bsdf, alpha, in);
    }
    return (BsdfValue){vecs_select(bits, vecs_scale(tint, pdf * weight), vecs_grey(lanes(0))),
                       only(bits, pdf * bsdf->chance[lobe])};
}

Vecs bsdf_highlight(const Bsdf *bsdf, Vecs in, Lanes least_alpha) {
    Vecs sum = vecs_grey(lanes(0));
    for (Lobe lobe = LOBE_GLOSSY; lobe <= LOBE_GLASS; lobe++) {
        if (!bsdf->has[lobe]) continue;
        Lanes alpha = lanes_max(bsdf->alpha[lobe], least_alpha), facing,
              value = reflection_pdf(bsdf, alpha, in, &facing);
        value *= VEC_PI * glossy_weight(bsdf, alpha, in);
        if (lobe == LOBE_GLASS)
            value *= GLASS_REFLECTANCE + (1 - GLASS_REFLECTANCE) * fresnel_schlick_weight(facing);
        vecs_put(&sum, bsdf->has[lobe] & lanes_less(lanes(0), value),
                 vecs_step(sum, lobe == LOBE_GLASS ? bsdf->glaze : bsdf->albedo[lobe], value));
    }
    return sum;
}

/* One lobe's sample. */
typedef struct LobeSample {
    Vecs direction, weight;
    Lanes pdf;
} LobeSample;

ALWAYS_INLINE LobeSample sample_diffuse(const Bsdf *bsdf, Lanes u, Lanes v) {
    Frame frame = frame_about(bsdf->normal);
    Vecs local = warp_cosine_hemisphere(u, v);
    if (bsdf->in_medium) vecs_put(&local, bsdf->in_medium, warp_cone(lanes(2), u, v));
    Vecs in = vecs_unit(frame_to_world(&frame, local));
    return (LobeSample){in, bsdf->albedo[LOBE_DIFFUSE], diffuse_pdf(bsdf, in)};
}

ALWAYS_INLINE Vecs sample_facet(const Bsdf *bsdf, Lanes alpha, Bits rough, Lanes u, Lanes v) {
    if (!rough) return bsdf->normal;
    Frame frame = frame_about(bsdf->normal);
    return vecs_select(rough, ggx_sample(&frame, bsdf->out, alpha, u, v), bsdf->normal);
}

static LobeSample sample_glossy(const Bsdf *bsdf, Lobe lobe, Bits bits, Lanes u, Lanes v) {
    Lanes alpha = bsdf->alpha[lobe], facing;
    Bits rough = bits & lanes_at_most(lanes(BSDF_LEAST_ALPHA), alpha);
    Vecs in = vecs_reflect(vecs_scale(bsdf->out, lanes(-1)), sample_facet(bsdf, alpha, rough, u, v));
    if (!rough) return (LobeSample){in, bsdf->albedo[lobe], lanes(0)};
    return (LobeSample){
        in, vecs_scale(bsdf->albedo[lobe], lanes_select(rough, glossy_weight(bsdf, alpha, in), lanes(1))),
        only(rough, reflection_pdf(bsdf, alpha, in, &facing))};
}

static LobeSample sample_glass(const Bsdf *bsdf, Bits bits, Lanes choice, Lanes u, Lanes v,
                               Bits *transmitted) {
    Lanes alpha = bsdf->alpha[LOBE_GLASS], beyond;
    Bits rough = bits & lanes_at_most(lanes(BSDF_LEAST_ALPHA), alpha);
    Vecs facet = sample_facet(bsdf, alpha, rough, u, v), ray = vecs_scale(bsdf->out, lanes(-1));
    Lanes facing = vecs_dot(facet, bsdf->out);
    Bits passes = lanes_at_most(bsdf_glass_reflectance(bsdf, lanes_abs(facing), &beyond), choice);
    Vecs in = vecs_reflect(ray, facet);
    vecs_put(
        &in, passes & ~bsdf->is_thin,
        vecs_step(vecs_scale(ray, bsdf->ratio), facet, bsdf->ratio * facing - lanes_flip(beyond, facing)));
    vecs_put(&in, passes & bsdf->is_thin & ~rough, ray);
    if (rough)
        vecs_put(&in, rough,
                 vecs_keep_to_side(in, vecs_scale(bsdf->normal, lanes_select(passes, lanes(-1), lanes(1)))));
    *transmitted |= passes & bits;
    return (LobeSample){in, vecs_select(passes, bsdf->albedo[LOBE_GLASS], bsdf->glaze),
                        rough ? only(rough, glass_pdf(bsdf, alpha, in)) : lanes(0)};
}

void bsdf_sample(const Bsdf *bsdf, Lanes choice, Lanes u, Lanes v, BsdfSample *sample) {
    sample->direction = bsdf->normal;
    sample->weight = vecs_grey(lanes(0));
    sample->pdf = lanes(0);
    sample->transmitted = 0;
    for (Lobe lobe = 0; lobe < LOBE_COUNT; lobe++) {
        sample->of_lobe[lobe] = 0;
        if (!bsdf->has[lobe]) continue;
        Lanes chance = bsdf->chance[lobe];
        Bits bits = sample->of_lobe[lobe] =
            bsdf->has[lobe] & lanes_at_most(lanes(0), choice) & lanes_less(choice, chance);
        if (bits) {
            LobeSample one =
                lobe == LOBE_DIFFUSE ? sample_diffuse(bsdf, u, v)
                : lobe == LOBE_GLASS ? sample_glass(bsdf, bits, choice / chance, u, v, &sample->transmitted)
                : lobe == LOBE_GAP
                    ? (LobeSample){vecs_scale(bsdf->out, lanes(-1)), bsdf->albedo[lobe], lanes(0)}
                    : sample_glossy(bsdf, lobe, bits, u, v);
            vecs_put(&sample->direction, bits, one.direction);
            vecs_put(&sample->weight, bits, vecs_scale(one.weight, 1 / chance));
            lanes_put(&sample->pdf, bits, one.pdf * chance);
        }
        choice -= chance;
    }
    sample->transmitted |= sample->of_lobe[LOBE_GAP];
}
