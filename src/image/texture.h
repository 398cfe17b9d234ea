/* A picture made ready to be looked up with filtering. */
#ifndef IMAGE_TEXTURE_H
#define IMAGE_TEXTURE_H

#include "base/vec.h"
#include "image/image.h"

typedef struct Texture Texture;

/* u runs to the right and v upward, from 0 to 1 across the picture, which repeats. */
typedef struct TexturePoint {
    double u, v;
} TexturePoint;

/* Reports a fault at `span`, and gives NULL. */
Texture *texture_load(Context *context, const char *path, Span span);
/* Takes over the pixels, even when it fails. Alpha is not used. */
Texture *texture_from_image(Context *context, Image image);
void texture_free(Texture *texture);
int texture_height(const Texture *texture);
/* The mean linear colour of the parallelogram centred on `at` with edges `across` and `along`. */
Color texture_sample(const Texture *texture, TexturePoint at, TexturePoint across, TexturePoint along);

#endif
