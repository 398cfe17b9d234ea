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

/* The root is node 0, and the nodes are in preorder: a first operand comes just after its parent. */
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
    Plane wall;            /* if it is a plane, in the Csg's space */
    double tolerance;      /* surfaces nearer than this are flush */
    Bounds bounds;         /* of the part of it that can matter */
    double rounding;       /* the part of the tolerance that holds only between parallel faces */
    uint32_t own_material; /* the object's, without what it takes from the solid that it cuts */
    /* Its faces in `cut_node`, if that operation's first operand has several looks. */
    uint32_t cut_node, first_cut, cut_count;
    uint32_t body; /* of a cut face: the member whose look it has */
} CsgMember;

typedef struct Csg {
    SourcePlace place;
    ARRAY(CsgNode) nodes;
    /* The array goes on past its count with `cut_count` cut faces. Each is a copy of a member that cuts, with
     * the surface of one member that it cuts, and is known only by its index in a hit. */
    ARRAY(CsgMember) members;
    uint32_t cut_count;
    Bounds bounds;
    Tree tree;
} Csg;

/* Whether an operand cuts what comes before it. */
static inline bool csg_node_cuts(const Csg *csg, uint32_t node) {
    uint32_t parent = csg->nodes.items[node].parent;
    return node > parent + 1 && csg->nodes.items[parent].operation != CSG_UNION;
}

/* For a SHAPE_PLANE: where it is in its group. */
Plane object_placed_plane(const Object *object);

/* The first operation added is the root, and its `parent` is ignored. False when memory runs out. */
bool csg_add_operation(Csg *csg, uint32_t parent, CsgOperation operation, uint32_t *node);
/* `rounding` is how far its surface may be from where it was meant to be, beyond a double's error. */
bool csg_add_member(Csg *csg, uint32_t parent, const Object *solid, double rounding);
/* Works out the bounds and tolerances. */
bool csg_finish(Csg *csg);
bool csg_build_tree(Csg *csg, Context *context, AccelOptions options);
void csg_free(Csg *csg);

/* Reports the crossings of the result's surface. Each has the rank of the collector plus the index of its
 * member or cut face. Its part is the member's own where the ray enters the result, and -1 - part where it
 * leaves. */
#define csg_intersect SIMD_NAME(csg_intersect)
void csg_intersect(const Csg *csg, const struct Rays *rays, uint64_t mask, struct HitCollector *collector);

#endif
