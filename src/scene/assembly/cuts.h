/* The surfaces of the faces that a DIFFERENCE or an INTERSECTION cuts. */
#ifndef SCENE_ASSEMBLY_CUTS_H
#define SCENE_ASSEMBLY_CUTS_H

#include "scene/scene.h"

/* Lets each member that cuts take what its own surface does not set from the member that it cuts. Where that
 * may be any of several, adds a cut face for each. Comes before csg_finish. Reports a fault. */
bool cuts_find_surfaces(Scene *scene, Csg *csg);

#endif
