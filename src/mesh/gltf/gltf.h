/* What the parts of the glTF 2.0 reader share. Functions that return false have set the builder's fault. */
#ifndef MESH_GLTF_GLTF_H
#define MESH_GLTF_GLTF_H

#include "mesh/reader.h"

typedef struct Gltf Gltf;

/* A JSON value, and the item of a top-level array that it is part of, for messages. */
typedef struct GltfValue {
    struct json_t *json; /* NULL if it is absent */
    Gltf *gltf;
    const char *array; /* NULL for the root */
    size_t index;
} GltfValue;

typedef struct GltfBytes {
    const unsigned char *bytes;
    size_t size;
} GltfBytes;

typedef struct GltfAccessor {
    const unsigned char *bytes; /* NULL if there is no accessor */
    size_t count, stride, width;
    Scalar type;
    double full_scale; /* the number that stands for 1, or 0 if it is not normalized */
} GltfAccessor;

typedef struct GltfMaterial {
    MeshMaterial material;
    size_t texcoords[2], texcoord_count; /* the n of TEXCOORD_n, for each of a mesh's two sets */
    bool is_unlit;
    size_t user; /* the last mesh to use it, from 1 */
    uint32_t number_in_user;
} GltfMaterial;

typedef struct GltfImage {
    MeshPicture *picture;
    bool is_sought;
} GltfImage;

typedef struct GltfMesh {
    uint32_t index; /* in the assembly, or MESH_NONE */
    bool is_built;
} GltfMesh;

typedef struct GltfNode {
    Transform to_model;
    bool is_placed, is_on_path;
} GltfNode;

/* What changes a mesh's vertices for one node. */
typedef struct GltfPose {
    GltfValue weights;       /* of the morph targets */
    const Transform *joints; /* NULL without a skin */
    size_t joint_count;
    Transform to_model;
    bool is_baked; /* the vertices go to the model's space: by the joints, or else by `to_model` */
} GltfPose;

struct Gltf {
    MeshReader *reader;
    GltfValue root;
    GltfBytes binary_chunk;
    Arena arena;
    ARRAY(char *) files; /* the contents of those that hold buffers */
    /* One for each item of the JSON array, filled in when it is first needed. */
    GltfBytes *buffers, *views;
    GltfAccessor *accessors;
    GltfImage *images;
    GltfMaterial **materials;
    GltfNode *nodes;
    GltfMesh *meshes;
    size_t meshes_begun;
    bool has_lines;
    ARRAY(uint32_t) vertex_numbers; /* for a primitive's vertices: 0, or 1 more than the place in `used` */
    ARRAY(uint32_t) used;
};

/* gltf.c */

/* Names an extension that the file cannot do without, and a way to convert it. */
bool gltf_refuse_extension(Gltf *gltf, const char *name);

/* json.c. A member of the wrong type sets the fault, and gives the default; so a caller may read several,
 * and ask gltf_is_sound once. */

bool gltf_fail(GltfValue value, const char *format, ...) PRINTF_LIKE(2, 3);
bool gltf_is_sound(const Gltf *gltf);
GltfValue gltf_member(GltfValue object, const char *key);
GltfValue gltf_extension(GltfValue object, const char *name);
/* The length of a member that is an array, or 0. */
size_t gltf_count(GltfValue object, const char *key);
GltfValue gltf_element(GltfValue array, size_t index);
/* An item of a top-level array. */
GltfValue gltf_item(Gltf *gltf, const char *array, size_t index);
/* The item whose index `reference` is; absent if that is. */
GltfValue gltf_resolve(GltfValue reference, const char *array);
GltfValue gltf_follow(GltfValue object, const char *key, const char *array);
double gltf_as_number(GltfValue value, const char *name, double otherwise);
double gltf_number(GltfValue object, const char *key, double otherwise);
size_t gltf_whole(GltfValue object, const char *key, size_t otherwise);
/* Leaves `numbers` alone if the member is absent. */
void gltf_numbers(GltfValue object, const char *key, double *numbers, size_t count);
bool gltf_flag(GltfValue object, const char *key, bool otherwise);
/* Empty if it is absent. */
const char *gltf_string(GltfValue object, const char *key);
/* Zeroed memory that lasts as long as the reader, or NULL. */
void *gltf_allocate(Gltf *gltf, size_t count, size_t size);

/* buffers.c */

bool gltf_view(GltfValue view, GltfBytes *bytes);
/* NULL, after a warning, for one that is not found. */
bool gltf_picture(GltfValue image, MeshPicture **picture);

/* accessors.c */

/* The accessor that a member names, which may be absent. Its elements must have from `narrowest` to `widest`
 * numbers, and there must be `least` of them or more. */
bool gltf_accessor(GltfValue object, const char *key, size_t narrowest, size_t widest, size_t least,
                   GltfAccessor *accessor);
/* Stores as many numbers as the accessor is wide. */
void gltf_read_element(const GltfAccessor *accessor, size_t index, double *numbers);

/* materials.c */

/* NULL on a fault. */
GltfMaterial *gltf_material(GltfValue material);

/* primitives.c */

/* Adds a mesh's triangles to the builder; or, if asked for its points, those. */
bool gltf_add_mesh(GltfValue mesh, const GltfPose *pose, bool points);
/* Fills the channels for the vertices whose primitives lack them. */
bool gltf_pad_channels(MeshBuilder *builder);

/* pose.c. These change the builder's last vertices and normals, those of a primitive's `used` vertices. */

bool gltf_morph(GltfValue primitive, const GltfPose *pose, size_t vertex_count);
bool gltf_skin(GltfValue primitive, const GltfPose *pose, size_t vertex_count);

/* nodes.c */

bool gltf_place_scene(Gltf *gltf);

#endif
