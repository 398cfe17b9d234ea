/* What the readers of all the formats share. */
#ifndef MESH_READER_H
#define MESH_READER_H

#include "mesh/assembly.h"
#include "mesh/builder.h"
#include "mesh/scan.h"

typedef struct MeshReader {
    Context *context;
    const char *path;
    Span span;
    Input input;
    Scan scan; /* starts at the file's first word */
    MeshBuilder builder;
    ARRAY(uint32_t) corners; /* of the face at hand */
    Assembly *assembly;
    double unpacked_bytes, steps; /* toward the limits */
    char ignored[256];            /* see reader_ignore */
} MeshReader;

/* All that return false have set the builder's fault. */

/* These fill the assembly, or leave a cloud's points in the builder. */
bool gltf_read(MeshReader *reader);
bool threemf_read(MeshReader *reader);

/* These fill the builder. */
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

/* Makes a mesh of the builder, which is then empty. `index` is MESH_NONE if it had no triangles. */
bool reader_finish_mesh(MeshReader *reader, uint32_t *index);
/* Does nothing for MESH_NONE. */
bool reader_add_instance(MeshReader *reader, uint32_t mesh, const Transform *to_model);
/* Makes the assembly's cloud of the builder's vertices. */
bool reader_finish_cloud(MeshReader *reader);

/* Looks for a file that `named_in` names. `path` is from malloc, or NULL if it is not found. */
bool reader_find_file(MeshReader *reader, const char *named_in, Word name, char **path);
/* One that is not found earns a warning, and is NULL. */
bool reader_find_picture(MeshReader *reader, const char *named_in, uint32_t line, Word name,
                         MeshPicture **picture);
/* The same, after a search that gave `path`, which it frees. */
bool reader_keep_picture(MeshReader *reader, const char *named_in, uint32_t line, Word name, char *path,
                         MeshPicture **picture);
/* Copies a picture that is inside the model. No other there has this `name`. */
bool reader_embed_picture(MeshReader *reader, const char *name, const void *bytes, size_t size,
                          MeshPicture **picture);

/* A small file may stand for much data or work. These count it, and notice a wish to stop. */
bool reader_unpack(MeshReader *reader, double bytes);
bool reader_spend(MeshReader *reader, double steps);
/* Notes something that would change the model's look. One warning will list all such things. */
void reader_ignore(MeshReader *reader, const char *feature);

/* The line that the reader is on, or its byte if the builder is binary. */
static inline size_t reader_place(const MeshReader *reader) {
    return reader->builder.binary ? reader->input.offset : reader->scan.line;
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
