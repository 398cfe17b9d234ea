/* Writing PNG. libpng compresses on one thread, which takes longer than most renders, so bands of rows are
 * compressed side by side here and each becomes an IDAT chunk. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/os/lock.h"
#include "base/os/threads.h"
#include "image/deflate.h"
#include "image/formats.h"

enum {
    BAND_BYTES = 128 * 1024, /* stays in the cache; twice as much makes files under 1% smaller */
    ROW_BYTES_MOST = 1 << 30,
    CHUNK_HEAD = 8,
    CHUNK_FRAME = CHUNK_HEAD + 4,
    FILTER_SUB = 1,
};

typedef struct PngWriter {
    const Image *image;
    FILE *out;
    int band_rows, bands;
    atomic_int taken;
    TicketLock writing; /* guards the rest, and `out` */
    uint32_t adler;
    int error;
} PngWriter;

/* One thread's tools, and the band that it has in hand. */
typedef struct Band {
    Deflater *deflater;
    uint8_t *filtered, *chunk;
    size_t filtered_size, chunk_size;
    uint32_t adler;
} Band;

static void store_u32(uint8_t *to, uint32_t value) {
    for (int i = 0; i < 4; i++) to[i] = (uint8_t)(value >> (24 - 8 * i));
}

/* Frames the `size` bytes at CHUNK_HEAD, and gives the size of the whole. */
static size_t frame_chunk(uint8_t *chunk, const char *type, size_t size) {
    store_u32(chunk, (uint32_t)size);
    memcpy(chunk + 4, type, 4);
    store_u32(chunk + CHUNK_HEAD + size, (uint32_t)crc32_z(0, chunk + 4, 4 + size));
    return size + CHUNK_FRAME;
}

static void put_small_chunk(PngWriter *writer, const char *type, const void *data, size_t size) {
    uint8_t chunk[CHUNK_FRAME + 16];
    memcpy(chunk + CHUNK_HEAD, data, size);
    if (!writer->error) writer->error = image_put(writer->out, chunk, frame_chunk(chunk, type, size));
}

static void put_number_chunk(PngWriter *writer, const char *type, uint32_t number) {
    uint8_t data[4];
    store_u32(data, number);
    put_small_chunk(writer, type, data, sizeof data);
}

static void put_header(PngWriter *writer) {
    const Image *image = writer->image;
    uint8_t header[13] = {[8] = image->type == SAMPLE_U8 ? 8 : 16, [9] = image->channels == 4 ? 6 : 2};
    store_u32(header, (uint32_t)image->width);
    store_u32(header + 4, (uint32_t)image->height);
    writer->error = image_put(writer->out, "\x89PNG\r\n\x1a\n", 8);
    put_small_chunk(writer, "IHDR", header, sizeof header);

    /* The specification asks for a gAMA of 1/2.2 beside sRGB, for the sake of older readers. */
    if (image->gamma == 0) put_small_chunk(writer, "sRGB", "\0", 1);
    double gamma = round(100000 / (image->gamma == 0 ? 2.2 : image->gamma));
    if (gamma >= 1 && gamma <= INT32_MAX) put_number_chunk(writer, "gAMA", (uint32_t)gamma);
}

/* Each byte less the one a pixel before it. On renders this does as well as Paeth's filter. */
static void filter_row(const uint8_t *row, size_t size, size_t pixel, uint8_t *to) {
    typedef uint8_t Bytes __attribute__((vector_size(16), aligned(1), may_alias));
    memcpy(to, row, pixel);
    size_t i = pixel;
    for (; i + sizeof(Bytes) <= size; i += sizeof(Bytes))
        *(Bytes *)(to + i) = *(const Bytes *)(row + i) - *(const Bytes *)(row + i - pixel);
    for (; i < size; i++) to[i] = (uint8_t)(row[i] - row[i - pixel]);
}

static void swap_pairs(uint8_t *bytes, size_t size) {
    for (size_t i = 0; i < size; i += 2) {
        uint8_t first = bytes[i];
        bytes[i] = bytes[i + 1];
        bytes[i + 1] = first;
    }
}

static void filter_band(const PngWriter *writer, int index, Band *band) {
    const Image *image = writer->image;
    size_t size = image_row_size(image);
    uint8_t *to = band->filtered;
    int top = index * writer->band_rows;
    for (int y = top; y < image->height && y - top < writer->band_rows; y++, to += size) {
        *to++ = FILTER_SUB;
        filter_row(image_row(image, y), size, image_pixel_size(image), to);
        if (image->type == SAMPLE_U16 && IMAGE_LITTLE_ENDIAN) swap_pairs(to, size);
    }
    band->filtered_size = (size_t)(to - band->filtered);
    band->adler = (uint32_t)adler32_z(1, band->filtered, band->filtered_size);
}

static const uint8_t zlib_header[] = {0x78, 0x01};

static bool compress_band(const PngWriter *writer, int index, Band *band) {
    size_t lead = index == 0 ? sizeof zlib_header : 0;
    memcpy(band->chunk + CHUNK_HEAD, zlib_header, lead);
    size_t size = deflater_run(band->deflater, band->filtered, band->filtered_size,
                               index == writer->bands - 1, band->chunk + CHUNK_HEAD + lead);
    band->chunk_size = frame_chunk(band->chunk, "IDAT", lead + size);
    return size > 0;
}

/* Waits for the bands before this one. `error` is what went wrong in making it. False once any has failed. */
static bool put_band(PngWriter *writer, int index, const Band *band, int error) {
    ticket_lock_acquire(&writer->writing, (size_t)index);
    if (!writer->error) writer->error = error ? error : image_put(writer->out, band->chunk, band->chunk_size);
    writer->adler = (uint32_t)adler32_combine(writer->adler, band->adler, (z_off_t)band->filtered_size);
    bool sound = !writer->error;
    ticket_lock_release(&writer->writing);
    return sound;
}

static void write_bands(void *argument) {
    PngWriter *writer = argument;
    size_t most = (image_row_size(writer->image) + 1) * (size_t)writer->band_rows;
    Band band = {.deflater = deflater_new(),
                 .filtered = malloc(most),
                 .chunk = malloc(CHUNK_FRAME + sizeof zlib_header + deflater_bound(most))};
    int error = band.deflater && band.filtered && band.chunk ? 0 : ENOMEM;
    for (int index; (index = atomic_fetch_add(&writer->taken, 1)) < writer->bands;) {
        if (!error) {
            filter_band(writer, index, &band);
            error = compress_band(writer, index, &band) ? 0 : EIO;
        }
        if (!put_band(writer, index, &band, error)) break;
    }
    deflater_free(band.deflater);
    free(band.filtered);
    free(band.chunk);
}

int image_write_png(const Image *image, int threads, FILE *out) {
    if (image_row_size(image) > ROW_BYTES_MOST) return EFBIG;
    PngWriter writer = {.image = image,
                        .out = out,
                        .band_rows = (int)(BAND_BYTES / image_row_size(image)) + 1,
                        .writing = TICKET_LOCK_INITIALIZER,
                        .adler = 1};
    writer.bands = (image->height - 1) / writer.band_rows + 1;
    put_header(&writer);
    /* A thread costs as much to start and equip as a band does to compress. */
    int worthwhile = writer.bands / 2 + 1;
    threads_run(threads < worthwhile ? threads : worthwhile, 0, write_bands, &writer);
    put_number_chunk(&writer, "IDAT", writer.adler);
    put_small_chunk(&writer, "IEND", "", 0);
    ticket_lock_free(&writer.writing);
    return writer.error;
}
