/* Sorts each ray's crossings of a shape's pieces, and keeps those that lead into or out of them all. */
#include "shapes/winding.h"

enum { END_OF_LIST = -1, FEW_CROSSINGS = 24 };

typedef struct WindingCrossing {
    double distance;
    uint32_t part;
    bool enters;
    int32_t next; /* of the same ray */
} WindingCrossing;

void winding_begin(Winding *winding, HitCollector *collector) {
    winding->collector = collector;
    winding->met = 0;
    memset(winding->last, END_OF_LIST, sizeof winding->last);
    collector->scratch->windings.count = 0;
}

void winding_add(Winding *winding, int ray, double distance, uint32_t part, bool enters) {
    Scratch *scratch = winding->collector->scratch;
    if (scratch->windings.count >= INT32_MAX / 2 ||
        !array_push(&scratch->windings, (WindingCrossing){distance, part, enters, winding->last[ray]})) {
        winding->collector->traversal.out_of_memory = true;
        return;
    }
    winding->last[ray] = (int32_t)scratch->windings.count - 1;
    winding->met |= mask_of_ray(ray);
}

/* The order is total, so that the order in which the pieces were visited does not show. */
static int farther_first(const void *left, const void *right) {
    const WindingCrossing *a = left, *b = right;
    if (a->distance != b->distance) return a->distance > b->distance ? -1 : 1;
    if (a->enters != b->enters) return a->enters - b->enters;
    return (a->part < b->part) - (a->part > b->part);
}

/* Copies a ray's crossings to `list` in order, and gives their number. */
static size_t sort_crossings(const Winding *winding, int ray, WindingCrossing *list) {
    const WindingCrossing *all = winding->collector->scratch->windings.items;
    size_t count = 0;
    for (int32_t from = winding->last[ray]; from != END_OF_LIST; from = all[from].next) {
        size_t at = count++;
        for (; count <= FEW_CROSSINGS && at > 0 && farther_first(&all[from], &list[at - 1]) < 0; at--)
            list[at] = list[at - 1];
        list[at] = all[from];
    }
    if (count > FEW_CROSSINGS) qsort(list, count, sizeof *list, farther_first);
    return count;
}

/* Leaves the union's crossings at the start of the list, and gives their number. */
static size_t keep_surface(WindingCrossing *list, size_t count, double tolerance) {
    size_t kept = 0;
    int depth = 0;
    for (size_t i = 0; i < count; i++) {
        bool was_outside = depth == 0;
        depth += list[i].enters ? -1 : 1;
        if (!was_outside && depth != 0) continue;
        if (was_outside && kept > 0 &&
            list[kept - 1].distance - list[i].distance <= tolerance + list[i].distance * ERROR_PER_DISTANCE)
            kept--;
        else
            list[kept++] = list[i];
    }
    return kept;
}

void winding_report(const Winding *winding, const Rays *rays, double tolerance) {
    HitCollector *collector = winding->collector;
    Scratch *scratch = collector->scratch;
    if (!winding->met) return;
    if (!array_reserve(&scratch->windings, 2 * scratch->windings.count)) {
        collector->traversal.out_of_memory = true;
        return;
    }
    WindingCrossing *list = scratch->windings.items + scratch->windings.count;
    FOR_BITS (ray, winding->met) {
        size_t count = keep_surface(list, sort_crossings(winding, ray, list),
                                    tolerance / vec_reach(vecs_ray(rays->direction, ray)));
        while (count-- > 0) {
            collector_add(collector, ray / LANE_COUNT, 1U << ray % LANE_COUNT, lanes(list[count].distance),
                          lanes(list[count].part));
            if (collector->mode != COLLECT_EACH && list[count].distance > 0) break;
        }
    }
}
