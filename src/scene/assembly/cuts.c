/* Gives each cut the look of what it cuts.
 *
 * The bodies of a node are the members whose insides make up its own: those of all the operands of a union,
 * and of the first operand of anything else. */
#include "scene/assembly/cuts.h"

#include <stdlib.h>

#include "scene/assembly/draft.h"
#include "shapes/model.h"

#define NONE UINT32_MAX

typedef struct CutNode {
    uint32_t cut_in; /* the nearest operation above in which it is part of a later operand, or NONE */
    uint32_t body;   /* its first, or NONE */
    uint32_t end;    /* the first node past those under it */
    bool is_mixed;   /* its bodies differ in their looks */
} CutNode;

/* What a member's faces look like: `own`, over the look of the body of `over` that is there. */
typedef struct CutLook {
    MaterialId own;
    uint32_t over; /* a mixed operation, or NONE */
} CutLook;

typedef struct Cutting {
    Scene *scene;
    Csg *csg;
    CutNode *nodes;
    CutLook *looks; /* for each member */
    Tree tree;      /* over the members, once it is needed */
    /* The cutter in hand, and the bodies that it may meet. */
    const CsgMember *cutter;
    ARRAY(uint32_t) bodies;
    bool out_of_memory;
} Cutting;

/* A mesh shows its file's materials where the scene sets nothing. Its inside has that of its first face. */
static bool look_of_inside(Scene *scene, const Object *object, MaterialId *look) {
    if (object->kind != SHAPE_MESH) return true;
    const MeshShape *shape = object_shape(object);
    const uint32_t *material_of = shape->model->mesh->material_of;
    return !material_of || material_of[0] == MESH_NONE ||
           material_table_inherit(&scene->materials, look, shape->material_ids[material_of[0]]);
}

static bool survey_nodes(Cutting *cutting) {
    const Csg *csg = cutting->csg;
    CutNode *nodes = cutting->nodes;
    for (uint32_t i = 0; i < csg->nodes.count; i++) {
        uint32_t parent = csg->nodes.items[i].parent;
        nodes[i] = (CutNode){i == 0                  ? NONE
                             : csg_node_cuts(csg, i) ? parent
                                                     : nodes[parent].cut_in,
                             NONE, i + 1, false};
    }
    for (uint32_t i = 0; i < csg->members.count; i++) {
        const CsgMember *member = &csg->members.items[i];
        nodes[member->node].body = i;
        cutting->looks[i] = (CutLook){member->own_material, NONE};
        if (!look_of_inside(cutting->scene, &member->object, &cutting->looks[i].own)) return false;
    }
    for (uint32_t i = (uint32_t)csg->nodes.count - 1; i > 0; i--) {
        CutNode *node = &nodes[i], *parent = &nodes[csg->nodes.items[i].parent];
        if (parent->end < node->end) parent->end = node->end;
        if (csg_node_cuts(csg, i) || node->body == NONE) continue;
        parent->is_mixed |= node->is_mixed || (parent->body != NONE && cutting->looks[parent->body].own !=
                                                                           cutting->looks[node->body].own);
        parent->body = node->body;
    }
    return true;
}

/* Sets `face` to a cutter whose surface is `own` over that of a body. */
static bool dress(Cutting *cutting, Object *face, MaterialId own, uint32_t body) {
    Scene *scene = cutting->scene;
    const Object *cut = &cutting->csg->members.items[body].object;
    MaterialId under = cut->material;
    face->material = own;
    if (!look_of_inside(scene, cut, &under) ||
        !material_table_inherit(&scene->materials, &face->material, under))
        return diag_out_of_memory(scene->context);
    Bounds bounds;
    return scene_settle_shape(scene, face, &bounds);
}

static Bounds bounds_of_member(const void *csg, uint32_t index) {
    return ((const Csg *)csg)->members.items[index].bounds;
}

static void note_if_body(Cutting *cutting, uint32_t index) {
    uint32_t node = cutting->csg->members.items[index].node, operation = cutting->cutter->cut_node;
    if (node > operation && node < cutting->nodes[operation + 1].end &&
        cutting->nodes[node].cut_in == cutting->nodes[operation].cut_in &&
        !array_push(&cutting->bodies, index))
        cutting->out_of_memory = true;
}

static bool look_for_bodies(void *user, const TreeCell *cell) {
    Cutting *cutting = user;
    if (bounds_is_empty(bounds_overlap(cell->bounds, cutting->cutter->bounds))) return false;
    if (cell->is_item) note_if_body(cutting, cell->item);
    return true;
}

static int earlier_first(const void *a, const void *b) {
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

static bool find_bodies(Cutting *cutting, const CsgMember *cutter) {
    Context *context = cutting->scene->context;
    TreeItems members = {(uint32_t)cutting->csg->members.count, bounds_of_member, cutting->csg, NULL};
    if (!cutting->tree.item_count &&
        !tree_build(&cutting->tree, context, members, (AccelOptions){ACCEL_BVH, 0}))
        return false;
    cutting->cutter = cutter;
    cutting->bodies.count = 0;
    for (size_t i = 0; i < cutting->tree.endless.count; i++)
        note_if_body(cutting, cutting->tree.endless.items[i]);
    tree_cells(&cutting->tree, look_for_bodies, cutting);
    if (cutting->bodies.count)
        qsort(cutting->bodies.items, cutting->bodies.count, sizeof(uint32_t), earlier_first);
    return !cutting->out_of_memory || diag_out_of_memory(context);
}

static bool add_cut_faces(Cutting *cutting, uint32_t index, CutLook look) {
    Csg *csg = cutting->csg;
    CsgMember *cutter = &csg->members.items[index];
    cutter->cut_node = look.over;
    if (!find_bodies(cutting, cutter)) return false;
    cutter->first_cut = (uint32_t)csg->members.count + csg->cut_count;
    cutter->cut_count = (uint32_t)cutting->bodies.count;
    const CsgMember copy = *cutter;
    if (!array_reserve(&csg->members, (size_t)copy.first_cut + copy.cut_count))
        return diag_out_of_memory(cutting->scene->context);
    for (size_t i = 0; i < cutting->bodies.count; i++) {
        CsgMember *face = &csg->members.items[copy.first_cut + i];
        *face = copy;
        face->body = cutting->bodies.items[i];
        csg->cut_count++;
        if (!scene_count_entry(cutting->scene, object_span(&copy.object)) ||
            !dress(cutting, &face->object, look.own, face->body))
            return false;
    }
    return true;
}

/* A body comes before what cuts it, so its own look is settled by then. It may be part of a cutter itself. */
static bool settle_member(Cutting *cutting, uint32_t index) {
    CsgMember *member = &cutting->csg->members.items[index];
    uint32_t operation = cutting->nodes[member->node].cut_in;
    if (operation == NONE || cutting->nodes[operation].body == NONE) return true;
    uint32_t body = cutting->nodes[operation].body;
    if (!dress(cutting, &member->object, member->own_material, body)) return false;
    CutLook *look = &cutting->looks[index];
    *look = (CutLook){member->own_material, operation};
    if (!cutting->nodes[operation].is_mixed) {
        look->over = cutting->looks[body].over;
        if (!material_table_inherit(&cutting->scene->materials, &look->own, cutting->looks[body].own))
            return diag_out_of_memory(cutting->scene->context);
    }
    return look->over == NONE || add_cut_faces(cutting, index, *look);
}

bool cuts_find_surfaces(Scene *scene, Csg *csg) {
    if (csg->members.count == 0) return true;
    Cutting cutting = {.scene = scene,
                       .csg = csg,
                       .nodes = calloc(csg->nodes.count, sizeof(CutNode)),
                       .looks = calloc(csg->members.count, sizeof(CutLook))};
    bool ok = cutting.nodes && cutting.looks && survey_nodes(&cutting);
    if (!ok) diag_out_of_memory(scene->context);
    for (uint32_t i = 0; ok && i < csg->members.count; i++)
        ok = settle_member(&cutting, i) && !context_cancelled(scene->context);
    free(cutting.nodes);
    free(cutting.looks);
    free(cutting.bodies.items);
    tree_free(&cutting.tree);
    return ok;
}
