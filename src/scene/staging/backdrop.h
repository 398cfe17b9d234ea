/* Environments that are computed: a clear sky, and a photographer's studio. Each is painted as a picture, and
 * lights the scene as any other would. The functions report a fault. */
#ifndef SCENE_STAGING_BACKDROP_H
#define SCENE_STAGING_BACKDROP_H

#include "scene/scene.h"

/* Makes the scene's environment of the radiance that `paint` gives for each unit direction. `to_picture` is
 * a rotation, and the directions are in the picture's space. */
bool backdrop_paint(Scene *scene, const Transform *to_picture,
                    Vec3 (*paint)(const void *user, Vec3 direction), const void *user);

/* daylight.c: the sun and the sky of Surroundings.daylight. */
bool daylight_add(Scene *scene);

/* studio.c: soft boxes about the camera, at a share of their full strength. */
bool studio_add_lights(Scene *scene, double strength);
/* A shadow catcher under the shapes, if the camera is above that. */
bool studio_add_floor(Scene *scene);
/* A pool of light round the shapes, for a scene that has an endless floor. */
bool studio_add_spot(Scene *scene, Bounds shapes);

#endif
