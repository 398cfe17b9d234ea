/* Finds the vertices that are at one place, with a hash table over the cells of a grid. */
#include "mesh/weld.h"

#include <stdlib.h>
#include <string.h>

/* A cell's side in tolerances. Only a point within one tolerance of a wall has to look next door. */
enum { CELL_TOLERANCES = 32 };

/* Round coordinates fall in the middle of a cell. With no tolerance, every point is its own cell. */
static Vec3 cell_of(const Welder *welder, Vec3 point, double shift) {
    if (welder->tolerance == 0) return point;
    Vec3 cell = vec_scale(vec_sub(point, welder->origin), 1 / (CELL_TOLERANCES * welder->tolerance));
    for (int k = 0; k < 3; k++) cell.axis[k] = floor(cell.axis[k] + 0.5 + shift / CELL_TOLERANCES);
    return cell;
}

static size_t first_slot(const Welder *welder, Vec3 cell) {
    uint64_t hash = 0;
    for (int k = 0; k < 3; k++) {
        double without_minus_zero = cell.axis[k] + 0.0;
        uint64_t bits;
        memcpy(&bits, &without_minus_zero, sizeof bits);
        hash = (hash ^ bits ^ bits >> 32) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 29;
    }
    return (size_t)(hash * UINT64_C(0xBF58476D1CE4E5B9) >> 24) & (welder->capacity - 1);
}

static void enter(Welder *welder, Vec3 point, uint32_t vertex) {
    size_t slot = first_slot(welder, cell_of(welder, point, 0));
    while (welder->slots[slot] != 0) slot = (slot + 1) & (welder->capacity - 1);
    welder->slots[slot] = vertex + 1;
}

bool weld_reserve(Welder *welder, const Vec3 *vertices, size_t count) {
    if (2 * count < welder->capacity) return true;
    Welder larger = *welder;
    for (larger.capacity = 64; larger.capacity <= 2 * count;) larger.capacity *= 2;
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots) return false;
    for (size_t i = 0; i < welder->capacity; i++)
        if (welder->slots[i] != 0) enter(&larger, vertices[welder->slots[i] - 1], welder->slots[i] - 1);
    free(welder->slots);
    *welder = larger;
    return true;
}

/* Gives what the slot holds, or 0. */
static uint32_t search(const Welder *welder, const Vec3 *vertices, Vec3 point, Vec3 cell) {
    size_t slot = first_slot(welder, cell);
    while (welder->slots[slot] != 0 &&
           vec_reach(vec_sub(vertices[welder->slots[slot] - 1], point)) > welder->tolerance)
        slot = (slot + 1) & (welder->capacity - 1);
    return welder->slots[slot];
}

uint32_t weld_find(Welder *welder, const Vec3 *vertices, Vec3 point, uint32_t fresh) {
    Vec3 low = cell_of(welder, point, -1), high = cell_of(welder, point, 1);
    unsigned straddled = (low.x != high.x ? 1U : 0) | (low.y != high.y ? 2U : 0) | (low.z != high.z ? 4U : 0);
    for (unsigned corner = 0; corner <= straddled; corner++) {
        if (corner & ~straddled) continue;
        Vec3 cell =
            vec3(corner & 1 ? high.x : low.x, corner & 2 ? high.y : low.y, corner & 4 ? high.z : low.z);
        uint32_t found = search(welder, vertices, point, cell);
        if (found != 0) return found - 1;
    }
    enter(welder, point, fresh);
    welder->count++;
    return fresh;
}

void weld_free(Welder *welder) {
    free(welder->slots);
}
