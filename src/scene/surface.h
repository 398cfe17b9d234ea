/* What a surface does with light, and how blocks hand that down to their shapes. */
#ifndef SCENE_SURFACE_H
#define SCENE_SURFACE_H

#include <stdint.h>

#include "base/vec.h"

typedef enum Attribute {
    /* Paints */
    ATTRIBUTE_COLOR,
    ATTRIBUTE_AMBIENT,
    ATTRIBUTE_DIFFUSE,
    ATTRIBUTE_SPECULAR,
    ATTRIBUTE_REFLECT,
    ATTRIBUTE_TRANSMIT,
    ATTRIBUTE_EMIT,
    ATTRIBUTE_BUMP,   /* a pattern; the colour is a grey, the height of its white in the block's units */
    ATTRIBUTE_ABSORB, /* no pattern; light inside falls by exp(-colour * distance) */
    /* Numbers */
    ATTRIBUTE_SHININESS,
    ATTRIBUTE_IOR,
    ATTRIBUTE_LOCAL,     /* negative: what REFLECT and TRANSMIT leave */
    ATTRIBUTE_ROUGHNESS, /* 0 to 1 */
    ATTRIBUTE_FRESNEL,   /* 0 or 1 */
    ATTRIBUTE_NO_SHADOW, /* 0 or 1 */
    ATTRIBUTE_COUNT
} Attribute;

enum { PAINT_COUNT = ATTRIBUTE_SHININESS, ALL_ATTRIBUTES = (1 << ATTRIBUTE_COUNT) - 1 };

/* From scene_add_pattern. 0 is none. */
typedef uint32_t PatternId;

/* The colour, times the pattern if there is one. */
typedef struct Paint {
    Color color;
    PatternId pattern;
} Paint;

/* Always whole: an attribute that is not set holds its default. */
typedef struct Surface {
    Paint paint[PAINT_COUNT];
    float number[ATTRIBUTE_COUNT - PAINT_COUNT];
    uint32_t set; /* a bit for each attribute */
} Surface;

Surface surface_default(void);
/* Takes from `outer` each attribute that it sets and `surface` does not. Gives their bits. */
uint32_t surface_inherit(Surface *surface, const Surface *outer);

static inline void surface_set_paint(Surface *surface, Attribute attribute, Paint paint) {
    surface->paint[attribute] = paint;
    surface->set |= 1U << attribute;
}

static inline void surface_set_number(Surface *surface, Attribute attribute, float number) {
    surface->number[(int)attribute - PAINT_COUNT] = number;
    surface->set |= 1U << attribute;
}

static inline float surface_number(const Surface *surface, Attribute attribute) {
    return surface->number[(int)attribute - PAINT_COUNT];
}

/* Whether a paint is anything but black. */
static inline bool surface_has(const Surface *surface, Attribute attribute) {
    Color color = surface->paint[attribute].color;
    return color.r != 0 || color.g != 0 || color.b != 0;
}

static inline bool surface_has_patterns(const Surface *surface) {
    PatternId any = 0;
    for (int i = 0; i < PAINT_COUNT; i++) any |= surface->paint[i].pattern;
    return any != 0;
}

/* Whether shadow rays may pass. */
static inline bool surface_is_clear(const Surface *surface) {
    return surface_has(surface, ATTRIBUTE_TRANSMIT) || surface_number(surface, ATTRIBUTE_NO_SHADOW) != 0;
}

#endif
