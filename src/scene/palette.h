/* A scene's surfaces and patterns, by number. Those that add give false when memory runs out. */
#ifndef SCENE_PALETTE_H
#define SCENE_PALETTE_H

#include "scene/build.h"

/* A pattern, tied to the block that names it. */
typedef struct PlacedPattern {
    const Pattern *pattern;
    Transform to_block; /* from the space of the group that holds the block */
} PlacedPattern;

typedef struct PaletteSlot {
    SurfaceId id; /* 0 if the slot is free */
    uint32_t hash;
} PaletteSlot;

typedef struct Palette {
    ARRAY(Surface) surfaces;
    ARRAY(PlacedPattern) patterns; /* from PatternId 1 */
    PaletteSlot *table;            /* a hash table of the surfaces */
    size_t table_size;
    /* Whether any surface in use is so. */
    bool has_glass, has_roughness, has_emission;
} Palette;

bool palette_init(Palette *palette);
void palette_free(Palette *palette);
bool palette_add(Palette *palette, const Surface *surface, SurfaceId *id);
/* Notes that a shape has this surface. Gives whether shadow rays may pass it. */
bool palette_use(Palette *palette, SurfaceId id);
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
