/* A picture made ready to be looked up with filtering. */
#ifndef IMAGE_MIPMAP_H
#define IMAGE_MIPMAP_H

#include "base/vec.h"
#include "image/image.h"

typedef struct MipMap MipMap;

/* What a picture's samples are taken to mean. */
typedef enum MipMapEncoding {
    MIPMAP_COLOR,  /* colours, in the file's colour space, and alpha as coverage */
    MIPMAP_OPAQUE, /* the same with alpha ignored */
    MIPMAP_DATA,   /* four separate numbers, as they are stored: heights, normals, roughness */
    MIPMAP_ENCODING_COUNT
} MipMapEncoding;

/* What lies beyond a picture's edge. WRAP_AUTO repeats, but never filters across an edge of the shape. */
typedef enum TextureWrap { WRAP_AUTO, WRAP_REPEAT, WRAP_CLAMP, WRAP_MIRROR } TextureWrap;

typedef struct TextureFilter {
    TextureWrap wrap_u, wrap_v;
    bool nearest; /* magnified texels are sharp squares */
} TextureFilter;

/* u runs to the right and v upward, from 0 to 1 across the picture. */
typedef struct TexturePoint {
    double u, v;
} TexturePoint;

/* A parallelogram centred on `at`, with edges `across` and `along`. */
typedef struct TextureQuery {
    TexturePoint at, across, along;
    TexturePoint low, high; /* the shape's own extent, for WRAP_AUTO; may be infinite */
    TextureFilter filter;
} TextureQuery;

/* Linear, and not multiplied by alpha. */
typedef struct Texel {
    Color color;
    float alpha;
} Texel;

/* Takes over the pixels, even when it fails. Reports that, and gives NULL. */
MipMap *mipmap_from_image(Context *context, Image image, MipMapEncoding encoding);
void mipmap_free(MipMap *mipmap);
int mipmap_width(const MipMap *mipmap);
int mipmap_height(const MipMap *mipmap);
MipMapEncoding mipmap_encoding(const MipMap *mipmap);
size_t mipmap_bytes(const MipMap *mipmap);
/* Whether any texel's alpha is below 1. */
bool mipmap_has_alpha(const MipMap *mipmap);

/* The mean of the parallelogram. Under MIPMAP_COLOR, alpha weighs the colours. */
Texel mipmap_lookup(const MipMap *mipmap, const TextureQuery *query);
/* The same in a map of all directions, which repeats in u and ends at the poles. */
Color mipmap_sample(const MipMap *mipmap, TexturePoint at, TexturePoint across, TexturePoint along);

#endif
