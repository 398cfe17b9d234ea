/* A scene's surfaces and patterns, by number. Those that add give false when memory runs out. */
#ifndef MATERIALS_MATERIAL_TABLE_H
#define MATERIALS_MATERIAL_TABLE_H

#include "base/array.h"
#include "materials/albedo_table.h"
#include "materials/material.h"
#include "materials/pattern.h"

/* 0 is the material that sets nothing. */
typedef uint32_t MaterialId;

/* A pattern, tied to the block that names it. */
typedef struct PlacedPattern {
    const Pattern *pattern;
    Transform to_block; /* from the space of the group that holds the block */
} PlacedPattern;

typedef struct MaterialSlot {
    MaterialId id; /* 0 if the slot is free */
    uint32_t hash;
} MaterialSlot;

typedef struct MaterialTable {
    ARRAY(Material) materials;
    ARRAY(PlacedPattern) patterns;   /* from PatternId 1 */
    ARRAY(struct PresetUse) presets; /* see materials/presets.h */
    MaterialSlot *slots;             /* a hash table of the surfaces */
    size_t slot_count;
    /* Whether any surface in use is so. */
    bool has_glass, has_roughness, has_emission, has_physical, has_catcher;
    AlbedoTable albedo; /* filled in if any is rough or physical */
} MaterialTable;

bool material_table_init(MaterialTable *table);
void material_table_free(MaterialTable *table);
bool material_table_add(MaterialTable *table, const Material *material, MaterialId *id);
/* Notes that a shape has this surface. Gives whether shadow rays may pass it. */
bool material_table_use(MaterialTable *table, MaterialId id);
/* Lets `*id` take from `outer` what it does not set. */
bool material_table_inherit(MaterialTable *table, MaterialId *id, MaterialId outer);
/* Moves the patterns of `*id` out of the space that `to_local` leads into. NULL moves nothing. */
bool material_table_move(MaterialTable *table, MaterialId *id, const Transform *to_local);

static inline const Material *material_at(const MaterialTable *table, MaterialId id) {
    return &table->materials.items[id];
}

static inline const PlacedPattern *pattern_at(const MaterialTable *table, PatternId id) {
    return &table->patterns.items[(id & ~PATTERN_ID_ALPHA) - 1];
}

#endif
