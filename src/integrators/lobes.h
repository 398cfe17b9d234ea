/* How the light at a surface divides among the rays that go on from it. */
#ifndef INTEGRATORS_LOBES_H
#define INTEGRATORS_LOBES_H

#include "integrators/tracer.h"

typedef enum Branch { BRANCH_REFLECT, BRANCH_REFRACT, BRANCH_BOUNCE, BRANCH_COUNT } Branch;

typedef struct Split {
    Mask takes[BRANCH_COUNT];
    Vecs factor[BRANCH_COUNT][CHUNK_COUNT]; /* on the ray's weight */
    Column total;                           /* of the factors' largest channels */
    Vecs normal[CHUNK_COUNT];               /* for mirroring and bending; a rough surface tilts it */
    /* For the rays that refract: the ratio of the indices, and the cosine on the far side. */
    Column ratio, cosine_beyond;
    Boundaries also; /* a second clear surface, where two solids touch */
} Split;

/* Where two surfaces are at one place, makes `hits` and `points` those of the one that shows. */
#define settle_ties SIMD_NAME(settle_ties)
void settle_ties(const Tracer *tracer, const HitView *hit, Hits *hits, Interactions *points,
                 Boundaries *also);
/* Fills in all but `also`. */
#define split_light SIMD_NAME(split_light)
void split_light(const Tracer *tracer, const Packet *packet, const Interactions *points, Mask mask,
                 Split *split);

typedef struct Passage {
    Mask mask;
    double ratio;
    Media beyond;
} Passage;

/* The first of the rays, and all that pass between the same media as it does. */
#define next_passage SIMD_NAME(next_passage)
void next_passage(const Packet *packet, const Interactions *points, const Split *split, Mask mask,
                  Passage *passage);

/* Sets all of `next` but its rays and media, and drops the rays that count too little. False if none is left.
 */
#define branch_off SIMD_NAME(branch_off)
bool branch_off(const Tracer *tracer, const Packet *packet, const Hits *hits, const Split *split,
                Branch branch, Mask mask, Packet *next);

/* bounce.simd.c */
#define calc_bounce SIMD_NAME(calc_bounce)
void calc_bounce(Tracer *tracer, const Packet *packet, const Hits *hits, const Interactions *points,
                 const Split *split);

/* Mirrors a direction in the true surface if a shading normal has sent it to the wrong side. */
ALWAYS_INLINE Vecs keep_to_side(Vecs direction, Vecs side) {
    Lanes height = vecs_dot(direction, side);
    Bits astray = lanes_less(height, lanes(0));
    return astray ? vecs_select(astray, vecs_step(direction, side, -2 * height), direction) : direction;
}

#endif
