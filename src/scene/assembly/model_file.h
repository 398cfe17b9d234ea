/* A model file as scenes use it: loaded once, and placed any number of times. */
#ifndef SCENE_ASSEMBLY_MODEL_FILE_H
#define SCENE_ASSEMBLY_MODEL_FILE_H

#include "mesh/assembly.h"
#include "scene/assembly/build.h"

/* What a file comes to as solids, where its parts are not each closed. */
typedef struct JoinedParts {
    bool is_known;
    Model *model; /* all the open parts as one; NULL if that is not closed either, or not needed */
} JoinedParts;

struct ModelFile {
    Assembly *assembly;
    Model **models; /* one for each of the assembly's meshes, which they own */
    Bounds bounds;  /* empty until it is asked for */
    JoinedParts joined;
};

/* Reports a fault at `span`, and gives NULL. */
ModelFile *model_file_load(Context *context, const char *path, Span span);
void model_file_free(ModelFile *file);

/* Adds all of the file to the block that is open, as one shape or one group. Of the arguments, those for a
 * mesh count, but not the model. A number among them is the radius of a cloud's balls. */
bool scene_add_model_file(Scene *scene, ModelFile *file, const ShapeArguments *arguments, BlockStyle style);

/* How a placement changes the materials that come with a model. */
typedef struct MaterialChange {
    uint32_t dropped; /* a bit for each attribute */
    double scale;     /* by which the model is fitted; its glass keeps its tint */
} MaterialChange;

/* The change that lets a model take the scene's own material. */
MaterialChange scene_material_change(const Scene *scene, MaterialId own, double scale);
/* As scene_add_shape for a mesh. */
bool scene_add_changed_mesh(Scene *scene, const ShapeArguments *arguments, MaterialChange change,
                            BlockStyle style);

#endif
