/* Fonts, and the outlines of text that is set in them. A function that fails has reported why, at `span`. */
#ifndef FONT_FONT_H
#define FONT_FONT_H

#include "base/bezier.h"
#include "base/context.h"

/* Each is opened once, and lives as long as the context. */
typedef struct Font Font;

#define FONT_DEFAULT_FAMILY "DejaVu Sans"

/* Whether a name has a folder or a font file's ending, and so is not that of a family. */
bool font_is_file_name(const char *name);
/* `path` is from file_find. */
Font *font_open_file(Context *context, const char *path, Span span);
/* One of the system's fonts: a family, which a style may follow. No other ever stands in for it. */
Font *font_open_family(Context *context, const char *name, Span span);

/* Appends the contours of some UTF-8, with each letter's running counter-clockwise. They may overlap. An em
 * is 1, and the first baseline starts at the origin. */
bool font_set_text(Font *font, Context *context, const char *text, size_t length, Span span, Beziers *curves);

#endif
