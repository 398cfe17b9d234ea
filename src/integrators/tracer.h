/* One thread's tracer, the packets that it shoots, and the points where they land. */
#ifndef INTEGRATORS_TRACER_H
#define INTEGRATORS_TRACER_H

#include "base/lanes_math.h"
#include "base/sampler.h"
#include "render/context.h"
#include "scene/locate.h"
#include "shapes/collector.h"

typedef struct Tracer {
    Vecs color[CHUNK_COUNT]; /* the light found so far for each eye ray */
    Dice dice;
    Mask covered;      /* the eye rays that met a shape */
    Mask grainy;       /* those that show the edge of a soft shadow, or a rough reflection */
    Shortlist in_view; /* of the eye rays in hand */
    Stage *stage;
    const Scene *scene;
    double pixel_share; /* how much of a pixel's width one sample stands for */
    int light_divisor;  /* so many samples of a pixel share out a wide light's shadow rays */
    bool transparent;   /* eye rays do not see the background */
    RayCounts counts;
    Scratch scratch;
    Column *work; /* for PASS_COST */
    FILE *probe;  /* set while the one ray in the packet is being described */
} Tracer;

typedef enum RayKind { RAY_EYE, RAY_REFLECTED, RAY_REFRACTED, RAY_BOUNCED, RAY_GUIDED } RayKind;

/* A ray keeps the lane of the eye ray that it comes from. */
typedef struct Packet {
    Rays rays;
    Vecs weight[CHUNK_COUNT]; /* what its light counts for in the pixel */
    Column travelled;         /* from the eye to its origin */
    Column share;             /* as `weight` would be if no surface gained or lost light */
    Column glow;              /* for RAY_BOUNCED, the part of the glow that guided rays leave to it */
    Mask mask;
    RayKind kind;
    int depth, bounces;
    uint32_t path;
    const Media *media;
} Packet;

/* The rays that cross into or out of one medium. */
typedef struct Boundary {
    Mask mask;
    Medium medium;
} Boundary;

typedef struct Boundaries {
    Mask entering;
    int count;
    Boundary of[PACKET_SIZE];
} Boundaries;

/* The surface at each ray's hit. Each of the optional arrays holds only for the rays of its mask. */
typedef struct Interactions {
    Vecs position[CHUNK_COUNT]; /* just clear of the surface, on the ray's side */
    Vecs flat[CHUNK_COUNT];     /* the true normal, facing the ray */
    Vecs normal[CHUNK_COUNT];   /* the one for shading, on the same side */
    Vecs own[CHUNK_COUNT];      /* emitted and ambient light */
    Vecs diffuse[CHUNK_COUNT], specular[CHUNK_COUNT], reflect[CHUNK_COUNT], transmit[CHUNK_COUNT];
    Column shininess, roughness, bulge;
    Mask is_diffuse, is_specular, reflects, transmits, is_rough, is_smooth, has_fresnel, casts_no_shadow;
    Mask placed, colored;    /* the rays whose geometry and surface have been filled in */
    const Object *lone_flat; /* the flat shape that they are all on, or NULL */
    Boundaries boundaries;
} Interactions;

/* Crossings to be looked into. */
typedef struct HitView {
    const Rays *rays;
    const Column *travelled, *distance, *error_bound;
    const Candidates *candidates;
} HitView;

ALWAYS_INLINE double id_of_rank(double rank) {
    return rank < RANK_OPAQUE ? rank : rank - RANK_OPAQUE;
}

ALWAYS_INLINE void tracer_add(Tracer *tracer, int chunk, Bits bits, Vecs light) {
    vecs_put(&tracer->color[chunk], bits, vecs_add(tracer->color[chunk], light));
}

/* shoot.simd.c: adds the light that comes back along the rays to the tracer's colours. */
#define shoot_ray SIMD_NAME(shoot_ray)
void shoot_ray(Tracer *tracer, Packet *packet);

/* search.simd.c */
#define find_nearest SIMD_NAME(find_nearest)
void find_nearest(Tracer *tracer, const Rays *rays, Mask mask, Hits *hits);
/* The same, for rays that can meet only what a shortlist allows. It may be NULL. */
#define find_nearest_among SIMD_NAME(find_nearest_among)
void find_nearest_among(Tracer *tracer, const Shortlist *shortlist, const Rays *rays, Mask mask, Hits *hits);
/* Gives the crossings of the whole scene to a collector whose ranges are set. An opaque shape gets the mode
 * `opaque`, and a clear one `clear`. */
#define search_scene SIMD_NAME(search_scene)
void search_scene(Tracer *tracer, const Rays *rays, Mask mask, HitCollector *collector, CollectMode opaque,
                  CollectMode clear);

/* points.simd.c */
#define points_find SIMD_NAME(points_find)
void points_find(const Tracer *tracer, const HitView *hit, Mask mask, Interactions *points);

/* light.simd.c: adds the diffuse light and highlights of every lamp. */
#define add_lights SIMD_NAME(add_lights)
void add_lights(Tracer *tracer, const Packet *packet, const Interactions *points, Mask mask);

/* air.simd.c: what rays meet between and beyond the shapes. */
#define add_backdrop SIMD_NAME(add_backdrop)
void add_backdrop(Tracer *tracer, const Packet *packet, Mask mask);
/* What eye rays that meet nothing see, if that is one colour. */
#define backdrop_is_even SIMD_NAME(backdrop_is_even)
bool backdrop_is_even(const Tracer *tracer, Color *color);
#define pass_through_medium SIMD_NAME(pass_through_medium)
void pass_through_medium(Tracer *tracer, Packet *packet, const Hits *hits);

/* camera.simd.c: aims a packet through points of the picture, measured in pixels from its top left. */
#define camera_aim SIMD_NAME(camera_aim)
void camera_aim(const Tracer *tracer, const Column *x, const Column *y, Mask mask, Packet *packet);

/* pass.simd.c: draws the pass that the options name, in place of shoot_ray. */
#define shoot_pass SIMD_NAME(shoot_pass)
void shoot_pass(Tracer *tracer, Packet *packet);

/* The functions of the Kernel, whose argument is the Stage. */
#define find_camera_media SIMD_NAME(find_camera_media)
void find_camera_media(void *argument);
#define render_tiles SIMD_NAME(render_tiles)
void render_tiles(void *argument);
#define survey_scene SIMD_NAME(survey_scene)
void survey_scene(void *argument);

static inline void tracer_begin(Tracer *tracer, Stage *stage) {
    *tracer = (Tracer){.stage = stage, .scene = stage->scene, .pixel_share = 1, .light_divisor = 1};
}

/* The width of the patch that a sample covers, so far from the eye. */
static inline double ray_cone_width(const Tracer *tracer, double distance) {
    return tracer->stage->pitch * tracer->pixel_share *
           (tracer->scene->settings.camera.ortho_height > 0 ? 1 : distance);
}

#endif
