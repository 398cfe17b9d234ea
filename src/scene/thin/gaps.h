/* Thin parts that are no shape's own: the slit between two shapes, and what cuts leave of a solid. */
#ifndef SCENE_THIN_GAPS_H
#define SCENE_THIN_GAPS_H

#include "scene/thin/boxes.h"

/* Between two shapes that fill their boxes. */
void thin_judge_slit(ThinJudge *judge, const OrientedBox *a, const OrientedBox *b);
/* `id` is that of the first member. */
void thin_judge_walls(ThinJudge *judge, const Csg *csg, const Transform *to_world, double id);
/* Whether a member is within an operand that cuts another. */
bool member_cuts(const Csg *csg, const CsgMember *member);

#endif
