/* The sources of light that can be sampled: lamps, and the pieces of shapes that emit. */
#ifndef LIGHTS_SOURCE_H
#define LIGHTS_SOURCE_H

#include "scene/scene.h"

typedef enum SourceKind {
    SOURCE_LAMP,
    SOURCE_SPHERE,
    SOURCE_PARALLELOGRAM,
    SOURCE_TRIANGLE,
    SOURCE_BOX,
    SOURCE_CELL /* a box around a piece of any other shape; a ray aimed there finds out what is in it */
} SourceKind;

#define NO_SOURCE UINT32_MAX

typedef struct LightSource {
    SourceKind kind;
    bool needs_ray;   /* only a ray can tell its radiance, or where it is; `radiance` is then an estimate */
    bool has_photons; /* the caustics hold the light that it sends by way of glass and mirrors */
    Color radiance;
    uint32_t emitter;
    uint32_t key; /* tells it from the emitter's other sources: a triangle's number, or a cell's */
    union {
        const Light *lamp;
        struct {
            Vec3 centre;
            double radius;
        } sphere;
        struct {
            Vec3 corner, u, v;
        } flat;
        Bounds box; /* in the emitter's space */
    };
} LightSource;

/* A shape or a Csg that emits. Its sources are in the order of their keys. */
typedef struct Emitter {
    PlacedObject placed;
    double id, id_count;
    uint32_t first_source, source_count;
    /* For boxes and cells: the space that they are in, and a grid in it. */
    Transform to_local, to_world;
    double volume_gain; /* of `to_local` */
    Bounds grid;
    Vec3 cell_counts;
    bool is_solid;
} Emitter;

typedef struct SourceList {
    ARRAY(LightSource) sources;
    ARRAY(Emitter) emitters; /* in the order of their ids */
} SourceList;

/* Adds the sources of every shape that emits. False when memory runs out. */
bool emitters_find(const Scene *scene, SourceList *list);

/* Covers the list's last emitter with cells like `source`, for about so many rays of probing. */
bool cells_cover(const Scene *scene, SourceList *list, LightSource source, size_t rays);

enum { CELL_KEY_BITS = 10 };

/* The cell of the emitter's grid that holds a point of its space, or the nearest. */
static inline uint32_t emitter_cell_key(const Emitter *emitter, Vec3 point) {
    uint32_t key = 0;
    for (int axis = 0; axis < 3; axis++) {
        double count = emitter->cell_counts.axis[axis], low = emitter->grid.low.axis[axis];
        double at = (point.axis[axis] - low) / (emitter->grid.high.axis[axis] - low) * count;
        key = key << CELL_KEY_BITS | (uint32_t)lesser(greater(at, 0), count - 1);
    }
    return key;
}

/* In the world. */
Bounds source_bounds(const LightSource *source, const Emitter *emitters);

/* The source that a ray has hit, or NO_SOURCE. `part` is the shape's own. */
uint32_t source_at_hit(const SourceList *list, double id, uint32_t part, Vec3 point, bool from_outside);

#endif
