/* Cuts a face into triangles by clipping ears (Meisters, 1975). The ear with the shortest diagonal goes
 * first, which gives compact triangles, and a tree finds the corners that might lie in it. */
#include "mesh/polygon.h"

#include <float.h>
#include <stdlib.h>

#include "mesh/points.h"

/* A face that is not flat, or crosses itself, may run out of true ears. The test is then relaxed in steps. */
typedef enum EarTest { EAR_TEST_EXACT, EAR_TEST_LOOSE, EAR_TEST_CONVEX, EAR_TEST_NONE } EarTest;

/* Where an outline passes through one place many times, each ear there is tested against every pass. So many
 * such tests are allowed for a mesh and for each corner, which keeps the time in step with the file's size.
 */
enum { TOUCHES_FOR_A_MESH = 20000000, TOUCHES_FOR_A_CORNER = 100 };

typedef struct Corner {
    uint32_t before, after;
    uint32_t version; /* changes with its neighbours, which makes its older candidates stale */
} Corner;

typedef struct Candidate {
    float cost;
    uint32_t corner, version;
} Candidate;

struct Triangulator {
    Point *points; /* counter-clockwise, and within about 1 of the origin */
    Corner *corners;
    Candidate *heap;
    MeshCorners *triangles;
    PointTree *tree;
    size_t heap_size;
    uint32_t count, left, any_corner;
    int64_t touches_left;
    EarTest ear_test;
    double tolerance; /* a point this near to a line is on it */
};

typedef struct Ear {
    Triangulator *polygon;
    uint32_t corner[3];
    Point point[3];
} Ear;

Triangulator *triangulator_new(uint32_t most_corners) {
    Triangulator *polygon = calloc(1, sizeof *polygon);
    if (!polygon) return NULL;
    polygon->touches_left = TOUCHES_FOR_A_MESH;
    polygon->points = malloc(most_corners * sizeof *polygon->points);
    polygon->corners = malloc(most_corners * sizeof *polygon->corners);
    /* Each clip takes one candidate and adds two. */
    polygon->heap = malloc(2 * sizeof *polygon->heap * most_corners);
    polygon->triangles = malloc(most_corners * sizeof *polygon->triangles);
    polygon->tree = points_new(most_corners);
    if (polygon->points && polygon->corners && polygon->heap && polygon->triangles && polygon->tree)
        return polygon;
    triangulator_free(polygon);
    return NULL;
}

void triangulator_free(Triangulator *polygon) {
    if (!polygon) return;
    free(polygon->points);
    free(polygon->corners);
    free(polygon->heap);
    free(polygon->triangles);
    points_free(polygon->tree);
    free(polygon);
}

static void heap_push(Triangulator *polygon, Candidate candidate) {
    Candidate *heap = polygon->heap;
    size_t at = polygon->heap_size++;
    for (; at > 0 && heap[(at - 1) / 2].cost > candidate.cost; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = candidate;
}

static Candidate heap_pop(Triangulator *polygon) {
    Candidate *heap = polygon->heap;
    size_t size = --polygon->heap_size, at = 0;
    Candidate least = heap[0], last = heap[size];
    for (size_t child; (child = 2 * at + 1) < size; at = child) {
        child += child + 1 < size && heap[child + 1].cost < heap[child].cost;
        if (heap[child].cost >= last.cost) break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return least;
}

static double distance(Point a, Point b) {
    return fabs(a.x - b.x) + fabs(a.y - b.y);
}

/* 1 if `p` is left of the line from `a` to `b`, -1 if right, and 0 if on it. */
static int side(const Triangulator *polygon, Point a, Point b, Point p) {
    double turn = point_turn(a, b, p), margin = polygon->tolerance * greater(distance(a, b), distance(a, p));
    return (turn > margin) - (turn < -margin);
}

static Ear ear_at(Triangulator *polygon, uint32_t corner) {
    uint32_t before = polygon->corners[corner].before, after = polygon->corners[corner].after;
    const Point *points = polygon->points;
    return (Ear){polygon, {before, corner, after}, {points[before], points[corner], points[after]}};
}

static int ear_side(const Ear *ear, int k, Point p) {
    return side(ear->polygon, ear->point[k], ear->point[(k + 1) % 3], p);
}

/* Whether an edge toward `p` goes into the ear, from a point on those of its sides where `sides` is 0. */
static bool enters(const Ear *ear, const int sides[3], Point p) {
    for (int k = 0; k < 3; k++)
        if (sides[k] == 0 && ear_side(ear, k, p) <= 0) return false;
    return true;
}

/* Keyholes and touching parts put other corners on an ear's outline, so their edges have to decide. */
static bool blocks(void *user, uint32_t corner) {
    const Ear *ear = user;
    if (corner == ear->corner[0] || corner == ear->corner[1] || corner == ear->corner[2]) return false;
    Ear other = ear_at(ear->polygon, corner);
    int sides[3];
    for (int k = 0; k < 3; k++) {
        sides[k] = ear_side(ear, k, other.point[1]);
        if (sides[k] < 0) return false;
    }
    if (sides[0] > 0 && sides[1] > 0) return true;
    ear->polygon->touches_left--;
    /* An outline that comes back along both of the ear's edges may enclose nothing here. */
    if (sides[2] > 0 && sides[0] == 0 && sides[1] == 0 && ear->polygon->ear_test == EAR_TEST_EXACT &&
        ear_side(ear, 1, other.point[0]) == 0 && ear_side(ear, 0, other.point[2]) == 0)
        return true;
    return enters(ear, sides, other.point[0]) || enters(ear, sides, other.point[2]);
}

/* Repeated corners and spikes have no area and go first. A collinear corner is queued only once a clip has
 * made it convex. */
static void queue_ear(Triangulator *polygon, uint32_t corner) {
    Ear ear = ear_at(polygon, corner);
    Point a = ear.point[0], b = ear.point[1], c = ear.point[2];
    int turn = side(polygon, a, b, c);
    bool empty = turn == 0 && ((b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y) <= 0 ||
                               lesser(distance(a, b), distance(b, c)) <= polygon->tolerance);
    uint32_t version = ++polygon->corners[corner].version;
    if (turn <= 0 && !empty && polygon->ear_test != EAR_TEST_NONE) return;
    double cost = empty ? -1 : (c.x - a.x) * (c.x - a.x) + (c.y - a.y) * (c.y - a.y);
    heap_push(polygon, (Candidate){(float)cost, corner, version});
}

static void clip(Triangulator *polygon, const Ear *ear) {
    uint32_t before = ear->corner[0], corner = ear->corner[1], after = ear->corner[2];
    polygon->triangles[polygon->count - polygon->left--] = (MeshCorners){{before, corner, after}};
    polygon->corners[before].after = after;
    polygon->corners[after].before = before;
    polygon->any_corner = after;
    points_remove(polygon->tree, corner);
    queue_ear(polygon, before);
    queue_ear(polygon, after);
}

/* Clips until there are no more ears. False if it gives up. */
static bool clip_round(Triangulator *polygon, Context *context) {
    polygon->heap_size = 0;
    for (uint32_t i = 0, corner = polygon->any_corner; i < polygon->left; i++) {
        queue_ear(polygon, corner);
        corner = polygon->corners[corner].after;
    }
    while (polygon->left > 3 && polygon->heap_size > 0) {
        if (context_cancelled(context) || polygon->touches_left < 0) return false;
        Candidate next = heap_pop(polygon);
        if (next.version != polygon->corners[next.corner].version) continue;
        Ear ear = ear_at(polygon, next.corner);
        if (next.cost < 0 || polygon->ear_test >= EAR_TEST_CONVEX ||
            !points_any(polygon->tree, ear.point, polygon->tolerance, blocks, &ear))
            clip(polygon, &ear);
    }
    return true;
}

/* Projects the face along the largest component of its normal. Gives the size of the projection. */
static double project(Triangulator *polygon, const Vec3 *vertices, const uint32_t *ring) {
    Bounds bounds = bounds_empty();
    for (uint32_t i = 0; i < polygon->count; i++) bounds = bounds_with(bounds, vertices[ring[i]]);
    /* A power of two scales without rounding; scaling before subtracting cannot overflow. */
    int exponent;
    (void)frexp(greater(bounds_reach(bounds), DBL_MIN), &exponent);
    double scale = ldexp(1, -exponent);
    Vec3 origin = vec_scale(vertices[ring[0]], scale), normal = vec3(0, 0, 0), last = normal;
    for (uint32_t i = 1; i < polygon->count; i++) {
        Vec3 next = vec_sub(vec_scale(vertices[ring[i]], scale), origin);
        normal = vec_add(normal, vec_cross(last, next));
        last = next;
    }
    int axis = fabs(normal.x) == vec_reach(normal) ? 0 : fabs(normal.y) == vec_reach(normal) ? 1 : 2;
    int across = (axis + (normal.axis[axis] < 0 ? 2 : 1)) % 3, up = 3 - axis - across;
    double size = DBL_EPSILON;
    for (uint32_t i = 0; i < polygon->count; i++) {
        Vec3 point = vec_sub(vec_scale(vertices[ring[i]], scale), origin);
        polygon->points[i] = (Point){point.axis[across], point.axis[up]};
        size = greater(size, vec_reach(point));
    }
    return size;
}

const MeshCorners *polygon_triangulate(Triangulator *polygon, Context *context, const Vec3 *vertices,
                                       const uint32_t *ring, uint32_t count) {
    enum { MOST_ROUNDS = 8 };
    polygon->count = polygon->left = count;
    polygon->any_corner = 0;
    polygon->touches_left += (int64_t)count * TOUCHES_FOR_A_CORNER;
    double size = project(polygon, vertices, ring);
    for (uint32_t i = 0; i < count; i++)
        polygon->corners[i] = (Corner){i == 0 ? count - 1 : i - 1, i + 1 == count ? 0 : i + 1, 0};
    points_build(polygon->tree, polygon->points, count);

    for (polygon->ear_test = EAR_TEST_EXACT; polygon->left > 3; polygon->ear_test++) {
        polygon->tolerance = 4 * DBL_EPSILON + (polygon->ear_test == EAR_TEST_LOOSE ? 1e-5 * size : 0);
        for (uint32_t round = 0, before = 0; round < MOST_ROUNDS; round++) {
            if (polygon->left == 3 || polygon->left == before) break;
            before = polygon->left;
            if (!clip_round(polygon, context)) return NULL;
        }
    }
    Ear last = ear_at(polygon, polygon->any_corner);
    polygon->triangles[count - 3] = (MeshCorners){{last.corner[0], last.corner[1], last.corner[2]}};
    return polygon->triangles;
}

bool polygon_quad_is_fan(const Vec3 *vertices, const uint32_t ring[4]) {
    Vec3 origin = vertices[ring[0]], diagonal = vec_sub(vertices[ring[2]], origin);
    Vec3 first = vec_cross(vec_sub(vertices[ring[1]], origin), diagonal);
    Vec3 second = vec_cross(diagonal, vec_sub(vertices[ring[3]], origin));
    return vec_dot(first, second) > 1e-6 * (vec_dot(first, first) + vec_dot(second, second));
}
