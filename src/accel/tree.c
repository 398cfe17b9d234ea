/* Turns items into float boxes for the builders, and shows a tree's cells. */
#include "accel/tree.h"

#include <stdlib.h>

#include "accel/builder.h"
#include "base/os/memory.h"
#include "base/os/threads.h"

/* No two threads fault in the same huge page of boxes. */
enum { BATCH = MEMORY_HUGE_PAGE / sizeof(Box), FRAME_SAMPLES = 15 };

/* In the spare high lane of a box, for an item that stays out of the tree. */
enum { MARK_ENDLESS = 1, MARK_EMPTY = 2 };

typedef struct BoxBatch {
    Box all;
    float largest_area;
    bool has_marks;
} BoxBatch;

typedef struct Boxing {
    const Tree *tree;
    TreeItems items;
    Box *boxes;
    BoxBatch *batches;
} Boxing;

static double median(double *values, int count) {
    for (int i = 1; i < count; i++)
        for (int k = i; k > 0 && values[k] < values[k - 1]; k--) {
            double lower = values[k];
            values[k] = values[k - 1];
            values[k - 1] = lower;
        }
    return values[count / 2];
}

/* Medians keep the origin among the small items, where precision counts, however large the floor is. */
static void choose_frame(Tree *tree, TreeItems items) {
    double centres[3][FRAME_SAMPLES], sizes[FRAME_SAMPLES];
    int found = 0;
    uint32_t stride = items.count / FRAME_SAMPLES + 1;
    for (uint32_t item = 0; item < items.count && found < FRAME_SAMPLES; item++) {
        Bounds bounds = items.bounds_of(items.owner, item);
        double size = vec_reach(bounds_size(bounds));
        if (!bounds_is_finite(bounds) || size == 0) continue;
        for (int axis = 0; axis < 3; axis++) centres[axis][found] = bounds_centre(bounds).axis[axis];
        sizes[found++] = size;
        item += stride - 1;
    }
    tree->scale = found ? 1 / median(sizes, found) : 1;
    for (int axis = 0; axis < 3 && found; axis++) tree->origin.axis[axis] = median(centres[axis], found);
}

static Quad to_tree_space(const Tree *tree, Vec3 point) {
    Vec3 p = vec_scale(vec_sub(point, tree->origin), tree->scale);
    return (Quad){(float)p.x, (float)p.y, (float)p.z, 0};
}

static Quad quad_abs(Quad a) {
    return quad_max(a, -a);
}

/* The margin covers this box's share of the rounding in a slab test; a ray brings a margin for its own. */
static Box box_of_item(const Tree *tree, Bounds bounds, uint32_t item, float least_margin) {
    Quad low = to_tree_space(tree, bounds.low), high = to_tree_space(tree, bounds.high);
    Quad reach = quad_max(quad_abs(low), quad_abs(high)), margin = reach * 0x1p-21F + least_margin;
    IntQuad tagged = (IntQuad)(low - margin);
    tagged[3] = (int32_t)item | ITEM_TAG;
    Box box = {(Quad)tagged, high + margin};
    bool near = reach[0] < TREE_FARTHEST && reach[1] < TREE_FARTHEST && reach[2] < TREE_FARTHEST;
    box.high[3] = near && !bounds_is_empty(bounds) ? 0 : bounds_is_empty(bounds) ? MARK_EMPTY : MARK_ENDLESS;
    return box;
}

static void box_batch(void *argument, size_t index) {
    const Boxing *boxing = argument;
    const Tree *tree = boxing->tree;
    float least_margin = (float)(0x1p-21 + 0x1p-42 * vec_reach(tree->origin) * tree->scale);
    BoxBatch batch = {box_empty(), 0, false};
    uint32_t first = (uint32_t)index * BATCH;
    for (uint32_t item = first; item < first + BATCH && item < boxing->items.count; item++) {
        Box box = box_of_item(tree, boxing->items.bounds_of(boxing->items.owner, item),
                              boxing->items.labels ? boxing->items.labels[item] : item, least_margin);
        boxing->boxes[item] = box;
        if (box.high[3] != 0) {
            batch.has_marks = true;
            continue;
        }
        batch.all = box_union(batch.all, box);
        if (box_area(box) > batch.largest_area) batch.largest_area = box_area(box);
    }
    boxing->batches[index] = batch;
}

static bool drop_marked(Tree *tree, Box *boxes, uint32_t *count) {
    uint32_t kept = 0;
    for (uint32_t item = 0; item < *count; item++) {
        if (boxes[item].high[3] == 0)
            boxes[kept++] = boxes[item];
        else if (boxes[item].high[3] == MARK_ENDLESS && !array_push(&tree->endless, box_item(&boxes[item])))
            return false;
    }
    *count = kept;
    return true;
}

static bool build_over(Tree *tree, Context *context, Boxing *boxing, size_t batch_count, int leaf_size) {
    threads_for(context->threads, batch_count, box_batch, boxing);
    Box all = box_empty();
    float largest_area = 0;
    bool has_marks = false;
    for (size_t i = 0; i < batch_count; i++) {
        all = box_union(all, boxing->batches[i].all);
        largest_area = fmaxf(largest_area, boxing->batches[i].largest_area);
        has_marks |= boxing->batches[i].has_marks;
    }
    tree->box = (TreeBox){{all.low[0], all.low[1], all.low[2], all.high[0], all.high[1], all.high[2]}};
    uint32_t count = tree->item_count;
    if (tree->kind == ACCEL_NONE) {
        if (has_marks) tree->box.side[0] = -HUGE_VALF;
        return true;
    }
    if (has_marks && !drop_marked(tree, boxing->boxes, &count)) return false;
    if (count == 0) return true;
    return tree->kind == ACCEL_BVH ? bvh_build(tree, context, boxing->boxes, count, all, largest_area)
                                   : kd_build(tree, context, boxing->boxes, count, all, leaf_size);
}

bool tree_build(Tree *tree, Context *context, TreeItems items, AccelOptions options) {
    tree_free(tree);
    tree->kind = options.kind;
    tree->item_count = items.count;
    if (items.count == 0) return true;
    choose_frame(tree, items);

    size_t batch_count = (items.count + BATCH - 1) / BATCH, bytes = items.count * sizeof(Box);
    Boxing boxing = {tree, items, memory_allocate(bytes), malloc(batch_count * sizeof(BoxBatch))};
    bool built =
        boxing.boxes && boxing.batches && build_over(tree, context, &boxing, batch_count, options.leaf_size);
    free(boxing.boxes);
    free(boxing.batches);
    if (built && !context_cancelled(context)) return true;
    tree_free(tree);
    return !context_cancelled(context) && diag_out_of_memory(context);
}

void tree_free(Tree *tree) {
    free(tree->endless.items);
    free(tree->bvh_memory);
    free(tree->kd_nodes.items);
    free(tree->kd_items.items);
    memset(tree, 0, sizeof *tree);
}

typedef struct Tour {
    const Tree *tree;
    bool (*look)(void *, const TreeCell *);
    void *user;
} Tour;

static bool show(const Tour *tour, TreeBox box, int depth, bool is_item, uint32_t item) {
    TreeCell cell = {.depth = depth, .is_item = is_item, .item = item};
    for (int axis = 0; axis < 3; axis++) {
        cell.bounds.low.axis[axis] = box.side[axis] / tour->tree->scale + tour->tree->origin.axis[axis];
        cell.bounds.high.axis[axis] = box.side[axis + 3] / tour->tree->scale + tour->tree->origin.axis[axis];
    }
    return tour->look(tour->user, &cell);
}

static void show_bvh(const Tour *tour, const BvhNode *node, int depth) {
    for (int slot = 0; slot < BVH_WIDTH && node->side[0][slot] <= node->side[3][slot]; slot++) {
        TreeBox box;
        for (int side = 0; side < 6; side++) box.side[side] = node->side[side][slot];
        uint32_t child = node->child[slot];
        if (child & BVH_ITEM)
            show(tour, box, depth, true, child & ~BVH_ITEM);
        else if (show(tour, box, depth, false, 0))
            show_bvh(tour, &tour->tree->bvh[child], depth + 1);
    }
}

static void show_kd(const Tour *tour, const KdNode *node, TreeBox box, int depth) {
    if (node->axis == KD_LEAF) {
        for (uint32_t i = 0; i < node->count; i++)
            show(tour, box, depth, true, tour->tree->kd_items.items[node->first + i]);
        return;
    }
    for (uint32_t upper = 0; upper < 2; upper++) {
        TreeBox half = box;
        half.side[node->axis + (upper ? 0 : 3)] = node->split;
        if (show(tour, half, depth, false, 0))
            show_kd(tour, &tour->tree->kd_nodes.items[node->first + upper], half, depth + 1);
    }
}

void tree_cells(const Tree *tree, bool (*look)(void *, const TreeCell *), void *user) {
    Tour tour = {tree, look, user};
    if (!(tree->bvh || tree->kd_nodes.count) || !show(&tour, tree->box, 0, false, 0)) return;
    if (tree->bvh)
        show_bvh(&tour, tree->bvh, 1);
    else
        show_kd(&tour, tree->kd_nodes.items, tree->box, 1);
}
