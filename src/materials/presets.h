/* The physical forms of the built-in materials, which PHOTO puts in place of the classic ones.
 *
 * PHOTO may come last in a scene, or be an option. So a built-in material carries its ATTRIBUTE_PRESET along,
 * and what the scene has changed in it is found by comparing it with the original. */
#ifndef MATERIALS_PRESETS_H
#define MATERIALS_PRESETS_H

#include "materials/material_table.h"

typedef struct PresetUse {
    const struct Preset *physical;
    Material classic;
} PresetUse;

/* False when memory runs out. */
bool presets_register(MaterialTable *table, const char *name, Material *material);

/* Also gives a gloss to any other material that has only Phong's highlight, which soft boxes would not show
 * in. */
void presets_make_physical(const MaterialTable *table, Material *material);

#endif
