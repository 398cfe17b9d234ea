/* Sorts an outline's edges into bands. */
#include "shapes/outline.h"

#include <string.h>

/* An edge is listed in each band that it touches. This bounds the lists at so many entries an edge. */
enum { ENTRIES_PER_EDGE = 6 };

/* A level edge has low == high, and is never crossed. */
static OutlineEdge edge_at(const Outline *outline, const Vec3 *corners, size_t count, size_t i) {
    const double *a = corners[i].axis, *b = corners[(i + 1) % count].axis;
    int u = outline->u_axis, v = outline->v_axis;
    const double *lower = a[v] < b[v] ? a : b, *upper = a[v] < b[v] ? b : a;
    return (OutlineEdge){lower[v], upper[v], lower[u], a[v] == b[v] ? 0 : (b[u] - a[u]) / (b[v] - a[v])};
}

static void choose_bands(Outline *outline, const Vec3 *corners, size_t count) {
    double climb = 0;
    for (size_t i = 0; i < count; i++) {
        OutlineEdge edge = edge_at(outline, corners, count, i);
        outline->low = lesser(outline->low, edge.low);
        outline->high = greater(outline->high, edge.high);
        climb += edge.high - edge.low;
    }
    double height = outline->high - outline->low;
    double affordable = (ENTRIES_PER_EDGE - 2) * (double)count * height / climb;
    outline->band_count =
        climb > 0 ? (uint32_t)greater(1, lesser(lesser(affordable, (double)count / 2), 1e6)) : 1;
    outline->bands_per_unit = climb > 0 ? outline->band_count / height : 0;
}

const Outline *outline_make(Arena *arena, const Vec3 *corners, size_t count, int axis) {
    Outline outline = {
        .u_axis = (axis + 1) % 3, .v_axis = (axis + 2) % 3, .low = HUGE_VAL, .high = -HUGE_VAL};
    choose_bands(&outline, corners, count);
    size_t *starts = arena_alloc(arena, (outline.band_count + 1) * sizeof *starts);
    if (!starts) return NULL;
    memset(starts, 0, (outline.band_count + 1) * sizeof *starts);
    for (size_t i = 0; i < count; i++) {
        OutlineEdge edge = edge_at(&outline, corners, count, i);
        for (uint32_t band = outline_band(&outline, edge.low); band <= outline_band(&outline, edge.high);
             band++)
            starts[band]++;
    }
    /* Each start begins at its band's end, and is counted down as the band fills. */
    for (uint32_t band = 0; band < outline.band_count; band++) starts[band + 1] += starts[band];
    OutlineEdge *edges = arena_alloc(arena, starts[outline.band_count] * sizeof *edges);
    if (!edges) return NULL;
    for (size_t i = 0; i < count; i++) {
        OutlineEdge edge = edge_at(&outline, corners, count, i);
        for (uint32_t band = outline_band(&outline, edge.low); band <= outline_band(&outline, edge.high);
             band++)
            edges[--starts[band]] = edge;
    }
    outline.band_starts = starts;
    outline.edges = edges;
    return arena_copy(arena, &outline, sizeof outline);
}
