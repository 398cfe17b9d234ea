/* Finds where one ray crosses a prism that is twisted or rounded.
 *
 * Seen in the section, the ray is a curve, which is followed in legs that are nearly straight. Each wall,
 * fillet and corner near a leg is the zero set of a smooth function, whose roots are candidates. A point
 * between two candidates then tells whether the ray is inside there. So a false candidate does no harm, and
 * it does not matter how the fillets of a thin stroke run into each other. */
#include "shapes/prism_curved.h"

#include "shapes/jet.h"
#include "shapes/section_lanes.h"

enum { MOST_CANDIDATES = 16, MOST_LEGS_PER_RADIAN = 16 };

/* As shares of the prism's size: how far a leg may stray from its chord, by how much the surfaces overlap
 * their neighbours, and how near two candidates must be to count as one. */
#define LEG_FLATNESS 0x1p-6
#define OVERLAP 0x1p-40
#define SAME_PLACE 0x1p-48

/* In place of a part: the ray's origin, which is no crossing. */
#define NO_PART UINT32_MAX

typedef struct PrismCandidate {
    double t;
    uint32_t part;
} PrismCandidate;

/* The ray at one t, untwisted but not yet divided by the scale, which leaves the taper linear. */
typedef struct LegEnd {
    double t;
    Point2 point;
    double scale;
} LegEnd;

typedef struct PrismLeg {
    LegEnd from, to;
    double bend;   /* bounds the second derivative of the point */
    double margin; /* bounds its distance from the chord */
    double least_inset, most_inset;
} PrismLeg;

/* The least and the most distance from the axis, in the section. */
typedef struct PrismRing {
    double inner, outer;
} PrismRing;

typedef struct PrismSearch {
    const Prism *prism;
    const Section *section;
    HitCollector *collector;
    int chunk, lane;
    double start; /* the distance along the ray at which t is 0 */
    Point2 origin, direction;
    double height, climb;
    double closest;            /* the t at which the ray passes the axis */
    double overlap, tolerance; /* a length, and a step of t */
    bool is_done;

    bool inside;
    bool is_pending; /* `inside` holds only up to `pending`, which has yet to be judged */
    PrismCandidate pending;

    PrismLeg leg;
    uint32_t part;                              /* whose roots are being found */
    PrismCandidate candidates[MOST_CANDIDATES]; /* the nearest of the leg, in order */
    int candidate_count;
} PrismSearch;

ALWAYS_INLINE double height_at(const PrismSearch *search, double t) {
    return search->height + search->climb * t;
}

ALWAYS_INLINE LegEnd leg_end(const PrismSearch *search, double t) {
    double y = height_at(search, t);
    return (LegEnd){
        t, point2_rotate(point2_step(search->origin, search->direction, t), prism_untwist(search->prism, y)),
        prism_scale(search->prism, y)};
}

ALWAYS_INLINE Point2 in_section(LegEnd end) {
    return point2_scale(end.point, 1 / end.scale);
}

static bool holds(const PrismSearch *search, double t) {
    const Prism *prism = search->prism;
    Points2 point = points2(in_section(leg_end(search, t)));
    double inset = prism_inset(prism, height_at(search, t));
    return section_holds(search->section, point, 1) &&
           (inset == 0 || section_clears(search->section, point, inset, 1));
}

static void report(PrismSearch *search, PrismCandidate crossing) {
    double distance = search->start + crossing.t;
    collector_add(search->collector, search->chunk, 1U << search->lane, lanes(distance),
                  lanes(crossing.part));
    search->is_done = search->collector->mode != COLLECT_EACH && distance > 0;
}

/* Judges the pending candidate, given that there is no other before `next`. */
static void settle(PrismSearch *search, double next) {
    if (!search->is_pending) return;
    search->is_pending = false;
    if (holds(search, (search->pending.t + next) / 2) == search->inside) return;
    search->inside = !search->inside;
    if (search->pending.part != NO_PART) report(search, search->pending);
}

static void pass_candidate(PrismSearch *search, PrismCandidate candidate) {
    if (search->is_pending && candidate.t - search->pending.t <= search->tolerance) return;
    settle(search, candidate.t);
    search->is_pending = true;
    search->pending = candidate;
}

static void add_candidate(void *user, double t) {
    PrismSearch *search = user;
    PrismCandidate *candidates = search->candidates;
    int at = search->candidate_count;
    while (at > 0 && candidates[at - 1].t > t + search->tolerance) at--;
    if (at == MOST_CANDIDATES || (at > 0 && candidates[at - 1].t >= t - search->tolerance)) return;
    search->candidate_count += search->candidate_count < MOST_CANDIDATES;
    for (int i = search->candidate_count - 1; i > at; i--) candidates[i] = candidates[i - 1];
    candidates[at] = (PrismCandidate){t, search->part};
}

/* The surface in hand, as a function along the ray that is negative inside. With r the radius, h the rise
 * into the rounding and d the distance from the outline, a fillet is (r - d)^2 + h^2 = r^2. Round a corner
 * that is a torus, and squaring it rids d of its root. All lengths are times the scale. */
static Jet surface_function(const void *user, double t, double radius) {
    const PrismSearch *search = user;
    const Prism *prism = search->prism;
    const SectionEdge *edge = &prism->section.edges[search->part / 2];
    double y = height_at(search, t);
    Point2 untwist = prism_untwist(prism, y), point = point2_step(search->origin, search->direction, t);
    Point2 velocity = point2_step(search->direction, point2_right(point), prism->twist * search->climb);
    Jet scale = {prism_scale(prism, y), prism->flare * search->climb, 0};
    Point2 offset = point2_step(point2_rotate(point, untwist), edge->from, -scale.value);
    Point2 drift = point2_step(point2_rotate(velocity, untwist), edge->from, -scale.slope);
    Point2 along = section_edge_direction(edge);
    Jet outside = {point2_cross(offset, along), point2_cross(drift, along), search->leg.bend};
    if (search->leg.most_inset == 0) return outside;

    Jet rise = jet_mul((Jet){prism_rise(prism, y), search->climb, 0}, scale, radius);
    Jet rise_squared = jet_mul(rise, rise, radius);
    if (search->part == prism_wall_part(search->part / 2))
        return jet_step(rise_squared, jet_mul(outside, jet_step(outside, scale, 2 * prism->round), radius),
                        1);
    Jet ahead = {point2_dot(offset, along), point2_dot(drift, along), search->leg.bend};
    Jet distance_squared = jet_step(jet_mul(outside, outside, radius), jet_mul(ahead, ahead, radius), 1);
    Jet sum = jet_step(distance_squared, rise_squared, 1);
    return jet_step(jet_mul(sum, sum, radius),
                    jet_mul(jet_mul(scale, scale, radius), distance_squared, radius),
                    -4 * prism->round * prism->round);
}

/* A part of a leg, as shares of it. Empty if `from` is not below `to`. */
typedef struct LegPart {
    double from, to;
} LegPart;

/* Narrows it to where the ray may be at least `least` from the corner in that direction. */
ALWAYS_INLINE bool narrow(LegPart *part, const PrismLeg *leg, Point2 corner, Point2 direction, double least) {
    double level = point2_dot(corner, direction) + least;
    double at_from = point2_dot(leg->from.point, direction) - level * leg->from.scale + leg->margin;
    double at_to = point2_dot(leg->to.point, direction) - level * leg->to.scale + leg->margin;
    if (at_from < 0 && at_to < 0) return false;
    if (at_from < 0) part->from = greater(part->from, at_from / (at_from - at_to));
    if (at_to < 0) part->to = lesser(part->to, at_from / (at_from - at_to));
    return part->from < part->to;
}

ALWAYS_INLINE bool narrow_between(LegPart *part, const PrismLeg *leg, Point2 corner, Point2 direction,
                                  double least, double most) {
    return narrow(part, leg, corner, direction, least) &&
           narrow(part, leg, corner, point2_scale(direction, -1), -most);
}

static void find_roots(PrismSearch *search, uint32_t surface, LegPart part) {
    double from = search->leg.from.t, to = search->leg.to.t;
    search->part = surface;
    jet_find_roots(&(JetSolver){surface_function, add_candidate, search, search->tolerance / 16},
                   from + part.from * (to - from), to - (1 - part.to) * (to - from));
}

/* Only a concave corner has a fillet of its own: in the wedge between the normals of its two edges. */
ALWAYS_INLINE void search_edge(PrismSearch *search, uint32_t index) {
    const PrismLeg *leg = &search->leg;
    const SectionEdge *edges = search->prism->section.edges, *edge = &edges[index];
    Point2 along = section_edge_direction(edge), inward = {-along.y, along.x};
    LegPart part = {0, 1};
    if (narrow_between(&part, leg, edge->from, along, 0, edge->length) &&
        narrow_between(&part, leg, edge->from, inward, leg->least_inset, leg->most_inset))
        find_roots(search, prism_wall_part(index), part);

    part = (LegPart){0, 1};
    if (leg->most_inset == 0 || !narrow_between(&part, leg, edge->from, along, -leg->most_inset, 0)) return;
    if (edge->previous != SECTION_NO_EDGE) {
        Point2 before = section_edge_direction(&edges[edge->previous]);
        if (point2_cross(before, along) >= 0 || !narrow(&part, leg, edge->from, before, 0)) return;
    }
    if (narrow_between(&part, leg, edge->from, inward, -leg->most_inset, leg->most_inset))
        find_roots(search, prism_corner_part(index), part);
}

/* A twist keeps distances from the axis, so they rule out most of the edges that a leg seems to pass. */
ALWAYS_INLINE bool is_in_ring(const SectionEdge *edge, PrismRing ring) {
    double from = point2_dot(edge->from, edge->from), to = point2_dot(edge->to, edge->to);
    return greater(from, to) >= ring.inner * ring.inner &&
           section_edge_least_square(edge) <= ring.outer * ring.outer;
}

/* The boxes are tested against the thickened chord on their own axes and on its normal. */
static void find_candidates(PrismSearch *search, PrismRing ring) {
    const PrismLeg *leg = &search->leg;
    const Section *section = search->section;
    Point2 from = in_section(leg->from), half = point2_scale(point2_sub(in_section(leg->to), from), 0.5);
    Point2 middle = point2_add(from, half), extent = {fabs(half.x), fabs(half.y)};
    /* The ray meets its chord at both ends, so it stays near it even where the scale falls to nothing. */
    double scale =
        greater(lesser(leg->from.scale, leg->to.scale), greater(leg->from.scale, leg->to.scale) / 4);
    double thickness = leg->most_inset + leg->margin / scale;
    Point2 reach = {extent.x + thickness, extent.y + thickness};
    Point2 low = point2_sub(middle, reach), high = point2_add(middle, reach);
    search->candidate_count = 0;
    for (const SectionNode *node = section->nodes; node < section->nodes_end;) {
        Point2 offset = point2_sub(node->centre, middle),
               room = {node->half.x + thickness, node->half.y + thickness};
        if ((fabs(offset.x) > room.x + extent.x) | (fabs(offset.y) > room.y + extent.y) |
            (fabs(point2_cross(half, offset)) > extent.x * room.y + extent.y * room.x)) {
            node += node->size;
            continue;
        }
        for (uint32_t i = node->first; i < node->first + node->count; i++)
            if (is_in_ring(&section->edges[i], ring) && section_edge_in_box(&section->edges[i], low, high))
                search_edge(search, i);
        node++;
    }
}

/* Where the edges must be that can matter to a leg. */
ALWAYS_INLINE PrismRing ring_of(const PrismSearch *search, double from, double to, double inset) {
    const Prism *prism = search->prism;
    if (prism->twist == 0) return (PrismRing){0, HUGE_VAL};
    Point2 a = point2_step(search->origin, search->direction, from),
           b = point2_step(search->origin, search->direction, to);
    Point2 nearest =
        point2_step(search->origin, search->direction, lesser(greater(search->closest, from), to));
    double from_scale = prism_scale(prism, height_at(search, from)),
           to_scale = prism_scale(prism, height_at(search, to));
    double inner = (point2_length(nearest) - search->overlap) / greater(from_scale, to_scale);
    double outer =
        (sqrt(greater(point2_dot(a, a), point2_dot(b, b))) + search->overlap) / lesser(from_scale, to_scale);
    return (PrismRing){greater(inner - inset, 0), outer + inset};
}

static void search_leg(PrismSearch *search, double from, double to, double bend, bool is_rounded) {
    const Prism *prism = search->prism;
    if (search->start + from > search->collector->traversal.far.chunk[search->chunk][search->lane] &&
        (!search->is_pending || search->pending.part == NO_PART)) {
        search->is_done = true;
        return;
    }
    double from_inset = is_rounded ? prism_inset(prism, height_at(search, from)) : 0;
    double to_inset = is_rounded ? prism_inset(prism, height_at(search, to)) : 0;
    PrismRing ring = ring_of(search, from, to, greater(from_inset, to_inset));
    if (ring.inner > prism->radius || ring.outer < prism->core) return;
    search->leg = (PrismLeg){.from = search->leg.to.t == from ? search->leg.to : leg_end(search, from),
                             .to = leg_end(search, to),
                             .bend = bend,
                             .margin = bend * (to - from) * (to - from) / 8 + search->overlap,
                             .least_inset = lesser(from_inset, to_inset),
                             .most_inset = greater(from_inset, to_inset)};
    for (;; search->leg.from = leg_end(search, search->pending.t)) {
        find_candidates(search, ring);
        for (int i = 0; i < search->candidate_count && !search->is_done; i++)
            pass_candidate(search, search->candidates[i]);
        if (search->candidate_count < MOST_CANDIDATES || search->is_done) break;
    }
    /* A candidate at the very end of the leg waits for the next, where a point is well clear of it. */
    if (!search->is_done && search->pending.part != NO_PART &&
        to - search->pending.t > (to - from) / 1024 + search->tolerance)
        settle(search, to);
}

/* Keeps what is within the cylinder that the twist sweeps, and cuts that into legs. */
static void search_stretch(PrismSearch *search, double from, double to, bool is_rounded) {
    const Prism *prism = search->prism;
    double spin = fabs(prism->twist * search->climb), bend = 0;
    size_t count = 1;
    if (spin > 0) {
        double speed = point2_length(search->direction);
        double radius =
            (1 + LEG_FLATNESS) * prism->radius *
            greater(prism_scale(prism, height_at(search, from)), prism_scale(prism, height_at(search, to)));
        Point2 nearest = point2_step(search->origin, search->direction, search->closest);
        double room = radius * radius - point2_dot(nearest, nearest);
        if (!(room > 0)) return;
        from = greater(from, search->closest - sqrt(room) / speed);
        to = lesser(to, search->closest + sqrt(room) / speed);
        bend = spin * (2 * speed + spin * radius);
        /* In a prism as thin as a rounding error, a ray may seem to pass far more twist than there is. */
        double most = MOST_LEGS_PER_RADIAN * (1 + fabs(prism->twist) * (prism->high - prism->low));
        count += (size_t)lesser(greater((to - from) * sqrt(bend / (8 * LEG_FLATNESS * radius)), 0), most);
    }
    double step = (to - from) / (double)count;
    for (size_t i = 0; i < count && step > 0 && !search->is_done; i++)
        search_leg(search, from + step * (double)i, i + 1 < count ? from + step * (double)(i + 1) : to, bend,
                   is_rounded);
}

/* Through the rounding of one cap, along the walls, and through that of the other. */
static void search_all(PrismSearch *search, double length) {
    const Prism *prism = search->prism;
    if (prism->round == 0 || search->climb == 0) {
        search_stretch(search, 0, length, prism->round > 0);
        return;
    }
    double lower = (prism->low + prism->round - search->height) / search->climb;
    double upper = (prism->high - prism->round - search->height) / search->climb;
    double first = lesser(greater(lesser(lower, upper), 0), length);
    double second = lesser(greater(greater(lower, upper), 0), length);
    search_stretch(search, 0, first, true);
    search_stretch(search, first, second, false);
    search_stretch(search, second, length, true);
}

void prism_intersect_curved(const Prism *prism, const Rays *rays, const PrismStretches *stretches, int lane,
                            HitCollector *collector) {
    double start = stretches->enter[lane], length = stretches->leave[lane] - start;
    Vec3 direction = vecs_lane(&rays->direction[stretches->chunk], lane);
    Vec3 origin = vec_add(vecs_lane(&rays->origin[stretches->chunk], lane), vec_scale(direction, start));
    bool from_cap = stretches->from_cap >> lane & 1;
    double size = greater(vec_reach(origin), vec_reach(vec_add(origin, vec_scale(direction, length))));
    PrismSearch search = {.prism = prism,
                          .section = stretches->section,
                          .collector = collector,
                          .chunk = stretches->chunk,
                          .lane = lane,
                          .start = start,
                          .origin = {origin.x, -origin.z},
                          .direction = {direction.x, -direction.z},
                          .height = origin.y,
                          .climb = direction.y,
                          .overlap = OVERLAP * greater(size, prism->radius),
                          .tolerance = SAME_PLACE * size / vec_reach(direction),
                          .is_pending = from_cap || stretches->from_within >> lane & 1,
                          .leg.to.t = -1,
                          .pending = {0, from_cap ? prism_cap_part(prism) : NO_PART}};
    double speed_squared = point2_dot(search.direction, search.direction);
    if (speed_squared > 0) search.closest = -point2_dot(search.origin, search.direction) / speed_squared;
    search_all(&search, length);
    if (!search.is_done) settle(&search, length);
    if (!search.is_done && search.inside) report(&search, (PrismCandidate){length, prism_cap_part(prism)});
}
