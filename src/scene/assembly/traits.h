/* What the objects of a finished scene do to light, so that whole groups can be passed over. */
#ifndef SCENE_ASSEMBLY_TRAITS_H
#define SCENE_ASSEMBLY_TRAITS_H

#include "scene/scene.h"

enum { TRAIT_EMITS = 1, TRAIT_CASTS_CAUSTICS = 2 };

/* Of any part of the object. It may name more than hold. For one thread at a time. */
unsigned object_traits(const Scene *scene, const Object *object);

/* Sets `is_pane` on the shapes that are so; see scene/assembly/panes.c. */
void scene_mark_panes(Scene *scene);

#endif
