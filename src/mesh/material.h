/* A material as a model file gives it. Colours are linear. */
#ifndef MESH_MATERIAL_H
#define MESH_MATERIAL_H

#include <stddef.h>
#include <stdint.h>

#include "base/vec.h"

/* A file that was found at `path`; or, if there are `bytes`, a picture inside the model, which `path` names.
 */
typedef struct MeshPicture {
    const char *path;
    const uint8_t *bytes;
    size_t size;
    bool is_srgb;       /* whatever its tags say, as glTF has it */
    bool is_unreadable; /* it has been tried, and a warning has said why */
} MeshPicture;

typedef enum MeshWrap { MESH_WRAP_UNSAID, MESH_WRAP_REPEAT, MESH_WRAP_CLAMP, MESH_WRAP_MIRROR } MeshWrap;

/* Which part of a picture a texture uses. */
typedef enum MeshComponent {
    MESH_RGB,
    MESH_RED,
    MESH_GREEN,
    MESH_BLUE,
    MESH_ALPHA,
    MESH_MASK /* its alpha if it has any, and else its brightness */
} MeshComponent;

typedef struct MeshTexture {
    MeshPicture *picture;   /* NULL for no texture */
    double transform[2][3]; /* takes (u, v, 1) into the picture, where v runs upward */
    MeshWrap wrap_u, wrap_v;
    MeshComponent component;
    bool nearest;
    uint8_t uv_set; /* 1 for the mesh's `second_uvs` */
} MeshTexture;

/* Each multiplies the material's value of the same name. */
typedef enum MeshMap {
    MESH_MAP_COLOR,
    MESH_MAP_SPECULAR,
    MESH_MAP_EMIT,
    /* The rest hold numbers, not sRGB colours. */
    MESH_MAP_AMBIENT,
    MESH_MAP_TRANSMIT,
    MESH_MAP_BUMP, /* or a normal map, if that is what the picture looks like */
    MESH_MAP_NORMAL,
    MESH_MAP_ROUGHNESS,
    MESH_MAP_METALLIC,
    MESH_MAP_COAT,
    MESH_MAP_OPACITY,
    MESH_MAP_COUNT
} MeshMap;

typedef struct MeshMaterial {
    Color color, transmit, emit;
    Color absorb; /* for each unit of length inside */
    float ior, abbe_number, opacity;
    /* A physical material has the first line, and any other has the second. */
    float metallic, roughness, coat, coat_roughness;
    Color specular, reflect;
    float shininess;
    float bump_height;  /* of the picture's white, in the mesh's units */
    float normal_scale; /* of a normal map's slopes */
    float alpha_cutoff; /* if above 0, the surface is whole where its opacity reaches this, and else absent */
    bool is_physical;
    bool is_thin;       /* it transmits without bending light */
    bool ignores_alpha; /* that of the colour's picture */
    MeshTexture maps[MESH_MAP_COUNT];
} MeshMaterial;

static inline MeshMaterial mesh_plain_material(void) {
    return (MeshMaterial){
        .color = color_grey(0.8F), .shininess = 50, .ior = 1.5F, .opacity = 1, .normal_scale = 1};
}

static inline MeshTexture mesh_plain_texture(MeshPicture *picture) {
    return (MeshTexture){.picture = picture, .transform = {{1, 0, 0}, {0, 1, 0}}};
}

#endif
