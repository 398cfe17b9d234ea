/* Makes a point cloud of a file that has vertices and no faces. */
#include <stdlib.h>
#include <string.h>

#include "mesh/reader.h"

/* The fourth neighbour is as far as the first in a square grid, and is steadier among random points. */
enum { SAMPLES = 63, NEIGHBOR = 4 };
#define RADIUS_OF_SPACING 0.6
#define LARGEST_RADIUS_OF_SIZE 0.02

/* The square of the distance to the point's NEIGHBOR-th neighbour. Points at the same place do not count. */
static double neighbor_square(const PointCloud *cloud, Vec3 point) {
    double nearest[NEIGHBOR];
    for (int k = 0; k < NEIGHBOR; k++) nearest[k] = HUGE_VAL;
    for (size_t i = 0; i < cloud->count; i++) {
        Vec3 offset = vec_sub(cloud->points[i], point);
        double square = vec_dot(offset, offset);
        if (!(square < nearest[NEIGHBOR - 1]) || square == 0) continue;
        int k = NEIGHBOR - 1;
        for (; k > 0 && nearest[k - 1] > square; k--) nearest[k] = nearest[k - 1];
        nearest[k] = square;
    }
    return nearest[NEIGHBOR - 1];
}

static int compare_squares(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* From the median spacing of a sample. The golden ratio keeps the sample out of step with a grid's rows. */
static double natural_radius(Context *context, const PointCloud *cloud) {
    double squares[SAMPLES] = {0}, size = vec_reach(bounds_size(cloud->bounds));
    if (size == 0) return LARGEST_RADIUS_OF_SIZE * greater(bounds_reach(cloud->bounds), 1);
    for (int i = 0; i < SAMPLES && !context_cancelled(context); i++) {
        size_t index = (size_t)(fmod(i * 0.6180339887498949, 1) * (double)cloud->count);
        squares[i] = neighbor_square(cloud, cloud->points[index]);
    }
    qsort(squares, SAMPLES, sizeof *squares, compare_squares);
    return lesser(RADIUS_OF_SPACING * sqrt(squares[SAMPLES / 2]), LARGEST_RADIUS_OF_SIZE * size);
}

/* Scanners mark the points that they missed with NaN. */
static void keep_finite(const MeshDraft *draft, PointCloud *cloud) {
    cloud->bounds = bounds_empty();
    for (size_t i = 0, gap = 0; i < draft->vertices.count; i++) {
        if (gap < draft->gaps.count && draft->gaps.items[gap].vertex == i) {
            gap++;
            continue;
        }
        if (cloud->colors)
            memmove(cloud->colors + 3 * cloud->count, cloud->colors + 3 * i, 3 * sizeof(float));
        cloud->bounds = bounds_with(cloud->bounds, cloud->points[i]);
        cloud->points[cloud->count++] = cloud->points[i];
    }
}

bool reader_finish_cloud(MeshReader *reader) {
    MeshDraft *draft = &reader->draft;
    PointCloud *cloud = &reader->assembly->cloud;
    DraftChannel *colors = &draft->channels[CHANNEL_COLOR];
    if (draft->vertices.count == draft->gaps.count)
        return fault_at(&draft->fault, 0, "the file has no faces, and no point with finite coordinates");
    if (colors->values.count > 0) {
        if (!draft_pad(draft, CHANNEL_COLOR, draft->vertices.count, NAN)) return false;
        draft_decode_colors(draft);
        cloud->colors = colors->values.items;
        *colors = (DraftChannel){.corners = colors->corners};
    }
    cloud->points = draft->vertices.items;
    draft->vertices.items = NULL;
    keep_finite(draft, cloud);
    cloud->radius = natural_radius(reader->context, cloud);
    return true;
}
