/* What a surface does with light, and how blocks hand that down to their shapes. */
#ifndef MATERIALS_MATERIAL_H
#define MATERIALS_MATERIAL_H

#include <stdint.h>

#include "base/vec.h"

typedef enum Attribute {
    /* Textures */
    ATTRIBUTE_COLOR,
    ATTRIBUTE_AMBIENT,
    ATTRIBUTE_DIFFUSE,
    ATTRIBUTE_SPECULAR,
    ATTRIBUTE_REFLECT,
    ATTRIBUTE_TRANSMIT,
    ATTRIBUTE_EMIT,
    ATTRIBUTE_BUMP,   /* a pattern; the colour is a grey, the height of its white in the block's units */
    ATTRIBUTE_ABSORB, /* no pattern; light inside falls by exp(-colour * distance) */
    /* Greys from 0 to 1 */
    ATTRIBUTE_ROUGHNESS,
    ATTRIBUTE_METALLIC, /* negative unless the material is physical */
    ATTRIBUTE_COAT,
    ATTRIBUTE_OPACITY,
    ATTRIBUTE_NORMAL_MAP, /* a picture; the grey scales its slopes */
    ATTRIBUTE_SCATTER,    /* no pattern; the albedo of the medium inside */
    /* Numbers */
    ATTRIBUTE_SHININESS,
    ATTRIBUTE_IOR,
    ATTRIBUTE_LOCAL, /* negative: what REFLECT and TRANSMIT leave */
    ATTRIBUTE_COAT_ROUGHNESS,
    ATTRIBUTE_DISPERSION,     /* the Abbe number; 0 for none */
    ATTRIBUTE_SCATTERING,     /* events for each unit of length inside */
    ATTRIBUTE_SHADOW_CATCHER, /* 0 or 1 */
    ATTRIBUTE_THIN,           /* 0 or 1: a clear surface that holds no medium, and bends no light */
    ATTRIBUTE_PRESET,    /* from 1, the built-in material that it started from; see materials/presets.h */
    ATTRIBUTE_FRESNEL,   /* 0 or 1 */
    ATTRIBUTE_NO_SHADOW, /* 0 or 1 */
    ATTRIBUTE_COUNT
} Attribute;

enum { TEXTURE_COUNT = ATTRIBUTE_SHININESS, ALL_ATTRIBUTES = (1 << ATTRIBUTE_COUNT) - 1 };

/* From scene_add_pattern. 0 is none. */
typedef uint32_t PatternId;
/* Set in the id of a picture that has alpha, so that a material can tell by itself whether it has gaps. */
#define PATTERN_ID_ALPHA (UINT32_C(1) << 31)

/* The colour, times the pattern if there is one. */
typedef struct Texture {
    Color color;
    PatternId pattern;
} Texture;

/* Always whole: an attribute that is not set holds its default. */
typedef struct Material {
    Texture texture[TEXTURE_COUNT];
    float number[ATTRIBUTE_COUNT - TEXTURE_COUNT];
    uint32_t set; /* a bit for each attribute */
} Material;

Material material_default(void);
/* Takes from `outer` each attribute that it sets and `material` does not. Gives their bits. */
uint32_t material_inherit(Material *material, const Material *outer);

static inline void material_set_texture(Material *material, Attribute attribute, Texture texture) {
    material->texture[attribute] = texture;
    material->set |= 1U << attribute;
}

static inline void material_set_number(Material *material, Attribute attribute, float number) {
    material->number[(int)attribute - TEXTURE_COUNT] = number;
    material->set |= 1U << attribute;
}

static inline float material_number(const Material *material, Attribute attribute) {
    return material->number[(int)attribute - TEXTURE_COUNT];
}

/* Of an attribute that is a grey, without its pattern. */
static inline float material_grey(const Material *material, Attribute attribute) {
    return material->texture[attribute].color.r;
}

static inline bool material_is_physical(const Material *material) {
    return material_grey(material, ATTRIBUTE_METALLIC) >= 0;
}

/* Whether a texture is anything but black. */
static inline bool material_has(const Material *material, Attribute attribute) {
    Color color = material->texture[attribute].color;
    return color.r != 0 || color.g != 0 || color.b != 0;
}

static inline bool material_has_patterns(const Material *material) {
    PatternId any = 0;
    for (int i = 0; i < TEXTURE_COUNT; i++) any |= material->texture[i].pattern;
    return any != 0;
}

/* Whether some of the surface may be missing. */
static inline bool material_has_gaps(const Material *material) {
    const Texture *texture = material->texture;
    return material_grey(material, ATTRIBUTE_OPACITY) < 1 || texture[ATTRIBUTE_OPACITY].pattern ||
           (texture[ATTRIBUTE_COLOR].pattern | texture[ATTRIBUTE_EMIT].pattern) & PATTERN_ID_ALPHA;
}

static inline bool material_has_relief(const Material *material) {
    return material->texture[ATTRIBUTE_BUMP].pattern || material->texture[ATTRIBUTE_NORMAL_MAP].pattern;
}

/* Whether light on its way to a surface is taken to go straight through this clear one, also where other
 * glass makes caustics. A scattering medium forgets the light's direction anyway. */
static inline bool material_is_straight(const Material *material, bool is_pane) {
    bool is_even = !material_has_relief(material) && material_grey(material, ATTRIBUTE_ROUGHNESS) < 0.1;
    return material_number(material, ATTRIBUTE_IOR) == 1 ||
           material_number(material, ATTRIBUTE_SCATTERING) > 0 ||
           (is_even && (is_pane || material_number(material, ATTRIBUTE_THIN) != 0));
}

/* Glass, and mirrors that are bright and sharp enough to throw a patch of light. */
static inline bool material_casts_caustics(const Material *material) {
    if (material_number(material, ATTRIBUTE_NO_SHADOW) != 0) return false;
    if (material_has(material, ATTRIBUTE_TRANSMIT) && material_number(material, ATTRIBUTE_IOR) != 1 &&
        material_number(material, ATTRIBUTE_SCATTERING) == 0)
        return true;
    float reflectance = material_is_physical(material)
                            ? material_grey(material, ATTRIBUTE_METALLIC)
                            : color_largest(material->texture[ATTRIBUTE_REFLECT].color);
    return reflectance >= 0.1F && material_grey(material, ATTRIBUTE_ROUGHNESS) < 0.25F;
}

/* Whether shadow rays may pass. */
static inline bool material_is_clear(const Material *material) {
    return material_has(material, ATTRIBUTE_TRANSMIT) ||
           material_number(material, ATTRIBUTE_NO_SHADOW) != 0 || material_has_gaps(material);
}

#endif
