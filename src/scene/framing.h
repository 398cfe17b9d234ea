/* What the automatic camera and lights are fitted to, and moving the camera of a finished scene. */
#ifndef SCENE_FRAMING_H
#define SCENE_FRAMING_H

#include "scene/build.h"

/* Whether the camera or a light will be placed by where the shapes are. Every block must be closed. */
bool framing_is_needed(const Scene *scene);
/* The bounds of the shapes that have an end, along the automatic camera's axes. The union of these over the
 * frames of an animation goes into Framing.subject. */
Bounds framing_subject(const Scene *scene);

/* Replaces the camera of a finished scene. The automatic lights turn with it. A camera that cannot be used is
 * reported, and changes nothing. */
bool framing_set_camera(Scene *scene, const Camera *camera);

#endif
