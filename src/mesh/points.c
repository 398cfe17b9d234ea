/* A tree over points in a plane: a complete binary tree of boxes, over the points in Morton order. */
#include "mesh/points.h"

#include <stdlib.h>

#include "base/vec.h"

enum { LEAF_POINTS = 8 };
#define REMOVED UINT32_MAX

typedef struct PointBox {
    Point low, high;
} PointBox;

typedef struct Entry {
    uint64_t key;
    uint32_t index; /* or REMOVED */
} Entry;

/* Box 1 is the root, and the children of box n are 2n and 2n + 1. */
struct PointTree {
    const Point *points;
    Entry *entries;
    uint32_t *entry_of;
    PointBox *boxes;
    size_t count, leaves;
};

static size_t leaves_for(size_t count) {
    size_t leaves = 1;
    while (leaves * LEAF_POINTS < count) leaves *= 2;
    return leaves;
}

PointTree *points_new(uint32_t most) {
    PointTree *tree = calloc(1, sizeof *tree);
    if (!tree) return NULL;
    tree->entries = malloc(most * sizeof *tree->entries);
    tree->entry_of = malloc(most * sizeof *tree->entry_of);
    tree->boxes = malloc(2 * leaves_for(most) * sizeof *tree->boxes);
    if (tree->entries && tree->entry_of && tree->boxes) return tree;
    points_free(tree);
    return NULL;
}

void points_free(PointTree *tree) {
    if (!tree) return;
    free(tree->entries);
    free(tree->entry_of);
    free(tree->boxes);
    free(tree);
}

static PointBox box_empty(void) {
    return (PointBox){{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}};
}

static PointBox box_union(PointBox a, PointBox b) {
    return (PointBox){{lesser(a.low.x, b.low.x), lesser(a.low.y, b.low.y)},
                      {greater(a.high.x, b.high.x), greater(a.high.y, b.high.y)}};
}

static PointBox box_around(const Point *points, size_t count) {
    PointBox box = box_empty();
    for (size_t i = 0; i < count; i++) box = box_union(box, (PointBox){points[i], points[i]});
    return box;
}

/* Where `at` lies between the two, as 32 bits with a zero between each two. */
static uint64_t spread(double at, double low, double high) {
    uint64_t bits = (uint64_t)(greater((at - low) / (high - low), 0) * UINT32_MAX);
    bits = (bits | bits << 16) & UINT64_C(0x0000FFFF0000FFFF);
    bits = (bits | bits << 8) & UINT64_C(0x00FF00FF00FF00FF);
    bits = (bits | bits << 4) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    bits = (bits | bits << 2) & UINT64_C(0x3333333333333333);
    return (bits | bits << 1) & UINT64_C(0x5555555555555555);
}

static int compare_entries(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    return (a->key > b->key) - (a->key < b->key);
}

static size_t leaf_end(const PointTree *tree, size_t first) {
    return first + LEAF_POINTS < tree->count ? first + LEAF_POINTS : tree->count;
}

static void fit_box(PointTree *tree, size_t node) {
    if (node < tree->leaves) {
        tree->boxes[node] = box_union(tree->boxes[2 * node], tree->boxes[2 * node + 1]);
        return;
    }
    PointBox box = box_empty();
    for (size_t i = (node - tree->leaves) * LEAF_POINTS, end = leaf_end(tree, i); i < end; i++) {
        uint32_t index = tree->entries[i].index;
        if (index != REMOVED) box = box_union(box, (PointBox){tree->points[index], tree->points[index]});
    }
    tree->boxes[node] = box;
}

void points_build(PointTree *tree, const Point *points, uint32_t count) {
    tree->points = points;
    tree->count = count;
    tree->leaves = leaves_for(count);
    PointBox all = box_around(points, count);
    for (uint32_t i = 0; i < count; i++) {
        uint64_t x = spread(points[i].x, all.low.x, all.high.x);
        uint64_t y = spread(points[i].y, all.low.y, all.high.y);
        tree->entries[i] = (Entry){x | y << 1, i};
    }
    if (tree->leaves > 1) qsort(tree->entries, count, sizeof *tree->entries, compare_entries);
    for (uint32_t i = 0; i < count; i++) tree->entry_of[tree->entries[i].index] = i;
    for (size_t node = 2 * tree->leaves - 1; node > 0; node--) fit_box(tree, node);
}

void points_remove(PointTree *tree, uint32_t index) {
    uint32_t entry = tree->entry_of[index];
    tree->entries[entry].index = REMOVED;
    for (size_t node = tree->leaves + entry / LEAF_POINTS; node > 1; node /= 2) fit_box(tree, node);
}

/* Testing the triangle's sides as well as its box keeps long thin triangles cheap. */
static bool may_meet(PointBox box, const Point triangle[3], PointBox around, double slack) {
    if (box.low.x > around.high.x + slack || box.high.x < around.low.x - slack ||
        box.low.y > around.high.y + slack || box.high.y < around.low.y - slack)
        return false;
    for (int k = 0; k < 3; k++) {
        Point a = triangle[k], b = triangle[(k + 1) % 3];
        Point innermost = {b.y > a.y ? box.low.x : box.high.x, b.x > a.x ? box.high.y : box.low.y};
        if (point_turn(a, b, innermost) < -slack * (fabs(b.x - a.x) + fabs(b.y - a.y))) return false;
    }
    return true;
}

bool points_any(const PointTree *tree, const Point triangle[3], double slack,
                bool (*visit)(void *user, uint32_t index), void *user) {
    PointBox around = box_around(triangle, 3);
    size_t stack[64] = {1};
    for (int depth = 1; depth > 0;) {
        size_t node = stack[--depth];
        if (!may_meet(tree->boxes[node], triangle, around, slack)) continue;
        if (node < tree->leaves) {
            stack[depth++] = 2 * node + 1;
            stack[depth++] = 2 * node;
            continue;
        }
        for (size_t i = (node - tree->leaves) * LEAF_POINTS, end = leaf_end(tree, i); i < end; i++)
            if (tree->entries[i].index != REMOVED && visit(user, tree->entries[i].index)) return true;
    }
    return false;
}
