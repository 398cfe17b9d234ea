/* Writing Radiance HDR, in flat scanlines: three mantissas and a shared exponent to a pixel. */
#include <errno.h>
#include <stdlib.h>

#include "image/formats.h"

enum { RGBE_SIZE = 4, EXPONENT_BIAS = 128 };

/* The largest mantissa is 128 or more, so no pixel can be taken for the mark of a run. */
static void encode_pixel(const float *rgb, uint8_t rgbe[RGBE_SIZE]) {
    const double brightest = 0x1.fep126, dimmest = 0x1p-127;
    double color[3], largest = 0;
    for (int c = 0; c < 3; c++) {
        color[c] = lesser(greater(rgb[c], 0), brightest);
        largest = greater(largest, color[c]);
    }
    int exponent;
    frexp(largest, &exponent);
    double scale = largest < dimmest ? 0 : ldexp(256, -exponent);
    for (int c = 0; c < 3; c++) rgbe[c] = (uint8_t)(color[c] * scale);
    rgbe[3] = (uint8_t)(largest < dimmest ? 0 : exponent + EXPONENT_BIAS);
}

int image_write_hdr(const Image *image, FILE *out) {
    size_t width = (size_t)image->width;
    uint8_t *line = malloc(width * RGBE_SIZE);
    if (!line) return ENOMEM;
    int error =
        image_print(out, "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n", image->height, image->width);
    for (int y = 0; y < image->height && !error; y++) {
        const float *row = (const float *)image_row(image, y);
        for (size_t x = 0; x < width; x++)
            encode_pixel(row + x * (size_t)image->channels, line + x * RGBE_SIZE);
        error = image_put(out, line, width * RGBE_SIZE);
    }
    free(line);
    return error;
}
