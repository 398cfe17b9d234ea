/* Telling a picture file's format, and the steps that all the decoders share. */
#include <stdlib.h>
#include <string.h>

#include "image/formats.h"

static const struct {
    const char *signature;
    bool (*decode)(const ImageFile *file, Image *image);
} decoders[] = {{"\x89PNG", image_decode_png}, {"\xff\xd8\xff", image_decode_jpeg}, {"#?", image_decode_hdr}};

/* Files from the web often have an ending that belies them, so say what they are. */
static const struct {
    size_t offset;
    const char *signature, *cause;
} strangers[] = {
    {0, "GIF8", "it is a GIF file"},
    {8, "WEBP", "it is a WebP file"},
    {4, "ftyp", "it is a HEIF, AVIF or video file"},
    {0, "II*", "it is a TIFF file"},
    {0, "BM", "it is a BMP file"},
    {0, "v/1\x01", "it is an OpenEXR file"},
    {0, "P6", "it is a PPM file"},
    {0, "P5", "it is a PGM file"},
    {0, "<", "it is a web page or an SVG file"},
    {0, "version https://git-lfs", "it is only a Git LFS pointer"},
};

bool image_fault(const ImageFile *file, const char *cause) {
    return diag_error(file->context, file->span, "cannot read the picture '%s': %s", file->path, cause);
}

bool image_cut_short(const ImageFile *file) {
    return image_fault(file, "the file is cut short");
}

bool image_allocate(const ImageFile *file, Image *image, uint32_t width, uint32_t height) {
    uint64_t count = (uint64_t)width * height;
    if (count == 0) return image_fault(file, "it has no pixels");
    if (count > file->context->limits.of[LIMIT_PIXELS] || width > INT32_MAX || height > INT32_MAX) {
        diag_limit(file->context, file->span, LIMIT_PIXELS);
        diag_hint(file->context, "the picture '%s' is %u by %u", file->path, width, height);
        return false;
    }
    image->width = (int)width;
    image->height = (int)height;
    image->pixels = calloc(height, image_row_size(image));
    return image->pixels || diag_out_of_memory(file->context);
}

bool image_orient(const ImageFile *file, Image *image, Orientation orientation) {
    if (!orientation.transpose && !orientation.mirror_x && !orientation.mirror_y) return true;
    Image shown = *image;
    if (!image_allocate(file, &shown, (uint32_t)(orientation.transpose ? image->height : image->width),
                        (uint32_t)(orientation.transpose ? image->width : image->height)))
        return false;
    size_t size = image_pixel_size(image);
    for (int y = 0; y < shown.height; y++) {
        int down = orientation.mirror_y ? shown.height - 1 - y : y;
        for (int x = 0; x < shown.width; x++) {
            int across = orientation.mirror_x ? shown.width - 1 - x : x;
            const uint8_t *from = orientation.transpose ? image_row(image, across) + (size_t)down * size
                                                        : image_row(image, down) + (size_t)across * size;
            memcpy(image_row(&shown, y) + (size_t)x * size, from, size);
        }
    }
    free(image->pixels);
    *image = shown;
    return true;
}

static bool has_signature(const ImageFile *file, size_t offset, const char *signature) {
    size_t length = strlen(signature);
    return file->size >= offset + length && memcmp(file->bytes + offset, signature, length) == 0;
}

static bool refuse(const ImageFile *file) {
    const char *cause = file->size == 0 ? "the file is empty" : "its format is not known";
    for (size_t i = 0; i < COUNT_OF(strangers); i++)
        if (has_signature(file, strangers[i].offset, strangers[i].signature)) cause = strangers[i].cause;
    image_fault(file, cause);
    diag_hint(file->context, "a picture may be PNG, JPEG or Radiance HDR");
    return false;
}

bool image_decode(const ImageFile *file, Image *image) {
    *image = (Image){0};
    for (size_t i = 0; i < COUNT_OF(decoders); i++) {
        if (!has_signature(file, 0, decoders[i].signature)) continue;
        if (decoders[i].decode(file, image)) return true;
        free(image->pixels);
        *image = (Image){0};
        return false;
    }
    return refuse(file);
}

bool image_read(Context *context, const char *path, Span span, Image *image) {
    FileData data;
    *image = (Image){0};
    if (!file_read(context, path, span, &data)) return false;
    bool done =
        image_decode(&(ImageFile){context, path, span, (const uint8_t *)data.bytes, data.size}, image);
    free(data.bytes);
    return done;
}

bool image_load(Context *context, ImageSource source, Span span, Image *image) {
    if (!source.bytes) return image_read(context, source.path, span, image);
    return image_decode(&(ImageFile){context, source.path, span, source.bytes, source.size}, image);
}
