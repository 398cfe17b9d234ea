/* Builds a kd-tree by the surface area heuristic (MacDonald and Booth, 1990), with candidate planes on a
 * grid in large cells and at the items' own sides in small ones. */
#include <stdlib.h>

#include "accel/builder.h"

enum { GRID = 32, FEW_ITEMS = 12, USUAL_LEAF_SIZE = 2 };

/* Costs, in steps through a cell. */
#define ITEM_COST 1.5F
#define EMPTY_SPACE_DISCOUNT 0.8F

typedef struct KdBuilder {
    Tree *tree;
    Context *context;
    const Box *boxes;
    uint32_t leaf_size;
    int deepest;
    ARRAY(uint32_t) lists; /* a stack of the lists of boxes in the cells being split */
} KdBuilder;

typedef struct KdCell {
    Box box;
    size_t first; /* in `lists` */
    uint32_t count;
    double allowance; /* how many references its leaves may hold, which bounds the tree's size */
} KdCell;

typedef struct KdPlane {
    int axis;
    float at, cost;
    uint32_t counts[2];
} KdPlane;

static const Box *box_in(const KdBuilder *builder, const KdCell *cell, uint32_t i) {
    return &builder->boxes[builder->lists.items[cell->first + i]];
}

static Box half_of(Box box, int axis, float at, int upper) {
    if (upper)
        box.low[axis] = at;
    else
        box.high[axis] = at;
    return box;
}

static void consider(const KdCell *cell, KdPlane plane, KdPlane *best) {
    if (!(plane.at > cell->box.low[plane.axis] && plane.at < cell->box.high[plane.axis])) return;
    float met = 0;
    for (int upper = 0; upper < 2; upper++)
        met += box_area(half_of(cell->box, plane.axis, plane.at, upper)) * (float)plane.counts[upper];
    plane.cost = 1 + ITEM_COST * met / box_area(cell->box) *
                         (plane.counts[0] && plane.counts[1] ? 1 : EMPTY_SPACE_DISCOUNT);
    if (plane.cost < best->cost) *best = plane;
}

static void try_plane(const KdBuilder *builder, const KdCell *cell, int axis, float at, KdPlane *best) {
    KdPlane plane = {.axis = axis, .at = at};
    for (uint32_t i = 0; i < cell->count; i++) {
        plane.counts[0] += box_in(builder, cell, i)->low[axis] < at;
        plane.counts[1] += box_in(builder, cell, i)->high[axis] > at;
    }
    consider(cell, plane, best);
}

static int grid_step(float offset, float per_step) {
    float step = offset * per_step;
    return step >= GRID - 1 ? GRID - 1 : step > 0 ? (int)step : 0;
}

static void try_grid(const KdBuilder *builder, const KdCell *cell, int axis, KdPlane *best) {
    uint32_t starts[GRID] = {0}, ends[GRID] = {0};
    float low = cell->box.low[axis], step = (cell->box.high[axis] - low) / GRID;
    Box used = box_empty();
    for (uint32_t i = 0; i < cell->count; i++) {
        const Box *box = box_in(builder, cell, i);
        starts[grid_step(box->low[axis] - low, 1 / step)]++;
        ends[grid_step(box->high[axis] - low, 1 / step)]++;
        used = box_union(used, *box);
    }
    consider(cell, (KdPlane){axis, used.low[axis], 0, {0, cell->count}}, best);
    consider(cell, (KdPlane){axis, used.high[axis], 0, {cell->count, 0}}, best);
    KdPlane plane = {.axis = axis, .counts = {0, cell->count}};
    for (int i = 1; i < GRID; i++) {
        plane.at = low + (float)i * step;
        plane.counts[0] += starts[i - 1];
        plane.counts[1] -= ends[i - 1];
        consider(cell, plane, best);
    }
}

/* Its axis is KD_LEAF if no split pays. */
static KdPlane best_plane(const KdBuilder *builder, const KdCell *cell) {
    KdPlane best = {.axis = KD_LEAF, .cost = ITEM_COST * (float)cell->count};
    for (int axis = 0; axis < 3; axis++) {
        if (cell->count > FEW_ITEMS) {
            try_grid(builder, cell, axis, &best);
            continue;
        }
        for (uint32_t i = 0; i < cell->count; i++) {
            try_plane(builder, cell, axis, box_in(builder, cell, i)->low[axis], &best);
            try_plane(builder, cell, axis, box_in(builder, cell, i)->high[axis], &best);
        }
    }
    return best;
}

static bool make_leaf(KdBuilder *builder, size_t node, const KdCell *cell) {
    Tree *tree = builder->tree;
    if (tree->kd_items.count + cell->count > UINT32_MAX) return false;
    tree->kd_nodes.items[node] = (KdNode){KD_LEAF, 0, (uint32_t)tree->kd_items.count, cell->count};
    for (uint32_t i = 0; i < cell->count; i++)
        if (!array_push(&tree->kd_items, box_item(box_in(builder, cell, i)))) return false;
    return true;
}

static bool build_cell(KdBuilder *builder, size_t node, const KdCell *cell, int depth) {
    Tree *tree = builder->tree;
    if (cell->count <= builder->leaf_size || depth == builder->deepest || context_cancelled(builder->context))
        return make_leaf(builder, node, cell);
    KdPlane plane = best_plane(builder, cell);
    double references = (double)plane.counts[0] + plane.counts[1];
    if (plane.axis == KD_LEAF || references > cell->allowance) return make_leaf(builder, node, cell);

    size_t children = tree->kd_nodes.count, top = builder->lists.count;
    if (children + 2 > UINT32_MAX || !array_reserve(&tree->kd_nodes, children + 2) ||
        !array_reserve(&builder->lists, top + cell->count))
        return false;
    tree->kd_nodes.count += 2;
    tree->kd_nodes.items[node] = (KdNode){(uint32_t)plane.axis, plane.at, (uint32_t)children, 0};
    for (int upper = 0; upper < 2; upper++) {
        KdCell half = {half_of(cell->box, plane.axis, plane.at, upper), top, 0,
                       cell->allowance * plane.counts[upper] / references};
        for (uint32_t i = 0; i < cell->count; i++) {
            const Box *box = box_in(builder, cell, i);
            if (upper ? box->high[plane.axis] > plane.at : box->low[plane.axis] < plane.at)
                builder->lists.items[top + half.count++] = builder->lists.items[cell->first + i];
        }
        builder->lists.count = top + half.count;
        if (!build_cell(builder, children + (size_t)upper, &half, depth + 1)) return false;
    }
    return true;
}

bool kd_build(Tree *tree, Context *context, const Box *boxes, uint32_t count, Box all, int leaf_size) {
    int deepest = (int)lesser(KD_DEEPEST, 10 + 1.5 * log2(count));
    KdBuilder builder = {tree,    context, boxes, leaf_size > 0 ? (uint32_t)leaf_size : USUAL_LEAF_SIZE,
                         deepest, {0}};
    bool ok = array_reserve(&builder.lists, count) && array_push(&tree->kd_nodes, (KdNode){0});
    for (uint32_t i = 0; ok && i < count; i++) builder.lists.items[builder.lists.count++] = i;
    ok = ok && build_cell(&builder, 0, &(KdCell){all, 0, count, 8.0 * count + 1000}, 0);
    free(builder.lists.items);
    return ok;
}
