/* Writing the uncompressed formats: PPM, PGM, PFM, and PGM's pixels with no header. */
#include <errno.h>
#include <stdlib.h>

#include "image/formats.h"
#include "image/transfer.h"

static int put_header(const Image *image, const char *magic, const char *range, FILE *out) {
    return image_print(out, "%s\n%d %d\n%s\n", magic, image->width, image->height, range);
}

static int put_rgb_rows(const Image *image, bool upward, FILE *out) {
    size_t size = image_row_size(image) / (size_t)image->channels * 3;
    void *row = malloc(size);
    int error = row ? 0 : ENOMEM;
    for (int y = 0; y < image->height && !error; y++) {
        image_copy_rgb(image, upward ? image->height - 1 - y : y, row);
        error = image_put(out, row, size);
    }
    free(row);
    return error;
}

int image_write_ppm(const Image *image, FILE *out) {
    int error = put_header(image, "P6", "255", out);
    if (error) return error;
    if (image->channels == 4) return put_rgb_rows(image, false, out);
    return image_put(out, image->pixels, image_row_size(image) * (size_t)image->height);
}

int image_write_pfm(const Image *image, FILE *out) {
    int error = put_header(image, "PF", IMAGE_LITTLE_ENDIAN ? "-1.0" : "1.0", out);
    return error ? error : put_rgb_rows(image, true, out);
}

/* Luminance is a sum of linear light, so the codes cannot be weighed as they stand. */
static uint8_t grey_code(const Transfer *transfer, const uint8_t *rgb) {
    if (rgb[0] == rgb[1] && rgb[1] == rgb[2]) return rgb[0];
    Color color = {transfer->light[rgb[0]], transfer->light[rgb[1]], transfer->light[rgb[2]]};
    return (uint8_t)transfer_code(transfer, (float)image_luminance(color));
}

int image_write_raw(const Image *image, FILE *out) {
    Transfer transfer;
    if (!transfer_init(&transfer, image)) return ENOMEM;
    size_t width = (size_t)image->width;
    uint8_t *grey = malloc(width);
    int error = grey ? 0 : ENOMEM;
    for (int y = 0; y < image->height && !error; y++) {
        const uint8_t *row = image_row(image, y);
        for (size_t x = 0; x < width; x++) grey[x] = grey_code(&transfer, row + x * (size_t)image->channels);
        error = image_put(out, grey, width);
    }
    free(grey);
    free(transfer.light);
    return error;
}

int image_write_pgm(const Image *image, FILE *out) {
    int error = put_header(image, "P5", "255", out);
    return error ? error : image_write_raw(image, out);
}
