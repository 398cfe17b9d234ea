/* Colours that are written as strings. */
#ifndef EVAL_COLORS_H
#define EVAL_COLORS_H

#include "base/context.h"
#include "base/vec.h"

/* "#f80", "#ff8800" or a CSS name, as linear light. False if the text is none of these. */
bool color_parse(const char *text, Vec3 *color);
/* The same, but it reports the failure at `span`. */
bool color_read(Context *context, const char *text, Span span, Vec3 *color);
/* The names in alphabetical order, each with its 0xRRGGBB. NULL past the last. */
const char *color_name_at(size_t index, uint32_t *code);
/* From sRGB codes, 0 to 255. */
Vec3 color_from_codes(Vec3 codes);

#endif
