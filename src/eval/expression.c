/* Evaluating expressions. */
#include <string.h>

#include "eval/builtins.h"
#include "eval/lint/hints.h"
#include "eval/lint/lint.h"
#include "eval/lint/mixups.h"

/* Releases a value that is of no use where it stands. */
static bool reject(Script *script, const Node *node, const Value *value, const char *what,
                   const char *wanted) {
    ValueType type = value->type;
    value_release(&script->budget, value);
    diag_error(script->context, node->span, "%s must be %s, not %s", what, wanted, value_type_name(type));
    return false;
}

bool evaluate_number(Script *script, const Node *node, const char *what, double *number) {
    Value value = {0};
    if (!evaluate(script, node, &value)) return false;
    if (value.type != VALUE_NUMBER) return reject(script, node, &value, what, "a number");
    *number = value.number;
    return true;
}

bool evaluate_condition(Script *script, const Node *node, bool *holds) {
    double number = 0;
    bool ok = evaluate_number(script, node, "a condition", &number);
    *holds = number != 0;
    return ok;
}

static bool undefined(Script *script, const Node *node) {
    if (script->failed && node->symbol->meaning->is_unknown) return false;
    node->symbol->meaning->is_unknown = true;
    Span name = {node->span.start, node->span.start + node->symbol->length};
    diag_error(script->context, name, "%s is not defined", node->symbol->name);
    hint_at_name(script, node);
    return false;
}

/* The arguments are the locals from `first` on. */
static bool call_pushed(Script *script, const Value *function, size_t first, Span span, Value *result) {
    if (function->type == VALUE_FUNCTION)
        return interpreter_call(script, function->definition, first, span, NULL, result);
    size_t count = script->locals.count - first;
    bool ok = builtin_call(script, function->builtin, count ? &script->locals.items[first] : NULL, count,
                           span, result);
    scope_pop(script, first);
    return ok;
}

bool evaluate_call(Script *script, const Value *function, const Value *arguments, size_t count, Span span,
                   Value *result) {
    size_t first = script->locals.count;
    for (size_t i = 0; i < count; i++) {
        value_retain(&arguments[i]);
        if (!scope_push(script, &arguments[i])) {
            scope_pop(script, first);
            return false;
        }
    }
    return call_pushed(script, function, first, span, result);
}

static bool call(Script *script, const Node *node, Value *result) {
    const Symbol *name = node->symbol;
    const Value *meaning = scope_lookup(script, name);
    if (!meaning || (script->failed && name->meaning->is_unknown)) return undefined(script, node);
    /* So that LET length = length(v) can be run twice. */
    if (!value_is_function(meaning) && value_is_function(&name->meaning->builtin))
        meaning = &name->meaning->builtin;
    if (!value_is_function(meaning)) {
        diag_error(script->context, node->span, "%s is %s, not a function", name->name,
                   value_type_name(meaning->type));
        diag_hint(
            script->context,
            meaning->type == VALUE_DEFINE ? "its call is a statement: start a new line, or put ; before it"
            : meaning->type == VALUE_MATERIAL
                ? "to change it, follow it with attributes: MATERIAL plastic  COLOR \"red\""
            : meaning->type == VALUE_LIST ? "an item of a list is written list[index]"
                                          : "write * to multiply, or a space before the ( for two values");
        return false;
    }
    Value function = *meaning;
    size_t first = script->locals.count;
    if (function.type == VALUE_BUILTIN && node->a && !node->a->next) {
        Local only;
        only.value.type = VALUE_NONE;
        if (!evaluate(script, node->a, &only.value)) return false;
        if (only.value.type == VALUE_NUMBER && builtin_takes_angle(function.builtin))
            lint_sine(script, node, only.value.number);
        bool ok = builtin_call(script, function.builtin, &only, 1, node->span, result);
        value_release(&script->budget, &only.value);
        return ok;
    }
    return scope_push_arguments(script, node->a) && call_pushed(script, &function, first, node->span, result);
}

static bool brackets(Script *script, const Node *node, Value *result) {
    size_t count = node_count(node->a);
    if (count == 1) return evaluate(script, node->a, result);
    if (count != 3) {
        diag_error(script->context, node->span, "a vector has 3 parts, not %zu", count);
        if (!hint_at_habit(script->context, node->span.start))
            diag_hint(script->context, count == 2 ? "give it z too, or for a list, write [ ]"
                                                  : "a list of any length is written in [ ]");
        return false;
    }
    Vec3 vector;
    int axis = 0;
    for (const Node *part = node->a; part; part = part->next)
        if (!evaluate_number(script, part, "a part of a vector", &vector.axis[axis++])) return false;
    return value_set_vector(result, vector);
}

static bool list(Script *script, const Node *node, Value *result) {
    Budget *budget = &script->budget;
    if (!value_new_list(budget, node_count(node->a), node->span, result)) return false;
    bool ok = true;
    for (const Node *item = node->a; ok && item; item = item->next) {
        Value value = {0};
        ok = evaluate(script, item, &value);
        if (!ok) break;
        ok = value_append_items(budget, result, &value, 1, node->span);
        value_release(budget, &value);
    }
    if (!ok) value_release(budget, result);
    return ok;
}

static bool pick_item(Script *script, const Node *node, const Value *whole, Value *result) {
    double index = 0;
    if (!evaluate_number(script, node->b, "an index", &index)) return false;
    size_t count = whole->type == VALUE_LIST ? whole->shared->count : 3;
    if (index != floor(index)) {
        diag_error(script->context, node->b->span, "an index must be a whole number, not %s", SHOWN(index));
        diag_hint(script->context, "floor() and round() give whole numbers");
        return false;
    }
    if (index < 0 || index >= (double)count) {
        if (count == 0) return diag_error(script->context, node->a->span, "this list is empty");
        diag_error(script->context, node->b->span,
                   "there is no item %s: the items are numbered from 0 to %zu", SHOWN(index), count - 1);
        hint_at_index(script, node, whole, index);
        return false;
    }
    return whole->type == VALUE_LIST ? value_copy(result, &value_items(whole)[(size_t)index])
                                     : value_set_number(result, whole->vector.axis[(size_t)index]);
}

static bool item(Script *script, const Node *node, Value *result) {
    Value whole = {0};
    if (!evaluate(script, node->a, &whole)) return false;
    if (whole.type != VALUE_LIST && whole.type != VALUE_VECTOR)
        return reject(script, node->a, &whole, "what stands before an index", "a list or a vector");
    bool ok = pick_item(script, node, &whole, result);
    value_release(&script->budget, &whole);
    return ok;
}

static bool part(Script *script, const Node *node, Value *result) {
    const Symbol *name = node->symbol;
    if (name->length != 1 || name->name[0] < 'x' || name->name[0] > 'z') {
        if (node->a->kind == NODE_NAME && !scope_lookup(script, node->a->symbol)) {
            diag_error(script->context, node->span, "%s.%s is not defined", node->a->symbol->name,
                       name->name);
            hint_at_dotted_name(script, node);
        } else {
            diag_error(script->context, node->span, "a vector's parts are x, y and z, not %s", name->name);
            diag_hint(script->context, "write .x, .y or .z, for a colour too; len(list) counts items");
        }
        return false;
    }
    Value whole = {0};
    if (!evaluate(script, node->a, &whole)) return false;
    if (whole.type != VALUE_VECTOR) {
        bool is_list = whole.type == VALUE_LIST;
        reject(script, node->a, &whole, "what stands before .x, .y or .z", "a vector");
        if (is_list) diag_hint(script->context, "[1, 2, 3] is a list; a vector is written (1, 2, 3)");
        return false;
    }
    return value_set_number(result, whole.vector.axis[name->name[0] - 'x']);
}

static bool sign(Script *script, const Node *node, Value *result) {
    if (!evaluate(script, node->a, result)) return false;
    if (!value_is_numeric(result))
        return reject(script, node->a, result, "what follows a sign", "a number or a vector");
    if (node->kind == NODE_PLUS) return true;
    return result->type == VALUE_NUMBER ? value_set_number(result, -result->number)
                                        : value_set_vector(result, vec_sub(vec3(0, 0, 0), result->vector));
}

static bool logic(Script *script, const Node *node, Value *result) {
    bool holds;
    if (!evaluate_condition(script, node->a, &holds)) return false;
    if (node->kind == NODE_CHOOSE) return evaluate(script, holds ? node->b : node->c, result);
    if (node->kind == NODE_NOT) return value_set_number(result, !holds);
    if (holds == (node->kind == NODE_AND) && !evaluate_condition(script, node->b, &holds)) return false;
    return value_set_number(result, holds);
}

static bool binary(Script *script, const Node *node, Value *result) {
    Value right;
    right.type = result->type = VALUE_NONE;
    if (!evaluate(script, node->a, result)) return false;
    bool ok = evaluate(script, node->b, &right);
    if (ok) {
        ok = operator_apply(script, node, result, &right);
        value_release(&script->budget, &right);
    }
    if (!ok) value_release(&script->budget, result);
    return ok;
}

/* Kept apart, so that arithmetic does not pay for its large frame. */
__attribute__((noinline)) static bool other(Script *script, const Node *node, Value *result) {
    switch (node->kind) {
    case NODE_NAME: {
        const Value *value = scope_lookup(script, node->symbol);
        bool is_known = value && !(script->failed && node->symbol->meaning->is_unknown);
        return is_known ? value_copy(result, value) : undefined(script, node);
    }
    case NODE_STRING:
        return value_new_string(&script->budget, node->string.bytes, node->string.length, node->span, result);
    case NODE_CALL: return call(script, node, result);
    case NODE_BRACKETS: return brackets(script, node, result);
    case NODE_LIST: return list(script, node, result);
    case NODE_COMPREHENSION: return loop_make_list(script, node, result);
    case NODE_INDEX: return item(script, node, result);
    case NODE_PART: return part(script, node, result);
    case NODE_NEGATE:
    case NODE_PLUS: return sign(script, node, result);
    default: return logic(script, node, result);
    }
}

bool evaluate_node(Script *script, const Node *node, Value *result) {
    if (!interpreter_has_stack(script, node->span)) return false;
    script->budget.steps++;
    return node->kind >= NODE_ADD ? binary(script, node, result) : other(script, node, result);
}
