/* Compiled functions against the interpreter, and their intervals, Taylor models and normals against their
 * own values nearby. */
#include <stdlib.h>

#include "eval/compile/compile.h"
#include "expr/evaluate.h"
#include "expr/interval.h"
#include "rig.h"

static const char helpers[] = "LET k = 3  LET balls = [[(0.5, 0, 0), 0.4], [(0, -1, 0.2), 0.9]]\n"
                              "FUNCTION twice(g, v, by = 2) = g(g(v)) * by\n"
                              "FUNCTION layers(v, n) = n == 0 ? 0 : sin(99 * v) + layers(2 * v, n - 1) / 2\n";

static const char *const bodies[] = {
    "x * y - z / k + -x^2 + y^3 * z^-2 + 2^z",
    "x / (y + 0.3) + x % 0.7 + y % -0.4 + 3 % z",
    "abs(x)^2.5 + y^0.3 + z^1.5 + pow(abs(x), y) + (-2)^floor(3 * z) + y^-0.5",
    "sin(200 * x) * cos(170 * y * z) + tan(100 * z)",
    "asin(x) + acos(y) + atan(5 * z)",
    "atan2(y, x) + atan2(z * z, x - y)",
    "exp(3 * x * y) + log(z) + log(x * x + 0.01) + sqrt(y)",
    "sqrt(x * x + y^2) + sqrt(x^2 + y^2 + z^2 + 1) + length(max(abs((x, y, z)) - 0.5, 0))",
    "floor(3 * x) + ceil(2 * y) + round(4 * z) + floor(x * y * 5) * z",
    "min(x, y * y, z) + max([x, -y, 0.2]) + clamp(x + z, -0.5, y + 2) + mix(x, y, z)",
    "(x < y) + 2 * (y > z) + 4 * (x <= z) + 8 * (floor(x) >= 0)",
    "(floor(y) == 0) + 2 * (floor(z) != 0) + 4 * (floor(x) <= -1)",
    "x > 0 && y > 0 || !(z < 0.5) ? sqrt(abs(x)) : y * z",
    "(x && floor(y)) + (0 && x) + (k || x) + (k && floor(z)) + (floor((x, y, z)) == (0, 0, -1))",
    "dot(cross((x, y, z), (1, 2, y)), normalize((z, x, 2))) + ((x, y, z) * 2 - 1).y",
    "dot(hsv(400 * x, y, z), (1, 2, 4)) + dot(rgb(200 * abs((x, y, z))), rgb(\"orange\"))",
    "min([length((x, y, z) - b[0]) - b[1] FOR b IN balls]) + len([x, y] + [1]) + (x, y, z)[k - 1]",
    "max([i * x + j * y FOR i = 1 TO k FOR j = 0 TO 1 STEP 0.5 IF i != 2])",
    "balls[x > 0][1] + [z, 5, y][floor(2 * y)] + (x < z ? [x, (1, 2, 3)] : [y, (z, z, z)])[1].x",
    "twice(abs, x - 1) + twice(cos, 90 * y, z) + layers(z, 4)",
    "fract(2 * x) + sign(y) + degrees(z) + radians(x) + smoothstep(-0.5, y + 2, z)",
    "smooth_min(x, y, 0.5) + smooth_max(y, z, abs(x) + 0.1) + smooth_min(x, z, 0)",
    "dot(rotate((x, y, z), (10, 50 * x, 30)), (1, 2, 4)) + rotate((x, 1, z), (1, y, 3), 70 * z).z",
    "smooth_min(x, y, max(z, 0)) + smooth_max(x, y, -1)",
    "smoothstep(0.2, 0.2, x) + smoothstep(0, floor(y), z)",
    "noise(3 * x, y * z, z) + noise((x, y, z)) + noise(x) * noise(y, z)",
};

typedef struct Compiled {
    Rig rig;
    Script *script;
    Value function;
    const ExprProgram *program;
    const char *body;
} Compiled;

static void compile_body(Compiled *compiled, const char *body) {
    enum { ROOM = 8000 };
    FileData text = {calloc(ROOM + FILE_PADDING, 1), 0};
    assert_non_null(text.bytes);
    text.size = (size_t)snprintf(text.bytes, ROOM, "%sFUNCTION f(x, y, z) = %s", helpers, body);
    rig_begin(&compiled->rig);
    Script *script = compiled->script = script_new(&compiled->rig.context, compiled->rig.scene, 0, 0);
    assert_non_null(script);
    if (!script_run(script, "test.scn", NULL, text)) fail_msg("%s", compiled->rig.messages);
    script->stack_floor = 0;
    compiled->body = body;
    compiled->function = *scope_lookup(script, symbols_intern(&script->symbols, "f", 1));
    compiled->program = compile_function(script, &compiled->function, NO_SPAN, "FIELD", false);
    if (!compiled->program) fail_msg("%s", compiled->rig.messages);
}

static void release(Compiled *compiled) {
    script_free(compiled->script);
    rig_end(&compiled->rig);
}

static double value_at(const Compiled *compiled, Vec3 point) {
    return expr_values(compiled->program, vecs(point)).x[0];
}

static void values_are_the_interpreters(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        Compiled compiled;
        compile_body(&compiled, bodies[i]);
        /* The interpreter's noise is in floats. */
        double tolerance = strstr(bodies[i], "noise") ? 1e-5 : 1e-12;
        int defined = 0;
        uint64_t seed = i;
        for (int trial = 0; trial < 200; trial++) {
            Vec3 point = draw_point(&seed, 1.3);
            Value result, arguments[3];
            for (int axis = 0; axis < 3; axis++) value_set_number(&arguments[axis], point.axis[axis]);
            double got = value_at(&compiled, point);
            bool ok = evaluate_call(compiled.script, &compiled.function, arguments, 3, NO_SPAN, &result);
            if (ok ? !(fabs(got - result.number) <= tolerance * (1 + fabs(got))) : !isnan(got))
                fail_msg("%s gives %.17g, not %.17g", bodies[i], got, ok ? result.number : NAN);
            defined += ok;
        }
        assert_true(defined > 20);
        release(&compiled);
    }
}

/* Half of the time it has coordinates at which functions have their kinks and jumps. */
static Vec3 draw_start(uint64_t *seed) {
    Vec3 point = draw_point(seed, 1.3);
    for (int axis = 0; axis < 3; axis++)
        if (draw_between(seed, 0, 1) < 0.2) point.axis[axis] = round(2 * point.axis[axis]) / 2;
    return point;
}

static void check_intervals(const Compiled *compiled, uint64_t *seed) {
    Interval ranges[1000];
    assert_true(compiled->program->count <= COUNT_OF(ranges));
    Vec3 low = draw_start(seed), size = vec_abs(draw_point(seed, pow(10, draw_between(seed, -2, 0.5))));
    Interval range = expr_over(compiled->program, (Bounds){low, vec_add(low, size)}, ranges);
    Bounds gradients[COUNT_OF(ranges)], gradient = expr_gradient_over(compiled->program, ranges, gradients);
    ExprProgram *pruned = expr_prune(compiled->program, ranges);
    assert_non_null(pruned);
    for (int i = 0; i < 8; i++) {
        Vec3 point = low;
        for (int axis = 0; axis < 3; axis++) point.axis[axis] += draw_between(seed, 0, size.axis[axis]);
        double value = value_at(compiled, point), slack = 1e-9 * (1 + fabs(value));
        double shortened = expr_values(pruned, vecs(point)).x[0];
        if (fabs(value) > 1e30) continue;
        if (isnan(value) ? !range.partial || !isnan(shortened)
                         : value < range.low - slack || value > range.high + slack ||
                               !(fabs(shortened - value) <= slack))
            fail_msg("%s is %g, or pruned %g, but bounded by %g and %g", compiled->body, value, shortened,
                     range.low, range.high);
        Vec3 way = vec_sub(point, low);
        double change = value - value_at(compiled, low);
        slack += 1e-9 * fabs(change);
        if (bounds_is_finite(gradient) &&
            !(change >= vec_dot(gradient.low, way) - slack && change <= vec_dot(gradient.high, way) + slack))
            fail_msg("%s changes by %g, beyond the bounds of its gradient", compiled->body, change);
    }
    free(pruned);
}

/* Gives whether the model said anything. */
static bool check_model(const Compiled *compiled, uint64_t *seed) {
    Vec3 start = draw_start(seed), way = draw_point(seed, pow(10, draw_between(seed, -2, 0.3)));
    ExprStretch stretch = {.start = vecs(start), .way = vecs(way)};
    expr_along(compiled->program, &stretch, 1);
    Taylor model = stretch.model;
    double reach = lesser(stretch.reach[0], 1);
    for (int i = 0; i < 8 && reach > 1e-9; i++) {
        double s = reach * (i + 0.99) / 8, value = value_at(compiled, vec_add(start, vec_scale(way, s)));
        double expected = model.value[0] + s * (model.slope[0] + s * model.curve[0]);
        double allowed = model.error[0] * s * s * (1 + 1e-9) + 1e-9 * (1 + fabs(value));
        if (fabs(value) > 1e30 || fabs(model.value[0]) > 1e30) return false;
        if (isnan(value) != isnan(model.value[0]) || fabs(value - expected) > allowed)
            fail_msg("%s is %.12g, not within %g of %.12g, at %g of (%g, %g, %g) from (%g, %g, %g)",
                     compiled->body, value, allowed, expected, s, way.x, way.y, way.z, start.x, start.y,
                     start.z);
    }
    return reach > 0.01 && model.error[0] < 100;
}

static int check_enclosures(const char *body, uint64_t seed, int trials) {
    Compiled compiled;
    compile_body(&compiled, body);
    int useful = 0;
    for (int trial = 0; trial < trials; trial++) {
        check_intervals(&compiled, &seed);
        useful += check_model(&compiled, &seed);
    }
    release(&compiled);
    return useful;
}

static void intervals_and_models_hold_the_values(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(bodies); i++) assert_true(check_enclosures(bodies[i], i, 300) > 15);
}

/* Every operand varies, so that none is an error. A @ stands for one. */
static char *write_random(char *end, uint64_t *seed, int depth) {
    static const char *const leaves[] = {"x", "y", "z", "(x - 0.5)", "(2 * y)", "(z + x)"};
    static const char *const forms[] = {"(@ + @)",
                                        "(@ - @)",
                                        "(@ * @)",
                                        "(@ / @)",
                                        "(@ % 0.7)",
                                        "(@)^2",
                                        "(@)^1.7",
                                        "(@)^0.4",
                                        "(@)^3.5",
                                        "sqrt(@)",
                                        "abs(@)",
                                        "min(@, @)",
                                        "max(@, @)",
                                        "max(@, 0)",
                                        "floor(@)",
                                        "sin(150 * @)",
                                        "cos(80 * @)",
                                        "exp(sin(90 * @))",
                                        "exp(-(@)^2)",
                                        "log(@)",
                                        "noise(@, @)",
                                        "length((@, @, 0))",
                                        "(@ < 0.31 ? @ : @)",
                                        "atan2(@, @) / 99"};
    const char *form = depth ? forms[(int)draw_between(seed, 0, 1e6) % (int)COUNT_OF(forms)]
                             : leaves[(int)draw_between(seed, 0, 1e6) % (int)COUNT_OF(leaves)];
    for (; *form; form++)
        if (*form == '@')
            end = write_random(end, seed, depth - 1);
        else
            *end++ = *form;
    *end = '\0';
    return end;
}

static void so_they_do_for_random_functions(void **state) {
    (void)state;
    enum { FUNCTIONS = 400, TRIALS = 25 };
    int useful = 0;
    for (uint64_t i = 0; i < FUNCTIONS; i++) {
        char body[4000];
        uint64_t seed = i;
        write_random(body, &seed, 1 + (int)(i % 3));
        useful += check_enclosures(body, seed, TRIALS);
    }
    assert_true(useful > FUNCTIONS * TRIALS / 3);
}

static void normals_follow_the_differences(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        Compiled compiled;
        compile_body(&compiled, bodies[i]);
        uint64_t seed = i;
        for (int trial = 0; trial < 50; trial++) {
            Vec3 point = draw_point(&seed, 1.3), change;
            for (int axis = 0; axis < 3; axis++) {
                Vec3 step = vec3(0, 0, 0);
                step.axis[axis] = 1e-7;
                change.axis[axis] =
                    value_at(&compiled, vec_add(point, step)) - value_at(&compiled, vec_sub(point, step));
            }
            if (!(vec_length(change) > 0)) continue;
            Vecs normal = expr_normal(compiled.program, vecs(point), lanes(HUGE_VAL));
            assert_near(vec_length(vec_sub(vec_unit(vecs_lane(&normal, 0)), vec_unit(change))), 0, 1e-5);
        }
        release(&compiled);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_the_interpreters),
        cmocka_unit_test(intervals_and_models_hold_the_values),
        cmocka_unit_test(so_they_do_for_random_functions),
        cmocka_unit_test(normals_follow_the_differences),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
