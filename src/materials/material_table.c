/* Keeps one copy of each different surface. */
#include "materials/material_table.h"

#include <stdlib.h>
#include <string.h>

#include "base/os/memory.h"

enum { MATERIAL_WORDS = sizeof(Material) / sizeof(uint32_t) };

typedef struct MaterialWords {
    uint32_t word[MATERIAL_WORDS];
} MaterialWords;

static MaterialWords words_of(const Material *material) {
    MaterialWords words;
    memcpy(&words, material, sizeof words);
    return words;
}

static uint32_t hash_of(const MaterialWords *words) {
    uint64_t hash = 0;
    for (int i = 0; i < MATERIAL_WORDS; i++) hash = (hash << 23 | hash >> 41) + words->word[i];
    return (uint32_t)((hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15) >> 32);
}

/* With no `words`, the first free slot. */
static MaterialSlot *find_slot(const MaterialTable *table, uint32_t hash, const MaterialWords *words) {
    for (size_t at = hash;; at++) {
        MaterialSlot *slot = &table->slots[at & (table->slot_count - 1)];
        if (slot->id == 0) return slot;
        if (!words || slot->hash != hash) continue;
        MaterialWords there = words_of(material_at(table, slot->id));
        if (memcmp(words, &there, sizeof there) == 0) return slot;
    }
}

static bool grow_table(MaterialTable *table) {
    MaterialSlot *old = table->slots;
    size_t old_size = table->slot_count, size = old_size ? 2 * old_size : 64;
    MaterialSlot *slots = memory_allocate(size * sizeof *slots);
    if (!slots) return false;
    table->slots = memset(slots, 0, size * sizeof *slots);
    table->slot_count = size;
    for (size_t i = 0; i < old_size; i++)
        if (old[i].id) *find_slot(table, old[i].hash, NULL) = old[i];
    free(old);
    return true;
}

bool material_table_init(MaterialTable *table) {
    return array_push(&table->materials, material_default());
}

void material_table_free(MaterialTable *table) {
    free(table->materials.items);
    free(table->patterns.items);
    free(table->presets.items);
    free(table->slots);
}

bool material_table_add(MaterialTable *table, const Material *material, MaterialId *id) {
    *id = 0;
    if (!material->set) return true;
    if (2 * table->materials.count > table->slot_count && !grow_table(table)) return false;
    MaterialWords words = words_of(material);
    uint32_t hash = hash_of(&words);
    MaterialSlot *slot = find_slot(table, hash, &words);
    if (slot->id == 0) {
        if (table->materials.count == UINT32_MAX || !array_push(&table->materials, *material)) return false;
        *slot = (MaterialSlot){(MaterialId)(table->materials.count - 1), hash};
    }
    *id = slot->id;
    return true;
}

bool material_table_use(MaterialTable *table, MaterialId id) {
    const Material *material = material_at(table, id);
    table->has_glass |= material_has(material, ATTRIBUTE_TRANSMIT);
    table->has_emission |= material_has(material, ATTRIBUTE_EMIT);
    table->has_roughness |= material_grey(material, ATTRIBUTE_ROUGHNESS) > 0;
    table->has_physical |= material_is_physical(material);
    table->has_catcher |= material_number(material, ATTRIBUTE_SHADOW_CATCHER) != 0;
    return material_is_clear(material);
}

bool material_table_inherit(MaterialTable *table, MaterialId *id, MaterialId outer) {
    if (*id == 0) *id = outer;
    if (!(material_at(table, outer)->set & ~material_at(table, *id)->set)) return true;
    Material material = *material_at(table, *id);
    material_inherit(&material, material_at(table, outer));
    return material_table_add(table, &material, id);
}

bool material_table_move(MaterialTable *table, MaterialId *id, const Transform *to_local) {
    if (!to_local || !table->patterns.count) return true;
    Material material = *material_at(table, *id);
    bool moved = false;
    for (int i = 0; i < TEXTURE_COUNT; i++) {
        if (!material.texture[i].pattern) continue;
        PlacedPattern placed = *pattern_at(table, material.texture[i].pattern);
        /* A picture goes by the shape's own coordinates, but a bump's height still needs the block's scale.
         */
        if (placed.pattern->kind == PATTERN_TEXTURE && i != ATTRIBUTE_BUMP) continue;
        placed.to_block = transform_then(to_local, &placed.to_block);
        if (table->patterns.count + 1 >= PATTERN_ID_ALPHA || !array_push(&table->patterns, placed))
            return false;
        material.texture[i].pattern = (PatternId)table->patterns.count;
        moved = true;
    }
    return !moved || material_table_add(table, &material, id);
}
