/* Takes rays through the scene's groups and instances to the shapes. */
#include "scene/intersect.h"

#include "shapes/batch.h"
#include "shapes/mesh_intersect.h"
#include "shapes/mesh_union.h"

typedef struct GroupVisit {
    const Group *group;
    const Rays *rays;
    HitCollector *collector;
    CollectMode opaque, clear;
    bool is_inside;  /* an instance, whose error bound then serves for all that it holds */
    bool made_clear; /* by the surface of such an instance */
    double first_id;
    Pairs *waiting; /* visits to opaque shapes of one kind; NULL if none may be put off */
} GroupVisit;

static void visit_object(void *user, uint32_t item, Mask mask);
static VisitEach visit_each_object;
static void intersect_waiting(const GroupVisit *visit);

static void visit_group(GroupVisit *visit, Mask mask) {
    Pairs waiting;
    waiting.count = 0;
    bool wants_one = visit->opaque != COLLECT_EACH && !visit->made_clear;
    visit->waiting = wants_one ? &waiting : NULL;
    const Group *group = visit->group;
    tree_traverse_each(wants_one && group->split_tree.bvh ? &group->split_tree : &group->tree, visit->rays,
                       mask, &visit->collector->traversal,
                       (Visitor){visit_object, visit, visit->opaque == COLLECT_NEAREST, group->objects.items,
                                 sizeof(Object)},
                       visit_each_object);
    if (waiting.count) intersect_waiting(visit);
    visit->waiting = NULL;
}

static __attribute__((noinline)) void visit_instance(const GroupVisit *outer, const Object *instance,
                                                     Mask mask) {
    Rays local;
    GroupVisit inner = *outer;
    inner.group = instance->pointer;
    inner.rays = rays_transform(instance->to_local, outer->rays, mask, &local);
    inner.is_inside = true;
    inner.made_clear |= instance->is_clear;
    inner.first_id += instance->id;
    visit_group(&inner, mask);
}

/* Tells the collector whose crossings come next. */
ALWAYS_INLINE HitCollector *collector_for(const GroupVisit *visit, const Object *object) {
    HitCollector *collector = visit->collector;
    if (!visit->is_inside) collector->error_bound = object->reach * ERROR_PER_REACH;
    bool clear = object->is_clear | visit->made_clear;
    collector->mode = clear ? visit->clear : visit->opaque;
    collector->rank = visit->first_id + object->id + (clear ? 0 : RANK_OPAQUE);
    return collector;
}

/* Fills a chunk of a batch with the waiting pairs' shapes, and their rays as rays_transform gives them. */
ALWAYS_INLINE void fill_batch(const GroupVisit *visit, int c, Batch *batch) {
    static const Transform unmoved = {{{0}}};
    const void *to_local[LANE_COUNT];
    Bits moved = 0;
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        const Object *object = &visit->group->objects.items[visit->waiting->items[c * LANE_COUNT + lane]];
        batch->shapes[c * LANE_COUNT + lane] = object_shape(object);
        to_local[lane] = object->to_local ? object->to_local : &unmoved;
        moved |= (Bits)(object->to_local != NULL) << lane;
    }
    pairs_gather_rays(visit->waiting, c, visit->rays, &batch->rays);
    if (!moved) return;
    Lanes origin[3], direction[3];
    for (size_t row = 0; row < 3; row++) {
        Vecs factors = vecs_gather(to_local, row * sizeof unmoved.m[0]);
        origin[row] = vecs_dot(factors, batch->rays.origin[c]) +
                      lanes_gather(to_local, row * sizeof unmoved.m[0] + 3 * sizeof(double));
        direction[row] = vecs_dot(factors, batch->rays.direction[c]);
    }
    vecs_put(&batch->rays.origin[c], moved, (Vecs){origin[0], origin[1], origin[2]});
    vecs_put(&batch->rays.direction[c], moved, (Vecs){direction[0], direction[1], direction[2]});
}

static __attribute__((noinline)) void intersect_waiting(const GroupVisit *visit) {
    const Object *objects = visit->group->objects.items;
    const Pairs *pairs = visit->waiting;
    Batch batch;
    batch.mask = pairs_take(visit->waiting);
    batch.found = batch.unsettled = 0;
    FOR_CHUNKS (c, batch.mask) fill_batch(visit, c, &batch);
    shape_types[objects[pairs->items[0]].kind]->intersect_batch(&batch);
    FOR_BITS (i, batch.found)
        collector_add_one(collector_for(visit, &objects[pairs->items[i]]), pairs->rays[i],
                          batch.distance.ray[i], batch.part.ray[i]);
    FOR_BITS (i, batch.unsettled) {
        const Object *object = &objects[pairs->items[i]];
        object_intersect(object, visit->rays, mask_of_ray(pairs->rays[i]), collector_for(visit, object));
    }
}

ALWAYS_INLINE bool may_wait(const GroupVisit *visit, const Object *object, Mask mask) {
    const Pairs *waiting = visit->waiting;
    return shape_types[object->kind]->intersect_batch && waiting && !object->is_clear && pairs_suit(mask) &&
           (!waiting->count || visit->group->objects.items[waiting->items[0]].kind == object->kind);
}

static void visit_object(void *user, uint32_t item, Mask mask) {
    const GroupVisit *visit = user;
    const Object *object = &visit->group->objects.items[item];
    if (object->kind < SHAPE_KIND_COUNT && may_wait(visit, object, mask)) {
        if (pairs_add(visit->waiting, item, mask)) intersect_waiting(visit);
        return;
    }
    HitCollector *collector = collector_for(visit, object);
    if (object->kind < SHAPE_KIND_COUNT)
        object_intersect(object, visit->rays, mask, collector);
    else if (object->kind == OBJECT_CSG)
        csg_intersect(object->pointer, visit->rays, mask, collector);
    else
        visit_instance(visit, object, mask);
}

/* The model of an opaque mesh whose triangles can be intersected as they are; else NULL. */
ALWAYS_INLINE const Model *plain_model(const GroupVisit *visit, const Object *object) {
    if (object->kind != SHAPE_MESH || object->is_clear || visit->made_clear) return NULL;
    const Model *model = ((const MeshShape *)object_shape(object))->model;
    return mesh_needs_union(model->mesh, visit->collector) ? NULL : model;
}

/* Rays at different placements of one model go through its tree together, each in its own space. Gives those
 * of `mask` that did. */
static __attribute__((noinline)) Mask visit_placements(const GroupVisit *visit, const Model *model,
                                                       const WordColumn *items, Mask mask) {
    Rays local;
    Placements placements;
    Mask taken = 0;
    FOR_CHUNKS (c, mask) local.origin[c] = local.direction[c] = vecs_grey(lanes(1));
    FOR_BITS (ray, mask) {
        const Object *object = &visit->group->objects.items[items->ray[ray]];
        if (plain_model(visit, object) != model) continue;
        Vec3 origin = vecs_ray(visit->rays->origin, ray), direction = vecs_ray(visit->rays->direction, ray);
        vecs_set_ray(local.origin, ray,
                     object->to_local ? transform_point(object->to_local, origin) : origin);
        vecs_set_ray(local.direction, ray,
                     object->to_local ? transform_vector(object->to_local, direction) : direction);
        placements.rank.ray[ray] = visit->first_id + object->id + RANK_OPAQUE;
        placements.error_bound.ray[ray] =
            visit->is_inside ? visit->collector->error_bound : object->reach * ERROR_PER_REACH;
        taken |= mask_of_ray(ray);
    }
    mesh_intersect(model, &local, taken, &placements, visit->collector);
    return taken;
}

static void visit_each_object(void *user, const WordColumn *items, Mask mask) {
    const GroupVisit *visit = user;
    for (Mask same; mask; mask &= ~same) {
        uint32_t item = items->ray[first_bit(mask)];
        visit->collector->mode = visit->opaque;
        const Model *model = plain_model(visit, &visit->group->objects.items[item]);
        if (model)
            same = visit_placements(visit, model, items, mask);
        else
            visit_object(user, item, same = word_column_equal(items, item, mask));
    }
}

ALWAYS_INLINE void collector_begin(Tracer *tracer, Mask mask, HitCollector *collector) {
    collector->traversal.alive = mask;
    collector->traversal.shortened = 0;
    collector->traversal.out_of_memory = false;
    collector->traversal.rays_diverge = tracer->rays_diverge;
    collector->traversal.work = tracer->work;
    collector->traversal.context = tracer->scene->context;
    collector->scratch = &tracer->scratch;
}

ALWAYS_INLINE void collect_among(Tracer *tracer, const Shortlist *shortlist, const Rays *rays, Mask mask,
                                 HitCollector *collector, CollectMode opaque, CollectMode clear) {
    collector_begin(tracer, mask, collector);
    GroupVisit visit = {.group = &tracer->scene->world,
                        .rays = rays,
                        .collector = collector,
                        .opaque = opaque,
                        .clear = clear};
    if (shortlist && shortlist->is_complete)
        for (int i = 0; i < shortlist->count; i++) visit_object(&visit, shortlist->objects[i], mask);
    else
        visit_group(&visit, mask);
    if (collector->traversal.out_of_memory) tracer->out_of_memory = true;
}

void scene_collect(Tracer *tracer, const Rays *rays, Mask mask, HitCollector *collector, CollectMode opaque,
                   CollectMode clear) {
    collect_among(tracer, NULL, rays, mask, collector, opaque, clear);
}

ALWAYS_INLINE void clear_hits(HitCollector *collector, const Rays *rays, Mask mask) {
    Hits *hits = collector->hits;
    hits->found = hits->tied = 0;
    FOR_CHUNKS (c, mask) {
        collector->traversal.far.chunk[c] = hits->distance.chunk[c] = lanes(RAY_ENDLESS);
        hits->error_bound.chunk[c] = hits->best.rank.chunk[c] = hits->best.part.chunk[c] = lanes(0);
        hits->origin_error.chunk[c] = vecs_reach(rays->origin[c]) * ERROR_PER_REACH;
    }
}

void scene_intersect(Tracer *tracer, const Shortlist *shortlist, const Rays *rays, Mask mask, Hits *hits) {
    HitCollector collector;
    collector.hits = hits;
    CALL_MASKED(clear_hits, mask, &collector, rays);
    collect_among(tracer, shortlist, rays, mask, &collector, COLLECT_NEAREST, COLLECT_NEAREST);
}

void scene_intersect_object(Tracer *tracer, const PlacedObject *placed, const Rays *rays, Mask mask,
                            Hits *hits) {
    HitCollector collector;
    collector.hits = hits;
    clear_hits(&collector, rays, mask);
    collector_begin(tracer, mask, &collector);
    Rays local;
    GroupVisit visit = {.group = placed->group,
                        .rays = rays_transform(&placed->to_group, rays, mask, &local),
                        .collector = &collector,
                        .opaque = COLLECT_NEAREST,
                        .clear = COLLECT_NEAREST,
                        .first_id = placed->first_id};
    visit_object(&visit, placed->index, mask);
    if (collector.traversal.out_of_memory) tracer->out_of_memory = true;
}
