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

typedef struct SourceFile SourceFile;

/* A zeroed one is empty. */
typedef struct Sources {
    ARRAY(SourceFile *) files;
} Sources;

typedef struct SourceLocation {
    const char *file;
    uint32_t line, column; /* from 1 */
} SourceLocation;

/* False for nowhere. */
bool source_locate(const Sources *sources, SourcePlace place, SourceLocation *location);
void source_free(Sources *sources);

#endif
