/* Generates eye rays: perspective, parallel or panoramic, through a thin lens. */
#include "scene/camera.h"

#include "base/lanes_math.h"
#include "shapes/object.h"

/* Scenes are full of round numbers, so a ray through the exact middle of a pixel often runs exactly along an
 * edge or inside a face, where rounding would decide what it meets. These millionths of a pixel prevent that.
 */
#define NUDGE_X 1.1e-6
#define NUDGE_Y 0.7e-6

/* Moves a chunk's origins across the lens, keeping their points at the distance of the focus. */
ALWAYS_INLINE void open_lens(const Projection *projection, const Samples *lens, int c, Vecs *origin,
                             Vecs *direction) {
    Lanes radius = lanes_sqrt(lens->u.chunk[c]) * projection->camera.aperture;
    Vecs offset = vecs_scale(vecs(projection->view.right), radius * lanes_cos_turns(lens->v.chunk[c]));
    offset = vecs_step(offset, vecs(projection->view.up), radius * lanes_sin_turns(lens->v.chunk[c]));
    *origin = vecs_add(*origin, offset);
    *direction = vecs_step(*direction, offset, lanes(-1 / projection->focus));
}

/* By longitude and latitude, from offsets to the right of the picture's middle and above it. */
static Vecs panorama_direction(const Projection *projection, Lanes right, Lanes up) {
    const View *view = &projection->view;
    Lanes longitude = right / (double)projection->width, latitude = up / (2.0 * projection->height);
    Vecs level = vecs_step(vecs_scale(vecs(view->ahead), lanes_cos_turns(longitude)), vecs(view->right),
                           lanes_sin_turns(longitude));
    return vecs_step(vecs_scale(level, lanes_cos_turns(latitude)), vecs(view->up), lanes_sin_turns(latitude));
}

ALWAYS_INLINE void generate(const Projection *projection, const Sampler *sampler, const Column *x,
                            const Column *y, Rays *rays, Column *travelled, Mask mask) {
    const Camera *camera = &projection->camera;
    const Vecs right = vecs(vec_scale(projection->view.right, projection->pitch)),
               up = vecs(vec_scale(projection->view.up, projection->pitch));
    const Vecs from = vecs(camera->from), ahead = vecs(projection->view.ahead);
    const double middle_x = projection->width / 2.0 - NUDGE_X, middle_y = projection->height / 2.0 - NUDGE_Y;
    const bool ortho = camera->ortho_height > 0, panorama = camera->is_panorama,
               has_lens = camera->aperture > 0 && !panorama;
    /* A wall exactly at NEAR, or at the camera, is not seen. */
    const Lanes near = lanes(
        camera->near + 4 * (camera->near * ERROR_PER_DISTANCE + vec_reach(camera->from) * ERROR_PER_REACH));
    Samples lens;
    if (has_lens) sampler_get(sampler, sampler_dimension(0, FOR_LENS), &lens);
    FOR_CHUNKS (c, mask) {
        Vecs aside = vecs_step(vecs_scale(right, x->chunk[c] - middle_x), up, middle_y - y->chunk[c]);
        Vecs origin = ortho ? vecs_add(from, aside) : from,
             direction = ortho ? ahead : vecs_add(ahead, aside);
        if (panorama)
            direction = panorama_direction(projection, x->chunk[c] - middle_x, middle_y - y->chunk[c]);
        if (has_lens) open_lens(projection, &lens, c, &origin, &direction);
        /* The direction is one unit deep. */
        Lanes length = vecs_length(direction);
        rays->origin[c] = vecs_step(origin, direction, near);
        rays->direction[c] = vecs_scale(direction, 1 / length);
        travelled->chunk[c] = near * length;
    }
}

void camera_generate_rays(const Projection *projection, const Sampler *sampler, const Column *x,
                          const Column *y, Mask mask, Rays *rays, Column *travelled) {
    CALL_MASKED(generate, mask, projection, sampler, x, y, rays, travelled);
}
