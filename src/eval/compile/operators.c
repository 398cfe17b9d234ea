/* Compiles arithmetic, comparing, joining and indexing. */
#include "eval/compile/terms.h"

static ExprRef less(ExprGraph *graph, ExprRef a, ExprRef b) {
    return expr_unary(graph, EXPR_POSITIVE, expr_binary(graph, EXPR_SUBTRACT, b, a));
}

static ExprRef equal(ExprGraph *graph, ExprRef a, ExprRef b) {
    return expr_unary(graph, EXPR_ZERO, expr_binary(graph, EXPR_SUBTRACT, a, b));
}

/* Not the opposite of `less`, since both are false of what is undefined. */
static ExprRef at_most(ExprGraph *graph, ExprRef a, ExprRef b) {
    ExprRef is_less = less(graph, a, b);
    return expr_binary(graph, EXPR_MAX, is_less, equal(graph, a, b));
}

static ExprRef calculate(ExprGraph *graph, NodeKind kind, ExprRef a, ExprRef b) {
    switch (kind) {
    case NODE_ADD: return expr_binary(graph, EXPR_ADD, a, b);
    case NODE_SUBTRACT: return expr_binary(graph, EXPR_SUBTRACT, a, b);
    case NODE_MULTIPLY: return expr_binary(graph, EXPR_MULTIPLY, a, b);
    case NODE_DIVIDE: return expr_binary(graph, EXPR_DIVIDE, a, b);
    case NODE_MODULO: return expr_binary(graph, EXPR_MODULO, a, b);
    case NODE_POWER: return expr_power(graph, a, b);
    case NODE_LESS: return less(graph, a, b);
    case NODE_GREATER: return less(graph, b, a);
    case NODE_AT_MOST: return at_most(graph, a, b);
    case NODE_AT_LEAST: return at_most(graph, b, a);
    default: return equal(graph, a, b);
    }
}

static bool by_parts(Compiler *compiler, const Node *node, const Term *left, const Term *right,
                     Term *result) {
    ExprGraph *graph = &compiler->graph;
    ExprRef parts[3];
    for (int axis = 0; axis < 3; axis++) {
        if ((node->kind == NODE_DIVIDE || node->kind == NODE_MODULO) && !right->varies &&
            value_part(&right->value, axis) == 0)
            return diag_error(compiler->script->context, node->mark, "division by zero");
        ExprRef a = term_part(compiler, left, axis), b = term_part(compiler, right, axis);
        parts[axis] = calculate(graph, node->kind, a, b);
    }
    bool is_vector = term_is(left, VALUE_VECTOR) || term_is(right, VALUE_VECTOR);
    if (is_vector && node->kind < NODE_LESS) {
        *result = term_vector(compiler, parts);
        return true;
    }
    ExprRef number =
        is_vector ? expr_binary(graph, EXPR_MIN, parts[0], expr_binary(graph, EXPR_MIN, parts[1], parts[2]))
                  : parts[0];
    *result = term_number(compiler, node->kind == NODE_UNEQUAL ? expr_linear(graph, number, -1, 1) : number);
    return true;
}

static bool join(Compiler *compiler, Span span, const Term *left, const Term *right, Term *result) {
    size_t first = term_count(left), count = first + term_count(right);
    Term *items = term_array(compiler, count, span);
    if (!items) return false;
    for (size_t i = 0; i < count; i++)
        items[i] = i < first ? term_item(left, i) : term_item(right, i - first);
    return term_list(compiler, items, count, span, result);
}

static bool interpret(Compiler *compiler, const Node *node, const Term *left, const Term *right,
                      Term *result) {
    Value a, b;
    if (!term_stand_in(compiler, left, node->span, &a) || !term_stand_in(compiler, right, node->span, &b))
        return false;
    value_retain(&a);
    if (operator_apply(compiler->script, node, &a, &b)) return term_hold(compiler, &a, result);
    value_release(&compiler->script->budget, &a);
    return false;
}

/* What is left to the interpreter is known, or a mistake, or an equality that the types settle. */
bool compile_operator(Compiler *compiler, const Node *node, const Term *left, const Term *right,
                      Term *result) {
    if (!left->varies && !right->varies) return interpret(compiler, node, left, right, result);
    bool is_equality = node->kind == NODE_EQUAL || node->kind == NODE_UNEQUAL;
    bool alike = left->value.type == right->value.type;
    if (value_is_numeric(&left->value) && value_is_numeric(&right->value) &&
        (node->kind < NODE_LESS || (alike && (is_equality || term_is(left, VALUE_NUMBER)))))
        return by_parts(compiler, node, left, right, result);
    if (alike && term_is(left, VALUE_LIST) && node->kind == NODE_ADD)
        return join(compiler, node->span, left, right, result);
    if (alike && is_equality)
        return term_expect_known(compiler, left->varies ? left : right, node->span,
                                 "lists that are compared");
    return interpret(compiler, node, left, right, result);
}

static Term item_of(Compiler *compiler, const Term *whole, size_t index) {
    return term_is(whole, VALUE_LIST) ? term_item(whole, index)
                                      : term_number(compiler, term_part(compiler, whole, (int)index));
}

/* Undefined in every number, and like `model` in form. */
static bool undefined_like(Compiler *compiler, const Term *model, Span span, Term *result) {
    if (!term_is(model, VALUE_LIST)) {
        *result = term_number(compiler, expr_constant(&compiler->graph, NAN));
        if (!value_is_numeric(&model->value)) *result = *model;
        return true;
    }
    size_t count = term_count(model);
    Term *items = interpreter_has_stack(compiler->script, span) ? term_array(compiler, count, span) : NULL;
    for (size_t i = 0; items && i < count; i++) {
        Term item = term_item(model, i);
        if (!undefined_like(compiler, &item, span, &items[i])) return false;
    }
    return items && term_list(compiler, items, count, span, result);
}

/* An index that varies is compared with each that there is. */
bool compile_index(Compiler *compiler, const Node *node, const Term *whole, const Term *index, Term *result) {
    if (!term_expect(compiler, whole, term_is(whole, VALUE_LIST) || term_is(whole, VALUE_VECTOR),
                     node->a->span, "what stands before an index", "a list or a vector") ||
        !term_expect(compiler, index, term_is(index, VALUE_NUMBER), node->b->span, "an index", "a number"))
        return false;
    size_t count = term_is(whole, VALUE_LIST) ? term_count(whole) : 3;
    if (count == 0) return diag_error(compiler->script->context, node->a->span, "this list is empty");
    if (!index->varies) {
        double at = index->value.number;
        if (at != floor(at) || at < 0 || at >= (double)count)
            return diag_error(compiler->script->context, node->b->span,
                              "there is no item %s: the items are numbered from 0 to %zu", SHOWN(at),
                              count - 1);
        *result = item_of(compiler, whole, (size_t)at);
        return true;
    }
    Term item = item_of(compiler, whole, 0);
    if (!undefined_like(compiler, &item, node->span, result)) return false;
    for (size_t i = 0; i < count; i++) {
        ExprRef test = equal(&compiler->graph, index->parts[0], expr_constant(&compiler->graph, (double)i));
        Term others = *result;
        item = item_of(compiler, whole, i);
        if (!term_select(compiler, test, &item, &others, node->span, result)) return false;
    }
    return true;
}
