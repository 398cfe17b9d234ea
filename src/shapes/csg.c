/* Puts a Csg together, and works out where each of its members can matter. */
#include "shapes/csg.h"

#include <stdlib.h>

#include "shapes/polytope.h"

/* Surfaces are flush within these shares of a member's size and of its coordinates. The first is far above
 * any rounding by transforms, and far below any wall that was meant. */
#define FLUSH_OF_SIZE 0x1p-32
#define FLUSH_OF_REACH 0x1p-45

/* A ray that slants across a film of rounding has a long way through it. So a member that comes with a
 * tolerance is given this many times more, up to a share of its size. */
#define SLANT_FACTOR 32
#define SLANT_OF_SIZE 0x1p-16

enum { NO_PLANE = -1 };

/* What is known of a node while the bounds are found. */
typedef struct Extent {
    Bounds bounds;
    int32_t plane; /* the member, if the node is just one plane */
    ARRAY(Plane) walls;
} Extent;

bool csg_add_operation(Csg *csg, uint32_t parent, CsgOperation operation, uint32_t *node) {
    *node = (uint32_t)csg->nodes.count;
    if (!array_push(&csg->nodes, (CsgNode){parent, 1, 1, 0, operation})) return false;
    if (*node == 0) return true;
    CsgNode *above = &csg->nodes.items[parent];
    if (++above->operand_count == 1) return true;
    if (above->operation == CSG_INTERSECTION) above->need++;
    if (above->operation == CSG_DIFFERENCE) csg->nodes.items[*node].weight = -1;
    return true;
}

Plane object_placed_plane(const Object *object) {
    Plane plane = *(const Plane *)object_shape(object);
    Transform to_local = object->to_local ? *object->to_local : transform_identity();
    Vec3 normal = vec3(0, 0, 0);
    for (int row = 0; row < 3; row++)
        normal = vec_add(normal, vec_scale(vec_from(to_local.m[row]), plane.normal.axis[row]));
    double scale = 1 / vec_length(normal);
    return (Plane){vec_scale(normal, scale),
                   (plane.distance - vec_dot(plane.normal, transform_offset(&to_local))) * scale};
}

bool csg_add_member(Csg *csg, uint32_t parent, const Object *solid, double rounding) {
    CsgMember member = {.object = *solid,
                        .run = 1,
                        .rounding = rounding,
                        .own_material = solid->material,
                        .bounds = object_shape_bounds(solid)};
    if (solid->kind == SHAPE_PLANE) member.wall = object_placed_plane(solid);
    return csg_add_operation(csg, parent, CSG_MEMBER, &member.node) && array_push(&csg->members, member);
}

/* Takes a finished operand into account in the operation above it. */
static bool add_operand(const Csg *csg, const CsgNode *node, const Extent *operand, Extent *extent) {
    const CsgNode *above = &csg->nodes.items[node->parent];
    if (above->operand_count == 1) extent->plane = operand->plane;
    if (above->operation == CSG_UNION) {
        extent->bounds = bounds_union(extent->bounds, operand->bounds);
        return true;
    }
    if (node->weight > 0) extent->bounds = bounds_overlap(extent->bounds, operand->bounds);
    if (operand->plane == NO_PLANE) return true;
    Plane wall = csg->members.items[operand->plane].wall;
    return array_push(&extent->walls,
                      (Plane){vec_scale(wall.normal, node->weight), wall.distance * node->weight});
}

static bool find_extents(const Csg *csg, Extent *extents) {
    for (size_t i = 0; i < csg->nodes.count; i++) {
        const CsgNode *node = &csg->nodes.items[i];
        bool grows = node->operation == CSG_UNION || node->operand_count == 0;
        extents[i] = (Extent){grows ? bounds_empty() : bounds_everything(), NO_PLANE, {0}};
    }
    for (size_t i = 0; i < csg->members.count; i++) {
        const CsgMember *member = &csg->members.items[i];
        extents[member->node].bounds = member->bounds;
        if (member->object.kind == SHAPE_PLANE) extents[member->node].plane = (int32_t)i;
    }
    bool ok = true;
    for (size_t i = csg->nodes.count; i-- > 0;) {
        Extent *extent = &extents[i];
        if (extent->walls.count && !bounds_is_empty(extent->bounds))
            extent->bounds = polytope_bounds(extent->walls.items, extent->walls.count, extent->bounds);
        free(extent->walls.items);
        ok = ok &&
             (i == 0 || add_operand(csg, &csg->nodes.items[i], extent, &extents[csg->nodes.items[i].parent]));
    }
    return ok;
}

/* The intersection that a member is a whole operand of, if it is a plane; else UINT32_MAX. */
static uint32_t walled_by(const Csg *csg, const CsgMember *member) {
    const CsgNode *nodes = csg->nodes.items;
    uint32_t above = nodes[member->node].parent;
    if (member->object.kind != SHAPE_PLANE) return UINT32_MAX;
    while (above != 0 && nodes[above].operand_count == 1) above = nodes[above].parent;
    return nodes[above].operation == CSG_INTERSECTION ? above : UINT32_MAX;
}

/* A ray crosses all of a gem's fifty planes, but their intersection only twice. */
static void join_walls(Csg *csg) {
    CsgMember *first = csg->members.items;
    uint32_t intersection = UINT32_MAX;
    for (size_t i = 0; i < csg->members.count; i++) {
        CsgMember *member = &csg->members.items[i];
        uint32_t above = walled_by(csg, member);
        if (above == UINT32_MAX || above != intersection) {
            first = member;
            intersection = above;
            continue;
        }
        first->run++;
        member->run = 0;
        member->node = first->node;
        csg->nodes.items[intersection].need--;
    }
}

bool csg_finish(Csg *csg) {
    Extent *extents = calloc(csg->nodes.count, sizeof *extents);
    bool ok = extents && find_extents(csg, extents);
    if (ok) {
        csg->bounds = extents[0].bounds;
        /* Outside an operation's bounds its result is empty, whatever its operands do there. */
        for (size_t i = 1; i < csg->nodes.count; i++)
            extents[i].bounds = bounds_overlap(extents[i].bounds, extents[csg->nodes.items[i].parent].bounds);
        for (size_t i = 0; i < csg->members.count; i++) {
            CsgMember *member = &csg->members.items[i];
            Bounds bounds = extents[member->node].bounds;
            double size = bounds_is_finite(bounds) ? vec_reach(bounds_size(bounds)) : 0;
            member->rounding =
                greater(member->rounding, lesser(SLANT_FACTOR * member->rounding, SLANT_OF_SIZE * size));
            member->tolerance =
                member->rounding + FLUSH_OF_SIZE * size + FLUSH_OF_REACH * member->object.reach;
            member->bounds = bounds_padded(bounds, member->tolerance);
        }
        join_walls(csg);
    }
    free(extents);
    return ok;
}

static Bounds member_bounds(const void *csg, uint32_t index) {
    const CsgMember *member = &((const Csg *)csg)->members.items[index];
    return member->run ? member->bounds : bounds_empty();
}

bool csg_build_tree(Csg *csg, Context *context, AccelOptions options) {
    return tree_build(&csg->tree, context,
                      (TreeItems){(uint32_t)csg->members.count, member_bounds, csg, NULL}, options);
}

void csg_free(Csg *csg) {
    free(csg->nodes.items);
    free(csg->members.items);
    tree_free(&csg->tree);
}
