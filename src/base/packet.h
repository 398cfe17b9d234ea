/* Packets of 64 rays. A packet is worked on in chunks of one register's width, skipping the idle chunks.
 * No ray's result ever depends on the others in its packet. */
#ifndef BASE_PACKET_H
#define BASE_PACKET_H

#include "base/lanes.h"
#include "base/transform.h"

enum { PACKET_SIZE = 64, CHUNK_COUNT = PACKET_SIZE / LANE_COUNT };

/* A bit for each ray of a packet. */
typedef uint64_t Mask;

#define ALL_RAYS UINT64_MAX
/* Calls an inline function whose last argument is a mask. Most packets are full, and the copy that is
 * compiled for those has no masking to do, which is a third of the instructions of a simple loop. */
#define CALL_MASKED(function, mask, ...)                                                                     \
    ((mask) == ALL_RAYS ? function(__VA_ARGS__, ALL_RAYS) : function(__VA_ARGS__, mask))
#define KNOWN_TO_BE_ALL(mask) (__builtin_constant_p(mask) && (mask) == ALL_RAYS)

/* A vector or a colour in each lane. */
typedef struct Vecs {
    Lanes x, y, z;
} Vecs;

/* A number for each ray of a packet. */
typedef union Column {
    Lanes chunk[CHUNK_COUNT];
    double ray[PACKET_SIZE];
} Column;

typedef union WordColumn {
    FloatWords band[PACKET_SIZE / FLOAT_COUNT];
    Integers chunk[CHUNK_COUNT];
    uint32_t ray[PACKET_SIZE];
} WordColumn;

/* In the world, directions are of unit length. In a local space they are whatever keeps distances the same.
 */
typedef struct Rays {
    Vecs origin[CHUNK_COUNT], direction[CHUNK_COUNT];
} Rays;

ALWAYS_INLINE int first_bit(uint64_t bits) {
    return __builtin_ctzll(bits);
}

ALWAYS_INLINE int last_bit(uint64_t bits) {
    return 63 - __builtin_clzll(bits);
}

ALWAYS_INLINE int count_bits(uint64_t bits) {
    return __builtin_popcountll(bits);
}

ALWAYS_INLINE Mask mask_of_ray(int ray) {
    return (Mask)1 << ray;
}

ALWAYS_INLINE Bits mask_chunk(Mask mask, int chunk) {
    return KNOWN_TO_BE_ALL(mask) ? ALL_LANES : (Bits)(mask >> chunk * LANE_COUNT) & ALL_LANES;
}

ALWAYS_INLINE Mask mask_of_chunk(Bits bits, int chunk) {
    return (Mask)bits << chunk * LANE_COUNT;
}

/* The top bit of each chunk that has a ray. */
ALWAYS_INLINE Mask mask_busy_chunks(Mask mask) {
    const Mask tops = UINT64_MAX / ALL_LANES << (LANE_COUNT - 1);
    return (((mask & ~tops) + ~tops) | mask) & tops;
}

#define FOR_BITS(index, bits)                                                                                \
    for (uint64_t index##_left = (bits), index##_once = 1; index##_once; index##_once = 0)                   \
        for (int index; index##_left && (index = first_bit(index##_left), true);                             \
             index##_left &= index##_left - 1)

#define FOR_CHUNKS(chunk, mask)                                                                              \
    for (Mask chunk##_left = mask_busy_chunks(mask), chunk##_all = KNOWN_TO_BE_ALL(mask), chunk##_once = 1;  \
         chunk##_once; chunk##_once = 0)                                                                     \
        for (int chunk = 0;                                                                                  \
             chunk##_all ? chunk < CHUNK_COUNT                                                               \
                         : chunk##_left && (chunk = first_bit(chunk##_left) / LANE_COUNT, true);             \
             chunk++, chunk##_left &= chunk##_left - 1)

/* Those of `among` whose number is `value`. */
ALWAYS_INLINE Mask column_equal(const Column *column, double value, Mask among) {
    Mask equal = 0;
    FOR_CHUNKS (c, among) equal |= mask_of_chunk(lanes_equal(column->chunk[c], lanes(value)), c);
    return equal & among;
}

ALWAYS_INLINE Mask word_column_equal(const WordColumn *column, uint32_t value, Mask among) {
    Mask equal = 0;
    for (int band = 0; band < PACKET_SIZE / FLOAT_COUNT; band++)
        equal |= (Mask)floats_signs(column->band[band] == value) << band * FLOAT_COUNT;
    return equal & among;
}

ALWAYS_INLINE void lanes_put(Lanes *into, Bits bits, Lanes value) {
    *into = lanes_select(bits, value, *into);
}

ALWAYS_INLINE Vecs vecs(Vec3 v) {
    return (Vecs){lanes(v.x), lanes(v.y), lanes(v.z)};
}

ALWAYS_INLINE Vecs vecs_grey(Lanes level) {
    return (Vecs){level, level, level};
}

ALWAYS_INLINE Vecs vecs_color(Color color) {
    return vecs(vec3(color.r, color.g, color.b));
}

ALWAYS_INLINE Vec3 vecs_lane(const Vecs *v, int lane) {
    return vec3(v->x[lane], v->y[lane], v->z[lane]);
}

ALWAYS_INLINE void vecs_set_lane(Vecs *v, int lane, Vec3 value) {
    v->x[lane] = value.x;
    v->y[lane] = value.y;
    v->z[lane] = value.z;
}

/* The Vec3 at `offset` in each lane's record. */
ALWAYS_INLINE Vecs vecs_gather(const void *const records[LANE_COUNT], size_t offset) {
    return (Vecs){lanes_gather(records, offset), lanes_gather(records, offset + sizeof(double)),
                  lanes_gather(records, offset + 2 * sizeof(double))};
}

/* One ray's vector, from a packet's chunks. */
ALWAYS_INLINE Vec3 vecs_ray(const Vecs *chunks, int ray) {
    return vecs_lane(&chunks[(unsigned)ray / LANE_COUNT], (int)((unsigned)ray % LANE_COUNT));
}

ALWAYS_INLINE void vecs_set_ray(Vecs *chunks, int ray, Vec3 value) {
    vecs_set_lane(&chunks[(unsigned)ray / LANE_COUNT], (int)((unsigned)ray % LANE_COUNT), value);
}

ALWAYS_INLINE Vecs vecs_add(Vecs a, Vecs b) {
    return (Vecs){a.x + b.x, a.y + b.y, a.z + b.z};
}

ALWAYS_INLINE Vecs vecs_sub(Vecs a, Vecs b) {
    return (Vecs){a.x - b.x, a.y - b.y, a.z - b.z};
}

ALWAYS_INLINE Vecs vecs_mul(Vecs a, Vecs b) {
    return (Vecs){a.x * b.x, a.y * b.y, a.z * b.z};
}

ALWAYS_INLINE Vecs vecs_scale(Vecs a, Lanes s) {
    return (Vecs){a.x * s, a.y * s, a.z * s};
}

/* a + b * s */
ALWAYS_INLINE Vecs vecs_step(Vecs a, Vecs b, Lanes s) {
    return vecs_add(a, vecs_scale(b, s));
}

ALWAYS_INLINE Vecs vecs_flip(Vecs a, Lanes by) {
    return (Vecs){lanes_flip(a.x, by), lanes_flip(a.y, by), lanes_flip(a.z, by)};
}

ALWAYS_INLINE Lanes vecs_dot(Vecs a, Vecs b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

ALWAYS_INLINE Vecs vecs_cross(Vecs a, Vecs b) {
    return (Vecs){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

ALWAYS_INLINE Lanes vecs_length(Vecs a) {
    return lanes_sqrt(vecs_dot(a, a));
}

ALWAYS_INLINE Vecs vecs_unit(Vecs a) {
    return vecs_scale(a, 1 / vecs_length(a));
}

ALWAYS_INLINE Lanes vecs_largest(Vecs a) {
    return lanes_max(a.x, lanes_max(a.y, a.z));
}

ALWAYS_INLINE Lanes vecs_reach(Vecs a) {
    return vecs_largest((Vecs){lanes_abs(a.x), lanes_abs(a.y), lanes_abs(a.z)});
}

ALWAYS_INLINE Vecs vecs_select(Bits bits, Vecs yes, Vecs no) {
    return (Vecs){lanes_select(bits, yes.x, no.x), lanes_select(bits, yes.y, no.y),
                  lanes_select(bits, yes.z, no.z)};
}

ALWAYS_INLINE void vecs_put(Vecs *into, Bits bits, Vecs value) {
    *into = vecs_select(bits, value, *into);
}

ALWAYS_INLINE Bits vecs_within(Vecs p, const Bounds *box) {
    Vecs below = vecs_sub(vecs(box->low), p), above = vecs_sub(p, vecs(box->high));
    return lanes_at_most(lanes_max(vecs_largest(below), vecs_largest(above)), lanes(0));
}

/* Some vector at right angles to `a`, and at least 0.7 of its length. */
ALWAYS_INLINE Vecs vecs_perpendicular(Vecs a) {
    return vecs_select(lanes_less(lanes_abs(a.z), lanes_abs(a.x)), (Vecs){-a.y, a.x, lanes(0)},
                       (Vecs){lanes(0), -a.z, a.y});
}

ALWAYS_INLINE Vecs vecs_transform_vector(const Transform *t, Vecs v) {
    return (Vecs){vecs_dot(vecs(vec_from(t->m[0])), v), vecs_dot(vecs(vec_from(t->m[1])), v),
                  vecs_dot(vecs(vec_from(t->m[2])), v)};
}

ALWAYS_INLINE Vecs vecs_transform_point(const Transform *t, Vecs p) {
    return vecs_add(vecs_transform_vector(t, p), vecs(transform_offset(t)));
}

/* Takes a normal out of the space that `to_local` leads into. */
ALWAYS_INLINE Vecs vecs_transform_normal(const Transform *to_local, Vecs n) {
    Vecs sum = vecs_scale(vecs(vec_from(to_local->m[0])), n.x);
    return vecs_step(vecs_step(sum, vecs(vec_from(to_local->m[1])), n.y), vecs(vec_from(to_local->m[2])),
                     n.z);
}

/* The rays in the space that `to_local` leads into: `rays` themselves if it is NULL, else `local`. */
ALWAYS_INLINE const Rays *rays_transform(const Transform *to_local, const Rays *rays, Mask mask,
                                         Rays *local) {
    if (!to_local) return rays;
    FOR_CHUNKS (c, mask) {
        local->origin[c] = vecs_transform_point(to_local, rays->origin[c]);
        local->direction[c] = vecs_transform_vector(to_local, rays->direction[c]);
    }
    return local;
}

#endif
