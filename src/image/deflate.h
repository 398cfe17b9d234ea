/* Compressing the pieces of one deflate stream apart from each other. */
#ifndef IMAGE_DEFLATE_H
#define IMAGE_DEFLATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct Deflater Deflater;

/* NULL when memory runs out. */
Deflater *deflater_new(void);
void deflater_free(Deflater *deflater);

/* Room enough for `size` bytes that do not compress. */
static inline size_t deflater_bound(size_t size) {
    return size + size / 8 + 1024;
}

/* Gives the size of the piece in `out`, or 0 on failure. Pieces end on a whole byte, so they can be joined.
 */
size_t deflater_run(Deflater *deflater, uint8_t *in, size_t size, bool last, uint8_t *out);

#endif
