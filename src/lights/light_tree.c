/* Builds the light tree on the shape of a BVH over the sources. */
#include "lights/light_tree.h"

#include <stdlib.h>

/* One source, or all that are under a node. */
typedef struct Cluster {
    Bounds bounds;
    Vec3 axis;
    double spread; /* radians */
    double power, steady_power;
} Cluster;

typedef struct LightTreeBuilder {
    LightTree *tree;
    const SourceList *list;
    const BvhNode *bvh;
    double gain; /* brings the powers into the range of floats */
} LightTreeBuilder;

static Bounds bounds_in_tree(const void *owner, uint32_t index) {
    const SourceList *list = owner;
    const LightSource *source = &list->sources.items[index];
    return source->kind == SOURCE_LAMP && source->lamp->is_sun ? bounds_empty()
                                                               : source_bounds(source, list->emitters.items);
}

/* A power is what the source gives a surface that faces it, in the units of a lamp, at a distance of 1 in the
 * tree's space. */
static Cluster cluster_of(const LightTreeBuilder *builder, uint32_t index) {
    const LightSource *source = &builder->list->sources.items[index];
    Cluster cluster = {bounds_in_tree(builder->list, index), vec3(0, 1, 0), VEC_PI / 2, 0, 0};
    double level = vec_dot(vec_abs(color_vec(source->radiance)), vec3(1, 1, 1)) * builder->gain,
           scale = builder->tree->scale, area;
    if (source->kind == SOURCE_LAMP) {
        *(source->lamp->falloff < 1 ? &cluster.steady_power : &cluster.power) =
            level * pow(scale, source->lamp->falloff);
        return cluster;
    }
    if (source->kind == SOURCE_SPHERE) {
        area = VEC_PI * source->sphere.radius * source->sphere.radius;
    } else if (source->kind == SOURCE_BOX || source->kind == SOURCE_CELL) {
        Vec3 size = bounds_size(source->box);
        area = (size.x * size.y + size.y * size.z + size.z * size.x) / 2 *
               pow(builder->list->emitters.items[source->emitter].volume_gain, -2.0 / 3);
    } else {
        Vec3 normal = vec_cross(source->flat.u, source->flat.v);
        area = vec_length(normal) / (source->kind == SOURCE_TRIANGLE ? 2 : 1);
        cluster.axis = vec_unit(normal);
        cluster.spread = 0;
    }
    cluster.power = level * area * scale * scale / VEC_PI;
    return cluster;
}

static void cluster_add(Cluster *cluster, const Cluster *more) {
    if (bounds_is_empty(cluster->bounds)) cluster->axis = more->axis;
    cluster->spread =
        greater(cluster->spread, acos(lesser(fabs(vec_dot(cluster->axis, more->axis)), 1)) + more->spread);
    cluster->bounds = bounds_union(cluster->bounds, more->bounds);
    cluster->power += more->power;
    cluster->steady_power += more->steady_power;
}

/* The faintest source keeps a chance, since nothing else finds a lamp. */
static float to_power(double power) {
    return power > 0 ? (float)greater(power, 1e-12) : 0;
}

static void set_slot(const LightTree *tree, LightNode *node, int slot, const Cluster *cluster) {
    Vec3 centre = vec_scale(vec_sub(bounds_centre(cluster->bounds), tree->origin), tree->scale),
         size = bounds_size(cluster->bounds);
    for (int axis = 0; axis < 3; axis++) {
        node->centre[axis][slot] = (float)centre.axis[axis];
        node->half[axis][slot] = (float)(size.axis[axis] * tree->scale / 2 + 1e-6);
        node->axis[axis][slot] = (float)cluster->axis.axis[axis];
    }
    node->spread[slot] = (float)sin(lesser(cluster->spread, VEC_PI / 2));
    node->power[slot] = to_power(cluster->power);
    node->steady_power[slot] = to_power(cluster->steady_power);
}

static bool add_node(const LightTreeBuilder *builder, const BvhNode *shape, uint32_t place, Cluster *whole) {
    LightTree *tree = builder->tree;
    uint32_t index = (uint32_t)tree->nodes.count;
    if (!array_push(&tree->nodes, (LightNode){.place = place})) return false;
    *whole = (Cluster){.bounds = bounds_empty()};
    for (int slot = 0; slot < BVH_WIDTH && shape->side[0][slot] <= shape->side[3][slot]; slot++) {
        uint32_t child = shape->child[slot], here = index * BVH_WIDTH + (uint32_t)slot;
        Cluster cluster;
        tree->nodes.items[index].child[slot] = child & BVH_ITEM ? child : (uint32_t)tree->nodes.count;
        if (child & BVH_ITEM) {
            cluster = cluster_of(builder, child & ~BVH_ITEM);
            tree->places[child & ~BVH_ITEM] = here;
        } else if (!add_node(builder, &builder->bvh[child], here, &cluster)) {
            return false;
        }
        set_slot(tree, &tree->nodes.items[index], slot, &cluster);
        cluster_add(whole, &cluster);
    }
    return true;
}

/* The BVH gets boxes in the tree's space, where none is too far for it. */
static Bounds bounds_for_bvh(const void *owner, uint32_t index) {
    const LightTreeBuilder *builder = owner;
    Bounds bounds = bounds_in_tree(builder->list, index);
    if (bounds_is_empty(bounds)) return bounds;
    const LightTree *tree = builder->tree;
    return bounds_padded((Bounds){vec_scale(vec_sub(bounds.low, tree->origin), tree->scale),
                                  vec_scale(vec_sub(bounds.high, tree->origin), tree->scale)},
                         1e-6);
}

bool light_tree_build(LightTree *tree, Context *context, const SourceList *list) {
    uint32_t count = (uint32_t)list->sources.count;
    Bounds all = bounds_empty();
    for (uint32_t i = 0; i < count; i++) {
        Bounds bounds = bounds_in_tree(list, i);
        if (bounds_is_empty(bounds)) continue;
        all = bounds_union(all, bounds);
        tree->lone = i;
        tree->count++;
    }
    if (tree->count <= 1) return true;
    double size = vec_reach(bounds_size(all));
    tree->origin = bounds_centre(all);
    tree->scale = 1 / (size > 0 ? size : bounds_reach(all) > 0 ? bounds_reach(all) : 1);

    LightTreeBuilder builder = {tree, list, NULL, 1};
    double total = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (bounds_is_empty(bounds_in_tree(list, i))) continue;
        Cluster cluster = cluster_of(&builder, i);
        total += cluster.power + cluster.steady_power;
    }
    builder.gain = total > 0 ? 1 / total : 1;
    Tree bvh = {0};
    if (!tree_build(&bvh, context, (TreeItems){count, bounds_for_bvh, &builder, NULL},
                    (AccelOptions){ACCEL_BVH, 0}))
        return false;
    builder.bvh = bvh.bvh;
    bool ok = (tree->places = calloc(count + 1, sizeof *tree->places)) &&
              add_node(&builder, bvh.bvh, 0, &(Cluster){0});
    tree_free(&bvh);
    return ok || diag_out_of_memory(context);
}

void light_tree_free(LightTree *tree) {
    free(tree->nodes.items);
    free(tree->places);
}
