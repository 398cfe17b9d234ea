/* Prisms with holes, twists, tapers and fillets, against a formula for the inside that tries every edge. */
#include <string.h>

#include "rig.h"

enum { MOST_CORNERS = 12, MOST_LOOPS = 3, MOST_CROSSINGS = 256 };

/* From y = -0.5 to 0.5. The first loop is the outline, and the others are holes. */
typedef struct Recipe {
    Vec3 corners[MOST_LOOPS][MOST_CORNERS];
    int counts[MOST_LOOPS];
    double twist, taper, round;
} Recipe;

typedef struct Wording {
    char text[2000];
} Wording;

#define APPEND(wording, ...)                                                                                 \
    snprintf((wording).text + strlen((wording).text), sizeof(wording).text - strlen((wording).text),         \
             __VA_ARGS__)

static Wording word(const Recipe *recipe, const char *more) {
    Wording wording = {"PRISM -0.5 0.5"};
    for (int loop = 0; loop < MOST_LOOPS; loop++) {
        if (loop > 0 && recipe->counts[loop]) APPEND(wording, " HOLE");
        for (int i = 0; i < recipe->counts[loop]; i++)
            APPEND(wording, "  %.17g %.17g", recipe->corners[loop][i].x, recipe->corners[loop][i].z);
        if (loop == 0) APPEND(wording, " {");
    }
    APPEND(wording, " TWIST %.17g TAPER %.17g ROUND %.17g TRANSMIT 1 %s }\n", recipe->twist, recipe->taper,
           recipe->round, more);
    return wording;
}

static Vec3 turned(Vec3 point, double degrees) {
    Transform turn = transform_rotation(vec3(0, 1, 0), degrees);
    return transform_point(&turn, point);
}

static Vec3 along(Vec3 origin, Vec3 direction, double distance) {
    return vec_add(origin, vec_scale(direction, distance));
}

static bool holds(const Recipe *recipe, Vec3 point) {
    if (fabs(point.y) >= 0.5) return false;
    double share = point.y + 0.5, rise = fmax(fabs(point.y) - (0.5 - recipe->round), 0);
    double inset = recipe->round - sqrt(recipe->round * recipe->round - rise * rise);
    Vec3 p = vec_scale(turned(vec3(point.x, 0, point.z), -recipe->twist * share),
                       1 / (1 + (recipe->taper - 1) * share));
    for (int loop = 0; loop < MOST_LOOPS; loop++) {
        bool odd = false;
        for (int i = 0; i < recipe->counts[loop]; i++) {
            Vec3 a = recipe->corners[loop][i], b = recipe->corners[loop][(i + 1) % recipe->counts[loop]];
            Vec3 edge = vec_sub(b, a);
            odd ^= (a.z < p.z) != (b.z < p.z) && p.x < a.x + edge.x * (p.z - a.z) / edge.z;
            if (inset == 0) continue;
            double foot = fmin(fmax(vec_dot(vec_sub(p, a), edge) / vec_dot(edge, edge), 0), 1);
            if (vec_length(vec_sub(p, along(a, edge, foot))) < inset) return false;
        }
        if (odd != (loop == 0)) return false;
    }
    return true;
}

static void draw_star(uint64_t *seed, Recipe *recipe, int loop, int count, double least, double most) {
    double sense = draw_between(seed, 0, 1) < 0.5 ? -360.0 : 360.0;
    recipe->counts[loop] = count;
    for (int i = 0; i < count; i++)
        recipe->corners[loop][i] = turned(vec3(draw_between(seed, least, most), 0, 0), sense * i / count);
}

/* The four low bits of `kind` switch on a hole, a twist, a taper and rounding. */
static Recipe draw_recipe(uint64_t *seed, unsigned kind) {
    Recipe recipe = {.taper = 1};
    draw_star(seed, &recipe, 0, (int)draw_between(seed, 6, MOST_CORNERS + 1), 0.4, 1);
    if (kind & 1) draw_star(seed, &recipe, 1, 4, 0.1, 0.3);
    if (kind & 2) recipe.twist = draw_between(seed, -700, 700);
    if (kind & 4) recipe.taper = fmax(draw_between(seed, -0.5, 1.5), 0);
    if (kind & 8) recipe.round = fmin(draw_between(seed, 0.01, 0.55), 0.5);
    return recipe;
}

static void check_normal(Rig *rig, const Recipe *recipe, Vec3 origin, Vec3 direction, double distance) {
    RigHit hit = rig_cast(rig, origin, direction);
    assert_true(hit.found);
    assert_near(hit.distance, distance, 1e-11);
    assert_int_equal(hit.entering, !holds(recipe, origin));
    Vec3 right = vec_perpendicular(hit.normal), sides[2] = {right, vec_cross(right, hit.normal)};
    for (int i = 0; i < 2; i++) {
        Vec3 beside = along(along(origin, direction, hit.distance), sides[i], 1e-8);
        assert_int_equal(holds(recipe, along(beside, hit.normal, 1e-10)), !hit.entering);
        assert_int_equal(holds(recipe, along(beside, hit.normal, -1e-10)), hit.entering);
    }
}

/* Gives the number of crossings. Each must be a change, so a wall inside the solid fails. */
static size_t check_ray(Rig *rig, const Recipe *recipe, uint64_t *seed) {
    Vec3 origin = draw_point(seed, 1.2), direction = vec_unit(vec_sub(draw_point(seed, 0.6), origin));
    double distances[MOST_CROSSINGS];
    size_t count = rig_crossings(rig, origin, direction, distances, MOST_CROSSINGS), passed = 0;
    for (int step = 0; step < 60; step++) {
        while (passed < count && distances[passed] < step * 0.05) passed++;
        assert_int_equal(holds(recipe, along(origin, direction, step * 0.05)), (count - passed) % 2);
    }
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(holds(recipe, along(origin, direction, distances[i] - 1e-9)), (count - i) % 2);
        assert_int_equal(holds(recipe, along(origin, direction, distances[i] + 1e-9)), (count - i - 1) % 2);
    }
    if (count) check_normal(rig, recipe, origin, direction, distances[0]);
    return count;
}

static void every_combination_is_crossed_where_its_formula_changes(void **state) {
    (void)state;
    for (unsigned trial = 0; trial < 64; trial++) {
        uint64_t seed = trial;
        Recipe recipe = draw_recipe(&seed, trial);
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "%s", word(&recipe, "").text);
        assert_string_equal(rig.messages, "");
        size_t crossings = 0;
        for (int ray = 0; ray < 150; ray++) crossings += check_ray(&rig, &recipe, &seed);
        assert_true(crossings > 10);
        rig_end(&rig);
    }
}

static Vec3 draw_grid_point(uint64_t *seed) {
    Vec3 point = draw_point(seed, 2.49);
    return vec3(round(point.x) / 2, round(point.y) / 2, round(point.z) / 2);
}

/* On a coarse grid, edges double back, overlap and meet at corners all the time. The first four corners make
 * a frame, so that something is left. Turning the grid makes all of that true only to within rounding. */
static Recipe draw_tangle(uint64_t *seed, double turn) {
    Recipe recipe = {.corners = {{{{-1.5, 0, -1.5}}, {{1.5, 0, -1.5}}, {{1.5, 0, 1.5}}, {{-1.5, 0, 1.5}}}},
                     .counts = {MOST_CORNERS, 3, 3},
                     .taper = 1};
    for (int i = 4; i < MOST_CORNERS; i++) recipe.corners[0][i] = draw_grid_point(seed);
    for (int loop = 1; loop < MOST_LOOPS; loop++) {
        Vec3 *hole = recipe.corners[loop];
        while (vec_cross(vec_sub(hole[1], hole[0]), vec_sub(hole[2], hole[0])).y == 0)
            for (int i = 0; i < 3; i++) hole[i] = draw_grid_point(seed);
    }
    for (int loop = 0; loop < MOST_LOOPS; loop++)
        for (int i = 0; i < recipe.counts[loop]; i++) {
            recipe.corners[loop][i] = turned(recipe.corners[loop][i], turn);
            recipe.corners[loop][i].y = 0;
        }
    return recipe;
}

static void tangled_outlines_leave_no_inner_face(void **state) {
    (void)state;
    for (uint64_t trial = 0; trial < 200; trial++) {
        uint64_t seed = trial;
        Recipe recipe = draw_tangle(&seed, trial % 2 ? (double)trial : 0);
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "%s", word(&recipe, "").text);
        size_t crossings = 0;
        for (int ray = 0; ray < 40; ray++) crossings += check_ray(&rig, &recipe, &seed);
        assert_true(crossings > 10);
        rig_end(&rig);
    }
}

/* 1 or 0 if all round the point is inside or outside, and -1 on the surface. */
static int holds_all_round(const Recipe *recipe, Vec3 point) {
    uint64_t seed = 1;
    int inside = 0;
    for (int i = 0; i < 12; i++) {
        Vec3 nudge = draw_point(&seed, 1e-6);
        inside += holds(recipe, vec_add(point, nudge)) + holds(recipe, vec_sub(point, nudge));
    }
    return inside == 24 ? 1 : inside == 0 ? 0 : -1;
}

static void rays_through_corners_and_along_faces_cross_in_pairs(void **state) {
    (void)state;
    static const Recipe ell = {.corners = {{{{-1, 0, -1}},
                                            {{1, 0, -1}},
                                            {{1, 0, 0}},
                                            {{0, 0, 0}},
                                            {{0, 0, 1}},
                                            {{-0.5, 0, 1}},
                                            {{-1, 0, 0.5}}}},
                               .counts = {7}};
    for (unsigned kind = 0; kind < 8; kind++) {
        Recipe recipe = ell;
        recipe.twist = kind & 1 ? 180 : 0;
        recipe.taper = kind & 2 ? 0 : 1;
        recipe.round = kind & 4 ? 0.5 : 0;
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "%s", word(&recipe, "").text);
        uint64_t seed = kind;
        for (int ray = 0; ray < 600; ray++) {
            Vec3 direction = vec_unit(draw_grid_point(&seed)),
                 origin = along(draw_grid_point(&seed), direction, -4);
            if (vec_reach(direction) == 0) continue;
            double distances[MOST_CROSSINGS];
            size_t count = rig_crossings(&rig, origin, direction, distances, MOST_CROSSINGS), passed = 0;
            assert_int_equal(count % 2, 0);
            for (int step = 0; step < 12; step++) {
                double distance = 2.3 + 0.29 * step;
                while (passed < count && distances[passed] < distance) passed++;
                assert_int_not_equal(holds_all_round(&recipe, along(origin, direction, distance)),
                                     1 - passed % 2);
            }
        }
        rig_end(&rig);
    }
}

/* Those of rays from all round. Gives the most that any one has. */
static size_t most_crossings(Rig *rig) {
    uint64_t seed = 5;
    size_t most = 0;
    for (int ray = 0; ray < 200; ray++) {
        double distances[MOST_CROSSINGS];
        Vec3 direction = vec_unit(draw_point(&seed, 1));
        size_t count = rig_crossings(rig, along(draw_point(&seed, 0.6), direction, -5), direction, distances,
                                     MOST_CROSSINGS);
        if (count > most) most = count;
    }
    rig_end(rig);
    return most;
}

static void flush_faces_leave_no_skin_or_seam(void **state) {
    (void)state;
    Rig rig;
    for (unsigned kind = 0; kind < 16; kind++) {
        uint64_t seed = kind;
        Recipe recipe = draw_recipe(&seed, kind);
        rig_load(&rig, ACCEL_BVH, "DIFFERENCE { %s %s }", word(&recipe, "ROTATE 20 30 0").text,
                 word(&recipe, "ROTATE 20 0 0  ROTATE 0 10 0  ROTATE 0 20 0").text);
        assert_int_equal(most_crossings(&rig), 0);
    }
    rig_load(&rig, ACCEL_BVH,
             "DIFFERENCE { PRISM 0 0.3  -1 -1  1 -1  1 1  -1 1 { TWIST 27 }  "
             "PRISM 0 0.9  -1 -1  1 -1  1 1  -1 1 { TWIST 81 }  TRANSMIT 1  ROTATE 10 20 30 }");
    assert_int_equal(most_crossings(&rig), 0);
    rig_load(&rig, ACCEL_BVH,
             "UNION { PRISM 0 0.3  -1 -1  1 -1  1 1  -1 1 { HOLE -0.3 0.1  0.7 0.2  0 -0.6 }  "
             "PRISM 0 0.3  -0.3 0.1  0.7 0.2  0 -0.6  BOX -1 -0.4 -1  1 0 1  TRANSMIT 1  ROTATE 10 20 30 }");
    assert_int_equal(most_crossings(&rig), 2);
}

static void a_smooth_outline_through_points_of_a_circle_is_that_circle(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH,
             "PRISM -1 1  [[cos(a), sin(a)] FOR a = 0 TO 300 STEP 60] { SMOOTH  ROUND 0.5 }");
    for (int i = 0; i < 500; i++) {
        /* Toward the middle of the fillet's circle, and below that toward the axis. */
        Vec3 outward = turned(vec3(1, 0, 0), i * 0.71);
        double slope = fmax(i % 9 * 10 - 10, 0);
        Vec3 normal = along(vec_scale(outward, cos_degrees(slope)), vec3(0, 1, 0), sin_degrees(slope));
        Vec3 centre = along(vec3(0, slope > 0 ? 0.5 : 0, 0), outward, 0.5);
        RigHit hit = rig_cast(&rig, along(centre, normal, 2), vec_scale(normal, -1));
        assert_near(hit.distance, 1.5, 3e-4);
        assert_near(vec_length(vec_sub(hit.normal, normal)), 0, 1e-3);
    }
    rig_end(&rig);
}

static void smooth_keeps_straight_sides_and_sharp_corners(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "PRISM -1 1  -2 1  0 1  2 1  3 0  2 -1  0 -1  -2 -1  -9 0 { SMOOTH 100 }");
    for (int i = -9; i <= 9; i++)
        assert_near(rig_cast(&rig, vec3(i * 0.2, 0, 5), vec3(0, 0, -1)).distance, 4, 1e-12);
    assert_near(rig_cast(&rig, vec3(2.6, 0, 5), vec3(0, 0, -1)).distance, 4.2, 2e-3);
    assert_true(fabs(rig_cast(&rig, vec3(-8.999, 0, 5), vec3(0, 0, -1)).normal.z) > 0.9);
    rig_end(&rig);
}

/* The corners' paths, finely sampled, must fill the box. */
static void bounds_are_tight_when_turned(void **state) {
    (void)state;
    for (unsigned kind = 0; kind < 16; kind++) {
        uint64_t seed = kind;
        Recipe recipe = draw_recipe(&seed, kind % 8);
        Rig rig;
        rig_load(&rig, ACCEL_BVH, "%s", word(&recipe, "ROTATE 1 2 3  70").text);
        Transform turn = transform_rotation(vec3(1, 2, 3), 70);
        Bounds wanted = bounds_empty(), got = scene_statistics(rig.scene).bounds;
        for (int step = 0; step <= 2000; step++)
            for (int i = 0; i < recipe.counts[0]; i++) {
                double share = step / 2000.0;
                Vec3 point = vec_scale(turned(recipe.corners[0][i], recipe.twist * share),
                                       1 + (recipe.taper - 1) * share);
                wanted = bounds_with(wanted, transform_point(&turn, vec3(point.x, share - 0.5, point.z)));
            }
        for (int axis = 0; axis < 3; axis++) {
            assert_near(got.low.axis[axis], wanted.low.axis[axis] - 5e-6, 5.001e-6);
            assert_near(got.high.axis[axis], wanted.high.axis[axis] + 5e-6, 5.001e-6);
        }
        rig_end(&rig);
    }
}

/* A rounded box is a smaller one swept by a ball, and seen along its edges the prism is the same. */
static void bounds_allow_for_rounding(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "PRISM -1 1  -1 -1  1 -1  1 1  -1 1 { ROUND 0.4  ROTATE 0 0 45 }");
    Bounds bounds = scene_statistics(rig.scene).bounds;
    assert_near(bounds.high.y, 0.6 * sqrt(2) + 0.4, 1e-12);
    assert_near(bounds.low.z, -1, 1e-15);
    rig_end(&rig);
    /* Two fillets meet in an ellipse, whose half-axes are the radius and the mitre. */
    rig_load(&rig, ACCEL_BVH,
             "PRISM -1 1  -1 -1  1 -1  1 1  -1 1 { ROUND 0.4  ROTATE 0 45 0  ROTATE 0 0 45 }");
    assert_near(scene_statistics(rig.scene).bounds.high.y, (0.6 * (1 + sqrt(2)) + 0.4 * sqrt(3)) / sqrt(2),
                1e-12);
    rig_end(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_combination_is_crossed_where_its_formula_changes),
        cmocka_unit_test(tangled_outlines_leave_no_inner_face),
        cmocka_unit_test(rays_through_corners_and_along_faces_cross_in_pairs),
        cmocka_unit_test(flush_faces_leave_no_skin_or_seam),
        cmocka_unit_test(a_smooth_outline_through_points_of_a_circle_is_that_circle),
        cmocka_unit_test(smooth_keeps_straight_sides_and_sharp_corners),
        cmocka_unit_test(bounds_are_tight_when_turned),
        cmocka_unit_test(bounds_allow_for_rounding),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
