/* Between a picture's integer codes and linear light, by table. */
#ifndef IMAGE_TRANSFER_H
#define IMAGE_TRANSFER_H

#include "image/image.h"

/* Free `light` when done. */
typedef struct Transfer {
    unsigned codes;      /* a power of two */
    float *light;        /* for each code */
    const float *starts; /* the least light that rounds to each code */
} Transfer;

/* For an image of integers. False when memory runs out. */
bool transfer_init(Transfer *transfer, const Image *image);

static inline unsigned transfer_code(const Transfer *transfer, float light) {
    unsigned code = 0;
    for (unsigned step = transfer->codes / 2; step > 0; step /= 2)
        code += step * (light >= transfer->starts[code + step]);
    return code;
}

#endif
