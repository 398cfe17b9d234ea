/* Reading and writing JPEG, through libjpeg. */
#include <errno.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include "image/exif.h"
#include "image/formats.h"

/* These need <stdio.h> before them, and each other in this order. */
#include <jpeglib.h>

#include <jerror.h>

enum {
    QUALITY = 92,
    SCANS_MOST = 500, /* real files have about ten, and each costs a pass over the picture */
    EXIF_MARKER = JPEG_APP0 + 1,
};

_Static_assert(IMAGE_JPEG_LONGEST_SIDE == JPEG_MAX_DIMENSION, "the limit is libjpeg's");

/* libjpeg's own handlers print to stderr and exit. */
typedef struct Guard {
    struct jpeg_error_mgr errors; /* first, so that a pointer to it is one to the whole */
    jmp_buf escape;
} Guard;

static void on_error(j_common_ptr codec) {
    longjmp(((Guard *)codec->err)->escape, 1);
}

/* After most warnings libjpeg makes up pixels and carries on; only these few leave the picture whole. */
static void on_message(j_common_ptr codec, int level) {
    int code = codec->err->msg_code;
    bool harmless = code == JWRN_EXTRANEOUS_DATA || code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM ||
                    code == JWRN_NOT_SEQUENTIAL;
    if (level < 0 && !harmless) on_error(codec);
}

static struct jpeg_error_mgr *guard_init(Guard *guard) {
    jpeg_std_error(&guard->errors);
    guard->errors.error_exit = on_error;
    guard->errors.emit_message = on_message;
    return &guard->errors;
}

static JSAMPROW scratch_row(j_common_ptr codec, JDIMENSION size) {
    return codec->mem->alloc_sarray(codec, JPOOL_IMAGE, size, 1)[0];
}

static void write_pixels(j_compress_ptr encoder, const Image *image, FILE *out) {
    jpeg_create_compress(encoder);
    jpeg_stdio_dest(encoder, out);
    encoder->image_width = (JDIMENSION)image->width;
    encoder->image_height = (JDIMENSION)image->height;
    encoder->input_components = 3;
    encoder->in_color_space = JCS_RGB;
    jpeg_set_defaults(encoder);
    jpeg_set_quality(encoder, QUALITY, TRUE);
    /* Colour at full resolution: renders have sharp, saturated edges. */
    encoder->comp_info[0].h_samp_factor = encoder->comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(encoder, TRUE);
    JSAMPROW row = scratch_row((j_common_ptr)encoder, 3 * encoder->image_width);
    for (int y = 0; y < image->height; y++) {
        image_copy_rgb(image, y, row);
        jpeg_write_scanlines(encoder, &row, 1);
    }
    jpeg_finish_compress(encoder);
}

static int write_guarded(j_compress_ptr encoder, const Image *image, FILE *out) {
    if (setjmp(((Guard *)encoder->err)->escape)) {
        if (encoder->err->msg_code == JERR_OUT_OF_MEMORY) return ENOMEM;
        return encoder->err->msg_code == JERR_FILE_WRITE && errno ? errno : EIO;
    }
    errno = 0;
    write_pixels(encoder, image, out);
    return 0;
}

int image_write_jpeg(const Image *image, FILE *out) {
    if (image->width > JPEG_MAX_DIMENSION || image->height > JPEG_MAX_DIMENSION) return EFBIG;
    Guard guard;
    struct jpeg_compress_struct encoder = {.err = guard_init(&guard)};
    int error = write_guarded(&encoder, image, out);
    jpeg_destroy_compress(&encoder);
    return error;
}

typedef struct JpegReader {
    struct jpeg_decompress_struct decoder; /* first, as in Guard */
    struct jpeg_progress_mgr progress;
    Guard guard;
    const ImageFile *file;
} JpegReader;

static void on_progress(j_common_ptr codec) {
    const JpegReader *reader = (const JpegReader *)codec;
    if (context_cancelled(reader->file->context) || reader->decoder.input_scan_number > SCANS_MOST)
        on_error(codec);
}

static bool report(JpegReader *reader) {
    const ImageFile *file = reader->file;
    int code = reader->guard.errors.msg_code;
    if (context_cancelled(file->context)) return false;
    if (reader->decoder.input_scan_number > SCANS_MOST)
        return image_fault(file, "the JPEG data has too many progressive scans");
    if (code == JERR_OUT_OF_MEMORY) return diag_out_of_memory(file->context);
    if (code == JWRN_JPEG_EOF) return image_cut_short(file);
    char message[JMSG_LENGTH_MAX], cause[JMSG_LENGTH_MAX + 64];
    reader->guard.errors.format_message((j_common_ptr)&reader->decoder, message);
    snprintf(cause, sizeof cause, "the JPEG data is damaged or of a rare kind (%s)", message);
    return image_fault(file, cause);
}

static Orientation tagged_orientation(j_decompress_ptr decoder) {
    Orientation orientation = {0};
    for (jpeg_saved_marker_ptr marker = decoder->marker_list; marker; marker = marker->next)
        if (exif_orientation(marker->data, marker->data_length, &orientation)) break;
    return orientation;
}

/* Adobe's programs store how much light each ink lets through, and others how much it stops. */
static void inks_to_rgb(j_decompress_ptr decoder, const uint8_t *inks, uint8_t *rgb) {
    int invert = decoder->saw_Adobe_marker ? 0 : 255;
    for (JDIMENSION x = 0; x < decoder->output_width; x++, inks += 4, rgb += 3)
        for (int c = 0; c < 3; c++) rgb[c] = (uint8_t)(((inks[c] ^ invert) * (inks[3] ^ invert) + 127) / 255);
}

static bool read_pixels(JpegReader *reader, Image *image) {
    j_decompress_ptr decoder = &reader->decoder;
    jpeg_create_decompress(decoder);
    decoder->progress = &reader->progress;
    jpeg_mem_src(decoder, reader->file->bytes, reader->file->size);
    jpeg_save_markers(decoder, EXIF_MARKER, 0xffff);
    jpeg_read_header(decoder, TRUE);
    Orientation orientation = tagged_orientation(decoder);
    *image = (Image){.channels = 3, .type = SAMPLE_U8};
    if (!image_allocate(reader->file, image, decoder->image_width, decoder->image_height)) return false;

    bool inked = decoder->out_color_space == JCS_CMYK;
    if (!inked) decoder->out_color_space = JCS_RGB;
    jpeg_start_decompress(decoder);
    JSAMPROW inks = inked ? scratch_row((j_common_ptr)decoder, 4 * decoder->output_width) : NULL;
    for (int y = 0; y < image->height; y++) {
        JSAMPROW row = inked ? inks : image_row(image, y);
        jpeg_read_scanlines(decoder, &row, 1);
        if (inked) inks_to_rgb(decoder, inks, image_row(image, y));
    }
    jpeg_finish_decompress(decoder);
    return image_orient(reader->file, image, orientation);
}

static bool read_guarded(JpegReader *reader, Image *image) {
    if (setjmp(reader->guard.escape)) return report(reader);
    return read_pixels(reader, image);
}

bool image_decode_jpeg(const ImageFile *file, Image *image) {
    JpegReader reader = {.progress.progress_monitor = on_progress, .file = file};
    reader.decoder.err = guard_init(&reader.guard);
    bool done = read_guarded(&reader, image);
    jpeg_destroy_decompress(&reader.decoder);
    return done;
}
