/* How much light a GGX surface reflects in one scattering, by roughness and angle of view. With it the rest
 * can be put back (Turquin, "Practical multiple scattering compensation for microfacet models", 2019). */
#ifndef MATERIALS_ALBEDO_TABLE_H
#define MATERIALS_ALBEDO_TABLE_H

enum { ALBEDO_ROUGHNESSES = 17, ALBEDO_COSINES = 25 };

typedef struct GgxAlbedo {
    float whole;   /* if every facet reflects everything */
    float grazing; /* if they reflect by Schlick's weight */
} GgxAlbedo;

/* The columns go by the square root of the cosine, since most happens near grazing. */
typedef struct AlbedoTable {
    GgxAlbedo at[ALBEDO_ROUGHNESSES][ALBEDO_COSINES];
} AlbedoTable;

void albedo_table_fill(AlbedoTable *table);

#endif
