/* A group while it is being built.
 *
 * A block's transform and surface are known only at its end, so the group's objects are first a list of
 * entries in the order written. Whenever no block is open, draft_resolve hands everything down in one pass,
 * however deep the blocks were. */
#ifndef SCENE_ASSEMBLY_DRAFT_H
#define SCENE_ASSEMBLY_DRAFT_H

#include "scene/scene.h"

/* Entries that are not objects. A block's entries lie between an OPEN, which has its style, and a CLOSE. */
enum { ENTRY_CLOSE = OBJECT_INSTANCE + 1, ENTRY_LIGHT, ENTRY_OPEN /* + its BlockKind */ };

typedef struct Draft {
    Group *group;
    PrototypeId id;
    size_t resolved;    /* so many of the group's objects are no longer entries */
    ARRAY(size_t) open; /* the entries of the blocks that are open */
} Draft;

bool draft_resolve(Scene *scene, Draft *draft);

/* What the builder and the resolver share. These report a fault. */

/* Counts one more entry toward the limits. */
bool scene_count_entry(Scene *scene, Span span);
/* Takes `object` out of the space that `to_local` leads into. `to_local` must live as long as the scene,
 * unless `copy` is set. */
bool scene_move_object(Scene *scene, Object *object, const Transform *to_local, bool copy);
/* Notes that the scene uses a model, and makes surfaces of its materials. */
bool scene_use_model(Scene *scene, Model *model, Span span);
/* Makes one operand of all of a resolved object, be it a shape, a Csg or an instance. */
bool scene_add_operand(Scene *scene, Csg *csg, uint32_t parent, const Object *object);
/* Sets a placed shape's reach and clearness, and gives its bounds. */
bool scene_settle_shape(Scene *scene, Object *object, Bounds *bounds);

/* In a finished scene with glass: lets that touch opaque meshes too, in spite of their rounding. */
void scene_let_meshes_touch_glass(Scene *scene);

#endif
