/* Eye rays. */
#include "integrators/tracer.h"

/* Scenes are full of round numbers, so a ray through the exact middle of a pixel often runs exactly along an
 * edge or inside a face, where rounding would decide what it meets. These millionths of a pixel prevent that.
 */
#define NUDGE_X 1.1e-6
#define NUDGE_Y 0.7e-6

/* Moves a chunk's origins across the lens, keeping their points at the distance of the focus. */
ALWAYS_INLINE void open_lens(const Tracer *tracer, const Roll *roll, int c, Vecs *origin, Vecs *direction) {
    const Stage *stage = tracer->stage;
    Lanes radius = lanes_sqrt(roll->u.chunk[c]) * tracer->scene->settings.camera.aperture;
    Vecs offset = vecs_scale(vecs(stage->view.right), radius * lanes_cos_turns(roll->v.chunk[c]));
    offset = vecs_step(offset, vecs(stage->view.up), radius * lanes_sin_turns(roll->v.chunk[c]));
    *origin = vecs_add(*origin, offset);
    *direction = vecs_step(*direction, offset, lanes(-1 / stage->focus));
}

ALWAYS_INLINE void aim(const Tracer *tracer, const Column *x, const Column *y, Packet *packet, Mask mask) {
    const Stage *stage = tracer->stage;
    const Camera *camera = &tracer->scene->settings.camera;
    const RenderSettings *render = &tracer->scene->settings.render;
    const Vecs right = vecs(vec_scale(stage->view.right, stage->pitch)),
               up = vecs(vec_scale(stage->view.up, stage->pitch));
    const Vecs from = vecs(camera->from), ahead = vecs(stage->view.ahead);
    const double middle_x = render->width / 2.0 - NUDGE_X, middle_y = render->height / 2.0 - NUDGE_Y;
    const bool ortho = camera->ortho_height > 0;
    /* A wall exactly at NEAR, or at the camera, is not seen. */
    const Lanes near = lanes(
        camera->near + 4 * (camera->near * ERROR_PER_DISTANCE + vec_reach(camera->from) * ERROR_PER_REACH));
    const bool has_lens = camera->aperture > 0;
    Roll roll;
    if (has_lens) dice_roll(&tracer->dice, path_then(0, FOR_LENS), &roll);
    FOR_CHUNKS (c, mask) {
        Vecs aside = vecs_step(vecs_scale(right, x->chunk[c] - middle_x), up, middle_y - y->chunk[c]);
        Vecs origin = ortho ? vecs_add(from, aside) : from,
             direction = ortho ? ahead : vecs_add(ahead, aside);
        if (has_lens) open_lens(tracer, &roll, c, &origin, &direction);
        /* The direction is one unit deep. */
        Lanes length = vecs_length(direction);
        packet->rays.origin[c] = vecs_step(origin, direction, near);
        packet->rays.direction[c] = vecs_scale(direction, 1 / length);
        packet->travelled.chunk[c] = near * length;
        packet->weight[c] = vecs_grey(lanes(1));
    }
    packet->mask = mask;
    packet->kind = RAY_EYE;
    packet->depth = 1;
    packet->bounces = 0;
    packet->path = 0;
    packet->media = &stage->camera_media;
}

void camera_aim(const Tracer *tracer, const Column *x, const Column *y, Mask mask, Packet *packet) {
    CALL_MASKED(aim, mask, tracer, x, y, packet);
}
