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

/* u runs to the right and v upward, from 0 to 1 across the picture, which repeats. */
typedef struct TexturePoint {
    double u, v;
} TexturePoint;

/* Takes over the pixels, even when it fails. Alpha is not used. */
MipMap *mipmap_from_image(Context *context, Image image);
void mipmap_free(MipMap *mipmap);
int mipmap_height(const MipMap *mipmap);
/* The mean linear colour of the parallelogram centred on `at` with edges `across` and `along`. */
Color mipmap_sample(const MipMap *mipmap, TexturePoint at, TexturePoint across, TexturePoint along);

#endif
