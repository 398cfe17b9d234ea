/* Shapes that do not show: out of view, too small, buried, or covered by their like. */
#include "render/checks/checks.h"

enum {
    PACKETS_AT_A_SHAPE = 16,
    FEW_SHAPES = 12, /* among more, some are out of view as a matter of course */
    FEWEST_TRACES = 3
};

/* A share of the picture. */
#define SPECK (1.0 / 500)

typedef enum Showing { SHOWS, OUT_OF_VIEW, TOO_SMALL, HIDDEN, BURIED, COVERED } Showing;

typedef struct Verdict {
    Showing showing;
    const Object *culprit;
} Verdict;

static Bounds in_view_space(const Projection *projection, Bounds bounds) {
    Transform to_view = view_transform(projection->view, projection->camera.from);
    return transform_bounds(&to_view, bounds);
}

static Shot shot_toward(const Projection *projection, Vec3 point) {
    Vec3 ahead = projection->view.ahead, offset = vec_sub(point, projection->camera.from);
    if (projection->camera.ortho_height > 0)
        return (Shot){.origin = vec_sub(point, vec_scale(ahead, vec_dot(offset, ahead))), .direction = ahead};
    return (Shot){.origin = projection->camera.from,
                  .direction = vec_reach(offset) > 0 ? vec_unit(offset) : ahead};
}

/* The opaque solid that a point is in, and the camera is not; NULL if there is none but `self`. */
static const Object *solid_round(const Glance *glance, Vec3 point, const Object *self) {
    const Scene *scene = glance->tracer->scene;
    Enclosures around, room;
    find_enclosures(glance->tracer, point, &around);
    find_enclosures(glance->tracer, projection_eye(glance->projection), &room);
    for (int i = 0; i < around.count; i++) {
        Located located;
        locate(scene, around.of[i].id, &located);
        bool counts = stops_light(&located) &&
                      &scene->world.objects.items[world_index_of(scene, around.of[i].id)] != self;
        for (int k = 0; k < room.count; k++) counts &= room.of[k].solid != around.of[i].solid;
        if (counts) return located.object;
    }
    return NULL;
}

/* Aims at the shape's box, and sees what comes first along the rays that meet the shape. */
static Verdict find_cover(const Glance *glance, const Object *object, Bounds bounds) {
    const Scene *scene = glance->tracer->scene;
    Verdict verdict = {SHOWS, NULL};
    bool is_flush = true;
    const Object *solid = NULL;
    for (int packet = 0, tried = 0; packet < PACKETS_AT_A_SHAPE; packet++) {
        Shot alone[PACKET_SIZE], shots[PACKET_SIZE];
        for (int i = 0; i < PACKET_SIZE; i++)
            alone[i] = shots[i] =
                shot_toward(glance->projection, spread_in(bounds, packet * PACKET_SIZE + i));
        shots_fire(glance->tracer, object, alone, PACKET_SIZE);
        shots_fire(glance->tracer, NULL, shots, PACKET_SIZE);
        for (int i = 0; i < PACKET_SIZE; i++) {
            if (!alone[i].hits) continue;
            const Object *first = &scene->world.objects.items[world_index_of(scene, shots[i].id)];
            Located located;
            locate(scene, shots[i].id, &located);
            if (!shots[i].hits || first == object || !stops_light(&located)) return (Verdict){SHOWS, NULL};
            verdict = (Verdict){HIDDEN, located.object};
            is_flush &= shots[i].distance > alone[i].distance * (1 - 1e-9);
            if (tried == 0 || (solid && tried < PACKET_SIZE))
                solid = solid_round(
                    glance, vec_add(alone[i].origin, vec_scale(alone[i].direction, alone[i].distance)),
                    object);
            tried++;
        }
    }
    if (verdict.showing == SHOWS) return verdict;
    return is_flush ? (Verdict){COVERED, verdict.culprit} : solid ? (Verdict){BURIED, solid} : verdict;
}

static bool may_glow(const Scene *scene, const Object *object) {
    return scene->materials.has_emission &&
           (object->kind >= SHAPE_KIND_COUNT || object_model(object) ||
            material_has(material_at(&scene->materials, object->material), ATTRIBUTE_EMIT));
}

/* A plane is hidden by one that is parallel to it, and no farther from the camera. */
static Verdict examine_plane(const Glance *glance, const Object *object) {
    const Group *world = &glance->tracer->scene->world;
    Plane plane = object_placed_plane(object);
    Vec3 eye = glance->projection->camera.from;
    double height = vec_dot(plane.normal, eye) - plane.distance;
    for (size_t i = 0; i < world->objects.count && height != 0; i++) {
        const Object *other = &world->objects.items[i];
        if (other->kind != SHAPE_PLANE || other->is_clear || !glance->seen[i]) continue;
        Plane cover = object_placed_plane(other);
        double cosine = vec_dot(cover.normal, plane.normal),
               share = cosine * (vec_dot(cover.normal, eye) - cover.distance) / height;
        if (fabs(cosine) > 1 - 1e-12 && share > 0 && share <= 1)
            return (Verdict){share == 1 ? COVERED : BURIED, other};
    }
    return (Verdict){SHOWS, NULL};
}

static Verdict examine(const Glance *glance, size_t index) {
    const Scene *scene = glance->tracer->scene;
    const Projection *projection = glance->projection;
    const Object *object = &scene->world.objects.items[index];
    Bounds bounds = scene_object_bounds(object);
    if (object->kind == SHAPE_PLANE && !glance->seen[index]) return examine_plane(glance, object);
    if (glance->seen[index] || !bounds_is_finite(bounds) || bounds_is_empty(bounds) ||
        may_glow(scene, object))
        return (Verdict){SHOWS, NULL};
    double size = vec_length(bounds_size(bounds));
    Vec3 centre = bounds_centre(bounds);
    bool leaves_traces = glance->traces[index] >= FEWEST_TRACES;
    if (!may_be_in_view(projection, in_view_space(projection, bounds))) {
        /* A wall, or a card that throws light back. */
        bool surrounds = size > vec_length(vec_sub(centre, projection->camera.at));
        return (Verdict){leaves_traces || surrounds ? SHOWS : OUT_OF_VIEW, NULL};
    }
    if (share_of_picture(projection, bounds) < SPECK) return (Verdict){TOO_SMALL, NULL};
    Verdict verdict = find_cover(glance, object, bounds);
    return verdict.showing == HIDDEN && leaves_traces ? (Verdict){SHOWS, NULL} : verdict;
}

typedef struct PointText {
    char text[48];
} PointText;

static PointText point_text(Vec3 point, double size) {
    for (int axis = 0; axis < 3; axis++)
        point.axis[axis] = fabs(point.axis[axis]) < size / 1000 ? 0 : rounded(point.axis[axis], 3);
    PointText shown;
    snprintf(shown.text, sizeof shown.text, "%g %g %g", point.x, point.y, point.z);
    return shown;
}

static void warn_of(const Glance *glance, const Object *object, Verdict verdict) {
    const Scene *scene = glance->tracer->scene;
    Context *context = scene->context;
    Span span = object_span(object);
    if (object->kind == SHAPE_PLANE) {
        diag_warning(context, span, "this plane does not show: another covers all of it");
        note_shape(scene, verdict.culprit);
        diag_hint(context,
                  "a PLANE has no edges: keep one of them, or for a wall, turn it, as in PLANE 0 0 1  -5");
        return;
    }
    Bounds bounds = scene_object_bounds(object);
    double size = vec_reach(bounds_size(bounds));
    PointText centre = point_text(bounds_centre(bounds), size);
    if (verdict.showing == OUT_OF_VIEW) {
        diag_warning(context, span, "this is out of the camera's view, at %s", centre.text);
        diag_hint(context, "move it, aim the camera with AT %s, or leave out FROM and AT to have all framed",
                  centre.text);
    } else if (verdict.showing == TOO_SMALL) {
        diag_warning(context, span, "this is too small to see: it is %.3g across, and %.3g from the camera",
                     size, vec_length(vec_sub(bounds_centre(bounds), glance->projection->camera.from)));
        diag_hint(context, "%s",
                  glance->projection->camera.fov > 120
                      ? "a smaller FOV zooms in: try FOV 40"
                      : "make it larger with SCALE, or bring the camera and the other shapes nearer");
    } else if (verdict.showing == COVERED && verdict.culprit->place == object->place) {
        diag_warning(context, span, "this is drawn in the same place each time, so only the last shows");
        diag_hint(context, "let its place depend on the loop's counter, or give each call a TRANSLATE");
    } else {
        bool is_plane = verdict.culprit->kind == SHAPE_PLANE;
        bool is_floor = is_plane && object_placed_plane(verdict.culprit).normal.y > 0.9;
        diag_warning(context, span, "this does not show: at %s, it is %s a %s", centre.text,
                     verdict.showing == COVERED              ? "in the same place as"
                     : is_floor                              ? "under"
                     : verdict.showing == HIDDEN || is_plane ? "behind"
                                                             : "inside",
                     scene_shape_name(scene, verdict.culprit).text);
        note_shape(scene, verdict.culprit);
        diag_hint(context, "%s",
                  verdict.showing == BURIED && !is_plane ? "move it out, or give the outer shape MATERIAL "
                                                           "glass; to cut with it, put both in a DIFFERENCE"
                  : is_floor ? "raise it with TRANSLATE, or lower the plane: y is up"
                  : is_plane ? "a plane lies as far along its normal as its last number says: "
                               "for a wall behind, change that number's sign"
                             : "move one of them with TRANSLATE");
    }
}

/* Whether a statement fails to show each time that it has run. Of its copies in one place, the last does
 * show. */
static bool always_fails(const Scene *scene, const Verdict *verdicts, size_t index) {
    const Object *objects = scene->world.objects.items;
    size_t showing = 0;
    for (size_t i = 0; i < scene->world.objects.count; i++) {
        if (objects[i].place != objects[index].place) continue;
        if (i < index) return false;
        showing += verdicts[i].showing != verdicts[index].showing;
    }
    return showing <=
           (verdicts[index].showing == COVERED && verdicts[index].culprit->place == objects[index].place);
}

/* A shape is made about the origin, and a floor mostly passes through that. */
static void check_half_sunk(const Scene *scene) {
    const Object *objects = scene->world.objects.items, *floor = NULL, *sunk = NULL, *flush = NULL;
    bool are_all_sunk = true, is_doubtful = false;
    for (const Object *object = objects; object < objects + scene->world.objects.count; object++) {
        if (object->kind == SHAPE_PLANE) {
            Plane plane = object_placed_plane(object);
            if (plane.distance == 0 && plane.normal.y > 0.999 && !object->is_clear) floor = object;
            continue;
        }
        Bounds bounds = scene_object_bounds(object);
        Vec3 centre = bounds_centre(bounds), size = bounds_size(bounds);
        bool is_sunk =
            bounds_is_finite(bounds) && size.y > vec_reach(size) / 8 && fabs(centre.y) < size.y / 1000;
        if (bounds_is_finite(bounds) && size.y > vec_reach(size) / 8 && fabs(bounds.high.y) < size.y / 1000)
            flush = object;
        are_all_sunk &= is_sunk;
        if (!is_sunk || is_doubtful) continue;
        /* Other shapes are often sunk on purpose, as a TORUS is for an arch. */
        is_doubtful = (vec_reach(centre) < size.y / 1000 || object->kind == SHAPE_BOX ||
                       object->kind == SHAPE_SPHERE) &&
                      scene->world.objects.count <= FEW_SHAPES;
        if (!sunk || is_doubtful) sunk = object;
    }
    if (!are_all_sunk && !is_doubtful) sunk = flush;
    if (!floor || !sunk) return;
    double depth = -scene_object_bounds(sunk).low.y;
    diag_warning(scene->context, object_span(sunk), "%s",
                 sunk == flush ? "all of this but its top is under the floor"
                               : "half of this is under the floor, which passes through its centre");
    note_shape(scene, floor);
    diag_hint(scene->context, "to stand it on the floor, end its block with TRANSLATE 0 %.4g 0", depth);
}

void check_shapes_show(const Glance *glance) {
    const Scene *scene = glance->tracer->scene;
    const Object *objects = scene->world.objects.items;
    size_t count = scene->world.objects.count, finite = 0, counts[COVERED + 1] = {0};
    const Camera *camera = &glance->projection->camera;
    if (count > MOST_SHAPES_CHECKED || camera->is_panorama || camera->near > 0) return;
    Verdict verdicts[MOST_SHAPES_CHECKED];
    for (size_t i = 0; i < count; i++) {
        verdicts[i] = examine(glance, i);
        finite += objects[i].kind != SHAPE_PLANE;
        counts[verdicts[i].showing]++;
    }
    size_t warnings = 0;
    for (size_t i = 0; i < count && warnings < WARNINGS_OF_A_KIND; i++) {
        Showing showing = verdicts[i].showing;
        /* A close view of a larger scene leaves much out, and any view hides the far side of things. */
        bool is_usual = showing == OUT_OF_VIEW
                            ? counts[showing] < finite && (finite > FEW_SHAPES || counts[showing] > 2)
                        : showing == HIDDEN ? finite > 3
                                            : showing == SHOWS;
        if (is_usual || !always_fails(scene, verdicts, i)) continue;
        warn_of(glance, &objects[i], verdicts[i]);
        warnings += counts[showing] == finite ? WARNINGS_OF_A_KIND : 1;
    }
    if (warnings == 0) check_half_sunk(scene);
}
