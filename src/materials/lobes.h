/* A material at the hits of a packet: how much of the light each of its lobes scatters toward the ray.
 * Classic and physical materials both come down to these, and both integrators start from them. */
#ifndef MATERIALS_LOBES_H
#define MATERIALS_LOBES_H

#include "base/lanes_math.h"
#include "base/packet.h"
#include "materials/albedo_table.h"

/* Each array but `diffuse` holds only for the rays of its mask. */
typedef struct Lobes {
    Vecs diffuse[CHUNK_COUNT];
    Vecs specular[CHUNK_COUNT]; /* Phong's highlight, which only a LIGHT or a SUN makes */
    Vecs reflect[CHUNK_COUNT];
    Vecs transmit[CHUNK_COUNT]; /* before Fresnel reflection takes its share */
    Column shininess, roughness;
    Column glaze; /* physical glass tints only what passes: this is `transmit` without the tint */
    Column coat, coat_roughness;
    Column gaps; /* the share of the surface that is not there; the others have been scaled by the rest */
    Mask is_diffuse, is_specular, reflects, transmits, is_rough, is_physical, is_coated, has_gaps;
    Mask has_fresnel, is_thin, disperses; /* of those that transmit */
} Lobes;

ALWAYS_INLINE void lobes_clear(Lobes *lobes) {
    lobes->is_diffuse = lobes->is_specular = lobes->reflects = lobes->transmits = lobes->is_rough = 0;
    lobes->is_physical = lobes->is_coated = lobes->has_gaps = lobes->has_fresnel = lobes->is_thin =
        lobes->disperses = 0;
}

/* One chunk of an array, with zeros for the rays that are not in `mask`. */
ALWAYS_INLINE Vecs vecs_where(const Vecs *chunks, Mask mask, int c) {
    Bits bits = mask_chunk(mask, c);
    return bits ? vecs_select(bits, chunks[c], vecs_grey(lanes(0))) : vecs_grey(lanes(0));
}

ALWAYS_INLINE Lanes lanes_where(const Column *column, Mask mask, int c) {
    Bits bits = mask_chunk(mask, c);
    return bits ? lanes_select(bits, column->chunk[c], lanes(0)) : lanes(0);
}

typedef struct GgxAlbedos {
    Lanes whole, grazing;
} GgxAlbedos;

/* Interpolates the table. Any number is safe in any lane. */
#define albedo_table_at SIMD_NAME(albedo_table_at)
GgxAlbedos albedo_table_at(const AlbedoTable *table, Lanes roughness, Lanes cosine);

/* The metallic-roughness material of glTF, with a clear coat. */
typedef struct Physical {
    Vecs color, transmit;
    Lanes metallic, roughness, coat, coat_roughness;
    double ior;
} Physical;

/* One chunk of the arrays of Lobes. */
typedef struct LobeWeights {
    Vecs diffuse, reflect, transmit;
    Lanes glaze, coat;
} LobeWeights;

/* As seen from an angle with this cosine. If the colour is white, they add up to 1. */
#define physical_lobes SIMD_NAME(physical_lobes)
LobeWeights physical_lobes(const AlbedoTable *table, const Physical *material, Lanes cosine);

#endif
