/* Sorts photons into a kd-tree, and estimates their density by the nearest neighbours. The kernel is so as
 * narrow as the photons allow: sharp in a focus, and smooth where they are few. */
#include "lights/photon_map.h"

#include <stdlib.h>

enum {
    LEAF_SIZE = 8,
    NEIGHBOURS = 56,
    PHOTONS_PER_ESTIMATE = 4,
    ESTIMATES_PER_TASK = 1024,
    SHARED_NODES = 16,
    DEEPEST = 40
};
/* Photons count for a point if their normals have this cosine with its own. */
#define LEAST_AGREEMENT 0.6F
/* An estimate holds for this share of its kernel's radius. */
#define REACH_OF_RADIUS 0.7F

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

static void split_node(const PhotonMap *map, PhotonRun run) {
    PhotonNode node = {{HUGE_VALF, HUGE_VALF, HUGE_VALF}, {-HUGE_VALF, -HUGE_VALF, -HUGE_VALF}, 0};
    for (const Photon *photon = map->photons + run.first; photon < map->photons + run.first + run.count;
         photon++) {
        for (int axis = 0; axis < 3; axis++) {
            node.low[axis] =
                photon->position[axis] < node.low[axis] ? photon->position[axis] : node.low[axis];
            node.high[axis] =
                photon->position[axis] > node.high[axis] ? photon->position[axis] : node.high[axis];
        }
        node.reach = photon->reach > node.reach ? photon->reach : node.reach;
    }
    map->nodes[run.node] = node;
    int longest = 0;
    for (int axis = 1; axis < 3; axis++)
        if (node.high[axis] - node.low[axis] > node.high[longest] - node.low[longest]) longest = axis;
    if (run.count > LEAF_SIZE) split_at_median(map->photons + run.first, run.count, longest);
}

static void sort_subtree(const PhotonMap *map, PhotonRun run) {
    split_node(map, run);
    for (uint32_t upper = 0; upper < 2 && run.count > LEAF_SIZE; upper++)
        sort_subtree(map, half_of(run, upper));
}

/* One level of the top of the tree, whose nodes are split side by side. */
typedef struct PhotonLevel {
    const PhotonMap *map;
    PhotonRun runs[2 * SHARED_NODES];
    size_t first;
    bool is_last;
} PhotonLevel;

static void sort_in_level(void *argument, size_t index) {
    PhotonLevel *level = argument;
    PhotonRun run = level->runs[level->first + index];
    if (level->is_last) {
        sort_subtree(level->map, run);
        return;
    }
    split_node(level->map, run);
    for (uint32_t upper = 0; upper < 2; upper++) level->runs[2 * run.node + upper] = half_of(run, upper);
}

static bool sort_map(PhotonMap *map, int threads) {
    if (!(map->nodes = malloc(((size_t)map->count / LEAF_SIZE + 1) * 4 * sizeof *map->nodes))) return false;
    PhotonLevel level = {.map = map, .runs = {[1] = {1, 0, map->count, 0}}};
    for (level.first = 1; !level.is_last; level.first *= 2) {
        level.is_last = level.first == SHARED_NODES || map->count < ESTIMATES_PER_TASK;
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
    return agreement > LEAST_AGREEMENT ? square : HUGE_VALF;
}

/* Puts both halves on the stack, the nearer on top. */
ALWAYS_INLINE PhotonRun *push_halves(const PhotonMap *map, PhotonRun run, const float point[3],
                                     PhotonRun *top) {
    PhotonRun lower = half_of(run, 0), upper = half_of(run, 1);
    lower.distance = node_distance(&map->nodes[lower.node], point);
    upper.distance = node_distance(&map->nodes[upper.node], point);
    top[lower.distance < upper.distance] = lower;
    top[!(lower.distance < upper.distance)] = upper;
    return top + 2;
}

typedef struct Neighbour {
    float distance;
    uint32_t photon;
} Neighbour;

/* Replaces the farthest in a max-heap. */
static void replace_farthest(Neighbour heap[NEIGHBOURS], Neighbour new) {
    int at = 0;
    for (int child; (child = 2 * at + 1) < NEIGHBOURS; at = child) {
        child += child + 1 < NEIGHBOURS && heap[child + 1].distance > heap[child].distance;
        if (heap[child].distance <= new.distance) break;
        heap[at] = heap[child];
    }
    heap[at] = new;
}

/* A photon on a surface of its own would search the whole tree for others, so the search gives up. */
enum { MOST_LEAVES_SEARCHED = 4 * NEIGHBOURS };

static Photon estimate_at(const PhotonMap *map, Photon point) {
    Neighbour heap[NEIGHBOURS];
    for (int i = 0; i < NEIGHBOURS; i++) heap[i] = (Neighbour){HUGE_VALF, 0};
    PhotonRun stack[DEEPEST] = {{1, 0, map->count, 0}};
    float searched = 0;
    int leaves = 0;
    for (PhotonRun *top = stack + 1; top > stack && leaves < MOST_LEAVES_SEARCHED;) {
        PhotonRun run = *--top;
        if (run.distance >= heap[0].distance) continue;
        if (run.count > LEAF_SIZE) {
            top = push_halves(map, run, point.position, top);
            continue;
        }
        leaves++;
        searched = run.distance > searched ? run.distance : searched;
        for (uint32_t i = run.first; i < run.first + run.count; i++) {
            float distance = photon_distance(&map->photons[i], &point);
            if (distance < heap[0].distance) replace_farthest(heap, (Neighbour){distance, i});
        }
    }
    /* Epanechnikov's kernel. The photon in the middle is there by choice and not by chance. Were the photons
     * on a lattice it should count, and were they random it should not; they are between the two. */
    double radius_squared = heap[0].distance < HUGE_VALF ? heap[0].distance : searched;
    Vec3 sum = vec_scale(color_vec(point.power), -0.5);
    for (int i = 0; i < NEIGHBOURS; i++)
        if (heap[i].distance < radius_squared)
            sum = vec_add(sum, vec_scale(color_vec(map->photons[heap[i].photon].power),
                                         1 - heap[i].distance / radius_squared));
    point.power = color_from(vec_scale(sum, radius_squared > 0 ? 2 / (VEC_PI * VEC_PI * radius_squared) : 0));
    point.reach = REACH_OF_RADIUS * REACH_OF_RADIUS * (float)radius_squared;
    return point;
}

typedef struct Estimating {
    const PhotonMap *from, *to;
    Context *context;
} Estimating;

static void estimate_some(void *argument, size_t task) {
    const Estimating *job = argument;
    for (size_t i = task * ESTIMATES_PER_TASK; i < (task + 1) * ESTIMATES_PER_TASK && i < job->to->count;
         i++) {
        Photon photon = job->from->photons[i * PHOTONS_PER_ESTIMATE];
        job->to->photons[i] = context_cancelled(job->context) ? photon : estimate_at(job->from, photon);
    }
}

bool photon_map_build(PhotonMap *map, Context *context, Photon *photons, uint32_t count) {
    PhotonMap all = {.photons = photons, .count = count};
    map->count = count < NEIGHBOURS ? 0 : count / PHOTONS_PER_ESTIMATE;
    bool ok = map->count == 0 || (sort_map(&all, context->threads) &&
                                  (map->photons = malloc(map->count * sizeof *map->photons)));
    if (ok && map->count)
        threads_for(context->threads, (map->count - 1) / ESTIMATES_PER_TASK + 1, estimate_some,
                    &(Estimating){&all, map, context});
    photon_map_free(&all);
    return ok && (map->count == 0 || sort_map(map, context->threads));
}

void photon_map_free(PhotonMap *map) {
    free(map->photons);
    free(map->nodes);
    *map = (PhotonMap){0};
}

Color photon_map_at(const PhotonMap *map, Vec3 point, Vec3 normal) {
    if (map->count == 0) return color_grey(0);
    Photon here;
    for (int axis = 0; axis < 3; axis++) {
        here.position[axis] =
            (float)lesser(greater((point.axis[axis] - map->origin.axis[axis]) * map->scale, -1e15), 1e15);
        here.normal[axis] = (float)normal.axis[axis];
    }
    Vec3 sum = vec3(0, 0, 0);
    double weights = 0;
    PhotonRun stack[DEEPEST];
    stack[0] = (PhotonRun){1, 0, map->count, node_distance(&map->nodes[1], here.position)};
    for (PhotonRun *top = stack + 1; top > stack && (map->is_smooth || weights == 0);) {
        PhotonRun run = *--top;
        if (run.distance >= map->nodes[run.node].reach) continue;
        if (run.count > LEAF_SIZE) {
            top = push_halves(map, run, here.position, top);
            continue;
        }
        for (const Photon *photon = map->photons + run.first; photon < map->photons + run.first + run.count;
             photon++) {
            float distance = photon_distance(photon, &here);
            if (distance >= photon->reach) continue;
            /* Each estimate's weight has the same integral, so a wide one does not smear a focus. */
            double weight = (1 - distance / photon->reach) / photon->reach;
            sum = vec_add(sum, vec_scale(color_vec(photon->power), weight));
            weights += weight;
        }
    }
    return color_from(vec_scale(sum, weights > 0 ? 1 / weights : 0));
}
