/* Pictures of something other than light: albedo, normals, depth, work done, and the trees. */
#include "integrators/denoiser_guides.h"
#include "scene/camera.h"
#include "scene/interaction.h"
#include "shapes/model.h"

/* Cells are drawn down to this many pixels across. */
#define SMALLEST_CELL 24.0
/* The heat map runs from one step to two to the power of this. */
#define HOTTEST_LOG2 10.0

typedef struct Overlay {
    const Tracer *tracer;
    const Group *group; /* NULL inside a mesh or a Csg */
    Vec3 origin, direction;
    double travelled;
    int depth;
    int *shallowest; /* the depth of the highest cell with an edge on the ray */
} Overlay;

static Vec3 heat_color(double heat) {
    static const Vec3 stops[] = {
        {{0, 0, 0.1}}, {{0.3, 0.05, 0.55}}, {{0.8, 0.2, 0.35}}, {{1, 0.6, 0.05}}, {{1, 1, 0.85}}};
    double at = lesser(greater(heat, 0), 0.9999) * 4;
    int stop = (int)at;
    return vec_add(stops[stop], vec_scale(vec_sub(stops[stop + 1], stops[stop]), at - stop));
}

static void draw_cost(Integrator *integrator, EyeSamples *samples) {
    Column work = {0};
    integrator->tracer.work = &work;
    whitted_trace(integrator, samples);
    integrator->tracer.work = NULL;
    FOR_BITS (ray, samples->mask)
        vecs_set_ray(samples->radiance, ray, heat_color(log2(1 + work.ray[ray]) / HOTTEST_LOG2));
}

static double depth_level(const IntegratorSetup *setup, double distance, double depth) {
    if (setup->wants_distance) return distance;
    if (depth > setup->farthest) return 0.25 * setup->farthest / depth;
    return 1 - 0.75 * (depth - setup->nearest) / (setup->farthest - setup->nearest);
}

static void draw_geometry(Integrator *integrator, const Rays *rays, const Column *travelled,
                          EyeSamples *samples) {
    const IntegratorSetup *setup = integrator->setup;
    Hits hits;
    Interactions points;
    scene_intersect(&integrator->tracer, NULL, rays, samples->mask, &hits);
    interactions_find(&integrator->tracer,
                      &(HitView){rays, travelled, &hits.distance, &hits.error_bound, &hits.best}, hits.found,
                      &points);
    samples->covered |= hits.found;
    FOR_BITS (ray, samples->mask) samples->alpha.ray[ray] = (double)(hits.found >> ray & 1);
    FOR_BITS (ray, hits.found) {
        double distance = travelled->ray[ray] + hits.distance.ray[ray];
        double level =
            depth_level(setup, distance,
                        distance * vec_dot(vecs_ray(rays->direction, ray), setup->projection.view.ahead));
        Vec3 normal = vec_scale(vec_add(vecs_ray(points.normal, ray), vec3(1, 1, 1)), 0.5);
        vecs_set_ray(samples->radiance, ray, setup->pass == PASS_NORMAL ? normal : vec3(level, level, level));
    }
}

/* What shines or is behind everything shows its own colour, up to white, as other denoisers expect. */
static void draw_albedo(Integrator *integrator, EyeSamples *samples) {
    GuideSamples guides;
    guides_trace(integrator, samples, &guides);
    FOR_CHUNKS (c, samples->mask) {
        Vecs sum = vecs_add(guides.albedo[c], samples->radiance[c]);
        samples->radiance[c] = vecs_scale(sum, 1 / lanes_max(vecs_largest(sum), lanes(1)));
    }
}

static bool look_at_cell(void *user, const TreeCell *cell);

static void look_inside(const Overlay *outer, const Object *object, int depth) {
    Overlay inner = *outer;
    inner.depth = depth;
    inner.group = object->kind == OBJECT_INSTANCE ? object->pointer : NULL;
    if (object->to_local) {
        inner.origin = transform_point(object->to_local, outer->origin);
        inner.direction = transform_vector(object->to_local, outer->direction);
    }
    if (inner.group)
        tree_cells(&inner.group->tree, look_at_cell, &inner);
    else if (object->kind == OBJECT_CSG)
        tree_cells(&((const Csg *)object->pointer)->tree, look_at_cell, &inner);
    else if (object_model(object))
        tree_cells(&object_model(object)->tree, look_at_cell, &inner);
}

/* A point of a box's surface is on an edge if it is near two of the sides. */
static bool is_on_edge(Bounds box, Vec3 point, double width) {
    Vec3 gap = vec_min(vec_sub(point, box.low), vec_sub(box.high, point));
    return (gap.x < width) + (gap.y < width) + (gap.z < width) >= 2;
}

static bool look_at_cell(void *user, const TreeCell *cell) {
    const Overlay *overlay = user;
    int depth = overlay->depth + cell->depth;
    double enter = 0, leave = HUGE_VAL;
    if (depth >= *overlay->shallowest ||
        !bounds_clip_ray(cell->bounds, overlay->origin, overlay->direction, &enter, &leave))
        return false;
    double speed = vec_length(overlay->direction),
           width = speed * ray_cone_width(overlay->tracer, overlay->travelled + enter);
    if (vec_reach(bounds_size(cell->bounds)) < SMALLEST_CELL * width) return false;
    if (enter > 0 &&
        is_on_edge(cell->bounds, vec_add(overlay->origin, vec_scale(overlay->direction, enter)), width))
        *overlay->shallowest = depth;
    if (cell->is_item && overlay->group)
        look_inside(overlay, &overlay->group->objects.items[cell->item], depth);
    return true;
}

static void draw_tree(Integrator *integrator, const Rays *rays, const Column *travelled,
                      EyeSamples *samples) {
    static const Vec3 by_depth[] = {{{1, 1, 1}},       {{1, 0.1, 0.05}}, {{1, 0.7, 0}},
                                    {{0.1, 0.9, 0.1}}, {{0, 0.6, 1}},    {{0.8, 0.2, 1}}};
    whitted_trace(integrator, samples);
    FOR_BITS (ray, samples->mask) {
        int shallowest = INT32_MAX;
        Overlay overlay = {&integrator->tracer,
                           &integrator->scene->world,
                           vecs_ray(rays->origin, ray),
                           vecs_ray(rays->direction, ray),
                           travelled->ray[ray],
                           0,
                           &shallowest};
        tree_cells(&overlay.group->tree, look_at_cell, &overlay);
        if (shallowest == INT32_MAX) continue;
        double strength = greater(0.9 - 0.06 * shallowest, 0.3);
        Vec3 line = vec_scale(by_depth[(size_t)shallowest % COUNT_OF(by_depth)], strength);
        vecs_set_ray(samples->radiance, ray,
                     vec_add(vec_scale(vecs_ray(samples->radiance, ray), 1 - strength), line));
        samples->alpha.ray[ray] = 1;
    }
}

void pass_trace(Integrator *integrator, EyeSamples *samples) {
    const IntegratorSetup *setup = integrator->setup;
    Rays rays;
    Column travelled;
    camera_generate_rays(&setup->projection, &samples->sampler, &samples->x, &samples->y, samples->mask,
                         &rays, &travelled);
    if (setup->pass == PASS_ALBEDO)
        draw_albedo(integrator, samples);
    else if (setup->pass == PASS_COST)
        draw_cost(integrator, samples);
    else if (setup->pass == PASS_TREE)
        draw_tree(integrator, &rays, &travelled, samples);
    else
        draw_geometry(integrator, &rays, &travelled, samples);
}
