/* Turns the corners of a PRISM and of its holes into contours: straight, or a curve through them. */
#include <stdlib.h>

#include "shapes/extrusion.h"
#include "shapes/object.h"
#include "shapes/prism.h"

/* Corners that turn by less than this many radians are in line. */
#define IN_LINE 0x1p-30

typedef struct ContourMaker {
    ARRAY(Point2) corners;
    double least_cosine; /* of a turn that is rounded off; above 1 for a straight outline */
    Beziers *curves;
} ContourMaker;

static Point2 corner_at(const ContourMaker *maker, size_t i) {
    return maker->corners.items[i % maker->corners.count];
}

static Point2 side_after(const ContourMaker *maker, size_t i) {
    return point2_sub(corner_at(maker, i + 1), corner_at(maker, i));
}

static Point2 side_before(const ContourMaker *maker, size_t i) {
    return side_after(maker, i + maker->corners.count - 1);
}

static bool is_in_line(const ContourMaker *maker, size_t i) {
    return point2_length(point2_sub(point2_unit(side_before(maker, i)), point2_unit(side_after(maker, i)))) <
           IN_LINE;
}

/* The curve's unit tangent at a corner, or zero if the corner is kept. Three corners in line stay so.
 * Otherwise the shorter side has more say, as in a centripetal Catmull-Rom spline. */
static Point2 tangent_at(const ContourMaker *maker, size_t i) {
    Point2 in = point2_unit(side_before(maker, i)), out = point2_unit(side_after(maker, i));
    if (point2_dot(in, out) < maker->least_cosine) return (Point2){0, 0};
    bool straight_in = is_in_line(maker, i + maker->corners.count - 1),
         straight_out = is_in_line(maker, i + 1);
    if (straight_in && straight_out) return (Point2){0, 0};
    if (straight_in || straight_out) return straight_in ? in : out;
    return point2_unit(point2_add(point2_scale(in, sqrt(point2_length(side_after(maker, i)))),
                                  point2_scale(out, sqrt(point2_length(side_before(maker, i))))));
}

static Point2 mirror_in(Point2 direction, Point2 line) {
    return point2_sub(point2_scale(line, 2 * point2_dot(direction, line)), direction);
}

/* The handles are of the length that makes the curve follow a circle through corners that lie on one. */
static Bezier curve_after(const ContourMaker *maker, size_t i, uint32_t contour) {
    Point2 from = corner_at(maker, i), to = corner_at(maker, i + 1);
    if (maker->least_cosine > 1 || is_in_line(maker, i) || is_in_line(maker, i + 1))
        return bezier_line(from, to, contour);
    Point2 line = point2_unit(side_after(maker, i)), start = tangent_at(maker, i),
           end = tangent_at(maker, i + 1);
    bool free_start = point2_length(start) == 0, free_end = point2_length(end) == 0;
    if (free_start && free_end) return bezier_line(from, to, contour);
    if (free_start) start = mirror_in(end, line);
    if (free_end) end = mirror_in(start, line);
    double cosine = (greater(point2_dot(start, line), 0) + greater(point2_dot(end, line), 0)) / 2;
    double handle = point2_length(side_after(maker, i)) * 2 / (3 * (1 + cosine));
    return (Bezier){
        {from, point2_step(from, start, handle), point2_step(to, end, -handle), to}, contour, false};
}

/* Twice the area, seen from above; negative if the corners run clockwise. */
static double signed_area(const double *pairs, size_t count) {
    double area = 0;
    for (size_t i = 2; i < count; i++)
        area += (pairs[2 * i - 1] - pairs[1]) * (pairs[2 * i] - pairs[0]) -
                (pairs[2 * i - 2] - pairs[0]) * (pairs[2 * i + 1] - pairs[1]);
    return area;
}

/* Counter-clockwise from the first, and without those that repeat the one before. */
static bool read_corners(ContourMaker *maker, const double *pairs, size_t count, bool reversed) {
    if (!array_reserve(&maker->corners, count)) return false;
    Point2 *corners = maker->corners.items;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        const double *pair = pairs + 2 * ((reversed ? count - i : i) % count);
        corners[kept] = (Point2){pair[0], -pair[1]};
        kept += kept == 0 || !point2_equal(corners[kept], corners[kept - 1]);
    }
    maker->corners.count = kept - (kept > 1 && point2_equal(corners[0], corners[kept - 1]));
    return true;
}

static bool add_contour(ContourMaker *maker, const double *numbers, size_t count, uint32_t contour, Span span,
                        Context *context) {
    for (size_t i = 0; i < count; i++)
        if (fabs(numbers[i]) >= OBJECT_FARTHEST)
            return diag_error(context, span, "this outline is too large to compute with; the limit is 1e30");
    double area = signed_area(numbers, count / 2);
    if (area == 0)
        return diag_error(context, span,
                          "this outline has no area; are its corners in order, and not all in line?");
    if (!read_corners(maker, numbers, count / 2, area < 0)) return diag_out_of_memory(context);
    for (size_t i = 0; i < maker->corners.count; i++)
        if (!array_push(maker->curves, curve_after(maker, i, contour))) return diag_out_of_memory(context);
    return true;
}

bool prism_read_outline(Beziers *curves, const ShapeArguments *arguments, Context *context) {
    ContourMaker maker = {
        .least_cosine = arguments->smoothing == SMOOTHING_SMOOTH ? cos_degrees(arguments->crease) - 1e-9 : 2,
        .curves = curves};
    bool ok = add_contour(&maker, arguments->numbers + 2, arguments->count - 2, 0, arguments->span, context);
    const Extrusion *extrusion = arguments->extrusion;
    for (size_t i = 0, first = 0; ok && extrusion && i < extrusion->hole_count;
         first += extrusion->hole_sizes[i++])
        ok = add_contour(&maker, extrusion->hole_numbers + first, extrusion->hole_sizes[i], (uint32_t)i + 1,
                         extrusion_hole_span(extrusion, i), context);
    free(maker.corners.items);
    return ok;
}
