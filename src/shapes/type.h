/* What a kind of shape must be able to do. All of it happens in the shape's own local space. */
#ifndef SHAPES_TYPE_H
#define SHAPES_TYPE_H

#include "accel/tree.h"
#include "base/simd.h"
#include "shapes/shape.h"

/* These depend on the instruction set; see shapes/collector.h. */
struct Rays;
struct Batch;
struct HitCollector;
struct NormalQuery;

/* A tree over a shape's own parts. The scene builds and frees it. */
typedef struct PartTree {
    struct PartTree *next;
    TreeItems items;
    Tree tree;
} PartTree;

/* What a shape is made with. */
typedef struct ShapeBuilder {
    Context *context;
    Arena *arena; /* lives as long as the scene */
    PartTree **trees;
    /* A shape that is best described somewhere else says here how to get there from the scene's numbers. */
    bool has_frame;
    Transform to_local;
} ShapeBuilder;

/* Where a picture is on a surface: u to the right and v upward, seen from outside. */
typedef struct Uv {
    double u, v;
} Uv;

typedef struct ShapeType {
    size_t size; /* of its struct */

    /* Checks the arguments, reporting a fault, and fills in the zeroed struct. */
    bool (*make)(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder);
    /* A box around the shape as `to_world` places it. */
    Bounds (*bounds)(const void *shape, const Transform *to_world);
    /* Gives the collector each crossing of the surface that is not behind the ray; others do no harm. A solid
     * gives them in pairs: a ray that starts outside crosses an even number of times. */
    void (*intersect)(const void *shape, const struct Rays *rays, uint64_t mask,
                      struct HitCollector *collector);
    /* Works out the normals at crossings that it gave. */
    void (*normal)(const void *shape, struct NormalQuery *query);
    /* For a point on or near that part of the surface. */
    Uv (*uv)(const void *shape, uint32_t part, Vec3 point);

    /* The rest may be NULL. */

    /* Finds the first crossings of a batch; see shapes/batch.h. */
    void (*intersect_batch)(struct Batch *batch);
    /* Whether it has an inside; NULL is no. */
    bool (*is_solid)(const void *shape);
    /* Whether its normal is the same everywhere; NULL is no. */
    bool (*is_flat)(const void *shape);
    /* Becomes its own image in the space that `to_local` comes from, if it can. Not for a struct
     * that several objects share. */
    bool (*absorb)(void *shape, const Transform *to_local);
    /* Adds the number of its triangles, and their area as `to_world` places them. */
    void (*measure)(const void *shape, const Transform *to_world, uint64_t *triangles, double *area);
    /* For a polygon: gives the number of its corners, and where they are. */
    size_t (*corners)(const void *shape, const Vec3 **corners);
    /* The triangles that it is made of, whose tree must be built before it is traced. */
    Model *(*model)(const void *shape);
} ShapeType;

#define X(KIND, name) extern const ShapeType SIMD_NAME(name##_type);
SHAPE_TABLE(X)
#undef X

#define shape_types SIMD_NAME(shape_types)
extern const ShapeType *const shape_types[SHAPE_KIND_COUNT];

/* For the shapes' own use. */

/* A tree that will have been built before any ray comes. Reports running out of memory, and gives NULL. */
const Tree *shape_add_tree(ShapeBuilder *builder, TreeItems items);
/* For `is_solid` and `is_flat`. */
bool shape_always(const void *shape);
/* Where `count` numbers were written, from number `first` on. */
Span shape_span(const ShapeArguments *arguments, size_t first, size_t count);
/* Reports "`what` must be more than zero" unless the number is. */
bool shape_check_positive(const ShapeArguments *arguments, size_t index, const char *what, Context *context);
/* Reports if `bytes` more would take the scene past its limit. */
bool shape_check_room(const ShapeBuilder *builder, const ShapeArguments *arguments, uint64_t bytes);
/* Reads three numbers as a unit vector, and reports if they are all zero. */
bool shape_read_normal(const ShapeArguments *arguments, size_t first, Context *context, Vec3 *normal);
Bounds shape_points_bounds(const Vec3 *points, size_t count, const Transform *to_world);
Bounds shape_circle_bounds(Vec3 centre, Vec3 axis, double radius, const Transform *to_world);
/* Half the size of the box around a ball, as `to_world` places it. */
static inline Vec3 shape_ball_reach(double radius, const Transform *to_world) {
    return vec_scale(vec3(vec_length(vec_from(to_world->m[0])), vec_length(vec_from(to_world->m[1])),
                          vec_length(vec_from(to_world->m[2]))),
                     radius);
}
/* The weights of a triangle's corners at the nearest point of its plane. */
Vec3 shape_corner_weights(const Vec3 corners[3], Vec3 point);
/* The unit vector to the right across a face with this unit normal. */
Vec3 shape_rightward(Vec3 normal);
/* The point's coordinates across a face with this unit normal. */
Uv shape_flat_uv(Vec3 normal, Vec3 point);
/* The fraction of a turn about an axis: a half toward +z if the axis is +y. */
double shape_turn_about(Vec3 axis, Vec3 point);
/* Longitude and latitude about the origin. */
Uv shape_globe_uv(Vec3 point);

#endif
