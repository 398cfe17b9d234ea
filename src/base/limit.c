/* Every limit on what a scene may ask for. */
#include "base/limit.h"

static const LimitInfo table[LIMIT_COUNT] = {
    [LIMIT_NESTING] = {"nesting", "levels of nested blocks or brackets", 1000, 200, 10000},
    [LIMIT_RECURSION] = {"recursion", "calls inside calls", 10000, 1000, 100000},
    [LIMIT_INCLUDES] = {"includes", "files included inside one another", 64, 16, 1000},
    [LIMIT_STEPS] = {"steps", "steps of evaluation", 200000000, 20000000, UINT64_C(1) << 62},
    [LIMIT_STRING] = {"string", "bytes in a string", 10000000, 100000, 1000000000},
    [LIMIT_LIST] = {"list", "items in a list", 10000000, 1000000, 1000000000},
    [LIMIT_VALUE_BYTES] = {"values", "bytes held in strings, lists and other values", 1000000000, 100000000,
                           UINT64_C(1) << 40},
    [LIMIT_FILE_BYTES] = {"file", "bytes in a file", 2000000000, 200000000, UINT64_C(1) << 40},
    [LIMIT_OBJECTS] = {"objects", "shapes and blocks", 10000000, 1000000, 1000000000},
    [LIMIT_INSTANCED] = {"instanced", "shapes, counting those of every placed OBJECT", 500000000, 10000000,
                         UINT64_C(1) << 50},
    [LIMIT_SCENE_BYTES] = {"scene", "bytes held in shapes and their surfaces", 1500000000, 300000000,
                           UINT64_C(1) << 44},
    [LIMIT_TRIANGLES] = {"triangles", "triangles in a mesh", 100000000, 5000000, 1000000000},
    [LIMIT_OPERATIONS] = {"operations", "operations in a compiled function", 100000, 10000, 100000000},
    [LIMIT_MARCH] = {"march", "steps of a ray through an ISOSURFACE", 4096, 2048, 1000000000},
    [LIMIT_EDGES] = {"edges", "edges in the outline of a PRISM or a TEXT", 5000000, 500000, 1000000000},
    [LIMIT_TURNS] = {"turns", "whole turns in a TWIST", 1000, 100, 1000000},
    [LIMIT_LIGHTS] = {"lights", "lights", 10000, 100, 10000000},
    [LIMIT_PIXELS] = {"pixels", "pixels in a picture", 268435456, 16777216, 4000000000},
    [LIMIT_TEXTURE_BYTES] = {"textures", "bytes held in pictures", 16000000000, 400000000, UINT64_C(1) << 44},
    [LIMIT_SAMPLES] = {"samples", "samples", 65536, 1024, 16777216},
    [LIMIT_DEPTH] = {"depth", "levels of rays", 256, 32, 4096},
};

const LimitInfo *limit_info(Limit limit) {
    return &table[limit];
}

Limits limit_defaults(bool safe) {
    Limits limits;
    for (int i = 0; i < LIMIT_COUNT; i++) limits.of[i] = safe ? table[i].safe : table[i].usual;
    return limits;
}
