/* One piece of an OBJ file, parsed without knowing what came before it. */
#ifndef MESH_OBJ_H
#define MESH_OBJ_H

#include "mesh/reader.h"

/* The parts of a corner, in the order of v/vt/vn. */
typedef enum ObjPart { OBJ_VERTEX, OBJ_UV, OBJ_NORMAL, OBJ_PARTS } ObjPart;

/* A corner that counts backward is stored as this plus its distance from the piece's first value. */
#define OBJ_RELATIVE UINT32_C(0xC0000000)

/* How far the corners' numbers go one way, and the first line on which they do. */
typedef struct ObjReach {
    int64_t distance;
    uint32_t line;
} ObjReach;

/* A `usemtl` or `mtllib` statement. */
typedef struct ObjMention {
    Word name;
    uint32_t line, triangle;
    bool library;
} ObjMention;

/* What parsing notes beside the geometry. */
typedef struct ObjNotes {
    ObjReach forward[OBJ_PARTS];  /* the highest number, from 1 */
    ObjReach backward[OBJ_PARTS]; /* how many values must have come before the piece */
    bool relative;
    Tally free_forms, unknown;
    char first_unknown[48];
} ObjNotes;

/* Lines count from the start of the piece. */
typedef struct ObjPiece {
    Scan scan;
    MeshDraft draft;
    ObjNotes notes;
    ARRAY(ObjMention) mentions;
    ARRAY(uint32_t) corners[OBJ_PARTS]; /* of the face at hand */
} ObjPiece;

/* Parses the scan's piece of text into the draft, in place of the last. */
bool obj_parse_piece(ObjPiece *piece);

/* For a part other than OBJ_VERTEX. */
static inline ChannelName obj_channel(ObjPart part) {
    return part == OBJ_UV ? CHANNEL_UV : CHANNEL_NORMAL;
}

static inline size_t obj_count(const MeshDraft *draft, ObjPart part) {
    return part == OBJ_VERTEX ? draft->vertices.count : draft_value_count(draft, obj_channel(part));
}

static inline void obj_reach(ObjReach *reach, int64_t distance, uint32_t line) {
    if (distance > reach->distance) *reach = (ObjReach){distance, line};
}

#endif
