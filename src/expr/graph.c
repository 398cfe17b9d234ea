/* Builds the instructions of a function, with value numbering and a few algebraic rewrites. */
#include "expr/graph.h"

#include <math.h>
#include <stdlib.h>

#include "expr/evaluate.h"

enum { FIRST_TABLE_SIZE = 64, LARGEST_MULTIPLIED_POWER = 1024 };

void expr_graph_free(ExprGraph *graph) {
    free(graph->code.items);
    free(graph->table);
}

static uint32_t *table_entry(const ExprGraph *graph, const ExprInstruction *wanted) {
    for (size_t at = expr_hash(wanted, 1);; at++) {
        uint32_t *entry = &graph->table[at & (graph->table_size - 1)];
        if (!*entry || expr_same(&graph->code.items[*entry - 1], wanted, 1)) return entry;
    }
}

static bool make_room(ExprGraph *graph) {
    if (!array_reserve(&graph->code, graph->code.count + 1)) return false;
    if (2 * graph->code.count < graph->table_size) return true;
    size_t size = graph->table_size ? 2 * graph->table_size : FIRST_TABLE_SIZE;
    uint32_t *table = calloc(size, sizeof *table);
    if (!table) return false;
    free(graph->table);
    graph->table = table;
    graph->table_size = size;
    for (uint32_t i = 0; i < graph->code.count; i++) *table_entry(graph, &graph->code.items[i]) = i + 1;
    return true;
}

static ExprRef intern(ExprGraph *graph, ExprInstruction instruction) {
    if (graph->out_of_memory || !make_room(graph)) {
        graph->out_of_memory = true;
        return 0;
    }
    uint32_t *entry = table_entry(graph, &instruction);
    if (!*entry) {
        graph->code.items[graph->code.count++] = instruction;
        *entry = (uint32_t)graph->code.count;
    }
    return *entry - 1;
}

static ExprInstruction look_up(const ExprGraph *graph, ExprRef ref) {
    return graph->out_of_memory ? (ExprInstruction){.operation = EXPR_X} : graph->code.items[ref];
}

static bool is_constant(const ExprGraph *graph, ExprRef ref, double *value) {
    ExprInstruction instruction = look_up(graph, ref);
    *value = instruction.offset;
    return instruction.operation == EXPR_CONSTANT;
}

ExprRef expr_constant(ExprGraph *graph, double value) {
    return intern(graph, (ExprInstruction){.operation = EXPR_CONSTANT, .offset = value + 0.0});
}

/* An operation on constants is run at once. */
static ExprRef emit(ExprGraph *graph, ExprOperation operation, ExprRef a, ExprRef b, ExprRef c) {
    ExprInstruction instruction = {.operation = (uint16_t)operation, .in = {a, b, c}};
    int count = expr_operand_count(operation), constants = 0;
    double x[3] = {0};
    for (int k = 0; k < count; k++) constants += is_constant(graph, instruction.in[k], &x[k]);
    if (count == 0 || constants < count) return intern(graph, instruction);
    return expr_constant(graph, expr_fold(operation, vec_from(x)));
}

ExprRef expr_coordinate(ExprGraph *graph, int axis) {
    return emit(graph, (ExprOperation)(EXPR_X + axis), 0, 0, 0);
}

/* Two in a row become one only where that rounds alike, so that whole numbers stay whole. */
ExprRef expr_linear(ExprGraph *graph, ExprRef a, double scale, double offset) {
    ExprInstruction inner = look_up(graph, a);
    if (inner.operation == EXPR_CONSTANT) return expr_constant(graph, inner.offset * scale + offset);
    if (scale == 0) return expr_constant(graph, offset);
    if (inner.operation == EXPR_LINEAR && fabs(scale) == 1 && (inner.offset == 0 || offset == 0)) {
        a = inner.in[0];
        offset += scale * inner.offset;
        scale *= inner.scale;
    }
    if (scale == 1 && offset == 0) return a;
    return intern(graph, (ExprInstruction){EXPR_LINEAR, 0, {a}, scale, offset + 0.0});
}

/* Adds the parts of a vector whose squared length is `sum`. False if it is no such sum of three or fewer. */
static bool gather_squares(ExprGraph *graph, ExprRef sum, int depth, ExprRef parts[3], int *count) {
    ExprInstruction term = look_up(graph, sum);
    if (*count == 3 || depth > 4) return false;
    if (term.operation == EXPR_SQUARE) {
        parts[(*count)++] = term.in[0];
        return true;
    }
    if (term.operation == EXPR_ADD)
        return gather_squares(graph, term.in[0], depth + 1, parts, count) &&
               gather_squares(graph, term.in[1], depth + 1, parts, count);
    return false;
}

/* Whether it is plainly 0 or 1. */
static bool is_truth(const ExprGraph *graph, ExprRef ref) {
    ExprInstruction a = look_up(graph, ref);
    if (a.operation == EXPR_LINEAR && a.scale == -1 && a.offset == 1) a = look_up(graph, a.in[0]);
    return a.operation == EXPR_POSITIVE || a.operation == EXPR_ZERO;
}

ExprRef expr_unary(ExprGraph *graph, ExprOperation operation, ExprRef a) {
    double k;
    if (operation == EXPR_SIN || operation == EXPR_COS) {
        if (is_constant(graph, a, &k))
            return expr_constant(graph, !isfinite(k)            ? NAN
                                        : operation == EXPR_SIN ? sin_degrees(k)
                                                                : cos_degrees(k));
        return emit(graph, operation, a, emit(graph, EXPR_PHASOR, a, 0, 0), 0);
    }
    if (operation == EXPR_ZERO && is_truth(graph, a)) return expr_linear(graph, a, -1, 1);
    ExprRef parts[3];
    int count = 0;
    if (operation == EXPR_ROOT && gather_squares(graph, a, 0, parts, &count)) {
        while (count < 3) parts[count++] = expr_constant(graph, 0);
        return emit(graph, EXPR_LENGTH, parts[0], parts[1], parts[2]);
    }
    if (operation == EXPR_SQUARE && look_up(graph, a).operation == EXPR_ABS) a = look_up(graph, a).in[0];
    return emit(graph, operation, a, 0, 0);
}

static bool is_power_of_two(double value) {
    int exponent;
    return fabs(frexp(value, &exponent)) == 0.5 && isfinite(1 / value);
}

ExprRef expr_binary(ExprGraph *graph, ExprOperation operation, ExprRef a, ExprRef b) {
    double k;
    if (is_constant(graph, b, &k)) {
        if (operation == EXPR_ADD) return expr_linear(graph, a, 1, k);
        if (operation == EXPR_SUBTRACT) return expr_linear(graph, a, 1, -k);
        if (operation == EXPR_MULTIPLY) return expr_linear(graph, a, k, 0);
        if (operation == EXPR_DIVIDE && is_power_of_two(k)) return expr_linear(graph, a, 1 / k, 0);
    } else if (is_constant(graph, a, &k)) {
        if (operation == EXPR_ADD) return expr_linear(graph, b, 1, k);
        if (operation == EXPR_SUBTRACT) return expr_linear(graph, b, -1, k);
        if (operation == EXPR_MULTIPLY) return expr_linear(graph, b, k, 0);
    }
    if (a == b && operation == EXPR_MULTIPLY) return expr_unary(graph, EXPR_SQUARE, a);
    if (a == b && (operation == EXPR_MIN || operation == EXPR_MAX)) return a;
    bool commutes = operation == EXPR_ADD || operation == EXPR_MULTIPLY;
    return commutes && b < a ? emit(graph, operation, b, a, 0) : emit(graph, operation, a, b, 0);
}

ExprRef expr_ternary(ExprGraph *graph, ExprOperation operation, ExprRef a, ExprRef b, ExprRef c) {
    double test;
    if (operation == EXPR_SELECT && is_constant(graph, a, &test)) return test > 0 ? b : c;
    return operation == EXPR_SELECT && b == c ? b : emit(graph, operation, a, b, c);
}

/* By repeated squaring. */
static ExprRef whole_power(ExprGraph *graph, ExprRef base, unsigned exponent) {
    if (exponent == 1) return base;
    ExprRef even = expr_unary(graph, EXPR_SQUARE, whole_power(graph, base, exponent / 2));
    return exponent % 2 ? expr_binary(graph, EXPR_MULTIPLY, even, base) : even;
}

static ExprRef constant_power(ExprGraph *graph, ExprRef base, double exponent) {
    if (exponent == 0) return expr_constant(graph, 1);
    if (exponent < 0) {
        ExprRef one = expr_constant(graph, 1);
        return expr_binary(graph, EXPR_DIVIDE, one, constant_power(graph, base, -exponent));
    }
    if (exponent == 0.5) return expr_unary(graph, EXPR_ROOT, base);
    bool whole = exponent == floor(exponent);
    if (whole && exponent <= LARGEST_MULTIPLIED_POWER) return whole_power(graph, base, (unsigned)exponent);
    if (whole && fmod(exponent, 2) == 1)
        return expr_binary(graph, EXPR_MULTIPLY, base, constant_power(graph, base, exponent - 1));
    if (whole) base = expr_unary(graph, EXPR_ABS, base);
    return intern(graph, (ExprInstruction){EXPR_POWER, 0, {base}, exponent, 0});
}

ExprRef expr_power(ExprGraph *graph, ExprRef base, ExprRef exponent) {
    double k;
    if (is_constant(graph, exponent, &k)) return constant_power(graph, base, k);
    if (is_constant(graph, base, &k) && k > 0)
        return expr_unary(graph, EXPR_EXP, expr_linear(graph, exponent, log(k), 0));
    ExprRef logarithm = expr_unary(graph, EXPR_LOG, expr_unary(graph, EXPR_ABS, base));
    ExprRef size = expr_unary(graph, EXPR_EXP, expr_binary(graph, EXPR_MULTIPLY, exponent, logarithm));
    /* A negative base has only whole powers, and their signs alternate. */
    ExprRef fraction = expr_binary(graph, EXPR_MODULO, exponent, expr_constant(graph, 1));
    ExprRef is_whole = expr_unary(graph, EXPR_ZERO, fraction), undefined = expr_constant(graph, NAN);
    ExprRef sign = expr_unary(graph, EXPR_COS, expr_linear(graph, exponent, 180, 0));
    sign = expr_ternary(graph, EXPR_SELECT, is_whole, sign, undefined);
    ExprRef of_negative = expr_binary(graph, EXPR_MULTIPLY, sign, size);
    ExprRef power =
        expr_ternary(graph, EXPR_SELECT, expr_unary(graph, EXPR_POSITIVE, base), size, of_negative);
    ExprRef of_zero = expr_unary(graph, EXPR_ZERO, exponent);
    return expr_ternary(graph, EXPR_SELECT, expr_unary(graph, EXPR_ZERO, base), of_zero, power);
}
