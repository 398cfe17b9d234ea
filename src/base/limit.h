/* Every limit on what a scene may ask for. */
#ifndef BASE_LIMIT_H
#define BASE_LIMIT_H

#include <stdbool.h>
#include <stdint.h>

typedef enum Limit {
    LIMIT_NESTING,
    LIMIT_RECURSION,
    LIMIT_INCLUDES,
    LIMIT_STEPS,
    LIMIT_STRING,
    LIMIT_LIST,
    LIMIT_VALUE_BYTES,
    LIMIT_FILE_BYTES,
    LIMIT_OBJECTS,
    LIMIT_INSTANCED,
    LIMIT_SCENE_BYTES,
    LIMIT_TRIANGLES,
    LIMIT_OPERATIONS,
    LIMIT_MARCH,
    LIMIT_EDGES,
    LIMIT_TURNS,
    LIMIT_LIGHTS,
    LIMIT_PIXELS,
    LIMIT_TEXTURE_BYTES,
    LIMIT_SAMPLES,
    LIMIT_DEPTH,
    LIMIT_COUNT
} Limit;

typedef struct LimitInfo {
    const char *name;   /* as in `--limit NAME=VALUE` */
    const char *counts; /* completes "too many ..." */
    uint64_t usual, safe;
    uint64_t ceiling; /* the most that the code can take */
} LimitInfo;

typedef struct Limits {
    uint64_t of[LIMIT_COUNT];
} Limits;

const LimitInfo *limit_info(Limit limit);
Limits limit_defaults(bool safe);

#endif
