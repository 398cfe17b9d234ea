/* Finds the system's fonts by name, in fontconfig's list. Its own matching always gives some font, so it
 * serves only for hints.
 *
 * The answer goes into the record of files, as "<font NAME>" holding the face's index and its path. A process
 * that has only the record, as an MPI worker has, thus finds the very same font. */
#include "font/font.h"

#ifdef HAVE_FONTS

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "font/face.h"

enum { NAME_SIZE = 200, MOST_SUGGESTED = 3 };

#define FAIR_LIKENESS 0.5

/* The best few names so far, best first. */
typedef struct FontSuggestions {
    int count;
    double scores[MOST_SUGGESTED];
    char names[MOST_SUGGESTED][NAME_SIZE];
} FontSuggestions;

/* NULL if there is none. */
static const char *string_of(const FcPattern *font, const char *property, int index) {
    FcChar8 *value;
    return FcPatternGetString(font, property, index, &value) == FcResultMatch ? (const char *)value : NULL;
}

static int number_of(const FcPattern *font, const char *property, int otherwise) {
    int value;
    return FcPatternGetInteger(font, property, 0, &value) == FcResultMatch ? value : otherwise;
}

static bool is_flagged(const FcPattern *font, const char *property) {
    FcBool value;
    return FcPatternGetBool(font, property, 0, &value) == FcResultMatch && value;
}

/* A variable font is also listed once for each of its named styles, and those are used. */
static bool is_usable(const FcPattern *font) {
    return is_flagged(font, FC_OUTLINE) && !is_flagged(font, FC_VARIABLE) && string_of(font, FC_FILE, 0) &&
           string_of(font, FC_FAMILY, 0);
}

/* An empty set if fontconfig cannot start, and where there is no disk. */
static FcFontSet system_fonts(Context *context) {
    FontCache *cache = context->fonts;
    if (!cache->system && !context->files.sealed) cache->system = FcInitLoadConfigAndFonts();
    const FcFontSet *fonts = cache->system ? FcConfigGetFonts(cache->system, FcSetSystem) : NULL;
    return fonts ? *fonts : (FcFontSet){0};
}

/* Two parts as one, in lower case and without spaces or hyphens. */
static const char *fold_name(char folded[NAME_SIZE], const char *first, const char *second) {
    size_t length = 0;
    for (int part = 0; part < 2; part++)
        for (const char *c = part ? second : first; *c && length < NAME_SIZE - 1; c++)
            if (*c != ' ' && *c != '-')
                folded[length++] = (char)(*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c);
    folded[length] = '\0';
    return folded;
}

static bool has_name(const FcPattern *font, const char *wanted) {
    char folded[NAME_SIZE];
    const char *family, *style, *whole;
    for (int i = 0; (family = string_of(font, FC_FAMILY, i)); i++) {
        if (strcmp(fold_name(folded, family, ""), wanted) == 0) return true;
        for (int k = 0; (style = string_of(font, FC_STYLE, k)); k++)
            if (strcmp(fold_name(folded, family, style), wanted) == 0) return true;
    }
    for (int i = 0; (whole = string_of(font, FC_FULLNAME, i)); i++)
        if (strcmp(fold_name(folded, whole, ""), wanted) == 0) return true;
    return false;
}

/* How far a face is from the upright one of regular weight and width. */
static int irregularity(const FcPattern *font) {
    return abs(number_of(font, FC_WEIGHT, FC_WEIGHT_REGULAR) - FC_WEIGHT_REGULAR) +
           2 * abs(number_of(font, FC_WIDTH, FC_WIDTH_NORMAL) - FC_WIDTH_NORMAL) +
           4 * number_of(font, FC_SLANT, FC_SLANT_ROMAN);
}

/* Ties go by the path, so that the order of the list does not show. */
static bool is_better(const FcPattern *font, const FcPattern *best) {
    int order = irregularity(font) - irregularity(best);
    if (order == 0) order = strcmp(string_of(font, FC_FILE, 0), string_of(best, FC_FILE, 0));
    return order ? order < 0 : number_of(font, FC_INDEX, 0) < number_of(best, FC_INDEX, 0);
}

static const FcPattern *find_font(FcFontSet fonts, const char *name) {
    char wanted[NAME_SIZE];
    fold_name(wanted, name, "");
    const FcPattern *best = NULL;
    for (int i = 0; i < fonts.nfont; i++)
        if (is_usable(fonts.fonts[i]) && has_name(fonts.fonts[i], wanted) &&
            (!best || is_better(fonts.fonts[i], best)))
            best = fonts.fonts[i];
    return best;
}

static void suggest(FontSuggestions *suggestions, const char *name, double score) {
    int at = 0;
    for (int i = 0; i < suggestions->count; i++) {
        int order = strcmp(suggestions->names[i], name);
        if (order == 0) return;
        at += suggestions->scores[i] > score || (suggestions->scores[i] == score && order < 0);
    }
    if (at == MOST_SUGGESTED) return;
    suggestions->count += suggestions->count < MOST_SUGGESTED;
    for (int i = suggestions->count - 1; i > at; i--) {
        suggestions->scores[i] = suggestions->scores[i - 1];
        memcpy(suggestions->names[i], suggestions->names[i - 1], NAME_SIZE);
    }
    suggestions->scores[at] = score;
    snprintf(suggestions->names[at], NAME_SIZE, "%s", name);
}

static void hint_with_names(Context *context, const char *lead, const FontSuggestions *suggestions) {
    char list[MOST_SUGGESTED * (NAME_SIZE + 8)] = "";
    for (int i = 0; i < suggestions->count; i++)
        snprintf(list + strlen(list), sizeof list - strlen(list), "%s\"%s\"", i ? ", " : "",
                 suggestions->names[i]);
    diag_hint(context, "%s: %s", lead, list);
}

/* Dice's coefficient: the share of their pairs of letters that two names have in common. */
static double likeness(const char *first, const char *second) {
    char a[NAME_SIZE], b[NAME_SIZE];
    size_t a_length = strlen(fold_name(a, first, "")), b_length = strlen(fold_name(b, second, "")),
           shared = 0;
    for (size_t i = 0; i + 1 < a_length; i++) shared += strstr(b, (char[]){a[i], a[i + 1], '\0'}) != NULL;
    return 2 * (double)shared / (double)(a_length + b_length + 1);
}

/* What fontconfig would draw with. It knows, for one, which fonts are cut to the widths of Arial. */
static void suggest_substitute(FontSuggestions *suggestions, FcConfig *system, const char *name) {
    FcPattern *wanted = FcPatternBuild(NULL, FC_FAMILY, FcTypeString, name, (char *)NULL), *match = NULL;
    if (!wanted) return;
    if (FcConfigSubstitute(system, wanted, FcMatchPattern)) {
        FcResult result;
        FcDefaultSubstitute(wanted);
        match = FcFontMatch(system, wanted, &result);
    }
    if (match && is_usable(match)) {
        const char *family = string_of(match, FC_FAMILY, 0);
        suggest(suggestions, family, greater(likeness(name, family), FAIR_LIKENESS));
    }
    if (match) FcPatternDestroy(match);
    FcPatternDestroy(wanted);
}

static void report_missing(Context *context, const char *name, FcFontSet fonts, Span span) {
    diag_error(context, span, "there is no font \"%s\" on this system", name);
    FontSuggestions nearest = {0};
    if (fonts.nfont) suggest_substitute(&nearest, context->fonts->system, name);
    for (int i = 0; i < fonts.nfont; i++) {
        if (!is_usable(fonts.fonts[i])) continue;
        const char *family = string_of(fonts.fonts[i], FC_FAMILY, 0),
                   *style = string_of(fonts.fonts[i], FC_STYLE, 0);
        char styled[NAME_SIZE];
        snprintf(styled, sizeof styled, "%s %s", family, style ? style : "");
        suggest(&nearest, family, likeness(name, family));
        if (likeness(name, styled) > greater(likeness(name, family), FAIR_LIKENESS))
            suggest(&nearest, styled, likeness(name, styled));
    }
    if (nearest.count) hint_with_names(context, "the nearest that it has", &nearest);
    if (!nearest.count || strcmp(name, FONT_DEFAULT_FAMILY) == 0)
        diag_hint(context, "install it, or name a family or a file in the block, as in FONT \"letters.ttf\"");
}

void font_hint_at_character(Context *context, uint32_t character) {
    FcFontSet fonts = system_fonts(context);
    FontSuggestions having = {0};
    for (int i = 0; i < fonts.nfont; i++) {
        FcCharSet *characters;
        const char *family = string_of(fonts.fonts[i], FC_FAMILY, 0);
        if (is_usable(fonts.fonts[i]) && !is_flagged(fonts.fonts[i], FC_COLOR) &&
            FcPatternGetCharSet(fonts.fonts[i], FC_CHARSET, 0, &characters) == FcResultMatch &&
            FcCharSetHasChar(characters, character)) {
            const char *whole = string_of(fonts.fonts[i], FC_FULLNAME, 0);
            int distance = irregularity(fonts.fonts[i]);
            suggest(&having, distance > 0 && whole ? whole : family, -distance);
        }
    }
    if (having.count)
        hint_with_names(context, "FONT may name one that has it", &having);
    else
        diag_hint(context, "no font on this system has it; install one, or give FONT a file");
}

static bool record_font(Context *context, RecordEntry *entry, const char *name, Span span) {
    FcFontSet fonts = system_fonts(context);
    const FcPattern *font = find_font(fonts, name);
    if (!font) {
        report_missing(context, name, fonts, span);
        return false;
    }
    char answer[PATH_MAX + 16];
    snprintf(answer, sizeof answer, "%d %s", number_of(font, FC_INDEX, 0), string_of(font, FC_FILE, 0));
    return record_keep(entry, answer, strlen(answer)) || diag_out_of_memory(context);
}

Font *font_open_family(Context *context, const char *name, Span span) {
    if (!font_cache(context)) return NULL;
    char key[NAME_SIZE + 8], answer[PATH_MAX + 16], *path;
    snprintf(key, sizeof key, "<font %s>", name);
    RecordEntry *entry = record_entry(&context->files.record, key);
    if (!entry) diag_out_of_memory(context);
    if (!entry || (!entry->bytes && !record_font(context, entry, name, span))) return NULL;
    snprintf(answer, sizeof answer, "%.*s", (int)(entry->size % sizeof answer), entry->bytes);
    long index = strtol(answer, &path, 10);
    return font_open_face(context, path + (*path == ' '), index, span);
}

#else

Font *font_open_family(Context *context, const char *name, Span span) {
    (void)name;
    diag_error(context, span,
               "this rtscript was built without FreeType, HarfBuzz and fontconfig, which TEXT needs");
    return NULL;
}

#endif
