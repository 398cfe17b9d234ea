/* Compressing the pieces of one deflate stream apart from each other, by ISA-L if it is there, else zlib.
 *
 * On a 2048x2048 render, ISA-L's level 1 took 13 ms, libdeflate's 52 ms, zlib's run-length mode 70 ms and its
 * level 6 190 ms; the last made the smallest file, by 6%. */
#include "image/deflate.h"

#include <stdlib.h>

#ifdef HAVE_ISAL

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

struct Deflater {
    struct isal_zstream stream;
    _Alignas(max_align_t) uint8_t work[ISAL_DEF_LVL1_MEDIUM];
};

Deflater *deflater_new(void) {
    return calloc(1, sizeof(Deflater));
}

void deflater_free(Deflater *deflater) {
    free(deflater);
}

size_t deflater_run(Deflater *deflater, uint8_t *in, size_t size, bool last, uint8_t *out) {
    struct isal_zstream *stream = &deflater->stream;
    isal_deflate_stateless_init(stream);
    stream->level = 1;
    stream->level_buf = deflater->work;
    stream->level_buf_size = sizeof deflater->work;
    stream->flush = FULL_FLUSH;
    stream->end_of_stream = last;
    stream->next_in = in;
    stream->avail_in = (uint32_t)size;
    stream->next_out = out;
    stream->avail_out = (uint32_t)deflater_bound(size);
    return isal_deflate_stateless(stream) == COMP_OK ? stream->total_out : 0;
}

uint32_t deflater_adler32(const uint8_t *bytes, size_t size) {
    return isal_adler32(1, bytes, size);
}

uint32_t deflater_crc32(const uint8_t *bytes, size_t size) {
    return crc32_gzip_refl(0, bytes, size);
}

#else

#include <zlib.h>

struct Deflater {
    z_stream stream;
};

Deflater *deflater_new(void) {
    Deflater *deflater = calloc(1, sizeof *deflater);
    if (deflater && deflateInit2(&deflater->stream, 1, Z_DEFLATED, -MAX_WBITS, 8, Z_RLE) == Z_OK)
        return deflater;
    free(deflater);
    return NULL;
}

void deflater_free(Deflater *deflater) {
    if (deflater) deflateEnd(&deflater->stream);
    free(deflater);
}

size_t deflater_run(Deflater *deflater, uint8_t *in, size_t size, bool last, uint8_t *out) {
    z_stream *stream = &deflater->stream;
    deflateReset(stream);
    stream->next_in = in;
    stream->avail_in = (uInt)size;
    stream->next_out = out;
    stream->avail_out = (uInt)deflater_bound(size);
    int status = deflate(stream, last ? Z_FINISH : Z_SYNC_FLUSH);
    return status == (last ? Z_STREAM_END : Z_OK) && stream->avail_out > 0 ? stream->total_out : 0;
}

uint32_t deflater_adler32(const uint8_t *bytes, size_t size) {
    return (uint32_t)adler32_z(1, bytes, size);
}

uint32_t deflater_crc32(const uint8_t *bytes, size_t size) {
    return (uint32_t)crc32_z(0, bytes, size);
}

#endif
