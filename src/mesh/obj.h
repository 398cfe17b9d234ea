/* One piece of an OBJ file, parsed without knowing what came before it. */
#ifndef MESH_OBJ_H
#define MESH_OBJ_H

#include "mesh/reader.h"

/* The parts of a corner, in the order of v/vt/vn. */
typedef enum ObjPart { OBJ_VERTEX, OBJ_UV, OBJ_NORMAL, OBJ_PARTS } ObjPart;

/* A corner that counts backward is stored as this plus its distance from the piece's first value. */
#define OBJ_RELATIVE UINT32_C(0xC0000000)

/* The farthest index in one direction, and the first line that has it. */
typedef struct ObjExtent {
    int64_t distance;
    uint32_t line;
} ObjExtent;

/* A `usemtl` or `mtllib` statement. */
typedef struct ObjReference {
    Word name;
    uint32_t line, triangle;
    bool library;
} ObjReference;

/* What parsing notes beside the geometry. */
typedef struct ObjNotes {
    ObjExtent forward[OBJ_PARTS];  /* the highest number, from 1 */
    ObjExtent backward[OBJ_PARTS]; /* how many values must have come before the piece */
    bool relative;
    Tally free_forms, unknown;
    char first_unknown[48];
} ObjNotes;

/* Lines count from the start of the piece. */
typedef struct ObjPiece {
    Scan scan;
    MeshBuilder builder;
    ObjNotes notes;
    ARRAY(ObjReference) references;
    ARRAY(uint32_t) corners[OBJ_PARTS]; /* of the face at hand */
} ObjPiece;

/* Parses the scan's piece of text into the builder, in place of the last. */
bool obj_parse_piece(ObjPiece *piece);

/* For a part other than OBJ_VERTEX. */
static inline ChannelName obj_channel(ObjPart part) {
    return part == OBJ_UV ? CHANNEL_UV : CHANNEL_NORMAL;
}

static inline size_t obj_count(const MeshBuilder *builder, ObjPart part) {
    return part == OBJ_VERTEX ? builder->vertices.count : builder_value_count(builder, obj_channel(part));
}

static inline void obj_extend(ObjExtent *extent, int64_t distance, uint32_t line) {
    if (distance > extent->distance) *extent = (ObjExtent){distance, line};
}

#endif
