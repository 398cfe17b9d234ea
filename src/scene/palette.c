/* Keeps one copy of each different surface. */
#include "scene/palette.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { SURFACE_WORDS = sizeof(Surface) / sizeof(uint32_t) };

typedef struct SurfaceWords {
    uint32_t word[SURFACE_WORDS];
} SurfaceWords;

static SurfaceWords words_of(const Surface *surface) {
    SurfaceWords words;
    memcpy(&words, surface, sizeof words);
    return words;
}

static uint32_t hash_of(const SurfaceWords *words) {
    uint64_t hash = 0;
    for (int i = 0; i < SURFACE_WORDS; i++) hash = (hash << 23 | hash >> 41) + words->word[i];
    return (uint32_t)((hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15) >> 32);
}

/* With no `words`, the first free slot. */
static PaletteSlot *find_slot(const Palette *palette, uint32_t hash, const SurfaceWords *words) {
    for (size_t at = hash;; at++) {
        PaletteSlot *slot = &palette->table[at & (palette->table_size - 1)];
        if (slot->id == 0) return slot;
        if (!words || slot->hash != hash) continue;
        SurfaceWords there = words_of(palette_surface(palette, slot->id));
        if (memcmp(words, &there, sizeof there) == 0) return slot;
    }
}

static bool grow_table(Palette *palette) {
    PaletteSlot *old = palette->table;
    size_t old_size = palette->table_size, size = old_size ? 2 * old_size : 64;
    PaletteSlot *table = memory_allocate(size * sizeof *table);
    if (!table) return false;
    palette->table = memset(table, 0, size * sizeof *table);
    palette->table_size = size;
    for (size_t i = 0; i < old_size; i++)
        if (old[i].id) *find_slot(palette, old[i].hash, NULL) = old[i];
    free(old);
    return true;
}

bool palette_init(Palette *palette) {
    return array_push(&palette->surfaces, surface_default());
}

void palette_free(Palette *palette) {
    free(palette->surfaces.items);
    free(palette->patterns.items);
    free(palette->table);
}

bool palette_add(Palette *palette, const Surface *surface, SurfaceId *id) {
    *id = 0;
    if (!surface->set) return true;
    if (2 * palette->surfaces.count > palette->table_size && !grow_table(palette)) return false;
    SurfaceWords words = words_of(surface);
    uint32_t hash = hash_of(&words);
    PaletteSlot *slot = find_slot(palette, hash, &words);
    if (slot->id == 0) {
        if (palette->surfaces.count == UINT32_MAX || !array_push(&palette->surfaces, *surface)) return false;
        *slot = (PaletteSlot){(SurfaceId)(palette->surfaces.count - 1), hash};
    }
    *id = slot->id;
    return true;
}

bool palette_use(Palette *palette, SurfaceId id) {
    const Surface *surface = palette_surface(palette, id);
    palette->has_glass |= surface_has(surface, ATTRIBUTE_TRANSMIT);
    palette->has_emission |= surface_has(surface, ATTRIBUTE_EMIT);
    palette->has_roughness |= surface_number(surface, ATTRIBUTE_ROUGHNESS) > 0;
    return surface_is_clear(surface);
}

bool palette_inherit(Palette *palette, SurfaceId *id, SurfaceId outer) {
    if (*id == 0) *id = outer;
    if (!(palette_surface(palette, outer)->set & ~palette_surface(palette, *id)->set)) return true;
    Surface surface = *palette_surface(palette, *id);
    surface_inherit(&surface, palette_surface(palette, outer));
    return palette_add(palette, &surface, id);
}

bool palette_move(Palette *palette, SurfaceId *id, const Transform *to_local) {
    if (!to_local || !palette->patterns.count) return true;
    Surface surface = *palette_surface(palette, *id);
    bool moved = false;
    for (int i = 0; i < PAINT_COUNT; i++) {
        if (!surface.paint[i].pattern) continue;
        PlacedPattern placed = *palette_pattern(palette, surface.paint[i].pattern);
        /* A picture goes by the shape's own coordinates, but a bump's height still needs the block's scale.
         */
        if (placed.pattern->kind == PATTERN_TEXTURE && i != ATTRIBUTE_BUMP) continue;
        placed.to_block = transform_then(to_local, &placed.to_block);
        if (palette->patterns.count == UINT32_MAX || !array_push(&palette->patterns, placed)) return false;
        surface.paint[i].pattern = (PatternId)palette->patterns.count;
        moved = true;
    }
    return !moved || palette_add(palette, &surface, id);
}
