/* Tells a scene that is lit by its shapes from one in which a few small parts glow. */
#ifndef SCENE_STAGING_GLOW_H
#define SCENE_STAGING_GLOW_H

#include "scene/scene.h"

/* Whether the shapes emit enough, for the scene's size, to see it by. */
bool glow_lights_scene(const Scene *scene);

#endif
