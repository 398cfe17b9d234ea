/* Tight bounding boxes while a scene is being built, for ALIGN and bounds().
 *
 * A UNION's box holds its operands', a DIFFERENCE has its first operand's, and an INTERSECTION their overlap.
 * An operand that is a plane cuts the box. These fail, and say why at `span`, if the box is empty or endless.
 */
#ifndef SCENE_ASSEMBLY_TIGHT_BOUNDS_H
#define SCENE_ASSEMBLY_TIGHT_BOUNDS_H

#include "scene/assembly/build.h"

struct Object;

/* Moves a block so that a point of its box lands on `target`. */
struct Alignment {
    Span span;
    Transform before; /* the box is that of the block after this, and the block's own transform comes last */
    Vec3 anchor;      /* on each axis, from -1 at the box's low side to 1 at its high side */
    Vec3 target;
    uint64_t *steps; /* measuring adds to these, within LIMIT_STEPS */
};

bool scene_prototype_bounds(Scene *scene, PrototypeId prototype, Span span, uint64_t *steps, Bounds *bounds);
/* The whole transform of an aligned entry of a draft. A block's entries run up to `end`. */
bool scene_aligned_transform(Scene *scene, const struct Object *entry, const struct Object *end,
                             BlockStyle style, Transform *whole);

#endif
