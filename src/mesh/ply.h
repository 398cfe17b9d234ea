/* The header of a PLY file. */
#ifndef MESH_PLY_H
#define MESH_PLY_H

#include "mesh/reader.h"

/* What a property is to us. Those that go together are in order. */
typedef enum PlyRole {
    PLY_X,
    PLY_Y,
    PLY_Z,
    PLY_NX,
    PLY_NY,
    PLY_NZ,
    PLY_RED,
    PLY_GREEN,
    PLY_BLUE,
    PLY_U,
    PLY_V,
    PLY_PICTURE,
    PLY_CORNERS,    /* a list */
    PLY_CORNER_UVS, /* a list */
    PLY_UNUSED
} PlyRole;

typedef enum PlyKind { PLY_VERTICES, PLY_FACES, PLY_STRIPS, PLY_EDGES, PLY_OTHER } PlyKind;

typedef struct PlyProperty {
    PlyRole role;
    Scalar type, length_type; /* SCALAR_NONE unless it is a list */
} PlyProperty;

typedef struct PlyElement {
    char name[32];
    PlyKind kind;
    size_t count;
    size_t first_property, property_count;
    unsigned roles; /* a bit for each that it has */
    uint32_t line;
} PlyElement;

typedef struct PlyHeader {
    ARRAY(PlyElement) elements;
    ARRAY(PlyProperty) properties;
    size_t vertex_count;
    bool big_endian;
} PlyHeader;

/* Leaves the reader at the start of the data. Each picture that the header names becomes a material. */
bool ply_read_header(MeshReader *reader, PlyHeader *header);

/* Whether the element has the `count` roles from `first` on. */
static inline bool ply_has(const PlyElement *element, PlyRole first, int count) {
    unsigned wanted = ((1U << count) - 1) << first;
    return (element->roles & wanted) == wanted;
}

#endif
