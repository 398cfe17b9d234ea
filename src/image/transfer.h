/* Between a picture's integer codes and linear light, by table. */
#ifndef IMAGE_TRANSFER_H
#define IMAGE_TRANSFER_H

#include <string.h>

#include "image/image.h"

/* Light from 2^-16 to 1 falls into bins by the leading bits of its float, 512 to each doubling. */
enum { TRANSFER_BIN_SHIFT = 14, TRANSFER_BINS = 16 << 9, TRANSFER_FIRST_BIN = (127 - 16) << 9 };

/* Free `light` when done. */
typedef struct Transfer {
    float *light;                      /* for each code */
    const float *starts;               /* the least light that rounds to each code */
    uint16_t least[TRANSFER_BINS + 1]; /* the code at the foot of each bin; the first reaches down to 0 */
} Transfer;

/* For an image of integers. False when memory runs out. */
bool transfer_init(Transfer *transfer, const Image *image);

/* The nearest code. `light` is not negative. */
static inline unsigned transfer_code(const Transfer *transfer, float light) {
    int32_t bits;
    memcpy(&bits, &light, sizeof bits);
    int bin = (bits >> TRANSFER_BIN_SHIFT) - TRANSFER_FIRST_BIN;
    bin = bin < 0 ? 0 : bin < TRANSFER_BINS ? bin : TRANSFER_BINS - 1;
    unsigned low = transfer->least[bin], high = transfer->least[bin + 1];
    while (low < high) {
        unsigned middle = (low + high + 1) / 2;
        if (light >= transfer->starts[middle])
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

#endif
