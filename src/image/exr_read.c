/* Reading OpenEXR, through OpenEXRCore: the finest level of the first part, in scanlines or tiles. */
#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "image/color_space.h"

#ifdef HAVE_OPENEXR

#include "image/exr_setup.h"

/* Every channel is decompressed, used or not. These are the bytes allowed for each pixel of LIMIT_PIXELS. */
enum { CHUNK_BYTES_MOST = 16, TOTAL_BYTES_MOST = 64 };
enum { NO_CHANNEL = -1, ALPHA = 3 };

typedef struct ExrReader {
    const ImageFile *file;
    exr_context_t exr;
    Image *image;
    exr_attr_box2i_t window; /* of the stored pixels */
    int channels[4];         /* the file's number for each of the image's channels */
    bool is_tiled;
    int32_t chunk_width, chunk_height, chunks_across;
    _Atomic exr_result_t result; /* of a chunk that failed */
} ExrReader;

static int64_t read_at(exr_const_context_t exr, void *user, void *to, uint64_t size, uint64_t offset,
                       exr_stream_error_func_ptr_t on_error) {
    (void)exr;
    (void)on_error;
    const ImageFile *file = ((const ExrReader *)user)->file;
    if (offset >= file->size) return 0;
    if (size > file->size - offset) size = file->size - offset;
    memcpy(to, file->bytes + offset, size);
    return (int64_t)size;
}

static int64_t size_of(exr_const_context_t exr, void *user) {
    (void)exr;
    return (int64_t)((const ExrReader *)user)->file->size;
}

static bool check(const ExrReader *reader, exr_result_t result) {
    if (result == EXR_ERR_SUCCESS) return true;
    if (result == EXR_ERR_OUT_OF_MEMORY) return diag_out_of_memory(reader->file->context);
    char cause[256];
    snprintf(cause, sizeof cause, "the OpenEXR data is damaged or cut short (%s)",
             exr_get_default_error_message(result));
    return image_fault(reader->file, cause);
}

static int find_channel(const exr_attr_chlist_t *list, const char *layer, size_t length, const char *name) {
    for (int i = 0; i < list->num_channels; i++) {
        const char *whole = list->entries[i].name.str;
        if (strncmp(whole, layer, length) == 0 && strcmp(whole + length, name) == 0) return i;
    }
    return NO_CHANNEL;
}

/* The layer's name, with its dot, is the first `length` bytes of `layer`. */
static bool use_layer(ExrReader *reader, const exr_attr_chlist_t *list, const char *layer, size_t length) {
    static const char *const names[] = {"R", "G", "B", "A"};
    for (int c = 0; c < 4; c++) reader->channels[c] = find_channel(list, layer, length, names[c]);
    return reader->channels[0] != NO_CHANNEL && reader->channels[1] != NO_CHANNEL &&
           reader->channels[2] != NO_CHANNEL;
}

/* The first layer with red, green and blue whose red channel's name ends so. */
static bool use_layer_ending(ExrReader *reader, const exr_attr_chlist_t *list, const char *ending) {
    for (int i = 0; i < list->num_channels; i++) {
        const char *name = list->entries[i].name.str;
        size_t length = strlen(name);
        if (length >= strlen(ending) && strcmp(name + length - strlen(ending), ending) == 0)
            return use_layer(reader, list, name, length - 1);
    }
    return false;
}

/* Plain R, G and B; else a render's finished layer, or any layer; else a grey. */
static bool choose_channels(ExrReader *reader) {
    const exr_attr_chlist_t *list;
    if (!check(reader, exr_get_channels(reader->exr, 0, &list))) return false;
    for (int i = 0; i < list->num_channels; i++)
        if (list->entries[i].x_sampling != 1 || list->entries[i].y_sampling != 1)
            return image_unread(reader->file, "its colours are subsampled", CONVERT_TO_EXR);
    if (use_layer(reader, list, "", 0) || use_layer_ending(reader, list, "Combined.R") ||
        use_layer_ending(reader, list, ".R"))
        return true;
    bool is_single = list->num_channels == 1;
    reader->channels[0] = is_single ? 0 : find_channel(list, "", 0, "Y");
    reader->channels[1] = reader->channels[2] = NO_CHANNEL;
    reader->channels[ALPHA] = is_single ? NO_CHANNEL : find_channel(list, "", 0, "A");
    return reader->channels[0] != NO_CHANNEL ||
           image_fault(reader->file, "it has no R, G and B channels, nor Y");
}

static bool choose_chunks(ExrReader *reader) {
    exr_storage_t storage;
    if (!check(reader, exr_get_storage(reader->exr, 0, &storage))) return false;
    reader->is_tiled = storage == EXR_STORAGE_TILED;
    if (!reader->is_tiled && storage != EXR_STORAGE_SCANLINE)
        return image_fault(reader->file, "it is a deep image, with many samples to a pixel");
    reader->chunk_width = reader->image->width;
    if (!check(reader, reader->is_tiled ? exr_get_tile_sizes(reader->exr, 0, 0, 0, &reader->chunk_width,
                                                             &reader->chunk_height)
                                        : exr_get_scanlines_per_chunk(reader->exr, 0, &reader->chunk_height)))
        return false;
    if (reader->chunk_width < 1 || reader->chunk_height < 1) return check(reader, EXR_ERR_INVALID_ATTR);
    reader->chunks_across = (reader->image->width - 1) / reader->chunk_width + 1;
    return true;
}

static exr_result_t decode_chunk(const ExrReader *reader, const exr_chunk_info_t *chunk, uint8_t *corner) {
    const Image *image = reader->image;
    exr_decode_pipeline_t decoder = EXR_DECODE_PIPELINE_INITIALIZER;
    exr_result_t result = exr_decoding_initialize(reader->exr, 0, chunk, &decoder);
    if (result != EXR_ERR_SUCCESS) return result;
    for (int c = 0; c < image->channels; c++) {
        if (reader->channels[c] == NO_CHANNEL) continue;
        exr_coding_channel_info_t *channel = &decoder.channels[reader->channels[c]];
        channel->decode_to_ptr = corner;
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_bytes_per_element = sizeof(float);
        channel->user_pixel_stride = (int32_t)image_pixel_size(image);
        channel->user_line_stride = (int32_t)image_row_size(image);
    }
    result = exr_decoding_choose_default_routines(reader->exr, 0, &decoder);
    /* Only now, lest OpenEXR 3.1 choose its fast path for interleaved halves, which mixes up the channels. */
    for (int c = 0; c < image->channels; c++)
        if (reader->channels[c] != NO_CHANNEL)
            decoder.channels[reader->channels[c]].decode_to_ptr += (size_t)c * sizeof(float);
    if (result == EXR_ERR_SUCCESS) result = exr_decoding_run(reader->exr, 0, &decoder);
    exr_decoding_destroy(reader->exr, &decoder);
    return result;
}

/* The library trusts these sizes, and would read or write beyond its buffers and ours. */
static bool chunk_fits(const exr_chunk_info_t *chunk, int width_left, int height_left) {
    return chunk->width <= width_left && chunk->height <= height_left && chunk->packed_size > 0 &&
           (chunk->compression != EXR_COMPRESSION_NONE || chunk->packed_size == chunk->unpacked_size);
}

static void read_chunk(void *argument, size_t index) {
    ExrReader *reader = argument;
    const Image *image = reader->image;
    if (reader->result != EXR_ERR_SUCCESS || context_cancelled(reader->file->context)) return;
    int column = (int)(index % (size_t)reader->chunks_across),
        row = (int)(index / (size_t)reader->chunks_across);
    int x = column * reader->chunk_width, y = row * reader->chunk_height;
    exr_chunk_info_t chunk;
    exr_result_t result =
        reader->is_tiled ? exr_read_tile_chunk_info(reader->exr, 0, column, row, 0, 0, &chunk)
                         : exr_read_scanline_chunk_info(reader->exr, 0, reader->window.min.y + y, &chunk);
    if (result == EXR_ERR_SUCCESS)
        result = chunk_fits(&chunk, image->width - x, image->height - y)
                     ? decode_chunk(reader, &chunk, image_row(image, y) + (size_t)x * image_pixel_size(image))
                     : EXR_ERR_CORRUPT_CHUNK;
    if (result != EXR_ERR_SUCCESS) reader->result = result;
}

static bool read_chunks(ExrReader *reader) {
    const ImageFile *file = reader->file;
    size_t count =
        (size_t)reader->chunks_across * (size_t)((reader->image->height - 1) / reader->chunk_height + 1);
    uint64_t chunk_bytes, pixels_most = file->context->limits.of[LIMIT_PIXELS];
    if (!check(reader, exr_get_chunk_unpacked_size(reader->exr, 0, &chunk_bytes))) return false;
    if (chunk_bytes > CHUNK_BYTES_MOST * pixels_most ||
        chunk_bytes > TOTAL_BYTES_MOST * pixels_most / count) {
        diag_limit(file->context, file->span, LIMIT_PIXELS);
        diag_hint(file->context, "the picture '%s' has very many channels or vast tiles, which count too",
                  file->path);
        return false;
    }
    if (image_row_size(reader->image) > INT32_MAX) return image_fault(file, "it is too wide");
    threads_for(image_threads(file->context, reader->image), count, read_chunk, reader);
    if (context_cancelled(file->context)) return false;
    if (reader->result == EXR_ERR_FEATURE_NOT_IMPLEMENTED)
        return image_unread(file, "its compression, such as DWA, needs a newer OpenEXR library",
                            CONVERT_TO_EXR);
    return check(reader, reader->result);
}

static float finite_sample(float sample) {
    return isnan(sample) ? 0 : fminf(fmaxf(sample, -FLT_MAX), FLT_MAX);
}

/* Spreads a grey over the three colours, and divides out alpha, by which the file's colours are multiplied.
 */
static void finish_pixels(const ExrReader *reader) {
    const Image *image = reader->image;
    bool is_grey = reader->channels[1] == NO_CHANNEL;
    const float *end = (const float *)image_row(image, image->height);
    for (float *pixel = image->pixels; pixel < end; pixel += image->channels) {
        if (is_grey) pixel[1] = pixel[2] = pixel[0];
        float alpha = 1;
        if (image->channels == 4) alpha = pixel[ALPHA] = fminf(fmaxf(pixel[ALPHA], 0), 1);
        for (int c = 0; c < 3; c++) pixel[c] = finite_sample(alpha > 0 ? pixel[c] / alpha : pixel[c]);
    }
}

static bool allocate_window(const ImageFile *file, Image *image, exr_attr_box2i_t window) {
    if (window.max.x < window.min.x || window.max.y < window.min.y)
        return image_fault(file, "it has no pixels");
    return image_allocate(file, image, (uint32_t)window.max.x - (uint32_t)window.min.x + 1,
                          (uint32_t)window.max.y - (uint32_t)window.min.y + 1);
}

/* The stored pixels may cover less than the picture, whose rest is empty, or more. */
static bool show_display_window(const ExrReader *reader) {
    exr_attr_box2i_t stored = reader->window, shown;
    if (!check(reader, exr_get_display_window(reader->exr, 0, &shown))) return false;
    if (memcmp(&stored, &shown, sizeof shown) == 0) return true;
    Image *image = reader->image, whole = *image;
    if (!allocate_window(reader->file, &whole, shown)) return false;
    int64_t left = stored.min.x > shown.min.x ? stored.min.x : shown.min.x;
    int64_t right = stored.max.x < shown.max.x ? stored.max.x : shown.max.x;
    size_t size = image_pixel_size(image);
    for (int64_t y = shown.min.y; left <= right && y <= shown.max.y; y++)
        if (y >= stored.min.y && y <= stored.max.y)
            memcpy(image_row(&whole, (int)(y - shown.min.y)) + (size_t)(left - shown.min.x) * size,
                   image_row(image, (int)(y - stored.min.y)) + (size_t)(left - stored.min.x) * size,
                   (size_t)(right - left + 1) * size);
    free(image->pixels);
    *image = whole;
    return true;
}

static bool read_picture(ExrReader *reader) {
    if (!choose_channels(reader) || !check(reader, exr_get_data_window(reader->exr, 0, &reader->window)))
        return false;
    *reader->image = (Image){.channels = reader->channels[ALPHA] == NO_CHANNEL ? 3 : 4, .type = SAMPLE_FLOAT};
    if (!allocate_window(reader->file, reader->image, reader->window) || !choose_chunks(reader) ||
        !read_chunks(reader))
        return false;
    finish_pixels(reader);
    exr_attr_chromaticities_t c;
    if (exr_attr_get_chromaticities(reader->exr, 0, "chromaticities", &c) == EXR_ERR_SUCCESS)
        color_space_from_primaries(
            reader->file, reader->image,
            &(Chromaticities){
                {c.red_x, c.red_y}, {c.green_x, c.green_y}, {c.blue_x, c.blue_y}, {c.white_x, c.white_y}});
    return show_display_window(reader);
}

bool image_decode_exr(const ImageFile *file, Image *image) {
    ExrReader reader = {.file = file, .image = image};
    exr_context_initializer_t setup = exr_quiet_setup(&reader);
    setup.read_fn = read_at;
    setup.size_fn = size_of;
    bool done = check(&reader, exr_start_read(&reader.exr, "memory", &setup)) && read_picture(&reader);
    exr_finish(&reader.exr);
    return done;
}

#else

bool image_decode_exr(const ImageFile *file, Image *image) {
    (void)image;
    return image_unread(file, "it is an OpenEXR file, and this rtscript was built without that library",
                        CONVERT_TO_HDR);
}

#endif
