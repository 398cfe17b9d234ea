/* Where shapes report their crossings, and what they are asked about them afterwards.
 *
 * There is no absolute epsilon. A crossing has a `error_bound`, a safe multiple of the rounding error in the
 * numbers that gave it. Crossings within that of each other are at one place, and a new ray starts that far
 * clear of the surface that it leaves. */
#ifndef SHAPES_COLLECTOR_H
#define SHAPES_COLLECTOR_H

#include "accel/traverse.h"
#include "shapes/object.h"
#include "shapes/scratch.h"

/* A distance beyond every shape. */
#define RAY_ENDLESS 1e100

/* Added to a shape's id to make its rank, if it is opaque. Of surfaces at one place, the highest rank is
 * seen: so glass never hides what it rests on, and otherwise the later shape covers the earlier. */
#define RANK_OPAQUE 0x1p51

typedef struct Candidates {
    Column rank;
    Column part; /* the shape's own number for it; but see csg_intersect */
} Candidates;

/* The nearest crossing of each ray. */
typedef struct Hits {
    Mask found;
    Mask tied; /* has a runner-up at the same place */
    Column distance, error_bound;
    Candidates best, runner_up;
    Column origin_error;
} Hits;

typedef enum CollectMode {
    COLLECT_NEAREST, /* keeps the nearest in `hits` */
    COLLECT_ANY,     /* ends a ray at its first crossing */
    COLLECT_EACH     /* hands over every crossing, in range or not */
} CollectMode;

typedef struct Intersections {
    int chunk;
    Bits bits;
    Lanes distance, part, rank;
} Intersections;

typedef struct HitCollector {
    Traversal traversal;
    CollectMode mode;
    double rank, error_bound; /* of the shape in hand */
    Hits *hits;
    void (*each)(struct HitCollector *collector, const Intersections *crossings);
    Scratch *scratch;
} HitCollector;

/* A question about one chunk of crossings, and the answer. */
typedef struct NormalQuery {
    Context *context;
    Bits bits;
    Vecs origin, direction;
    Lanes distance, part;

    Vecs normal; /* outward, of any length */
    /* A surface that stands for a curved one also sets these. */
    bool is_smooth;
    Vecs smooth_normal;
    Lanes bulge; /* how far outward the curved surface lies */
} NormalQuery;

ALWAYS_INLINE Vecs query_point(const NormalQuery *query) {
    return vecs_step(query->origin, query->direction, query->distance);
}

/* Those of the distances that lie on the stretch of the ray that is being searched. */
ALWAYS_INLINE Bits collector_in_range(const HitCollector *collector, int chunk, Lanes distance) {
    double doubt = collector->mode == COLLECT_NEAREST ? -collector->error_bound : collector->error_bound;
    return lanes_less(lanes(0), distance) &
           lanes_less(distance + doubt, collector->traversal.far.chunk[chunk]);
}

/* Settles crossings that are at the same place as the best so far. Gives those that become the best. */
#define collector_break_ties SIMD_NAME(collector_break_ties)
Bits collector_break_ties(Hits *hits, const Intersections *tied);

ALWAYS_INLINE void collector_keep_nearest(HitCollector *collector, Intersections new) {
    Hits *hits = collector->hits;
    int c = new.chunk;
    Lanes error_bound =
        hits->origin_error.chunk[c] + collector->error_bound + new.distance *ERROR_PER_DISTANCE;
    Lanes both_errors = lanes_max(error_bound, hits->error_bound.chunk[c]);
    Bits tied = new.bits &lanes_less(hits->distance.chunk[c], new.distance + both_errors);
    Bits better = new.bits & ~tied;
    hits->tied &= ~mask_of_chunk(better, c);
    if (__builtin_expect(tied != 0, 0)) {
        better |= collector_break_ties(hits, &(Intersections){c, tied, new.distance, new.part, new.rank});
        lanes_put(&error_bound, tied, both_errors);
    }
    lanes_put(&hits->error_bound.chunk[c], new.bits, error_bound);
    lanes_put(&hits->distance.chunk[c], better, new.distance);
    lanes_put(&hits->best.rank.chunk[c], better, new.rank);
    lanes_put(&hits->best.part.chunk[c], better, new.part);
    lanes_put(&collector->traversal.far.chunk[c], new.bits, hits->distance.chunk[c] + error_bound);
    hits->found |= mask_of_chunk(new.bits, c);
    collector->traversal.shortened |= mask_of_chunk(new.bits, c);
}

ALWAYS_INLINE void collector_add_ranked(HitCollector *collector, int chunk, Bits bits, Lanes distance,
                                        Lanes part, Lanes rank) {
    if (collector->mode == COLLECT_EACH) {
        if (bits) collector->each(collector, &(Intersections){chunk, bits, distance, part, rank});
        return;
    }
    bits &= collector_in_range(collector, chunk, distance);
    if (collector->mode == COLLECT_ANY)
        collector->traversal.alive &= ~mask_of_chunk(bits, chunk);
    else if (bits)
        collector_keep_nearest(collector, (Intersections){chunk, bits, distance, part, rank});
}

/* Reports one crossing for each of `bits`. `part` is a whole number from 0 up. */
ALWAYS_INLINE void collector_add(HitCollector *collector, int chunk, Bits bits, Lanes distance, Lanes part) {
    collector_add_ranked(collector, chunk, bits, distance, part, lanes(collector->rank));
}

/* Reports where rays enter a solid and where they leave it. */
ALWAYS_INLINE void collector_add_span(HitCollector *collector, int chunk, Bits bits, Lanes enter,
                                      Lanes enter_part, Lanes leave, Lanes leave_part) {
    if (collector->mode == COLLECT_EACH) {
        collector_add(collector, chunk, bits, enter, enter_part);
        collector_add(collector, chunk, bits, leave, leave_part);
        return;
    }
    Bits ahead = lanes_less(lanes(0), enter);
    collector_add(collector, chunk, bits, lanes_select(ahead, enter, leave),
                  lanes_select(ahead, enter_part, leave_part));
}

/* Moves the rays into the object's own space, and reports their crossings. For a ShapeKind. */
ALWAYS_INLINE void object_intersect(const Object *object, const Rays *rays, Mask mask,
                                    HitCollector *collector) {
    Rays local;
    rays = rays_transform(object->to_local, rays, mask, &local);
    shape_types[object->kind]->intersect(object_shape(object), rays, mask, collector);
}

/* A direction's part along some axis, made safe to divide by. */
ALWAYS_INLINE Lanes lanes_nonzero(Lanes part) {
    return lanes_select(lanes_equal(part, lanes(0)), lanes(1e-200), part);
}

#endif
