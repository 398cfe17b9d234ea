/* A camera that is too near, too far, or on the wrong side of the floor. */
#include "render/checks/checks.h"

/* A share of the picture, for all the shapes together. */
#define DISTANT (1.0 / 40)

static bool check_floor(const Glance *glance, const Object *object, Bounds shapes) {
    const Scene *scene = glance->tracer->scene;
    const Camera *camera = &glance->projection->camera;
    Plane plane = object_placed_plane(object);
    if (plane.normal.y < 0.999 || object->is_clear || bounds_is_empty(shapes)) return false;
    double height = vec_dot(plane.normal, camera->from) - plane.distance;
    if (height > 0 && shapes.high.y < plane.distance && scene->world.objects.count > MOST_SHAPES_CHECKED) {
        diag_warning(scene->context, object_span(object), "all the shapes are under this floor");
        diag_hint(scene->context, "y is up: raise them, or lower it with PLANE 0 1 0  %g", shapes.low.y);
        return true;
    }
    if (height > 0 || vec_dot(plane.normal, bounds_centre(shapes)) < plane.distance) return false;
    diag_warning(scene->context, camera->span, "the camera is %s",
                 height < 0 ? "under the floor" : "level with the floor, and sees it edge on");
    note_shape(scene, object);
    diag_hint(scene->context, "y is up, so raise the second number of FROM: FROM %g %g %g", camera->from.x,
              rounded(plane.distance + glance->projection->focus / 3, 2),
              rounded(camera->from.z + (fabs(camera->from.z) < -height ? -height : 0), 3));
    return true;
}

/* A plain shape that fills the picture leaves nothing to look at. */
static bool is_filled(const Glance *glance) {
    const Scene *scene = glance->tracer->scene;
    if (glance->count < GLANCE_RAYS || scene->materials.patterns.count || scene->materials.has_emission)
        return false;
    size_t index = glance->sights[0].object;
    const Object *object = &scene->world.objects.items[index];
    if (index >= MOST_SHAPES_CHECKED || glance->seen[index] < GLANCE_RAYS ||
        (object->kind != SHAPE_SPHERE && object->kind != SHAPE_BOX && object->kind != SHAPE_CONE) ||
        glance->sights[0].is_mirror || glance->sights[0].is_clear)
        return false;
    Enclosures room;
    find_enclosures(glance->tracer, projection_eye(glance->projection), &room);
    if (room.count) return false;
    for (const Object *other = scene->world.objects.items; other < array_end(&scene->world.objects); other++)
        if (other != object && other->kind != SHAPE_PLANE) return false;
    return true;
}

/* A room would have something in it. */
static bool is_swallowed(const Glance *glance) {
    const Scene *scene = glance->tracer->scene;
    const Object *objects = scene->world.objects.items;
    size_t count = scene->world.objects.count;
    if (count > 2 || scene->world.id_count != count || scene->materials.has_emission) return false;
    /* By itself, a box may be a bare room, and a ball be there for its pattern or to be looked out of. */
    if (count == 1 &&
        (objects[0].kind == SHAPE_BOX || scene->materials.patterns.count || objects[0].is_clear))
        return false;
    if (count == 2 && (objects[0].kind == SHAPE_PLANE) == (objects[1].kind == SHAPE_PLANE)) return false;
    Enclosures room;
    find_enclosures(glance->tracer, projection_eye(glance->projection), &room);
    return room.count == 1 && objects[world_index_of(scene, room.of[0].id)].kind != SHAPE_PLANE;
}

void check_viewpoint(const Glance *glance) {
    const Scene *scene = glance->tracer->scene;
    const Projection *projection = glance->projection;
    const Camera *camera = &projection->camera;
    const Object *objects = scene->world.objects.items;
    size_t count = scene->world.objects.count;
    if ((count > MOST_SHAPES_CHECKED && glance->sees_shapes) || !camera->has_from || camera->is_panorama ||
        camera->near > 0)
        return;
    bool is_ortho = camera->ortho_height > 0;
    Bounds shapes = bounds_empty();
    for (size_t i = 0; i < count; i++)
        if (bounds_is_finite(scene_object_bounds(&objects[i])))
            shapes = bounds_union(shapes, scene_object_bounds(&objects[i]));
    for (size_t i = 0; i < count; i++)
        if (!is_ortho && objects[i].kind == SHAPE_PLANE && check_floor(glance, &objects[i], shapes)) return;
    if (bounds_is_empty(shapes)) return;
    double share = share_of_picture(projection, shapes),
           distance = vec_length(vec_sub(bounds_centre(shapes), camera->from));
    Transform to_view = view_transform(projection->view, camera->from);
    if (is_ortho) {
        if (share >= DISTANT || scene->materials.has_emission) return;
        diag_warning(scene->context, camera->span, "the shapes are a speck in a view that is %g high",
                     camera->ortho_height);
        diag_hint(scene->context, "write ORTHO %g", rounded(2 * vec_reach(bounds_size(shapes)), 2));
    } else if (camera->fov <= 2 && share > 4) {
        diag_warning(scene->context, camera->span,
                     "this camera sees only a speck of the scene: its FOV is in degrees");
        diag_hint(scene->context, "if %.3g is in radians, write FOV %.0f", camera->fov,
                  camera->fov / VEC_PI * 180);
    } else if (is_swallowed(glance)) {
        diag_warning(scene->context, camera->span, "the camera is inside the only shape%s",
                     count == 1 ? "" : " that stands on the floor");
        diag_hint(scene->context, "that is %g across: make it smaller, or move FROM out of it",
                  rounded(vec_reach(bounds_size(shapes)), 2));
    } else if (camera->fov > 2 && is_filled(glance)) {
        diag_warning(scene->context, camera->span,
                     "the camera is so near that one shape fills the whole picture");
        diag_hint(scene->context, "move FROM back to about %g from it, or make it smaller",
                  rounded(2 * distance * share, 2));
    } else if (share < DISTANT && !scene->materials.has_emission && camera->fov <= 120 &&
               may_be_in_view(projection, transform_bounds(&to_view, shapes))) {
        diag_warning(scene->context, camera->span,
                     "the shapes are a speck from here: they are %g across, and %g away",
                     rounded(vec_reach(bounds_size(shapes)), 2), rounded(distance, 2));
        diag_hint(scene->context, "make them larger, move FROM nearer, or leave it out to have them framed");
    } else if (count > MOST_SHAPES_CHECKED &&
               !may_be_in_view(projection, transform_bounds(&to_view, shapes))) {
        Vec3 centre = bounds_centre(shapes);
        diag_warning(scene->context, camera->span, "all the shapes are out of the camera's view");
        diag_hint(scene->context, "aim it with AT %g %g %g, or leave out FROM and AT to have them framed",
                  rounded(centre.x, 2), rounded(centre.y, 2), rounded(centre.z, 2));
    }
}
