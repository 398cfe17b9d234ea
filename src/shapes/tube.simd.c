/* Finds where rays cross a tube. A crossing's part is its link.
 *
 * A ray from outside crosses the tube where it first enters any link. Only a ray from inside, or one whose
 * every crossing is wanted, needs the overlapping links to be merged. */
#include "shapes/tube.h"

#include "shapes/cone_span.h"
#include "shapes/winding.h"

/* A stretch of a ray that is inside one link or a run of them. */
typedef struct LinkRun {
    Lanes in, out, in_link, out_link;
} LinkRun;

typedef struct TubeSearch {
    const Tube *tube;
    const Rays *rays;
    Traversal traversal; /* its `far` is the nearest entry so far */
    Column part;
    Mask entered, inside;
    Mask any_will_do; /* shadow rays that end well outside the tube, so that any entry blocks them */
    double error_bound;
    Winding winding;
    /* The links that are visited in turn mostly overlap, so they are merged before they go to the winding. */
    Mask has_span;
    LinkRun spans[CHUNK_COUNT];
} TubeSearch;

/* Rays against one link's endless cone. */
typedef struct LinkClip {
    Vecs origin, direction;
    Lanes height, climb;
    Lanes in, out;
} LinkClip;

ALWAYS_INLINE Bits clip_to_cone(const TubeLink *link, const Rays *rays, int c, Bits bits, LinkClip *clip) {
    Vecs axis = vecs(link->axis), d = clip->direction = rays->direction[c];
    Vecs o = vecs_sub(clip->origin = rays->origin[c], vecs(link->centre[0]));
    /* Most rays pass the axis too far off, and that is quick to see. */
    Vecs across = vecs_cross(d, axis);
    Lanes apart = vecs_dot(o, across);
    double widest = greater(link->radius[0], link->radius[1]) * (1 + 1e-6);
    bits &= lanes_at_most(apart * apart, widest * widest * vecs_dot(across, across));
    if (!bits) return 0;
    Lanes height = clip->height = vecs_dot(o, axis), climb = clip->climb = vecs_dot(d, axis);
    return cone_span(vecs_step(o, axis, -height), vecs_step(d, axis, -climb),
                     link->cone_radius + link->slope * height, link->slope * climb, bits, &clip->in,
                     &clip->out);
}

/* A ray that crosses the cone beyond one of the circles can cross the link only on that circle's ball.
 * `side` is -1 where it enters and 1 where it leaves. Gives the rays that do cross. */
ALWAYS_INLINE Bits move_to_ball(const TubeLink *link, const LinkClip *clip, double side, Bits bits,
                                Lanes *distance) {
    Lanes height = clip->height + clip->climb * *distance;
    Bits before = lanes_less(height, lanes(link->touch[0]));
    Bits on_ball = bits & (before | lanes_less(lanes(link->touch[1]), height));
    if (!on_ball) return bits;
    Vecs centre = vecs_select(before, vecs(link->centre[0]), vecs(link->centre[1]));
    Vecs to_centre = vecs_sub(centre, clip->origin), miss = vecs_cross(to_centre, clip->direction);
    Lanes radius = lanes_select(before, lanes(link->radius[0]), lanes(link->radius[1]));
    Lanes square = vecs_dot(clip->direction, clip->direction);
    Lanes room = radius * radius * square - vecs_dot(miss, miss);
    bits &= ~on_ball | lanes_less(lanes(0), room);
    if (bits & on_ball)
        lanes_put(distance, on_ball,
                  (vecs_dot(to_centre, clip->direction) + side * lanes_sqrt(lanes_abs(room))) / square);
    return bits;
}

static void find_entries(void *user, uint32_t index, Mask mask) {
    TubeSearch *search = user;
    const TubeLink *link = &search->tube->links[index];
    FOR_CHUNKS (c, mask) {
        LinkClip clip;
        Lanes *nearest = &search->traversal.far.chunk[c];
        Bits bits = clip_to_cone(link, search->rays, c, mask_chunk(mask, c), &clip);
        if (bits) bits &= lanes_less(lanes(0), clip.out);
        if (bits) bits = move_to_ball(link, &clip, -1, bits, &clip.in);
        if (!bits) continue;
        Bits behind = bits & lanes_at_most(clip.in, lanes(0));
        if (behind) {
            Bits inside = move_to_ball(link, &clip, 1, behind, &clip.out);
            search->inside |= mask_of_chunk(inside & lanes_less(lanes(0), clip.out), c);
            search->traversal.alive &= ~search->inside;
        }
        Bits blocked = bits & ~behind & lanes_less(clip.in + 4 * search->error_bound, *nearest);
        search->traversal.alive &= ~(mask_of_chunk(blocked, c) & search->any_will_do);
        bits &= ~behind & (lanes_less(clip.in, *nearest) | (lanes_equal(clip.in, *nearest) &
                                                            lanes_less(lanes(index), search->part.chunk[c])));
        lanes_put(nearest, bits, clip.in);
        lanes_put(&search->part.chunk[c], bits, lanes(index));
        search->entered |= mask_of_chunk(bits, c);
        search->traversal.shortened |= mask_of_chunk(bits, c);
    }
}

static void wind_spans(TubeSearch *search, int c, Bits bits) {
    const LinkRun *span = &search->spans[c];
    FOR_BITS (lane, bits) {
        int ray = c * LANE_COUNT + lane;
        winding_add(&search->winding, ray, span->in[lane], (uint32_t)span->in_link[lane], true);
        winding_add(&search->winding, ray, span->out[lane], (uint32_t)span->out_link[lane], false);
    }
}

/* Ties are settled as the winding would: the first link is entered, and the last is left. */
ALWAYS_INLINE void add_span(TubeSearch *search, int c, Bits bits, Lanes in, Lanes out, Lanes link) {
    LinkRun *span = &search->spans[c];
    Bits held = bits & mask_chunk(search->has_span, c);
    Bits joins = held & lanes_at_most(in, span->out) & lanes_at_most(span->in, out);
    if (held != joins) wind_spans(search, c, held & ~joins);
    Bits enters = bits & (~joins | lanes_less(in, span->in) |
                          (lanes_equal(in, span->in) & lanes_less(link, span->in_link)));
    Bits leaves = bits & (~joins | lanes_less(span->out, out) |
                          (lanes_equal(out, span->out) & lanes_less(span->out_link, link)));
    lanes_put(&span->in, enters, in);
    lanes_put(&span->in_link, enters, link);
    lanes_put(&span->out, leaves, out);
    lanes_put(&span->out_link, leaves, link);
    search->has_span |= mask_of_chunk(bits, c);
}

static void gather_spans(void *user, uint32_t index, Mask mask) {
    TubeSearch *search = user;
    const TubeLink *link = &search->tube->links[index];
    FOR_CHUNKS (c, mask) {
        LinkClip clip;
        Bits bits = clip_to_cone(link, search->rays, c, mask_chunk(mask, c), &clip);
        if (bits) bits = move_to_ball(link, &clip, -1, bits, &clip.in);
        if (bits) bits = move_to_ball(link, &clip, 1, bits, &clip.out);
        if (bits) add_span(search, c, bits & lanes_less(clip.in, clip.out), clip.in, clip.out, lanes(index));
    }
}

static void visit_links(TubeSearch *search, Mask mask, void (*visit)(void *, uint32_t, Mask),
                        bool near_first) {
    tree_traverse(search->tube->tree, search->rays, mask, &search->traversal,
                  (Visitor){visit, search, near_first, search->tube->links, sizeof(TubeLink)});
}

/* Reports the crossings of the rays that start outside, and gives the others. */
static Mask intersect_from_outside(TubeSearch *search, Mask mask, HitCollector *collector) {
    traversal_begin(&search->traversal, &collector->traversal, mask, 0);
    FOR_CHUNKS (c, mask) {
        search->traversal.far.chunk[c] = collector->traversal.far.chunk[c] + collector->error_bound;
        search->part.chunk[c] = lanes(0);
    }
    search->entered = search->inside = search->any_will_do = 0;
    search->error_bound = collector->error_bound;
    FOR_CHUNKS (c, collector->mode == COLLECT_ANY ? mask : 0) {
        Vecs end =
            vecs_step(search->rays->origin[c], search->rays->direction[c], collector->traversal.far.chunk[c]);
        search->any_will_do |= mask_of_chunk(~vecs_within(end, &search->tube->surroundings) & ALL_LANES, c);
    }
    visit_links(search, mask, find_entries, true);
    Mask entered = search->entered & ~search->inside;
    FOR_CHUNKS (c, entered)
        collector_add(collector, c, mask_chunk(entered, c), search->traversal.far.chunk[c],
                      search->part.chunk[c]);
    return search->inside;
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    TubeSearch search;
    search.tube = shape;
    search.rays = rays;
    if (collector->mode != COLLECT_EACH) mask = intersect_from_outside(&search, mask, collector);
    if (!mask) return;
    traversal_begin(&search.traversal, &collector->traversal, mask, RAY_ENDLESS);
    winding_begin(&search.winding, collector);
    search.has_span = 0;
    FOR_CHUNKS (c, mask) search.spans[c] = (LinkRun){.in = lanes(0)};
    visit_links(&search, mask, gather_spans, false);
    FOR_CHUNKS (c, search.has_span) wind_spans(&search, c, mask_chunk(search.has_span, c));
    winding_report(&search.winding, rays, 0);
}

/* From the centre of the ball that touches the link there. */
static Vec3 link_normal(const TubeLink *link, Vec3 point) {
    Vec3 p = vec_sub(point, link->centre[0]);
    double height = vec_dot(p, link->axis);
    if (height <= link->touch[0]) return p;
    if (height >= link->touch[1]) return vec_sub(point, link->centre[1]);
    return vec_sub(p,
                   vec_scale(link->axis, height + link->slope * (link->cone_radius + link->slope * height)));
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Tube *tube = shape;
    Vecs points = query->normal = query->smooth_normal = query_point(query);
    query->is_smooth = tube->is_smooth;
    query->bulge = lanes(0);
    FOR_BITS (lane, query->bits) {
        uint32_t part = (uint32_t)query->part[lane];
        Vec3 point = vecs_lane(&points, lane);
        vecs_set_lane(&query->normal, lane, link_normal(&tube->links[part], point));
        if (!tube->is_smooth) continue;
        double bulge;
        vecs_set_lane(&query->smooth_normal, lane, tube_smooth_normal(tube, part, point, &bulge));
        query->bulge[lane] = bulge;
    }
}

const ShapeType SIMD_NAME(tube_type) = {
    .size = sizeof(Tube),
    .make = tube_make,
    .bounds = tube_bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = tube_uv,
    .is_solid = shape_always,
};
