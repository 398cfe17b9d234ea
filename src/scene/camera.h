/* From points of the picture to eye rays. */
#ifndef SCENE_CAMERA_H
#define SCENE_CAMERA_H

#include "base/sampler.h"
#include "scene/projection.h"

/* `x` and `y` are in pixels from the picture's top left. Also gives how far from the eye each ray starts. */
#define camera_generate_rays SIMD_NAME(camera_generate_rays)
void camera_generate_rays(const Projection *projection, const Sampler *sampler, const Column *x,
                          const Column *y, Mask mask, Rays *rays, Column *travelled);

#endif
