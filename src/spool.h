/* A picture that is kept in a PPM file, not in memory. The threads write its rows as they draw them, and
 * saving it is then only giving the file a name. That spares a large picture its memory, and a small one the
 * wait for fresh pages, which on a virtual machine can be longer than the drawing.
 *
 * The functions give 0, or an errno value. */
#ifndef SPOOL_H
#define SPOOL_H

#include <sys/types.h>

#include "image/image.h"

/* All zeros is a closed one. */
typedef struct Spool {
    bool is_open, has_name;
    int descriptor;
    off_t first_row;
    size_t row_size;
} Spool;

/* Takes over an empty file, and makes it a black picture like `image`, which has three bytes to a pixel. */
int spool_open(Spool *spool, int descriptor, const Image *image);
/* Several threads may call this at once. */
int spool_put(const Spool *spool, int y, int rows, const void *pixels);
/* If it is open, moves its pixels to `image` and closes it. */
int spool_fetch(Spool *spool, const Image *image);
void spool_close(Spool *spool);

#endif
