/* The language from C: running out of memory, being cancelled, and running out of stack. */
#include <stdlib.h>
#include <string.h>

#include "allocation.h"
#include "eval/script.h"
#include "eval/table/table.h"
#include "unit.h"

typedef struct Trial {
    Context context;
    char last[200]; /* the cause of the last error, or the last line printed */
} Trial;

static void receive(void *user, const Diagnostic *diagnostic) {
    Trial *trial = user;
    if (diagnostic->kind != DIAG_ERROR && diagnostic->kind != DIAG_PRINT) return;
    snprintf(trial->last, sizeof trial->last, "%s", diagnostic->message);
    if (strcmp(trial->last, "stop") == 0) atomic_store(&trial->context.cancelled, true);
}

static void start(Trial *trial) {
    context_init(&trial->context);
    trial->context.diagnostics = (Diagnostics){.receive = receive, .user = trial};
    trial->last[0] = '\0';
}

static bool run(Trial *trial, const char *text) {
    Context *context = &trial->context;
    Assets *assets = assets_new();
    Scene *scene = assets ? scene_new(context, assets) : NULL;
    Script *script = scene ? script_new(context, scene, 3, 0.25) : NULL;
    FileData data;
    bool ok = script && script_define(script, "sum", "[1 + 2]") && script_define(script, "word", "a b") &&
              (file_copy(text, strlen(text), &data) || diag_out_of_memory(context)) &&
              script_run(script, "test", NULL, data);
    if (!scene) diag_out_of_memory(context);
    script_free(script);
    if (scene) scene_free(scene);
    if (assets) assets_free(assets);
    context_free(context);
    return ok;
}

static void each_allocation_may_fail(void **state) {
    (void)state;
    static const char text[] =
        "FUNCTION deep(n) = n ? [deep(n - 1)] + [str(n)] : []\n"
        "DEFINE ring(n, r = 1) { LET p = []  FOR i = 1 TO n { LET p = p + [(cos(i * 72), sin(i * 72), 0)] }\n"
        "                        POLY p { NORMALS p  MATERIAL m } }\n"
        "MATERIAL m { MATERIAL gold  BUMP 0.1 { NOISE  RAMP 0 \"red\" 0.5 \"tan\" 1 \"blue\" } }\n"
        "OBJECT thing { ring(5) { COLOR 1 }  MESH { VERTEX 0 0 0  1 0 0  0 1 0  FACE 0 1 2 } }\n"
        "GROUP { thing { SCALE 2 }  LIGHT 1 2 3 { TRANSLATE 1 1 1 } }\n"
        "OBJECT o { DIFFERENCE { CUBE  PLANE 0 1 0 0 }  ALIGN 0 0 0 }\n"
        "ASSERT len([p FOR p IN bounds(o)]) == 2\n"
        "PRINT len(deep(40)) sum word frame time\n";
    for (long n = 0;; n++) {
        Trial trial;
        start(&trial);
        allocation_fail_after(n);
        bool ok = run(&trial, text);
        bool failed = allocation_restore();
        assert_string_equal(trial.last, failed ? "out of memory" : "2 [3] a b 3 0.25");
        assert_int_equal(ok, !failed);
        if (!failed) break;
    }
}

static void each_allocation_of_a_table_may_fail(void **state) {
    (void)state;
    static const char text[] = "name;x\n\"a\";1.234\n\xE9;0,5\n";
    bool failed = true;
    for (long n = 0; failed; n++) {
        Trial trial;
        start(&trial);
        Script script = {.context = &trial.context, .budget = {.context = &trial.context}};
        FileData file;
        Value rows;
        assert_true(file_copy(text, strlen(text), &file));
        allocation_fail_after(n);
        bool ok = table_read(&script, &(TableRequest){.path = "t.csv"}, file, &rows);
        failed = allocation_restore();
        assert_string_equal(trial.last, failed ? "out of memory" : "");
        assert_int_equal(ok, !failed);
        if (ok) value_release(&script.budget, &rows);
        assert_int_equal(script.budget.bytes, 0);
    }
}

static void cancelling_is_silent(void **state) {
    (void)state;
    Trial trial;
    start(&trial);
    assert_false(run(&trial, "DEFINE f() { PRINT \"stop\"  WHILE 1 { } }\nf()\nCUBE\nSHPERE"));
    assert_int_equal(trial.context.diagnostics.errors, 0);
}

/* Each call stays within the limit on recursion, but is itself deep. */
static void the_stack_never_overflows(void **state) {
    (void)state;
    enum { SIGNS = 20000 };
    static char text[SIGNS + 100];
    char *end = stpcpy(text, "FUNCTION f(n) = ");
    memset(end, '!', SIGNS);
    stpcpy(end + SIGNS, "f(n)\nPRINT f(1)");
    Trial trial;
    start(&trial);
    trial.context.limits.of[LIMIT_RECURSION] = 1000;
    assert_false(run(&trial, text));
    assert_non_null(strstr(trial.last, "limit"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_allocation_may_fail), cmocka_unit_test(each_allocation_of_a_table_may_fail),
        cmocka_unit_test(cancelling_is_silent), cmocka_unit_test(the_stack_never_overflows)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
