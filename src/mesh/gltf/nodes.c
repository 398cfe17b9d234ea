/* Goes through the nodes of a glTF file's default scene, and makes an instance of each mesh that it meets. */
#include "mesh/gltf/gltf.h"

#ifdef HAVE_JANSSON

#include <stdlib.h>

/* A node that has a mesh. */
typedef struct NodeVisit {
    size_t node;
    Transform to_model;
} NodeVisit;

typedef struct NodeWalk {
    Gltf *gltf;
    ARRAY(NodeVisit) visits;
} NodeWalk;

/* Scales, rotates by a quaternion of any length, then moves. */
static Transform compose(const double translation[3], const double rotation[4], const double scale[3]) {
    double x = rotation[0], y = rotation[1], z = rotation[2], w = rotation[3];
    double square = x * x + y * y + z * z + w * w, s = square > 0 ? 2 / square : 0;
    Transform t = {{{1 - s * (y * y + z * z), s * (x * y - z * w), s * (x * z + y * w), translation[0]},
                    {s * (x * y + z * w), 1 - s * (x * x + z * z), s * (y * z - x * w), translation[1]},
                    {s * (x * z - y * w), s * (y * z + x * w), 1 - s * (x * x + y * y), translation[2]}}};
    for (int i = 0; i < 9; i++) t.m[i / 3][i % 3] *= scale[i % 3];
    return t;
}

static Transform from_columns(const double matrix[16]) {
    Transform t;
    for (int i = 0; i < 12; i++) t.m[i % 3][i / 3] = matrix[4 * (i / 3) + i % 3];
    return t;
}

static Transform local_transform(GltfValue node) {
    double matrix[16] = {0}, translation[3] = {0, 0, 0}, rotation[4] = {0, 0, 0, 1}, scale[3] = {1, 1, 1};
    gltf_numbers(node, "matrix", matrix, 16);
    gltf_numbers(node, "translation", translation, 3);
    gltf_numbers(node, "rotation", rotation, 4);
    gltf_numbers(node, "scale", scale, 3);
    return gltf_member(node, "matrix").json ? from_columns(matrix) : compose(translation, rotation, scale);
}

static bool add_visit(NodeWalk *walk, NodeVisit visit) {
    MeshReader *reader = walk->gltf->reader;
    if (walk->visits.count >= reader->context->limits.of[LIMIT_OBJECTS])
        return fault_limit(&reader->builder.fault, LIMIT_OBJECTS);
    return array_push(&walk->visits, visit) || fault_memory(&reader->builder.fault);
}

/* Hidden nodes are gone through too, since they may be joints. */
static bool visit_node(NodeWalk *walk, GltfValue node, const Transform *outer, bool is_shown,
                       uint64_t depth) {
    enum { STEPS_PER_NODE = 10 };
    MeshReader *reader = walk->gltf->reader;
    if (!gltf_is_sound(walk->gltf) || !reader_spend(reader, STEPS_PER_NODE)) return false;
    GltfNode *known = &walk->gltf->nodes[node.index];
    if (known->is_on_path) return gltf_fail(node, "it is among its own descendants");
    if (depth >= reader->context->limits.of[LIMIT_NESTING])
        return fault_limit(&reader->builder.fault, LIMIT_NESTING);
    known->to_model = local_transform(node);
    known->to_model = transform_then(&known->to_model, outer);
    known->is_placed = known->is_on_path = true;
    is_shown = is_shown && gltf_flag(gltf_extension(node, "KHR_node_visibility"), "visible", true);
    if (is_shown && gltf_member(node, "mesh").json &&
        !add_visit(walk, (NodeVisit){node.index, known->to_model}))
        return false;
    for (size_t i = 0, count = gltf_count(node, "children"); i < count; i++) {
        GltfValue child = gltf_resolve(gltf_element(gltf_member(node, "children"), i), "nodes");
        if (!visit_node(walk, child, &known->to_model, is_shown, depth + 1)) return false;
    }
    known->is_on_path = false;
    return gltf_is_sound(walk->gltf);
}

/* A file without scenes is a library, and all of it is shown. */
static bool visit_roots(NodeWalk *walk) {
    Gltf *gltf = walk->gltf;
    Transform identity = transform_identity();
    size_t count = gltf_count(gltf->root, "nodes");
    bool *is_child = gltf_allocate(gltf, count, sizeof *is_child);
    for (size_t i = 0; is_child && i < count; i++) {
        GltfValue node = gltf_item(gltf, "nodes", i);
        for (size_t k = 0, children = gltf_count(node, "children"); k < children; k++) {
            GltfValue child = gltf_resolve(gltf_element(gltf_member(node, "children"), k), "nodes");
            if (child.json) is_child[child.index] = true;
        }
    }
    for (size_t i = 0; is_child && i < count; i++)
        if (!is_child[i] && !visit_node(walk, gltf_item(gltf, "nodes", i), &identity, true, 0)) return false;
    return gltf_is_sound(gltf);
}

static bool visit_scene(NodeWalk *walk) {
    Gltf *gltf = walk->gltf;
    Transform identity = transform_identity();
    if (gltf_count(gltf->root, "scenes") == 0) return visit_roots(walk);
    GltfValue scene = gltf_follow(gltf->root, "scene", "scenes");
    if (!scene.json) scene = gltf_item(gltf, "scenes", 0);
    for (size_t i = 0, count = gltf_count(scene, "nodes"); i < count; i++)
        if (!visit_node(walk, gltf_resolve(gltf_element(gltf_member(scene, "nodes"), i), "nodes"), &identity,
                        true, 0))
            return false;
    return gltf_is_sound(gltf);
}

/* For each joint, the way from the bind pose to where the joint stands. The caller frees `joints`. */
static bool find_joints(GltfValue skin, Transform **joints, size_t *count) {
    Gltf *gltf = skin.gltf;
    GltfAccessor inverse_binds;
    *count = gltf_count(skin, "joints");
    if (!gltf_accessor(skin, "inverseBindMatrices", 16, 16, *count, &inverse_binds) ||
        !reader_spend(gltf->reader, (double)*count))
        return false;
    *joints = calloc(*count + 1, sizeof **joints);
    if (!*joints) return fault_memory(&gltf->reader->builder.fault);
    for (size_t i = 0; i < *count; i++) {
        GltfValue joint = gltf_resolve(gltf_element(gltf_member(skin, "joints"), i), "nodes");
        if (!joint.json) return false;
        const GltfNode *node = &gltf->nodes[joint.index];
        double matrix[16] = {[0] = 1, [5] = 1, [10] = 1};
        if (inverse_binds.bytes) gltf_read_element(&inverse_binds, i, matrix);
        Transform unbind = from_columns(matrix);
        /* A joint outside the scene has no place, and leaves its vertices in the bind pose. */
        (*joints)[i] = node->is_placed ? transform_then(&unbind, &node->to_model) : transform_identity();
    }
    return true;
}

static bool build_mesh(GltfValue mesh, const GltfPose *pose, uint32_t *index) {
    MeshReader *reader = mesh.gltf->reader;
    return gltf_add_mesh(mesh, pose, false) && gltf_pad_channels(&reader->builder) &&
           reader_finish_mesh(reader, index);
}

/* A mesh is shared by all the nodes that do not pose it in their own way. */
static bool place_mesh(GltfValue mesh, const GltfPose *pose, bool points) {
    Gltf *gltf = mesh.gltf;
    Transform identity = transform_identity();
    GltfMesh own = {0}, *built = pose->is_baked || pose->weights.json != gltf_member(mesh, "weights").json
                                     ? &own
                                     : &gltf->meshes[mesh.index];
    if (points) return gltf_add_mesh(mesh, pose, true);
    if (!built->is_built && !build_mesh(mesh, pose, &built->index)) return false;
    built->is_built = true;
    return reader_add_instance(gltf->reader, built->index, pose->is_baked ? &identity : &pose->to_model);
}

/* EXT_mesh_gpu_instancing lists transforms within the node's own. */
static bool place_copies(GltfValue attributes, GltfValue mesh, GltfPose pose, bool points) {
    static const char *const keys[] = {"TRANSLATION", "ROTATION", "SCALE"};
    GltfAccessor parts[3];
    size_t count = 0;
    for (size_t k = 0; k < 3; k++) {
        if (!gltf_accessor(attributes, keys[k], 3 + k % 2, 3 + k % 2, count, &parts[k])) return false;
        if (count == 0) count = parts[k].count;
    }
    const Transform outer = pose.to_model;
    for (size_t i = 0; i < count; i++) {
        double numbers[3][4] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
        for (size_t k = 0; k < 3; k++)
            if (i < parts[k].count) gltf_read_element(&parts[k], i, numbers[k]);
        Transform local = compose(numbers[0], numbers[1], numbers[2]);
        pose.to_model = transform_then(&local, &outer);
        if (!reader_spend(mesh.gltf->reader, 1) || !place_mesh(mesh, &pose, points)) return false;
    }
    return count > 0 || place_mesh(mesh, &pose, points);
}

static bool place_visit(Gltf *gltf, const NodeVisit *visit, bool points) {
    GltfValue node = gltf_item(gltf, "nodes", visit->node), mesh = gltf_follow(node, "mesh", "meshes");
    GltfValue skin = gltf_follow(node, "skin", "skins");
    GltfPose pose = {.weights = gltf_member(gltf_member(node, "weights").json ? node : mesh, "weights"),
                     .to_model = visit->to_model,
                     .is_baked = points || skin.json};
    Transform *joints = NULL;
    bool ok = gltf_is_sound(gltf) && (!skin.json || find_joints(skin, &joints, &pose.joint_count));
    pose.joints = joints;
    ok = ok && place_copies(gltf_member(gltf_extension(node, "EXT_mesh_gpu_instancing"), "attributes"), mesh,
                            pose, points);
    free(joints);
    return ok;
}

static bool place_all(const NodeWalk *walk, bool points) {
    Gltf *gltf = walk->gltf;
    for (size_t i = 0; i < walk->visits.count; i++)
        if (!place_visit(gltf, &walk->visits.items[i], points)) return false;
    if (gltf_count(gltf->root, "nodes") > 0) return true;
    for (size_t i = 0, count = gltf_count(gltf->root, "meshes"); i < count; i++) {
        GltfValue mesh = gltf_item(gltf, "meshes", i);
        GltfPose pose = {.weights = gltf_member(mesh, "weights"), .to_model = transform_identity()};
        if (!place_mesh(mesh, &pose, points)) return false;
    }
    return true;
}

/* Points are drawn only where there is nothing else. */
static bool place_points(const NodeWalk *walk) {
    MeshBuilder *builder = &walk->gltf->reader->builder;
    builder->has_lines = walk->gltf->has_lines;
    if (builder->has_lines) return true;
    return place_all(walk, true) && gltf_pad_channels(builder) &&
           (builder->vertices.count > 0 || fault_at(&builder->fault, 0, "the file's scene shows no mesh"));
}

bool gltf_place_scene(Gltf *gltf) {
    NodeWalk walk = {.gltf = gltf};
    bool ok = visit_scene(&walk) && place_all(&walk, false) &&
              (gltf->reader->assembly->instances.count > 0 || place_points(&walk));
    free(walk.visits.items);
    return ok && gltf_is_sound(gltf);
}

#endif
