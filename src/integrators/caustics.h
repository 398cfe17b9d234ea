/* Caustics, by photon mapping (Jensen, "Global illumination using photon maps", 1996). */
#ifndef INTEGRATORS_CAUSTICS_H
#define INTEGRATORS_CAUSTICS_H

#include <stdatomic.h>

#include "integrators/setup.h"

enum { BEAM_MOST_PHOTONS = 1024 };

/* Some of the photons that one source sends into a box, around all or a part of an object of the world. */
typedef struct PhotonBeam {
    uint32_t source; /* NO_SOURCE is the environment */
    uint32_t object;
    Bounds box;
    uint32_t sequence, first, count; /* their places among all that the source sends there */
    double share;                    /* of that light, for each photon */
    ARRAY(Photon) landed;
} PhotonBeam;

typedef struct PhotonJob {
    const IntegratorSetup *setup; /* its caustics have their bounds and spaces, but no photons yet */
    ARRAY(PhotonBeam) beams;
    double farthest; /* a photon from a sun starts this far away */
    atomic_size_t next_beam;
    atomic_bool out_of_memory;
} PhotonJob;

/* Decides which sources have photons, and how many go where. No beams means no caustics. False when memory
 * runs out. */
bool caustics_plan(PhotonJob *job, LightSampler *lights, Caustics *caustics);
/* When the beams have been traced. False when memory runs out. */
bool caustics_collect(PhotonJob *job, Caustics *caustics);
void photon_job_free(PhotonJob *job);

/* photons.simd.c: one thread's part of a PhotonJob. */
#define trace_photons SIMD_NAME(trace_photons)
void trace_photons(void *argument);

#endif
