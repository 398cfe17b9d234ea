/* The random walk that paths from the eye and photons from the lights both take.
 *
 * Paths go in a wave of several packets, a vertex at a time. Between vertices the survivors are compacted, so
 * lanes stay full. What a path finds never depends on its lane or on the others. */
#ifndef INTEGRATORS_WALK_H
#define INTEGRATORS_WALK_H

#include "integrators/integrator.h"
#include "materials/bsdf.h"
#include "scene/interaction.h"

enum { WAVE_PACKETS = 16, WAVE_SIZE = WAVE_PACKETS * PACKET_SIZE };

/* Path regularisation: after a diffuse bounce, a sharp highlight would be found only as a firefly. */
#define LEAST_ALPHA_AFTER_BOUNCE 0.25

typedef enum PathFlag {
    PATH_BOUNCED,      /* it has scattered diffusely, or it is a photon */
    PATH_FROM_SURFACE, /* the last time, that was on a surface */
    PATH_IN_CAUSTIC,   /* since then, what last turned it was glass or a mirror that photons are sent to */
    PATH_TURNED,       /* anything has changed its direction */
    PATH_REFLECTED,    /* anything but refraction has */
    PATH_IN_MEDIA,     /* it has media in its PathState */
    PATH_SPECTRAL,     /* it has a wavelength there */
    PATH_ENDING,       /* it has passed a shape that casts no shadow, and only looks for emission */
    PATH_IN_GHOST,     /* it has passed into such a shape that emits, and has had its light */
    PATH_CAUGHT,       /* it has met a shadow catcher, and gathers that one's light */
    PATH_FROM_CATCHER, /* and that was the last thing to turn it */
    PATH_ONLY_SAMPLED, /* likewise, but also beyond panes: emitters are left to its light samples */
    PATH_FLAG_COUNT
} PathFlag;

typedef struct Paths {
    Rays rays;
    Vecs throughput[CHUNK_COUNT], radiance[CHUNK_COUNT];
    /* Where it last turned, and the normal that lights were chosen for there. */
    Vecs turn_point[CHUNK_COUNT], turn_normal[CHUNK_COUNT];
    Column pdf; /* of its direction; 0 if no light sample could have found that */
    Column travelled, depth, bounces;
    Column guiding; /* the factor in its throughput that makes up for guiding */
    Sampler sampler;
    WordColumn slot; /* its place in the wave at the start */
    Mask alive, is[PATH_FLAG_COUNT];
} Paths;

/* What few paths need, by slot. */
typedef struct PathState {
    double cauchy_term;
    Media media;
} PathState;

/* A packet of paths at their next vertices. */
typedef struct Vertices {
    Hits hits;
    Interactions points;
    Boundaries also;
    Mask in_medium; /* they scatter before any surface; `points` has their positions */
    Mask found;     /* those and the hits */
    Mask straight;  /* on glass that this path passes as a shadow ray would */
    Bsdf bsdf[CHUNK_COUNT];
} Vertices;

/* Too large for a stack. */
typedef struct Wave {
    Paths packets[WAVE_PACKETS];
    int packet_count;
    Vertices vertices;
    uint32_t dimension; /* of the sampler, for the vertices in hand */
    PathState states[WAVE_SIZE];
} Wave;

typedef struct LoggedBounce {
    uint16_t slot, cell, bin;
    double light_before;
} LoggedBounce;

/* The diffuse bounces of a wave. Late ones matter little, and are left out if there is no room. */
typedef struct BounceLog {
    LoggedBounce bounces[8 * WAVE_SIZE];
    size_t count;
} BounceLog;

/* For paths whose rays and sampler are set: they start in open air with a throughput of 1. */
#define walk_begin SIMD_NAME(walk_begin)
void walk_begin(Wave *wave, int packet, Mask mask);

/* Takes the rays to their next vertices, through what absorbs or scatters on the way. */
#define walk_intersect SIMD_NAME(walk_intersect)
void walk_intersect(Integrator *integrator, Wave *wave, Paths *paths);

/* Sets the BSDFs of the vertices, but for their chances. */
#define walk_find_bsdfs SIMD_NAME(walk_find_bsdfs)
void walk_find_bsdfs(const Integrator *integrator, Wave *wave, Paths *paths);

/* Samples the BSDFs, and sends the paths on. Those that end leave `alive`. Gives those that were turned. */
#define walk_scatter SIMD_NAME(walk_scatter)
Mask walk_scatter(Integrator *integrator, Wave *wave, Paths *paths, bool are_photons);

/* Fills the idle lanes from the last packets, and goes on to the next vertex. False if no path is left. */
#define walk_compact SIMD_NAME(walk_compact)
bool walk_compact(Wave *wave);

/* Where a light sample is to take a vertex to face: nowhere, if light may come from behind. */
ALWAYS_INLINE Vecs walk_light_normal(const Bsdf *bsdf) {
    Bits all_sides = bsdf->in_medium | bsdf->has[LOBE_GLASS];
    return all_sides ? vecs_select(all_sides, vecs_grey(lanes(0)), bsdf->normal) : bsdf->normal;
}

/* The vertices that photons are sent to. */
#define walk_caustic_casters SIMD_NAME(walk_caustic_casters)
Mask walk_caustic_casters(const Integrator *integrator, const Vertices *vertices);

#endif
