/* Sets text: cuts each line into runs of one direction and script, puts those in the order in which they are
 * seen, and has HarfBuzz shape them. */
#include "font/font.h"

#ifdef HAVE_FONTS

#include <stdlib.h>
#include <string.h>

#include "font/bidi.h"
#include "font/glyph.h"

typedef struct TextRun {
    size_t first, count;
    uint8_t level;
    hb_script_t script;
} TextRun;

typedef struct Typesetter {
    Font *font;
    Context *context;
    Span span;
    Beziers *curves;
    hb_buffer_t *buffer;
    Point2 pen; /* in the font's units */

    /* Of the line in hand. */
    const char *text;
    ARRAY(uint32_t) characters, offsets; /* the second are in `text`, with one more for the end */
    ARRAY(uint32_t) scratch;
    ARRAY(uint8_t) levels;
    ARRAY(TextRun) runs;
} Typesetter;

static bool decode_line(Typesetter *setter, const char *text, size_t length) {
    hb_buffer_clear_contents(setter->buffer);
    hb_buffer_add_utf8(setter->buffer, text, (int)length, 0, (int)length);
    size_t count = hb_buffer_get_length(setter->buffer);
    const hb_glyph_info_t *decoded = hb_buffer_get_glyph_infos(setter->buffer, NULL);
    if (!hb_buffer_allocation_successful(setter->buffer) || !array_reserve(&setter->characters, count + 1) ||
        !array_reserve(&setter->offsets, count + 1) || !array_reserve(&setter->scratch, count + 1) ||
        !array_reserve(&setter->levels, count + 1) || !setter->offsets.items)
        return false;
    for (size_t i = 0; i < count; i++) {
        setter->characters.items[i] = decoded[i].codepoint;
        setter->offsets.items[i] = decoded[i].cluster;
    }
    setter->offsets.items[count] = (uint32_t)length;
    setter->characters.count = count;
    setter->text = text;
    return true;
}

/* Spaces, digits, punctuation and marks belong to no script, and stay in the run that they are in. */
static bool find_runs(Typesetter *setter) {
    bidi_find_levels(setter->characters.items, setter->characters.count, setter->scratch.items,
                     setter->levels.items);
    setter->runs.count = 0;
    TextRun *run = NULL;
    for (size_t i = 0; i < setter->characters.count; i++) {
        hb_script_t script = hb_unicode_script(hb_unicode_funcs_get_default(), setter->characters.items[i]);
        if (script == HB_SCRIPT_INHERITED || script == HB_SCRIPT_UNKNOWN) script = HB_SCRIPT_COMMON;
        if (!run || run->level != setter->levels.items[i] ||
            (script != run->script && script != HB_SCRIPT_COMMON && run->script != HB_SCRIPT_COMMON)) {
            if (!array_push(&setter->runs, (TextRun){i, 0, setter->levels.items[i], script})) return false;
            run = &setter->runs.items[setter->runs.count - 1];
        }
        if (script != HB_SCRIPT_COMMON) run->script = script;
        run->count++;
    }
    return true;
}

/* Rule L2 of the bidirectional algorithm: reverses each series of runs at that level or above. */
static void reverse_runs(TextRun *runs, size_t count, uint8_t level) {
    for (size_t first = 0, end; first < count; first = end + 1) {
        for (end = first; end < count && runs[end].level >= level;) end++;
        for (size_t low = first, high = end; low + 1 < high; low++, high--) {
            TextRun swapped = runs[low];
            runs[low] = runs[high - 1];
            runs[high - 1] = swapped;
        }
    }
}

static bool report_character(const Typesetter *setter, size_t index, const char *fault) {
    uint32_t character = setter->characters.items[index];
    const uint32_t *offset = &setter->offsets.items[index];
    const char *family = setter->font->face->family_name;
    diag_error(setter->context, setter->span, "the font \"%s\" has %s \"%.*s\" (U+%04X)",
               family ? family : setter->font->path, fault, (int)(offset[1] - offset[0]),
               setter->text + offset[0], (unsigned)character);
    if (character < ' ')
        diag_hint(setter->context, "of the control characters, TEXT takes only \\n");
    else
        font_hint_at_character(setter->context, character);
    return false;
}

/* The letters of a colour font may be layers or pictures, over an outline that is blank. */
static bool is_picture(const Typesetter *setter, size_t index) {
    return FT_HAS_COLOR(setter->font->face) &&
           hb_unicode_general_category(hb_unicode_funcs_get_default(), setter->characters.items[index]) ==
               HB_UNICODE_GENERAL_CATEGORY_OTHER_SYMBOL;
}

static bool add_glyph(Typesetter *setter, const hb_glyph_info_t *glyph, const hb_glyph_position_t *position) {
    if (glyph->codepoint == 0) return report_character(setter, glyph->cluster, "no");
    size_t before = setter->curves->count;
    FT_Error error = glyph_add_outline(
        setter->font, glyph->codepoint,
        point2_add(setter->pen, (Point2){position->x_offset, position->y_offset}), setter->curves);
    if (error == FT_Err_Out_Of_Memory) return diag_out_of_memory(setter->context);
    if (error) return report_character(setter, glyph->cluster, "a damaged outline for");
    if (setter->curves->count == before && is_picture(setter, glyph->cluster))
        return report_character(setter, glyph->cluster, "a picture but no outline for");
    setter->pen = point2_add(setter->pen, (Point2){position->x_advance, position->y_advance});
    if (setter->curves->count > setter->context->limits.of[LIMIT_EDGES])
        return diag_limit(setter->context, setter->span, LIMIT_EDGES);
    return !context_cancelled(setter->context);
}

/* The language is left open, so that the locale cannot change a picture. */
static bool add_run(Typesetter *setter, const TextRun *run) {
    hb_buffer_t *buffer = setter->buffer;
    hb_buffer_clear_contents(buffer);
    hb_buffer_add_utf32(buffer, setter->characters.items, (int)setter->characters.count, (unsigned)run->first,
                        (int)run->count);
    hb_buffer_set_direction(buffer, run->level % 2 ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
    hb_buffer_set_script(buffer, run->script);
    hb_buffer_set_cluster_level(buffer, HB_BUFFER_CLUSTER_LEVEL_CHARACTERS);
    if (!hb_shape_full(setter->font->shaper, buffer, NULL, 0, NULL) ||
        !hb_buffer_allocation_successful(buffer))
        return diag_error(setter->context, setter->span,
                          "\"%s\" is damaged, or memory ran out: it cannot set this text",
                          setter->font->path);
    unsigned count;
    const hb_glyph_info_t *glyphs = hb_buffer_get_glyph_infos(buffer, &count);
    const hb_glyph_position_t *positions = hb_buffer_get_glyph_positions(buffer, NULL);
    for (unsigned i = 0; i < count; i++)
        if (!add_glyph(setter, &glyphs[i], &positions[i])) return false;
    return true;
}

static bool add_line(Typesetter *setter, const char *text, size_t length) {
    if (!decode_line(setter, text, length) || !find_runs(setter)) return diag_out_of_memory(setter->context);
    reverse_runs(setter->runs.items, setter->runs.count, 2);
    reverse_runs(setter->runs.items, setter->runs.count, 1);
    for (size_t i = 0; i < setter->runs.count; i++)
        if (!add_run(setter, &setter->runs.items[i])) return false;
    setter->pen = (Point2){0, setter->pen.y - 64.0 * setter->font->face->height};
    return true;
}

bool font_set_text(Font *font, Context *context, const char *text, size_t length, Span span,
                   Beziers *curves) {
    Typesetter setter = {
        .font = font, .context = context, .span = span, .curves = curves, .buffer = hb_buffer_create()};
    bool ok = true;
    for (const char *line = text, *end; ok && line < text + length; line = end + 1) {
        end = memchr(line, '\n', (size_t)(text + length - line));
        if (!end) end = text + length;
        ok = add_line(&setter, line, (size_t)(end - line));
    }
    hb_buffer_destroy(setter.buffer);
    free(setter.characters.items);
    free(setter.offsets.items);
    free(setter.scratch.items);
    free(setter.levels.items);
    free(setter.runs.items);
    return ok;
}

#else

/* No font can be opened, so this is never reached. */
bool font_set_text(Font *font, Context *context, const char *text, size_t length, Span span,
                   Beziers *curves) {
    (void)font, (void)context, (void)text, (void)length, (void)span, (void)curves;
    return false;
}

#endif
