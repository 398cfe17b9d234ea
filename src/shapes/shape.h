/* The kinds of shape, and how one is made from a scene's numbers. */
#ifndef SHAPES_SHAPE_H
#define SHAPES_SHAPE_H

#include "base/arena.h"
#include "base/context.h"
#include "base/transform.h"

/* X(KIND, name) is the shape of shapes/name.c. The comments give the numbers that each is made from. */
#define SHAPE_TABLE(X)                                                                                       \
    X(SPHERE, sphere)             /* centre, radius */                                                       \
    X(BOX, box)                   /* corner, corner */                                                       \
    X(CONE, cone)                 /* point, radius, point, radius */                                         \
    X(ROUNDED_BOX, rounded_box)   /* as a box */                                                             \
    X(ROUNDED_CONE, rounded_cone) /* as a cone */                                                            \
    X(TUBE, tube)                 /* radius, then two or more points */                                      \
    X(TORUS, torus)               /* major, minor */                                                         \
    X(PLANE, plane)               /* normal, distance */                                                     \
    X(DISC, disc)                 /* centre, normal, radius, hole */                                         \
    X(TRIANGLE, triangle)         /* three corners; polygons of three corners become these by themselves */  \
    X(POLYGON, polygon)           /* three or more corners */                                                \
    X(PRISM, prism)               /* bottom, top, then x and z of three or more corners */                   \
    X(LATHE, lathe)               /* radius and height of two or more points */                              \
    X(BLOB, blob)                 /* threshold, then centre, reach and strength of each ball */              \
    X(HEIGHTFIELD, heightfield)   /* columns and rows, two or more each, then the heights */                 \
    X(ISOSURFACE, isosurface)     /* corner, corner */                                                       \
    X(MESH, mesh)                 /* none */

typedef enum ShapeKind {
#define X(KIND, name) SHAPE_##KIND,
    SHAPE_TABLE(X)
#undef X
        SHAPE_KIND_COUNT
} ShapeKind;

typedef struct Model Model;
struct ExprProgram;

typedef enum Smoothing { SMOOTHING_AS_GIVEN, SMOOTHING_FLAT, SMOOTHING_SMOOTH } Smoothing;

/* What a scene says of one shape. Nothing that it points to is kept, but the model and the function. */
typedef struct ShapeArguments {
    Span span;                /* of the keyword */
    const double *numbers;    /* all finite */
    const Span *number_spans; /* where each was written; may be NULL */
    size_t count;
    const double *normals; /* a polygon's, `count` numbers; may be NULL */
    bool open;             /* a cone without caps */
    Model *model;          /* a mesh's triangles */
    Smoothing smoothing;
    double crease; /* degrees */
    double fit;    /* a mesh's longest side; 0 leaves it as it is */
    double round;  /* the radius of the edges; 0 leaves them sharp */
    Span round_span;
    uint32_t sides;                     /* of a cone that is a regular polygon across; 0 for a circle */
    const double *radii;                /* a tube's, one for each point; may be NULL */
    bool closed;                        /* a tube whose path returns to its start */
    const struct ExprProgram *function; /* an isosurface's */
    const struct Extrusion *extrusion;  /* the rest of a prism's; may be NULL */
} ShapeArguments;

#endif
