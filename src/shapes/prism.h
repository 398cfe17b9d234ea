/* A cross-section drawn out along y: the solid of PRISM, and of TEXT.
 *
 * The section's own x and y are x and -z, so that it is seen from above. Its edges are rounded first, then it
 * is scaled and turned more the higher it is. Rounding takes away what lies within some inset of the outline:
 * none at `round` from a cap, and growing along a quarter circle to `round` at the cap. */
#ifndef SHAPES_PRISM_H
#define SHAPES_PRISM_H

#include "shapes/section.h"
#include "shapes/type.h"

typedef struct Prism {
    Section section;
    double low, high;
    double round;
    double bottom; /* the height at which the section is as given */
    double twist,
        flare; /* for each unit above that: the radians that it turns, and the change in its scale */
    double radius, core; /* the distances from the axis to the farthest edge, and at most to the nearest */
    Bounds sweep;        /* a little more than the section covers as it turns */
} Prism;

/* A crossing's part: for each edge its wall, with the fillets; then the fillets round its first corner. */
static inline uint32_t prism_wall_part(uint32_t edge) {
    return 2 * edge;
}

static inline uint32_t prism_corner_part(uint32_t edge) {
    return 2 * edge + 1;
}

static inline uint32_t prism_cap_part(const Prism *prism) {
    return 2 * prism->section.edge_count;
}

/* Never quite 0, so that it can be divided by. */
#define PRISM_LEAST_SCALE 0x1p-60

static inline double prism_scale(const Prism *prism, double y) {
    return greater(1 + prism->flare * (y - prism->bottom), PRISM_LEAST_SCALE);
}

/* The cosine and the sine of the turn that undoes the twist. */
static inline Point2 prism_untwist(const Prism *prism, double y) {
    return prism->twist == 0 ? (Point2){1, 0} : point2_at_angle(prism->twist * (prism->bottom - y));
}

/* Where a point is in the section. */
static inline Point2 prism_project(const Prism *prism, Vec3 point) {
    return point2_scale(point2_rotate((Point2){point.x, -point.z}, prism_untwist(prism, point.y)),
                        1 / prism_scale(prism, point.y));
}

/* How far a height is into the rounding of the top, or negative, of the bottom. */
static inline double prism_rise(const Prism *prism, double y) {
    return greater(y - (prism->high - prism->round), 0) + lesser(y - (prism->low + prism->round), 0);
}

static inline double prism_inset(const Prism *prism, double y) {
    double rise = prism_rise(prism, y);
    return prism->round - sqrt(greater(prism->round * prism->round - rise * rise, 0));
}

typedef struct PrismNormal {
    Vec3 geometric, shading; /* outward, of any length */
    double bulge;
} PrismNormal;

/* For a point on a part other than the caps. */
PrismNormal prism_normal(const Prism *prism, uint32_t part, Vec3 point);

/* As in ShapeType. */
bool prism_make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder);
Bounds prism_bounds(const void *shape, const Transform *to_world);
Uv prism_uv(const void *shape, uint32_t part, Vec3 point);

/* Appends the curves of a PRISM's outline and holes. Reports a fault, and gives false. */
bool prism_read_outline(Beziers *curves, const ShapeArguments *arguments, Context *context);

#endif
