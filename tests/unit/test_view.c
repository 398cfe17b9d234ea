/* Changing the view of a prepared scene, and picking, through rtscript.h alone. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "allocation.h"
#include "rtscript.h"
#include "unit.h"

/* No light is named, so the automatic ones must follow the camera. */
#define SHAPES "PLANE 0 1 0 (-1)  SPHERE 1 { MATERIAL glass }  BOX 1 -1 1  2 0 2\n"

static void ignore(void *user, const rtscript_message *message) {
    (void)user;
    (void)message;
}

static rtscript *loaded(const char *text) {
    rtscript *rt = rtscript_new();
    assert_non_null(rt);
    rtscript_on_message(rt, ignore, NULL);
    assert_int_equal(rtscript_load_text(rt, "text", text, strlen(text)), RTSCRIPT_OK);
    return rt;
}

/* Frees `rt`. */
static void assert_draws_as(rtscript *rt, const char *text) {
    rtscript *fresh = loaded(text);
    assert_int_equal(rtscript_render(rt), RTSCRIPT_OK);
    assert_int_equal(rtscript_render(fresh), RTSCRIPT_OK);
    const rtscript_picture *got = rtscript_get_picture(rt), *wanted = rtscript_get_picture(fresh);
    assert_memory_equal(&got->area, &wanted->area, sizeof got->area);
    assert_memory_equal(got->pixels, wanted->pixels, 3 * (size_t)got->area.width * (size_t)got->area.height);
    rtscript_free(fresh);
    rtscript_free(rt);
}

static void a_new_camera_and_size_draw_as_if_they_had_been_written(void **state) {
    (void)state;
    rtscript *rt = loaded(SHAPES "IMAGE { SIZE 30 20 }");
    assert_null(rtscript_get_camera(rt));
    assert_int_equal(rtscript_render(rt), RTSCRIPT_OK);
    assert_true(rtscript_get_camera(rt)->is_automatic);
    rtscript_camera camera = {.from = {-3, 2, -4}, .at = {0, 0.5, 0}, .up = {0.1, 1, 0}, .fov = 60};
    assert_int_equal(rtscript_set_camera(rt, &camera), RTSCRIPT_OK);
    assert_int_equal(rtscript_resize(rt, 71, 33), RTSCRIPT_OK);
    assert_draws_as(rt,
                    SHAPES "IMAGE { SIZE 71 33 }  CAMERA { FROM -3 2 -4  AT 0 0.5 0  UP 0.1 1 0  FOV 60 }");
}

static void a_view_that_is_refused_changes_nothing(void **state) {
    (void)state;
    static const char text[] = SHAPES "IMAGE { SIZE 30 20 }  CAMERA { FROM 0 1 5 }";
    static const rtscript_camera wrong[] = {
        {.up = {0, 1, 0}, .fov = 45},
        {.from = {0, 0, 1}, .fov = 45},
        {.from = {0, 0, 1}, .up = {0, 1, 0}, .fov = 180},
        {.from = {0, NAN, 1}, .up = {0, 1, 0}, .fov = 45},
        {.from = {0, 0, 1e99}, .up = {0, 1, 0}, .fov = 45},
        {.from = {0, 0, 1}, .up = {0, 1, 0}, .fov = 45, .ortho_height = -1},
    };
    rtscript *rt = loaded(text);
    for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
        assert_int_equal(rtscript_set_camera(rt, &wrong[i]), RTSCRIPT_MISUSED);
    assert_int_equal(rtscript_resize(rt, 0, 9), RTSCRIPT_MISUSED);
    assert_int_equal(rtscript_resize(rt, 100000, 100000), RTSCRIPT_FAILED);
    allocation_fail_after(0);
    rtscript_status status = rtscript_resize(rt, 40, 40);
    assert_true(allocation_restore());
    assert_int_equal(status, RTSCRIPT_FAILED);
    assert_draws_as(rt, text);
}

static void drawing_goes_on_after_a_cancellation_is_cleared(void **state) {
    (void)state;
    rtscript *rt = loaded(SHAPES "IMAGE { SIZE 30 20 }");
    assert_int_equal(rtscript_prepare(rt), RTSCRIPT_OK);
    rtscript_cancel(rt);
    assert_int_equal(rtscript_render(rt), RTSCRIPT_CANCELLED);
    rtscript_clear_cancel(rt);
    assert_draws_as(rt, SHAPES "IMAGE { SIZE 30 20 }");
}

static void a_framing_is_lent_to_another_scene(void **state) {
    (void)state;
    rtscript *large = loaded("SPHERE 3"), *small = loaded("SPHERE 1"),
             *placed = loaded("SPHERE 1  CAMERA { FROM 0 0 9 }");
    assert_null(rtscript_get_framing(placed));
    assert_int_equal(rtscript_set_framing(small, &(rtscript_framing){.view_high = {INFINITY}}),
                     RTSCRIPT_MISUSED);
    assert_int_equal(rtscript_set_framing(small, rtscript_get_framing(large)), RTSCRIPT_OK);
    assert_int_equal(rtscript_prepare(small), RTSCRIPT_OK);
    assert_int_equal(rtscript_prepare(large), RTSCRIPT_OK);
    assert_memory_equal(rtscript_get_camera(small)->from, rtscript_get_camera(large)->from,
                        3 * sizeof(double));
    assert_int_equal(rtscript_set_framing(small, &(rtscript_framing){0}), RTSCRIPT_MISUSED);
    rtscript_free(large);
    rtscript_free(small);
    rtscript_free(placed);
}

/* A pixel is one unit, and pixel 5,5 is centred on the origin. */
static void a_pick_finds_the_shape_where_it_was_written(void **state) {
    (void)state;
    rtscript *rt = loaded("IMAGE { SIZE 11 11 }  CAMERA { FROM 0 0 9  ORTHO 11 }\n"
                          "OBJECT ball { SPHERE 1.25 }\n"
                          "ball { TRANSLATE 3 3 0 }\n"
                          "DIFFERENCE { CUBE 3\n"
                          "  BOX -0.5 -0.5 0.25  0.5 0.5 2 }");
    static const struct {
        int x, y;
        const char *shape;
        unsigned line, column;
        double z;
    } wanted[] = {{9, 2, "sphere", 2, 15, 0.75}, {4, 6, "cube", 4, 14, 1.5}, {5, 5, "box", 5, 3, 0.25}};
    const rtscript_hit *hit;
    for (size_t i = 0; i < sizeof wanted / sizeof *wanted; i++) {
        assert_int_equal(rtscript_pick(rt, wanted[i].x, wanted[i].y, &hit), RTSCRIPT_OK);
        assert_non_null(hit);
        assert_string_equal(hit->file, "text");
        assert_string_equal(hit->shape, wanted[i].shape);
        assert_int_equal(hit->line, wanted[i].line);
        assert_int_equal(hit->column, wanted[i].column);
        assert_true(fabs(hit->point[0] - (wanted[i].x - 5)) + fabs(hit->point[1] - (5 - wanted[i].y)) +
                        fabs(hit->point[2] - wanted[i].z) <
                    1e-4);
    }
    assert_int_equal(rtscript_pick(rt, 0, 0, &hit), RTSCRIPT_OK);
    assert_null(hit);
    assert_int_equal(rtscript_pick(rt, 11, 0, &hit), RTSCRIPT_MISUSED);
    rtscript_free(rt);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_camera_and_size_draw_as_if_they_had_been_written),
        cmocka_unit_test(a_view_that_is_refused_changes_nothing),
        cmocka_unit_test(drawing_goes_on_after_a_cancellation_is_cleared),
        cmocka_unit_test(a_framing_is_lent_to_another_scene),
        cmocka_unit_test(a_pick_finds_the_shape_where_it_was_written),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
