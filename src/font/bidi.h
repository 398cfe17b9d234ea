/* Which way each character of a line runs. Only for a build with HAVE_FONTS. */
#ifndef FONT_BIDI_H
#define FONT_BIDI_H

#include <stddef.h>
#include <stdint.h>

/* Gives each its embedding level: 0 runs left to right, 1 right to left, and 2 left to right within that.
 * `scratch` has room for as many numbers. */
void bidi_find_levels(const uint32_t *characters, size_t count, uint32_t *scratch, uint8_t *levels);

#endif
