/* Room that one thread reuses from ray to ray, for shapes whose crossings have no fixed number. */
#ifndef SHAPES_SCRATCH_H
#define SHAPES_SCRATCH_H

#include <stdint.h>
#include <stdlib.h>

#include "base/array.h"

/* A zeroed one is empty. */
typedef struct Scratch {
    ARRAY(struct CsgReport) reports;
    ARRAY(struct CsgCrossing) crossings;
    ARRAY(int32_t) counts; /* all zero between rays */
    ARRAY(struct Chord) chords;
    ARRAY(struct WindingCrossing) windings;
} Scratch;

static inline void scratch_free(Scratch *scratch) {
    free(scratch->reports.items);
    free(scratch->crossings.items);
    free(scratch->counts.items);
    free(scratch->chords.items);
    free(scratch->windings.items);
}

#endif
