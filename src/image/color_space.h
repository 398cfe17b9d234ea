/* Bringing a picture from its file's colour space into sRGB. */
#ifndef IMAGE_COLOR_SPACE_H
#define IMAGE_COLOR_SPACE_H

#include "image/formats.h"

typedef struct IccProfile {
    const uint8_t *bytes;
    size_t size; /* 0 if there is none */
} IccProfile;

/* The CIE x and y of each. */
typedef struct Chromaticities {
    double red[2], green[2], blue[2], white[2];
} Chromaticities;

/* These convert in place and keep alpha. They leave alone a picture that is read as stored, and one whose
 * colour space cannot be used, which earns a warning. */

/* For an image of integers. */
void color_space_from_profile(const ImageFile *file, Image *image, IccProfile profile);
/* For an image whose four bytes are how much light cyan, magenta, yellow and black let through. Leaves sRGB
 * in the first three, if it gives true. */
bool color_space_from_inks(const ImageFile *file, Image *image, IccProfile profile);
void color_space_from_primaries(const ImageFile *file, Image *image, const Chromaticities *primaries);

void color_space_warn(const ImageFile *file, const char *cause);

#endif
