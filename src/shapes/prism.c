/* Makes a prism, and gives the normals and the picture's place on its surface. */
#include "shapes/prism.h"

#include <stdlib.h>

#include "base/number.h"
#include "shapes/extrusion.h"

/* Rays are clipped to a box that is wider than the section by this share, so that they enter it outside. */
#define SWEEP_MARGIN 0x1p-8

static void warn_of_findings(const SectionFindings *findings, const ShapeArguments *arguments,
                             Context *context) {
    if (findings->crosses_itself) {
        char x[NUMBER_TEXT_SIZE], z[NUMBER_TEXT_SIZE];
        diag_warning(context, arguments->span, "this outline crosses itself, near x = %s and z = %s",
                     number_format(x, findings->crossing.x + 0, 4),
                     number_format(z, 0 - findings->crossing.y, 4));
        diag_hint(context, "give the corners as x z pairs, in their order round the outline");
    }
    if (findings->idle_hole && arguments->extrusion) {
        diag_warning(context, extrusion_hole_span(arguments->extrusion, findings->idle_hole - 1),
                     "this HOLE is outside the outline, so it takes nothing away");
        diag_hint(context, "its corners are x z pairs, in the same space as those of the PRISM");
    }
}

static bool make_outline(Prism *prism, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Context *context = builder->context;
    Beziers curves = {0};
    SectionFindings findings;
    bool ok = prism_read_outline(&curves, arguments, context) &&
              section_make(&prism->section, &findings, (SectionSource){&curves, FILL_HOLES, arguments->span},
                           builder->arena, context);
    free(curves.items);
    if (!ok) return false;
    if (prism->section.edge_count == 0)
        return diag_error(context, arguments->span, "nothing is left of this outline: %s",
                          arguments->extrusion && arguments->extrusion->hole_count
                              ? "its holes cover all of it"
                              : "it only goes back over itself");
    if (!arguments->extrusion || !arguments->extrusion->is_quiet)
        warn_of_findings(&findings, arguments, context);
    return true;
}

/* Blank text is a solid with nothing in it. */
static bool make_letters(Prism *prism, const ShapeArguments *arguments, ShapeBuilder *builder) {
    builder->has_frame = true;
    builder->to_local = transform_rotation(vec3(1, 0, 0), -90);
    SectionFindings findings;
    return section_make(&prism->section, &findings,
                        (SectionSource){arguments->extrusion->letters, FILL_NONZERO, arguments->span},
                        builder->arena, builder->context);
}

static bool check_heights(const Prism *prism, const ShapeArguments *arguments, bool is_text,
                          Context *context) {
    double half = (prism->high - prism->low) / 2;
    if (half == 0)
        return diag_error(context, shape_span(arguments, 0, 2),
                          "the bottom and the top are at the same height");
    /* Half of a height that was written as two decimals may come out a rounding short. */
    if (arguments->round <= half + 0x1p-50 * greater(fabs(prism->low), fabs(prism->high))) return true;
    char most[NUMBER_TEXT_SIZE];
    return diag_error(context, arguments->round_span, "ROUND can be at most %s here, which is half of the %s",
                      number_format(most, half, 10), is_text ? "depth" : "height");
}

static void measure_sweep(Prism *prism) {
    const Section *section = &prism->section;
    double most = 0, least = HUGE_VAL;
    for (const SectionEdge *edge = section->edges; edge < section->edges + section->edge_count; edge++) {
        most = greater(most, point2_dot(edge->from, edge->from));
        least = lesser(least, section_edge_least_square(edge));
    }
    prism->radius = sqrt(most);
    prism->core = sqrt(greater(least, 0));
    Bounds covered = prism->twist == 0 ? section->bounds
                                       : bounds_around(vec3(0, 0, 0), vec3(prism->radius, prism->radius, 0));
    prism->sweep = bounds_padded(covered, SWEEP_MARGIN * vec_reach(bounds_size(covered)));
}

bool prism_make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    const Extrusion *extrusion = arguments->extrusion ? arguments->extrusion : &(Extrusion){0};
    double bottom = arguments->numbers[0], top = arguments->numbers[1];
    Prism *prism = shape;
    *prism = (Prism){.low = lesser(bottom, top), .high = greater(bottom, top), .bottom = bottom};
    if (!check_heights(prism, arguments, extrusion->letters, builder->context)) return false;
    prism->round = lesser(arguments->round, (prism->high - prism->low) / 2);
    prism->twist = radians(extrusion->twist) / (top - bottom);
    prism->flare = -extrusion->narrowing / (top - bottom);
    if (!isfinite(prism->twist * prism->twist + prism->flare * prism->flare))
        return diag_error(builder->context, arguments->span,
                          "this PRISM twists or tapers too steeply to compute with");
    if (!(extrusion->letters ? make_letters : make_outline)(prism, arguments, builder)) return false;
    if (prism->section.edge_count) measure_sweep(prism);
    return true;
}

/* Takes a normal of the untwisted, untapered solid to the real one, by the chain rule. */
static Vec3 warp_normal(const Prism *prism, Point2 across, double up, Point2 place, double y) {
    if (prism->twist == 0 && prism->flare == 0) return vec3(across.x, up, -across.y);
    double scale = prism_scale(prism, y);
    Point2 untwist = prism_untwist(prism, y), turned = point2_rotate(across, (Point2){untwist.x, -untwist.y});
    return vec3(turned.x,
                scale * (up - prism->twist * point2_cross(place, across)) -
                    prism->flare * point2_dot(place, across),
                -turned.y);
}

/* How far along the edge a point is, between the normals at its ends. Unlike the foot of the perpendicular,
 * this goes on smoothly from one edge to the next in a fillet. */
static double share_between_normals(const SectionEdge *edge, Point2 place) {
    double past = point2_cross(edge->from_normal, point2_sub(place, edge->from));
    double short_of = point2_cross(edge->to_normal, point2_sub(edge->to, place));
    return past > 0 ? past / (past + greater(short_of, 0)) : 0;
}

PrismNormal prism_normal(const Prism *prism, uint32_t part, Vec3 point) {
    const SectionEdge *edge = &prism->section.edges[part / 2];
    Point2 place = prism_project(prism, point), to_corner = point2_sub(edge->from, place);
    bool is_corner = part == prism_corner_part(part / 2);
    Point2 outward = is_corner ? point2_unit(to_corner) : point2_right(section_edge_direction(edge));
    double across = 1, up = 0;
    if (prism->round > 0 && (up = prism_rise(prism, point.y) / prism->round) != 0)
        across = 1 - point2_dot(outward, to_corner) / prism->round;
    PrismNormal normal = {.geometric = warp_normal(prism, point2_scale(outward, across), up, place, point.y)};
    normal.shading = normal.geometric;
    if (!prism->section.is_curved) return normal;

    /* The sliver of fillet between two edges of a curve is shaded as the nearer of them is. */
    if (is_corner) {
        if (edge->previous == SECTION_NO_EDGE) return normal;
        const SectionEdge *before = &prism->section.edges[edge->previous];
        if (point2_dot(before->to_normal, edge->from_normal) < 1 - 1e-6) return normal;
        if (point2_cross(edge->from_normal, to_corner) > 0) edge = before;
    }
    double share = share_between_normals(edge, place);
    Point2 curved = point2_unit(point2_mix(edge->from_normal, edge->to_normal, share));
    normal.shading = warp_normal(prism, point2_scale(curved, across), up, place, point.y);
    normal.bulge =
        share * (1 - share) * across * prism_scale(prism, point.y) *
        point2_dot(point2_sub(edge->to, edge->from), point2_sub(edge->to_normal, edge->from_normal));
    return normal;
}

/* The picture wraps once around each loop of walls, and fills the box of each cap. */
Uv prism_uv(const void *shape, uint32_t part, Vec3 point) {
    const Prism *prism = shape;
    Point2 place = prism_project(prism, point);
    if (part == prism_cap_part(prism)) {
        Bounds box = prism->section.bounds;
        return (Uv){(place.x - box.low.x) / bounds_size(box).x, (place.y - box.low.y) / bounds_size(box).y};
    }
    const SectionEdge *edge = &prism->section.edges[part / 2];
    double share = point2_dot(point2_sub(place, edge->from), section_edge_direction(edge)) / edge->length;
    if (part == prism_corner_part(part / 2)) share = 0;
    return (Uv){edge->from_share + share * (edge->to_share - edge->from_share),
                (point.y - prism->low) / (prism->high - prism->low)};
}
