/* A few hundred eye rays, which tell roughly what the picture will show. */
#include "render/checks/checks.h"
#include "scene/camera.h"
#include "scene/interaction.h"

void shots_fire(Tracer *tracer, const Object *only, Shot *shots, int count) {
    if (count == 0) return;
    Rays rays;
    Hits hits;
    for (int ray = 0; ray < PACKET_SIZE; ray++) {
        const Shot *shot = &shots[ray < count ? ray : 0];
        vecs_set_lane(&rays.origin[ray / LANE_COUNT], ray % LANE_COUNT, shot->origin);
        vecs_set_lane(&rays.direction[ray / LANE_COUNT], ray % LANE_COUNT, shot->direction);
    }
    const Group *world = &tracer->scene->world;
    Mask mask = ALL_RAYS >> (PACKET_SIZE - count);
    if (only) {
        PlacedObject placed = {world, (uint32_t)(only - world->objects.items), transform_identity(), 0};
        scene_intersect_object(tracer, &placed, &rays, mask, &hits);
    } else {
        scene_intersect(tracer, NULL, &rays, mask, &hits);
    }
    for (int ray = 0; ray < count; ray++) {
        shots[ray].hits = hits.found >> ray & 1;
        shots[ray].distance = shots[ray].hits ? hits.distance.ray[ray] : RAY_ENDLESS;
        shots[ray].id = shots[ray].hits ? id_of_rank(hits.best.rank.ray[ray]) : 0;
    }
}

static Vec3 of_ray(const Vecs *chunks, int ray) {
    return vecs_lane(&chunks[ray / LANE_COUNT], ray % LANE_COUNT);
}

static SeenPoint sight_of(const Scene *scene, const Rays *rays, const Hits *hits, const Interactions *points,
                          int ray) {
    const Lobes *lobes = &points->lobes;
    Mask bit = mask_of_ray(ray);
    Vec3 normal = of_ray(points->geometric_normal, ray), ahead = of_ray(rays->direction, ray);
    return (SeenPoint){.position = of_ray(points->position, ray),
                       .normal = normal,
                       .mirrored = vec_sub(ahead, vec_scale(normal, 2 * vec_dot(ahead, normal))),
                       .distance = hits->distance.ray[ray],
                       .id = id_of_rank(hits->best.rank.ray[ray]),
                       .object = world_index_of(scene, id_of_rank(hits->best.rank.ray[ray])),
                       .albedo = lobes->is_diffuse & bit ? vec_reach(of_ray(lobes->diffuse, ray)) : 0,
                       .is_mirror = (lobes->reflects & bit) && vec_reach(of_ray(lobes->reflect, ray)) > 0.25,
                       .is_clear = (lobes->transmits | lobes->has_gaps) & bit,
                       .is_dark =
                           !(lobes->is_physical & bit) &&
                           (!(lobes->is_diffuse & bit) || vec_reach(of_ray(lobes->diffuse, ray)) < 0.02)};
}

static void count_object(int *counts, size_t object) {
    if (object < MOST_SHAPES_CHECKED) counts[object]++;
}

static void look(Glance *glance, int first) {
    Tracer *tracer = glance->tracer;
    const Projection *projection = glance->projection;
    Column x, y, travelled;
    for (int ray = 0; ray < PACKET_SIZE; ray++) {
        x.ray[ray] = (first + ray + 0.5) / GLANCE_RAYS * projection->width;
        y.ray[ray] = fmod((first + ray + 0.5) * 0.6180339887, 1) * projection->height;
    }
    Rays rays;
    Hits hits;
    Interactions points;
    Boundaries also;
    camera_generate_rays(projection, &(Sampler){0}, &x, &y, ALL_RAYS, &rays, &travelled);
    scene_intersect(tracer, NULL, &rays, ALL_RAYS, &hits);
    if (!hits.found) return;
    interactions_of_hits(tracer, &rays, &travelled, &hits, &points, &also);
    Shot mirrored[PACKET_SIZE];
    int count = 0;
    for (Mask left = hits.found; left; left &= left - 1) {
        SeenPoint sight = sight_of(tracer->scene, &rays, &hits, &points, first_bit(left));
        glance->sights[glance->count++] = sight;
        count_object(glance->seen, sight.object);
        glance->sees_shapes |= tracer->scene->world.objects.items[sight.object].kind != SHAPE_PLANE;
        if (sight.is_mirror)
            mirrored[count++] = (Shot){.origin = sight.position, .direction = sight.mirrored};
    }
    shots_fire(tracer, NULL, mirrored, count);
    for (int i = 0; i < count; i++)
        if (mirrored[i].hits) count_object(glance->traces, world_index_of(tracer->scene, mirrored[i].id));
}

void glance_take(Glance *glance) {
    for (int first = 0; first < GLANCE_RAYS; first += PACKET_SIZE) look(glance, first);
}
