/* Builds a BVH of eight children a node, from the top down, by the binned surface area heuristic
 * (Wald, "On fast construction of SAH-based bounding volume hierarchies", 2007).
 *
 * A large range is split by the look of a sample, so the way down only moves boxes about. The exact bounds
 * are gathered on the way back up. */
#include <stdatomic.h>
#include <stdlib.h>

#include "accel/builder.h"
#include "base/os/memory.h"
#include "base/os/threads.h"

enum {
    MOST_BINS = 16,
    HALVE_FROM_DEPTH = BVH_DEEPEST - 12, /* halving 2^30 items takes ten levels of eight */
    SMALL_TREE = 50000,                  /* up to here, every box has a say in every split */
    LEAST_TO_SHARE = 4096,               /* fewer items are not worth starting a thread for */
    ITEMS_PER_SPARE_NODE = 64,           /* sets the size of a Supply */
    CACHE_LINE = 64
};

typedef struct BvhRange {
    uint32_t first, count;
    float area; /* an estimate */
} BvhRange;

typedef struct Children {
    BvhRange range[BVH_WIDTH];
    int count;
} Children;

/* A node still to be made. */
typedef struct Task {
    BvhRange range;
    uint32_t node;
    int depth;
    Children children;
} Task;

typedef struct BvhBuilder {
    Context *context;
    Box *boxes;
    BvhNode *nodes;
    atomic_uint node_count;
    bool samples;
    Task *tasks;
} BvhBuilder;

/* The nodes that one task has in hand. It takes many at a time, so that threads write far from each other. */
typedef struct Supply {
    uint32_t next, end, portion;
} Supply;

typedef struct Bin {
    Box box;
    uint32_t count;
} Bin;

/* Boxes whose doubled centre is below `at` go first. */
typedef struct BvhSplit {
    int axis;
    float at, cost, areas[2];
} BvhSplit;

/* Nodes are paid for whole, so a few items cost as much as eight. */
static float cost_of(float area, uint32_t count) {
    uint32_t nodes = (count + BVH_WIDTH - 1) / BVH_WIDTH;
    return area * (float)nodes;
}

static void sweep_bins(const Bin *bins, int bin_count, int axis, float low, float width, uint32_t stride,
                       BvhSplit *best) {
    float upper_area[MOST_BINS];
    uint32_t upper_count[MOST_BINS], count = 0;
    Box box = box_empty();
    for (int i = bin_count - 1; i > 0; i--) {
        box = box_union(box, bins[i].box);
        upper_area[i] = box_area(box);
        upper_count[i] = count += bins[i].count;
    }
    box = box_empty();
    count = 0;
    for (int i = 1; i < bin_count; i++) {
        box = box_union(box, bins[i - 1].box);
        count += bins[i - 1].count;
        float area = box_area(box);
        float cost = cost_of(area, count * stride) + cost_of(upper_area[i], upper_count[i] * stride);
        if (cost < best->cost && count && upper_count[i])
            *best = (BvhSplit){axis, low + (float)i * width, cost, {area, upper_area[i]}};
    }
}

static BvhSplit find_split(const Box *boxes, uint32_t count, uint32_t stride) {
    Box centres = {boxes[0].low + boxes[0].high, boxes[0].low + boxes[0].high};
    for (uint32_t i = stride; i < count; i += stride) {
        Quad centre = boxes[i].low + boxes[i].high;
        centres = box_union(centres, (Box){centre, centre});
    }
    int bin_count = count <= 64 ? MOST_BINS / 2 : MOST_BINS;
    Quad width = (centres.high - centres.low) * (1.001F / (float)bin_count) + 1e-30F, per_width = 1 / width;
    per_width[3] = 0;

    Bin bins[3][MOST_BINS];
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < bin_count; i++) bins[axis][i] = (Bin){box_empty(), 0};
    for (uint32_t i = 0; i < count; i += stride) {
        Box box = boxes[i];
        IntQuad at = __builtin_convertvector((box.low + box.high - centres.low) * per_width, IntQuad);
        for (int axis = 0; axis < 3; axis++) {
            Bin *bin = &bins[axis][at[axis]];
            bin->box = box_union(bin->box, box);
            bin->count++;
        }
    }
    BvhSplit best = {.axis = -1, .cost = HUGE_VALF};
    for (int axis = 0; axis < 3; axis++)
        sweep_bins(bins[axis], bin_count, axis, centres.low[axis], width[axis], stride, &best);
    return best;
}

/* Without a branch, which would go wrong every other time. Gives the size of the first part. */
static uint32_t partition(Box *boxes, uint32_t count, BvhSplit split) {
    uint32_t lower = 0;
    for (uint32_t i = 0; i < count; i++) {
        bool is_lower = boxes[i].low[split.axis] + boxes[i].high[split.axis] < split.at;
        Box box = boxes[i];
        boxes[i] = boxes[lower];
        boxes[lower] = box;
        lower += is_lower;
    }
    return lower;
}

/* Odd, so as not to fall in step with the rows of a grid. */
static uint32_t sample_stride(const BvhBuilder *builder, uint32_t count) {
    if (!builder->samples || count <= 64) return 1;
    return (count < 4096 ? count / 48 : count / 512 + 32) | 1;
}

/* `range` keeps the first part, and the second is returned. */
static BvhRange split_range(const BvhBuilder *builder, BvhRange *range, int depth) {
    Box *boxes = builder->boxes + range->first;
    BvhSplit split = {.axis = -1};
    if (depth < HALVE_FROM_DEPTH)
        split = find_split(boxes, range->count, sample_stride(builder, range->count));
    uint32_t lower = split.axis < 0 ? 0 : partition(boxes, range->count, split);
    if (lower == 0 || lower == range->count) {
        lower = range->count / 2;
        split.areas[0] = split.areas[1] = range->area / 2;
    }
    BvhRange upper = {range->first + lower, range->count - lower, split.areas[1]};
    *range = (BvhRange){range->first, lower, split.areas[0]};
    return upper;
}

/* The child of the largest area among those of `least` to `most` items, or NULL. */
static BvhRange *largest_child(Children *children, uint32_t least, uint32_t most) {
    BvhRange *largest = NULL;
    for (int i = 0; i < children->count; i++) {
        BvhRange *range = &children->range[i];
        if (range->count >= least && range->count <= most && (!largest || range->area > largest->area))
            largest = range;
    }
    return largest;
}

static void choose_children(const BvhBuilder *builder, Children *children, int depth) {
    BvhRange *range;
    while (children->count < BVH_WIDTH && (range = largest_child(children, BVH_WIDTH + 1, UINT32_MAX)))
        children->range[children->count++] = split_range(builder, range, depth);
    /* A few items that fit in the slots left over need no node of their own. */
    while ((range = largest_child(children, 2, (uint32_t)(BVH_WIDTH + 1 - children->count))))
        while (range->count > 1)
            children->range[children->count++] = (BvhRange){range->first + --range->count, 1, 0};
}

static void set_child(BvhNode *node, int slot, Box box, uint32_t child) {
    for (int axis = 0; axis < 3; axis++) {
        node->side[axis][slot] = box.low[axis];
        node->side[axis + 3][slot] = box.high[axis];
    }
    node->child[slot] = child;
}

static Box node_box(const BvhNode *node) {
    Box all = box_empty();
    for (int slot = 0; slot < BVH_WIDTH; slot++)
        all = box_union(all, (Box){{node->side[0][slot], node->side[1][slot], node->side[2][slot], 0},
                                   {node->side[3][slot], node->side[4][slot], node->side[5][slot], 0}});
    return all;
}

static uint32_t take_node(BvhBuilder *builder, Supply *supply) {
    if (supply->next == supply->end) {
        supply->next = atomic_fetch_add_explicit(&builder->node_count, supply->portion, memory_order_relaxed);
        supply->end = supply->next + supply->portion;
    }
    return supply->next++;
}

/* Sets the items, and gives the other children their nodes. */
static void lay_out(BvhBuilder *builder, Supply *supply, BvhNode *node, const Children *children) {
    for (int slot = 0; slot < BVH_WIDTH; slot++) {
        if (slot >= children->count) {
            set_child(node, slot, box_empty(), BVH_ITEM);
        } else if (children->range[slot].count == 1) {
            const Box *box = &builder->boxes[children->range[slot].first];
            set_child(node, slot, *box, BVH_ITEM | box_item(box));
        } else {
            node->child[slot] = take_node(builder, supply);
        }
    }
}

static Box build_bottom(const BvhBuilder *builder, BvhNode *node, BvhRange range) {
    Box all = box_empty();
    for (uint32_t slot = 0; slot < BVH_WIDTH; slot++) {
        Box box = slot < range.count ? builder->boxes[range.first + slot] : box_empty();
        set_child(node, (int)slot, box, BVH_ITEM | box_item(&box));
        all = box_union(all, box);
    }
    return all;
}

static Box build_subtree(BvhBuilder *builder, Supply *supply, BvhNode *node, BvhRange range, int depth) {
    if (range.count <= BVH_WIDTH || context_cancelled(builder->context))
        return build_bottom(builder, node, range);
    Children children = {{range}, 1};
    choose_children(builder, &children, depth);
    lay_out(builder, supply, node, &children);
    for (int slot = 0; slot < children.count; slot++) {
        uint32_t child = node->child[slot];
        if (!(child & BVH_ITEM))
            set_child(node, slot,
                      build_subtree(builder, supply, &builder->nodes[child], children.range[slot], depth + 1),
                      child);
    }
    return node_box(node);
}

static void finish_task(void *argument, size_t index) {
    BvhBuilder *builder = argument;
    const Task *task = &builder->tasks[index];
    Supply supply = {.portion = task->range.count / ITEMS_PER_SPARE_NODE + 1};
    build_subtree(builder, &supply, &builder->nodes[task->node], task->range, task->depth);
}

static void divide_task(void *argument, size_t index) {
    BvhBuilder *builder = argument;
    Task *task = &builder->tasks[index];
    choose_children(builder, &task->children, task->depth);
}

/* Floors and walls would swell every node on their way down, so they become children of the root. */
static Children lift_large_items(const BvhBuilder *builder, uint32_t count, Box all, float largest_area) {
    Children children = {.count = 0};
    float large = box_area(all) / 16;
    uint32_t lifted = 0;
    for (uint32_t i = 0; largest_area >= large && i < count && lifted < BVH_WIDTH - 2 && lifted + 1 < count;
         i++) {
        Box box = builder->boxes[i];
        if (box_area(box) < large) continue;
        builder->boxes[i] = builder->boxes[lifted];
        builder->boxes[lifted] = box;
        children.range[children.count++] = (BvhRange){lifted++, 1, 0};
    }
    children.range[children.count++] = (BvhRange){lifted, count - lifted, box_area(all)};
    return children;
}

/* The splits of the root's children that are made side by side. */
typedef struct Round {
    const BvhBuilder *builder;
    BvhRange lower[BVH_WIDTH], upper[BVH_WIDTH];
} Round;

static void split_in_round(void *argument, size_t index) {
    Round *round = argument;
    round->upper[index] = split_range(round->builder, &round->lower[index], 0);
}

/* As choose_children, which would leave all threads but one idle at the root. Each round splits the children
 * that are about as large as the largest. */
static void divide_root(const BvhBuilder *builder, Children *children, int threads) {
    for (BvhRange *range;
         children->count < BVH_WIDTH && (range = largest_child(children, LEAST_TO_SHARE, UINT32_MAX));) {
        Round round = {.builder = builder};
        int count = 0, room = BVH_WIDTH - children->count;
        for (float least = 0.7F * range->area; range && count < room && (count == 0 || range->area >= least);
             range = largest_child(children, LEAST_TO_SHARE, UINT32_MAX)) {
            round.lower[count++] = *range;
            *range = children->range[--children->count];
        }
        threads_for(threads, (size_t)count, split_in_round, &round);
        for (int i = 0; i < count; i++) {
            children->range[children->count++] = round.lower[i];
            children->range[children->count++] = round.upper[i];
        }
    }
}

static int larger_task_first(const void *a, const void *b) {
    uint32_t first = ((const Task *)a)->range.count, second = ((const Task *)b)->range.count;
    return (first < second) - (first > second);
}

/* Divides the large tasks level by level, until each is small enough for the threads to share them evenly. */
static bool divide_top(BvhBuilder *builder, Task root, int threads, size_t *task_count) {
    ARRAY(Task) tasks = {0};
    bool ok = array_push(&tasks, root);
    uint32_t fair = root.range.count / (uint32_t)(8 * threads) + LEAST_TO_SHARE;
    for (size_t large = 1; ok && large;) {
        builder->tasks = tasks.items;
        threads_for(threads, large, divide_task, builder);
        for (size_t i = 0; ok && i < large; i++) {
            Task task = tasks.items[i];
            BvhNode *node = &builder->nodes[task.node];
            lay_out(builder, &(Supply){.portion = 1}, node, &task.children);
            tasks.items[i].range.count = 0;
            for (int slot = 0; ok && slot < task.children.count; slot++) {
                BvhRange range = task.children.range[slot];
                if (range.count > 1)
                    ok = array_push(&tasks, (Task){range, node->child[slot], task.depth + 1, {{range}, 1}});
            }
        }
        qsort(tasks.items, tasks.count, sizeof(Task), larger_task_first);
        tasks.count -= large;
        for (large = 0; large < tasks.count && tasks.items[large].range.count > fair;) large++;
    }
    builder->tasks = tasks.items;
    *task_count = tasks.count;
    return ok;
}

static bool build_root(BvhBuilder *builder, uint32_t count, Box all, float largest_area) {
    int threads = count < LEAST_TO_SHARE ? 1 : builder->context->threads;
    Task root = {.range = {0, count, 0}, .children = lift_large_items(builder, count, all, largest_area)};
    if (builder->samples) divide_root(builder, &root.children, threads);
    size_t task_count;
    bool ok = divide_top(builder, root, threads, &task_count);
    uint32_t top_count = builder->node_count;
    if (ok) threads_for(threads, task_count, finish_task, builder);
    free(builder->tasks);
    /* Children come after their parents, so going backward finds each one's box complete. */
    for (uint32_t i = top_count; ok && i-- > 0;)
        for (int slot = 0; slot < BVH_WIDTH; slot++) {
            uint32_t child = builder->nodes[i].child[slot];
            if (!(child & BVH_ITEM))
                set_child(&builder->nodes[i], slot, node_box(&builder->nodes[child]), child);
        }
    return ok;
}

bool bvh_build(Tree *tree, Context *context, Box *boxes, uint32_t count, Box all, float largest_area) {
    /* Each node but the root holds two items or more, or is full. About a third of this room gets touched, so
     * less than two huge pages of it would mostly waste one. */
    size_t bytes = ((size_t)count * 4 / 7 + count / ITEMS_PER_SPARE_NODE + 2) * sizeof(BvhNode) + CACHE_LINE;
    char *memory = tree->bvh_memory =
        bytes > 2 * (size_t)MEMORY_HUGE_PAGE ? memory_allocate(bytes) : malloc(bytes);
    if (!memory) return false;
    tree->bvh = (BvhNode *)(memory + (CACHE_LINE - (uintptr_t)memory % CACHE_LINE) % CACHE_LINE);
    BvhBuilder builder = {context, boxes, tree->bvh, 1, count > SMALL_TREE, NULL};
    if (count > BVH_WIDTH) return build_root(&builder, count, all, largest_area);
    build_bottom(&builder, tree->bvh, (BvhRange){0, count, 0});
    return true;
}
