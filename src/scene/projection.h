/* The camera and the picture's size, in the form that rays are made from. */
#ifndef SCENE_PROJECTION_H
#define SCENE_PROJECTION_H

#include "scene/scene.h"

typedef struct Projection {
    Camera camera;
    View view;
    int width, height;
    double pitch; /* a pixel's size: at distance 1, or everywhere under ORTHO */
    double focus;
} Projection;

static inline Projection projection_of(const Camera *camera, int width, int height) {
    double extent = camera->is_panorama        ? VEC_PI
                    : camera->ortho_height > 0 ? camera->ortho_height
                                               : 2 * tan(radians(camera->fov) / 2);
    double focus = camera->focus > 0 ? camera->focus : vec_length(vec_sub(camera->at, camera->from));
    return (Projection){*camera, camera_view(camera), width, height, extent / height, focus};
}

/* Where the ray through the middle of the picture starts. */
static inline Vec3 projection_eye(const Projection *projection) {
    const Camera *camera = &projection->camera;
    return vec_add(
        camera->from,
        vec_scale(projection->view.ahead, camera->near + 0x1p-36 * (camera->near + vec_reach(camera->from))));
}

/* The width of a pixel at a point. */
static inline double projection_pixel_size(const Projection *projection, Vec3 point) {
    return projection->pitch *
           (projection->camera.ortho_height > 0 ? 1 : vec_length(vec_sub(point, projection->camera.from)));
}

#endif
