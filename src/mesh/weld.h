/* Finding the vertices that are at one place. */
#ifndef MESH_WELD_H
#define MESH_WELD_H

#include <stddef.h>
#include <stdint.h>

#include "base/vec.h"

/* A table of some of an array's vertices, by place. Zeroed, it is empty and takes only equal points as one.
 */
typedef struct Welder {
    double tolerance; /* on each axis */
    Vec3 origin;      /* with a tolerance, no point is more than 1e15 of them from here */
    uint32_t *slots;  /* a vertex's number plus 1, or 0 */
    size_t capacity, count;
} Welder;

/* Makes room for `count` vertices in all. False when memory runs out. */
bool weld_reserve(Welder *welder, const Vec3 *vertices, size_t count);
/* Gives the vertex in the table that is at `point`. If there is none it enters and gives `fresh`, which has
 * to be at `point` by the next call. There must be room for it. */
uint32_t weld_find(Welder *welder, const Vec3 *vertices, Vec3 point, uint32_t fresh);
void weld_free(Welder *welder);

#endif
