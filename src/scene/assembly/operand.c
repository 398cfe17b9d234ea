/* Adds operands to a Csg. A placed OBJECT is opened up, and its shapes become members like any other. */
#include <stdlib.h>
#include <string.h>

#include "scene/assembly/draft.h"
#include "shapes/model.h"

/* Faces of a mesh are flush within this many times the rounding of its file. */
enum { FLUSH_ROUNDINGS = 8 };

typedef struct Pending {
    Object object;
    uint32_t parent;
} Pending;

typedef struct Opener {
    Scene *scene;
    Csg *csg;
    ARRAY(Pending) stack;
} Opener;

static bool report_no_inside(const Scene *scene, const Object *object, const Model *model) {
    Context *context = scene->context;
    if (model) {
        size_t edges = model->mesh->open_edges;
        ShapeName name = scene_shape_name(scene, object);
        bool is_parametric = strcmp(name.text, "parametric") == 0;
        diag_error(context, object_span(object),
                   "this %s has no inside, so it cannot be used in CSG: it has %zu open edge%s",
                   is_parametric ? "surface" : "mesh", edges, edges == 1 ? "" : "s");
        diag_hint(context, "%s, or move it out of the CSG block",
                  is_parametric ? "make its borders meet" : "close its holes in a mesh editor");
    } else {
        diag_error(context, object_span(object), "%s %s has no inside, so it cannot be used in CSG",
                   shape_types[object->kind]->is_solid ? "an OPEN" : "a",
                   scene_shape_name(scene, object).text);
        diag_hint(context, "UNION, INTERSECTION and DIFFERENCE take solids; GROUP gathers any shapes");
    }
    return false;
}

static bool add_shape(Scene *scene, Csg *csg, uint32_t parent, Object object) {
    Model *model = object_model(&object);
    Bounds bounds;
    if (!scene_settle_shape(scene, &object, &bounds) || (model && !model_orient(model, scene->context)))
        return false;
    if (!object_is_solid(&object)) return report_no_inside(scene, &object, model);
    Transform to_world = object_to_world(&object);
    double rounding = model ? FLUSH_ROUNDINGS * model->mesh->rounding * transform_gain(&to_world) : 0;
    return csg_add_member(csg, parent, &object, rounding) || diag_out_of_memory(scene->context);
}

/* A copy of an object from inside `holder`, in the space that the holder gives it, and inheriting `outer`. */
static bool take_out(Scene *scene, Object *object, const Object *holder, MaterialId outer) {
    return scene_count_entry(scene, object_span(holder)) &&
           scene_move_object(scene, object, holder->to_local, false) &&
           (material_table_inherit(&scene->materials, &object->material, outer) ||
            diag_out_of_memory(scene->context));
}

/* The nodes keep their order, so each one's number grows by the same amount. Members that cut get the
 * holder's surface later, by way of what they cut. */
static bool add_csg(Scene *scene, Csg *csg, uint32_t parent, const Object *holder) {
    const Csg *inner = holder->pointer;
    uint32_t base = (uint32_t)csg->nodes.count, added;
    uint32_t cutter = UINT32_MAX; /* the outermost operand that cuts and holds the node */
    const CsgMember *member = inner->members.items;
    for (uint32_t i = 0; i < inner->nodes.count; i++) {
        const CsgNode *node = &inner->nodes.items[i];
        uint32_t above = i == 0 ? parent : base + node->parent;
        if (node->parent < cutter) cutter = csg_node_cuts(inner, i) ? i : UINT32_MAX;
        if (node->operation == CSG_MEMBER) {
            Object object = member->object;
            object.material = member++->own_material;
            if (!take_out(scene, &object, holder, cutter == UINT32_MAX ? holder->material : 0) ||
                !add_shape(scene, csg, above, object))
                return false;
        } else {
            if (!scene_count_entry(scene, object_span(holder))) return false;
            if (!csg_add_operation(csg, above, node->operation, &added))
                return diag_out_of_memory(scene->context);
        }
    }
    return true;
}

static bool open_instance(Opener *opener, Pending instance) {
    const Group *group = instance.object.pointer;
    uint32_t node;
    if (!csg_add_operation(opener->csg, instance.parent, CSG_UNION, &node) ||
        !array_reserve(&opener->stack, opener->stack.count + group->objects.count))
        return diag_out_of_memory(opener->scene->context);
    for (size_t i = group->objects.count; i-- > 0;) {
        Pending *inner = &opener->stack.items[opener->stack.count++];
        *inner = (Pending){group->objects.items[i], node};
        if (!take_out(opener->scene, &inner->object, &instance.object, instance.object.material))
            return false;
    }
    return true;
}

bool scene_add_operand(Scene *scene, Csg *csg, uint32_t parent, const Object *object) {
    Opener opener = {scene, csg, {0}};
    bool ok;
    for (Pending next = {*object, parent};; next = opener.stack.items[--opener.stack.count]) {
        ok = next.object.kind == OBJECT_INSTANCE ? open_instance(&opener, next)
             : next.object.kind == OBJECT_CSG    ? add_csg(scene, csg, next.parent, &next.object)
                                                 : add_shape(scene, csg, next.parent, next.object);
        ok = ok && !context_cancelled(scene->context);
        if (!ok || opener.stack.count == 0) break;
    }
    free(opener.stack.items);
    return ok;
}
