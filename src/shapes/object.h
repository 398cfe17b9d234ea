/* A shape in its place. */
#ifndef SHAPES_OBJECT_H
#define SHAPES_OBJECT_H

#include "shapes/type.h"

/* What an object may be, besides a ShapeKind. */
enum { OBJECT_CSG = SHAPE_KIND_COUNT, OBJECT_INSTANCE };

/* No coordinate may be larger: products of several must still fit in a double. */
#define OBJECT_FARTHEST 1e30

/* Error bounds, as a share of the size of the coordinates and of the distance along the ray. The second is
 * larger because it must also cover glancing rays. */
#define ERROR_PER_REACH 0x1p-45
#define ERROR_PER_DISTANCE 0x1p-38

/* 64 bytes, with room for a sphere inside it. */
typedef struct Object {
    uint8_t kind;
    bool is_inline;
    bool is_clear;     /* shadow rays may pass */
    bool is_pane;      /* too thin to bend light aside; see scene/assembly/panes.c */
    uint32_t material; /* a number that means something to the scene */
    SourcePlace place;
    float reach; /* the largest coordinate that goes into meeting it, which sets the rounding error */
    /* Shapes are numbered through a whole group, with those inside CSG and instances; this is its first.
     * It is a double because it is compared across lanes. */
    double id;
    const Transform *to_local; /* NULL if its space is the group's */
    union {
        double inline_shape[4];
        void *pointer;
    };
} Object;

static inline const void *object_shape(const Object *object) {
    return object->is_inline ? (const void *)object->inline_shape : object->pointer;
}

/* The shape's struct may be changed only if no other object shares it. */
static inline void *object_own_shape(Object *object) {
    return object->is_inline ? (void *)object->inline_shape : object->pointer;
}

/* The transform was found to have an inverse when the object was placed. */
static inline Transform object_to_world(const Object *object) {
    Transform to_world = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}};
    if (object->to_local) transform_invert(object->to_local, &to_world);
    return to_world;
}

/* The rest are for a ShapeKind. */

static inline Model *object_model(const Object *object) {
    const ShapeType *type = shape_types[object->kind];
    return type->model ? type->model(object_shape(object)) : NULL;
}

static inline bool object_is_solid(const Object *object) {
    const ShapeType *type = shape_types[object->kind];
    return type->is_solid && type->is_solid(object_shape(object));
}

static inline bool object_is_flat(const Object *object) {
    const ShapeType *type = shape_types[object->kind];
    return type->is_flat && type->is_flat(object_shape(object));
}

static inline Bounds object_shape_bounds(const Object *object) {
    Transform to_world = object_to_world(object);
    return shape_types[object->kind]->bounds(object_shape(object), &to_world);
}

#endif
