/* Warnings that explain a black or empty picture, found with a few rays before it is rendered. */
#include <string.h>

#include "render/checks/checks.h"
#include "render/worker.h"
#include "scene/camera.h"

enum {
    LIGHTS_TO_CHECK = 32,
    CSGS_TO_CHECK = 64,
    MEMBERS_TO_CHECK = 64,
    CSG_PACKETS = 96,
    LONGEST_SEARCHED = 1 << 16
};

static bool encloses(const Enclosures *enclosures, double solid) {
    for (int i = 0; i < enclosures->count; i++)
        if (enclosures->of[i].solid == solid) return true;
    return false;
}

static const char *inside_words(const Located *located) {
    return located->object->kind == SHAPE_PLANE && located->solid == NOT_CSG ? "behind" : "inside";
}

static void hint_at_way_out(const Scene *scene, const Located *prison) {
    if (prison->object->kind == SHAPE_PLANE)
        diag_hint(scene->context, "move the light to the camera's side of it; y is up, as in LIGHT -4 8 5");
    else if (scene->world.objects.count == 1)
        diag_hint(scene->context, "move the light out of it, as in LIGHT -4 8 5");
    else
        diag_hint(scene->context,
                  "move the light out of it; if that is the lamp's bulb, put NO_SHADOW in its block");
}

/* Gives a bit for each of the camera's solids that has a light in it too. */
static unsigned check_lights(Tracer *tracer, const Projection *projection, const Enclosures *around_camera) {
    const Scene *scene = tracer->scene;
    unsigned lit = 0, warnings = 0;
    for (size_t i = 0; i < scene->world.lights.count; i++) {
        const Light *light = &scene->world.lights.items[i];
        if (i == LIGHTS_TO_CHECK || (light->no_shadow && light->span.start)) return ~0U;
        if (light->is_sun) continue;
        Enclosures around;
        /* A light that lies on a surface shines on the side where the camera is. */
        find_enclosures(
            tracer,
            vec_add(light->position, vec_scale(vec_sub(projection_eye(projection), light->position), 1e-6)),
            &around);
        for (int k = 0; k < around_camera->count; k++)
            lit |= (unsigned)encloses(&around, around_camera->of[k].solid) << k;
        for (int k = 0; k < around.count && warnings < WARNINGS_OF_A_KIND; k++) {
            Located located;
            locate(scene, around.of[k].id, &located);
            if (!stops_light(&located) || encloses(around_camera, around.of[k].solid) || light->is_area ||
                light->radius > around.of[k].distance)
                continue;
            diag_warning(scene->context, light->span,
                         "this light is shut %s a %s, so it lights nothing that the camera sees",
                         inside_words(&located), scene_shape_name(scene, located.object).text);
            note_shape(scene, located.object);
            hint_at_way_out(scene, &located);
            warnings++;
            break;
        }
    }
    return lit;
}

/* The writer has placed no camera, so it is the plane that is in the wrong place. */
static bool check_floor_is_low(const Scene *scene, const Located *located) {
    if (scene->settings.camera.has_from || located->object->kind != SHAPE_PLANE ||
        located->solid != NOT_CSG ||
        located->object != &scene->world.objects.items[world_index_of(scene, located->object->id)])
        return true;
    Plane plane = object_placed_plane(located->object);
    Transform unmoved = transform_identity();
    Bounds shapes = scene_finite_bounds(scene, &unmoved);
    if (plane.normal.y < 0.999 || bounds_is_empty(shapes) || shapes.high.y > plane.distance) return true;
    diag_warning(scene->context, object_span(located->object), "all the shapes are under this floor");
    diag_hint(scene->context, "its last number is its height: raise the shapes, or write PLANE 0 1 0  %g",
              rounded(shapes.low.y, 3));
    return false;
}

/* Whether a camera that is inside a shape looks at a point well away from all of them. */
static bool may_be_reversed(const Scene *scene, const Located *located) {
    const Camera *camera = &scene->settings.camera;
    if (!camera->has_from || !camera->has_at) return false;
    Transform unmoved = transform_identity();
    Bounds shapes = scene_finite_bounds(scene, &unmoved);
    if (located->object->kind == SHAPE_PLANE || bounds_is_empty(shapes)) return false;
    return vec_length(vec_sub(camera->at, bounds_centre(shapes))) > vec_length(bounds_size(shapes));
}

/* A room with a lamp in it, or a glowing dome, is meant to be seen from inside. */
static bool check_camera_is_outside(const Scene *scene, const Enclosures *around, unsigned lit) {
    if (scene->settings.render.bounces && scene->materials.has_emission) return true;
    for (int k = 0; k < around->count; k++) {
        Located located;
        locate(scene, around->of[k].id, &located);
        if (lit >> k & 1 || !stops_light(&located) || material_has(located.material, ATTRIBUTE_EMIT))
            continue;
        if (!check_floor_is_low(scene, &located)) return false;
        Span camera = scene->settings.camera.span;
        diag_warning(scene->context, camera.start ? camera : object_span(located.object),
                     "the camera is %s a %s, where no light reaches", inside_words(&located),
                     scene_shape_name(scene, located.object).text);
        if (camera.start) note_shape(scene, located.object);
        if (may_be_reversed(scene, &located))
            diag_hint(scene->context,
                      "FROM is where it stands, and AT what it looks at: try swapping their values");
        diag_hint(scene->context, "%s",
                  located.object->kind == SHAPE_PLANE && located.solid == NOT_CSG
                      ? "move the camera with FROM, or the plane, whose last number is its height; y is up"
                      : "move the camera out with FROM, or look through the wall with NEAR");
        return false;
    }
    return true;
}

static bool some_eye_ray_hits(Tracer *tracer, const Projection *projection) {
    const RenderSettings *render = &tracer->scene->settings.render;
    Column x, y;
    for (int ray = 0; ray < PACKET_SIZE; ray++) {
        x.ray[ray] = (ray & 7) * (render->width / 7.0);
        y.ray[ray] = (ray >> 3) * (render->height / 7.0);
    }
    Rays rays;
    Column travelled;
    Hits hits;
    camera_generate_rays(projection, &(Sampler){0}, &x, &y, ALL_RAYS, &rays, &travelled);
    scene_intersect(tracer, NULL, &rays, ALL_RAYS, &hits);
    return hits.found != 0;
}

static void check_camera_sees_something(Tracer *tracer, const Projection *projection) {
    const Scene *scene = tracer->scene;
    if (bounds_is_empty(scene->world.bounds) || some_eye_ray_hits(tracer, projection)) return;
    Transform to_view = view_transform(projection->view, scene->settings.camera.from);
    bool clipped = false;
    for (size_t i = 0; i < scene->world.objects.count; i++) {
        const Object *object = &scene->world.objects.items[i];
        Bounds bounds = scene_object_bounds(object);
        if (object->kind == SHAPE_PLANE || bounds_is_empty(bounds)) continue;
        if (!bounds_is_finite(bounds)) return;
        Bounds box = transform_bounds(&to_view, bounds);
        if (!may_be_in_view(projection, box)) continue;
        if (-box.low.z > scene->settings.camera.near) return;
        clipped = true;
    }
    if (clipped) {
        diag_warning(scene->context, scene->settings.camera.span,
                     "every shape in view is nearer than the camera's NEAR, so the picture is empty");
        diag_hint(scene->context, "make NEAR smaller, or leave it out");
        return;
    }
    diag_warning(scene->context, scene->settings.camera.span,
                 "the camera faces away from every shape, so the picture is empty");
    diag_hint(scene->context, "aim it with AT, or leave out FROM and AT to have the shapes framed");
}

/* Fires a packet of rays through the bounds, from a different side each time. */
static bool csg_is_met(Tracer *tracer, const Csg *csg, uint32_t attempt) {
    Vec3 size = bounds_size(csg->bounds), direction = vec3(0.01, 0.02, 0.03);
    int axis = (int)(attempt % 3);
    direction.axis[axis] = 1;
    direction = vec3(direction.x * size.x, direction.y * size.y, direction.z * size.z);
    Rays rays;
    HitCollector collector = {.traversal = {.alive = UINT64_MAX, .context = tracer->scene->context},
                              .mode = COLLECT_ANY,
                              .scratch = &tracer->scratch};
    for (int ray = 0; ray < PACKET_SIZE; ray++) {
        double index = attempt * PACKET_SIZE + (uint32_t)ray;
        Vec3 through = bounds_centre(csg->bounds);
        through.axis[(axis + 1) % 3] += (fmod(index * 0.7548776662, 1) - 0.5) * size.axis[(axis + 1) % 3];
        through.axis[(axis + 2) % 3] += (fmod(index * 0.5698402910, 1) - 0.5) * size.axis[(axis + 2) % 3];
        vecs_set_lane(&rays.origin[ray / LANE_COUNT], ray % LANE_COUNT, vec_sub(through, direction));
        vecs_set_lane(&rays.direction[ray / LANE_COUNT], ray % LANE_COUNT, direction);
        collector.traversal.far.ray[ray] = 2;
    }
    csg_intersect(csg, &rays, UINT64_MAX, &collector);
    if (collector.traversal.out_of_memory) tracer->out_of_memory = true;
    return collector.traversal.alive != UINT64_MAX || collector.traversal.out_of_memory;
}

static bool csg_is_empty(Tracer *tracer, const Csg *csg, bool worth_rays) {
    Vec3 size = bounds_size(csg->bounds);
    if (csg->nodes.items[0].operation == CSG_UNION || csg->members.count == 0) return false;
    if (bounds_is_empty(csg->bounds) || size.x * size.y * size.z == 0) return true;
    if (!worth_rays || !bounds_is_finite(csg->bounds) || csg->members.count > MEMBERS_TO_CHECK) return false;
    for (uint32_t attempt = 0; attempt < CSG_PACKETS; attempt++)
        if (csg_is_met(tracer, csg, attempt)) return false;
    return !context_cancelled(tracer->scene->context);
}

static void check_csgs(Tracer *tracer) {
    const Scene *scene = tracer->scene;
    SourcePlace last = 0;
    for (size_t i = 0, warnings = 0; i < scene->csgs.count && warnings < WARNINGS_OF_A_KIND; i++) {
        const Csg *csg = scene->csgs.items[i];
        if (csg->place == last || !csg_is_empty(tracer, csg, i < CSGS_TO_CHECK)) continue;
        last = csg->place;
        warnings++;
        diag_warning(scene->context, (Span){last, last}, "%s",
                     csg->nodes.items[0].operation == CSG_INTERSECTION
                         ? "this intersection is empty: its operands have no part in common"
                         : "this difference is empty: the later operands take away all of the first");
        diag_hint(scene->context, "%s",
                  csg->nodes.items[0].operation == CSG_INTERSECTION
                      ? "move them until they overlap; to keep them all, write UNION"
                      : "write the shape to keep first, and then those that cut it");
    }
}

static Span last_script(const Sources *sources) {
    if (!sources->files.count) return NO_SPAN;
    const SourceFile *last = sources->files.items[sources->files.count - 1];
    return (Span){last->start, last->start};
}

/* Outside comments. */
static bool has_word(const char *text, const char *word) {
    for (const char *at = text; *at;) {
        size_t length = strspn(at, "abcdefghijklmnopqrstuvwxyz_");
        if (length == strlen(word) && strncmp(at, word, length) == 0) return true;
        at += length ? length : *at == '#' && (at == text || at[-1] != '"') ? strcspn(at, "\n") : 1;
    }
    return false;
}

/* In an animation, what does not show in this frame may in another. */
static bool may_be_animated(const Sources *sources) {
    for (size_t i = 0; i < sources->files.count; i++) {
        const SourceFile *file = sources->files.items[i];
        if (file->size <= LONGEST_SEARCHED && (has_word(file->text, "time") || has_word(file->text, "frame")))
            return true;
    }
    return false;
}

static bool is_silent(Context *context) {
    return context->diagnostics.warnings == 0 && !context_cancelled(context);
}

/* One mistake often has several effects, so these speak only when nothing else has. */
static void check_picture(Tracer *tracer, const Projection *projection) {
    Context *context = tracer->scene->context;
    if (!is_silent(context) || may_be_animated(&context->sources)) return;
    Glance glance = {.tracer = tracer, .projection = projection};
    glance_take(&glance);
    check_viewpoint(&glance);
    /* The lights come first, since a shape may show by its shadow, unless a plane is all that there is to
     * light. */
    if (glance.sees_shapes && is_silent(context)) check_lighting(&glance);
    if (is_silent(context)) check_shapes_show(&glance);
    if (!glance.sees_shapes && is_silent(context)) check_lighting(&glance);
    if (is_silent(context)) check_cutters(tracer, projection);
    if (is_silent(context)) check_patterns(&glance);
}

void check_scene(void *argument) {
    RenderContext *render = argument;
    const Scene *scene = render->scene;
    const Projection *projection = &render->setup.projection;
    if (scene->world.objects.count == 0) {
        if (scene->settings.surroundings.backdrop != BACKDROP_COLOR) return;
        diag_warning(scene->context,
                     scene->prototypes.count ? scene->prototypes.items[0]->span
                                             : last_script(&scene->context->sources),
                     "the scene has no shapes, so the picture is empty");
        diag_hint(scene->context, "%s",
                  scene->prototypes.count
                      ? "an OBJECT is drawn only where its name places it"
                      : "add one, such as SPHERE 1; a DEFINE draws nothing until it is called");
        return;
    }
    Tracer tracer = {.scene = scene};
    check_csgs(&tracer);
    Enclosures around;
    find_enclosures(&tracer, projection_eye(projection), &around);
    if (check_camera_is_outside(scene, &around, check_lights(&tracer, projection, &around)))
        check_camera_sees_something(&tracer, projection);
    check_picture(&tracer, projection);
    if (tracer.out_of_memory) render->out_of_memory = true;
    tracer_free(&tracer);
}
