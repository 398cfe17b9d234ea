/* Intersecting scattered rays in full lanes.
 *
 * Once a packet has scattered, an item is visited by a ray or two, and most lanes would idle. So such visits
 * are put off as pairs of a ray and an item, and intersected in a batch, a pair to each lane. A shape does
 * the same arithmetic either way, so it does not show which way a ray went. */
#ifndef SHAPES_BATCH_H
#define SHAPES_BATCH_H

#include <stddef.h>

#include "shapes/collector.h"

/* Pairs that wait cannot shorten their rays, so a longer queue means more of the tree to traverse. */
enum { PAIRS_DUE = 16, PAIRS_MOST_AT_ONCE = 32 };

typedef struct Pairs {
    int count;
    uint8_t rays[PACKET_SIZE];
    uint32_t items[PACKET_SIZE];
} Pairs;

/* Whether these rays leave so many lanes idle that it pays to gather them. */
ALWAYS_INLINE bool pairs_suit(Mask mask) {
    int count = count_bits(mask);
    return count <= PAIRS_MOST_AT_ONCE && 4 * count <= 3 * LANE_COUNT * count_bits(mask_busy_chunks(mask));
}

/* For rays that suit. Gives whether the pairs must now be intersected. */
ALWAYS_INLINE bool pairs_add(Pairs *pairs, uint32_t item, Mask mask) {
    int count = pairs->count;
    FOR_BITS (ray, mask) {
        pairs->rays[count] = (uint8_t)ray;
        pairs->items[count++] = item;
    }
    return (pairs->count = count) >= PAIRS_DUE;
}

/* Empties the queue, and gives the mask of the pairs that were in it. The first stands in for the idle lanes
 * of the last chunk. */
ALWAYS_INLINE Mask pairs_take(Pairs *pairs) {
    int count = pairs->count;
    for (int lane = 0; lane < LANE_COUNT - 1; lane++) {
        pairs->rays[count + lane] = pairs->rays[0];
        pairs->items[count + lane] = pairs->items[0];
    }
    pairs->count = 0;
    return mask_of_ray(count) - 1;
}

/* Copies the rays of one chunk of pairs into that chunk of `gathered`. */
ALWAYS_INLINE void pairs_gather_rays(const Pairs *pairs, int c, const Rays *rays, Rays *gathered) {
    const void *from[LANE_COUNT];
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        unsigned ray = pairs->rays[c * LANE_COUNT + lane];
        from[lane] = (const double *)&rays->origin[ray / LANE_COUNT] + ray % LANE_COUNT;
    }
    const size_t next = sizeof(Lanes), direction = offsetof(Rays, direction);
    gathered->origin[c] =
        (Vecs){lanes_gather(from, 0), lanes_gather(from, next), lanes_gather(from, 2 * next)};
    gathered->direction[c] = (Vecs){lanes_gather(from, direction), lanes_gather(from, direction + next),
                                    lanes_gather(from, direction + 2 * next)};
}

/* Reports one crossing of one ray. */
ALWAYS_INLINE void collector_add_one(HitCollector *collector, unsigned ray, double distance, double part) {
    collector_add(collector, (int)(ray / LANE_COUNT), 1U << ray % LANE_COUNT, lanes(distance), lanes(part));
}

/* A packet in which each ray has a shape of its own, all of one kind, and is in that shape's space. */
typedef struct Batch {
    Rays rays;
    const void *shapes[PACKET_SIZE];
    Mask mask;

    /* The first crossing ahead of each ray. */
    Mask found;
    Column distance, part;
    Mask unsettled; /* rays that are left to the shape's `intersect` */
} Batch;

#endif
