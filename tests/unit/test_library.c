/* The library, through rtscript.h alone. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include "allocation.h"
#include "rtscript.h"
#include "unit.h"

enum { WIDTH = 150, HEIGHT = 70, PICTURE_BYTES = 3 * WIDTH * HEIGHT, PATH_BYTES = 64 };

static const char balls[] = "IMAGE { SIZE 150 70 }  CAMERA { FROM 0 0 5 }  BACKGROUND 1\n"
                            "FOR x = -2 TO 2 { SPHERE x 0 0 0.7 { COLOR 1 0 0  REFLECT 0.3 } }";

typedef struct Inbox {
    int errors;
    unsigned line, column;
    char file[64], cause[256];
} Inbox;

static void receive(void *user, const rtscript_message *message) {
    Inbox *inbox = user;
    if (message->kind != RTSCRIPT_ERROR || inbox->errors++) return;
    inbox->line = message->line;
    inbox->column = message->column;
    snprintf(inbox->file, sizeof inbox->file, "%s", message->file ? message->file : "");
    snprintf(inbox->cause, sizeof inbox->cause, "%s", message->cause);
}

static rtscript_status load(rtscript *rt, const char *text) {
    return rtscript_load_text(rt, "text", text, strlen(text));
}

static rtscript *scene_of(const char *text, Inbox *inbox) {
    rtscript *rt = rtscript_new();
    assert_non_null(rt);
    rtscript_on_message(rt, receive, inbox);
    assert_int_equal(load(rt, text), RTSCRIPT_OK);
    return rt;
}

static const unsigned char *pixels_of(rtscript *rt) {
    return rtscript_get_picture(rt)->pixels;
}

static const char *path_in(char path[PATH_BYTES], const char *folder, const char *name) {
    snprintf(path, PATH_BYTES, "%s/%s", folder, name);
    return path;
}

static void an_error_has_its_place(void **state) {
    (void)state;
    Inbox inbox = {0};
    rtscript *rt = scene_of("", &inbox);
    assert_int_equal(load(rt, "\nSPHERE radius"), RTSCRIPT_FAILED);
    assert_string_equal(inbox.file, "text");
    assert_int_equal(inbox.line, 2);
    assert_int_equal(inbox.column, 8);
    assert_int_equal(rtscript_render(rt), RTSCRIPT_MISUSED);
    assert_null(rtscript_get_picture(rt));
    rtscript_restart(rt, 0, 0);
    assert_int_equal(load(rt, balls), RTSCRIPT_OK);
    assert_int_equal(rtscript_render(rt), RTSCRIPT_OK);
    rtscript_free(rt);
}

static void calls_out_of_order_are_refused(void **state) {
    (void)state;
    Inbox inbox = {0};
    rtscript *rt = scene_of(balls, &inbox);
    assert_int_equal(rtscript_set(rt, "colour", "on"), RTSCRIPT_MISUSED);
    assert_int_equal(rtscript_set(rt, "safe", NULL), RTSCRIPT_MISUSED);
    assert_int_equal(rtscript_save(rt, "early.png"), RTSCRIPT_MISUSED);
    assert_int_equal(rtscript_prepare(rt), RTSCRIPT_OK);
    assert_int_equal(rtscript_set(rt, "size", "9x9"), RTSCRIPT_MISUSED);
    assert_int_equal(load(rt, "SPHERE 1"), RTSCRIPT_MISUSED);
    assert_int_equal(rtscript_render_area(rt, &(rtscript_area){WIDTH - 1, 0, 2, 1}), RTSCRIPT_MISUSED);
    assert_int_equal(rtscript_sketch(rt, 0), RTSCRIPT_MISUSED);
    assert_int_equal(rtscript_save(rt, "floats.pfm"), RTSCRIPT_MISUSED);
    assert_int_equal(inbox.errors, 8);
    rtscript_free(rt);
}

static void areas_make_the_whole_and_a_sketch_leaves_no_trace(void **state) {
    (void)state;
    Inbox inbox = {0};
    rtscript *whole = scene_of(balls, &inbox), *parts = scene_of(balls, &inbox);
    assert_int_equal(rtscript_render(whole), RTSCRIPT_OK);
    assert_int_equal(rtscript_sketch(parts, 10), RTSCRIPT_OK);
    const unsigned char *corner = pixels_of(parts), *centre = corner + 3 * (HEIGHT / 2 * WIDTH + WIDTH / 2);
    assert_true(corner[1] == 255 && centre[0] > centre[1]);
    assert_memory_equal(centre, centre + 3 * (4 * WIDTH + 4), 3);
    const rtscript_area areas[] = {{0, 0, WIDTH, 33}, {0, 33, 71, 37}, {71, 33, 79, 37}};
    for (int i = 0; i < 3; i++) assert_int_equal(rtscript_render_area(parts, &areas[i]), RTSCRIPT_OK);
    assert_memory_equal(pixels_of(parts), pixels_of(whole), PICTURE_BYTES);
    rtscript_free(whole);
    rtscript_free(parts);
}

static void assert_ppm_holds(const char *path, const unsigned char *pixels, size_t size) {
    static const char header[] = "P6\n20 400\n255\n";
    unsigned char *bytes = malloc(sizeof header + size);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    assert_int_equal(fread(bytes, 1, sizeof header + size, file), sizeof header - 1 + size);
    assert_memory_equal(bytes, header, sizeof header - 1);
    assert_memory_equal(bytes + sizeof header - 1, pixels, size);
    fclose(file);
    free(bytes);
}

static void look_at_picture(void *rt, const rtscript_area *finished, double fraction) {
    (void)finished;
    (void)fraction;
    rtscript_get_picture(rt);
}

static void a_picture_drawn_for_a_file_serves_as_any_other(void **state) {
    (void)state;
    enum { BYTES = 3 * 20 * 400 };
    char folder[] = "/tmp/rtscript-XXXXXX", first[PATH_BYTES], second[PATH_BYTES];
    assert_non_null(mkdtemp(folder));
    path_in(first, folder, "first.ppm");
    path_in(second, folder, "second.ppm");
    Inbox inbox = {0};
    rtscript *usual = NULL;
    for (int use = 0; use < 5; use++) {
        rtscript *rt = scene_of(balls, &inbox);
        assert_false(rtscript_set(rt, "size", "20x400") || rtscript_set(rt, "samples", "1") ||
                     rtscript_set(rt, "threads", "2"));
        rtscript_on_progress(rt, look_at_picture, rt);
        assert_int_equal(usual ? rtscript_render_for(rt, first) : rtscript_render(rt), RTSCRIPT_OK);
        if (!usual) usual = rt;
        if (use == 1) assert_memory_equal(pixels_of(rt), pixels_of(usual), BYTES);
        if (use == 2) assert_int_equal(rtscript_render_area(rt, &(rtscript_area){3, 200, 9, 9}), RTSCRIPT_OK);
        if (use == 3) assert_int_equal(rtscript_render_for(rt, second), RTSCRIPT_OK);
        assert_false(rtscript_save(rt, first) || rtscript_save(rt, second));
        assert_ppm_holds(first, pixels_of(usual), BYTES);
        /* The two are separate files. */
        assert_int_equal(truncate(first, 0), 0);
        assert_ppm_holds(second, pixels_of(usual), BYTES);
        assert_memory_equal(pixels_of(rt), pixels_of(usual), BYTES);
        if (rt != usual) rtscript_free(rt);
    }
    rtscript_free(usual);
    assert_false(unlink(first) || unlink(second) || rmdir(folder));
}

/* makecontext passes no pointers. */
static struct {
    const char *scene;
    unsigned char centre[3];
    bool ok;
} coroutine;

static void run_coroutine(void) {
    rtscript *rt = rtscript_new();
    coroutine.ok = rt && load(rt, coroutine.scene) == RTSCRIPT_OK &&
                   rtscript_set(rt, "size", "9x9") == RTSCRIPT_OK &&
                   rtscript_set(rt, "threads", "1") == RTSCRIPT_OK && rtscript_render(rt) == RTSCRIPT_OK;
    if (coroutine.ok) memcpy(coroutine.centre, pixels_of(rt) + 3 * (4 * 9 + 4), 3);
    rtscript_free(rt);
}

/* Below the stack lies as much again that may not be touched. */
static void a_small_stack_of_the_callers_is_enough(void **state) {
    (void)state;
    enum { STACK = 256 << 10 };
    static const char *const scenes[] = {
        "IMAGE { DEPTH 100 }  DIFFERENCE { SPHERE 1  CUBE 1  COLOR 1 0 0  REFLECT 0.2  TRANSMIT 0.2 }",
        "IMAGE { PHOTO }  LIGHT 1 5 9  TORUS 1 0.3 { MATERIAL glass }  SPHERE 0.6 { COLOR 1 0 0 }"};
    char *memory = mmap(NULL, 2 * STACK, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(memory != MAP_FAILED && mprotect(memory + STACK, STACK, PROT_READ | PROT_WRITE) == 0);
    for (size_t i = 0; i < sizeof scenes / sizeof *scenes; i++) {
        ucontext_t caller, callee;
        assert_int_equal(getcontext(&callee), 0);
        callee.uc_stack = (stack_t){.ss_sp = memory + STACK, .ss_size = STACK};
        callee.uc_link = &caller;
        makecontext(&callee, run_coroutine, 0);
        coroutine.scene = scenes[i];
        coroutine.ok = false;
        assert_int_equal(swapcontext(&caller, &callee), 0);
        assert_true(coroutine.ok && coroutine.centre[0] > coroutine.centre[2]);
    }
    assert_int_equal(munmap(memory, 2 * STACK), 0);
}

typedef struct Tally {
    rtscript *to_cancel;
    int pixels;
    double fraction;
} Tally;

static void count(void *user, const rtscript_area *finished, double fraction) {
    Tally *tally = user;
    tally->pixels += finished->width * finished->height;
    tally->fraction = fraction;
    if (tally->to_cancel) rtscript_cancel(tally->to_cancel);
}

static void progress_covers_the_picture_and_can_cancel(void **state) {
    (void)state;
    Inbox inbox = {0};
    rtscript *rt = scene_of(balls, &inbox);
    Tally tally = {0};
    rtscript_on_progress(rt, count, &tally);
    assert_int_equal(rtscript_render(rt), RTSCRIPT_OK);
    assert_true(tally.pixels == WIDTH * HEIGHT && tally.fraction == 1);

    tally = (Tally){.to_cancel = rt};
    assert_int_equal(rtscript_set(rt, "threads", "1"), RTSCRIPT_OK);
    assert_int_equal(rtscript_render(rt), RTSCRIPT_CANCELLED);
    assert_in_range(tally.pixels, 1, WIDTH * HEIGHT - 1);
    assert_int_equal(inbox.errors, 0);
    rtscript_free(rt);
}

static void *draw(void *rt) {
    return load(rt, balls) == RTSCRIPT_OK && rtscript_render(rt) == RTSCRIPT_OK ? rt : NULL;
}

static void two_scenes_at_once(void **state) {
    (void)state;
    Inbox inbox = {0};
    const char *starts[] = {"SPHERE 0 1 0 0.5 { MATERIAL glass }", "TORUS 1 0.2 { ROTATE rand(0, 90) 0 0 }"};
    rtscript *together[2];
    pthread_t threads[2];
    for (int i = 0; i < 2; i++) together[i] = scene_of(starts[i], &inbox);
    for (int i = 0; i < 2; i++) assert_int_equal(pthread_create(&threads[i], NULL, draw, together[i]), 0);
    for (int i = 0; i < 2; i++) {
        void *result;
        pthread_join(threads[i], &result);
        assert_non_null(result);
        rtscript *alone = draw(scene_of(starts[i], &inbox));
        assert_memory_equal(pixels_of(together[i]), pixels_of(alone), PICTURE_BYTES);
        rtscript_free(alone);
        rtscript_free(together[i]);
    }
}

static void a_sealed_scene_sees_only_what_it_is_given(void **state) {
    (void)state;
    Inbox inbox = {0};
    rtscript *rt = rtscript_new();
    rtscript_on_message(rt, receive, &inbox);
    assert_int_equal(rtscript_set(rt, "sealed", "on"), RTSCRIPT_OK);
    assert_int_equal(rtscript_add_file(rt, "given.scn", "SPHERE 1", 8), RTSCRIPT_OK);
    assert_int_equal(load(rt, "INCLUDE \"given.scn\""), RTSCRIPT_OK);
    assert_int_equal(access("scripts/demo.scn", R_OK), 0);
    assert_int_equal(load(rt, "INCLUDE \"scripts/demo.scn\""), RTSCRIPT_FAILED);
    assert_memory_equal(rtscript_get_file(rt, 0)->bytes, "SPHERE 1", 8);
    assert_false(rtscript_get_file(rt, 1)->found);
    assert_null(rtscript_get_file(rt, 2));
    rtscript_free(rt);
}

/* Between them, these reach every stage that allocates. */
static const char *const everything[][2] = {
    {"t.obj",
     "mtllib t.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"},
    {"t.mtl", "newmtl m\nKd 1 0 0\n"},
    {"p.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 2\nabc\x81xyz\x80klm\x80rst\x80"},
    {"parts.scn", "FUNCTION twice(x) = 2 * x\n"
                  "DEFINE pin(at, r = 0.2) { CYLINDER at 0 0  at 1 0  r }\n"
                  "OBJECT ring { TORUS 1 0.1  SPHERE 0.2 }\n"},
    {"all.scn", "INCLUDE \"parts.scn\"  IMAGE { SIZE 12 8 }  LIGHT 3 5 4 { RADIUS 1 }  SUN 1 1 0\n"
                "PRINT \"n is \" + str(n), [1] + [2]  PLANE 0 1 0 -1\n"
                "FOR i IN [1, 2] { ring { TRANSLATE twice(i) 0 0 } }\n"
                "DIFFERENCE { CUBE; pin(0)  MESH \"t.obj\"  MATERIAL glass }\n"
                "UNION { SPHERE 0 2 0 1  INTERSECTION { CUBE  SPHERE 1.2 } }\n"
                "ENVIRONMENT \"p.hdr\"  IMAGE { BOUNCES 1  SAMPLES 2 }\n"
                "CUBE { COLOR { TEXTURE \"p.hdr\" }  BUMP 0.1 { WOOD }  TRANSLATE -3 0 0 }\n"
                "PRISM 0 1  0 0  2 0  1 1  2 2  0 2  LATHE 1 0  0.5 1  1 2 { SMOOTH }\n"
                "FUNCTION hill(x, z) = x * z  HEIGHTFIELD hill 3  HEIGHTFIELD \"p.hdr\"\n"
                "BLOB { BALL 0 0 0 1  BALL 1 0 0 1 }\n"
                "POLY 0 0 2  2 0 2  1 1 2  2 2 2  0 2 2  MESH \"t.obj\" { SMOOTH  FIT 1 }\n"
                "MESH { VERTEX 0 0 0  VERTEX 1 0 0  VERTEX 1 1 0  VERTEX 0 1 0  FACE 0 1 2 3 }\n"},
};

enum { FILE_COUNT = sizeof everything / sizeof *everything };

/* Copies the picture to `pixels` if all goes well. */
static bool do_everything(rtscript *rt, const char *folder, const char *accel, unsigned char *pixels,
                          size_t size) {
    char path[PATH_BYTES];
    FILE *collector = fopen("/dev/null", "w");
    bool failed = rtscript_set(rt, "threads", "1") || rtscript_set(rt, "accel", accel) ||
                  rtscript_set(rt, "safe", NULL) || rtscript_set(rt, "keep", "all") ||
                  rtscript_set(rt, "define", "n=1+2") || rtscript_set(rt, "include", folder) ||
                  rtscript_load_file(rt, path_in(path, folder, "all.scn")) ||
                  rtscript_load_file(rt, path_in(path, folder, "t.obj")) || load(rt, "SPHERE 0.1") ||
                  rtscript_check(rt) || rtscript_sketch(rt, 2) ||
                  rtscript_render_area(rt, &(rtscript_area){1, 1, 2, 2}) || rtscript_render(rt) ||
                  rtscript_probe(rt, 6, 4, collector) || rtscript_save(rt, path_in(path, folder, "out.png"));
    fclose(collector);
    if (!failed) memcpy(pixels, pixels_of(rt), size);
    return !failed;
}

static void fail_each_allocation(const char *folder, const char *accel) {
    unsigned char wanted[3 * 12 * 8], got[sizeof wanted];
    Inbox inbox = {0};
    rtscript *rt = rtscript_new();
    rtscript_on_message(rt, receive, &inbox);
    if (!do_everything(rt, folder, accel, wanted, sizeof wanted)) fail_msg("%s", inbox.cause);
    rtscript_free(rt);
    for (long n = 0;; n++) {
        inbox = (Inbox){0};
        allocation_fail_after(n);
        rt = rtscript_new();
        if (rt) rtscript_on_message(rt, receive, &inbox);
        bool done = rt && do_everything(rt, folder, accel, got, sizeof got), reached = allocation_restore();
        /* Some memory only saves time. Doing without it must change nothing. */
        if (done) assert_memory_equal(got, wanted, sizeof wanted);
        if (rt && strcmp(inbox.cause, done ? "" : "out of memory") != 0)
            fail_msg("allocation %ld gave \"%s\"", n, inbox.cause);
        rtscript_free(rt);
        if (!reached) {
            assert_true(done && n > 50);
            return;
        }
    }
}

/* Leaks are found by running this under AddressSanitizer. */
static void each_allocation_may_fail(void **state) {
    (void)state;
    char folder[] = "/tmp/rtscript-XXXXXX", path[PATH_BYTES];
    assert_non_null(mkdtemp(folder));
    for (int i = 0; i < FILE_COUNT; i++) {
        FILE *file = fopen(path_in(path, folder, everything[i][0]), "w");
        assert_non_null(file);
        fputs(everything[i][1], file);
        fclose(file);
    }
    fail_each_allocation(folder, "bvh");
    fail_each_allocation(folder, "kdtree");
    for (int i = 0; i < FILE_COUNT; i++) unlink(path_in(path, folder, everything[i][0]));
    unlink(path_in(path, folder, "out.png"));
    /* No temporary file was left. */
    assert_int_equal(rmdir(folder), 0);
}

/* A scene that is slow to draw has only some of its later allocations fail: the gaps grow by `growth`. */
static void fail_allocations_of(const char *text, double growth) {
    for (long n = 0;; n += 1 + (long)(growth * (double)n)) {
        Inbox inbox = {0};
        rtscript *rt = rtscript_new();
        assert_non_null(rt);
        rtscript_on_message(rt, receive, &inbox);
        assert_int_equal(rtscript_set(rt, "threads", "1"), RTSCRIPT_OK);
        allocation_fail_after(n);
        bool done = !load(rt, text) && !rtscript_render(rt), reached = allocation_restore();
        rtscript_free(rt);
        if (strcmp(inbox.cause, done ? "" : "out of memory") != 0)
            fail_msg("allocation %ld gave \"%s\"", n, inbox.cause);
        if (reached) continue;
        assert_true(done);
        return;
    }
}

static void compiled_functions_may_run_out_of_memory(void **state) {
    (void)state;
    fail_allocations_of("IMAGE { SIZE 4 4  SAMPLES 1 }  FUNCTION ball(p, r) = length(p) - r\n"
                        "FUNCTION f(x, y, z) = min([ball((x - a, y, z), 0.6) FOR a IN [-0.3, 0.3]])\n"
                        "FUNCTION paint(x, y, z) = x > 0 ? noise(x, y, z) : y\n"
                        "ISOSURFACE f  -1 -1 -1  1 1 1 { COLOR { FIELD paint } }",
                        0);
}

static void caustics_may_run_out_of_memory(void **state) {
    (void)state;
    fail_allocations_of("IMAGE { SIZE 4 4  SAMPLES 1  CAUSTICS }  LIGHT 0 5 0\n"
                        "PLANE 0 1 0 -2  SPHERE 1 { MATERIAL glass }",
                        0.15);
}

/* This has just enough samples for its paths to be guided. */
static void bounces_may_run_out_of_memory(void **state) {
    (void)state;
    fail_allocations_of("IMAGE { SIZE 64 64  SAMPLES 128  BOUNCES 1 }  PLANE 0 1 0 -2  SPHERE 1 { EMIT 1 }",
                        0.1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_error_has_its_place),
        cmocka_unit_test(calls_out_of_order_are_refused),
        cmocka_unit_test(areas_make_the_whole_and_a_sketch_leaves_no_trace),
        cmocka_unit_test(a_picture_drawn_for_a_file_serves_as_any_other),
        cmocka_unit_test(a_small_stack_of_the_callers_is_enough),
        cmocka_unit_test(progress_covers_the_picture_and_can_cancel),
        cmocka_unit_test(two_scenes_at_once),
        cmocka_unit_test(a_sealed_scene_sees_only_what_it_is_given),
        cmocka_unit_test(each_allocation_may_fail),
        cmocka_unit_test(compiled_functions_may_run_out_of_memory),
        cmocka_unit_test(caustics_may_run_out_of_memory),
        cmocka_unit_test(bounces_may_run_out_of_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
