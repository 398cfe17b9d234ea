/* Pictures of something other than light: normals, depth, work done, and the trees. */
#include "integrators/tracer.h"
#include "shapes/model.h"

/* Cells are drawn down to this many pixels across. */
#define SMALLEST_CELL 24.0
/* The heat map runs from one step to two to the power of this. */
#define HOTTEST_LOG2 10.0

typedef struct Overlay {
    Tracer *tracer;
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

static void set_color(Tracer *tracer, int ray, Vec3 color) {
    vecs_set_lane(&tracer->color[ray / LANE_COUNT], ray % LANE_COUNT, color);
}

static void draw_cost(Tracer *tracer, Packet *packet) {
    Column work = {0};
    tracer->work = &work;
    shoot_ray(tracer, packet);
    tracer->work = NULL;
    FOR_BITS (ray, packet->mask) set_color(tracer, ray, heat_color(log2(1 + work.ray[ray]) / HOTTEST_LOG2));
}

/* Floats get the distance itself. */
static double depth_level(const Stage *stage, double distance, double depth) {
    if (stage->image->type == SAMPLE_FLOAT) return distance;
    if (depth > stage->farthest) return 0.25 * stage->farthest / depth;
    return 1 - 0.75 * (depth - stage->nearest) / (stage->farthest - stage->nearest);
}

static void draw_geometry(Tracer *tracer, const Packet *packet) {
    const Stage *stage = tracer->stage;
    Hits hits;
    Interactions points;
    find_nearest(tracer, &packet->rays, packet->mask, &hits);
    points_find(tracer,
                &(HitView){&packet->rays, &packet->travelled, &hits.distance, &hits.error_bound, &hits.best},
                hits.found, &points);
    tracer->covered |= hits.found;
    FOR_BITS (ray, hits.found) {
        double distance = packet->travelled.ray[ray] + hits.distance.ray[ray];
        double level = depth_level(
            stage, distance, distance * vec_dot(vecs_ray(packet->rays.direction, ray), stage->view.ahead));
        Vec3 normal = vec_scale(vec_add(vecs_ray(points.normal, ray), vec3(1, 1, 1)), 0.5);
        set_color(tracer, ray, stage->options.pass == PASS_NORMAL ? normal : vec3(level, level, level));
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

static void draw_tree(Tracer *tracer, Packet *packet) {
    static const Vec3 by_depth[] = {{{1, 1, 1}},       {{1, 0.1, 0.05}}, {{1, 0.7, 0}},
                                    {{0.1, 0.9, 0.1}}, {{0, 0.6, 1}},    {{0.8, 0.2, 1}}};
    shoot_ray(tracer, packet);
    FOR_BITS (ray, packet->mask) {
        int shallowest = INT32_MAX;
        Overlay overlay = {tracer,
                           &tracer->scene->world,
                           vecs_ray(packet->rays.origin, ray),
                           vecs_ray(packet->rays.direction, ray),
                           packet->travelled.ray[ray],
                           0,
                           &shallowest};
        tree_cells(&overlay.group->tree, look_at_cell, &overlay);
        if (shallowest == INT32_MAX) continue;
        double strength = greater(0.9 - 0.06 * shallowest, 0.3);
        Vec3 line = vec_scale(by_depth[(size_t)shallowest % COUNT_OF(by_depth)], strength);
        set_color(tracer, ray, vec_add(vec_scale(vecs_ray(tracer->color, ray), 1 - strength), line));
        tracer->covered |= tracer->transparent ? mask_of_ray(ray) : 0;
    }
}

void shoot_pass(Tracer *tracer, Packet *packet) {
    Pass pass = tracer->stage->options.pass;
    if (pass == PASS_COST)
        draw_cost(tracer, packet);
    else if (pass == PASS_TREE)
        draw_tree(tracer, packet);
    else
        draw_geometry(tracer, packet);
}
