/* Takes rays through the scene's groups and instances to the shapes. */
#include "trace/tracer.h"

typedef struct Visit {
    const Group *group;
    const Rays *rays;
    Sink *sink;
    SinkMode opaque, clear;
    bool is_inside;  /* an instance, whose slack then serves for all that it holds */
    bool made_clear; /* by the surface of such an instance */
    double first_id;
} Visit;

static void visit_object(void *user, uint32_t item, Mask mask);

static void visit_group(Visit *visit, Mask mask) {
    tree_walk(&visit->group->tree, visit->rays, mask, &visit->sink->search,
              (Visitor){visit_object, visit, visit->opaque == SINK_NEAREST, visit->group->objects.items,
                        sizeof(Object)});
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
    Sink *sink = visit->sink;
    if (!visit->is_inside) sink->slack = object->reach * SLACK_OF_REACH;
    bool clear = object->is_clear | visit->made_clear;
    sink->mode = clear ? visit->clear : visit->opaque;
    sink->rank = visit->first_id + object->id + (clear ? 0 : RANK_OPAQUE);
    if (object->kind < SHAPE_KIND_COUNT)
        object_cross(object, visit->rays, mask, sink);
    else if (object->kind == OBJECT_CSG)
        csg_cross(object->pointer, visit->rays, mask, sink);
    else
        visit_instance(visit, object, mask);
}

ALWAYS_INLINE void search_among(Tracer *tracer, const Shortlist *shortlist, const Rays *rays, Mask mask,
                                Sink *sink, SinkMode opaque, SinkMode clear) {
    sink->search.alive = mask;
    sink->search.shortened = 0;
    sink->search.out_of_memory = false;
    sink->search.work = tracer->work;
    sink->search.context = tracer->scene->context;
    sink->scratch = &tracer->scratch;
    Visit visit = {
        .group = &tracer->scene->world, .rays = rays, .sink = sink, .opaque = opaque, .clear = clear};
    if (shortlist && shortlist->is_complete)
        for (int i = 0; i < shortlist->count; i++) visit_object(&visit, shortlist->objects[i], mask);
    else
        visit_group(&visit, mask);
    if (sink->search.out_of_memory) tracer->stage->out_of_memory = true;
}

void search_scene(Tracer *tracer, const Rays *rays, Mask mask, Sink *sink, SinkMode opaque, SinkMode clear) {
    search_among(tracer, NULL, rays, mask, sink, opaque, clear);
}

ALWAYS_INLINE void clear_hits(Sink *sink, const Rays *rays, Mask mask) {
    Hits *hits = sink->hits;
    hits->found = hits->tied = 0;
    FOR_CHUNKS (c, mask) {
        sink->search.far.chunk[c] = hits->distance.chunk[c] = lanes(RAY_ENDLESS);
        hits->slack.chunk[c] = hits->best.rank.chunk[c] = hits->best.part.chunk[c] = lanes(0);
        hits->origin_slack.chunk[c] = vecs_reach(rays->origin[c]) * SLACK_OF_REACH;
    }
}

void find_nearest_among(Tracer *tracer, const Shortlist *shortlist, const Rays *rays, Mask mask, Hits *hits) {
    Sink sink;
    sink.hits = hits;
    CALL_MASKED(clear_hits, mask, &sink, rays);
    search_among(tracer, shortlist, rays, mask, &sink, SINK_NEAREST, SINK_NEAREST);
}

void find_nearest(Tracer *tracer, const Rays *rays, Mask mask, Hits *hits) {
    find_nearest_among(tracer, NULL, rays, mask, hits);
}
