/* A tree over numbered boxes. It knows nothing of what is in them.
 *
 * The boxes are floats, rounded outward, about an origin and at a scale of the tree's own, so their precision
 * does not depend on the scene's units or place. */
#ifndef ACCEL_TREE_H
#define ACCEL_TREE_H

#include "accel/options.h"
#include "base/context.h"
#include "base/vec.h"

enum { BVH_WIDTH = 8, BVH_DEEPEST = 48, KD_DEEPEST = 48, KD_LEAF = 3 };

/* Marks a child that is an item, not a node. */
#define BVH_ITEM (UINT32_C(1) << 31)
/* Beyond this, in a tree's own space, a box counts as endless. */
#define TREE_FARTHEST 1e18F

/* The low x, y and z, then the high. */
typedef struct TreeBox {
    float side[6];
} TreeBox;

/* Each item has a box of its own here, so one vector operation culls eight before any is looked at.
 * An unused child has an empty box. */
typedef struct BvhNode {
    float side[6][BVH_WIDTH];
    uint32_t child[BVH_WIDTH];
} BvhNode;

typedef struct KdNode {
    uint32_t axis; /* or KD_LEAF */
    float split;
    uint32_t first; /* the lower of two adjacent children, or a leaf's place in `kd_items` */
    uint32_t count; /* of a leaf's items */
} KdNode;

/* A zeroed one is empty. */
typedef struct Tree {
    AccelKind kind;
    uint32_t item_count;
    Vec3 origin;
    double scale;
    TreeBox box;             /* of the items that have an end */
    ARRAY(uint32_t) endless; /* items that every ray must try */
    BvhNode *bvh;            /* the root is first; NULL if all items are endless */
    void *bvh_memory;
    ARRAY(KdNode) kd_nodes;
    ARRAY(uint32_t) kd_items;
} Tree;

typedef struct TreeItems {
    uint32_t count; /* below 2^30 */
    /* Called from several threads. An item with empty bounds is left out. */
    Bounds (*bounds_of)(const void *owner, uint32_t item);
    const void *owner;
    /* If not NULL, what a visitor is given in place of each item's number. For a BVH of over two items. */
    const uint32_t *labels;
} TreeItems;

/* Replaces whatever the tree held. */
bool tree_build(Tree *tree, Context *context, TreeItems items, AccelOptions options);
void tree_free(Tree *tree);

typedef struct TreeCell {
    Bounds bounds;
    int depth;
    bool is_item;
    uint32_t item;
} TreeCell;

/* Shows `look` the cells from the top down, and the items in them. It says whether to go into a cell. */
void tree_cells(const Tree *tree, bool (*look)(void *user, const TreeCell *cell), void *user);

#endif
