/* Judges oriented boxes by their size in the picture, and keeps the thin ones as ThinParts. */
#ifndef SCENE_THIN_BOXES_H
#define SCENE_THIN_BOXES_H

#include "scene/thin/parts.h"

/* What is wider than so many pixels covers the centre of one, however it lies. */
#define THIN_WIDTH 1.5

typedef struct OrientedBox {
    Vec3 centre, axis[3]; /* of unit length, and at right angles */
    Vec3 half;            /* along each of them */
} OrientedBox;

typedef struct ThinJudge {
    ThinParts *thin;
    const Scene *scene;
    const Projection *projection;
    double gain;
    bool out_of_memory;
    /* Of the shape in hand. */
    double id;
    IdRange surface;
    bool cuts; /* it is taken out of another, so a flat one leaves a slit from wherever it is seen */
} ThinJudge;

/* The width of all that a pixel's rays cover at a point: the pixel, and the circle of confusion. */
double thin_footprint(const Projection *projection, Vec3 point);
/* A box of no size at the origin, with its first axis along a vector and its second toward another. Either
 * may be zero. */
OrientedBox oriented_box_along(Vec3 along, Vec3 across);
/* From where `to_world` starts to the axes of such a box, and then the box made to fill bounds along those.
 */
Transform oriented_box_space(const OrientedBox *box, const Transform *to_world);
void oriented_box_fit(OrientedBox *box, Bounds bounds);

bool thin_judge_is_full(const ThinJudge *judge);
void thin_judge_box(ThinJudge *judge, OrientedBox box);
void thin_judge_rod(ThinJudge *judge, Vec3 from, Vec3 to, double radius);
/* A rod whose radius changes. Only its point may be thin. */
void thin_judge_taper(ThinJudge *judge, const Vec3 ends[2], const double radii[2]);
/* A box that may have wires of this width anywhere in it. */
void thin_judge_hollow(ThinJudge *judge, OrientedBox box, double width);
/* Holds the parts' samples to a budget, and builds their tree. Reports a fault. */
bool thin_judge_finish(ThinJudge *judge);

#endif
