/* Puts a primitive's vertices in the pose that the file stores: morph targets, then linear blend skinning. */
#include "mesh/gltf/gltf.h"

#ifdef HAVE_JANSSON

#include <stdio.h>

#include "mesh/normal.h"

enum { MOST_JOINT_SETS = 8 };

typedef struct JointSet {
    GltfAccessor joints, weights;
} JointSet;

/* The builder's copies of the vertices that a primitive uses. */
typedef struct PosedVertices {
    size_t count;
    const uint32_t *sources;
    Vec3 *positions;
    float *normals; /* or NULL */
} PosedVertices;

static PosedVertices last_vertices(const Gltf *gltf) {
    MeshBuilder *builder = &gltf->reader->builder;
    size_t first = builder->vertices.count - gltf->used.count;
    bool has_normals = builder_value_count(builder, CHANNEL_NORMAL) == builder->vertices.count;
    return (PosedVertices){gltf->used.count, gltf->used.items, builder->vertices.items + first,
                           has_normals ? builder->channels[CHANNEL_NORMAL].values.items + 3 * first : NULL};
}

static Vec3 normal_at(const PosedVertices *vertices, size_t index) {
    const float *normal = vertices->normals + 3 * index;
    return vec3(normal[0], normal[1], normal[2]);
}

static void set_normal(const PosedVertices *vertices, size_t index, Vec3 normal) {
    bool is_sane = vec_dot(normal, normal) < 1e60;
    for (size_t k = 0; k < 3; k++) vertices->normals[3 * index + k] = is_sane ? (float)normal.axis[k] : 0;
}

static bool set_position(GltfValue primitive, const PosedVertices *vertices, size_t index, Vec3 position) {
    vertices->positions[index] = position;
    return isfinite(vec_dot(position, position)) ||
           gltf_fail(primitive, "its pose takes a vertex out of range");
}

static bool add_target(GltfValue target, double weight, size_t vertex_count) {
    PosedVertices vertices = last_vertices(target.gltf);
    GltfAccessor moves, turns;
    if (!gltf_accessor(target, "POSITION", 3, 3, vertex_count, &moves) ||
        !gltf_accessor(target, "NORMAL", 3, 3, vertex_count, &turns) ||
        !reader_spend(target.gltf->reader, (double)vertices.count))
        return false;
    Vec3 change;
    for (size_t i = 0; moves.bytes && i < vertices.count; i++) {
        gltf_read_element(&moves, vertices.sources[i], change.axis);
        if (!set_position(target, &vertices, i, vec_add(vertices.positions[i], vec_scale(change, weight))))
            return false;
    }
    for (size_t i = 0; turns.bytes && vertices.normals && i < vertices.count; i++) {
        gltf_read_element(&turns, vertices.sources[i], change.axis);
        set_normal(&vertices, i, vec_add(normal_at(&vertices, i), vec_scale(change, weight)));
    }
    return true;
}

bool gltf_morph(GltfValue primitive, const GltfPose *pose, size_t vertex_count) {
    size_t count = gltf_count(primitive, "targets");
    if (count == 0 || primitive.gltf->used.count == 0) return true;
    if (!reader_spend(primitive.gltf->reader, (double)count)) return false;
    for (size_t i = 0; i < count; i++) {
        double weight = gltf_as_number(gltf_element(pose->weights, i), "weights", 0);
        if (weight != 0 &&
            !add_target(gltf_element(gltf_member(primitive, "targets"), i), weight, vertex_count))
            return false;
    }
    PosedVertices vertices = last_vertices(primitive.gltf);
    for (size_t i = 0; vertices.normals && i < vertices.count; i++)
        set_normal(&vertices, i, vec_unit(normal_at(&vertices, i)));
    return true;
}

static bool find_joint_sets(GltfValue primitive, size_t vertex_count, JointSet *sets, size_t *count) {
    GltfValue attributes = gltf_member(primitive, "attributes");
    for (*count = 0; *count < MOST_JOINT_SETS; ++*count) {
        JointSet *set = &sets[*count];
        char joints[32], weights[32];
        (void)snprintf(joints, sizeof joints, "JOINTS_%zu", *count);
        (void)snprintf(weights, sizeof weights, "WEIGHTS_%zu", *count);
        if (!gltf_accessor(attributes, joints, 4, 4, vertex_count, &set->joints) ||
            !gltf_accessor(attributes, weights, 4, 4, vertex_count, &set->weights))
            return false;
        if (!set->joints.bytes || !set->weights.bytes) break;
    }
    return true;
}

/* The weighted mean of the vertex's joints. False if it names one that the skin lacks. */
static bool blend_joints(const GltfPose *pose, const JointSet *sets, size_t set_count, size_t vertex,
                         Transform *blend) {
    Transform sum = {0};
    double total = 0;
    for (const JointSet *set = sets; set < sets + set_count; set++) {
        double joints[4] = {0}, weights[4] = {0};
        gltf_read_element(&set->joints, vertex, joints);
        gltf_read_element(&set->weights, vertex, weights);
        for (int k = 0; k < 4; k++) {
            if (!(weights[k] > 0)) continue;
            if (!is_index(joints[k], pose->joint_count)) return false;
            total += weights[k];
            for (int i = 0; i < 12; i++)
                sum.m[i / 4][i % 4] += weights[k] * pose->joints[(size_t)joints[k]].m[i / 4][i % 4];
        }
    }
    *blend = pose->to_model;
    for (int i = 0; total > 0 && i < 12; i++) blend->m[i / 4][i % 4] = sum.m[i / 4][i % 4] / total;
    return true;
}

bool gltf_skin(GltfValue primitive, const GltfPose *pose, size_t vertex_count) {
    if (!pose->is_baked || primitive.gltf->used.count == 0) return true;
    PosedVertices vertices = last_vertices(primitive.gltf);
    JointSet sets[MOST_JOINT_SETS];
    size_t set_count = 0;
    if (pose->joints && !find_joint_sets(primitive, vertex_count, sets, &set_count)) return false;
    for (size_t i = 0; i < vertices.count; i++) {
        Transform blend;
        if (!blend_joints(pose, sets, set_count, vertices.sources[i], &blend))
            return gltf_fail(primitive, "a vertex has a joint that is not among its skin's %zu",
                             pose->joint_count);
        if (!set_position(primitive, &vertices, i, transform_point(&blend, vertices.positions[i])))
            return false;
        if (vertices.normals) set_normal(&vertices, i, normal_transformed(&blend, normal_at(&vertices, i)));
    }
    return true;
}

#endif
