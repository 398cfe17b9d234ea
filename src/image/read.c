/* Telling a picture file's format, and the steps that all the decoders share. */
#include <stdlib.h>
#include <string.h>

#include "image/formats.h"

#define SIGNATURE(offset, text)                                                                              \
    { offset, sizeof(text) - 1, text }

typedef struct Signature {
    size_t offset, length;
    const char *bytes;
} Signature;

typedef bool ImageDecoder(const ImageFile *file, Image *image);

static const struct {
    Signature signature;
    ImageDecoder *decode;
} decoders[] = {
    {SIGNATURE(0, "\x89PNG"), image_decode_png}, {SIGNATURE(0, "\xff\xd8\xff"), image_decode_jpeg},
    {SIGNATURE(0, "#?"), image_decode_hdr},      {SIGNATURE(0, "v/1\x01"), image_decode_exr},
    {SIGNATURE(8, "WEBP"), image_decode_webp},   {SIGNATURE(0, "BM"), image_decode_bmp},
};

/* Files from the web often have an ending that belies them, so say what they are. */
static const struct {
    Signature signature;
    const char *cause;
    ConvertAdvice advice;
} unread_formats[] = {
    {SIGNATURE(0, "GIF8"), "it is a GIF file", CONVERT_TO_PNG},
    {SIGNATURE(4, "ftyp"), "it is a HEIF, AVIF or video file", CONVERT_TO_PNG},
    {SIGNATURE(0, "II*\0"), "it is a TIFF file", CONVERT_TO_PNG},
    {SIGNATURE(0, "MM\0*"), "it is a TIFF file", CONVERT_TO_PNG},
    {SIGNATURE(0, "8BPS"), "it is a Photoshop file", CONVERT_TO_PNG},
    {SIGNATURE(0, "gimp xcf"), "it is a GIMP file", CONVERT_TO_PNG},
    {SIGNATURE(0, "DDS "), "it is a DDS file", CONVERT_TO_PNG},
    {SIGNATURE(0, "\xabKTX"), "it is a KTX file", CONVERT_FROM_KTX},
    {SIGNATURE(0, "\xff\x0a"), "it is a JPEG XL file", CONVERT_TO_PNG},
    {SIGNATURE(4, "JXL "), "it is a JPEG XL file", CONVERT_TO_PNG},
    {SIGNATURE(4, "jP  "), "it is a JPEG 2000 file", CONVERT_TO_PNG},
    {SIGNATURE(0, "qoif"), "it is a QOI file", CONVERT_TO_PNG},
    {SIGNATURE(0, "%PDF"), "it is a PDF file", CONVERT_TO_PNG},
    {SIGNATURE(0, "P6"), "it is a PPM file", CONVERT_TO_PNG},
    {SIGNATURE(0, "P3"), "it is a PPM file", CONVERT_TO_PNG},
    {SIGNATURE(0, "P5"), "it is a PGM file", CONVERT_TO_PNG},
    {SIGNATURE(0, "P2"), "it is a PGM file", CONVERT_TO_PNG},
    {SIGNATURE(0, "PF"), "it is a PFM file", CONVERT_TO_HDR},
    {SIGNATURE(0, "<"), "it is a web page or an SVG file", CONVERT_TO_PNG},
    {SIGNATURE(0, "version https://git-lfs"), "it is only a Git LFS pointer", CONVERT_FROM_LFS},
};

static const char *const advice_texts[] = {
    [CONVERT_NOT] = "a picture may be PNG, JPEG, WebP, BMP, TGA, OpenEXR or Radiance HDR",
    [CONVERT_TO_PNG] = "convert it to PNG, as with ImageMagick: convert FILE picture.png",
    [CONVERT_TO_HDR] = "convert it to Radiance HDR, as with OpenImageIO: oiiotool FILE -o picture.hdr",
    [CONVERT_TO_EXR] = "save it again, as with OpenImageIO: oiiotool FILE --compression zip -o picture.exr",
    [CONVERT_FROM_KTX] = "convert it to PNG, as with KTX-Software: ktx extract FILE picture.png",
    [CONVERT_FROM_LFS] = "fetch the picture itself: git lfs pull",
};

bool image_fault(const ImageFile *file, const char *cause) {
    return diag_error(file->context, file->span, "cannot read the picture '%s': %s", file->path, cause);
}

bool image_cut_short(const ImageFile *file) {
    return image_fault(file, "the file is cut short");
}

bool image_unread(const ImageFile *file, const char *cause, ConvertAdvice advice) {
    image_fault(file, cause);
    diag_hint(file->context, "%s", advice_texts[advice]);
    return false;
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

static bool has_signature(const ImageFile *file, Signature signature) {
    return file->size >= signature.offset + signature.length &&
           memcmp(file->bytes + signature.offset, signature.bytes, signature.length) == 0;
}

static bool refuse(const ImageFile *file, Image *image) {
    (void)image;
    for (size_t i = 0; i < COUNT_OF(unread_formats); i++)
        if (has_signature(file, unread_formats[i].signature))
            return image_unread(file, unread_formats[i].cause, unread_formats[i].advice);
    return image_unread(file, file->size == 0 ? "the file is empty" : "its format is not known", CONVERT_NOT);
}

static ImageDecoder *decoder_for(const ImageFile *file) {
    for (size_t i = 0; i < COUNT_OF(decoders); i++)
        if (has_signature(file, decoders[i].signature)) return decoders[i].decode;
    return image_is_tga(file) ? image_decode_tga : refuse;
}

bool image_decode(const ImageFile *file, Image *image) {
    *image = (Image){0};
    if (decoder_for(file)(file, image) && !context_cancelled(file->context)) return true;
    free(image->pixels);
    *image = (Image){0};
    return false;
}

static bool read_source(Context *context, ImageSource source, Span span, bool as_stored, Image *image) {
    FileData data = {0};
    *image = (Image){0};
    if (!source.bytes) {
        if (!file_read(context, source.path, span, &data)) return false;
        source.bytes = (const uint8_t *)data.bytes;
        source.size = data.size;
    }
    bool done =
        image_decode(&(ImageFile){context, source.path, span, source.bytes, source.size, as_stored}, image);
    free(data.bytes);
    return done;
}

bool image_read_data(Context *context, ImageSource source, Span span, Image *image) {
    return read_source(context, source, span, true, image);
}

bool image_read_colors(Context *context, ImageSource source, Span span, Image *image) {
    if (!read_source(context, source, span, source.is_srgb, image)) return false;
    if (source.is_srgb) image->gamma = 0;
    return true;
}
