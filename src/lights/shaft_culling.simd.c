/* Finds out whether a light shines on all of a packet's points, by the shaft between them. */
#include "lights/shaft_culling.h"

#include "accel/shaft.h"
#include "lights/lamp.h"

/* Below this sine, rounding might have the receiver shade itself. */
#define LOWEST_LIGHT 1e-6
#define LEAST_SQUARENESS 0.1

/* A rotation and then a very uneven scale lose so many digits that the receiver may shade itself. The measure
 * is the volume of the box with the matrix's rows for edges, over what it would be with right angles. */
static bool is_very_skew(const Transform *to_local) {
    Vec3 x = vec_from(to_local->m[0]), y = vec_from(to_local->m[1]), z = vec_from(to_local->m[2]);
    return !(fabs(vec_dot(vec_cross(x, y), z)) >
             LEAST_SQUARENESS * vec_reach(x) * vec_reach(y) * vec_reach(z));
}

bool flat_receiver_find(const Tracer *tracer, const Interactions *points, FlatReceiver *receiver) {
    const Group *world = &tracer->scene->world;
    size_t index = ((uintptr_t)points->lone_flat - (uintptr_t)world->objects.items) / sizeof(Object);
    Mask entering = points->boundaries.entering;
    if (!points->lone_flat || index >= world->objects.count || points->placed != ALL_RAYS ||
        (entering && entering != ALL_RAYS) || tracer->work)
        return false;
    if (points->lone_flat->to_local && is_very_skew(points->lone_flat->to_local)) return false;
    receiver->object = (uint32_t)index;
    receiver->point = vecs_ray(points->position, 0);
    receiver->normal = vecs_ray(points->geometric_normal, 0);
    Vecs low = points->position[0], high = low;
    for (int c = 1; c < CHUNK_COUNT; c++) {
        Vecs at = points->position[c];
        low = (Vecs){lanes_min(low.x, at.x), lanes_min(low.y, at.y), lanes_min(low.z, at.z)};
        high = (Vecs){lanes_max(high.x, at.x), lanes_max(high.y, at.y), lanes_max(high.z, at.z)};
    }
    receiver->bounds = (Bounds){vec3(lanes_least(low.x), lanes_least(low.y), lanes_least(low.z)),
                                vec3(-lanes_least(-high.x), -lanes_least(-high.y), -lanes_least(-high.z))};
    return true;
}

bool shaft_is_open(const Scene *scene, const FlatReceiver *receiver, const Light *light) {
    Vec3 reach = lamp_reach(light), toward = light->position;
    if (!light->is_sun) toward = vec_sub(toward, receiver->point);
    double height = vec_dot(toward, receiver->normal) - vec_dot(reach, vec_abs(receiver->normal));
    double span = vec_reach(toward) + vec_reach(reach);
    if (!(height > LOWEST_LIGHT * (span + (light->is_sun ? 0 : vec_reach(bounds_size(receiver->bounds))))))
        return false;

    Bounds lamp = bounds_padded(bounds_around(light->position, reach),
                                ERROR_PER_DISTANCE * (span + vec_reach(light->position)));
    Shaft shaft = {bounds_padded(receiver->bounds, ERROR_PER_DISTANCE * bounds_reach(receiver->bounds)),
                   lamp.low, lamp.high, RAY_ENDLESS};
    if (!light->is_sun)
        shaft =
            (Shaft){shaft.start, vec_sub(lamp.low, shaft.start.low), vec_sub(lamp.high, shaft.start.high), 1};
    return shaft_is_empty(&scene->world.tree, &shaft, receiver->object);
}
