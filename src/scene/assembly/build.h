/* Making a scene, block by block. A function that fails has reported why, unless the work was cancelled;
 * the scene is then fit only to be freed. */
#ifndef SCENE_ASSEMBLY_BUILD_H
#define SCENE_ASSEMBLY_BUILD_H

#include "accel/options.h"
#include "materials/material_table.h"

#include "mesh/mesh.h"
#include "scene/assets.h"
#include "scene/settings.h"
#include "shapes/shape.h"

typedef struct Scene Scene;

typedef uint32_t PrototypeId;

typedef enum BlockKind { BLOCK_GROUP, BLOCK_UNION, BLOCK_INTERSECTION, BLOCK_DIFFERENCE } BlockKind;

typedef struct Alignment Alignment;

/* What a block says of all that it holds. */
typedef struct BlockStyle {
    const Transform *transform; /* NULL for none */
    MaterialId material;
    const Alignment *alignment; /* NULL for none; see scene/assembly/tight_bounds.h */
} BlockStyle;

/* The context and the assets must outlive the scene. */
Scene *scene_new(Context *context, Assets *assets);
void scene_free(Scene *scene);

/* To be changed freely until scene_finish; the film's size apart, also after it. */
Settings *scene_settings(Scene *scene);
Assets *scene_assets(Scene *scene);

/* Equal surfaces get one id. */
bool scene_add_material(Scene *scene, const Material *material, MaterialId *id);
/* Marks a built-in material, so that PHOTO knows it again. */
bool scene_add_preset(Scene *scene, const char *name, Material *material);
/* Copies the pattern and its ramp. It will move with each block whose surface names it. */
bool scene_add_pattern(Scene *scene, const Pattern *pattern, PatternId *id);
/* Takes over a mesh that is from no file, even on failure. */
Model *scene_add_model(Scene *scene, Mesh *mesh);

/* These add to the block that is open. A shape checks its own numbers, such as that a radius is positive. */
bool scene_add_shape(Scene *scene, ShapeKind kind, const ShapeArguments *arguments, BlockStyle style);
bool scene_add_light(Scene *scene, const Light *light);
bool scene_place(Scene *scene, PrototypeId prototype, Span span, BlockStyle style);

bool scene_open_block(Scene *scene, BlockKind kind, Span span);
bool scene_close_block(Scene *scene, BlockStyle style);

/* A group that is built once and placed by scene_place. It may be opened inside any block, and takes
 * nothing from it. */
bool scene_open_prototype(Scene *scene, Span span);
bool scene_close_prototype(Scene *scene, BlockStyle style, PrototypeId *prototype);

/* With every block closed: hands transforms and surfaces down, and adds the automatic camera and lights. */
bool scene_finish(Scene *scene);
/* Call it once, after that. */
bool scene_build_trees(Scene *scene, AccelOptions options);

typedef struct SceneStatistics {
    uint64_t objects, triangles; /* counting those of every placed OBJECT */
    double area;                 /* of the triangles */
    Bounds bounds;               /* of the shapes that have an end; may be empty */
} SceneStatistics;

/* Of a finished scene. It visits every triangle, so ask only when the figures are wanted. */
SceneStatistics scene_statistics(const Scene *scene);

#endif
