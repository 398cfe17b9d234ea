/* Choosing a picture's writer, and the steps that all the writers share. */
#include <errno.h>
#include <stdarg.h>
#include <string.h>

#include "image/formats.h"

int image_put(FILE *out, const void *bytes, size_t size) {
    errno = 0;
    if (fwrite(bytes, 1, size, out) == size) return 0;
    return errno ? errno : EIO;
}

int image_print(FILE *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    errno = 0;
    int length = vfprintf(out, format, arguments);
    va_end(arguments);
    if (length >= 0) return 0;
    return errno ? errno : EIO;
}

void image_copy_rgb(const Image *image, int y, void *rgb) {
    const uint8_t *row = image_row(image, y);
    if (image->channels == 3) {
        memcpy(rgb, row, image_row_size(image));
        return;
    }
    size_t with_alpha = image_pixel_size(image), without = with_alpha / 4 * 3;
    for (size_t x = 0; x < (size_t)image->width; x++)
        memcpy((uint8_t *)rgb + x * without, row + x * with_alpha, without);
}

static bool holds(ImageFormat format, SampleType type) {
    if (image_format_is_linear(format)) return type == SAMPLE_FLOAT;
    return type == SAMPLE_U8 || (format == IMAGE_PNG && type == SAMPLE_U16);
}

int image_write(const Image *image, ImageFormat format, int threads, FILE *out) {
    if (image->width < 1 || image->height < 1 || !holds(format, image->type)) return EINVAL;
    int error = EINVAL;
    switch (format) {
    case IMAGE_PNG: error = image_write_png(image, threads, out); break;
    case IMAGE_PPM: error = image_write_ppm(image, out); break;
    case IMAGE_PGM: error = image_write_pgm(image, out); break;
    case IMAGE_JPEG: error = image_write_jpeg(image, out); break;
    case IMAGE_PFM: error = image_write_pfm(image, out); break;
    case IMAGE_RAW: error = image_write_raw(image, out); break;
    case IMAGE_EXR: error = image_write_exr(image, out); break;
    case IMAGE_HDR: error = image_write_hdr(image, out); break;
    }
    return error || fflush(out) == 0 ? error : errno;
}
