/* Measured colours and indices for the built-in materials. */
#include "materials/presets.h"

#include <string.h>

typedef enum PresetKind { PRESET_OPAQUE, PRESET_METAL, PRESET_CLEAR } PresetKind;

typedef struct Preset {
    const char *name;
    PresetKind kind;
    float roughness;
    Color
        color; /* a metal's reflectance head-on; a gem's tint at each face; black keeps the classic colour */
    float ior, abbe, coat;
} Preset;

/* Gold is a little deeper than it measures, as a studio's grey walls would turn it olive. */
static const Preset presets[] = {
    {"matte", PRESET_OPAQUE, 0.9F, {0, 0, 0}, 1.2F, 0, 0},
    {"chalk", PRESET_OPAQUE, 1, {0.88F, 0.88F, 0.86F}, 1.1F, 0, 0},
    {"clay", PRESET_OPAQUE, 0.75F, {0, 0, 0}, 1.4F, 0, 0},
    {"rubber", PRESET_OPAQUE, 0.6F, {0.02F, 0.02F, 0.02F}, 1.52F, 0, 0},
    {"satin", PRESET_OPAQUE, 0.42F, {0, 0, 0}, 1.5F, 0, 0},
    {"plastic", PRESET_OPAQUE, 0.2F, {0, 0, 0}, 1.5F, 0, 0},
    {"porcelain", PRESET_OPAQUE, 0.06F, {0.82F, 0.81F, 0.78F}, 1.55F, 0, 0},
    {"lacquer", PRESET_OPAQUE, 0.4F, {0, 0, 0}, 1.15F, 0, 1},
    {"glass", PRESET_CLEAR, 0, {1, 1, 1}, 1.5F, 0, 0},
    {"water", PRESET_CLEAR, 0, {0.97F, 0.99F, 1}, 1.333F, 0, 0},
    {"ice", PRESET_CLEAR, 0.12F, {0.95F, 0.98F, 1}, 1.31F, 0, 0},
    {"diamond", PRESET_CLEAR, 0, {1, 1, 1}, 2.417F, 55.3F, 0},
    {"ruby", PRESET_CLEAR, 0, {0.9F, 0.12F, 0.2F}, 1.77F, 72.2F, 0},
    {"emerald", PRESET_CLEAR, 0, {0.18F, 0.85F, 0.42F}, 1.58F, 71, 0},
    {"sapphire", PRESET_CLEAR, 0, {0.15F, 0.3F, 0.9F}, 1.77F, 72.2F, 0},
    {"mirror", PRESET_METAL, 0, {0.95F, 0.95F, 0.95F}, 1.5F, 0, 0},
    {"chrome", PRESET_METAL, 0.03F, {0.549F, 0.556F, 0.554F}, 1.5F, 0, 0},
    {"silver", PRESET_METAL, 0.13F, {0.972F, 0.960F, 0.915F}, 1.5F, 0, 0},
    {"steel", PRESET_METAL, 0.28F, {0.562F, 0.565F, 0.578F}, 1.5F, 0, 0},
    {"aluminium", PRESET_METAL, 0.36F, {0.913F, 0.922F, 0.924F}, 1.5F, 0, 0},
    {"aluminum", PRESET_METAL, 0.36F, {0.913F, 0.922F, 0.924F}, 1.5F, 0, 0},
    {"gold", PRESET_METAL, 0.15F, {1, 0.66F, 0.22F}, 1.5F, 0, 0},
    {"brass", PRESET_METAL, 0.24F, {0.910F, 0.778F, 0.423F}, 1.5F, 0, 0},
    {"copper", PRESET_METAL, 0.22F, {0.955F, 0.638F, 0.538F}, 1.5F, 0, 0},
    {"bronze", PRESET_METAL, 0.34F, {0.66F, 0.43F, 0.23F}, 1.5F, 0, 0},
};

/* A surface that mirrors more than this is left as it was written. */
#define STRONGEST_GLOSS 0.15F

bool presets_register(MaterialTable *table, const char *name, Material *material) {
    for (const Preset *preset = presets; preset < presets + COUNT_OF(presets); preset++) {
        if (strcmp(preset->name, name) != 0) continue;
        material_set_number(material, ATTRIBUTE_PRESET, (float)table->presets.count + 1);
        return array_push(&table->presets, (PresetUse){preset, *material});
    }
    return true;
}

static bool has_changed(const Material *material, const Material *original, Attribute attribute) {
    if ((int)attribute >= TEXTURE_COUNT)
        return material_number(material, attribute) != material_number(original, attribute);
    Texture a = material->texture[attribute], b = original->texture[attribute];
    return a.pattern != b.pattern || a.color.r != b.color.r || a.color.g != b.color.g ||
           a.color.b != b.color.b;
}

static void set_grey(Material *material, Attribute attribute, float level) {
    material_set_texture(material, attribute, (Texture){color_grey(level), 0});
}

/* Of a lobe about as wide as the core of Phong's highlight. */
static float roughness_of_shininess(const Material *material) {
    return 0.75F * powf(2 * material_number(material, ATTRIBUTE_SHININESS) + 1, -0.25F);
}

/* A colour is meant for the whole of the glass, and light passes two faces of it. */
static void tint_glass(Material *material, const PresetUse *use) {
    Texture *color = &material->texture[ATTRIBUTE_COLOR], *transmit = &material->texture[ATTRIBUTE_TRANSMIT];
    Color given = color->color, tint = has_changed(material, &use->classic, ATTRIBUTE_TRANSMIT)
                                           ? transmit->color
                                           : use->physical->color;
    if (has_changed(material, &use->classic, ATTRIBUTE_COLOR))
        tint = (Color){sqrtf(fabsf(given.r)), sqrtf(fabsf(given.g)), sqrtf(fabsf(given.b))};
    color->color = tint;
    transmit->color = color_grey(1);
}

static void apply_preset(Material *material, const PresetUse *use) {
    const Preset *preset = use->physical;
    const Material *classic = &use->classic;
    set_grey(material, ATTRIBUTE_METALLIC, preset->kind == PRESET_METAL);
    if (preset->kind == PRESET_CLEAR && material_has(material, ATTRIBUTE_TRANSMIT))
        tint_glass(material, use);
    else if (!has_changed(material, classic, ATTRIBUTE_COLOR) && color_largest(preset->color) > 0)
        material->texture[ATTRIBUTE_COLOR].color = preset->color;
    if (!has_changed(material, classic, ATTRIBUTE_ROUGHNESS))
        set_grey(material, ATTRIBUTE_ROUGHNESS,
                 preset->kind != PRESET_CLEAR && has_changed(material, classic, ATTRIBUTE_SHININESS)
                     ? roughness_of_shininess(material)
                     : preset->roughness);
    if (!has_changed(material, classic, ATTRIBUTE_IOR))
        material_set_number(material, ATTRIBUTE_IOR, preset->ior);
    if (!has_changed(material, classic, ATTRIBUTE_DISPERSION))
        material_set_number(material, ATTRIBUTE_DISPERSION, preset->abbe);
    if (!has_changed(material, classic, ATTRIBUTE_COAT)) set_grey(material, ATTRIBUTE_COAT, preset->coat);
}

void presets_make_physical(const MaterialTable *table, Material *material) {
    if (material_is_physical(material)) return;
    size_t index = (size_t)material_number(material, ATTRIBUTE_PRESET);
    const PresetUse *use = index ? &table->presets.items[index - 1] : NULL;
    bool is_mirror = color_largest(material->texture[ATTRIBUTE_REFLECT].color) > STRONGEST_GLOSS,
         is_clear = material_has(material, ATTRIBUTE_TRANSMIT);
    if (use && (use->physical->kind != PRESET_OPAQUE || !(is_mirror || is_clear))) {
        apply_preset(material, use);
    } else if (material_has(material, ATTRIBUTE_SPECULAR) && !is_mirror && !is_clear &&
               color_largest(material->texture[ATTRIBUTE_DIFFUSE].color) > 0.5F) {
        set_grey(material, ATTRIBUTE_METALLIC, 0);
        if (!material_has(material, ATTRIBUTE_ROUGHNESS) && !material_has(material, ATTRIBUTE_REFLECT))
            set_grey(material, ATTRIBUTE_ROUGHNESS, roughness_of_shininess(material));
    }
}
