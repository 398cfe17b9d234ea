/* What the readers of the four formats share. */
#ifndef MESH_READER_H
#define MESH_READER_H

#include "mesh/draft.h"
#include "mesh/scan.h"

typedef struct MeshReader {
    Context *context;
    const char *path;
    Span span;
    Input input;
    Scan scan; /* starts at the file's first word */
    MeshDraft draft;
    ARRAY(uint32_t) corners; /* of the face at hand */
} MeshReader;

/* Each fills the draft, or sets its fault and gives false. */
bool obj_read(MeshReader *reader);
bool off_read(MeshReader *reader);
bool ply_read(MeshReader *reader);
bool stl_read_text(MeshReader *reader);
bool stl_read_binary(MeshReader *reader);

/* Whether a file that starts with this word is in that format. */
bool obj_starts_with(Word word);
bool off_starts_with(Word word);
/* Whether a binary STL file of `size` bytes that starts so would have at most `spare` bytes left over. */
bool stl_size_fits(const unsigned char *head, size_t size, size_t spare);

/* The line that the reader is on, or its byte if the draft is binary. */
static inline size_t reader_place(const MeshReader *reader) {
    return reader->draft.binary ? reader->input.offset : reader->scan.line;
}

/* A run of records whose number a header has promised. */
typedef struct Records {
    const char *name; /* of one */
    size_t count, index;
    size_t place; /* where the one at hand starts */
    bool big_endian;
} Records;

/* Goes to the start of record `index`. */
bool record_begin(MeshReader *reader, Records *records);
/* The record's next value. In text, a record may go on over several lines. */
bool record_value(MeshReader *reader, const Records *records, Scalar type, double *value);
/* Reads a list's length. */
bool record_length(MeshReader *reader, const Records *records, Scalar type, size_t *length);
/* Adds a corner to the face at hand, if `number` is that of a vertex. */
bool record_corner(MeshReader *reader, const Records *records, double number, size_t vertex_count);
/* A record that ran over its line must stop at the end of another; else it took values from the next. */
bool record_check_lines(MeshReader *reader, const Records *records);
/* Makes room for what a header promises, as far as the file's size makes it believable. */
bool reader_expect(MeshReader *reader, size_t vertices, size_t triangles);
/* Warns of data after the last record. */
void reader_check_end(MeshReader *reader);

#endif
