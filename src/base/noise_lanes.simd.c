/* The noise of noise.c, with a point to each lane in place of a corner. */
#include "base/noise_lanes.h"

/* So few points are worked out sooner one by one. */
enum { MOST_POINTS_ALONE = 2 };

/* A coordinate's place in the lattice. */
typedef struct LatticeLanes {
    LaneHashes plane[2];
    HalfFloats fraction, blend;
} LatticeLanes;

ALWAYS_INLINE LatticeLanes place_of(Lanes coordinate, int axis) {
    coordinate += noise_shift[axis];
    coordinate =
        lanes_select(lanes_less(lanes_abs(coordinate), lanes(NOISE_FARTHEST)), coordinate, lanes(0.5));
    Lanes fixed = lanes_flip(lanes_floor(lanes_abs(coordinate * NOISE_ONE)), coordinate) * (1.0 / NOISE_ONE);
    Lanes cell = lanes_floor(fixed);
    LaneHashes below =
        __builtin_convertvector((Words)(cell + LANES_ROUNDER), LaneHashes) * noise_stride[axis];
    HalfFloats t = __builtin_convertvector(fixed - cell, HalfFloats);
    return (LatticeLanes){{below, below + noise_stride[axis]}, t, t * t * t * (t * (t * 6 - 15) + 10)};
}

ALWAYS_INLINE HalfFloats slope_from(const LatticeLanes place[3], int i, int j, int k) {
    LaneHashes hash = place[0].plane[i] + place[1].plane[j] + place[2].plane[k];
    NOISE_SCRAMBLE(hash);
    return __builtin_convertvector((Integers)hash, HalfFloats) * (place[0].fraction - (float)i) +
           __builtin_convertvector((Integers)(hash << 10), HalfFloats) * (place[1].fraction - (float)j) +
           __builtin_convertvector((Integers)(hash << 20), HalfFloats) * (place[2].fraction - (float)k);
}

ALWAYS_INLINE HalfFloats along_edge(const LatticeLanes place[3], int i, int j) {
    HalfFloats near = slope_from(place, i, j, 0);
    return near + (slope_from(place, i, j, 1) - near) * place[2].blend;
}

ALWAYS_INLINE HalfFloats across_face(const LatticeLanes place[3], int j) {
    HalfFloats left = along_edge(place, 0, j);
    return left + (along_edge(place, 1, j) - left) * place[0].blend;
}

Lanes noise_lanes(Vecs points, Bits bits) {
    if (count_bits(bits) <= MOST_POINTS_ALONE) {
        Lanes values = lanes(0);
        FOR_BITS (lane, bits) lanes_put(&values, 1U << lane, lanes(noise_at(vecs_lane(&points, lane))));
        return values;
    }
    const LatticeLanes place[3] = {place_of(points.x, 0), place_of(points.y, 1), place_of(points.z, 2)};
    HalfFloats low = across_face(place, 0), value = low + (across_face(place, 1) - low) * place[1].blend;
    return lanes_clamp(__builtin_convertvector(value, Lanes) * NOISE_SCALE, -1, 1);
}
