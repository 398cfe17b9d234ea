/* The camera's axes, and the camera and lights of a scene that names none. */
#include "scene/scene.h"

/* How much room is left around the shapes. */
#define MARGIN 1.04

static View view_along(Vec3 ahead, Vec3 up) {
    ahead = vec_unit(ahead);
    Vec3 right = vec_cross(ahead, vec_unit(up));
    /* Looking straight down, x is to the right and -z is up. */
    if (vec_reach(right) < 1e-12)
        right = vec_cross(ahead, fabs(ahead.z) < 0.9 ? vec3(0, 0, copysign(1, ahead.y)) : vec3(0, 1, 0));
    right = vec_unit(right);
    return (View){right, vec_cross(right, ahead), ahead};
}

View camera_view(const Camera *camera) {
    return view_along(vec_sub(camera->at, camera->from), camera->up);
}

Transform view_transform(View view, Vec3 eye) {
    Vec3 axes[3] = {view.right, view.up, vec_scale(view.ahead, -1)};
    Transform t;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++) t.m[row][column] = axes[row].axis[column];
        t.m[row][3] = -vec_dot(axes[row], eye);
    }
    return t;
}

static Vec3 in_view(View view, double right, double up, double back) {
    return vec_add(vec_add(vec_scale(view.right, right), vec_scale(view.up, up)),
                   vec_scale(view.ahead, -back));
}

/* From the front, a little to the right and above. The front is +z, or -y where z is up. */
static View usual_view(Vec3 up) {
    up = vec_unit(up);
    Vec3 front = fabs(up.z) < 0.9 ? vec3(0, 0, 1) : vec3(0, -1, 0), right = vec_unit(vec_cross(up, front));
    View level = {right, up, vec_cross(up, right)};
    return view_along(in_view(level, -0.5, -0.45, -1), up);
}

static void frame_shapes(const Scene *scene, Camera *camera) {
    View view = usual_view(camera->up);
    Transform to_view = view_transform(view, vec3(0, 0, 0));
    Bounds seen = scene_finite_bounds(scene, &to_view);
    if (bounds_is_empty(seen) || vec_reach(bounds_size(seen)) == 0)
        seen = bounds_around(transform_point(&to_view, camera->at), vec3(2, 2, 2));
    Vec3 centre = camera->has_at ? transform_point(&to_view, camera->at) : bounds_centre(seen);
    Vec3 half = vec_max(vec_sub(seen.high, centre), vec_sub(centre, seen.low));
    const RenderSettings *render = &scene->settings.render;
    double half_height = MARGIN * greater(half.y, half.x * render->height / render->width);
    double distance = half.z + greater(half_height / tan(radians(camera->fov) / 2), 0.2 * half.z);
    if (!camera->has_at) camera->at = in_view(view, centre.x, centre.y, centre.z);
    camera->from = vec_sub(camera->at, vec_scale(view.ahead, distance));
}

static bool emits(const Scene *scene) {
    const Surroundings *surroundings = &scene->settings.surroundings;
    return scene->materials.has_emission || surroundings->backdrop != BACKDROP_COLOR ||
           color_largest(surroundings->background) > 0;
}

/* Suns, so that the scene's size does not matter. */
static bool add_key_and_fill(Scene *scene) {
    View view = camera_view(&scene->settings.camera);
    Light key = light_default(), fill = light_default();
    key.is_sun = fill.is_sun = fill.no_shadow = true;
    key.position = vec_unit(in_view(view, -0.6, 0.65, 0.75));
    key.intensity = 0.85;
    fill.position = vec_unit(in_view(view, 0.8, -0.1, 0.6));
    fill.intensity = 0.22;
    return (array_push(&scene->world.lights, key) && array_push(&scene->world.lights, fill)) ||
           diag_out_of_memory(scene->context);
}

bool scene_frame(Scene *scene) {
    Camera *camera = &scene->settings.camera;
    const Group *world = &scene->world;
    if (bounds_is_finite(world->bounds) && bounds_reach(world->bounds) > 0 &&
        bounds_reach(world->bounds) < 1 / OBJECT_FARTHEST)
        return diag_error(scene->context, object_span(world->objects.items),
                          "the scene is too small to compute with; the limit is 1e-30");
    if (!camera->has_from) frame_shapes(scene, camera);
    if (vec_reach(vec_sub(camera->at, camera->from)) == 0) {
        diag_error(scene->context, camera->span, "the camera looks at the very point where it stands");
        diag_hint(scene->context, "FROM and AT must differ; AT is 0 0 0 unless it is given");
        return false;
    }
    if (!(vec_reach(camera->from) + vec_reach(camera->at) + camera->ortho_height + camera->near +
              camera->aperture + camera->focus <
          1e6 * OBJECT_FARTHEST))
        return diag_error(scene->context, camera->span,
                          "the camera's numbers are too large to compute with; the limit is 1e30");
    return scene->world.lights.count || (scene->settings.render.bounces > 0 && emits(scene)) ||
           add_key_and_fill(scene);
}
