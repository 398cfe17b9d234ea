/* Pictures in memory, and the files that hold them. */
#ifndef IMAGE_IMAGE_H
#define IMAGE_IMAGE_H

#include <stdio.h>

#include "base/context.h"
#include "base/vec.h"

typedef enum SampleType { SAMPLE_U8, SAMPLE_U16, SAMPLE_FLOAT } SampleType;

/* Rows run from the top with no gaps. Floats are linear; integers are in the machine's byte order and
 * encoded by `gamma`. Colour is not multiplied by alpha. */
typedef struct Image {
    int width, height;
    int channels; /* 3, or 4 with alpha */
    SampleType type;
    double gamma; /* 0 is sRGB */
    void *pixels;
} Image;

/* A picture file: on disk at `path`, or, if there are `bytes`, in memory with `path` as its name. */
typedef struct ImageSource {
    const char *path;
    const uint8_t *bytes;
    size_t size;
    bool is_srgb; /* whatever its tags say */
} ImageSource;

typedef enum ImageFormat {
    IMAGE_PNG,
    IMAGE_PPM,
    IMAGE_PGM,
    IMAGE_JPEG,
    IMAGE_PFM,
    IMAGE_RAW,
    IMAGE_EXR,
    IMAGE_HDR
} ImageFormat;

enum { IMAGE_JPEG_LONGEST_SIDE = 65500 };

static inline size_t image_pixel_size(const Image *image) {
    return (size_t)image->channels * (image->type == SAMPLE_U8 ? 1 : image->type == SAMPLE_U16 ? 2 : 4);
}

/* For the primaries of sRGB. */
#define IMAGE_LUMINANCE_WEIGHTS vec3(0.2126, 0.7152, 0.0722)

static inline double image_luminance(Color color) {
    return vec_dot(color_vec(color), IMAGE_LUMINANCE_WEIGHTS);
}

/* Whether it takes floats. PNG takes 8 or 16 bits, and the rest take 8. */
static inline bool image_format_is_linear(ImageFormat format) {
    return format == IMAGE_PFM || format == IMAGE_EXR || format == IMAGE_HDR;
}

static inline bool image_format_keeps_alpha(ImageFormat format) {
    return format == IMAGE_PNG || format == IMAGE_EXR;
}

/* Gives 0, or an errno value. The bytes do not depend on `threads`. */
int image_write(const Image *image, ImageFormat format, int threads, FILE *out);

/* These read PNG, JPEG, WebP, BMP, TGA, OpenEXR or Radiance HDR, told by content, and report a fault at
 * `span`. The caller frees `pixels`. */

/* The samples as they are stored, for heights and other data. */
bool image_read_data(Context *context, ImageSource source, Span span, Image *image);
/* Colours with the primaries of sRGB, whatever the file's colour space. */
bool image_read_colors(Context *context, ImageSource source, Span span, Image *image);

#endif
