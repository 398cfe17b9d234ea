/* What the files of this folder share. Only for a build with HAVE_FONTS. */
#ifndef FONT_FACE_H
#define FONT_FACE_H

#include <fontconfig/fontconfig.h>
#include <ft2build.h>
#include FT_FREETYPE_H
#include <hb.h>

#include "font/font.h"

/* FreeType and HarfBuzz both count in 64ths of the font's own units. */
struct Font {
    Font *next;
    char *path;
    long index; /* of the face in its file */
    FileData file;
    FT_Face face;
    hb_font_t *shaper;
};

typedef struct FontCache {
    FT_Library library;
    FcConfig *system; /* NULL until a family is looked for */
    Font *fonts;
} FontCache;

/* The context's, which is made if need be. These report a fault, and give NULL. */
FontCache *font_cache(Context *context);
Font *font_open_face(Context *context, const char *path, long index, Span span);

/* Names some of the system's families that have the character. */
void font_hint_at_character(Context *context, uint32_t character);

#endif
