/* The implicit part of the Unicode bidirectional algorithm (UAX #9), whose rules the comments name. The marks
 * LRM, RLM and ALM count; embeddings, overrides and isolates do not. HarfBuzz has no table of bidirectional
 * classes, so they are told from the script and the general category. */
#include "font/bidi.h"

#ifdef HAVE_FONTS

#include <hb.h>
#include <stdbool.h>
#include <string.h>

enum { MOST_OPEN_BRACKETS = 63 };

typedef enum BidiClass {
    BIDI_L,   /* a letter that runs left to right */
    BIDI_R,   /* one that runs right to left */
    BIDI_AL,  /* an Arabic letter */
    BIDI_EN,  /* a European digit */
    BIDI_AN,  /* an Arabic digit */
    BIDI_ES,  /* a plus or a minus */
    BIDI_ET,  /* a unit, such as % */
    BIDI_CS,  /* a separator, such as a comma */
    BIDI_NSM, /* a mark, which goes with the character before */
    BIDI_ON   /* neutral */
} BidiClass;

static BidiClass class_of(hb_unicode_funcs_t *unicode, uint32_t character) {
    static const struct {
        uint32_t first, last;
        BidiClass class;
    } ranges[] = {{'#', '%', BIDI_ET},       {'+', '+', BIDI_ES},       {'-', '-', BIDI_ES},
                  {',', '/', BIDI_CS},       {'0', '9', BIDI_EN},       {':', ':', BIDI_CS},
                  {0xA0, 0xA0, BIDI_CS},     {0xB0, 0xB1, BIDI_ET},     {0xB2, 0xB3, BIDI_EN},
                  {0xB9, 0xB9, BIDI_EN},     {0x60C, 0x60C, BIDI_CS},   {0x61B, 0x61F, BIDI_AL},
                  {0x640, 0x640, BIDI_AL},   {0x660, 0x669, BIDI_AN},   {0x66A, 0x66A, BIDI_ET},
                  {0x66B, 0x66C, BIDI_AN},   {0x6F0, 0x6F9, BIDI_EN},   {0x200E, 0x200E, BIDI_L},
                  {0x200F, 0x200F, BIDI_R},  {0x202F, 0x202F, BIDI_CS}, {0x2030, 0x2034, BIDI_ET},
                  {0x2070, 0x2070, BIDI_EN}, {0x2074, 0x2079, BIDI_EN}, {0x2080, 0x2089, BIDI_EN},
                  {0x2212, 0x2212, BIDI_ES}, {0xFF10, 0xFF19, BIDI_EN}};
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        if (character >= ranges[i].first && character <= ranges[i].last) return ranges[i].class;
    hb_unicode_general_category_t category = hb_unicode_general_category(unicode, character);
    if (category == HB_UNICODE_GENERAL_CATEGORY_CURRENCY_SYMBOL) return BIDI_ET;
    if (category == HB_UNICODE_GENERAL_CATEGORY_NON_SPACING_MARK ||
        category == HB_UNICODE_GENERAL_CATEGORY_ENCLOSING_MARK ||
        category == HB_UNICODE_GENERAL_CATEGORY_FORMAT)
        return BIDI_NSM;
    hb_script_t script = hb_unicode_script(unicode, character);
    if (script == HB_SCRIPT_ARABIC || script == HB_SCRIPT_SYRIAC || script == HB_SCRIPT_THAANA)
        return BIDI_AL;
    if (hb_script_get_horizontal_direction(script) == HB_DIRECTION_RTL) return BIDI_R;
    bool is_letter = category >= HB_UNICODE_GENERAL_CATEGORY_LOWERCASE_LETTER &&
                     category <= HB_UNICODE_GENERAL_CATEGORY_UPPERCASE_LETTER;
    return script != HB_SCRIPT_COMMON || is_letter ? BIDI_L : BIDI_ON;
}

/* The end of the characters of one class that start at `first`. */
static size_t end_of_class(const uint8_t *classes, size_t first, size_t count) {
    size_t end = first;
    while (end < count && classes[end] == classes[first]) end++;
    return end;
}

/* W1 to W7: marks, numbers, and what goes with numbers. */
static void resolve_weak(uint8_t *classes, size_t count, uint8_t line) {
    uint8_t strong = line;
    for (size_t i = 0; i < count; i++) {
        if (classes[i] == BIDI_NSM) {
            classes[i] = i ? classes[i - 1] : line;
            continue;
        }
        if (classes[i] <= BIDI_AL) strong = classes[i];
        if (classes[i] == BIDI_EN && strong == BIDI_AL) classes[i] = BIDI_AN;
        if (classes[i] == BIDI_AL) classes[i] = BIDI_R;
    }
    for (size_t i = 1; i + 1 < count; i++) {
        uint8_t around = classes[i - 1] == classes[i + 1] ? classes[i - 1] : BIDI_ON;
        if ((classes[i] == BIDI_ES && around == BIDI_EN) ||
            (classes[i] == BIDI_CS && (around == BIDI_EN || around == BIDI_AN)))
            classes[i] = around;
    }
    for (size_t i = 0; i < count;) {
        size_t end = end_of_class(classes, i, count);
        bool by_number = (i > 0 && classes[i - 1] == BIDI_EN) || (end < count && classes[end] == BIDI_EN);
        for (; i < end; i++)
            if (classes[i] >= BIDI_ES) classes[i] = classes[i] == BIDI_ET && by_number ? BIDI_EN : BIDI_ON;
    }
    strong = line;
    for (size_t i = 0; i < count; i++) {
        if (classes[i] <= BIDI_R) strong = classes[i];
        if (classes[i] == BIDI_EN && strong == BIDI_L) classes[i] = BIDI_L;
    }
}

/* To the neutrals beside it, a number counts as running right to left. */
static uint8_t direction_of(uint8_t class) {
    return class == BIDI_L || class == BIDI_ON ? class : BIDI_R;
}

/* N0: both brackets take the line's direction, unless all inside them and the text before run the other way.
 */
static void resolve_pair(uint8_t *classes, size_t open, size_t close, uint8_t line) {
    uint8_t inside = BIDI_ON, before = BIDI_ON;
    for (size_t i = open + 1; i < close && inside != line; i++)
        if (classes[i] != BIDI_ON) inside = direction_of(classes[i]);
    if (inside == BIDI_ON) return;
    for (size_t i = open; i > 0 && before == BIDI_ON; i--) before = direction_of(classes[i - 1]);
    classes[open] = classes[close] = inside == before ? inside : line;
}

/* BD16: gives each opening bracket the place of the one that closes it, and all else 0. */
static void pair_brackets(hb_unicode_funcs_t *unicode, const uint32_t *characters, size_t count,
                          uint32_t *partners) {
    struct {
        uint32_t place, closer;
    } open[MOST_OPEN_BRACKETS];
    int depth = 0;
    memset(partners, 0, count * sizeof *partners);
    for (uint32_t i = 0; i < count; i++) {
        if (hb_unicode_general_category(unicode, characters[i]) ==
            HB_UNICODE_GENERAL_CATEGORY_OPEN_PUNCTUATION) {
            if (depth == MOST_OPEN_BRACKETS) return;
            open[depth].place = i;
            open[depth++].closer = hb_unicode_mirroring(unicode, characters[i]);
            continue;
        }
        int match = depth;
        while (match > 0 && open[match - 1].closer != characters[i]) match--;
        if (match == 0) continue;
        depth = match - 1;
        partners[open[depth].place] = i;
    }
}

/* N1 and N2: neutrals go with the text on both sides of them if that agrees, and otherwise with the line. */
static void resolve_neutrals(uint8_t *classes, size_t count, uint8_t line) {
    for (size_t i = 0, end; i < count; i = end) {
        end = end_of_class(classes, i, count);
        if (classes[i] != BIDI_ON) continue;
        uint8_t before = i > 0 ? direction_of(classes[i - 1]) : line;
        uint8_t after = end < count ? direction_of(classes[end]) : line;
        for (size_t k = i; k < end; k++) classes[k] = before == after ? before : line;
    }
}

void bidi_find_levels(const uint32_t *characters, size_t count, uint32_t *scratch, uint8_t *levels) {
    hb_unicode_funcs_t *unicode = hb_unicode_funcs_get_default();
    uint8_t *classes = levels, line = BIDI_L;
    /* P2 and P3: the first letter sets the line's direction. */
    for (size_t i = count; i > 0; i--) {
        classes[i - 1] = (uint8_t)class_of(unicode, characters[i - 1]);
        if (classes[i - 1] <= BIDI_AL) line = direction_of(classes[i - 1]);
    }
    resolve_weak(classes, count, line);
    pair_brackets(unicode, characters, count, scratch);
    for (size_t i = 0; i < count; i++)
        if (scratch[i]) resolve_pair(classes, i, scratch[i], line);
    resolve_neutrals(classes, count, line);
    /* I1 and I2. */
    for (size_t i = 0; i < count; i++) levels[i] = classes[i] == BIDI_R ? 1 : classes[i] == line ? 0 : 2;
}

#endif
