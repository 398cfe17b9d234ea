/* Which way up a camera was held. */
#ifndef IMAGE_EXIF_H
#define IMAGE_EXIF_H

#include "image/formats.h"

/* From the data of a JPEG file's APP1 marker. False if that does not say. */
bool exif_orientation(const uint8_t *bytes, size_t size, Orientation *orientation);

#endif
