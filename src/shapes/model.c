/* Works out a mesh's tree, orientation and smooth normals, each once. */
#include "shapes/model.h"

#include <stdlib.h>

#include "shapes/type.h"

Model *model_new(Mesh *mesh) {
    Model *model = calloc(1, sizeof *model);
    if (model)
        model->mesh = mesh;
    else
        mesh_free(mesh);
    return model;
}

void model_free(Model *model) {
    if (!model) return;
    while (model->smooth) {
        SmoothNormals *normals = model->smooth;
        model->smooth = normals->next;
        mesh_channel_free(&normals->channel);
        free(normals);
    }
    tree_free(&model->tree);
    mesh_free(model->mesh);
    free(model);
}

bool model_orient(Model *model, Context *context) {
    return model->mesh->oriented || mesh_orient(context, model->mesh);
}

const MeshChannel *model_smooth_normals(Model *model, Context *context, double crease) {
    for (const SmoothNormals *normals = model->smooth; normals; normals = normals->next)
        if (normals->crease == crease) return &normals->channel;
    /* Turning triangles later would put their corners out of step with these normals. */
    if (!model_orient(model, context)) return NULL;
    SmoothNormals *normals = malloc(sizeof *normals);
    if (!normals) {
        diag_out_of_memory(context);
        return NULL;
    }
    *normals = (SmoothNormals){model->smooth, crease, {0}};
    if (!mesh_smooth_normals(context, model->mesh, crease, &normals->channel)) {
        free(normals);
        return NULL;
    }
    model->smooth = normals;
    return &normals->channel;
}

static Bounds triangle_bounds(const void *mesh, uint32_t triangle) {
    Vec3 c[3];
    model_corners(mesh, triangle, c);
    return (Bounds){vec_min(c[0], vec_min(c[1], c[2])), vec_max(c[0], vec_max(c[1], c[2]))};
}

bool model_build_tree(Model *model, Context *context, AccelOptions options) {
    if (model->has_tree && model->accel.kind == options.kind && model->accel.leaf_size == options.leaf_size)
        return true;
    model->accel = options;
    TreeItems items = {model->mesh->triangle_count, triangle_bounds, model->mesh, NULL};
    return model->has_tree = tree_build(&model->tree, context, items, options);
}

bool model_blend(const Mesh *mesh, const MeshChannel *channel, int width, uint32_t triangle, Vec3 point,
                 double *blend) {
    const uint32_t *at = model_channel_corners(mesh, channel, triangle);
    if (!at) return false;
    Vec3 corners[3];
    model_corners(mesh, triangle, corners);
    Vec3 weights = shape_corner_weights(corners, point);
    for (int k = 0; k < width; k++) {
        blend[k] = 0;
        for (int i = 0; i < 3; i++)
            blend[k] += weights.axis[i] * channel->values[(size_t)at[i] * (size_t)width + (size_t)k];
    }
    return true;
}
