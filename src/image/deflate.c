/* Compressing the pieces of one deflate stream apart from each other.
 *
 * On a 2048x2048 render, zlib's run-length mode took 70 ms and its level 6 190 ms, for a file 6% smaller.
 * libdeflate took 52 ms, but cannot make pieces for threads to share. */
#include "image/deflate.h"

#include <stdlib.h>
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
