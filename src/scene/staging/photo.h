/* What PHOTO does to a scene. Whatever the scene has set itself stands. */
#ifndef SCENE_STAGING_PHOTO_H
#define SCENE_STAGING_PHOTO_H

#include "scene/scene.h"

/* Before the camera is placed: the settings, and the materials' physical forms. */
void photo_set_up(Scene *scene);
/* After that: the studio, and softer lamps. It reports a fault. */
bool photo_light(Scene *scene);

#endif
