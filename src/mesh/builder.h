/* A mesh while it is being read. Each face is kept as a fan of triangles, and is triangulated properly at the
 * end, when all the vertices are known. */
#ifndef MESH_BUILDER_H
#define MESH_BUILDER_H

#include "mesh/fault.h"
#include "mesh/mesh.h"

/* The most vertices, or values of a channel. The numbers above are free for readers' own uses. */
#define MOST_VERTICES ((uint32_t)INT32_MAX)

typedef enum ChannelName {
    CHANNEL_UV,
    CHANNEL_NORMAL,
    CHANNEL_COLOR,
    CHANNEL_FACE_COLOR,
    CHANNEL_SECOND_UV,
    CHANNEL_OPACITY,
    CHANNEL_COUNT
} ChannelName;

typedef ARRAY(MeshCorners) CornersArray;

/* Colours are as the file has them: sRGB from 0 to 1 or to 255, unless the builder says that they are linear.
 */
typedef struct ChannelBuilder {
    ARRAY(float) values;
    /* The first `per_vertex` triangles use their vertices' numbers. Once one does not, `corners` lists them
     * all. Triangles beyond both have no value. */
    size_t per_vertex;
    CornersArray corners;
    bool has_missing; /* a corner may name a value that is missing or NaN */
} ChannelBuilder;

/* A face of more than three corners. */
typedef struct FaceFan {
    uint32_t first_triangle, corner_count;
} FaceFan;

/* A vertex that is not finite. Scanners mark missed points so; it is a fault only if a face uses it. */
typedef struct NonFiniteVertex {
    uint32_t vertex;
    size_t place;
} NonFiniteVertex;

/* A material that holds until the next run. */
typedef struct MaterialRun {
    uint32_t first_triangle, material;
} MaterialRun;

/* Things of one kind that are not drawn. */
typedef struct Tally {
    size_t count;
    uint32_t first_line;
} Tally;

typedef enum Precision { PRECISION_TEXT, PRECISION_SINGLE, PRECISION_DOUBLE } Precision;

/* Zeroed but for `most_triangles`, it is empty. */
typedef struct MeshBuilder {
    ARRAY(Vec3) vertices;
    CornersArray triangles;
    ChannelBuilder channels[CHANNEL_COUNT];
    ARRAY(FaceFan) fans;
    ARRAY(NonFiniteVertex) non_finite;
    ARRAY(MaterialRun) runs;
    ARRAY(MeshMaterial) materials;
    Tally points_and_lines;
    bool has_lines;
    bool linear_colors; /* they multiply the colours of the materials, too */
    Precision precision;
    bool binary; /* a place is a byte, not a line */
    uint64_t most_triangles;
    Fault fault;
} MeshBuilder;

/* All that return false have set the builder's fault. */

/* As array_reserve, for an array that is likely to be filled. It asks for large pages. */
#define builder_reserve(builder, array, wanted)                                                              \
    ((wanted) <= (array)->capacity ||                                                                        \
     builder_grow(builder, &(array)->items, &(array)->capacity, (wanted), sizeof *(array)->items))
bool builder_grow(MeshBuilder *builder, void *items, size_t *capacity, size_t wanted, size_t item_size);

/* A fault at a line, or at a byte of a binary file. */
bool builder_fail(MeshBuilder *builder, size_t place, const char *format, ...) PRINTF_LIKE(3, 4);

bool builder_add_vertex(MeshBuilder *builder, Vec3 vertex, size_t place);
/* As many numbers as the channel is wide. */
bool builder_add_value(MeshBuilder *builder, ChannelName name, const double *numbers);
/* Fills the channel up to `count` values in all. NaN stands for a missing one. */
bool builder_pad(MeshBuilder *builder, ChannelName name, size_t count, float filler);
/* One of fewer than three corners is only counted, as a point or a line. */
bool builder_add_face(MeshBuilder *builder, const uint32_t *corners, size_t count, size_t place);
/* These give values to the face that was just added, which has `count` corners. */
bool builder_attach_face(MeshBuilder *builder, ChannelName name, const uint32_t *indices, size_t count);
bool builder_color_face(MeshBuilder *builder, const double color[3], size_t count);
/* Gives the first `count` triangles explicit indices in the channel. */
bool builder_expand_indices(MeshBuilder *builder, ChannelName name, size_t count);
/* Says that the channel has a value for each vertex. After the last face. */
void builder_set_per_vertex(MeshBuilder *builder, ChannelName name);

/* Empties it, but keeps its memory. */
void builder_clear(MeshBuilder *builder);
void builder_free(MeshBuilder *builder);

/* Makes the vertex colours linear. */
void builder_decode_colors(MeshBuilder *builder);
/* Moves the builder's arrays into a mesh, or gives NULL. The builder has a triangle, and is still to be
 * freed. */
Mesh *builder_finish(MeshBuilder *builder, Context *context);

static inline size_t channel_width(ChannelName name) {
    return name == CHANNEL_OPACITY ? 1 : name == CHANNEL_UV || name == CHANNEL_SECOND_UV ? 2 : 3;
}

static inline size_t builder_value_count(const MeshBuilder *builder, ChannelName name) {
    return builder->channels[name].values.count / channel_width(name);
}

static inline void tally_add(Tally *tally, size_t count, uint32_t line) {
    if (tally->count == 0) tally->first_line = line;
    tally->count += count;
}

/* Whether a number from a file is whole, not negative, and below `end`. */
static inline bool is_index(double number, size_t end) {
    return number >= 0 && number < (double)end && number == (double)(int64_t)number;
}

#endif
