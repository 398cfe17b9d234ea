/* The view of a scene: what the automatic camera frames, and a new camera or size without a new build. */
#include <stdlib.h>
#include <string.h>

#include "api/handle.h"
#include "scene/scene.h"
#include "scene/staging/framing.h"

static void copy_vector(double to[3], Vec3 from) {
    memcpy(to, from.axis, sizeof from.axis);
}

static bool is_finite_vector(const double v[3]) {
    return isfinite(v[0]) && isfinite(v[1]) && isfinite(v[2]);
}

static bool is_usable_box(Bounds box) {
    return box.low.x > box.high.x || (is_finite_vector(box.low.axis) && is_finite_vector(box.high.axis));
}

const rtscript_framing *rtscript_get_framing(rtscript *rt) {
    if (rt->phase != PHASE_LOADING) return NULL;
    model_viewer_set_view(rt);
    if (!framing_is_needed(rt->scene)) return NULL;
    Subject subject = framing_subject(rt->scene);
    copy_vector(rt->framing.low, subject.in_world.low);
    copy_vector(rt->framing.high, subject.in_world.high);
    copy_vector(rt->framing.view_low, subject.in_view.low);
    copy_vector(rt->framing.view_high, subject.in_view.high);
    return &rt->framing;
}

rtscript_status rtscript_set_framing(rtscript *rt, const rtscript_framing *framing) {
    if (rt->phase != PHASE_LOADING)
        return handle_misuse(rt,
                             "the framing must be set after the scene is loaded and before it is prepared");
    Subject subject = {{vec_from(framing->low), vec_from(framing->high)},
                       {vec_from(framing->view_low), vec_from(framing->view_high)}};
    if (!is_usable_box(subject.in_world) || !is_usable_box(subject.in_view))
        return handle_misuse(rt, "the framing's numbers must be finite");
    Settings *settings = scene_settings(rt->scene);
    settings->framing.subject = subject;
    settings->framing.has_subject = true;
    return RTSCRIPT_OK;
}

const rtscript_camera *rtscript_get_camera(rtscript *rt) {
    if (rt->phase != PHASE_PREPARED) return NULL;
    const Camera *camera = &scene_settings(rt->scene)->camera;
    rt->camera = (rtscript_camera){
        .fov = camera->fov, .ortho_height = camera->ortho_height, .is_automatic = !camera->has_from};
    copy_vector(rt->camera.from, camera->from);
    copy_vector(rt->camera.at, camera->at);
    copy_vector(rt->camera.up, camera->up);
    return &rt->camera;
}

rtscript_status rtscript_set_camera(rtscript *rt, const rtscript_camera *wanted) {
    rtscript_status status = rtscript_prepare(rt);
    if (status != RTSCRIPT_OK) return status;
    if (!is_finite_vector(wanted->from) || !is_finite_vector(wanted->at) || !is_finite_vector(wanted->up))
        return handle_misuse(rt, "the camera's numbers must be finite");
    if (vec_reach(vec_from(wanted->up)) == 0) return handle_misuse(rt, "the camera's up must not be 0 0 0");
    if (!(wanted->fov > 0 && wanted->fov < 180))
        return handle_misuse(rt, "the camera's fov must be above 0 and below 180 degrees");
    if (!(wanted->ortho_height >= 0)) return handle_misuse(rt, "the camera's ortho_height must be 0 or more");
    Camera camera = scene_settings(rt->scene)->camera;
    camera.span = NO_SPAN;
    camera.from = vec_from(wanted->from);
    camera.at = vec_from(wanted->at);
    camera.up = vec_from(wanted->up);
    camera.fov = wanted->fov;
    camera.ortho_height = wanted->ortho_height;
    return framing_set_camera(rt->scene, &camera) ? RTSCRIPT_OK : RTSCRIPT_MISUSED;
}

rtscript_status rtscript_resize(rtscript *rt, int width, int height) {
    rtscript_status status = rtscript_prepare(rt);
    if (status != RTSCRIPT_OK) return status;
    if (width < 1 || height < 1) return handle_misuse(rt, "a picture cannot be %dx%d pixels", width, height);
    RenderSettings *render = &scene_settings(rt->scene)->render, old_render = *render;
    Image old_image = rt->image;
    void *old_block = rt->pixel_block;
    render->width = width;
    render->height = height;
    status = picture_allocate(rt);
    if (status == RTSCRIPT_OK) {
        free(old_block);
    } else {
        *render = old_render;
        rt->image = old_image;
        rt->pixel_block = old_block;
    }
    return status;
}

void rtscript_clear_cancel(rtscript *rt) {
    rt->context.cancelled = false;
}

rtscript_status rtscript_pick(rtscript *rt, int x, int y, const rtscript_hit **hit) {
    *hit = NULL;
    rtscript_status status = rtscript_prepare(rt);
    if (status != RTSCRIPT_OK) return status;
    const RenderSettings *render = &scene_settings(rt->scene)->render;
    if (x < 0 || y < 0 || x >= render->width || y >= render->height)
        return handle_misuse(rt, "the pixel %d,%d is outside the picture", x, y);
    Picked picked;
    if (!render_pick(rt->scene, rt->options.simd, x, y, &picked)) return handle_status(rt, false);
    if (!picked.found) return RTSCRIPT_OK;

    SourceLocation at = {0};
    source_locate(&rt->context.sources, picked.place, &at);
    snprintf(rt->hit_shape, sizeof rt->hit_shape, "%s",
             scene_shape_name(rt->scene, &(Object){.place = picked.place}).text);
    rt->hit = (rtscript_hit){.shape = rt->hit_shape, .file = at.file, .line = at.line, .column = at.column};
    copy_vector(rt->hit.point, picked.point);
    *hit = &rt->hit;
    return RTSCRIPT_OK;
}
