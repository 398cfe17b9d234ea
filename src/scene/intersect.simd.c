/* Takes rays through the scene's groups and instances to the shapes. */
#include "integrators/tracer.h"

typedef struct Visit {
    const Group *group;
    const Rays *rays;
    HitCollector *collector;
    CollectMode opaque, clear;
    bool is_inside;  /* an instance, whose error bound then serves for all that it holds */
    bool made_clear; /* by the surface of such an instance */
    double first_id;
} Visit;

static void visit_object(void *user, uint32_t item, Mask mask);

static void visit_group(Visit *visit, Mask mask) {
    tree_traverse(&visit->group->tree, visit->rays, mask, &visit->collector->traversal,
                  (Visitor){visit_object, visit, visit->opaque == COLLECT_NEAREST,
                            visit->group->objects.items, sizeof(Object)});
}

static __attribute__((noinline)) void visit_instance(const Visit *outer, const Object *instance, Mask mask) {
    Rays local;
    Visit inner = *outer;
    inner.group = instance->pointer;
    inner.rays = rays_transform(instance->to_local, outer->rays, mask, &local);
    inner.is_inside = true;
    inner.made_clear |= instance->is_clear;
    inner.first_id += instance->id;
    visit_group(&inner, mask);
}

static void visit_object(void *user, uint32_t item, Mask mask) {
    const Visit *visit = user;
    const Object *object = &visit->group->objects.items[item];
    HitCollector *collector = visit->collector;
    if (!visit->is_inside) collector->error_bound = object->reach * ERROR_PER_REACH;
    bool clear = object->is_clear | visit->made_clear;
    collector->mode = clear ? visit->clear : visit->opaque;
    collector->rank = visit->first_id + object->id + (clear ? 0 : RANK_OPAQUE);
    if (object->kind < SHAPE_KIND_COUNT)
        object_intersect(object, visit->rays, mask, collector);
    else if (object->kind == OBJECT_CSG)
        csg_intersect(object->pointer, visit->rays, mask, collector);
    else
        visit_instance(visit, object, mask);
}

ALWAYS_INLINE void search_among(Tracer *tracer, const Shortlist *shortlist, const Rays *rays, Mask mask,
                                HitCollector *collector, CollectMode opaque, CollectMode clear) {
    collector->traversal.alive = mask;
    collector->traversal.shortened = 0;
    collector->traversal.out_of_memory = false;
    collector->traversal.work = tracer->work;
    collector->traversal.context = tracer->scene->context;
    collector->scratch = &tracer->scratch;
    Visit visit = {.group = &tracer->scene->world,
                   .rays = rays,
                   .collector = collector,
                   .opaque = opaque,
                   .clear = clear};
    if (shortlist && shortlist->is_complete)
        for (int i = 0; i < shortlist->count; i++) visit_object(&visit, shortlist->objects[i], mask);
    else
        visit_group(&visit, mask);
    if (collector->traversal.out_of_memory) tracer->stage->out_of_memory = true;
}

void search_scene(Tracer *tracer, const Rays *rays, Mask mask, HitCollector *collector, CollectMode opaque,
                  CollectMode clear) {
    search_among(tracer, NULL, rays, mask, collector, opaque, clear);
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

void find_nearest_among(Tracer *tracer, const Shortlist *shortlist, const Rays *rays, Mask mask, Hits *hits) {
    HitCollector collector;
    collector.hits = hits;
    CALL_MASKED(clear_hits, mask, &collector, rays);
    search_among(tracer, shortlist, rays, mask, &collector, COLLECT_NEAREST, COLLECT_NEAREST);
}

void find_nearest(Tracer *tracer, const Rays *rays, Mask mask, Hits *hits) {
    find_nearest_among(tracer, NULL, rays, mask, hits);
}
