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
    bool as_stored; /* its colour space is of no interest */
} ImageFile;

/* How stored pixels are to be shown: rows and columns change places first, and the mirrors follow. */
typedef struct Orientation {
    bool transpose, mirror_x, mirror_y;
} Orientation;

/* What a user is told to do about a picture of a kind that is not read. */
typedef enum ConvertAdvice {
    CONVERT_NOT,
    CONVERT_TO_PNG,
    CONVERT_TO_HDR,
    CONVERT_TO_EXR,
    CONVERT_FROM_KTX,
    CONVERT_FROM_LFS
} ConvertAdvice;

/* Of any format. After a fault there is nothing to free. */
bool image_decode(const ImageFile *file, Image *image);
/* Each reports its faults. After one, `pixels` may still have to be freed. */
bool image_decode_png(const ImageFile *file, Image *image);
bool image_decode_jpeg(const ImageFile *file, Image *image);
bool image_decode_hdr(const ImageFile *file, Image *image);
bool image_decode_exr(const ImageFile *file, Image *image);
bool image_decode_webp(const ImageFile *file, Image *image);
bool image_decode_bmp(const ImageFile *file, Image *image);
bool image_decode_tga(const ImageFile *file, Image *image);
bool image_is_tga(const ImageFile *file);

/* These report an error, and return false. */
bool image_fault(const ImageFile *file, const char *cause);
bool image_cut_short(const ImageFile *file);
bool image_unread(const ImageFile *file, const char *cause, ConvertAdvice advice);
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
int image_write_exr(const Image *image, FILE *out);
int image_write_hdr(const Image *image, FILE *out);

int image_put(FILE *out, const void *bytes, size_t size);
int image_print(FILE *out, const char *format, ...) PRINTF_LIKE(2, 3);
/* Copies row `y` without its alpha. */
void image_copy_rgb(const Image *image, int y, void *rgb);

static inline size_t image_row_size(const Image *image) {
    return (size_t)image->width * image_pixel_size(image);
}

static inline uint8_t *image_row(const Image *image, int y) {
    return (uint8_t *)image->pixels + (size_t)y * image_row_size(image);
}

/* How many threads are worth starting for a pass over the picture. */
static inline int image_threads(const Context *context, const Image *image) {
    return (size_t)image->width * (size_t)image->height < 1 << 14 ? 1 : context->threads;
}

#define IMAGE_LITTLE_ENDIAN (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

#endif
