/* The camera's axes, and the camera and lights of a scene that names none. */
#include "scene/staging/framing.h"

#include "scene/scene.h"
#include "shapes/plane.h"

/* How much room is left around the shapes. */
#define MARGIN 1.04
/* A photograph leaves room for the shadow. */
#define PHOTO_MARGIN 1.2

/* Degrees: how far above the picture a floor's horizon is kept, and the most that the camera tilts for it. */
enum { HORIZON_CLEARANCE = 4, MOST_TILT = 45 };

/* The automatic lights, in the order in which they are added. */
enum { KEY_LIGHT, FILL_LIGHT, DEPTH_LIGHT, MOST_AUTOMATIC_LIGHTS };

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

/* The upward normal of an endless plane that is within 30 degrees of level; else zero. */
static Vec3 floor_normal(const Object *object, Vec3 up) {
    Vec3 normal = vec3(0, 0, 0);
    if (object->kind == SHAPE_PLANE) {
        normal = object_placed_plane(object).normal;
    } else if (object->kind >= SHAPE_KIND_COUNT && !bounds_is_finite(scene_object_bounds(object))) {
        /* CSG or an instance that holds a plane is taken to be level. */
        normal = up;
    }
    double level = vec_dot(normal, up);
    return fabs(level) > cos_degrees(30) ? vec_scale(normal, copysign(1, level)) : vec3(0, 0, 0);
}

/* Whether a ray through a top corner misses the floor, in a picture up to twice as wide as it is high. */
static bool shows_horizon(View view, double fov, Vec3 normal) {
    double half_height = tan(radians(lesser(fov / 2 + HORIZON_CLEARANCE, 89)));
    return vec_dot(in_view(view, 0, half_height, -1), normal) +
               2 * half_height * fabs(vec_dot(view.right, normal)) >
           0;
}

/* From the front, a little to the right and above; and higher if a floor's horizon would show. The front is
 * +z, or -y where z is up. */
static View usual_view(const Scene *scene) {
    const Camera *camera = &scene->settings.camera;
    Vec3 up = vec_unit(camera->up);
    Vec3 front = fabs(up.z) < 0.9 ? vec3(0, 0, 1) : vec3(0, -1, 0), right = vec_unit(vec_cross(up, front));
    View level = {right, up, vec_cross(up, right)};
    View view = view_along(in_view(level, -0.5, -0.45, -1), up);
    if (camera->ortho_height > 0 || bounds_is_finite(scene->world.bounds)) return view;
    int tilt = 0;
    for (size_t i = 0; i < scene->world.objects.count; i++) {
        Vec3 normal = floor_normal(&scene->world.objects.items[i], up);
        for (; tilt < MOST_TILT && shows_horizon(view, camera->fov, normal); tilt++)
            view = view_along(in_view(view, 0, -sin_degrees(1), -cos_degrees(1)), up);
    }
    return view;
}

static bool has_size(Bounds bounds) {
    return !bounds_is_empty(bounds) && vec_reach(bounds_size(bounds)) > 0;
}

static void frame_shapes(const Scene *scene, Bounds seen, Camera *camera) {
    View view = usual_view(scene);
    Transform to_view = view_transform(view, vec3(0, 0, 0));
    if (!has_size(seen)) seen = bounds_around(transform_point(&to_view, camera->at), vec3(2, 2, 2));
    Vec3 centre = camera->has_at ? transform_point(&to_view, camera->at) : bounds_centre(seen);
    Vec3 half = vec_max(vec_sub(seen.high, centre), vec_sub(centre, seen.low));
    const RenderSettings *render = &scene->settings.render;
    double half_height =
        (render->photo ? PHOTO_MARGIN : MARGIN) * greater(half.y, half.x * render->height / render->width);
    double distance = half.z + greater(half_height / tan(radians(camera->fov) / 2), 0.2 * half.z);
    /* Parallel rays start all over the film, whose bottom edge must clear a floor. */
    if (!bounds_is_finite(scene->world.bounds)) distance += 2 * camera->ortho_height;
    if (!camera->has_at) camera->at = in_view(view, centre.x, centre.y, centre.z);
    camera->from = vec_sub(camera->at, vec_scale(view.ahead, distance));
}

static bool emits(const Scene *scene) {
    const Surroundings *surroundings = &scene->settings.surroundings;
    return scene->materials.has_emission || surroundings->backdrop != BACKDROP_COLOR ||
           color_largest(surroundings->background) > 0;
}

static bool needs_lights(const Scene *scene) {
    const RenderSettings *render = &scene->settings.render;
    return scene->world.lights.count == 0 && !(render->bounces > 0 && (render->photo || emits(scene)));
}

bool framing_has_floor(const Scene *scene) {
    const Group *world = &scene->world;
    if (world->id_count < 2) return false;
    if (!bounds_is_finite(world->bounds)) return true;
    Vec3 up = vec_unit(scene->settings.camera.up);
    double width = vec_length(vec_cross(bounds_size(world->bounds), up));
    for (size_t i = 0; world->objects.count > 1 && i < world->objects.count; i++) {
        Vec3 size = bounds_size(scene_object_bounds(&world->objects.items[i]));
        if (vec_length(vec_cross(size, up)) > 0.9 * width && fabs(vec_dot(size, up)) < 0.15 * width)
            return true;
    }
    return false;
}

static bool needs_lamp(const Scene *scene) {
    return needs_lights(scene) && framing_has_floor(scene);
}

bool framing_is_needed(const Scene *scene) {
    return !scene->settings.camera.has_from || needs_lamp(scene);
}

Subject framing_subject(const Scene *scene) {
    Subject subject = {bounds_empty(), bounds_empty()};
    if (needs_lamp(scene)) {
        Transform identity = transform_identity();
        subject.in_world = scene_finite_bounds(scene, &identity);
    }
    if (!scene->settings.camera.has_from) {
        Transform to_view = view_transform(usual_view(scene), vec3(0, 0, 0));
        subject.in_view = scene_finite_bounds(scene, &to_view);
    }
    return subject;
}

static double lamp_distance(const Scene *scene) {
    Bounds bounds = scene->settings.framing.subject.in_world;
    return has_size(bounds) ? 1.5 * vec_length(bounds_size(bounds)) : 0;
}

/* The key and the fill are suns, so that the scene's size does not matter. A sun gives a floor and the tops
 * of what stands on it one shade, so there a share of the key comes from a lamp, which fades with distance.
 */
static void aim_lights(Scene *scene) {
    View view = camera_view(&scene->settings.camera);
    Light *lights = scene->world.lights.items;
    lights[KEY_LIGHT].position = vec_unit(in_view(view, -0.6, 0.65, 0.75));
    lights[FILL_LIGHT].position = vec_unit(in_view(view, 0.8, -0.1, 0.6));
    if (scene->settings.framing.light_count <= DEPTH_LIGHT) return;
    lights[DEPTH_LIGHT].position = vec_add(bounds_centre(scene->settings.framing.subject.in_world),
                                           vec_scale(lights[KEY_LIGHT].position, lamp_distance(scene)));
}

static bool add_lights(Scene *scene) {
    Light lights[MOST_AUTOMATIC_LIGHTS] = {light_default(), light_default(), light_default()};
    Light *key = &lights[KEY_LIGHT], *fill = &lights[FILL_LIGHT], *lamp = &lights[DEPTH_LIGHT];
    key->is_sun = fill->is_sun = fill->no_shadow = lamp->no_shadow = true;
    double distance = lamp_distance(scene);
    /* The square of the distance must fit in a colour's floats. */
    bool has_lamp = framing_has_floor(scene) && distance > 1e-15 && distance < 1e15;
    key->intensity = has_lamp ? 0.6 : 0.85;
    fill->intensity = 0.22;
    lamp->intensity = 0.3 * distance * distance;
    lamp->falloff = 2;
    scene->settings.framing.light_count = has_lamp ? MOST_AUTOMATIC_LIGHTS : DEPTH_LIGHT;
    for (int i = 0; i < scene->settings.framing.light_count; i++)
        if (!array_push(&scene->world.lights, lights[i])) return diag_out_of_memory(scene->context);
    aim_lights(scene);
    return true;
}

static bool check_camera(Context *context, const Camera *camera) {
    if (vec_reach(vec_sub(camera->at, camera->from)) == 0) {
        diag_error(context, camera->span, "the camera looks at the very point where it stands");
        diag_hint(context, "FROM and AT must differ; AT is 0 0 0 unless it is given");
        return false;
    }
    double reach = vec_reach(camera->from) + vec_reach(camera->at) + camera->ortho_height + camera->near +
                   camera->aperture + camera->focus;
    return reach < 1e6 * OBJECT_FARTHEST ||
           diag_error(context, camera->span,
                      "the camera's numbers are too large to compute with; the limit is 1e30");
}

bool scene_frame(Scene *scene) {
    Settings *settings = &scene->settings;
    const Group *world = &scene->world;
    if (bounds_is_finite(world->bounds) && bounds_reach(world->bounds) > 0 &&
        bounds_reach(world->bounds) < 1 / OBJECT_FARTHEST)
        return diag_error(scene->context, object_span(world->objects.items),
                          "the scene is too small to compute with; the limit is 1e-30");
    if (!settings->framing.has_subject) settings->framing.subject = framing_subject(scene);
    if (!settings->camera.has_from) frame_shapes(scene, settings->framing.subject.in_view, &settings->camera);
    return check_camera(scene->context, &settings->camera) && (!needs_lights(scene) || add_lights(scene));
}

bool framing_set_camera(Scene *scene, const Camera *camera) {
    if (!check_camera(scene->context, camera)) return false;
    scene->settings.camera = *camera;
    if (scene->settings.framing.light_count) aim_lights(scene);
    return true;
}
