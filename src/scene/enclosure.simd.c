/* A point is inside the solids that an endless ray from it crosses an odd number of times. */
#include "scene/enclosure.h"

typedef struct Counter {
    HitCollector collector; /* first, so that its address is this one's */
    const Scene *scene;
    Enclosures *found;
    Enclosure current; /* all the crossings of one solid come together */
    bool odd;
} Counter;

static void finish_solid(Counter *counter) {
    Enclosures *found = counter->found;
    if (!counter->odd || found->count == MEDIA_MOST) return;
    int at = found->count++;
    for (; at > 0 && found->of[at - 1].distance > counter->current.distance; at--)
        found->of[at] = found->of[at - 1];
    found->of[at] = counter->current;
}

static void count_crossing(HitCollector *collector, const Intersections *crossings) {
    Counter *counter = (Counter *)collector;
    double id = id_of_rank(crossings->rank[0]), distance = crossings->distance[0];
    Located located;
    locate(counter->scene, id, &located);
    if (!(distance > 0) || !object_is_solid(located.object)) return;
    Enclosure here = {located.solid == NOT_CSG ? id : located.solid, id, distance};
    if (here.solid != counter->current.solid) {
        finish_solid(counter);
        counter->odd = false;
        counter->current = here;
    }
    if (distance < counter->current.distance) counter->current = here;
    counter->odd = !counter->odd;
}

void find_enclosures(Tracer *tracer, Vec3 point, Enclosures *enclosures) {
    Counter counter = {.scene = tracer->scene, .found = enclosures, .current = {.solid = -1}};
    counter.collector.each = count_crossing;
    counter.collector.traversal.far.chunk[0] = lanes(RAY_ENDLESS);
    enclosures->count = 0;
    /* Upward, to leave a sea by its surface, but along no axis or diagonal. */
    Rays ray = {.origin = {vecs(point)}, .direction = {vecs(vec_unit(vec3(0.2371, 0.9113, 0.3359)))}};
    scene_collect(tracer, &ray, 1, &counter.collector, COLLECT_EACH, COLLECT_EACH);
    finish_solid(&counter);
}

void find_media(Tracer *tracer, Vec3 point, Media *media) {
    media->count = 0;
    if (!tracer->scene->materials.has_glass) return;
    Enclosures around;
    find_enclosures(tracer, point, &around);
    for (int i = around.count - 1; i >= 0; i--) {
        Located located;
        locate(tracer->scene, around.of[i].id, &located);
        Medium medium = located_medium(&located, located.material);
        if (material_has(located.material, ATTRIBUTE_TRANSMIT) &&
            material_number(located.material, ATTRIBUTE_THIN) == 0)
            media_enter(media, &medium);
    }
}
