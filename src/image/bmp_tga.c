/* Reading BMP and TGA, through stb_image. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "image/formats.h"

/* Places in a TGA header. */
enum { TGA_HAS_MAP = 1, TGA_TYPE = 2, TGA_DEPTH = 16, TGA_DESCRIPTOR = 17, TGA_HEADER_SIZE = 18 };
enum { TGA_RUN_LENGTH = 8, TGA_RIGHT_TO_LEFT = 0x10, TGA_INTERLEAVED = 0xc0 };

/* TGA has no signature, but few values are possible in its header. */
bool image_is_tga(const ImageFile *file) {
    if (file->size < TGA_HEADER_SIZE) return false;
    const uint8_t *header = file->bytes;
    int type = header[TGA_TYPE] & ~TGA_RUN_LENGTH, depth = header[TGA_DEPTH];
    return header[TGA_HAS_MAP] <= 1 && type >= 1 && type <= 3 &&
           !(header[TGA_DESCRIPTOR] & TGA_INTERLEAVED) &&
           (depth == 8 || depth == 15 || depth == 16 || depth == 24 || depth == 32);
}

#ifdef HAVE_STB

#include <stb_image.h>

/* The most pixels that a byte of either format can stand for. */
enum { PIXELS_PER_BYTE_MOST = 64 };

/* stb_image makes up zeros beyond a file's end and says nothing, so its reads are watched. */
typedef struct StbStream {
    const ImageFile *file;
    size_t at;
    const char *buffer; /* stb_image's own, which it fills first, and for which it asks more than it needs */
    bool overrun;
} StbStream;

static int stream_read(void *user, char *to, int wanted) {
    StbStream *stream = user;
    size_t left = stream->file->size - stream->at, size = (size_t)wanted < left ? (size_t)wanted : left;
    if (!stream->buffer) stream->buffer = to;
    stream->overrun |= to == stream->buffer ? size == 0 : size < (size_t)wanted;
    memcpy(to, stream->file->bytes + stream->at, size);
    stream->at += size;
    return (int)size;
}

static void stream_skip(void *user, int count) {
    StbStream *stream = user;
    size_t left = stream->file->size - stream->at;
    stream->at += (size_t)count < left ? (size_t)count : left;
}

static int stream_ended(void *user) {
    const StbStream *stream = user;
    return stream->at == stream->file->size;
}

static bool refuse(const ImageFile *file, const char *format) {
    char cause[64];
    snprintf(cause, sizeof cause, "the %s data is damaged or of a rare kind", format);
    return image_unread(file, cause, CONVERT_TO_PNG);
}

static bool read_pixels(const ImageFile *file, const char *format, Image *image) {
    int width, height, stored;
    if (file->size > INT_MAX ||
        !stbi_info_from_memory(file->bytes, (int)file->size, &width, &height, &stored))
        return refuse(file, format);
    /* A BMP that is stored from the top has a negative height. */
    uint32_t columns = (uint32_t)width, rows = (uint32_t)llabs(height);
    if ((uint64_t)columns * rows / PIXELS_PER_BYTE_MOST > file->size) return image_cut_short(file);
    *image = (Image){.channels = stored % 2 ? 3 : 4, .type = SAMPLE_U8};
    if (!image_allocate(file, image, columns, rows)) return false;

    StbStream stream = {.file = file};
    stbi_uc *pixels = stbi_load_from_callbacks(&(stbi_io_callbacks){stream_read, stream_skip, stream_ended},
                                               &stream, &width, &height, &stored, image->channels);
    bool whole = pixels && !stream.overrun && width == image->width && height == image->height;
    if (whole) memcpy(image->pixels, pixels, image_row_size(image) * rows);
    stbi_image_free(pixels);
    return whole || (stream.overrun ? image_cut_short(file) : refuse(file, format));
}

/* Many programs leave zeros in a fourth byte that they do not use. */
static void ignore_empty_alpha(const Image *image) {
    if (image->channels < 4) return;
    uint8_t *samples = image->pixels;
    size_t count = image_row_size(image) * (size_t)image->height;
    for (size_t at = 3; at < count; at += 4)
        if (samples[at]) return;
    for (size_t at = 3; at < count; at += 4) samples[at] = UINT8_MAX;
}

bool image_decode_bmp(const ImageFile *file, Image *image) {
    if (!read_pixels(file, "BMP", image)) return false;
    ignore_empty_alpha(image);
    return true;
}

bool image_decode_tga(const ImageFile *file, Image *image) {
    if (!read_pixels(file, "TGA", image)) return false;
    ignore_empty_alpha(image);
    return image_orient(file, image,
                        (Orientation){.mirror_x = file->bytes[TGA_DESCRIPTOR] & TGA_RIGHT_TO_LEFT});
}

#else

bool image_decode_bmp(const ImageFile *file, Image *image) {
    (void)image;
    return image_unread(file, "it is a BMP file, and this rtscript was built without stb_image",
                        CONVERT_TO_PNG);
}

bool image_decode_tga(const ImageFile *file, Image *image) {
    (void)image;
    return image_unread(file, "it is a TGA file, and this rtscript was built without stb_image",
                        CONVERT_TO_PNG);
}

#endif
