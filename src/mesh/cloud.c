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
static void keep_finite(const MeshBuilder *builder, PointCloud *cloud) {
    cloud->bounds = bounds_empty();
    for (size_t i = 0, next = 0; i < builder->vertices.count; i++) {
        if (next < builder->non_finite.count && builder->non_finite.items[next].vertex == i) {
            next++;
            continue;
        }
        if (cloud->colors)
            memmove(cloud->colors + 3 * cloud->count, cloud->colors + 3 * i, 3 * sizeof(float));
        cloud->bounds = bounds_with(cloud->bounds, cloud->points[i]);
        cloud->points[cloud->count++] = cloud->points[i];
    }
}

bool reader_finish_cloud(MeshReader *reader) {
    MeshBuilder *builder = &reader->builder;
    PointCloud *cloud = &reader->assembly->cloud;
    ChannelBuilder *colors = &builder->channels[CHANNEL_COLOR];
    if (builder->vertices.count == builder->non_finite.count)
        return fault_at(&builder->fault, 0, "the file has no faces, and no point with finite coordinates");
    if (colors->values.count > 0) {
        if (!builder_pad(builder, CHANNEL_COLOR, builder->vertices.count, NAN)) return false;
        builder_decode_colors(builder);
        cloud->colors = colors->values.items;
        *colors = (ChannelBuilder){.corners = colors->corners};
    }
    cloud->points = builder->vertices.items;
    builder->vertices.items = NULL;
    keep_finite(builder, cloud);
    cloud->radius = natural_radius(reader->context, cloud);
    return true;
}
