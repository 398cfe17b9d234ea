/* The built-in functions, in terms of the operations of expr/program.h. */
#include <string.h>

#include "eval/compile/terms.h"

/* These build in `graph`. No two that add an instruction are arguments of one call, since C leaves the order
 * of those open, and the order of the instructions decides the last digits. */
#define CONSTANT(value) expr_constant(graph, value)
#define LINEAR(a, scale, offset) expr_linear(graph, a, scale, offset)
#define UNARY(NAME, a) expr_unary(graph, EXPR_##NAME, a)
#define BINARY(NAME, a, b) expr_binary(graph, EXPR_##NAME, a, b)

/* An undefined number stays so, though a minimum would pass it over. */
static ExprRef clamped(ExprGraph *graph, ExprRef x, ExprRef low, ExprRef high) {
    ExprRef negated = LINEAR(BINARY(MAX, x, low), -1, 0);
    return LINEAR(BINARY(MAX, negated, LINEAR(high, -1, 0)), -1, 0);
}

static ExprRef clamped_within(ExprGraph *graph, ExprRef x, double low, double high) {
    ExprRef least = CONSTANT(low);
    return clamped(graph, x, least, CONSTANT(high));
}

static ExprRef tangent(ExprGraph *graph, ExprRef angle) {
    ExprRef sine = UNARY(SIN, angle);
    return BINARY(DIVIDE, sine, UNARY(COS, angle));
}

static ExprRef other_side(ExprGraph *graph, ExprRef side) {
    return UNARY(ROOT, LINEAR(UNARY(SQUARE, side), -1, 1));
}

static ExprRef sign(ExprGraph *graph, ExprRef x) {
    ExprRef above = UNARY(POSITIVE, x);
    return BINARY(SUBTRACT, above, UNARY(POSITIVE, LINEAR(x, -1, 0)));
}

/* Halves go away from zero. */
static ExprRef nearest(ExprGraph *graph, ExprRef x) {
    ExprRef up = UNARY(FLOOR, LINEAR(x, 1, 0.5)), down = LINEAR(UNARY(FLOOR, LINEAR(x, -1, 0.5)), -1, 0);
    return expr_ternary(graph, EXPR_SELECT, UNARY(POSITIVE, x), up, down);
}

static ExprRef mix(ExprGraph *graph, const ExprRef *x) {
    ExprRef first = BINARY(MULTIPLY, x[0], LINEAR(x[2], -1, 1));
    return BINARY(ADD, first, BINARY(MULTIPLY, x[1], x[2]));
}

static ExprRef smoothstep(ExprGraph *graph, const ExprRef *x) {
    ExprRef rise = BINARY(SUBTRACT, x[2], x[0]), width = BINARY(SUBTRACT, x[1], x[0]);
    ExprRef t = clamped_within(graph, BINARY(DIVIDE, rise, width), 0, 1);
    ExprRef square = UNARY(SQUARE, t), smooth = BINARY(MULTIPLY, square, LINEAR(t, -2, 3));
    ExprRef sharp = LINEAR(UNARY(POSITIVE, LINEAR(rise, -1, 0)), -1, 1);
    return expr_ternary(graph, EXPR_SELECT, UNARY(ZERO, width), sharp, smooth);
}

static ExprRef smooth_extreme(ExprGraph *graph, ExprOperation extreme, const ExprRef *x) {
    ExprRef sharp = expr_binary(graph, extreme, x[0], x[1]);
    ExprRef near = BINARY(SUBTRACT, x[2], UNARY(ABS, BINARY(SUBTRACT, x[0], x[1])));
    ExprRef square = UNARY(SQUARE, BINARY(MAX, near, CONSTANT(0)));
    ExprRef per_width = BINARY(DIVIDE, CONSTANT(extreme == EXPR_MIN ? -0.25 : 0.25), x[2]);
    ExprRef smooth = BINARY(ADD, sharp, BINARY(MULTIPLY, square, per_width));
    return expr_ternary(graph, EXPR_SELECT, UNARY(POSITIVE, x[2]), smooth, sharp);
}

static ExprRef srgb_decoded(ExprGraph *graph, ExprRef byte) {
    ExprRef code = LINEAR(byte, 1.0 / 255, 0), dark = LINEAR(code, 1 / 12.92, 0);
    ExprRef base = LINEAR(code, 1 / 1.055, 0.055 / 1.055), bright = expr_power(graph, base, CONSTANT(2.4));
    return expr_ternary(graph, EXPR_SELECT, UNARY(POSITIVE, LINEAR(code, 1, -0.04045)), bright, dark);
}

#define EACH(name, expression)                                                                               \
    static ExprRef each_##name(ExprGraph *graph, const ExprRef *x) {                                         \
        return (expression);                                                                                 \
    }

EACH(sin, UNARY(SIN, x[0]))
EACH(cos, UNARY(COS, x[0]))
EACH(tan, tangent(graph, x[0]))
EACH(asin, BINARY(ATAN2, x[0], other_side(graph, x[0])))
EACH(acos, BINARY(ATAN2, other_side(graph, x[0]), x[0]))
EACH(atan, BINARY(ATAN2, x[0], CONSTANT(1)))
EACH(atan2, BINARY(ATAN2, x[0], x[1]))
EACH(sqrt, UNARY(ROOT, x[0]))
EACH(abs, UNARY(ABS, x[0]))
EACH(floor, UNARY(FLOOR, x[0]))
EACH(ceil, LINEAR(UNARY(FLOOR, LINEAR(x[0], -1, 0)), -1, 0))
EACH(round, nearest(graph, x[0]))
EACH(fract, BINARY(MODULO, x[0], CONSTANT(1)))
EACH(sign, sign(graph, x[0]))
EACH(degrees, LINEAR(x[0], 180 / VEC_PI, 0))
EACH(radians, LINEAR(x[0], VEC_PI / 180, 0))
EACH(exp, UNARY(EXP, x[0]))
EACH(log, UNARY(LOG, x[0]))
EACH(pow, expr_power(graph, x[0], x[1]))
EACH(min, BINARY(MIN, x[0], x[1]))
EACH(max, BINARY(MAX, x[0], x[1]))
EACH(clamp, clamped(graph, x[0], x[1], x[2]))
EACH(smooth_min, smooth_extreme(graph, EXPR_MIN, x))
EACH(smooth_max, smooth_extreme(graph, EXPR_MAX, x))

typedef struct Triple {
    ExprRef part[3];
} Triple;

static ExprRef dot_product(ExprGraph *graph, Triple a, Triple b) {
    ExprRef sum = BINARY(MULTIPLY, a.part[0], b.part[0]);
    for (int axis = 1; axis < 3; axis++) sum = BINARY(ADD, sum, BINARY(MULTIPLY, a.part[axis], b.part[axis]));
    return sum;
}

static Triple cross_product(ExprGraph *graph, Triple a, Triple b) {
    Triple product;
    for (int axis = 0; axis < 3; axis++) {
        ExprRef first = BINARY(MULTIPLY, a.part[(axis + 1) % 3], b.part[(axis + 2) % 3]);
        product.part[axis] =
            BINARY(SUBTRACT, first, BINARY(MULTIPLY, a.part[(axis + 2) % 3], b.part[(axis + 1) % 3]));
    }
    return product;
}

static ExprRef length_of(ExprGraph *graph, Triple v) {
    return expr_ternary(graph, EXPR_LENGTH, v.part[0], v.part[1], v.part[2]);
}

static Triple normalized(ExprGraph *graph, Triple v) {
    ExprRef length = length_of(graph, v);
    for (int axis = 0; axis < 3; axis++) v.part[axis] = BINARY(DIVIDE, v.part[axis], length);
    return v;
}

/* By the matrix of Rodrigues' formula, which is constant if the axis and the angle are. */
static Triple turned(ExprGraph *graph, Triple v, Triple unit_axis, ExprRef angle) {
    ExprRef sine = UNARY(SIN, angle), cosine = UNARY(COS, angle), versine = LINEAR(cosine, -1, 1);
    Triple result;
    for (int i = 0; i < 3; i++) {
        Triple row;
        for (int k = 0; k < 3; k++) {
            ExprRef along = BINARY(MULTIPLY, unit_axis.part[i], unit_axis.part[k]);
            ExprRef first = i == k ? along : BINARY(MULTIPLY, along, versine);
            ExprRef factor = i == k ? LINEAR(along, -1, 1)
                                    : LINEAR(unit_axis.part[3 - i - k], (i + 1) % 3 == k ? -1 : 1, 0);
            row.part[k] = BINARY(ADD, first, BINARY(MULTIPLY, factor, i == k ? cosine : sine));
        }
        result.part[i] = dot_product(graph, row, v);
    }
    return result;
}

typedef struct Lowering Lowering;

typedef struct LoweredCall {
    Compiler *compiler;
    const Lowering *lowering;
    const Term *arguments;
    size_t count;
} LoweredCall;

struct Lowering {
    const char *name;
    size_t least, most;
    /* False if it cannot take these arguments. It reports nothing. */
    bool (*run)(const LoweredCall *call, Term *result);
    ExprRef (*each)(ExprGraph *graph, const ExprRef *x);
};

static Triple triple_of(Compiler *compiler, const Term *term) {
    Triple triple;
    for (int axis = 0; axis < 3; axis++) triple.part[axis] = term_part(compiler, term, axis);
    return triple;
}

/* The first `count` arguments, which must all be vectors. */
static bool vectors(const LoweredCall *call, size_t count, Triple *triples) {
    for (size_t i = 0; i < count; i++) {
        if (!term_is(&call->arguments[i], VALUE_VECTOR)) return false;
        triples[i] = triple_of(call->compiler, &call->arguments[i]);
    }
    return true;
}

/* One vector, or at least `fewest` numbers, to which zeros are added. */
static bool spread(const LoweredCall *call, size_t fewest, Triple *triple) {
    if (call->count == 1 && vectors(call, 1, triple)) return true;
    for (size_t i = 0; i < 3; i++) {
        if (i < call->count ? !term_is(&call->arguments[i], VALUE_NUMBER) : i < fewest) return false;
        triple->part[i] = i < call->count ? term_part(call->compiler, &call->arguments[i], 0)
                                          : expr_constant(&call->compiler->graph, 0);
    }
    return true;
}

static bool give_number(const LoweredCall *call, ExprRef number, Term *result) {
    *result = term_number(call->compiler, number);
    return true;
}

static bool give_vector(const LoweredCall *call, Triple vector, Term *result) {
    *result = term_vector(call->compiler, vector.part);
    return true;
}

static bool by_parts(const LoweredCall *call, Term *result) {
    int parts = 1;
    for (size_t i = 0; i < call->count; i++) {
        if (!value_is_numeric(&call->arguments[i].value)) return false;
        if (term_is(&call->arguments[i], VALUE_VECTOR)) parts = 3;
    }
    Triple answer;
    for (int axis = 0; axis < parts; axis++) {
        ExprRef x[3] = {0};
        for (size_t i = 0; i < call->count; i++) x[i] = term_part(call->compiler, &call->arguments[i], axis);
        answer.part[axis] = call->lowering->each(&call->compiler->graph, x);
    }
    return parts == 1 ? give_number(call, answer.part[0], result) : give_vector(call, answer, result);
}

static bool extreme(const LoweredCall *call, Term *result) {
    const Term *first = call->arguments;
    bool of_list = call->count == 1 && term_is(first, VALUE_LIST);
    const Term *items = of_list ? first->items : first;
    size_t count = of_list ? first->count : call->count;
    if (count == 1 && !of_list) return false;
    for (size_t i = 0; i < count; i++) {
        Term pair[] = {i ? *result : items[0], items[i]};
        if (!by_parts(&(LoweredCall){call->compiler, call->lowering, pair, 2}, result)) return false;
    }
    return true;
}

static bool dot(const LoweredCall *call, Term *result) {
    Triple v[2];
    return vectors(call, 2, v) && give_number(call, dot_product(&call->compiler->graph, v[0], v[1]), result);
}

static bool cross(const LoweredCall *call, Term *result) {
    Triple v[2];
    return vectors(call, 2, v) &&
           give_vector(call, cross_product(&call->compiler->graph, v[0], v[1]), result);
}

static bool length(const LoweredCall *call, Term *result) {
    Triple v;
    return vectors(call, 1, &v) && give_number(call, length_of(&call->compiler->graph, v), result);
}

static bool normalize(const LoweredCall *call, Term *result) {
    Triple v;
    return vectors(call, 1, &v) && give_vector(call, normalized(&call->compiler->graph, v), result);
}

static bool rotate(const LoweredCall *call, Term *result) {
    ExprGraph *graph = &call->compiler->graph;
    Triple v[2];
    if (!vectors(call, 2, v)) return false;
    if (call->count == 3) {
        const Term *axis = &call->arguments[1], *angle = &call->arguments[2];
        if (!term_is(angle, VALUE_NUMBER) || (!axis->varies && vec_reach(axis->value.vector) == 0))
            return false;
        Triple unit = normalized(graph, v[1]);
        return give_vector(call, turned(graph, v[0], unit, term_part(call->compiler, angle, 0)), result);
    }
    for (int axis = 0; axis < 3; axis++) {
        Triple unit;
        for (int k = 0; k < 3; k++) unit.part[k] = CONSTANT(k == axis);
        v[0] = turned(graph, v[0], unit, v[1].part[axis]);
    }
    return give_vector(call, v[0], result);
}

static bool len(const LoweredCall *call, Term *result) {
    *result = term_known((Value){VALUE_NUMBER, .number = (double)call->arguments->count});
    return term_is(call->arguments, VALUE_LIST);
}

static bool hsv(const LoweredCall *call, Term *result) {
    ExprGraph *graph = &call->compiler->graph;
    Triple given, color;
    if (!spread(call, 3, &given)) return false;
    for (int axis = 0; axis < 3; axis++) {
        ExprRef hue = LINEAR(given.part[0], 1, 180 - 120 * axis);
        ExprRef from_primary = UNARY(ABS, LINEAR(BINARY(MODULO, hue, CONSTANT(360)), 1, -180));
        ExprRef lack =
            BINARY(MULTIPLY, given.part[1], clamped_within(graph, LINEAR(from_primary, 1.0 / 60, -1), 0, 1));
        color.part[axis] = BINARY(MULTIPLY, given.part[2], LINEAR(lack, -1, 1));
    }
    return give_vector(call, color, result);
}

static bool rgb(const LoweredCall *call, Term *result) {
    Triple color;
    if (!spread(call, 3, &color)) return false;
    for (int axis = 0; axis < 3; axis++)
        color.part[axis] = srgb_decoded(&call->compiler->graph, color.part[axis]);
    return give_vector(call, color, result);
}

static bool noise(const LoweredCall *call, Term *result) {
    ExprGraph *graph = &call->compiler->graph;
    Triple at;
    if (!spread(call, 1, &at)) return false;
    ExprRef unclamped = expr_ternary(graph, EXPR_NOISE, at.part[0], at.part[1], at.part[2]);
    return give_number(call, clamped_within(graph, unclamped, -1, 1), result);
}

#define BY_PARTS(name, count)                                                                                \
    { #name, count, count, by_parts, each_##name }

static const Lowering lowerings[] = {
    BY_PARTS(sin, 1),
    BY_PARTS(cos, 1),
    BY_PARTS(tan, 1),
    BY_PARTS(asin, 1),
    BY_PARTS(acos, 1),
    BY_PARTS(atan, 1),
    BY_PARTS(atan2, 2),
    BY_PARTS(sqrt, 1),
    BY_PARTS(abs, 1),
    BY_PARTS(floor, 1),
    BY_PARTS(ceil, 1),
    BY_PARTS(round, 1),
    BY_PARTS(fract, 1),
    BY_PARTS(sign, 1),
    BY_PARTS(degrees, 1),
    BY_PARTS(radians, 1),
    BY_PARTS(exp, 1),
    BY_PARTS(log, 1),
    BY_PARTS(pow, 2),
    BY_PARTS(clamp, 3),
    BY_PARTS(smooth_min, 3),
    BY_PARTS(smooth_max, 3),
    {"mix", 3, 3, by_parts, mix},
    {"smoothstep", 3, 3, by_parts, smoothstep},
    {"min", 1, SIZE_MAX, extreme, each_min},
    {"max", 1, SIZE_MAX, extreme, each_max},
    {"dot", 2, 2, dot, NULL},
    {"cross", 2, 2, cross, NULL},
    {"length", 1, 1, length, NULL},
    {"normalize", 1, 1, normalize, NULL},
    {"rotate", 2, 3, rotate, NULL},
    {"len", 1, 1, len, NULL},
    {"hsv", 1, 3, hsv, NULL},
    {"rgb", 1, 3, rgb, NULL},
    {"noise", 1, 3, noise, NULL},
};

static bool is_named(Script *script, const Value *function, const char *name) {
    const Symbol *symbol = symbols_intern(&script->symbols, name, strlen(name));
    return symbol && symbol->meaning->builtin.type == VALUE_BUILTIN &&
           symbol->meaning->builtin.builtin == function->builtin;
}

bool compile_builtin(Compiler *compiler, const Value *function, const Term *arguments, size_t count,
                     Span span, Term *result) {
    Script *script = compiler->script;
    if (is_named(script, function, "rand")) {
        diag_error(script->context, span,
                   "a function for %s cannot use rand: it must give one value for each point",
                   compiler->keyword);
        diag_hint(script->context,
                  "noise(x, y, z) is random from place to place, and LET can keep a random number");
        return false;
    }
    const Term *varying = arguments;
    while (varying < arguments + count && !varying->varies) varying++;
    if (varying == arguments + count)
        return term_interpret(compiler, function, arguments, count, span, result);
    for (const Lowering *lowering = lowerings; lowering < lowerings + COUNT_OF(lowerings); lowering++) {
        if (!is_named(script, function, lowering->name)) continue;
        if (count >= lowering->least && count <= lowering->most &&
            lowering->run(&(LoweredCall){compiler, lowering, arguments, count}, result))
            return true;
        /* The interpreter says what is wrong with the call. */
        if (!term_interpret(compiler, function, arguments, count, span, result)) return false;
    }
    return term_expect_known(compiler, varying, span, "the values of this call");
}
