/* Constructive solid geometry.
 *
 * A whole nest of operations is one Csg: its shapes are the `members`, under one tree of boxes, so a ray pays
 * only for the members that it meets. The operations are counters. Entering an operand adds its `weight` to
 * the operation above it, and a point is inside an operation whose count has reached its `need`. */
#ifndef SHAPES_CSG_H
#define SHAPES_CSG_H

#include "accel/tree.h"
#include "shapes/object.h"
#include "shapes/plane.h"

typedef enum CsgOperation { CSG_MEMBER, CSG_UNION, CSG_INTERSECTION, CSG_DIFFERENCE } CsgOperation;

/* The root is node 0, and a node comes after its parent. */
typedef struct CsgNode {
    uint32_t parent;
    int32_t weight, need;
    uint32_t operand_count;
    CsgOperation operation;
} CsgNode;

typedef struct CsgMember {
    Object object;
    uint32_t node;
    /* How many members are crossed together from this one on: more than one for the planes of a convex solid,
     * which share a node, and none for the later ones among them. */
    uint32_t run;
    Plane wall;       /* if it is a plane, in the Csg's space */
    double tolerance; /* surfaces nearer than this are flush */
    Bounds bounds;    /* of the part of it that can matter */
} CsgMember;

typedef struct Csg {
    SourcePlace place;
    ARRAY(CsgNode) nodes;
    ARRAY(CsgMember) members;
    Bounds bounds;
    Tree tree;
} Csg;

/* The first operation added is the root, and its `parent` is ignored. False when memory runs out. */
bool csg_add_operation(Csg *csg, uint32_t parent, CsgOperation operation, uint32_t *node);
/* `rounding` is how far its surface may be from where it was meant to be, beyond a double's error. */
bool csg_add_member(Csg *csg, uint32_t parent, const Object *solid, double rounding);
/* Works out the bounds and tolerances. */
bool csg_finish(Csg *csg);
bool csg_build_tree(Csg *csg, Context *context, AccelOptions options);
void csg_free(Csg *csg);

/* Reports the crossings of the result's surface. Each has the rank of the collector plus its member's index.
 * Its part is the member's own where the ray enters the result, and -1 - part where it leaves. */
#define csg_intersect SIMD_NAME(csg_intersect)
void csg_intersect(const Csg *csg, const struct Rays *rays, uint64_t mask, struct HitCollector *collector);

#endif
