/* Values that may depend on the point. */
#include "eval/compile/terms.h"

static bool is_constant(const Compiler *compiler, ExprRef ref, double *number) {
    if (compiler->graph.out_of_memory) return false;
    const ExprInstruction *instruction = &compiler->graph.code.items[ref];
    *number = instruction->offset;
    return instruction->operation == EXPR_CONSTANT && isfinite(*number);
}

Term term_number(const Compiler *compiler, ExprRef number) {
    Term term = {.value.type = VALUE_NUMBER, .parts = {number, number, number}};
    term.varies = !is_constant(compiler, number, &term.value.number);
    return term;
}

Term term_vector(const Compiler *compiler, const ExprRef parts[3]) {
    Term term = {.value.type = VALUE_VECTOR, .parts = {parts[0], parts[1], parts[2]}};
    for (int axis = 0; axis < 3; axis++)
        term.varies |= !is_constant(compiler, parts[axis], &term.value.vector.axis[axis]);
    return term;
}

ExprRef term_part(Compiler *compiler, const Term *term, int axis) {
    return term->varies ? term->parts[axis] : expr_constant(&compiler->graph, value_part(&term->value, axis));
}

/* Among the script's locals, which compile_function lets go of. */
bool term_hold(Compiler *compiler, const Value *value, Term *term) {
    *term = term_known(*value);
    return value->type < VALUE_STRING || scope_push(compiler->script, value);
}

Term *term_array(Compiler *compiler, size_t count, Span span) {
    Context *context = compiler->script->context;
    if (!interpreter_step(compiler->script, count, span)) return NULL;
    if (compiler->arena.total + count * sizeof(Term) > context->limits.of[LIMIT_VALUE_BYTES]) {
        diag_limit(context, span, LIMIT_VALUE_BYTES);
        return NULL;
    }
    Term *terms = arena_alloc(&compiler->arena, count * sizeof *terms);
    if (!terms) diag_out_of_memory(context);
    return terms;
}

bool term_list(Compiler *compiler, const Term *items, size_t count, Span span, Term *list) {
    *list = (Term){.varies = true, .value.type = VALUE_LIST, .items = items, .count = count};
    for (size_t i = 0; i < count; i++)
        if (items[i].varies) return true;
    Value known;
    if (!term_stand_in(compiler, list, span, &known)) return false;
    *list = term_known(known);
    return true;
}

bool term_stand_in(Compiler *compiler, const Term *term, Span span, Value *value) {
    Script *script = compiler->script;
    *value = term->value;
    if (!term->varies) return true;
    if (term_is(term, VALUE_NUMBER)) return value_set_number(value, 1);
    if (term_is(term, VALUE_VECTOR)) return value_set_vector(value, vec3(1, 1, 1));
    if (!interpreter_has_stack(script, span) || !interpreter_step(script, term->count, span) ||
        !value_new_list(&script->budget, term->count, span, value))
        return false;
    for (size_t i = 0; i < term->count; i++) {
        Value item;
        if (!term_stand_in(compiler, &term->items[i], span, &item) ||
            !value_append_items(&script->budget, value, &item, 1, span)) {
            value_release(&script->budget, value);
            return false;
        }
    }
    return scope_push(script, value);
}

bool term_expect(Compiler *compiler, const Term *term, bool holds, Span span, const char *what,
                 const char *wanted) {
    if (!holds)
        diag_error(compiler->script->context, span, "%s must be %s, not %s", what, wanted,
                   value_type_name(term->value.type));
    return holds;
}

bool term_expect_known(Compiler *compiler, const Term *term, Span span, const char *what) {
    return !term->varies ||
           diag_error(compiler->script->context, span, "%s cannot depend on the point, in a function for %s",
                      what, compiler->keyword);
}

ExprRef term_is_false(Compiler *compiler, const Term *number) {
    if (!number->varies) return expr_constant(&compiler->graph, number->value.number == 0);
    return expr_unary(&compiler->graph, EXPR_ZERO, number->parts[0]);
}

static bool select_lists(Compiler *compiler, ExprRef test, const Term *yes, const Term *no, Span span,
                         Term *result) {
    size_t count = term_count(yes);
    Term *items = interpreter_has_stack(compiler->script, span) ? term_array(compiler, count, span) : NULL;
    for (size_t i = 0; items && i < count; i++) {
        Term a = term_item(yes, i), b = term_item(no, i);
        if (!term_select(compiler, test, &a, &b, span, &items[i])) return false;
    }
    return items && term_list(compiler, items, count, span, result);
}

bool term_select(Compiler *compiler, ExprRef test, const Term *yes, const Term *no, Span span, Term *result) {
    Context *context = compiler->script->context;
    if (compiler->graph.code.count > context->limits.of[LIMIT_OPERATIONS])
        return diag_limit(context, span, LIMIT_OPERATIONS);
    if (term_is(yes, VALUE_LIST) && term_is(no, VALUE_LIST) && term_count(yes) == term_count(no))
        return select_lists(compiler, test, yes, no, span, result);
    if (!value_is_numeric(&yes->value) || !value_is_numeric(&no->value)) {
        diag_error(context, span, "this chooses between %s and %s by the point, which %s cannot do",
                   value_type_name(yes->value.type), value_type_name(no->value.type), compiler->keyword);
        diag_hint(context, term_is(yes, VALUE_STRING) || term_is(no, VALUE_STRING)
                               ? "rgb() makes a vector of a colour's name"
                               : "it can choose between numbers, vectors, and lists of one length");
        return false;
    }
    ExprRef parts[3];
    for (int axis = 0; axis < 3; axis++) {
        ExprRef a = term_part(compiler, yes, axis), b = term_part(compiler, no, axis);
        parts[axis] = expr_ternary(&compiler->graph, EXPR_SELECT, test, a, b);
    }
    bool is_number = term_is(yes, VALUE_NUMBER) && term_is(no, VALUE_NUMBER);
    *result = is_number ? term_number(compiler, parts[0]) : term_vector(compiler, parts);
    return true;
}

bool term_interpret(Compiler *compiler, const Value *function, const Term *arguments, size_t count, Span span,
                    Term *result) {
    Value *values = arena_alloc(&compiler->arena, count * sizeof *values), value;
    if (!values) return diag_out_of_memory(compiler->script->context);
    for (size_t i = 0; i < count; i++)
        if (!term_stand_in(compiler, &arguments[i], span, &values[i])) return false;
    return evaluate_call(compiler->script, function, values, count, span, &value) &&
           term_hold(compiler, &value, result);
}
