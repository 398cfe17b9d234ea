/* The triangle mesh. A crossing's part is the number of its triangle. */
#include "shapes/facet.h"
#include "shapes/mesh_intersect.h"
#include "shapes/mesh_union.h"

/* So many vertices may be gone through for tight bounds, over all the placements of a model. */
#define TIGHT_BOUNDS_BUDGET 4000000

static bool fit(const Mesh *mesh, const ShapeArguments *arguments, ShapeBuilder *builder) {
    double shrink = vec_reach(bounds_size(mesh->bounds)) / arguments->fit;
    if (!(shrink > 0))
        return diag_error(builder->context, arguments->span, "this mesh has no size, so it cannot be fitted");
    Transform scaling = transform_scaling(vec3(shrink, shrink, shrink)),
              move = transform_translation(bounds_centre(mesh->bounds));
    builder->to_local = transform_then(&scaling, &move);
    return builder->has_frame = true;
}

static bool make(void *shape, const ShapeArguments *arguments, ShapeBuilder *builder) {
    Model *model = arguments->model;
    const MeshChannel *normals = NULL;
    if (arguments->smoothing == SMOOTHING_SMOOTH) {
        normals = model_smooth_normals(model, builder->context, arguments->crease);
        if (!normals) return false;
    } else if (arguments->smoothing == SMOOTHING_AS_GIVEN && model->mesh->normals.values) {
        normals = &model->mesh->normals;
    }
    model->vertices_placed += model->mesh->triangle_count / 2;
    *(MeshShape *)shape =
        (MeshShape){model, normals, model->material_ids, model->vertices_placed <= TIGHT_BOUNDS_BUDGET};
    return arguments->fit == 0 || fit(model->mesh, arguments, builder);
}

static bool keeps_axes(const Transform *t) {
    int zeros = 0;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) zeros += t->m[row][column] == 0;
    return zeros == 6;
}

static Bounds bounds(const void *shape, const Transform *to_world) {
    const MeshShape *placed = shape;
    const Mesh *mesh = placed->model->mesh;
    Bounds loose = transform_bounds(to_world, mesh->bounds);
    if (!placed->tight_bounds || keeps_axes(to_world)) return loose;
    /* The mesh's own box leaves out vertices that no triangle uses. */
    return bounds_overlap(bounds_padded(loose, 1e-12 * bounds_reach(loose)),
                          shape_points_bounds(mesh->vertices, mesh->vertex_count, to_world));
}

static void intersect(const void *shape, const Rays *rays, Mask mask, HitCollector *collector) {
    const Model *model = ((const MeshShape *)shape)->model;
    if (mesh_needs_union(model->mesh, collector))
        mesh_intersect_union(model, rays, mask, collector);
    else
        mesh_intersect(model, rays, mask, NULL, collector);
}

ALWAYS_INLINE Vec3 normal_at(const MeshChannel *normals, uint32_t index) {
    const float *n = normals->values + (size_t)3 * index;
    return vec3(n[0], n[1], n[2]);
}

/* A triangle with no normals gets zeros, and the tracer then takes its flat normal. */
static void normal_at_hit(const void *shape, NormalQuery *query) {
    const MeshShape *placed = shape;
    const Mesh *mesh = placed->model->mesh;
    const Vecs zero = vecs_grey(lanes(0));
    Vecs corners[3] = {zero, zero, zero}, normals[3] = {zero, zero, zero};
    for (Bits left = query->bits, same; left; left &= ~same) {
        double part = query->part[first_bit(left)];
        uint32_t triangle = (uint32_t)part;
        same = lanes_equal(query->part, lanes(part));
        const uint32_t *at = placed->normals ? model_channel_corners(mesh, placed->normals, triangle) : NULL;
#pragma GCC unroll 3
        for (int i = 0; i < 3; i++) {
            vecs_put(&corners[i], same, vecs(mesh->vertices[mesh->triangles[triangle].at[i]]));
            if (at) vecs_put(&normals[i], same, vecs(normal_at(placed->normals, at[i])));
        }
    }
    facet_normal(corners, placed->normals ? normals : NULL, query);
}

/* Without coordinates of its own, the mesh gets the picture from the side of its box that it most faces. */
static Uv uv(const void *shape, uint32_t part, Vec3 point) {
    const Mesh *mesh = ((const MeshShape *)shape)->model->mesh;
    double own[2];
    if (model_blend(mesh, &mesh->uvs, 2, part, point, own)) return (Uv){own[0], own[1]};
    Vec3 c[3], side = vec3(0, 0, 0);
    model_corners(mesh, part, c);
    Vec3 normal = vec_cross(vec_sub(c[1], c[0]), vec_sub(c[2], c[0]));
    int axis = 0;
    while (axis < 2 && fabs(normal.axis[axis]) < vec_reach(normal)) axis++;
    side.axis[axis] = copysign(1, normal.axis[axis]);
    Uv across = shape_flat_uv(side, vec_sub(point, bounds_centre(mesh->bounds)));
    double size = vec_reach(bounds_size(mesh->bounds));
    return (Uv){0.5 + across.u / size, 0.5 + across.v / size};
}

static bool is_solid(const void *shape) {
    const Mesh *mesh = ((const MeshShape *)shape)->model->mesh;
    return mesh->oriented && mesh->open_edges == 0;
}

static double area_of(const Mesh *mesh, const Transform *to_world) {
    double area = 0;
    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        Vec3 c[3];
        model_corners(mesh, triangle, c);
        area += facet_area(c[0], c[1], c[2], to_world);
    }
    return area;
}

static void measure(const void *shape, const Transform *to_world, uint64_t *triangles, double *area) {
    Model *model = ((const MeshShape *)shape)->model;
    Transform identity = transform_identity();
    double scale = transform_even_scale(to_world);
    if (scale > 0 && model->area == 0) model->area = area_of(model->mesh, &identity);
    *area += scale > 0 ? model->area * scale * scale : area_of(model->mesh, to_world);
    *triangles += model->mesh->triangle_count;
}

static Model *model(const void *shape) {
    return ((const MeshShape *)shape)->model;
}

const ShapeType SIMD_NAME(mesh_type) = {
    .size = sizeof(MeshShape),
    .make = make,
    .bounds = bounds,
    .intersect = intersect,
    .normal = normal_at_hit,
    .uv = uv,
    .is_solid = is_solid,
    .measure = measure,
    .model = model,
};
