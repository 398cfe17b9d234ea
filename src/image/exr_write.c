/* Writing OpenEXR, through OpenEXRCore: scanlines of 32-bit floats, with lossless ZIP compression. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "image/formats.h"

#ifdef HAVE_OPENEXR

#include "base/array.h"
#include "image/exr_setup.h"

enum { ZIP_ROWS = 16 };

static const char *const channel_names[] = {"R", "G", "B", "A"};

typedef struct ExrWriter {
    const Image *image;
    exr_context_t exr;
    float *rows; /* those of one chunk */
    /* The library goes back to fill in its table of chunks, which a pipe would not allow. */
    ARRAY(uint8_t) file;
    bool out_of_memory;
} ExrWriter;

static int64_t write_at(exr_const_context_t exr, void *user, const void *bytes, uint64_t size,
                        uint64_t offset, exr_stream_error_func_ptr_t on_error) {
    (void)exr;
    (void)on_error;
    ExrWriter *writer = user;
    if (offset + size > writer->file.count) {
        writer->out_of_memory |= !array_reserve(&writer->file, offset + size);
        if (writer->out_of_memory) return -1;
        writer->file.count = offset + size;
    }
    memcpy(writer->file.items + offset, bytes, size);
    return (int64_t)size;
}

static exr_result_t write_header(const ExrWriter *writer) {
    const Image *image = writer->image;
    int part;
    exr_result_t result = exr_add_part(writer->exr, NULL, EXR_STORAGE_SCANLINE, &part);
    if (!result)
        result = exr_initialize_required_attr_simple(writer->exr, 0, image->width, image->height,
                                                     EXR_COMPRESSION_ZIP);
    for (size_t c = 0; !result && c < (image->channels == 4 ? 4 : 3); c++)
        result = exr_add_channel(writer->exr, 0, channel_names[c], EXR_PIXEL_FLOAT,
                                 EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    return result ? result : exr_write_header(writer->exr);
}

/* The format's colours are multiplied by alpha. */
static void premultiply_rows(const ExrWriter *writer, int y, int count) {
    const Image *image = writer->image;
    memcpy(writer->rows, image_row(image, y), (size_t)count * image_row_size(image));
    for (size_t i = 0; image->channels == 4 && i < (size_t)count * (size_t)image->width; i++)
        for (size_t c = 0; c < 3; c++) writer->rows[4 * i + c] *= writer->rows[4 * i + 3];
}

/* Readers take a chunk that is no smaller than its pixels to be those pixels, but OpenEXR 3.1 still writes
 * compressed data of exactly that size. */
static exr_result_t write_encoded(exr_encode_pipeline_t *encoder) {
    bool is_smaller = encoder->compressed_bytes < encoder->packed_bytes;
    return exr_write_scanline_chunk(((const ExrWriter *)encoder->encoding_user_data)->exr, 0,
                                    encoder->chunk.start_y,
                                    is_smaller ? encoder->compressed_buffer : encoder->packed_buffer,
                                    is_smaller ? encoder->compressed_bytes : encoder->packed_bytes);
}

static exr_result_t write_chunk(ExrWriter *writer, int y) {
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    exr_result_t result = exr_write_scanline_chunk_info(writer->exr, 0, y, &chunk);
    if (!result) result = exr_encoding_initialize(writer->exr, 0, &chunk, &encoder);
    if (result) return result;
    premultiply_rows(writer, y, chunk.height);
    /* The file has its channels in the order of their names, which is ours backwards. */
    for (int c = 0; c < encoder.channel_count; c++) {
        exr_coding_channel_info_t *channel = &encoder.channels[encoder.channel_count - 1 - c];
        channel->encode_from_ptr = (const uint8_t *)(writer->rows + c);
        channel->user_pixel_stride = (int32_t)image_pixel_size(writer->image);
        channel->user_line_stride = (int32_t)image_row_size(writer->image);
    }
    result = exr_encoding_choose_default_routines(writer->exr, 0, &encoder);
    encoder.encoding_user_data = writer;
    encoder.write_fn = write_encoded;
    if (!result) result = exr_encoding_run(writer->exr, 0, &encoder);
    exr_encoding_destroy(writer->exr, &encoder);
    return result;
}

static exr_result_t encode(ExrWriter *writer) {
    exr_context_initializer_t setup = exr_quiet_setup(writer);
    setup.write_fn = write_at;
    exr_result_t result = exr_start_write(&writer->exr, "memory", EXR_WRITE_FILE_DIRECTLY, &setup);
    if (result) return result;
    result = write_header(writer);
    for (int y = 0; !result && y < writer->image->height; y += ZIP_ROWS) result = write_chunk(writer, y);
    exr_result_t finished = exr_finish(&writer->exr);
    return result ? result : finished;
}

int image_write_exr(const Image *image, FILE *out) {
    if (image_row_size(image) > INT32_MAX / ZIP_ROWS) return EFBIG;
    ExrWriter writer = {.image = image, .rows = malloc(ZIP_ROWS * image_row_size(image))};
    exr_result_t result = writer.rows ? encode(&writer) : EXR_ERR_OUT_OF_MEMORY;
    int error = writer.out_of_memory || result == EXR_ERR_OUT_OF_MEMORY ? ENOMEM : result ? EIO : 0;
    if (!error) error = image_put(out, writer.file.items, writer.file.count);
    free(writer.file.items);
    free(writer.rows);
    return error;
}

#else

int image_write_exr(const Image *image, FILE *out) {
    (void)image;
    (void)out;
    return ENOTSUP;
}

#endif
