/* Reading and writing JPEG, through libjpeg. */
#include <errno.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include "image/color_space.h"
#include "image/exif.h"

/* These need <stdio.h> before them, and each other in this order. */
#include <jpeglib.h>

#include <jerror.h>

enum {
    QUALITY = 92,
    SCANS_MOST = 500, /* real files have about ten, and each costs a pass over the picture */
    EXIF_MARKER = JPEG_APP0 + 1,
    ICC_MARKER = JPEG_APP0 + 2,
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
                    code == JWRN_NOT_SEQUENTIAL || code == JWRN_BOGUS_ICC;
    if (level < 0 && !harmless) on_error(codec);
}

static struct jpeg_error_mgr *guard_init(Guard *guard) {
    jpeg_std_error(&guard->errors);
    guard->errors.error_exit = on_error;
    guard->errors.emit_message = on_message;
    return &guard->errors;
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
    JSAMPROW row =
        encoder->mem->alloc_sarray((j_common_ptr)encoder, JPOOL_IMAGE, 3 * encoder->image_width, 1)[0];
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
    JOCTET *profile;
    unsigned profile_size;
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
    for (jpeg_saved_marker_ptr marker = decoder->marker_list; marker; marker = marker->next)
        if (exif_has_prefix(marker->data, marker->data_length))
            return exif_orientation(marker->data, marker->data_length);
    return (Orientation){0};
}

static void read_profile(JpegReader *reader) {
    struct jpeg_error_mgr *errors = &reader->guard.errors;
    errors->msg_code = 0;
    if (!jpeg_read_icc_profile(&reader->decoder, &reader->profile, &reader->profile_size) &&
        errors->msg_code == JWRN_BOGUS_ICC)
        color_space_warn(reader->file, "parts of it are missing");
}

/* Adobe's programs store how much light each ink lets through, and others how much it stops. */
static void inks_to_rgb(const JpegReader *reader, bool is_adobe, Image *image) {
    uint8_t *samples = image->pixels;
    size_t count = (size_t)image->width * (size_t)image->height;
    for (size_t i = 0; !is_adobe && i < 4 * count; i++) samples[i] ^= UINT8_MAX;
    bool converted =
        color_space_from_inks(reader->file, image, (IccProfile){reader->profile, reader->profile_size});
    for (size_t i = 0; i < count; i++) {
        int black = converted ? UINT8_MAX : samples[4 * i + 3];
        for (size_t c = 0; c < 3; c++)
            samples[3 * i + c] = (uint8_t)((samples[4 * i + c] * black + 127) / 255);
    }
    image->channels = 3;
}

static bool read_pixels(JpegReader *reader, Image *image) {
    j_decompress_ptr decoder = &reader->decoder;
    jpeg_create_decompress(decoder);
    decoder->progress = &reader->progress;
    jpeg_mem_src(decoder, reader->file->bytes, reader->file->size);
    jpeg_save_markers(decoder, EXIF_MARKER, 0xffff);
    jpeg_save_markers(decoder, ICC_MARKER, 0xffff);
    jpeg_read_header(decoder, TRUE);
    Orientation orientation = tagged_orientation(decoder);
    read_profile(reader);
    bool inked = decoder->out_color_space == JCS_CMYK, is_adobe = decoder->saw_Adobe_marker;
    *image = (Image){.channels = inked ? 4 : 3, .type = SAMPLE_U8};
    if (!image_allocate(reader->file, image, decoder->image_width, decoder->image_height)) return false;

    if (!inked) decoder->out_color_space = JCS_RGB;
    jpeg_start_decompress(decoder);
    for (int y = 0; y < image->height; y++)
        jpeg_read_scanlines(decoder, (JSAMPROW[]){image_row(image, y)}, 1);
    jpeg_finish_decompress(decoder);
    if (inked)
        inks_to_rgb(reader, is_adobe, image);
    else
        color_space_from_profile(reader->file, image, (IccProfile){reader->profile, reader->profile_size});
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
    free(reader.profile);
    return done;
}
