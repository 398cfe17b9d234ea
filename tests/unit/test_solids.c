/* The crossings of every solid, and of random CSG of them, against formulas for whether a point is inside. */
#include "expr/graph.h"
#include "rig.h"
#include "shapes/extrusion.h"

#include <stdlib.h>

enum { MOST_NODES = 128, MOST_CROSSINGS = 256 };

typedef struct Solid {
    ShapeKind kind;
    size_t count;
    double numbers[20];
    bool (*holds)(Vec3 p);
    ShapeArguments block; /* what else is said of it */
} Solid;

static double from_axis(Vec3 p) {
    return hypot(p.x, p.z);
}

static bool in_sphere(Vec3 p) {
    return vec_length(vec_sub(p, vec3(0.1, 0, 0))) < 0.9;
}

static bool in_box(Vec3 p) {
    return fabs(p.x) < 0.9 && fabs(p.y) < 0.5 && fabs(p.z) < 0.7;
}

static bool in_cylinder(Vec3 p) {
    return fabs(p.x) < 0.8 && hypot(p.y, p.z) < 0.6;
}

static bool in_cone(Vec3 p) {
    return fabs(p.y) < 0.5 && from_axis(p) < 0.5 - p.y;
}

static bool in_torus(Vec3 p) {
    return hypot(from_axis(p) - 0.7, p.y) < 0.25;
}

static bool in_fat_torus(Vec3 p) {
    return hypot(from_axis(p) - 0.3, p.y) < 0.6;
}

static bool in_plane(Vec3 p) {
    return 0.6 * p.x + 0.8 * p.y < 0.3;
}

static bool in_octahedron(Vec3 p) {
    return fabs(p.x) + fabs(p.y) + fabs(p.z) < 1;
}

static bool in_ell(Vec3 p) {
    return fabs(p.y) < 0.4 && vec_reach(p) < 0.8 && (p.x < 0 || p.z < 0);
}

/* A square with a square hole, whose top is a third as wide. */
static bool in_funnel(Vec3 p) {
    double out = fmax(fabs(p.x), fabs(p.z)) / (1 - (p.y + 0.6) / 1.8);
    return fabs(p.y) < 0.6 && out < 0.9 && out > 0.3;
}

static const Extrusion funnel = {.narrowing = 2.0 / 3,
                                 .hole_count = 1,
                                 .hole_numbers = (const double[]){-0.3, -0.3, 0.3, -0.3, 0.3, 0.3, -0.3, 0.3},
                                 .hole_sizes = (const uint32_t[]){8},
                                 .hole_places = (const SourcePlace[]){0}};

/* The same as `in_ell`, rounded by 0.25. */
static bool in_rounded_ell(Vec3 p) {
    double from_outline = fmin(0.8 - fmax(fabs(p.x), fabs(p.z)), hypot(fmin(p.x, 0), fmin(p.z, 0)));
    return in_ell(p) && hypot(fmax(0.25 - from_outline, 0), fmax(fabs(p.y) - 0.15, 0)) < 0.25;
}

static bool in_twisted_ell(Vec3 p) {
    Transform back = transform_rotation(vec3(0, 1, 0), -200 * (p.y + 0.4) / 0.8);
    return in_rounded_ell(transform_point(&back, p));
}

static bool in_cup(Vec3 p) {
    double r = from_axis(p);
    return fabs(p.y) < 0.5 && r < 0.75 + p.y / 2 && (p.y < -0.2 || r > 0.5 + (p.y + 0.2) * 3 / 7);
}

static double ball_field(Vec3 p, Vec3 centre, double reach) {
    return pow(fmax(0, 1 - pow(vec_length(vec_sub(p, centre)) / reach, 2)), 2);
}

static bool in_blob(Vec3 p) {
    return ball_field(p, vec3(-0.4, 0, 0), 0.8) + 2 * ball_field(p, vec3(0.5, 0.1, 0), 0.7) -
               1.5 * ball_field(p, vec3(0.5, 0.4, 0), 0.4) >
           0.4;
}

/* A roof along z, with a slope along it too. */
static bool in_heightfield(Vec3 p) {
    return fabs(p.x) < 1 && fabs(p.z) < 1 && p.y > 0 && p.y < 0.75 - fabs(p.x) / 2 + p.z / 8;
}

static bool in_rounded_box(Vec3 p) {
    return vec_length(vec_max(vec_sub(vec_abs(p), vec3(0.6, 0.2, 0.4)), vec3(0, 0, 0))) < 0.3;
}

static double from_segment(Vec3 p, Vec3 a, Vec3 b) {
    Vec3 along = vec_sub(b, a);
    double share = fmin(fmax(vec_dot(vec_sub(p, a), along) / vec_dot(along, along), 0), 1);
    return vec_length(vec_sub(vec_sub(p, a), vec_scale(along, share)));
}

/* A cone of 3 to 4 to 5, with a base of radius 0.9 at y = -0.6, less 0.2 all round. */
static bool in_rounded_cone(Vec3 p) {
    Vec3 q = vec3(from_axis(p), p.y, 0), rim = vec3(0.5, -0.4, 0), tip = vec3(0, 0.8 / 3, 0);
    return (q.y > rim.y && q.x < 0.75 * (tip.y - q.y)) ||
           fmin(from_segment(q, rim, tip), from_segment(q, rim, vec3(0, rim.y, 0))) < 0.2;
}

static bool in_nut(Vec3 p) {
    return fabs(p.y) < 0.4 && fabs(p.z) < 0.45 * sqrt(3) && fabs(p.x) + fabs(p.z) / sqrt(3) < 0.9;
}

/* The cone above, with four sides in place of its circle. */
static bool in_rounded_pyramid(Vec3 p) {
    double a = fabs(p.x + p.z) / sqrt(2), b = fabs(p.x - p.z) / sqrt(2);
    Vec3 q = vec3(fmax(a, b), p.y, fmin(a, b)), corner = vec3(0.5, -0.4, 0.5), tip = vec3(0, 0.8 / 3, 0);
    double over = 0.8 * q.x + 0.6 * (q.y - tip.y);
    Vec3 foot = vec3(q.x - 0.8 * over, q.y - 0.6 * over, q.z);
    return (over < 0 && q.x < 0.5 && q.y > -0.6) || (fabs(over) < 0.2 && foot.x < 0.5 && foot.z < foot.x) ||
           fmin(from_segment(q, corner, tip), from_segment(q, corner, vec3(0.5, -0.4, 0))) < 0.2;
}

/* Whether one of the balls between two holds the point: distance^2 - radius^2 is a parabola along the way. */
static bool in_link(Vec3 p, Vec3 a, double from, Vec3 b, double to) {
    Vec3 along = vec_sub(b, a), offset = vec_sub(p, a);
    double share =
        (vec_dot(offset, along) + from * (to - from)) / (vec_dot(along, along) - pow(to - from, 2));
    share = fmin(fmax(share, 0), 1);
    return vec_length(vec_sub(offset, vec_scale(along, share))) < from + share * (to - from);
}

static const double tube_radii[] = {0.45, 0.2, 0.2, 0};

static bool in_tube(Vec3 p) {
    const Vec3 path[] = {{{-0.5, -0.3, 0}}, {{0.7, -0.2, 0.1}}, {{0, 0.6, 0.3}}, {{0.1, -0.8, 0.1}}};
    bool inside = false;
    for (int i = 0; i < 4; i++)
        inside |= in_link(p, path[i], tube_radii[i], path[(i + 1) % 4], tube_radii[(i + 1) % 4]);
    return inside;
}

/* Its box cuts the waves. */
static bool in_isosurface(Vec3 p) {
    return vec_reach(p) < 0.8 && sin(radians(300 * p.x)) * p.z + p.y * p.y < 0.3;
}

static const ExprProgram *add_waves(Rig *rig) {
    ExprGraph graph = {0};
    ExprRef x = expr_coordinate(&graph, 0), y = expr_coordinate(&graph, 1), z = expr_coordinate(&graph, 2);
    ExprRef wave =
        expr_binary(&graph, EXPR_MULTIPLY, expr_unary(&graph, EXPR_SIN, expr_linear(&graph, x, 300, 0)), z);
    ExprRef sum =
        expr_linear(&graph, expr_binary(&graph, EXPR_ADD, wave, expr_unary(&graph, EXPR_SQUARE, y)), 1, -0.3);
    ExprProgram *program = expr_link(graph.code.items, (uint32_t)graph.code.count, &sum, 1);
    assert_non_null(program);
    const ExprProgram *kept = arena_copy(&rig->scene->arena, program, expr_size(program));
    free(program);
    expr_graph_free(&graph);
    return kept;
}

static const Solid solids[] = {
    {SHAPE_SPHERE, 4, {0.1, 0, 0, 0.9}, .holds = in_sphere},
    {SHAPE_BOX, 6, {0.9, -0.5, 0.7, -0.9, 0.5, -0.7}, .holds = in_box},
    {SHAPE_CONE, 8, {-0.8, 0, 0, 0.6, 0.8, 0, 0, 0.6}, .holds = in_cylinder},
    {SHAPE_CONE, 8, {0, -0.5, 0, 1, 0, 0.5, 0, 0}, .holds = in_cone},
    {SHAPE_CONE, 8, {0, -0.4, 0, 0.9, 0, 0.4, 0, 0.9}, in_nut, {.sides = 6}},
    {SHAPE_ROUNDED_BOX, 6, {0.9, -0.5, 0.7, -0.9, 0.5, -0.7}, in_rounded_box, {.round = 0.3}},
    {SHAPE_ROUNDED_CONE, 8, {0, -0.6, 0, 0.9, 0, 0.6, 0, 0}, in_rounded_cone, {.round = 0.2}},
    {SHAPE_ROUNDED_CONE,
     8,
     {0, 0.6, 0, 0, 0, -0.6, 0, 0.9 * M_SQRT2},
     in_rounded_pyramid,
     {.round = 0.2, .sides = 4}},
    {SHAPE_TUBE,
     13,
     {1, -0.5, -0.3, 0, 0.7, -0.2, 0.1, 0, 0.6, 0.3, 0.1, -0.8, 0.1},
     in_tube,
     {.radii = tube_radii, .closed = true}},
    {SHAPE_TORUS, 2, {0.7, 0.25}, .holds = in_torus},
    {SHAPE_TORUS, 2, {0.3, 0.6}, .holds = in_fat_torus},
    {SHAPE_PLANE, 4, {3, 4, 0, 0.3}, .holds = in_plane},
    {SHAPE_MESH, 0, {0}, .holds = in_octahedron},
    {SHAPE_PRISM, 14, {-0.4, 0.4, -0.8, -0.8, 0.8, -0.8, 0.8, 0, 0, 0, 0, 0.8, -0.8, 0.8}, .holds = in_ell},
    {SHAPE_PRISM,
     10,
     {-0.6, 0.6, -0.9, -0.9, 0.9, -0.9, 0.9, 0.9, -0.9, 0.9},
     in_funnel,
     {.extrusion = &funnel}},
    {SHAPE_PRISM,
     14,
     {-0.4, 0.4, -0.8, -0.8, 0.8, -0.8, 0.8, 0, 0, 0, 0, 0.8, -0.8, 0.8},
     in_rounded_ell,
     {.round = 0.25}},
    {SHAPE_PRISM,
     14,
     {-0.4, 0.4, -0.8, -0.8, 0.8, -0.8, 0.8, 0, 0, 0, 0, 0.8, -0.8, 0.8},
     in_twisted_ell,
     {.round = 0.25, .extrusion = &(const Extrusion){.twist = 200}}},
    {SHAPE_LATHE, 10, {0.5, -0.5, 1, 0.5, 0.8, 0.5, 0.5, -0.2, 0, -0.2}, .holds = in_cup},
    {SHAPE_BLOB,
     16,
     {0.4, -0.4, 0, 0, 0.8, 1, 0.5, 0.1, 0, 0.7, 2, 0.5, 0.4, 0, 0.4, -1.5},
     .holds = in_blob},
    {SHAPE_ISOSURFACE, 6, {-0.8, 0.8, -0.8, 0.8, -0.8, 0.8}, .holds = in_isosurface},
    {SHAPE_HEIGHTFIELD,
     17,
     {5, 3, 0.125, 0.375, 0.625, 0.375, 0.125, 0.25, 0.5, 0.75, 0.5, 0.25, 0.375, 0.625, 0.875, 0.625, 0.375},
     .holds = in_heightfield},
};

typedef struct Node {
    const Solid *solid; /* NULL for a block */
    BlockKind kind;
    Transform to_local;
    int operands[12], count;
} Node;

typedef struct Trial {
    Rig rig;
    uint64_t seed;
    Node nodes[MOST_NODES];
    int count;
} Trial;

/* Wound inside out, which a closed mesh may be. */
static Model *add_octahedron(Rig *rig) {
    static const Vec3 corners[] = {{{1, 0, 0}},  {{-1, 0, 0}}, {{0, 1, 0}},
                                   {{0, -1, 0}}, {{0, 0, 1}},  {{0, 0, -1}}};
    static const uint32_t faces[] = {0, 4, 2, 2, 4, 1, 1, 4, 3, 3, 4, 0, 2, 5, 0, 1, 5, 2, 3, 5, 1, 0, 5, 3},
                          sizes[] = {3, 3, 3, 3, 3, 3, 3, 3};
    Model *model = scene_add_model(
        rig->scene, mesh_from_faces(&rig->context, corners, 6, (MeshFaces){faces, sizes, 8}, NO_SPAN));
    assert_non_null(model);
    return model;
}

/* Sheared, and a mirror half of the time. */
static Transform draw_transform(uint64_t *seed) {
    Transform t = transform_translation(draw_point(seed, 0.3));
    t.m[0][0] = draw_between(seed, 0, 1) < 0.5 ? -1.2 : 0.8;
    t.m[0][1] = draw_between(seed, -0.4, 0.4);
    t.m[2][2] = draw_between(seed, 0.7, 1.4);
    Vec3 axis = draw_point(seed, 1);
    Transform turn = transform_rotation(axis, draw_between(seed, 0, 360));
    return transform_then(&t, &turn);
}

static int add_solid(Trial *trial, const Solid *solid) {
    Transform place = draw_transform(&trial->seed);
    Node *node = &trial->nodes[trial->count];
    *node = (Node){.solid = solid};
    assert_true(transform_invert(&place, &node->to_local));
    ShapeArguments arguments = solid->block;
    arguments.numbers = solid->numbers;
    arguments.count = solid->count;
    arguments.smoothing = SMOOTHING_FLAT;
    if (solid->kind == SHAPE_MESH) arguments.model = add_octahedron(&trial->rig);
    if (solid->kind == SHAPE_ISOSURFACE) arguments.function = add_waves(&trial->rig);
    Material glass = material_default();
    material_set_texture(&glass, ATTRIBUTE_TRANSMIT, (Texture){color_grey(1), 0});
    BlockStyle style = {.transform = &place};
    assert_true(scene_add_material(trial->rig.scene, &glass, &style.material));
    assert_true(scene_add_shape(trial->rig.scene, solid->kind, &arguments, style));
    return trial->count++;
}

static int add_block(Trial *trial, int levels, bool is_root) {
    static const BlockKind kinds[] = {BLOCK_UNION, BLOCK_INTERSECTION, BLOCK_DIFFERENCE, BLOCK_DIFFERENCE,
                                      BLOCK_GROUP};
    Node node = {.kind = kinds[(int)draw_between(&trial->seed, 0, is_root ? 4 : 5)]};
    node.count = (int)draw_between(&trial->seed, 2, 4.3);
    assert_true(scene_open_block(trial->rig.scene, node.kind, NO_SPAN));
    for (int i = 0; i < node.count; i++) {
        size_t choice =
            (size_t)draw_between(&trial->seed, 0, 1000) % (COUNT_OF(solids) * (levels > 1 ? 2 : 1));
        node.operands[i] = choice < COUNT_OF(solids) ? add_solid(trial, &solids[choice])
                                                     : add_block(trial, levels - 1, false);
    }
    Transform place = draw_transform(&trial->seed);
    assert_true(transform_invert(&place, &node.to_local));
    assert_true(scene_close_block(trial->rig.scene, (BlockStyle){.transform = &place}));
    trial->nodes[trial->count] = node;
    return trial->count++;
}

static bool holds(const Trial *trial, int index, Vec3 point) {
    const Node *node = &trial->nodes[index];
    point = transform_point(&node->to_local, point);
    if (node->solid) return node->solid->holds(point);
    bool inside = holds(trial, node->operands[0], point);
    for (int i = 1; i < node->count; i++) {
        bool next = holds(trial, node->operands[i], point);
        inside = node->kind == BLOCK_INTERSECTION ? inside && next
                 : node->kind == BLOCK_DIFFERENCE ? inside && !next
                                                  : inside || next;
    }
    return inside;
}

static Vec3 along(Vec3 origin, Vec3 direction, double distance) {
    return vec_add(origin, vec_scale(direction, distance));
}

/* Points a little to each side of the nearest hit, along its normal and then across it. */
static void check_nearest(Trial *trial, int root, Vec3 origin, Vec3 direction, double distance) {
    RigHit hit = rig_cast(&trial->rig, origin, direction);
    assert_true(hit.found);
    assert_near(hit.distance, distance, 1e-12);
    assert_int_equal(hit.entering, !holds(trial, root, origin));
    Vec3 point = along(origin, direction, distance), right = vec_perpendicular(hit.normal),
         sides[2] = {right, vec_cross(right, hit.normal)};
    for (int i = 0; i < 2; i++) {
        Vec3 beside = along(point, sides[i], 1e-8);
        assert_int_equal(holds(trial, root, along(beside, hit.normal, 1e-10)), !hit.entering);
        assert_int_equal(holds(trial, root, along(beside, hit.normal, -1e-10)), hit.entering);
    }
}

/* Gives the number of crossings. */
static size_t check_ray(Trial *trial, int root) {
    Vec3 origin = draw_point(&trial->seed, 2),
         direction = vec_unit(vec_sub(draw_point(&trial->seed, 0.8), origin));
    double distances[MOST_CROSSINGS];
    size_t count = rig_crossings(&trial->rig, origin, direction, distances, MOST_CROSSINGS), passed = 0;
    for (int step = 0; step < 100; step++) {
        while (passed < count && distances[passed] < step * 0.06) passed++;
        assert_int_equal(holds(trial, root, along(origin, direction, step * 0.06)), (count - passed) % 2);
    }
    for (size_t i = 0; i < count && distances[i] < 10; i++) {
        assert_int_equal(holds(trial, root, along(origin, direction, distances[i] - 1e-9)), (count - i) % 2);
        assert_int_equal(holds(trial, root, along(origin, direction, distances[i] + 1e-9)),
                         (count - i - 1) % 2);
    }
    if (count && distances[0] < 10) check_nearest(trial, root, origin, direction, distances[0]);
    return count;
}

static void each_solid_is_crossed_where_its_formula_changes(void **state) {
    (void)state;
    for (size_t i = 0; i < 5 * COUNT_OF(solids); i++) {
        Trial trial = {.seed = i};
        rig_begin(&trial.rig);
        int root = add_solid(&trial, &solids[i % COUNT_OF(solids)]);
        rig_finish(&trial.rig, (AccelKind)(i / COUNT_OF(solids) % 3));
        size_t crossings = 0;
        for (int ray = 0; ray < 400; ray++) crossings += check_ray(&trial, root);
        assert_true(crossings > 100);
        rig_end(&trial.rig);
    }
}

/* Planes that follow one another in an intersection are crossed as one solid. */
static void many_planes_make_a_convex_solid(void **state) {
    (void)state;
    const Solid *plane = solids;
    while (plane->kind != SHAPE_PLANE) plane++;
    size_t crossings = 0;
    for (uint64_t seed = 1; seed <= 60; seed++) {
        Trial trial = {.seed = seed};
        Node node = {.kind = BLOCK_INTERSECTION, .to_local = transform_identity(), .count = 12};
        rig_begin(&trial.rig);
        assert_true(scene_open_block(trial.rig.scene, node.kind, NO_SPAN));
        for (int i = 0; i < node.count; i++)
            node.operands[i] = add_solid(&trial, i == (int)seed % 20 ? solids : plane);
        assert_true(scene_close_block(trial.rig.scene, (BlockStyle){0}));
        trial.nodes[trial.count] = node;
        rig_finish(&trial.rig, (AccelKind)(seed % 3));
        for (int ray = 0; ray < 200; ray++) crossings += check_ray(&trial, trial.count);
        rig_end(&trial.rig);
    }
    assert_true(crossings > 500);
}

static void random_csg_is_crossed_where_its_formula_changes(void **state) {
    (void)state;
    size_t crossings = 0;
    for (uint64_t seed = 1; seed <= 300; seed++) {
        Trial trial = {.seed = seed};
        rig_begin(&trial.rig);
        int root = add_block(&trial, 3, true);
        rig_finish(&trial.rig, (AccelKind)(seed % 3));
        for (int ray = 0; ray < 60; ray++) crossings += check_ray(&trial, root);
        rig_end(&trial.rig);
    }
    assert_true(crossings > 10000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_solid_is_crossed_where_its_formula_changes),
        cmocka_unit_test(many_planes_make_a_convex_solid),
        cmocka_unit_test(random_csg_is_crossed_where_its_formula_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
