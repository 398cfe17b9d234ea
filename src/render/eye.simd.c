/* Questions that a ray or two from the eye can answer. */
#include "render/worker.h"
#include "scene/camera.h"
#include "scene/enclosure.h"

/* The box around where the eye rays start, and that area's corners. */
static Bounds eye_bounds(const Projection *projection, Vec3 corners[4]) {
    double half = projection->pitch * (projection->camera.ortho_height > 0 ? 1 : projection->camera.near) / 2;
    Bounds bounds = bounds_empty();
    for (int i = 0; i < 4; i++) {
        Vec3 aside = vec_add(vec_scale(projection->view.right, (i & 1 ? half : -half) * projection->width),
                             vec_scale(projection->view.up, (i & 2 ? half : -half) * projection->height));
        bounds = bounds_with(bounds, corners[i] = vec_add(projection_eye(projection), aside));
    }
    return bounds;
}

static bool may_part_eye_rays(const Object *object, Bounds eye, const Vec3 corners[4]) {
    if (object->kind != SHAPE_PLANE)
        return !bounds_is_empty(bounds_overlap(scene_object_bounds(object), eye));
    Plane plane = object_placed_plane(object);
    int inside = 0;
    for (int i = 0; i < 4; i++) inside += vec_dot(corners[i], plane.normal) < plane.distance;
    return inside % 4 != 0;
}

void find_eye_media(void *argument) {
    RenderContext *render = argument;
    IntegratorSetup *setup = &render->setup;
    Tracer tracer = {.scene = render->scene};
    find_media(&tracer, projection_eye(&setup->projection), &setup->eye_media);
    if (tracer.out_of_memory) render->out_of_memory = true;
    tracer_free(&tracer);

    Vec3 corners[4];
    Bounds eye = eye_bounds(&setup->projection, corners);
    const Group *world = &render->scene->world;
    for (size_t i = 0; i < world->objects.count && vec_reach(bounds_size(eye)) > 0; i++) {
        const Object *object = &world->objects.items[i];
        setup->eye_media_vary |=
            (object->is_clear || object->kind == OBJECT_INSTANCE) && may_part_eye_rays(object, eye, corners);
    }
}

void pick_shape(void *argument) {
    RenderContext *render = argument;
    Tracer tracer = {.scene = render->scene};
    Projection pinhole = render->setup.projection;
    pinhole.camera.aperture = 0;
    Column x = {.ray = {render->options.region.x + 0.5}}, y = {.ray = {render->options.region.y + 0.5}},
           travelled;
    Rays rays;
    Hits hits;
    camera_generate_rays(&pinhole, NULL, &x, &y, 1, &rays, &travelled);
    scene_intersect(&tracer, NULL, &rays, 1, &hits);
    if (hits.found) {
        Interactions points;
        Located located;
        interactions_find(&tracer,
                          &(HitView){&rays, &travelled, &hits.distance, &hits.error_bound, &hits.best}, 1,
                          &points);
        locate(render->scene, id_of_rank(hits.best.rank.ray[0]), &located);
        render->picked = (Picked){true, located.object->place, vecs_ray(points.position, 0),
                                  vecs_ray(points.geometric_normal, 0)};
    }
    if (tracer.out_of_memory) render->out_of_memory = true;
    tracer_free(&tracer);
}
