/* Trains a guiding field on paths from all over the picture. */
#ifndef INTEGRATORS_GUIDING_H
#define INTEGRATORS_GUIDING_H

#include <stdatomic.h>

#include "integrators/setup.h"

/* The paths of one part of the picture. Each keeps its own records, so the sums do not depend on threads. */
typedef ARRAY(GuidingRecord) GuidingBatch;

/* One round of training: a wave of paths through each cell of a grid over the picture. */
typedef struct GuidingJob {
    const IntegratorSetup *setup;
    uint32_t round, columns, rows;
    GuidingBatch *batches;
    atomic_size_t next_batch;
    atomic_bool out_of_memory;
} GuidingJob;

/* guiding.simd.c: one thread's part of a GuidingJob. */
#define train_guiding SIMD_NAME(train_guiding)
void train_guiding(void *argument);

#endif
