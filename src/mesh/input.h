/* A file read a part at a time, as lines or as bytes, so that a large one is never in memory whole. */
#ifndef MESH_INPUT_H
#define MESH_INPUT_H

#include "mesh/fault.h"

/* Whole lines, as UTF-8. Each ends in \n, and padding follows the last. A zeroed Piece is empty. */
typedef struct Piece {
    FileData text;
    size_t capacity;
    bool unended; /* the file stops without the last line's \n */
} Piece;

typedef struct Input {
    Context *context;
    int descriptor; /* or -1, when `whole` holds the file */
    FileData whole;
    size_t size, offset;
    unsigned char *window; /* the bytes from `window_start` to `window_end` */
    size_t window_start, window_end;
} Input;

/* Whatever these return, input_close frees the rest. */
bool input_open(Input *input, Context *context, const char *path, Span span, Fault *fault);
/* Brings all of the file into `whole`. */
bool input_read_whole(Input *input, Fault *fault);
/* Replaces UTF-16 or UTF-32 with UTF-8. Only before any reading. */
bool input_to_utf8(Input *input, Fault *fault);
void input_close(Input *input);

static inline size_t input_left(const Input *input) {
    return input->size - input->offset;
}

/* Copies bytes that lie within the file, leaving the offset alone. */
bool input_copy(const Input *input, size_t offset, void *to, size_t size, Fault *fault);

/* The next lines, as they are in the file. A line that a backslash continues is never the last. */
bool input_lines(Input *input, Piece *piece, Fault *fault);
/* Converts them as text_normalize does. This needs no Input, so threads can do it side by side. */
bool input_normalize(Piece *piece, Fault *fault);

/* The next few bytes. NULL past the end of the file, which is for the caller to report, or on a fault. */
const unsigned char *input_take(Input *input, size_t size, Fault *fault);

typedef enum Scalar {
    SCALAR_INT8,
    SCALAR_UINT8,
    SCALAR_INT16,
    SCALAR_UINT16,
    SCALAR_INT32,
    SCALAR_UINT32,
    SCALAR_INT64,
    SCALAR_UINT64,
    SCALAR_FLOAT32,
    SCALAR_FLOAT64,
    SCALAR_NONE
} Scalar;

size_t scalar_size(Scalar type);
double scalar_decode(const unsigned char *bytes, Scalar type, bool big_endian);

#endif
