/* Which way up a camera was held. */
#ifndef IMAGE_EXIF_H
#define IMAGE_EXIF_H

#include "image/formats.h"

/* Whether this is the data of a JPEG file's Exif marker. */
bool exif_has_prefix(const uint8_t *bytes, size_t size);
/* From an Exif block, with that prefix or without. As stored, if it does not say. */
Orientation exif_orientation(const uint8_t *bytes, size_t size);

#endif
