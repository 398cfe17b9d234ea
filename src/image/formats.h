/* What the files for each picture format offer, and what they share. */
#ifndef IMAGE_FORMATS_H
#define IMAGE_FORMATS_H

#include "image/image.h"

/* A picture file being decoded. */
typedef struct ImageFile {
    Context *context;
    const char *path;
    Span span;
    const uint8_t *bytes;
    size_t size;
} ImageFile;

/* How stored pixels are to be shown: rows and columns change places first, and the mirrors follow. */
typedef struct Orientation {
    bool transpose, mirror_x, mirror_y;
} Orientation;

/* As image_read, from memory. */
bool image_decode(const ImageFile *file, Image *image);
/* Each reports its faults. After one, `pixels` may still have to be freed. */
bool image_decode_png(const ImageFile *file, Image *image);
bool image_decode_jpeg(const ImageFile *file, Image *image);
bool image_decode_hdr(const ImageFile *file, Image *image);

/* These report an error, and return false. */
bool image_fault(const ImageFile *file, const char *cause);
bool image_cut_short(const ImageFile *file);
/* Sets the size, and gets `pixels` for it, within LIMIT_PIXELS. The channels and type are set already. */
bool image_allocate(const ImageFile *file, Image *image, uint32_t width, uint32_t height);
bool image_orient(const ImageFile *file, Image *image, Orientation orientation);

/* Each gives 0, or an errno value. */
int image_write_png(const Image *image, int threads, FILE *out);
int image_write_jpeg(const Image *image, FILE *out);
int image_write_ppm(const Image *image, FILE *out);
int image_write_pgm(const Image *image, FILE *out);
int image_write_raw(const Image *image, FILE *out);
int image_write_pfm(const Image *image, FILE *out);

int image_put(FILE *out, const void *bytes, size_t size);
/* Copies row `y` without its alpha. */
void image_copy_rgb(const Image *image, int y, void *rgb);

static inline size_t image_row_size(const Image *image) {
    return (size_t)image->width * image_pixel_size(image);
}

static inline uint8_t *image_row(const Image *image, int y) {
    return (uint8_t *)image->pixels + (size_t)y * image_row_size(image);
}

#define IMAGE_LITTLE_ENDIAN (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

#endif
