/* A tree over points in a plane, to find those that may lie in a triangle. */
#ifndef MESH_POINTS_H
#define MESH_POINTS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Point {
    double x, y;
} Point;

/* Twice the area of the triangle; positive if it runs counter-clockwise. */
static inline double point_turn(Point a, Point b, Point c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

typedef struct PointTree PointTree;

/* With room for `most` points. NULL when memory runs out. */
PointTree *points_new(uint32_t most);
void points_free(PointTree *tree);

/* Replaces what the tree holds. `points` must outlive its use. */
void points_build(PointTree *tree, const Point *points, uint32_t count);
void points_remove(PointTree *tree, uint32_t index);

/* Calls visit(user, index) for each point within `slack` of the counter-clockwise triangle, and for some
 * others, until it returns true. Gives whether it did. */
bool points_any(const PointTree *tree, const Point triangle[3], double slack,
                bool (*visit)(void *user, uint32_t index), void *user);

#endif
