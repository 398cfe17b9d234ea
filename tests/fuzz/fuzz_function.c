/* Compiles any bytes as the body of a FUNCTION of x, y and z, and sends rays through its ISOSURFACE. */
#include <stdlib.h>
#include <string.h>

#include "eval/script.h"
#include "scene/scene.h"
#include "shapes/collector.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

typedef struct Tally {
    HitCollector collector; /* first, so that its address is this one's */
    const Object *object;
    const Rays *rays;
    Bits odd;
} Tally;

/* Every crossing has a distance and a normal that are numbers. */
static void count_crossing(HitCollector *collector, const Intersections *crossings) {
    Tally *tally = (Tally *)collector;
    NormalQuery query = {.bits = crossings->bits,
                         .origin = tally->rays->origin[0],
                         .direction = tally->rays->direction[0],
                         .distance = crossings->distance,
                         .part = crossings->part};
    shape_types[SHAPE_ISOSURFACE]->normal(object_shape(tally->object), &query);
    FOR_BITS (lane, crossings->bits)
        if (!isfinite(crossings->distance[lane]) || !isfinite(vec_length(vecs_lane(&query.normal, lane))))
            abort();
    tally->odd ^= crossings->bits;
}

/* One ray goes through the origin along an axis, where most functions have their faults. */
static void cross_in_pairs(Context *context, const Object *object) {
    Rays rays = {.origin = {vecs(vec3(-3, 0, 0))}, .direction = {vecs(vec3(1, 0, 0))}};
    vecs_set_lane(&rays.origin[0], 1, vec3(2.1, 3, -2.7));
    vecs_set_lane(&rays.direction[0], 1, vec3(-0.5, -0.7, 0.6));
    Tally tally = {
        {.traversal.context = context, .mode = COLLECT_EACH, .each = count_crossing}, object, &rays, 0};
    shape_types[SHAPE_ISOSURFACE]->intersect(object_shape(object), &rays, 3, &tally.collector);
    if (tally.odd) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static const char head[] = "FUNCTION f(x, y, z) = ", tail[] = "\nISOSURFACE f  -1 -1 -1  1 1 1";
    Context context;
    context_init(&context);
    context.files.sealed = true;
    context.limits = limit_defaults(true);
    context.limits.of[LIMIT_STEPS] = 1100000;
    context.limits.of[LIMIT_RECURSION] = 50;
    context.limits.of[LIMIT_NESTING] = 50;
    context.limits.of[LIMIT_OPERATIONS] = 200;
    context.limits.of[LIMIT_MARCH] = 16;

    Assets *assets = assets_new();
    Scene *scene = assets ? scene_new(&context, assets) : NULL;
    Script *script = scene ? script_new(&context, scene, 0, 0) : NULL;
    FileData text = {calloc(sizeof head + size + sizeof tail + FILE_PADDING, 1),
                     strlen(head) + size + strlen(tail)};
    if (!script || !text.bytes) abort();
    memcpy(mempcpy(stpcpy(text.bytes, head), bytes, size), tail, sizeof tail);
    bool ok = script_run(script, "fuzz", NULL, text);
    if (ok == (context.diagnostics.errors > 0)) abort();
    for (size_t i = 0; ok && i < scene->world.objects.count; i++)
        if (scene->world.objects.items[i].kind == SHAPE_ISOSURFACE)
            cross_in_pairs(&context, &scene->world.objects.items[i]);
    script_free(script);
    scene_free(scene);
    assets_free(assets);
    context_free(&context);
    return 0;
}
