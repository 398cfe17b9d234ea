/* The later shapes of a DIFFERENCE, and those of an INTERSECTION, that leave no mark on the outside of it. */
#include "render/checks/checks.h"

enum { MOST_MEMBERS = 32, MOST_CUTTERS = 32, PACKETS_AT_A_CUTTER = 24 };

/* A statement, which may have run many times. */
typedef struct Cutter {
    const Object *shape, *whole;
    CsgOperation operation;
    bool shows;
} Cutter;

/* CSG_MEMBER if it does not cut. */
static CsgOperation cut_made_by(const Csg *csg, const CsgMember *member) {
    for (uint32_t node = member->node; node > 0; node = csg->nodes.items[node].parent) {
        CsgOperation above = csg->nodes.items[csg->nodes.items[node].parent].operation;
        if (above == CSG_UNION) continue;
        bool cuts = above == CSG_DIFFERENCE ? csg_node_cuts(csg, node)
                                            : node == member->node && member->object.kind != SHAPE_PLANE;
        return cuts ? above : CSG_MEMBER;
    }
    return CSG_MEMBER;
}

/* Shoots at the cutter from all sides. */
static bool leaves_mark(Tracer *tracer, const Object *whole, const CsgMember *member) {
    Bounds outer = scene_object_bounds(whole);
    if (bounds_is_empty(member->bounds)) return false;
    if (!bounds_is_finite(member->bounds)) return true;
    double away = 2 * vec_length(bounds_size(bounds_union(outer, member->bounds)));
    for (int packet = 0; packet < PACKETS_AT_A_CUTTER; packet++) {
        Shot shots[PACKET_SIZE];
        for (int i = 0; i < PACKET_SIZE; i++) {
            int index = packet * PACKET_SIZE + i;
            Vec3 direction = vec_sub(spread_point(index * index % 1009 + 1), vec3(0.5, 0.5, 0.5));
            /* A deep hole shows only along its axis. */
            if (i % 2) direction.axis[i % 3] *= 100;
            direction = vec_unit(direction);
            shots[i] = (Shot){.origin = vec_sub(spread_in(member->bounds, index), vec_scale(direction, away)),
                              .direction = direction};
        }
        shots_fire(tracer, whole, shots, PACKET_SIZE);
        for (int i = 0; i < PACKET_SIZE; i++) {
            Located located;
            if (!shots[i].hits) continue;
            locate(tracer->scene, shots[i].id, &located);
            if (located.object->place == member->object.place) return true;
        }
    }
    return false;
}

static void warn_of_cutter(const Scene *scene, const Cutter *cutter) {
    const Csg *csg = cutter->whole->pointer;
    if (cutter->operation == CSG_INTERSECTION) {
        diag_warning(scene->context, object_span(cutter->shape),
                     "this %s trims nothing: the rest of the INTERSECTION is wholly inside it",
                     scene_shape_name(scene, cutter->shape).text);
        diag_hint(scene->context, "make it smaller or move it, until their surfaces cross");
        return;
    }
    Bounds bounds = object_shape_bounds(cutter->shape);
    bool is_within = box_holds(csg->bounds, bounds.low) && box_holds(csg->bounds, bounds.high);
    diag_warning(scene->context, object_span(cutter->shape), "this %s cuts nothing that shows: it %s",
                 scene_shape_name(scene, cutter->shape).text,
                 is_within ? "does not reach the surface of what it cuts" : "misses what it is to cut");
    diag_hint(scene->context,
              "make it larger or move it, until it crosses the surface of the DIFFERENCE's first shape");
}

void check_cutters(Tracer *tracer, const Projection *projection) {
    const Scene *scene = tracer->scene;
    Cutter cutters[MOST_CUTTERS];
    size_t count = 0;
    if (scene->world.objects.count > MOST_SHAPES_CHECKED || projection->camera.near > 0) return;
    for (size_t i = 0; i < scene->world.objects.count; i++) {
        const Object *whole = &scene->world.objects.items[i];
        const Csg *csg = whole->kind == OBJECT_CSG ? whole->pointer : NULL;
        if (!csg || csg->members.count > MOST_MEMBERS) continue;
        /* A hollow is meant in glass, and round the camera. */
        bool shows_inside = whole->is_clear || !bounds_is_finite(csg->bounds) ||
                            box_holds(csg->bounds, projection->camera.from);
        for (const CsgMember *member = csg->members.items; member < array_end(&csg->members); member++) {
            CsgOperation operation = cut_made_by(csg, member);
            if (operation == CSG_MEMBER) continue;
            size_t at = 0;
            while (at < count && cutters[at].shape->place != member->object.place) at++;
            if (at == MOST_CUTTERS) return;
            if (at == count) cutters[count++] = (Cutter){&member->object, whole, operation, false};
            if (!cutters[at].shows)
                cutters[at].shows =
                    shows_inside ? !bounds_is_empty(member->bounds) : leaves_mark(tracer, whole, member);
        }
    }
    for (size_t i = 0, warnings = 0; i < count && warnings < WARNINGS_OF_A_KIND; i++)
        if (!cutters[i].shows && !context_cancelled(scene->context)) {
            warn_of_cutter(scene, &cutters[i]);
            warnings++;
        }
}
