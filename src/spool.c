/* A picture that is kept in a PPM file. */
#include "spool.h"

#include <errno.h>
#include <unistd.h>

static int put(int descriptor, const char *bytes, size_t size, off_t place) {
    for (size_t done = 0; done < size;) {
        ssize_t more = pwrite(descriptor, bytes + done, size - done, place + (off_t)done);
        if (more == 0 || (more < 0 && errno != EINTR)) return more ? errno : EIO;
        if (more > 0) done += (size_t)more;
    }
    return 0;
}

static off_t place_of_row(const Spool *spool, int y) {
    return spool->first_row + (off_t)y * (off_t)spool->row_size;
}

int spool_open(Spool *spool, int descriptor, const Image *image) {
    char header[IMAGE_HEADER_BYTES];
    size_t size = image_ppm_header(image, header);
    *spool = (Spool){.is_open = true,
                     .descriptor = descriptor,
                     .first_row = (off_t)size,
                     .row_size = (size_t)image->width * image_pixel_size(image)};
    int error = ftruncate(descriptor, place_of_row(spool, image->height)) == 0
                    ? put(descriptor, header, size, 0)
                    : errno;
    if (error) spool_close(spool);
    return error;
}

int spool_put(const Spool *spool, int y, int rows, const void *pixels) {
    return put(spool->descriptor, pixels, (size_t)rows * spool->row_size, place_of_row(spool, y));
}

int spool_fetch(Spool *spool, const Image *image) {
    if (!spool->is_open) return 0;
    for (size_t done = 0, size = (size_t)image->height * spool->row_size; done < size;) {
        ssize_t more = pread(spool->descriptor, (char *)image->pixels + done, size - done,
                             spool->first_row + (off_t)done);
        if (more == 0 || (more < 0 && errno != EINTR)) return more ? errno : EIO;
        if (more > 0) done += (size_t)more;
    }
    spool_close(spool);
    return 0;
}

void spool_close(Spool *spool) {
    if (spool->is_open) close(spool->descriptor);
    *spool = (Spool){0};
}
