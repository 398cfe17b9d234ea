/* Sorts photons into a kd-tree, and estimates their density by the nearest neighbours. The kernel is so as
 * narrow as the photons allow: sharp in a focus, and smooth where they are few. */
#include "lights/photon_map.h"

#include <stdlib.h>

enum {
    LEAF_SIZE = 8,
    NEIGHBOURS = 104,
    PHOTONS_PER_ESTIMATE = 8,
    SMOOTHED_TOGETHER = 48, /* estimates */
    ESTIMATES_PER_TASK = 1024,
    SHARED_NODES = 16,
    DEEPEST = 40
};
/* Estimates that differ by less than this share may do so by chance. */
#define MOST_BLOTCH 0.2
/* An estimate holds for this share of its kernel's radius. */
#define REACH_OF_RADIUS 0.6F

typedef struct PhotonNode {
    float low[3], high[3];
} PhotonNode;

/* A balanced kd-tree, as a heap from 1. Each node halves its run of the photons. */
typedef struct PhotonTree {
    Photon *photons;
    PhotonNode *nodes;
    uint32_t count;
} PhotonTree;

/* A node, and its run of photons. */
typedef struct PhotonRun {
    uint32_t node, first, count;
    float distance; /* squared, from the point that is being looked up */
} PhotonRun;

static PhotonRun half_of(PhotonRun run, uint32_t upper) {
    uint32_t lower_count = run.count / 2;
    return (PhotonRun){2 * run.node + upper, run.first + upper * lower_count,
                       upper ? run.count - lower_count : lower_count, 0};
}

/* Quickselect: puts the lower half first. */
static void split_at_median(Photon *photons, int64_t count, int axis) {
    for (int64_t low = 0, high = count - 1, middle = count / 2; low < high;) {
        float pivot = photons[middle].position[axis];
        int64_t i = low, j = high;
        while (i <= j) {
            while (photons[i].position[axis] < pivot) i++;
            while (photons[j].position[axis] > pivot) j--;
            if (i > j) break;
            Photon swapped = photons[i];
            photons[i++] = photons[j];
            photons[j--] = swapped;
        }
        if (j < middle) low = i;
        if (i > middle) high = j;
    }
}

static void split_node(const PhotonTree *tree, PhotonRun run) {
    PhotonNode node = {{HUGE_VALF, HUGE_VALF, HUGE_VALF}, {-HUGE_VALF, -HUGE_VALF, -HUGE_VALF}};
    for (const Photon *photon = tree->photons + run.first; photon < tree->photons + run.first + run.count;
         photon++) {
        for (int axis = 0; axis < 3; axis++) {
            node.low[axis] =
                photon->position[axis] < node.low[axis] ? photon->position[axis] : node.low[axis];
            node.high[axis] =
                photon->position[axis] > node.high[axis] ? photon->position[axis] : node.high[axis];
        }
    }
    tree->nodes[run.node] = node;
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (node.high[axis] - node.low[axis] > node.high[longest] - node.low[longest]) longest = axis;
    if (run.count > LEAF_SIZE) split_at_median(tree->photons + run.first, run.count, longest);
}

static void sort_subtree(const PhotonTree *tree, PhotonRun run) {
    split_node(tree, run);
    for (uint32_t upper = 0; upper < 2 && run.count > LEAF_SIZE; upper++)
        sort_subtree(tree, half_of(run, upper));
}

/* One level of the top of the tree, whose nodes are split side by side. */
typedef struct PhotonLevel {
    const PhotonTree *tree;
    PhotonRun runs[2 * SHARED_NODES];
    size_t first;
    bool is_last;
} PhotonLevel;

static void sort_in_level(void *argument, size_t index) {
    PhotonLevel *level = argument;
    PhotonRun run = level->runs[level->first + index];
    if (level->is_last) {
        sort_subtree(level->tree, run);
        return;
    }
    split_node(level->tree, run);
    for (uint32_t upper = 0; upper < 2; upper++) level->runs[2 * run.node + upper] = half_of(run, upper);
}

static bool sort_tree(PhotonTree *tree, int threads) {
    if (!(tree->nodes = malloc(((size_t)tree->count / LEAF_SIZE + 1) * 4 * sizeof *tree->nodes)))
        return false;
    PhotonLevel level = {.tree = tree, .runs = {[1] = {1, 0, tree->count, 0}}};
    for (level.first = 1; !level.is_last; level.first *= 2) {
        level.is_last = level.first == SHARED_NODES || tree->count < ESTIMATES_PER_TASK;
        threads_for(threads, level.first, sort_in_level, &level);
    }
    return true;
}

static float node_distance(const PhotonNode *node, const float point[3]) {
    float square = 0;
    for (int axis = 0; axis < 3; axis++) {
        float below = node->low[axis] - point[axis], above = point[axis] - node->high[axis],
              gap = below > above ? below : above;
        square += gap > 0 ? gap * gap : 0;
    }
    return square;
}

/* Squared; endless if the photon is on a surface that faces another way. */
static float photon_distance(const Photon *photon, const Photon *point) {
    float square = 0, agreement = 0;
    for (int axis = 0; axis < 3; axis++) {
        float offset = photon->position[axis] - point->position[axis];
        square += offset * offset;
        agreement += photon->normal[axis] * point->normal[axis];
    }
    return agreement > PHOTON_LEAST_AGREEMENT ? square : HUGE_VALF;
}

/* Puts both halves on the stack, the nearer on top. */
ALWAYS_INLINE PhotonRun *push_halves(const PhotonTree *tree, PhotonRun run, const float point[3],
                                     PhotonRun *top) {
    PhotonRun lower = half_of(run, 0), upper = half_of(run, 1);
    lower.distance = node_distance(&tree->nodes[lower.node], point);
    upper.distance = node_distance(&tree->nodes[upper.node], point);
    top[lower.distance < upper.distance] = lower;
    top[!(lower.distance < upper.distance)] = upper;
    return top + 2;
}

typedef struct Neighbour {
    float distance;
    uint32_t photon;
} Neighbour;

/* Replaces the farthest in a max-heap. */
static void replace_farthest(Neighbour *heap, int count, Neighbour new) {
    int at = 0;
    for (int child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1].distance > heap[child].distance;
        if (heap[child].distance <= new.distance) break;
        heap[at] = heap[child];
    }
    heap[at] = new;
}

/* A photon on a surface of its own would search the whole tree for others, so the search gives up. */
enum { MOST_LEAVES_SEARCHED = 4 * NEIGHBOURS };

/* Gives the square of the radius that holds them. */
static double find_neighbours(const PhotonTree *tree, Photon point, Neighbour *heap, int count) {
    for (int i = 0; i < count; i++) heap[i] = (Neighbour){HUGE_VALF, 0};
    PhotonRun stack[DEEPEST] = {{1, 0, tree->count, 0}};
    float searched = 0;
    int leaves = 0;
    for (PhotonRun *top = stack + 1; top > stack && leaves < MOST_LEAVES_SEARCHED;) {
        PhotonRun run = *--top;
        if (run.distance >= heap[0].distance) continue;
        if (run.count > LEAF_SIZE) {
            top = push_halves(tree, run, point.position, top);
            continue;
        }
        leaves++;
        searched = run.distance > searched ? run.distance : searched;
        for (uint32_t i = run.first; i < run.first + run.count; i++) {
            float distance = photon_distance(&tree->photons[i], &point);
            if (distance < heap[0].distance) replace_farthest(heap, count, (Neighbour){distance, i});
        }
    }
    return heap[0].distance < HUGE_VALF ? heap[0].distance : searched;
}

static Photon estimate_at(const PhotonTree *tree, Photon point) {
    Neighbour heap[NEIGHBOURS];
    double radius_squared = find_neighbours(tree, point, heap, NEIGHBOURS);
    /* Epanechnikov's kernel. The estimate is centred on a photon, which would bias it upward if photons were
     * random, and not if they were on a lattice. They are stratified, so that one counts half. */
    Vec3 sum = vec_scale(color_vec(point.power), -0.5);
    for (int i = 0; i < NEIGHBOURS; i++)
        if (heap[i].distance < radius_squared)
            sum = vec_add(sum, vec_scale(color_vec(tree->photons[heap[i].photon].power),
                                         1 - heap[i].distance / radius_squared));
    point.power = color_from(vec_scale(sum, radius_squared > 0 ? 2 / (VEC_PI * VEC_PI * radius_squared) : 0));
    point.reach = REACH_OF_RADIUS * REACH_OF_RADIUS * (float)radius_squared;
    return point;
}

/* A bilateral filter over the estimates: it takes the blotches out of even light, and leaves edges alone. */
static Photon smooth_at(const PhotonTree *estimates, Photon point) {
    Neighbour heap[SMOOTHED_TOGETHER];
    double radius_squared = find_neighbours(estimates, point, heap, SMOOTHED_TOGETHER), weights = 0;
    Vec3 own = color_vec(point.power), sum = vec3(0, 0, 0);
    for (int i = 0; i < SMOOTHED_TOGETHER; i++) {
        if (!(heap[i].distance < radius_squared)) continue;
        Vec3 other = color_vec(estimates->photons[heap[i].photon].power);
        double apart =
                   vec_reach(vec_sub(other, own)) / (MOST_BLOTCH * vec_reach(vec_max(other, own)) + 1e-300),
               weight = greater(1 - apart * apart, 0) * (1 - heap[i].distance / radius_squared);
        sum = vec_add(sum, vec_scale(other, weight));
        weights += weight;
    }
    if (weights > 0) point.power = color_from(vec_scale(sum, 1 / weights));
    return point;
}

/* Applies `make` to every `stride`th photon of a tree. */
typedef struct PhotonPass {
    Photon (*make)(const PhotonTree *tree, Photon point);
    uint32_t stride;
    Context *context;
    PhotonTree from;
    Photon *made;
} PhotonPass;

static void make_some(void *argument, size_t task) {
    const PhotonPass *pass = argument;
    for (size_t i = task * ESTIMATES_PER_TASK;
         i < (task + 1) * ESTIMATES_PER_TASK && i < pass->from.count / pass->stride; i++) {
        Photon photon = pass->from.photons[i * pass->stride];
        pass->made[i] = context_cancelled(pass->context) ? photon : pass->make(&pass->from, photon);
    }
}

/* Frees the photons. NULL when memory runs out. */
static Photon *run_pass(PhotonPass pass, Photon *photons, uint32_t count) {
    pass.from = (PhotonTree){.photons = photons, .count = count};
    count /= pass.stride;
    if (photons && sort_tree(&pass.from, pass.context->threads) &&
        (pass.made = malloc(count * sizeof *pass.made)))
        threads_for(pass.context->threads, (count - 1) / ESTIMATES_PER_TASK + 1, make_some, &pass);
    free(pass.from.nodes);
    free(photons);
    return pass.made;
}

static Bounds reach_of(const void *map, uint32_t index) {
    const Photon *estimate = &((const PhotonMap *)map)->estimates[index];
    Vec3 centre = vec3(estimate->position[0], estimate->position[1], estimate->position[2]);
    return bounds_padded((Bounds){centre, centre}, sqrt((double)estimate->reach));
}

bool photon_map_build(PhotonMap *map, Context *context, Photon *photons, uint32_t count) {
    if (count < NEIGHBOURS) {
        free(photons);
        return true;
    }
    map->count = count / PHOTONS_PER_ESTIMATE;
    Photon *rough =
        run_pass((PhotonPass){.make = estimate_at, .stride = PHOTONS_PER_ESTIMATE, .context = context},
                 photons, count);
    map->estimates =
        run_pass((PhotonPass){.make = smooth_at, .stride = 1, .context = context}, rough, map->count);
    return map->estimates && tree_build(&map->tree, context, (TreeItems){map->count, reach_of, map, NULL},
                                        (AccelOptions){.kind = ACCEL_BVH});
}

void photon_map_free(PhotonMap *map) {
    free(map->estimates);
    tree_free(&map->tree);
    *map = (PhotonMap){0};
}
