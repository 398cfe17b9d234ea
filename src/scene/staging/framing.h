/* What the automatic camera and lights are fitted to, and moving the camera of a finished scene. */
#ifndef SCENE_STAGING_FRAMING_H
#define SCENE_STAGING_FRAMING_H

#include "scene/assembly/build.h"

/* Whether the camera or a light will be placed by where the shapes are. Every block must be closed. */
bool framing_is_needed(const Scene *scene);
/* Whether the shapes stand on something: a plane, or a slab that is as wide as all of them. */
bool framing_has_floor(const Scene *scene);
/* A box that the scene has no use for is empty. For an animation, Framing.subject is the union over its
 * frames. */
Subject framing_subject(const Scene *scene);

/* Replaces the camera of a finished scene. The automatic lights turn with it. A camera that cannot be used is
 * reported, and changes nothing. */
bool framing_set_camera(Scene *scene, const Camera *camera);

#endif
