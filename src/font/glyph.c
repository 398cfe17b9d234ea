/* Takes a glyph's outline from FreeType, as cubic Bezier curves. */
#include "font/font.h"

#ifdef HAVE_FONTS

#include "font/glyph.h"

#include FT_OUTLINE_H

typedef struct GlyphPen {
    Beziers *curves;
    Point2 origin, at;
    double units_per_em;
    uint32_t contour;
} GlyphPen;

/* The sum is of whole numbers, so the ends of letters that join come out exactly alike. */
static Point2 in_ems(const GlyphPen *pen, const FT_Vector *point) {
    return (Point2){(pen->origin.x + (double)point->x) / pen->units_per_em,
                    (pen->origin.y + (double)point->y) / pen->units_per_em};
}

static int add_curve(GlyphPen *pen, Bezier curve) {
    bool is_dot = true;
    for (int i = 1; i < 4; i++) is_dot &= point2_equal(curve.control[i], curve.control[0]);
    pen->at = curve.control[3];
    return is_dot || array_push(pen->curves, curve) ? 0 : FT_Err_Out_Of_Memory;
}

static int move_to(const FT_Vector *to, void *user) {
    GlyphPen *pen = user;
    pen->at = in_ems(pen, to);
    pen->contour = (uint32_t)pen->curves->count;
    return 0;
}

static int line_to(const FT_Vector *to, void *user) {
    GlyphPen *pen = user;
    return add_curve(pen, bezier_line(pen->at, in_ems(pen, to), pen->contour));
}

/* Degree elevation. */
static int quadratic_to(const FT_Vector *control, const FT_Vector *to, void *user) {
    GlyphPen *pen = user;
    Point2 middle = in_ems(pen, control), end = in_ems(pen, to);
    return add_curve(
        pen, (Bezier){{pen->at, point2_mix(pen->at, middle, 2.0 / 3), point2_mix(end, middle, 2.0 / 3), end},
                      pen->contour,
                      false});
}

static int cubic_to(const FT_Vector *first, const FT_Vector *second, const FT_Vector *to, void *user) {
    GlyphPen *pen = user;
    return add_curve(
        pen,
        (Bezier){{pen->at, in_ems(pen, first), in_ems(pen, second), in_ems(pen, to)}, pen->contour, false});
}

static Bezier reversed(Bezier curve) {
    const Point2 *control = curve.control;
    return (Bezier){{control[3], control[2], control[1], control[0]}, curve.contour, curve.is_straight};
}

/* FT_Outline_Reverse may leave a cubic control point first, and FT_Outline_Decompose refuses that. */
static void reverse_contours(Beziers *curves, size_t first) {
    Bezier *all = curves->items;
    for (size_t end = first; first < curves->count; first = end) {
        while (end < curves->count && all[end].contour == all[first].contour) end++;
        for (size_t low = first, high = end; low < high; low++, high--) {
            Bezier swapped = reversed(all[low]);
            all[low] = reversed(all[high - 1]);
            all[high - 1] = swapped;
        }
    }
}

FT_Error glyph_add_outline(const Font *font, uint32_t glyph, Point2 pen, Beziers *curves) {
    static const FT_Outline_Funcs drawing = {move_to, line_to, quadratic_to, cubic_to, 0, 0};
    FT_Error error = FT_Load_Glyph(font->face, glyph, FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP);
    if (error) return error;
    if (font->face->glyph->format != FT_GLYPH_FORMAT_OUTLINE) return FT_Err_Invalid_Glyph_Format;
    FT_Outline *outline = &font->face->glyph->outline;
    size_t first = curves->count;
    error = FT_Outline_Decompose(
        outline, &drawing,
        &(GlyphPen){.curves = curves, .origin = pen, .units_per_em = 64.0 * font->face->units_per_EM});
    /* Letters that ran opposite ways would cancel where they overlap. */
    if (FT_Outline_Get_Orientation(outline) == FT_ORIENTATION_FILL_RIGHT) reverse_contours(curves, first);
    return error;
}

#endif
