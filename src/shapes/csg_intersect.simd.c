/* Finds where rays cross the surface of a Csg.
 *
 * The members' crossings are gathered across the lanes. Each ray's are then sorted and swept from the far
 * end, where the ray is outside everything. Crossings within tolerance of each other are one event, which
 * counts only if it leaves the ray on the other side of the result: that is what removes skins and seams.
 * Neighbouring rays mostly cross the same members in the same order, and then one sweep serves them all. */
#include <stdlib.h>

#include "shapes/collector.h"
#include "shapes/csg.h"

enum { NO_REPORT = -1, FEW_CROSSINGS = 24 };

/* The sine of the angle within which faces from a rounded file are parallel: about a degree. */
#define PARALLEL_SINE 0.02

/* The crossings that a member reported for one chunk. The heap is not aligned for lanes. */
typedef struct CsgReport {
    double distance[LANE_COUNT], part[LANE_COUNT], member[LANE_COUNT];
    Bits bits;
    int32_t next; /* of the same chunk */
} CsgReport;

/* One lane of a report. */
typedef struct CsgCrossing {
    double distance;
    const CsgReport *report;
    uint32_t member, part;
    bool ends_event; /* the next nearer crossing is not flush with it */
} CsgCrossing;

typedef struct Gathering {
    HitCollector collector; /* first, so that its address is this one's */
    const Csg *csg;
    const Rays *rays;
    double tolerance; /* of the member in hand, whose index is the collector's rank */
    Column per_speed; /* turns a local length into a distance along the ray */
    const HitCollector *outer;
    Mask met; /* the rays with a crossing that it may want */
    int32_t last[CHUNK_COUNT];
} Gathering;

static void gather_crossings(HitCollector *collector, const Intersections *found) {
    Gathering *gathering = (Gathering *)collector;
    Scratch *scratch = collector->scratch;
    Lanes tolerance = gathering->tolerance * gathering->per_speed.chunk[found->chunk];
    Bits bits = found->bits & lanes_less(-tolerance, found->distance);
    if (!bits) return;
    if (scratch->reports.count == INT32_MAX ||
        !array_reserve(&scratch->reports, scratch->reports.count + 1)) {
        collector->traversal.out_of_memory = true;
        return;
    }
    CsgReport *report = &scratch->reports.items[scratch->reports.count];
    lanes_store(report->distance, found->distance);
    lanes_store(report->part, found->part);
    lanes_store(report->member, found->rank);
    report->bits = bits;
    report->next = gathering->last[found->chunk];
    gathering->last[found->chunk] = (int32_t)scratch->reports.count++;
    if (gathering->outer->mode != COLLECT_EACH)
        bits &= collector_in_range(gathering->outer, found->chunk, found->distance);
    gathering->met |= mask_of_chunk(bits, found->chunk);
}

/* A ray is behind all the planes from the last that it enters to the first that it leaves. */
static void intersect_walls(const CsgMember *walls, const Rays *rays, Mask mask, HitCollector *collector) {
    FOR_CHUNKS (c, mask) {
        Lanes enter = lanes(-RAY_ENDLESS), leave = lanes(2 * RAY_ENDLESS), entered = lanes(collector->rank),
              left = entered;
        for (uint32_t i = 0; i < walls->run; i++) {
            Vecs normal = vecs(walls[i].wall.normal);
            Lanes climb = lanes_nonzero(vecs_dot(rays->direction[c], normal));
            Lanes distance = (walls[i].wall.distance - vecs_dot(rays->origin[c], normal)) / climb;
            Bits inward = lanes_less(climb, lanes(0));
            Bits later = inward & lanes_less(enter, distance), sooner = ~inward & lanes_less(distance, leave);
            lanes_put(&enter, later, distance);
            lanes_put(&entered, later, lanes(collector->rank + i));
            lanes_put(&leave, sooner, distance);
            lanes_put(&left, sooner, lanes(collector->rank + i));
        }
        Bits bits = mask_chunk(mask, c) & lanes_less(enter, leave);
        collector_add_ranked(collector, c, bits, enter, lanes(0), entered);
        collector_add_ranked(collector, c, bits, leave, lanes(0), left);
    }
}

static void gather_member(void *user, uint32_t index, Mask mask) {
    Gathering *gathering = user;
    const CsgMember *member = &gathering->csg->members.items[index];
    gathering->collector.rank = index;
    gathering->tolerance = member->tolerance;
    if (member->run == 1)
        object_intersect(&member->object, gathering->rays, mask, &gathering->collector);
    else if (member->run)
        intersect_walls(member, gathering->rays, mask, &gathering->collector);
}

static int farther_first(const void *a, const void *b) {
    double first = ((const CsgCrossing *)a)->distance, second = ((const CsgCrossing *)b)->distance;
    return (first < second) - (first > second);
}

static int earlier_member_first(const void *a, const void *b) {
    const CsgCrossing *first = a, *second = b;
    if (first->member != second->member) return first->member < second->member ? -1 : 1;
    return (first->part > second->part) - (first->part < second->part);
}

ALWAYS_INLINE void sort(CsgCrossing *list, size_t count, int (*order)(const void *, const void *)) {
    if (count > FEW_CROSSINGS) {
        qsort(list, count, sizeof *list, order);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        CsgCrossing moving = list[i];
        size_t at = i;
        for (; at > 0 && order(&moving, &list[at - 1]) < 0; at--) list[at] = list[at - 1];
        list[at] = moving;
    }
}

/* Passes into or out of a member. True if that passes into or out of the result. */
ALWAYS_INLINE bool pass_member(const Csg *csg, int32_t *counts, uint32_t member) {
    const CsgNode *nodes = csg->nodes.items;
    uint32_t node = csg->members.items[member].node;
    int32_t change = (counts[node] ^= 1) ? 1 : -1;
    while (node != 0) {
        uint32_t parent = nodes[node].parent;
        int32_t before = counts[parent], need = nodes[parent].need;
        counts[parent] += change * nodes[node].weight;
        change = (counts[parent] >= need) - (before >= need);
        if (change == 0) return false;
        node = parent;
    }
    return true;
}

/* Passes all the crossings of an event, and gives the one whose surface shows, or NULL. Taking them in the
 * members' order, not by their distances, keeps rounding from choosing the colour of a flush face. */
ALWAYS_INLINE const CsgCrossing *pass_event(const Csg *csg, int32_t *counts, CsgCrossing *event, size_t count,
                                            bool inside) {
    if (count == 1) return pass_member(csg, counts, event->member) ? event : NULL;
    sort(event, count, earlier_member_first);
    const CsgCrossing *shown = NULL;
    bool changed = false;
    for (size_t i = 0; i < count; i++) {
        const CsgCrossing *crossing = &event[inside ? i : count - 1 - i];
        if (!pass_member(csg, counts, crossing->member)) continue;
        changed = !changed;
        if (!inside || !shown) shown = crossing;
    }
    return changed ? shown : NULL;
}

/* The unit normal at a crossing, in the Csg's space. */
static Vec3 normal_at(const Gathering *gathering, int ray, const CsgCrossing *crossing) {
    const Object *object = &gathering->csg->members.items[crossing->member].object;
    NormalQuery query = {.context = gathering->collector.traversal.context,
                         .bits = 1,
                         .origin = vecs(vecs_ray(gathering->rays->origin, ray)),
                         .direction = vecs(vecs_ray(gathering->rays->direction, ray)),
                         .distance = lanes(crossing->distance),
                         .part = lanes(crossing->part)};
    if (object->to_local) {
        query.origin = vecs_transform_point(object->to_local, query.origin);
        query.direction = vecs_transform_vector(object->to_local, query.direction);
    }
    shape_types[object->kind]->normal(object_shape(object), &query);
    if (object->to_local) query.normal = vecs_transform_normal(object->to_local, query.normal);
    return vec_unit(vecs_lane(&query.normal, 0));
}

/* Whether two crossings of a ray are at one place. Leaves in `alike` the lanes of which the same is certain.
 *
 * A file's rounding parts faces that were meant to be flush. But faces that meet at an angle are that close
 * along every edge, and there the order of the crossings is the truth. */
ALWAYS_INLINE bool are_flush(const Gathering *gathering, int ray, const CsgCrossing *far,
                             const CsgCrossing *near, Bits *alike) {
    const CsgMember *a = &gathering->csg->members.items[far->member],
                    *b = &gathering->csg->members.items[near->member];
    Bits own = 1U << ray % LANE_COUNT;
    Lanes per_speed = gathering->per_speed.chunk[ray / LANE_COUNT],
          nearer = lanes_load(near->report->distance);
    Lanes gap = lanes_load(far->report->distance) - nearer;
    Lanes spare = (a->tolerance + b->tolerance) * per_speed + nearer * ERROR_PER_DISTANCE - gap;
    Bits apart = lanes_less(spare, lanes(0));
    if (apart & own) {
        *alike &= apart;
        return false;
    }
    Bits flush = lanes_at_most((a->rounding + b->rounding) * per_speed, spare) &
                 lanes_at_most(lanes(0), gap) & lanes_equal(lanes_load(far->report->part), lanes(far->part)) &
                 lanes_equal(lanes_load(near->report->part), lanes(near->part));
    *alike &= flush & own ? flush : own;
    return flush & own || vec_length(vec_cross(normal_at(gathering, ray, far),
                                               normal_at(gathering, ray, near))) < PARALLEL_SINE;
}

/* Lists a ray's crossings from the far end, and parts them into events. Leaves in `alike` the lanes whose
 * lists would be the same. */
ALWAYS_INLINE size_t list_crossings(const Gathering *gathering, int ray, CsgCrossing *list, Bits *alike) {
    const CsgReport *reports = gathering->collector.scratch->reports.items;
    int lane = ray % LANE_COUNT;
    size_t count = 0;
    for (int32_t at = gathering->last[ray / LANE_COUNT]; at != NO_REPORT; at = reports[at].next) {
        const CsgReport *report = &reports[at];
        if (!(report->bits >> lane & 1)) {
            *alike &= ~report->bits;
            continue;
        }
        list[count++] = (CsgCrossing){report->distance[lane], report, (uint32_t)report->member[lane],
                                      (uint32_t)report->part[lane], true};
        Bits ahead = lanes_less(lanes(0), lanes_load(report->distance));
        *alike &= report->bits & (ahead >> lane & 1 ? ahead : ~ahead) &
                  lanes_equal(lanes_load(report->member), lanes(report->member[lane]));
    }
    sort(list, count, farther_first);
    for (size_t i = 1; i < count; i++)
        list[i - 1].ends_event = !are_flush(gathering, ray, &list[i - 1], &list[i], alike);
    return count;
}

/* Whether the swept point is in a member, and in every operation above it that is below `top`. */
static bool is_within(const Csg *csg, const int32_t *counts, uint32_t node, uint32_t top) {
    for (; node > top; node = csg->nodes.items[node].parent)
        if (counts[node] < csg->nodes.items[node].need) return false;
    return true;
}

static int by_body(const void *body, const void *cut) {
    uint32_t wanted = *(const uint32_t *)body, found = ((const CsgMember *)cut)->body;
    return (wanted > found) - (wanted < found);
}

/* The index of the cutter's face for the last member that holds the swept point, which is inside the result.
 * Any such member is among the ray's crossings. */
static uint32_t find_cut_face(const Csg *csg, const int32_t *counts, uint32_t index, const CsgCrossing *list,
                              size_t count) {
    const CsgMember *members = csg->members.items, *cutter = &members[index];
    for (size_t i = 0; i < count; i++) {
        uint32_t body = list[i].member;
        while (members[body].run == 0) body--;
        if (!counts[members[body].node]) continue;
        const CsgMember *cut =
            bsearch(&body, members + cutter->first_cut, cutter->cut_count, sizeof *cut, by_body);
        if (cut && cut > members + index && is_within(csg, counts, members[body].node, cutter->cut_node))
            index = (uint32_t)(cut - members);
    }
    return index;
}

/* Passing an event's crossings again goes back to its other side. */
static void pass_back(const Csg *csg, int32_t *counts, const CsgCrossing *event, size_t count) {
    for (size_t i = 0; i < count; i++) pass_member(csg, counts, event[i].member);
}

/* Sweeps the first of a chunk's `waiting` rays, and gives the lanes that it stood for. Their nearest
 * crossings are left in `nearest`. The others matter only to COLLECT_EACH. */
static Bits sweep(const Gathering *gathering, Bits waiting, HitCollector *collector, Intersections *nearest) {
    const Csg *csg = gathering->csg;
    CsgCrossing *list = collector->scratch->crossings.items;
    int32_t *counts = collector->scratch->counts.items;
    Bits alike = waiting;
    size_t count = list_crossings(gathering, nearest->chunk * LANE_COUNT + first_bit(waiting), list, &alike);

    bool inside = false;
    for (size_t first = 0, end; first < count; first = end) {
        for (end = first + 1; !list[end - 1].ends_event;) end++;
        const CsgCrossing event = list[end - 1];
        const CsgCrossing *shown = pass_event(csg, counts, list + first, end - first, inside);
        if (!shown) continue;
        bool enters = inside;
        inside = !inside;
        if (event.distance <= 0) continue;
        uint32_t face = shown->member;
        if (csg->members.items[face].cut_count) {
            if (enters) pass_back(csg, counts, list + first, end - first);
            face = find_cut_face(csg, counts, face, list, count);
            if (enters) pass_back(csg, counts, list + first, end - first);
        }
        Lanes part = lanes_load(shown->report->part);
        lanes_put(&nearest->distance, alike, lanes_load(event.report->distance));
        lanes_put(&nearest->part, alike, enters ? part : -1 - part);
        lanes_put(&nearest->rank, alike, lanes(collector->rank + face));
        if (collector->mode == COLLECT_EACH)
            collector_add_ranked(collector, nearest->chunk, alike, nearest->distance, nearest->part,
                                 nearest->rank);
        else
            nearest->bits |= alike;
    }
    for (size_t i = 0; i < count; i++)
        if (counts[csg->members.items[list[i].member].node]) pass_member(csg, counts, list[i].member);
    return alike;
}

static bool make_room(Scratch *scratch, size_t node_count) {
    if (!array_reserve(&scratch->crossings, scratch->reports.count) ||
        !array_reserve(&scratch->counts, node_count))
        return false;
    while (scratch->counts.count < node_count) scratch->counts.items[scratch->counts.count++] = 0;
    return true;
}

void csg_intersect(const Csg *csg, const Rays *rays, Mask mask, HitCollector *collector) {
    /* Whether a ray starts inside a member shows only in all of its crossings, so members get an endless
     * search. But one whose box lies beyond the range is outside all the way, and need not be visited. */
    Gathering gathering;
    gathering.collector.mode = COLLECT_EACH;
    gathering.collector.each = gather_crossings;
    gathering.collector.scratch = collector->scratch;
    gathering.collector.error_bound = 0;
    Traversal *endless = &gathering.collector.traversal;
    traversal_begin(endless, &collector->traversal, mask, RAY_ENDLESS);
    gathering.outer = collector;
    gathering.met = 0;
    gathering.csg = csg;
    gathering.rays = rays;
    FOR_CHUNKS (c, mask) gathering.per_speed.chunk[c] = 1 / vecs_reach(rays->direction[c]);
    memset(gathering.last, NO_REPORT, sizeof gathering.last);
    collector->scratch->reports.count = 0;
    tree_traverse(&csg->tree, rays, mask, &collector->traversal,
                  (Visitor){gather_member, &gathering, false, csg->members.items, sizeof(CsgMember)});
    if (endless->out_of_memory || !make_room(collector->scratch, csg->nodes.count)) {
        collector->traversal.out_of_memory = true;
        return;
    }
    FOR_CHUNKS (c, gathering.met) {
        Intersections nearest = {.chunk = c};
        for (Bits waiting = mask_chunk(gathering.met, c); waiting;)
            waiting &= ~sweep(&gathering, waiting, collector, &nearest);
        collector_add_ranked(collector, c, nearest.bits, nearest.distance, nearest.part, nearest.rank);
    }
}
