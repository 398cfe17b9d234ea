/* A scene for a test. */
#include "rig.h"

#include <stdlib.h>

#include "eval/script.h"
#include "scene/interaction.h"

typedef struct Distances {
    HitCollector collector;
    double *distances;
    size_t count, room;
} Distances;

static void keep_message(void *user, const Diagnostic *diagnostic) {
    Rig *rig = user;
    size_t used = strlen(rig->messages);
    snprintf(rig->messages + used, sizeof rig->messages - used, "%s", diagnostic->text);
}

void rig_begin(Rig *rig) {
    context_init(&rig->context);
    rig->context.diagnostics.receive = keep_message;
    rig->context.diagnostics.user = rig;
    rig->messages[0] = '\0';
    rig->counts = (RayCounts){0};
    assert_non_null(rig->assets = assets_new());
    assert_non_null(rig->scene = scene_new(&rig->context, rig->assets));
}

void rig_finish(Rig *rig, AccelKind accel) {
    if (!scene_finish(rig->scene) || !scene_build_trees(rig->scene, (AccelOptions){accel, 0}))
        fail_msg("%s", rig->messages);
}

void rig_load(Rig *rig, AccelKind accel, const char *format, ...) {
    enum { ROOM = 8000 };
    FileData text = {calloc(ROOM + FILE_PADDING, 1), 0};
    assert_non_null(text.bytes);
    va_list values;
    va_start(values, format);
    text.size = (size_t)vsnprintf(text.bytes, ROOM, format, values);
    va_end(values);
    assert_true(text.size < ROOM);

    rig_begin(rig);
    Script *script = script_new(&rig->context, rig->scene, 0, 0);
    assert_non_null(script);
    if (!script_run(script, "test.scn", NULL, text)) fail_msg("%s", rig->messages);
    script_free(script);
    rig_finish(rig, accel);
}

void rig_end(Rig *rig) {
    scene_free(rig->scene);
    assets_free(rig->assets);
    context_free(&rig->context);
}

RigHit rig_cast(Rig *rig, Vec3 origin, Vec3 direction) {
    Tracer tracer = {.scene = rig->scene, .cone_spread = 1e-6};
    Rays rays = {.origin = {vecs(origin)}, .direction = {vecs(vec_unit(direction))}};
    Hits hits;
    Interactions points;
    scene_intersect(&tracer, NULL, &rays, 1, &hits);
    interactions_find(&tracer,
                      &(HitView){&rays, &(Column){.ray = {0}}, &hits.distance, &hits.error_bound, &hits.best},
                      hits.found, &points);
    tracer_free(&tracer);
    if (!hits.found) return (RigHit){0};
    return (RigHit){true, points.boundaries.entering != 0, hits.distance.ray[0], vecs_ray(points.normal, 0)};
}

bool rig_packet_meets(Rig *rig, Vec3 origin, Vec3 direction) {
    Tracer tracer = {.scene = rig->scene, .cone_spread = 1e-6};
    Rays rays;
    for (int c = 0; c < CHUNK_COUNT; c++) {
        rays.origin[c] = vecs(origin);
        rays.direction[c] = vecs(vec_unit(direction));
    }
    Hits hits;
    scene_intersect(&tracer, NULL, &rays, ALL_RAYS, &hits);
    tracer_free(&tracer);
    return hits.found != 0;
}

static void collect(HitCollector *collector, const Intersections *crossings) {
    Distances *found = (Distances *)collector;
    double distance = crossings->distance[0];
    if (!(distance > 0)) return;
    assert_true(found->count < found->room);
    size_t at = found->count++;
    for (; at > 0 && found->distances[at - 1] > distance; at--)
        found->distances[at] = found->distances[at - 1];
    found->distances[at] = distance;
}

size_t rig_crossings(Rig *rig, Vec3 origin, Vec3 direction, double *distances, size_t room) {
    Tracer tracer = {.scene = rig->scene, .cone_spread = 1e-6};
    Rays rays = {.origin = {vecs(origin)}, .direction = {vecs(direction)}};
    Distances collector = {.collector = {.each = collect, .traversal.far.chunk = {lanes(RAY_ENDLESS)}},
                           .room = room};
    collector.distances = distances;
    scene_collect(&tracer, &rays, 1, &collector.collector, COLLECT_EACH, COLLECT_EACH);
    tracer_free(&tracer);
    return collector.count;
}

float *rig_render(Rig *rig, Simd simd, Region region) {
    Image image = {region.width,
                   region.height,
                   3,
                   SAMPLE_FLOAT,
                   1,
                   calloc((size_t)region.width * (size_t)region.height, 3 * sizeof(float))};
    assert_non_null(image.pixels);
    assert_true(
        render_region(rig->scene, &(RenderOptions){.simd = simd, .region = region}, &image, &rig->counts));
    return image.pixels;
}

Region rig_whole(const Rig *rig) {
    return (Region){0, 0, rig->scene->settings.render.width, rig->scene->settings.render.height};
}

double draw_between(uint64_t *seed, double low, double high) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)((*seed ^ *seed >> 29) >> 11) * 0x1p-53;
}

Vec3 draw_point(uint64_t *seed, double reach) {
    Vec3 point;
    for (int axis = 0; axis < 3; axis++) point.axis[axis] = draw_between(seed, -reach, reach);
    return point;
}

void check_near(double got, double wanted, double tolerance, const char *file, int line) {
    if (!(fabs(got - wanted) <= tolerance))
        fail_msg("%s:%d: %.15g is not within %g of %.15g", file, line, got, tolerance, wanted);
}
