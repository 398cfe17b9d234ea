/* Blobs and heightfields of many cells, against their formulas. */
#include "rig.h"

enum { BALLS = 60, MOST_CROSSINGS = 128 };

/* `numbers` are the threshold, and then each ball's centre, reach and strength. */
static bool in_blob(const double *numbers, Vec3 p) {
    double field = 0;
    for (const double *ball = numbers + 1; ball < numbers + 1 + 5 * BALLS; ball += 5) {
        Vec3 offset = vec_scale(vec_sub(p, vec_from(ball)), 1 / ball[3]);
        double height = fmax(1 - vec_dot(offset, offset), 0);
        field += ball[4] * height * height;
    }
    return field > numbers[0];
}

static size_t check_blob_ray(Rig *rig, const double *numbers, Vec3 origin, Vec3 direction) {
    double distances[MOST_CROSSINGS];
    size_t count = rig_crossings(rig, origin, direction, distances, MOST_CROSSINGS), passed = 0;
    for (int step = 0; step < 60; step++) {
        while (passed < count && distances[passed] < step * 0.05) passed++;
        assert_int_equal(in_blob(numbers, vec_add(origin, vec_scale(direction, step * 0.05))),
                         (count - passed) % 2);
    }
    for (size_t i = 0; i < count; i++)
        assert_true(in_blob(numbers, vec_add(origin, vec_scale(direction, distances[i] - 1e-11))) !=
                    in_blob(numbers, vec_add(origin, vec_scale(direction, distances[i] + 1e-11))));
    if (count) assert_near(rig_cast(rig, origin, direction).distance, distances[0], 1e-12);
    return count;
}

static void a_crowded_blob_is_crossed_where_its_field_is_at_the_threshold(void **state) {
    (void)state;
    static const double thresholds[] = {1e-5, 0.05, 0.5, 2};
    uint64_t seed = 1;
    for (size_t trial = 0; trial < COUNT_OF(thresholds); trial++) {
        double numbers[1 + 5 * BALLS] = {thresholds[trial]};
        for (double *ball = numbers + 1; ball < numbers + COUNT_OF(numbers); ball += 5) {
            for (int axis = 0; axis < 3; axis++) ball[axis] = draw_between(&seed, -0.8, 0.8);
            ball[3] = exp(draw_between(&seed, -3, -0.1));
            ball[4] = draw_between(&seed, -1, 3);
        }
        Rig rig;
        rig_begin(&rig);
        ShapeArguments arguments = {.numbers = numbers, .count = COUNT_OF(numbers)};
        assert_true(scene_add_shape(rig.scene, SHAPE_BLOB, &arguments, (BlockStyle){0}));
        rig_finish(&rig, ACCEL_BVH);
        size_t crossings = 0;
        for (int ray = 0; ray < 300; ray++) {
            /* Some run along the planes where the first halvings part the cells. */
            Vec3 origin = draw_point(&seed, 1.2), direction = vec_unit(draw_point(&seed, 1));
            if (ray % 4 == 0) {
                origin.y = bounds_centre(rig.scene->world.bounds).y;
                direction = vec_unit(vec3(direction.x, 0, direction.z));
            }
            crossings += check_blob_ray(&rig, numbers, origin, direction);
        }
        assert_true(crossings > 30);
        rig_end(&rig);
    }
}

/* The ridge lies on a line of the grid, so the triangles are the roof itself. */
static void a_fine_heightfield_has_no_gaps(void **state) {
    (void)state;
    Rig rig;
    rig_load(&rig, ACCEL_BVH, "FUNCTION roof(x, z) = 1 - abs(x) / 2 + z / 4  HEIGHTFIELD roof 257");
    uint64_t seed = 1;
    for (int ray = 0; ray < 2000; ray++) {
        Vec3 target = draw_point(&seed, 0.98), direction = vec_add(vec3(0, -1.2, 0), draw_point(&seed, 0.6));
        if (ray % 2) target = vec3(round(target.x * 128) / 128, 0, round(target.z * 128) / 128);
        if (ray % 8 == 1) direction = vec3(0, -1, 0);
        target.y = 1 - fabs(target.x) / 2 + target.z / 4;
        RigHit hit = rig_cast(&rig, vec_sub(target, direction), direction);
        assert_true(hit.found && hit.entering);
        assert_near(hit.distance, vec_length(direction), 1e-12);
    }
    rig_end(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crowded_blob_is_crossed_where_its_field_is_at_the_threshold),
        cmocka_unit_test(a_fine_heightfield_has_no_gaps),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
