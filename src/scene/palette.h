/* A scene's surfaces and patterns, by number. Functions that give false have run out of memory. */
#ifndef SCENE_PALETTE_H
#define SCENE_PALETTE_H

#include "scene/build.h"

/* A pattern, tied to the block that names it. */
typedef struct PlacedPattern {
    const Pattern *pattern;
    Transform to_block; /* from the space of the group that holds the block */
} PlacedPattern;

typedef struct Palette {
    ARRAY(Surface) surfaces;
    ARRAY(PlacedPattern) patterns; /* from PatternId 1 */
    SurfaceId *table;              /* a hash table of the surfaces; 0 is a free slot */
    size_t table_size;
    /* Whether any surface at all is so. */
    bool has_glass, has_roughness, has_emission;
} Palette;

bool palette_init(Palette *palette);
void palette_free(Palette *palette);
bool palette_add(Palette *palette, const Surface *surface, SurfaceId *id);
/* Lets `*id` take from `outer` what it does not set. */
bool palette_inherit(Palette *palette, SurfaceId *id, SurfaceId outer);
/* Moves the patterns of `*id` out of the space that `to_local` leads into. NULL moves nothing. */
bool palette_move(Palette *palette, SurfaceId *id, const Transform *to_local);

static inline const Surface *palette_surface(const Palette *palette, SurfaceId id) {
    return &palette->surfaces.items[id];
}

static inline const PlacedPattern *palette_pattern(const Palette *palette, PatternId id) {
    return &palette->patterns.items[id - 1];
}

#endif
