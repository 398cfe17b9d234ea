/* A mesh while it is being read. Each face is kept as a fan of triangles, and is cut properly at the end,
 * when all the vertices are known. */
#ifndef MESH_DRAFT_H
#define MESH_DRAFT_H

#include "mesh/fault.h"
#include "mesh/mesh.h"

/* The most vertices, or values of a channel. The numbers above are free for readers' own uses. */
#define DRAFT_MOST ((uint32_t)INT32_MAX)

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

/* Colours are as the file has them: sRGB from 0 to 1 or to 255, unless the draft says that they are linear.
 */
typedef struct DraftChannel {
    ARRAY(float) values;
    /* The first `same` triangles use their vertices' numbers. Once one does not, `corners` lists them all.
     * Triangles beyond both have no value. */
    size_t same;
    CornersArray corners;
    bool patchy; /* a corner may name a value that is missing or NaN */
} DraftChannel;

/* A face of more than three corners. */
typedef struct DraftFan {
    uint32_t first_triangle, corner_count;
} DraftFan;

/* A vertex that is not finite. Scanners mark missed points so; it is a fault only if a face uses it. */
typedef struct DraftGap {
    uint32_t vertex;
    size_t place;
} DraftGap;

/* A material that holds until the next run. */
typedef struct DraftRun {
    uint32_t first_triangle, material;
} DraftRun;

/* Things of one kind that are not drawn. */
typedef struct Tally {
    size_t count;
    uint32_t first_line;
} Tally;

typedef enum Precision { PRECISION_TEXT, PRECISION_SINGLE, PRECISION_DOUBLE } Precision;

/* Zeroed but for `most_triangles`, it is empty. */
typedef struct MeshDraft {
    ARRAY(Vec3) vertices;
    CornersArray triangles;
    DraftChannel channels[CHANNEL_COUNT];
    ARRAY(DraftFan) fans;
    ARRAY(DraftGap) gaps;
    ARRAY(DraftRun) runs;
    ARRAY(MeshMaterial) materials;
    Tally points_and_lines;
    bool has_lines;
    bool linear_colors; /* they multiply the colours of the materials, too */
    Precision precision;
    bool binary; /* a place is a byte, not a line */
    uint64_t most_triangles;
    Fault fault;
} MeshDraft;

/* All that return false have set the draft's fault. */

/* As array_reserve, for an array that is likely to be filled. It asks for large pages. */
#define draft_reserve(draft, array, wanted)                                                                  \
    ((wanted) <= (array)->capacity ||                                                                        \
     draft_grow(draft, &(array)->items, &(array)->capacity, (wanted), sizeof *(array)->items))
bool draft_grow(MeshDraft *draft, void *items, size_t *capacity, size_t wanted, size_t item_size);

/* A fault at a line, or at a byte of a binary file. */
bool draft_fail(MeshDraft *draft, size_t place, const char *format, ...) PRINTF_LIKE(3, 4);

bool draft_add_vertex(MeshDraft *draft, Vec3 vertex, size_t place);
/* As many numbers as the channel is wide. */
bool draft_add_value(MeshDraft *draft, ChannelName name, const double *numbers);
/* Fills the channel up to `count` values in all. NaN stands for a missing one. */
bool draft_pad(MeshDraft *draft, ChannelName name, size_t count, float filler);
/* One of fewer than three corners is only counted, as a point or a line. */
bool draft_add_face(MeshDraft *draft, const uint32_t *corners, size_t count, size_t place);
/* These give values to the face that was just added, which has `count` corners. */
bool draft_attach_face(MeshDraft *draft, ChannelName name, const uint32_t *indices, size_t count);
bool draft_color_face(MeshDraft *draft, const double color[3], size_t count);
/* Lists the corners of the first `count` triangles in full. */
bool draft_spell_out(MeshDraft *draft, ChannelName name, size_t count);
/* Says that the channel has a value for each vertex. After the last face. */
void draft_share(MeshDraft *draft, ChannelName name);

/* Empties it, but keeps its memory. */
void draft_clear(MeshDraft *draft);
void draft_free(MeshDraft *draft);

/* Makes the vertex colours linear. */
void draft_decode_colors(MeshDraft *draft);
/* Moves the draft's arrays into a mesh, or gives NULL. The draft has a triangle, and is still to be freed. */
Mesh *draft_finish(MeshDraft *draft, Context *context);

static inline size_t channel_width(ChannelName name) {
    return name == CHANNEL_OPACITY ? 1 : name == CHANNEL_UV || name == CHANNEL_SECOND_UV ? 2 : 3;
}

static inline size_t draft_value_count(const MeshDraft *draft, ChannelName name) {
    return draft->channels[name].values.count / channel_width(name);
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
