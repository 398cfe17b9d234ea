/* Where bounced light is most likely to come from: glowing shapes and the environment picture. Rays aimed
 * there find in a few samples what rays at random would find in thousands. Aiming badly adds noise, never
 * bias. */
#ifndef LIGHTS_LIGHT_SAMPLER_H
#define LIGHTS_LIGHT_SAMPLER_H

#include "scene/scene.h"

enum { GUIDES_MOST = 32, SKY_COLUMNS = 256, SKY_ROWS = 128 };

typedef struct Guide {
    Bounds box;
    bool is_ball; /* the ball inside the box */
    double chance;
} Guide;

typedef struct Guides {
    Guide shapes[GUIDES_MOST];
    int count;
    double sky_chance;
    double *sky_sums; /* running sums of the brightness of the picture's cells, row by row */
    Transform to_picture, from_picture;
} Guides;

/* False when memory runs out. */
bool guides_find(Guides *guides, const Scene *scene);
void guides_free(Guides *guides);
/* A unit direction from a point, for two random numbers from 0 to 1. False if there is none this time. */
bool guides_aim(const Guides *guides, Vec3 from, double u, double v, Vec3 *direction);
/* How likely guides_aim is to give that direction, for each steradian. */
double guides_density(const Guides *guides, Vec3 from, Vec3 direction);

/* Where a direction is in an environment picture, and its colour over a patch of so many radians. */
TexturePoint sky_point(const Transform *to_picture, Vec3 direction);
Color sky_color(const MipMap *picture, TexturePoint at, double angle);

#endif
