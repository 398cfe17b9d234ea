/* Gradient noise (Perlin, "Improving noise", 2002), with hashed gradients in place of a table, so that it
 * does not repeat. The four corners of each face of a cell are worked side by side. */
#include "base/noise.h"

typedef float Floats __attribute__((vector_size(16)));
typedef int32_t Ints __attribute__((vector_size(16)));
typedef uint32_t Hashes __attribute__((vector_size(16)));

/* A coordinate's place in the lattice. */
typedef struct LatticePlace {
    uint32_t below, above; /* hashes of the planes on either side */
    int32_t fraction;
} LatticePlace;

/* In fixed point, since floor() is slow on processors that lack an instruction for it. */
static inline LatticePlace place_of(Vec3 point, int axis) {
    double coordinate = point.axis[axis] + noise_shift[axis];
    uint32_t stride = noise_stride[axis];
    uint64_t fixed =
        fabs(coordinate) < NOISE_FARTHEST ? (uint64_t)(int64_t)(coordinate * NOISE_ONE) : NOISE_ONE / 2;
    uint32_t below = (uint32_t)(fixed >> NOISE_FRACTION_BITS) * stride;
    return (LatticePlace){below, below + stride, (int32_t)(fixed % NOISE_ONE)};
}

/* Each corner's gradient, made of three stretches of its hash, times the way from that corner. */
static inline Floats slopes(Hashes hash, Floats x, Floats y, float z) {
    NOISE_SCRAMBLE(hash);
    return __builtin_convertvector((Ints)hash, Floats) * x +
           __builtin_convertvector((Ints)(hash << 10), Floats) * y +
           __builtin_convertvector((Ints)(hash << 20), Floats) * z;
}

double noise_at(Vec3 point) {
    LatticePlace x = place_of(point, 0), y = place_of(point, 1), z = place_of(point, 2);
    Hashes face = (Hashes){x.below, x.above, x.below, x.above} + (Hashes){y.below, y.below, y.above, y.above};
    Floats t = __builtin_convertvector((Ints){x.fraction, y.fraction, z.fraction}, Floats) / (float)NOISE_ONE;
    Floats blend = t * t * t * (t * (t * 6 - 15) + 10);
    Floats from_x = t[0] - (Floats){0, 1, 0, 1}, from_y = t[1] - (Floats){0, 0, 1, 1};
    Floats near = slopes(face + z.below, from_x, from_y, t[2]);
    Floats far = slopes(face + z.above, from_x, from_y, t[2] - 1);
    Floats edges = near + (far - near) * blend[2];
    float low = edges[0] + (edges[1] - edges[0]) * blend[0],
          high = edges[2] + (edges[3] - edges[2]) * blend[0];
    double value = (low + (high - low) * blend[1]) * NOISE_SCALE;
    return lesser(greater(value, -1), 1);
}
