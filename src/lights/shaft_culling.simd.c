/* Finds out whether a light shines on all of a packet's points, by the shaft between them. */
#include "lights/shaft_culling.h"

#include "accel/shaft.h"

/* Below this sine, rounding might have the ground shade itself. */
#define LOWEST_LIGHT 1e-6
#define LEAST_SQUARENESS 0.1

/* A rotation and then a very uneven scale lose so many digits that the ground may shade itself. The measure
 * is the volume of the box with the matrix's rows for edges, over what it would be with right angles. */
static bool is_very_skew(const Transform *to_local) {
    Vec3 x = vec_from(to_local->m[0]), y = vec_from(to_local->m[1]), z = vec_from(to_local->m[2]);
    return !(fabs(vec_dot(vec_cross(x, y), z)) >
             LEAST_SQUARENESS * vec_reach(x) * vec_reach(y) * vec_reach(z));
}

bool ground_find(const Tracer *tracer, const Interactions *points, Ground *ground) {
    const Group *world = &tracer->scene->world;
    size_t index = ((uintptr_t)points->lone_flat - (uintptr_t)world->objects.items) / sizeof(Object);
    Mask entering = points->boundaries.entering;
    if (!points->lone_flat || index >= world->objects.count || points->placed != ALL_RAYS ||
        (entering && entering != ALL_RAYS) || tracer->work)
        return false;
    if (points->lone_flat->to_local && is_very_skew(points->lone_flat->to_local)) return false;
    ground->object = (uint32_t)index;
    ground->point = vecs_ray(points->position, 0);
    ground->normal = vecs_ray(points->flat, 0);
    Vecs low = points->position[0], high = low;
    for (int c = 1; c < CHUNK_COUNT; c++) {
        Vecs at = points->position[c];
        low = (Vecs){lanes_min(low.x, at.x), lanes_min(low.y, at.y), lanes_min(low.z, at.z)};
        high = (Vecs){lanes_max(high.x, at.x), lanes_max(high.y, at.y), lanes_max(high.z, at.z)};
    }
    ground->bounds = (Bounds){vec3(lanes_least(low.x), lanes_least(low.y), lanes_least(low.z)),
                              vec3(-lanes_least(-high.x), -lanes_least(-high.y), -lanes_least(-high.z))};
    return true;
}

/* Half the size of the box around a light; for a sun, at a distance of 1. */
static Vec3 light_reach(const Light *light) {
    if (light->is_area) return vec_scale(vec_add(vec_abs(light->area_u), vec_abs(light->area_v)), 0.5);
    double radius = light_radius(light);
    return vec3(radius, radius, radius);
}

bool ground_is_open_to(const Tracer *tracer, const Ground *ground, const Light *light) {
    Vec3 reach = light_reach(light), toward = light->position;
    if (!light->is_sun) toward = vec_sub(toward, ground->point);
    double height = vec_dot(toward, ground->normal) - vec_dot(reach, vec_abs(ground->normal));
    double span = vec_reach(toward) + vec_reach(reach);
    if (!(height > LOWEST_LIGHT * (span + (light->is_sun ? 0 : vec_reach(bounds_size(ground->bounds))))))
        return false;

    Bounds lamp = bounds_padded(bounds_around(light->position, reach),
                                ERROR_PER_DISTANCE * (span + vec_reach(light->position)));
    Shaft shaft = {bounds_padded(ground->bounds, ERROR_PER_DISTANCE * bounds_reach(ground->bounds)), lamp.low,
                   lamp.high, RAY_ENDLESS};
    if (!light->is_sun)
        shaft =
            (Shaft){shaft.start, vec_sub(lamp.low, shaft.start.low), vec_sub(lamp.high, shaft.start.high), 1};
    return shaft_is_empty(&tracer->scene->world.tree, &shaft, ground->object);
}
