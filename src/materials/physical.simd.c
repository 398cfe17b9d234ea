/* The physical material: metal, or gloss over a diffuse or a clear base, under a coat. Each layer leaves to
 * those below it what its directional albedo does not take. */
#include "materials/lobes.h"
#include "materials/microfacet.h"

#define COAT_REFLECTANCE 0.04

GgxAlbedos albedo_table_at(const AlbedoTable *table, Lanes roughness, Lanes cosine) {
    cosine = lanes_clamp(cosine, 0, 1);
    GgxAlbedos albedo = {lanes(1), fresnel_schlick_weight(cosine)};
    Lanes rows = lanes_clamp(roughness, 0, 1 - 1e-9) * (ALBEDO_ROUGHNESSES - 1.0);
    Lanes columns = lanes_min(lanes_sqrt(cosine), lanes(1 - 1e-9)) * (ALBEDO_COSINES - 1.0);
    FOR_BITS (lane, lanes_less(lanes(0), rows)) {
        int row = (int)rows[lane], column = (int)columns[lane];
        double down = rows[lane] - row, across = columns[lane] - column;
        const GgxAlbedo *a = &table->at[row][column], *b = &table->at[row + 1][column];
        albedo.whole[lane] =
            lerp(lerp(a[0].whole, a[1].whole, across), lerp(b[0].whole, b[1].whole, across), down);
        albedo.grazing[lane] =
            lerp(lerp(a[0].grazing, a[1].grazing, across), lerp(b[0].grazing, b[1].grazing, across), down);
    }
    return albedo;
}

/* Of a layer that reflects `head_on` and `at_grazing`, with the light that scatters more than once. */
ALWAYS_INLINE Lanes gloss_albedo(GgxAlbedos ggx, Lanes head_on, double at_grazing) {
    return (head_on * (ggx.whole - ggx.grazing) + at_grazing * ggx.grazing) *
           (1 + head_on * (1 / ggx.whole - 1));
}

LobeWeights physical_lobes(const AlbedoTable *table, const Physical *material, Lanes cosine) {
    LobeWeights lobes = {.coat = lanes(0)};
    if (lanes_less(lanes(0), material->coat))
        lobes.coat = material->coat * gloss_albedo(albedo_table_at(table, material->coat_roughness, cosine),
                                                   lanes(COAT_REFLECTANCE), 1);
    Lanes metal = (1 - lobes.coat) * material->metallic, dielectric = (1 - lobes.coat) - metal;
    lobes.glaze = dielectric * lanes_min(vecs_largest(material->transmit), lanes(1));
    lobes.transmit = vecs_scale(vecs_mul(material->color, material->transmit), dielectric);

    /* An index of 1 has no gloss, even at grazing. */
    double amplitude = (material->ior - 1) / (material->ior + 1), head_on = amplitude * amplitude;
    GgxAlbedos ggx = albedo_table_at(table, material->roughness, cosine);
    Lanes opaque = dielectric - lobes.glaze,
          gloss = opaque * gloss_albedo(ggx, lanes(head_on), lesser(50 * head_on, 1));
    lobes.diffuse = vecs_scale(material->color, lanes_max(opaque - gloss, lanes(0)));
    Vecs tint = material->color;
    lobes.reflect = vecs_step(
        vecs_grey(gloss),
        (Vecs){gloss_albedo(ggx, tint.x, 1), gloss_albedo(ggx, tint.y, 1), gloss_albedo(ggx, tint.z, 1)},
        metal);
    return lobes;
}
