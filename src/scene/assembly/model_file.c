/* Places a model file in a scene: a shape for each instance of a mesh, or a ball for each point. */
#include "scene/assembly/model_file.h"

#include <stdlib.h>

#include "scene/assembly/draft.h"
#include "shapes/model.h"

/* A joined triangle has three vertices of its own, so toward the limit it counts as so many. */
enum { JOINED_TRIANGLE_COST = 8 };

static bool make_models(ModelFile *file) {
    Mesh **meshes = file->assembly->meshes.items;
    file->models = calloc(file->assembly->meshes.count + 1, sizeof(Model *));
    for (size_t i = 0; file->models && i < file->assembly->meshes.count; i++) {
        if ((file->models[i] = model_new(meshes[i]))) continue;
        meshes[i] = NULL;
        return false;
    }
    return file->models != NULL;
}

ModelFile *model_file_load(Context *context, const char *path, Span span) {
    ModelFile *file = calloc(1, sizeof *file);
    if (!file) {
        diag_out_of_memory(context);
        return NULL;
    }
    file->bounds = bounds_empty();
    file->assembly = assembly_load(context, path, span);
    if (file->assembly && (make_models(file) || diag_out_of_memory(context))) return file;
    model_file_free(file);
    return NULL;
}

void model_file_free(ModelFile *file) {
    if (!file) return;
    for (size_t i = 0; file->models && file->models[i]; i++) {
        model_free(file->models[i]);
        file->assembly->meshes.items[i] = NULL;
    }
    model_free(file->joined.model);
    assembly_free(file->assembly);
    free(file->models);
    free(file);
}

static bool is_identity(const Transform *t) {
    for (int i = 0; i < 12; i++)
        if (t->m[i / 4][i % 4] != (i / 4 == i % 4)) return false;
    return true;
}

static bool is_open(const ModelFile *file, const MeshInstance *instance) {
    return file->models[instance->mesh]->mesh->open_edges > 0;
}

static bool join(Context *context, ModelFile *file, const MeshInstance *parts, size_t count) {
    Mesh *mesh = assembly_merge(file->assembly, parts, count);
    Model *model = mesh ? model_new(mesh) : NULL;
    if (!model) return diag_out_of_memory(context);
    bool ok = model_orient(model, context);
    if (ok && model->mesh->open_edges == 0)
        file->joined.model = model;
    else
        model_free(model);
    return ok;
}

/* Exporters cut a solid into a node for each material or face, and only together are those closed. */
static bool join_open_parts(Context *context, ModelFile *file) {
    const Assembly *assembly = file->assembly;
    if (file->joined.is_known) return true;
    for (size_t i = 0; i < assembly->meshes.count; i++)
        if (!model_orient(file->models[i], context)) return false;
    MeshInstance *parts = calloc(assembly->instances.count, sizeof *parts);
    if (!parts) return diag_out_of_memory(context);
    uint64_t count = 0, triangles = 0;
    for (size_t i = 0; i < assembly->instances.count; i++) {
        if (!is_open(file, &assembly->instances.items[i])) continue;
        parts[count] = assembly->instances.items[i];
        triangles += file->models[parts[count++].mesh]->mesh->triangle_count;
    }
    file->joined.is_known = count < 2 ||
                            JOINED_TRIANGLE_COST * triangles > context->limits.of[LIMIT_TRIANGLES] ||
                            join(context, file, parts, count);
    free(parts);
    return file->joined.is_known;
}

static bool is_in_csg(const Draft *draft) {
    for (size_t i = 0; i < draft->open.count; i++)
        if (draft->group->objects.items[draft->open.items[i]].kind != ENTRY_OPEN + BLOCK_GROUP) return true;
    return false;
}

/* Whether the model should be given an inside. A GROUP or an OBJECT around it may yet make it glass or put it
 * in CSG; that guess is worth the work only for a small model. */
static bool may_be_solid(const Scene *scene, const ModelFile *file, MaterialId material) {
    enum { SMALL_MODEL_TRIANGLES = 200000 };
    const Draft *draft = &scene->drafts.items[scene->drafts.count - 1];
    if (is_in_csg(draft) || material_has(material_at(&scene->materials, material), ATTRIBUTE_TRANSMIT))
        return true;
    uint64_t triangles = 0;
    for (size_t i = 0; i < file->assembly->instances.count; i++)
        triangles += file->models[file->assembly->instances.items[i].mesh]->mesh->triangle_count;
    return draft->open.count > 0 && triangles <= SMALL_MODEL_TRIANGLES;
}

static bool add_instances(Scene *scene, ModelFile *file, ShapeArguments arguments, const Transform *fitting,
                          MaterialChange change, Model *joined) {
    arguments.count = 0;
    arguments.fit = 0;
    for (size_t i = 0; i < file->assembly->instances.count; i++) {
        const MeshInstance *instance = &file->assembly->instances.items[i];
        if (joined && is_open(file, instance)) continue;
        Transform to_block = transform_then(&instance->to_model, fitting);
        arguments.model = file->models[instance->mesh];
        if (context_cancelled(scene->context) ||
            !scene_add_changed_mesh(scene, &arguments, change,
                                    (BlockStyle){.transform = is_identity(&to_block) ? NULL : &to_block}))
            return false;
    }
    arguments.model = joined;
    return !joined || scene_add_changed_mesh(scene, &arguments, change, (BlockStyle){.transform = fitting});
}

/* A point's colour would win over its block's, so it is left out if the scene has set one. */
static bool add_balls(Scene *scene, const PointCloud *cloud, const ShapeArguments *arguments,
                      const Transform *fitting, MaterialId own) {
    bool is_colored = cloud->colors && !(material_at(&scene->materials, own)->set & 1U << ATTRIBUTE_COLOR);
    double radius = arguments->count > 0 ? arguments->numbers[0] : cloud->radius * fitting->m[0][0];
    Material material = material_default();
    for (size_t i = 0; i < cloud->count; i++) {
        Vec3 centre = transform_point(fitting, cloud->points[i]);
        ShapeArguments ball = {.span = arguments->span,
                               .numbers = (const double[]){centre.x, centre.y, centre.z, radius},
                               .count = 4};
        BlockStyle style = {0};
        if (is_colored && !isnan(cloud->colors[3 * i])) {
            const float *color = cloud->colors + 3 * i;
            material_set_texture(&material, ATTRIBUTE_COLOR, (Texture){{color[0], color[1], color[2]}, 0});
            if (!scene_add_material(scene, &material, &style.material)) return false;
        }
        if (context_cancelled(scene->context) || !scene_add_shape(scene, SHAPE_SPHERE, &ball, style))
            return false;
    }
    return true;
}

static bool find_fitting(Context *context, ModelFile *file, const ShapeArguments *arguments,
                         Transform *fitting) {
    *fitting = transform_identity();
    if (arguments->fit == 0) return true;
    if (bounds_is_empty(file->bounds)) file->bounds = assembly_bounds(file->assembly);
    double scale = arguments->fit / vec_reach(bounds_size(file->bounds));
    if (!(scale > 0 && isfinite(scale)))
        return diag_error(context, arguments->span, "this mesh has no size, so it cannot be fitted");
    Transform move = transform_translation(vec_scale(bounds_centre(file->bounds), -1)),
              scaling = transform_scaling(vec3(scale, scale, scale));
    *fitting = transform_then(&move, &scaling);
    return true;
}

bool scene_add_model_file(Scene *scene, ModelFile *file, const ShapeArguments *arguments, BlockStyle style) {
    const Assembly *assembly = file->assembly;
    Transform fitting;
    if (!find_fitting(scene->context, file, arguments, &fitting)) return false;
    if (assembly->cloud.count > 0)
        return scene_open_block(scene, BLOCK_GROUP, arguments->span) &&
               add_balls(scene, &assembly->cloud, arguments, &fitting, style.material) &&
               scene_close_block(scene, style);
    MaterialChange change = scene_material_change(scene, style.material, fitting.m[0][0]);
    if (assembly->instances.count == 1 && is_identity(&assembly->instances.items[0].to_model)) {
        ShapeArguments only = *arguments;
        only.model = file->models[assembly->instances.items[0].mesh];
        return scene_add_changed_mesh(scene, &only, change, style);
    }
    bool joins = assembly->instances.count > 1 && may_be_solid(scene, file, style.material);
    return (!joins || join_open_parts(scene->context, file)) &&
           scene_open_block(scene, BLOCK_GROUP, arguments->span) &&
           add_instances(scene, file, *arguments, &fitting, change, joins ? file->joined.model : NULL) &&
           scene_close_block(scene, style);
}
