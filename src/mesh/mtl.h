/* Materials from MTL files. */
#ifndef MESH_MTL_H
#define MESH_MTL_H

#include "mesh/reader.h"

/* A name in an OBJ file. */
typedef struct MtlReference {
    Word name;
    uint32_t line, triangle; /* the triangle that comes next */
} MtlReference;

typedef ARRAY(MtlReference) MtlReferences;

/* What an MTL file says of a material. A number that it leaves out is negative. */
typedef struct MtlDefinition {
    Color diffuse, specular, filter, emit;
    double exponent, dissolve, transparency, ior, model;
    double roughness, metallic, coat, coat_roughness;
    double bump_strength, normal_strength;
    MeshTexture maps[MESH_MAP_COUNT];
    bool has_ambient_map;
} MtlDefinition;

/* Those that give false have set the builder's fault. */

/* Gives the builder the materials that `uses` name and `libraries` define. It reorders `libraries`. */
bool mtl_apply(MeshReader *reader, MtlReferences *libraries, const MtlReferences *uses);

MtlDefinition mtl_blank_definition(void);
/* Reads the rest of a line of the MTL file `path`. What it cannot make out earns a warning. */
bool mtl_read_statement(MeshReader *reader, const char *path, Scan *scan, Word keyword,
                        MtlDefinition *definition);
MeshMaterial mtl_material(MeshReader *reader, const MtlDefinition *definition);

#endif
