/* Arithmetic, joining and comparing. */
#include <string.h>

#include "eval/interpreter.h"
#include "eval/lint/mixups.h"

enum { STEPS_PER_POWER = 4 };

static const char *const signs[] = {
    [NODE_ADD] = "+",      [NODE_SUBTRACT] = "-",  [NODE_MULTIPLY] = "*", [NODE_DIVIDE] = "/",
    [NODE_MODULO] = "%",   [NODE_POWER] = "^",     [NODE_LESS] = "<",     [NODE_GREATER] = ">",
    [NODE_AT_MOST] = "<=", [NODE_AT_LEAST] = ">=", [NODE_EQUAL] = "==",   [NODE_UNEQUAL] = "!="};

static double modulo(Script *script, double a, double b) {
    if (a >= 0 && a <= UINT32_MAX && b >= 1 && b <= UINT32_MAX && a == (uint32_t)a && b == (uint32_t)b)
        return (uint32_t)a % (uint32_t)b;
    /* fmod works through the quotient bit by bit. */
    script->budget.steps += STEPS_PER_POWER + (fabs(a) > 0x1p64 * fabs(b) ? 256U : 0U);
    double rest = fmod(a, b);
    if (rest == 0) return 0;
    return (rest < 0) != (b < 0) ? rest + b : rest;
}

static inline double calculate(Script *script, NodeKind kind, double a, double b) {
    switch (kind) {
    case NODE_ADD: return a + b;
    case NODE_SUBTRACT: return a - b;
    case NODE_MULTIPLY: return a * b;
    case NODE_DIVIDE: return a / b;
    case NODE_MODULO: return modulo(script, a, b);
    case NODE_POWER: script->budget.steps += STEPS_PER_POWER; return b == 2 ? a * a : pow(a, b);
    case NODE_LESS: return a < b;
    case NODE_GREATER: return a > b;
    case NODE_AT_MOST: return a <= b;
    case NODE_AT_LEAST: return a >= b;
    case NODE_EQUAL: return a == b;
    default: return a != b;
    }
}

__attribute__((cold)) static bool not_finite(Script *script, const Node *node, double a, double b) {
    if (b == 0) return diag_error(script->context, node->mark, "division by zero");
    return diag_error(script->context, node->mark, "%s %s %s is not a finite number", SHOWN(a),
                      signs[node->kind], SHOWN(b));
}

static bool mismatch(Script *script, const Node *node, const Value *left, const Value *right) {
    diag_error(script->context, node->mark, "%s cannot stand between %s and %s", signs[node->kind],
               value_type_name(left->type), value_type_name(right->type));
    hint_at_operands(script, node, left, right);
    return false;
}

__attribute__((noinline)) static bool apply_to_others(Script *script, const Node *node, Value *left,
                                                      const Value *right) {
    NodeKind kind = node->kind;
    if (kind == NODE_EQUAL || kind == NODE_UNEQUAL) {
        bool equal = value_equal(&script->budget, left, right);
        if (!interpreter_step(script, 0, node->mark)) return false;
        value_release(&script->budget, left);
        return value_set_number(left, equal == (kind == NODE_EQUAL));
    }
    if (kind < NODE_LESS && value_is_numeric(left) && value_is_numeric(right)) {
        Vec3 result;
        for (int axis = 0; axis < 3; axis++) {
            double a = value_part(left, axis), b = value_part(right, axis);
            result.axis[axis] = calculate(script, kind, a, b);
            if (!isfinite(result.axis[axis])) return not_finite(script, node, a, b);
        }
        script->budget.steps++;
        return value_set_vector(left, result);
    }
    if (kind == NODE_ADD && left->type == right->type &&
        (left->type == VALUE_STRING || left->type == VALUE_LIST))
        return value_join(&script->budget, left, right, node->mark) &&
               interpreter_step(script, 0, node->mark);
    return mismatch(script, node, left, right);
}

bool operator_apply(Script *script, const Node *node, Value *left, const Value *right) {
    if (left->type != VALUE_NUMBER || right->type != VALUE_NUMBER)
        return apply_to_others(script, node, left, right);
    double result = calculate(script, node->kind, left->number, right->number);
    if (!isfinite(result)) return not_finite(script, node, left->number, right->number);
    left->number = result;
    return true;
}
