/* Where shapes report their crossings, and what they are asked about them afterwards.
 *
 * There is no absolute epsilon. A crossing has a `slack`, a safe multiple of the rounding error in the
 * numbers that gave it. Crossings within that of each other are at one place, and a new ray starts that far
 * clear of the surface that it leaves. */
#ifndef SHAPES_SINK_H
#define SHAPES_SINK_H

#include "accel/walk.h"
#include "shapes/object.h"
#include "shapes/scratch.h"

/* A distance beyond every shape. */
#define RAY_ENDLESS 1e100

/* Added to a shape's id to make its rank, if it is opaque. Of surfaces at one place, the highest rank is
 * seen: so glass never hides what it rests on, and otherwise the later shape covers the earlier. */
#define RANK_OPAQUE 0x1p51

typedef struct Candidates {
    Column rank;
    Column part; /* the shape's own number for it; but see csg_cross */
} Candidates;

/* The nearest crossing of each ray. */
typedef struct Hits {
    Mask found;
    Mask tied; /* has a runner-up at the same place */
    Column distance, slack;
    Candidates best, runner_up;
    Column origin_slack;
} Hits;

typedef enum SinkMode {
    SINK_NEAREST, /* keeps the nearest in `hits` */
    SINK_ANY,     /* ends a ray at its first crossing */
    SINK_EACH     /* hands over every crossing, in range or not */
} SinkMode;

typedef struct Crossings {
    int chunk;
    Bits bits;
    Lanes distance, part, rank;
} Crossings;

typedef struct Sink {
    Search search;
    SinkMode mode;
    double rank, slack; /* of the shape in hand */
    Hits *hits;
    void (*each)(struct Sink *sink, const Crossings *crossings);
    Scratch *scratch;
} Sink;

/* A question about one chunk of crossings, and the answer. */
typedef struct Contact {
    Context *context;
    Bits bits;
    Vecs origin, direction;
    Lanes distance, part;

    Vecs normal; /* outward, of any length */
    /* A surface that stands for a curved one also sets these. */
    bool is_smooth;
    Vecs smooth_normal;
    Lanes bulge; /* how far outward the curved surface lies */
} Contact;

ALWAYS_INLINE Vecs contact_point(const Contact *contact) {
    return vecs_step(contact->origin, contact->direction, contact->distance);
}

/* Those of the distances that lie on the stretch of the ray that is being searched. */
ALWAYS_INLINE Bits sink_in_range(const Sink *sink, int chunk, Lanes distance) {
    double doubt = sink->mode == SINK_NEAREST ? -sink->slack : sink->slack;
    return lanes_less(lanes(0), distance) & lanes_less(distance + doubt, sink->search.far.chunk[chunk]);
}

/* Settles crossings that are at the same place as the best so far. Gives those that become the best. */
#define sink_break_ties SIMD_NAME(sink_break_ties)
Bits sink_break_ties(Hits *hits, const Crossings *tied);

ALWAYS_INLINE void sink_keep_nearest(Sink *sink, Crossings new) {
    Hits *hits = sink->hits;
    int c = new.chunk;
    Lanes slack = hits->origin_slack.chunk[c] + sink->slack + new.distance *SLACK_OF_DISTANCE;
    Lanes both_slack = lanes_max(slack, hits->slack.chunk[c]);
    Bits tied = new.bits &lanes_less(hits->distance.chunk[c], new.distance + both_slack);
    Bits better = new.bits & ~tied;
    hits->tied &= ~mask_of_chunk(better, c);
    if (__builtin_expect(tied != 0, 0)) {
        better |= sink_break_ties(hits, &(Crossings){c, tied, new.distance, new.part, new.rank});
        lanes_put(&slack, tied, both_slack);
    }
    lanes_put(&hits->slack.chunk[c], new.bits, slack);
    lanes_put(&hits->distance.chunk[c], better, new.distance);
    lanes_put(&hits->best.rank.chunk[c], better, new.rank);
    lanes_put(&hits->best.part.chunk[c], better, new.part);
    lanes_put(&sink->search.far.chunk[c], new.bits, hits->distance.chunk[c] + slack);
    hits->found |= mask_of_chunk(new.bits, c);
    sink->search.shortened |= mask_of_chunk(new.bits, c);
}

ALWAYS_INLINE void sink_add_ranked(Sink *sink, int chunk, Bits bits, Lanes distance, Lanes part, Lanes rank) {
    if (sink->mode == SINK_EACH) {
        if (bits) sink->each(sink, &(Crossings){chunk, bits, distance, part, rank});
        return;
    }
    bits &= sink_in_range(sink, chunk, distance);
    if (sink->mode == SINK_ANY)
        sink->search.alive &= ~mask_of_chunk(bits, chunk);
    else if (bits)
        sink_keep_nearest(sink, (Crossings){chunk, bits, distance, part, rank});
}

/* Reports one crossing for each of `bits`. `part` is a whole number from 0 up. */
ALWAYS_INLINE void sink_add(Sink *sink, int chunk, Bits bits, Lanes distance, Lanes part) {
    sink_add_ranked(sink, chunk, bits, distance, part, lanes(sink->rank));
}

/* Reports where rays enter a solid and where they leave it. */
ALWAYS_INLINE void sink_add_span(Sink *sink, int chunk, Bits bits, Lanes enter, Lanes enter_part, Lanes leave,
                                 Lanes leave_part) {
    if (sink->mode == SINK_EACH) {
        sink_add(sink, chunk, bits, enter, enter_part);
        sink_add(sink, chunk, bits, leave, leave_part);
        return;
    }
    Bits ahead = lanes_less(lanes(0), enter);
    sink_add(sink, chunk, bits, lanes_select(ahead, enter, leave),
             lanes_select(ahead, enter_part, leave_part));
}

/* Moves the rays into the object's own space, and reports their crossings. For a ShapeKind. */
ALWAYS_INLINE void object_cross(const Object *object, const Rays *rays, Mask mask, Sink *sink) {
    Rays local;
    rays = rays_transform(object->to_local, rays, mask, &local);
    shape_types[object->kind]->cross(object_shape(object), rays, mask, sink);
}

/* A direction's part along some axis, made safe to divide by. */
ALWAYS_INLINE Lanes lanes_nonzero(Lanes part) {
    return lanes_select(lanes_equal(part, lanes(0)), lanes(1e-200), part);
}

#endif
