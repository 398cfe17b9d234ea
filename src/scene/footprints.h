/* The patch of surface that each ray's cone covers, for the hits on one shape: in the world, and in the
 * coordinates of its pictures. Each is worked out when first needed, and then serves all the attributes. */
#ifndef SCENE_FOOTPRINTS_H
#define SCENE_FOOTPRINTS_H

#include "materials/procedural.h"
#include "scene/interaction.h"
#include "shapes/model.h"

enum { UV_SET_COUNT = 2 };

typedef struct Footprints {
    const Tracer *tracer;
    const HitView *hit;
    const Located *located;
    const Interactions *points;
    Mask has_world, has_uv[UV_SET_COUNT];
    Vecs at[CHUNK_COUNT], across[CHUNK_COUNT], along[CHUNK_COUNT];
    Footprint uv[UV_SET_COUNT][PACKET_SIZE];
    bool has_polygon_extent;
    Bounds polygon_extent;
} Footprints;

/* The points must be placed. The arrays are left as they are, since clearing them would take long. */
ALWAYS_INLINE void footprints_init(Footprints *footprints, const Tracer *tracer, const HitView *hit,
                                   const Located *located, const Interactions *points) {
    footprints->tracer = tracer;
    footprints->hit = hit;
    footprints->located = located;
    footprints->points = points;
    footprints->has_world = footprints->has_uv[0] = footprints->has_uv[1] = 0;
    footprints->has_polygon_extent = false;
}

/* NULL for other shapes. */
ALWAYS_INLINE const Mesh *object_mesh(const Object *object) {
    return object->kind == SHAPE_MESH ? ((const MeshShape *)object_shape(object))->model->mesh : NULL;
}

/* A CSG member's own number for the part that a ray met. */
ALWAYS_INLINE Lanes own_part(Lanes part) {
    return lanes_max(part, -1 - part);
}

ALWAYS_INLINE uint32_t hit_part(const HitView *hit, int ray) {
    double part = hit->candidates->part.ray[ray];
    return (uint32_t)greater(part, -1 - part);
}

#define footprints_find SIMD_NAME(footprints_find)
void footprints_find(Footprints *footprints, int chunk);

/* Their edges are at right angles. */
ALWAYS_INLINE FootprintLanes footprints_in_world(Footprints *footprints, int chunk) {
    if (!mask_chunk(footprints->has_world, chunk)) footprints_find(footprints, chunk);
    return (FootprintLanes){footprints->at[chunk], footprints->across[chunk], footprints->along[chunk]};
}

ALWAYS_INLINE FootprintLanes footprints_transform(const Transform *t, FootprintLanes f) {
    return (FootprintLanes){vecs_transform_point(t, f.at), vecs_transform_vector(t, f.across),
                            vecs_transform_vector(t, f.along)};
}

ALWAYS_INLINE Footprint footprint_in_world(Footprints *footprints, int ray) {
    if (!(footprints->has_world >> ray & 1)) footprints_find(footprints, ray / LANE_COUNT);
    return (Footprint){vecs_ray(footprints->at, ray), vecs_ray(footprints->across, ray),
                       vecs_ray(footprints->along, ray)};
}

/* NULL moves nothing. */
ALWAYS_INLINE Footprint footprint_transform(const Transform *t, Footprint f) {
    if (!t) return f;
    return (Footprint){transform_point(t, f.at), transform_vector(t, f.across), transform_vector(t, f.along)};
}

/* As (u, v, 0). Only a mesh has a second set of coordinates; other shapes give their first. */
#define footprint_in_uv SIMD_NAME(footprint_in_uv)
const Footprint *footprint_in_uv(Footprints *footprints, int ray, int set);
/* The coordinates that the ray's face of the shape covers, or NULL if they have no edges. */
#define footprint_uv_extent SIMD_NAME(footprint_uv_extent)
const Bounds *footprint_uv_extent(Footprints *footprints, int ray);

#endif
