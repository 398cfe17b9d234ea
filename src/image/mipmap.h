/* A picture made ready to be looked up with filtering. */
#ifndef IMAGE_MIPMAP_H
#define IMAGE_MIPMAP_H

#include "base/vec.h"
#include "image/image.h"

typedef struct MipMap MipMap;

/* u runs to the right and v upward, from 0 to 1 across the picture, which repeats. */
typedef struct TexturePoint {
    double u, v;
} TexturePoint;

/* Reports a fault at `span`, and gives NULL. */
MipMap *mipmap_load(Context *context, const char *path, Span span);
/* Takes over the pixels, even when it fails. Alpha is not used. */
MipMap *mipmap_from_image(Context *context, Image image);
void mipmap_free(MipMap *mipmap);
int mipmap_height(const MipMap *mipmap);
/* The mean linear colour of the parallelogram centred on `at` with edges `across` and `along`. */
Color mipmap_sample(const MipMap *mipmap, TexturePoint at, TexturePoint across, TexturePoint along);

#endif
