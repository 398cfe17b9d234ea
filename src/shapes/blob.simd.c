/* Finds where rays cross a blob. A crossing's part is its cell.
 *
 * A bound on the field's second derivative along a ray gives a step that cannot pass the surface, and such
 * steps close in on it quadratically. Each is lengthened by a hair, so that the last one does pass. A
 * crossing is counted only where the field's sign changes, and two cells find the same value where they meet:
 * so crossings come in pairs. */
#include "shapes/blob.h"

#include "shapes/box.h"

/* A share of the stretch of ray in a cell. Newton's method has its square for an error. */
#define HAIR 0x1p-26
/* Where balls all but cancel, steps are tiny. After so many, the hair is doubled with each. */
enum { MOST_SURE_STEPS = 1000 };

/* As malloc aligns them. */
typedef Lanes LooseLanes __attribute__((aligned(8)));

/* Along the rays, a ball's 1 - (distance / reach)^2 is peak - bend * (t - closest)^2. */
typedef struct Chord {
    LooseLanes closest, peak, bend;
    LooseLanes highest; /* within the cell */
    double strength;
} Chord;

typedef struct BlobSearch {
    const Blob *blob;
    const Rays *rays;
    HitCollector *collector;
    Vecs slope[CHUNK_COUNT];
    Column square, per_square; /* of the directions' lengths */
} BlobSearch;

/* One chunk of rays in one cell. */
typedef struct CellPassage {
    const Chord *chords, *end;
    Lanes most_up, most_down; /* bounds on the field's second derivative, over 4 */
} CellPassage;

ALWAYS_INLINE Lanes chord_height(const Chord *chord, Lanes t) {
    Lanes along = t - chord->closest;
    return chord->peak - chord->bend * along * along;
}

/* Keeps the balls that some ray is in; the others add exactly nothing. Gives the rays on which the field may
 * reach the threshold, by adding up each ball's most. */
ALWAYS_INLINE Bits find_chords(const BlobSearch *search, const BlobCell *cell, int c, Bits bits, Lanes from,
                               Lanes to, CellPassage *passage) {
    const Blob *blob = search->blob;
    const Vecs origin = search->rays->origin[c], d = search->rays->direction[c];
    Chord *chord = search->collector->scratch->chords.items;
    Lanes most = lanes(-blob->threshold);
    passage->chords = chord;
    for (const uint32_t *at = blob->cell_balls + cell->first, *end = at + cell->count; at < end; at++) {
        const BlobBall *ball = &blob->balls[*at];
        Vecs to_centre = vecs_sub(vecs(ball->centre), origin);
        Lanes closest = vecs_dot(to_centre, d) * search->per_square.chunk[c];
        Vecs miss = vecs_sub(to_centre, vecs_scale(d, closest));
        Chord new = {closest, 1 - vecs_dot(miss, miss) * ball->per_square,
                     search->square.chunk[c] * ball->per_square, lanes(0), ball->strength};
        new.highest = lanes_max(chord_height(&new, lanes_min(lanes_max(closest, from), to)), lanes(0));
        most += new.highest *greater(new.strength, 0) * new.highest;
        *chord = new;
        chord += (bits & lanes_less(lanes(0), new.highest)) != 0;
    }
    passage->end = chord;
    return bits & lanes_less(lanes(0), most);
}

/* With q for a chord's height, the second derivative of q^2 is 4 bend (2 peak - 3 q). */
ALWAYS_INLINE void bound_bending(CellPassage *passage, Lanes from, Lanes to) {
    const Lanes zero = lanes(0);
    Lanes up = zero, down = zero;
    for (const Chord *chord = passage->chords; chord < passage->end; chord++) {
        Lanes lowest = lanes_max(lanes_min(chord_height(chord, from), chord_height(chord, to)), zero);
        Lanes scale = (Lanes)((Words)(chord->bend * fabs(chord->strength)) & (Words)(zero < chord->highest));
        Lanes at_rim = scale * (2 * chord->peak - 3 * lowest), at_peak = scale * chord->peak;
        up += chord->strength > 0 ? at_rim : at_peak;
        down += chord->strength > 0 ? at_peak : at_rim;
    }
    passage->most_up = up;
    passage->most_down = down;
}

/* The field less the threshold, and its derivative over -4. */
ALWAYS_INLINE Lanes excess_at(const Blob *blob, const CellPassage *passage, Lanes t, Lanes *fall) {
    Lanes excess = lanes(-blob->threshold);
    *fall = lanes(0);
    for (const Chord *chord = passage->chords; chord < passage->end; chord++) {
        Lanes along = t - chord->closest, tilt = chord->bend * along;
        Lanes height = lanes_max(chord->peak - tilt * along, lanes(0)), weighed = height * chord->strength;
        excess += weighed * height;
        *fall += weighed * tilt;
    }
    return excess;
}

/* To where the field would reach the threshold if it bent toward it as hard as it can. */
ALWAYS_INLINE Lanes sure_step(const CellPassage *passage, Bits inside, Lanes excess, Lanes fall) {
    Lanes bend = lanes_max(lanes_select(inside, passage->most_down, passage->most_up), lanes(0));
    Lanes gap = 0.5 * lanes_abs(excess), closing = lanes_select(inside, fall, -fall);
    Lanes sum = lanes_sqrt(closing * closing + bend * gap) + lanes_abs(closing);
    Bits leaving = lanes_less(closing, lanes(0));
    return lanes_select(leaving, sum, gap) / lanes_select(leaving, bend, sum);
}

static void march(const BlobSearch *search, uint32_t index, int c, Bits bits, Lanes t, Lanes end) {
    const Blob *blob = search->blob;
    HitCollector *collector = search->collector;
    CellPassage passage;
    if (!(bits = find_chords(search, &blob->cells[index], c, bits, t, end, &passage))) return;
    bound_bending(&passage, t, end);
    const Lanes far = collector->traversal.far.chunk[c] + collector->error_bound;
    Lanes hair = (end - t) * HAIR + end * 0x1p-50, fall, excess = excess_at(blob, &passage, t, &fall);
    Bits inside = lanes_less(lanes(0), excess);
    for (int steps = 0;; steps++) {
        Lanes sure = t + lanes_max(sure_step(&passage, inside, excess, fall), lanes(0));
        bits &= lanes_at_most(sure, lanes_min(end + hair, far));
        if (!bits) return;
        t = lanes_min(sure + hair, end);
        excess = excess_at(blob, &passage, t, &fall);
        Bits crossed = bits & (inside ^ lanes_less(lanes(0), excess));
        if (crossed) {
            Lanes root = lanes_min(lanes_max(t + 0.25 * excess / fall, t - hair), t);
            collector_add(collector, c, crossed, root, lanes(index));
            inside ^= crossed;
            if (collector->mode != COLLECT_EACH) bits &= ~crossed;
        }
        bits &= lanes_less(t, end);
        if (!bits) return;
        if (steps > MOST_SURE_STEPS) hair *= 2;
    }
}

static void intersect_cell(void *user, uint32_t index, Mask mask) {
    const BlobSearch *search = user;
    const Bounds box = search->blob->cells[index].box;
    FOR_CHUNKS (c, mask) {
        BoxClip clip = box_clip(box, search->rays->origin[c], search->slope[c]);
        Lanes from = lanes_max(clip.enter, lanes(0));
        Bits bits = mask_chunk(mask, c) & lanes_less(from, clip.leave) &
                    lanes_less(from, search->collector->traversal.far.chunk[c]);
        if (bits) march(search, index, c, bits, from, clip.leave);
    }
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Blob *blob = shape;
    if (!array_reserve(&collector->scratch->chords, blob->most_in_cell)) {
        collector->traversal.out_of_memory = true;
        return;
    }
    BlobSearch search;
    search.blob = blob;
    search.rays = rays;
    search.collector = collector;
    FOR_CHUNKS (c, mask) {
        search.slope[c] = box_slope(rays->direction[c]);
        search.square.chunk[c] = vecs_dot(rays->direction[c], rays->direction[c]);
        search.per_square.chunk[c] = 1 / search.square.chunk[c];
    }
    tree_traverse(blob->tree, rays, mask, &collector->traversal,
                  (Visitor){intersect_cell, &search, collector->mode == COLLECT_NEAREST, blob->cells,
                            sizeof(BlobCell)});
}

static void normal_at_hit(const void *shape, NormalQuery *query) {
    const Blob *blob = shape;
    const Vecs point = query->normal = query_point(query);
    for (Bits left = query->bits, same; left; left &= ~same) {
        double part = query->part[first_bit(left)];
        const BlobCell *cell = &blob->cells[(uint32_t)part];
        Vecs sum = vecs_grey(lanes(0));
        for (uint32_t i = cell->first; i < cell->first + cell->count; i++) {
            const BlobBall *ball = &blob->balls[blob->cell_balls[i]];
            Vecs offset = vecs_sub(point, vecs(ball->centre));
            Lanes height = lanes_max(1 - vecs_dot(offset, offset) * ball->per_square, lanes(0));
            sum = vecs_step(sum, offset, height * (ball->strength * ball->per_square));
        }
        same = lanes_equal(query->part, lanes(part));
        vecs_put(&query->normal, same, sum);
    }
}

static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    (void)part;
    return shape_globe_uv(vec_sub(point, ((const Blob *)shape)->centre));
}

const ShapeType SIMD_NAME(blob_type) = {
    .size = sizeof(Blob),
    .make = blob_make,
    .bounds = blob_bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = shape_always,
};
