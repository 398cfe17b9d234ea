/* The text of the scripts that make up a scene, and places in it. */
#ifndef BASE_SOURCE_H
#define BASE_SOURCE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/array.h"

/* All scripts share one numbering of bytes, so a place is one number. 0 is nowhere. */
typedef uint32_t SourcePlace;

/* A span that ends where it starts stands for the word at that place. */
typedef struct Span {
    SourcePlace start, end;
} Span;

#define NO_SPAN ((Span){0, 0})

typedef struct SourceFile {
    char *text; /* UTF-8 with \n line ends, and zero bytes after it */
    uint32_t size;
    SourcePlace start; /* of the first byte */
    char name[];
} SourceFile;

/* A zeroed one is empty. */
typedef struct Sources {
    ARRAY(SourceFile *) files;
} Sources;

typedef struct SourceLocation {
    const char *file;
    uint32_t line, column; /* from 1 */
} SourceLocation;

/* The line that holds a place, without its line end. */
typedef struct SourceLine {
    const char *start, *at, *end;
} SourceLine;

/* Whether the numbering has room for a script of this size. */
bool source_fits(const Sources *sources, size_t size);
/* Takes over `text`, which is from malloc and fits. When memory runs out, frees it and gives NULL. */
const SourceFile *source_add(Sources *sources, const char *name, char *text, size_t size);
/* These give false for nowhere. */
bool source_line(const Sources *sources, SourcePlace place, SourceLine *line);
bool source_locate(const Sources *sources, SourcePlace place, SourceLocation *location);
void source_free(Sources *sources);

/* Whether a byte of UTF-8 is not the first of its character. */
static inline bool source_is_trailing(char byte) {
    return (byte & 0xC0) == 0x80;
}

#endif
