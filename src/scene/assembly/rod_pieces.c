/* Cuts a group's long rods into pieces, and builds a tree over those. */
#include "scene/assembly/rod_pieces.h"

#include <stdlib.h>

#include "shapes/cone.h"

enum { FEWEST_OBJECTS = 16, MOST_PIECES = 16, MOST_SPARE_PIECES = 1 << 18 };
/* Halving the pieces must leave no more than this share of their boxes' area. */
#define WORTH_HALVING 0.7

/* A group's objects, each as many times as it has pieces. */
typedef struct RodPieces {
    const Group *group;
    ARRAY(uint32_t) objects;
} RodPieces;

static Bounds rod_piece_bounds(const Object *rod, uint32_t piece, uint32_t count) {
    Cone cone = *(const Cone *)object_shape(rod);
    double height = cone.half_length * ((2.0 * piece + 1) / count - 1);
    cone.centre = vec_add(cone.centre, vec_scale(cone.axis, height));
    cone.radius += cone.slope * height;
    cone.half_length /= count;
    Transform to_world = object_to_world(rod);
    return cone_bounds(&cone, &to_world);
}

static double half_area(Bounds box) {
    Vec3 size = bounds_size(box);
    return size.x * size.y + size.y * size.z + size.z * size.x;
}

/* A shadow ray is dimmed at each visit to a clear shape, so those stay whole. */
static uint32_t count_pieces(const Object *object, uint32_t most) {
    if (object->kind != SHAPE_CONE || object->is_clear) return 1;
    double area = half_area(scene_object_bounds(object));
    uint32_t count = 1;
    for (; 2 * count <= most; count *= 2) {
        double halved = count * (half_area(rod_piece_bounds(object, count - 1, 2 * count)) +
                                 half_area(rod_piece_bounds(object, count, 2 * count)));
        if (!(halved < WORTH_HALVING * area)) break;
        area = halved;
    }
    return count;
}

static Bounds piece_bounds(const void *owner, uint32_t piece) {
    const RodPieces *pieces = owner;
    const uint32_t *objects = pieces->objects.items;
    uint32_t first = piece, end = piece + 1;
    while (first > 0 && objects[first - 1] == objects[piece]) first--;
    while (end < pieces->objects.count && objects[end] == objects[piece]) end++;
    const Object *object = &pieces->group->objects.items[objects[piece]];
    return end - first == 1 ? scene_object_bounds(object)
                            : rod_piece_bounds(object, piece - first, end - first);
}

bool group_build_split_tree(Group *group, Context *context, AccelOptions options) {
    tree_free(&group->split_tree);
    uint32_t count = (uint32_t)group->objects.count;
    if (options.kind != ACCEL_BVH || count < FEWEST_OBJECTS || count > MOST_SPARE_PIECES) return true;
    uint32_t most = MOST_SPARE_PIECES / count < MOST_PIECES ? 1 + MOST_SPARE_PIECES / count : MOST_PIECES;
    RodPieces pieces = {.group = group};
    bool ok = true;
    for (uint32_t i = 0; ok && i < count; i++)
        for (uint32_t left = count_pieces(&group->objects.items[i], most); ok && left > 0; left--)
            ok = array_push(&pieces.objects, i) || diag_out_of_memory(context);
    if (ok && pieces.objects.count >= 2 * (size_t)count)
        ok = tree_build(
            &group->split_tree, context,
            (TreeItems){(uint32_t)pieces.objects.count, piece_bounds, &pieces, pieces.objects.items},
            options);
    free(pieces.objects.items);
    return ok;
}
