/* Which triangles meet at each edge of a mesh. */
#include "mesh/edges.h"

#include <stdlib.h>

#include "mesh/weld.h"

/* Programs compute the two sides of a seam separately, and they can differ in the last digit. */
static double seam_tolerance(const Mesh *mesh) {
    double size = vec_reach(bounds_size(mesh->bounds));
    double tolerance = lesser(4 * mesh->rounding + 1e-14 * bounds_reach(mesh->bounds), 1e-6 * size);
    return tolerance > 1e-300 && isfinite(size) ? tolerance : 0;
}

static bool weld(const Mesh *mesh, uint32_t *welded) {
    Welder welder = {.tolerance = seam_tolerance(mesh), .origin = mesh->bounds.low};
    if (!weld_reserve(&welder, mesh->vertices, mesh->vertex_count)) return false;
    for (uint32_t i = 0; i < mesh->vertex_count; i++) welded[i] = MESH_NONE;
    for (uint32_t i = 0; i < mesh->triangle_count; i++)
        for (int k = 0; k < 3; k++) {
            uint32_t vertex = mesh->triangles[i].at[k];
            if (welded[vertex] == MESH_NONE)
                welded[vertex] = weld_find(&welder, mesh->vertices, mesh->vertices[vertex], vertex);
        }
    weld_free(&welder);
    return true;
}

static uint32_t vertex_at(const Edges *edges, uint32_t corner) {
    return edges->welded[edges->mesh->triangles[corner / 3].at[corner % 3]];
}

/* Advances each side's entry in `ends`. With `store`, the side goes where the entry pointed. */
static void deal_sides(Edges *edges, bool store) {
    for (uint32_t first = 0; first < 3 * edges->mesh->triangle_count; first += 3) {
        uint32_t at[3] = {vertex_at(edges, first), vertex_at(edges, first + 1), vertex_at(edges, first + 2)};
        if (at[0] == at[1] || at[1] == at[2] || at[2] == at[0]) continue;
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t from = at[k], to = at[corner_after(k)];
            uint32_t slot = edges->ends[from < to ? from : to]++;
            if (store) edges->sides[slot] = (Side){from < to ? to : from, first + k};
        }
    }
}

static int compare_sides(const void *left, const void *right) {
    const Side *a = left, *b = right;
    if (a->far_vertex != b->far_vertex) return a->far_vertex < b->far_vertex ? -1 : 1;
    return (a->corner > b->corner) - (a->corner < b->corner);
}

static void sort_sides(Side *sides, size_t count) {
    enum { FEW = 24 };
    if (count > FEW) {
        qsort(sides, count, sizeof *sides, compare_sides);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        Side side = sides[i];
        size_t at = i;
        for (; at > 0 && sides[at - 1].far_vertex > side.far_vertex; at--) sides[at] = sides[at - 1];
        sides[at] = side;
    }
}

bool edges_build(Edges *edges, const Mesh *mesh) {
    *edges = (Edges){.mesh = mesh};
    edges->welded = calloc(mesh->vertex_count, sizeof *edges->welded);
    edges->ends = calloc(mesh->vertex_count, sizeof *edges->ends);
    edges->sides = calloc(mesh->triangle_count, 3 * sizeof *edges->sides);
    if (!edges->welded || !edges->ends || !edges->sides || !weld(mesh, edges->welded)) return false;
    deal_sides(edges, false);
    for (uint32_t i = 0, start = 0; i < mesh->vertex_count; i++) {
        uint32_t count = edges->ends[i];
        edges->ends[i] = start;
        start += count;
    }
    deal_sides(edges, true);
    for (uint32_t i = 0, start = 0; i < mesh->vertex_count; start = edges->ends[i++])
        sort_sides(edges->sides + start, edges->ends[i] - start);
    return true;
}

void edges_free(Edges *edges) {
    free(edges->welded);
    free(edges->ends);
    free(edges->sides);
}

bool edges_next(const Edges *edges, EdgeWalk *walk) {
    while (walk->vertex < edges->mesh->vertex_count && walk->next == edges->ends[walk->vertex])
        walk->vertex++;
    if (walk->vertex == edges->mesh->vertex_count) return false;
    walk->sides = edges->sides + walk->next;
    walk->count = 0;
    for (; walk->next < edges->ends[walk->vertex]; walk->next++, walk->count++)
        if (edges->sides[walk->next].far_vertex != walk->sides->far_vertex) break;
    return true;
}

bool edges_disagree(const Edges *edges, Side a, Side b) {
    return vertex_at(edges, a.corner) == vertex_at(edges, b.corner);
}
