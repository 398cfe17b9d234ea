/* The outline of one glyph. Only for a build with HAVE_FONTS. */
#ifndef FONT_GLYPH_H
#define FONT_GLYPH_H

#include "font/face.h"

/* Appends its contours, in ems, with its origin at `pen` in the font's units. Gives FreeType's error. */
FT_Error glyph_add_outline(const Font *font, uint32_t glyph, Point2 pen, Beziers *curves);

#endif
