/* Goes through a scene's shapes, and puts a close box round each one, or round each of its own parts. */
#include "scene/thin/gaps.h"
#include "shapes/cone.h"
#include "shapes/model.h"
#include "shapes/prism.h"
#include "shapes/profile.h"
#include "shapes/tube.h"

enum {
    MOST_STEPS = 1 << 20, /* among triangles, links and what is inside instances */
    MOST_CHORDS = 256,    /* of a ring */
    AREA_SAMPLES = 256,   /* of a surface's triangles, to estimate its area */
    SHORTEST_SOUP = 16,   /* so many triangles in a row are taken for one surface */
    SLIVER_LENGTH = 3,    /* in footprints */
    SLIVER_ASPECT = 8
};

/* A surface whose area is less than this share of its squared diagonal is mostly holes, like a wire frame. */
#define SPARSE_AREA 0.1
/* In radians: a profile that turns so far has turned back. */
#define RIM_TURN 2.6

typedef struct ThinSearch {
    ThinJudge judge;
    size_t steps_left;
    OrientedBox last_panel; /* zeroed if there was none */
} ThinSearch;

static bool take_steps(ThinSearch *search, size_t steps) {
    if (steps > search->steps_left) return false;
    search->steps_left -= steps;
    return true;
}

static Vec3 column_of(const Transform *transform, int i) {
    return vec3(transform->m[0][i], transform->m[1][i], transform->m[2][i]);
}

/* The box round a shape, with its axes along and across these vectors of the world. */
static OrientedBox box_round(const Object *object, const Transform *to_world, Vec3 along, Vec3 across) {
    OrientedBox box = oriented_box_along(along, across);
    Transform to_axes = oriented_box_space(&box, to_world);
    Bounds bounds =
        object->kind == OBJECT_INSTANCE ? transform_bounds(&to_axes, ((const Group *)object->pointer)->bounds)
        : object->kind == OBJECT_CSG    ? transform_bounds(&to_axes, ((const Csg *)object->pointer)->bounds)
                                        : shape_types[object->kind]->bounds(object_shape(object), &to_axes);
    oriented_box_fit(&box, bounds);
    return box;
}

static OrientedBox box_along_own_axes(const Object *object, const Transform *to_world) {
    return box_round(object, to_world, column_of(to_world, 0), column_of(to_world, 1));
}

static bool box_is_finite(const OrientedBox *box) {
    return box->half.x >= 0 && isfinite(box->half.x + box->half.y + box->half.z);
}

/* Along a polygon's longest side, and in its plane. */
static OrientedBox box_round_corners(const Vec3 *corners, size_t count, const Transform *to_world) {
    Vec3 along = vec3(0, 0, 0), across = along;
    for (size_t i = 0; i < count; i++) {
        Vec3 side = transform_vector(to_world, vec_sub(corners[(i + 1) % count], corners[i]));
        if (vec_dot(side, side) <= vec_dot(along, along)) continue;
        along = side;
        across = transform_vector(to_world, vec_sub(corners[(i + 2) % count], corners[i]));
    }
    OrientedBox box = oriented_box_along(along, across);
    Transform to_axes = oriented_box_space(&box, to_world);
    Bounds bounds = bounds_empty();
    for (size_t i = 0; i < count; i++) bounds = bounds_with(bounds, transform_point(&to_axes, corners[i]));
    oriented_box_fit(&box, bounds);
    return box;
}

/* The triangles of a mesh, or else a run of shapes that are triangles. */
typedef struct TriangleRun {
    const Mesh *mesh;
    const Object *soup;
    size_t count;
    const Transform *to_world;
} TriangleRun;

/* Gives twice its area. */
static double placed_triangle(const TriangleRun *run, size_t index, Vec3 corners[3]) {
    if (run->mesh) {
        model_corners(run->mesh, (uint32_t)index, corners);
    } else {
        const Object *object = &run->soup[index];
        const Vec3 *own;
        shape_types[SHAPE_TRIANGLE]->corners(object_shape(object), &own);
        Transform to_group = object_to_world(object);
        for (int i = 0; i < 3; i++) corners[i] = transform_point(&to_group, own[i]);
    }
    for (int i = 0; i < 3; i++) corners[i] = transform_point(run->to_world, corners[i]);
    return vec_length(vec_cross(vec_sub(corners[1], corners[0]), vec_sub(corners[2], corners[0])));
}

static bool is_sparse(const TriangleRun *run) {
    size_t stride = run->count / AREA_SAMPLES + 1;
    Bounds bounds = bounds_empty();
    double area = 0;
    for (size_t i = 0; i < run->count; i += stride) {
        Vec3 corners[3];
        area += placed_triangle(run, i, corners) / 2 * (double)stride;
        for (int k = 0; k < 3; k++) bounds = bounds_with(bounds, corners[k]);
    }
    return area < SPARSE_AREA * vec_dot(bounds_size(bounds), bounds_size(bounds));
}

/* Small triangles are the rule in a fine mesh, and make nothing thin. So only slivers count, unless the whole
 * surface is sparse; and there, specks that lie together share one box. */
static void search_triangles(ThinSearch *search, const TriangleRun *run, IdRange ids) {
    ThinJudge *judge = &search->judge;
    if (!take_steps(search, run->count)) return;
    const Transform identity = transform_identity();
    const bool sparse = is_sparse(run);
    Vec3 last_speck = vec3(HUGE_VAL, 0, 0);
    judge->surface = ids;
    judge->cuts = false;
    for (size_t i = 0; i < run->count && !thin_judge_is_full(judge); i++) {
        Vec3 corners[3];
        double twice_area = placed_triangle(run, i, corners), squared = 0;
        for (int k = 0; k < 3; k++) {
            Vec3 side = vec_sub(corners[k], corners[(k + 1) % 3]);
            squared = greater(squared, vec_dot(side, side));
        }
        if (twice_area == 0 || (!sparse && squared < SLIVER_ASPECT * twice_area)) continue;
        double length = sqrt(squared), footprint = thin_footprint(judge->projection, corners[0]);
        if (run->soup) judge->id = ids.first + (double)i;
        if (sparse && length < footprint / 4) {
            if (vec_length(vec_sub(corners[0], last_speck)) < footprint / 4) continue;
            last_speck = corners[0];
            thin_judge_rod(judge, last_speck, last_speck, footprint / 4);
        } else if (sparse || length > SLIVER_LENGTH * footprint) {
            thin_judge_box(judge, box_round_corners(corners, 3, &identity));
        }
    }
    judge->surface = (IdRange){0, 0};
}

static void judge_local_rod(ThinJudge *judge, const Transform *to_world, Vec3 from, Vec3 to, double radius) {
    thin_judge_rod(judge, transform_point(to_world, from), transform_point(to_world, to), radius);
}

static void judge_local_taper(ThinJudge *judge, const Transform *to_world, Vec3 from, Vec3 to,
                              double from_radius, double to_radius) {
    thin_judge_taper(judge, (Vec3[]){transform_point(to_world, from), transform_point(to_world, to)},
                     (double[]){from_radius, to_radius});
}

static double placed_radius(double radius, const Transform *to_world) {
    return vec_reach(shape_ball_reach(radius, to_world));
}

static void search_tube(ThinSearch *search, const Tube *tube, const Transform *to_world) {
    if (!take_steps(search, tube->link_count)) return;
    double scale = placed_radius(1, to_world);
    for (const TubeLink *link = tube->links; link < tube->links + tube->link_count; link++)
        judge_local_taper(&search->judge, to_world, link->centre[0], link->centre[1], scale * link->radius[0],
                          scale * link->radius[1]);
}

static void search_cone(ThinJudge *judge, const Cone *cone, const Transform *to_world) {
    if (cone->slope == 0) return;
    Vec3 along = vec_scale(cone->axis, cone->half_length);
    double scale = vec_length(transform_vector(to_world, vec_unit(vec_perpendicular(cone->axis)))),
           growth = cone->slope * cone->half_length;
    judge_local_taper(judge, to_world, vec_sub(cone->centre, along), vec_add(cone->centre, along),
                      scale * (cone->radius - growth), scale * (cone->radius + growth));
}

/* A ring about the y axis through a point of radius and height, as chords that stray from it by an eighth of
 * a pixel. `radius` is the wire's, in the world. Gives the number of chords. */
static size_t judge_ring(ThinJudge *judge, const Transform *to_world, Vec3 through, double radius) {
    double pixel = projection_pixel_size(judge->projection, transform_point(to_world, vec3(0, through.y, 0))),
           major = through.x;
    int chords =
        (int)lesser(4 + 2 * VEC_PI * sqrt(placed_radius(greater(major, 0), to_world) / pixel), MOST_CHORDS);
    Vec3 from = through;
    for (int i = 1; i <= chords; i++) {
        double angle = 360.0 * i / chords;
        Vec3 to = vec3(major * cos_degrees(angle), through.y, major * sin_degrees(angle));
        judge_local_rod(judge, to_world, from, to, radius);
        from = to;
    }
    return (size_t)chords;
}

static void search_torus(ThinJudge *judge, const Object *object, const Transform *to_world) {
    const Transform identity = transform_identity();
    Vec3 corner = shape_types[SHAPE_TORUS]->bounds(object_shape(object), &identity).high;
    double radius = corner.y * placed_radius(1, to_world);
    if (radius < THIN_WIDTH * thin_footprint(judge->projection, transform_offset(to_world)))
        judge_ring(judge, to_world, vec3(corner.x - corner.y, 0, 0), radius);
}

/* Here the index of a step may go round more than once. */
static Vec3 step_along(const Profile *profile, size_t index) {
    const ProfileStep *step = &profile->steps[index % profile->count];
    return vec_sub(step->to, step->from);
}

static double turn_after(const Profile *profile, size_t index) {
    Vec3 a = step_along(profile, index), b = step_along(profile, index + 1);
    return atan2(vec_cross(a, b).z, vec_dot(a, b));
}

/* Where a profile turns back within a pixel or so, it makes a wire, a groove, or the rim of a wall or a fin.
 * `turn` and `length` are those of the bend between the steps `first` and `last`. */
static void search_rims(ThinSearch *search, const Profile *profile, const Transform *to_world, double scale) {
    ThinJudge *judge = &search->judge;
    double footprint =
        thin_footprint(judge->projection, transform_point(to_world, vec3(0, profile->tree.centre, 0))) /
        scale;
    double turn = 0, length = 0;
    for (size_t first = 0, last = 1; first < profile->count && last < 2 * (size_t)profile->count; last++) {
        turn += turn_after(profile, last - 1);
        if (first + 1 < last) length += vec_length(step_along(profile, last - 1));
        while (first + 1 < last && length > THIN_WIDTH * footprint) {
            turn -= turn_after(profile, first++);
            length -= vec_length(step_along(profile, first));
        }
        if (fabs(turn) < RIM_TURN) continue;
        Vec3 from = profile->steps[first % profile->count].to,
             to = profile->steps[last % profile->count].from, middle = vec_scale(vec_add(from, to), 0.5);
        double width = first + 1 < last ? vec_length(vec_sub(to, from)) : footprint / 4;
        if (middle.x > footprint &&
            !take_steps(search, judge_ring(judge, to_world, middle, scale * width / 2)))
            return;
        first = last;
        turn = length = 0;
    }
}

/* Stems, spikes and rims. */
static void search_lathe(ThinSearch *search, const Profile *profile, const Transform *to_world) {
    if (!take_steps(search, profile->count)) return;
    double scale = vec_length(column_of(to_world, 0));
    for (const ProfileStep *step = profile->steps; step < profile->steps + profile->count; step++) {
        double radius = greater(step->from.x, step->to.x);
        if (radius > 0 && fabs(step->to.y - step->from.y) > fabs(step->to.x - step->from.x))
            judge_local_taper(&search->judge, to_world, vec3(0, step->from.y, 0), vec3(0, step->to.y, 0),
                              scale * step->from.x, scale * step->to.x);
    }
    search_rims(search, profile, to_world, scale);
}

/* Where a point of the section is, at a height. */
static Vec3 prism_place(const Prism *prism, Point2 point, double y) {
    Point2 untwist = prism_untwist(prism, y);
    point = point2_scale(point2_rotate(point, (Point2){untwist.x, -untwist.y}), prism_scale(prism, y));
    return vec3(point.x, y, -point.y);
}

/* The rims of small lettering, and of other outlines that are all strokes. The mean width of those is twice
 * the area over the perimeter, and the finest are taken to be half of that. */
static void search_prism(ThinSearch *search, const Prism *prism, const Transform *to_world) {
    const SectionEdge *edges = prism->section.edges, *end = edges + prism->section.edge_count;
    if (!take_steps(search, prism->section.edge_count)) return;
    double twice_area = 0, perimeter = 0, scale = vec_length(column_of(to_world, 0));
    for (const SectionEdge *edge = edges; edge < end; edge++) {
        twice_area += edge->from.x * edge->to.y - edge->from.y * edge->to.x;
        perimeter += edge->length;
    }
    double stroke = fabs(twice_area) / perimeter;
    for (const SectionEdge *first = edges, *last = first; first < end; first = ++last) {
        double length = last->length;
        while (length < stroke && last + 1 < end && last[1].contour == first->contour &&
               last[1].length <= stroke)
            length += (++last)->length;
        for (int cap = 0; cap < 2; cap++) {
            double y = cap ? prism->high : prism->low;
            judge_local_rod(&search->judge, to_world, prism_place(prism, first->from, y),
                            prism_place(prism, last->to, y), scale * prism_scale(prism, y) * stroke / 4);
        }
    }
}

static OrientedBox box_round_object(const Object *object, const Transform *to_world) {
    if (object->kind == SHAPE_CONE || object->kind == SHAPE_ROUNDED_CONE) {
        const Cone *cone = object_shape(object);
        return box_round(object, to_world, transform_vector(to_world, cone->axis), column_of(to_world, 0));
    }
    if (object->kind >= SHAPE_KIND_COUNT || !shape_types[object->kind]->corners)
        return box_along_own_axes(object, to_world);
    const Vec3 *corners;
    size_t count = shape_types[object->kind]->corners(object_shape(object), &corners);
    return box_round_corners(corners, count, to_world);
}

/* Whether a shape fills its box, or nearly. */
static bool is_panel(const Object *object) {
    const Vec3 *corners;
    if (object->kind == SHAPE_BOX || object->kind == SHAPE_ROUNDED_BOX) return true;
    return object->kind < SHAPE_KIND_COUNT && shape_types[object->kind]->corners &&
           shape_types[object->kind]->corners(object_shape(object), &corners) == 4;
}

static void search_object(ThinSearch *search, const Object *object, const Transform *outer, double id,
                          bool cuts);

static void search_csg(ThinSearch *search, const Csg *csg, const Transform *to_world, double id) {
    if (!take_steps(search, csg->members.count)) return;
    for (size_t i = 0; i < csg->members.count; i++) {
        const CsgMember *member = &csg->members.items[i];
        if (!bounds_is_empty(member->bounds))
            search_object(search, &member->object, to_world, id + (double)i, member_cuts(csg, member));
    }
    thin_judge_walls(&search->judge, csg, to_world, id);
}

static void search_group(ThinSearch *search, const Group *group, const Transform *to_world, double first_id) {
    const Object *objects = group->objects.items;
    for (size_t i = 0, run; i < group->objects.count; i += run) {
        if (thin_judge_is_full(&search->judge) || context_cancelled(search->judge.scene->context)) return;
        for (run = 0; i + run < group->objects.count && objects[i + run].kind == SHAPE_TRIANGLE;) run++;
        double id = first_id + objects[i].id;
        if (run >= SHORTEST_SOUP)
            search_triangles(search, &(TriangleRun){NULL, &objects[i], run, to_world},
                             (IdRange){id, id + (double)run});
        else
            search_object(search, &objects[i], to_world, id, false);
        if (run < SHORTEST_SOUP) run = 1;
    }
}

/* `outer` leads from the object's group to the world. */
static void search_object(ThinSearch *search, const Object *object, const Transform *outer, double id,
                          bool cuts) {
    ThinJudge *judge = &search->judge;
    if (object->kind == SHAPE_PLANE) return;
    Transform to_world = *outer;
    if (object->to_local) {
        Transform to_group = object_to_world(object);
        to_world = transform_then(&to_group, outer);
    }
    judge->id = id;
    judge->cuts = cuts;
    OrientedBox box = box_round_object(object, &to_world);
    if (box_is_finite(&box)) {
        thin_judge_box(judge, box);
        /* One box will do for a speck, whatever it is made of. */
        if (2 * vec_reach(box.half) < THIN_WIDTH * projection_pixel_size(judge->projection, box.centre))
            return;
        if (!cuts && is_panel(object)) {
            thin_judge_slit(judge, &search->last_panel, &box);
            search->last_panel = box;
        }
    }
    const void *shape = object_shape(object);
    switch (object->kind) {
    case SHAPE_CONE: search_cone(judge, shape, &to_world); break;
    case SHAPE_TUBE: search_tube(search, shape, &to_world); break;
    case SHAPE_TORUS: search_torus(judge, object, &to_world); break;
    case SHAPE_LATHE: search_lathe(search, shape, &to_world); break;
    case SHAPE_PRISM: search_prism(search, shape, &to_world); break;
    case SHAPE_MESH: {
        const Mesh *mesh = object_model(object)->mesh;
        search_triangles(search, &(TriangleRun){mesh, NULL, mesh->triangle_count, &to_world},
                         (IdRange){id, id + 1});
        break;
    }
    case OBJECT_CSG: search_csg(search, shape, &to_world, id); break;
    case OBJECT_INSTANCE:
        if (take_steps(search, ((const Group *)shape)->objects.count))
            search_group(search, shape, &to_world, id);
        break;
    default: break;
    }
}

bool thin_parts_find(ThinParts *thin, const Scene *scene, const Projection *projection, double gain) {
    thin_parts_free(thin);
    ThinSearch search = {.judge = {.thin = thin, .scene = scene, .projection = projection, .gain = gain},
                         .steps_left = MOST_STEPS};
    const Transform identity = transform_identity();
    search_group(&search, &scene->world, &identity, 0);
    return thin_judge_finish(&search.judge);
}
