/* Opens font files through FreeType and HarfBuzz, and keeps them for the next TEXT. */
#include "font/font.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool font_is_file_name(const char *name) {
    static const char *const endings[] = {".ttf", ".otf", ".ttc", ".otc", ".woff", ".woff2", ".pfb", ".pfa"};
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < COUNT_OF(endings); i++)
        if (strcasecmp(ending, endings[i]) == 0) return true;
    return strpbrk(name, "/\\") != NULL;
}

#ifdef HAVE_FONTS

#include <hb-ft.h>

#include "font/face.h"

static void free_font(Font *font) {
    hb_font_destroy(font->shaper);
    if (font->face) FT_Done_Face(font->face);
    free(font->file.bytes);
    free(font->path);
    free(font);
}

static void free_cache(FontCache *cache) {
    for (Font *font = cache->fonts, *next; font; font = next) {
        next = font->next;
        free_font(font);
    }
    if (cache->system) FcConfigDestroy(cache->system);
    FT_Done_FreeType(cache->library);
    free(cache);
}

FontCache *font_cache(Context *context) {
    if (context->fonts) return context->fonts;
    FontCache *cache = calloc(1, sizeof *cache);
    if (!cache || FT_Init_FreeType(&cache->library) != 0) {
        free(cache);
        diag_out_of_memory(context);
        return NULL;
    }
    context->free_fonts = free_cache;
    return context->fonts = cache;
}

/* An em of as many pixels as it has units, without hinting, gives the outlines as they were drawn. */
static bool load_face(Font *font, FontCache *cache, Context *context, Span span) {
    if (!file_read(context, font->path, span, &font->file)) return false;
    FT_Error error = FT_New_Memory_Face(cache->library, (const FT_Byte *)font->file.bytes,
                                        (FT_Long)font->file.size, font->index, &font->face);
    if (error == FT_Err_Out_Of_Memory) return diag_out_of_memory(context);
    if (error)
        return diag_error(context, span, "\"%s\" is %s", font->path,
                          error == FT_Err_Unknown_File_Format
                              ? "not a TrueType, OpenType, WOFF or Type 1 font"
                              : "not a font, or is damaged");
    if (!FT_IS_SCALABLE(font->face) || font->face->units_per_EM == 0 ||
        FT_Set_Pixel_Sizes(font->face, 0, font->face->units_per_EM) != 0)
        return diag_error(context, span, "the letters of \"%s\" are pictures, and TEXT needs outlines",
                          font->path);
    font->shaper = hb_ft_font_create(font->face, NULL);
    return font->shaper != hb_font_get_empty() || diag_out_of_memory(context);
}

Font *font_open_face(Context *context, const char *path, long index, Span span) {
    FontCache *cache = font_cache(context);
    if (!cache) return NULL;
    for (Font *font = cache->fonts; font; font = font->next)
        if (font->index == index && strcmp(font->path, path) == 0) return font;
    Font *font = calloc(1, sizeof *font);
    if (!font) {
        diag_out_of_memory(context);
        return NULL;
    }
    *font = (Font){.next = cache->fonts, .path = strdup(path), .index = index};
    if (font->path ? load_face(font, cache, context, span) : diag_out_of_memory(context))
        return cache->fonts = font;
    free_font(font);
    return NULL;
}

Font *font_open_file(Context *context, const char *path, Span span) {
    return font_open_face(context, path, 0, span);
}

#else

Font *font_open_file(Context *context, const char *path, Span span) {
    return font_open_family(context, path, span);
}

#endif
