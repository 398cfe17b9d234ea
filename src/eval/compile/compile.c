/* Walks a FUNCTION's tree, inlining what it calls. */
#include "eval/compile/compile.h"

#include <stdlib.h>

#include "eval/compile/terms.h"
#include "scene/scene.h"

enum { STEPS_PER_NODE = 4 };

static bool compile(Compiler *compiler, const Node *node, Term *result);

static bool compile_number(Compiler *compiler, const Node *node, const char *what, Term *result) {
    return compile(compiler, node, result) &&
           term_expect(compiler, result, term_is(result, VALUE_NUMBER), node->span, what, "a number");
}

/* NULL on failure. */
static Term *compile_chain(Compiler *compiler, const Node *chain, Span span) {
    Term *terms = term_array(compiler, node_count(chain), span);
    for (Term *term = terms; terms && chain; chain = chain->next)
        if (!compile(compiler, chain, term++)) return NULL;
    return terms;
}

static bool bind_name(Compiler *compiler, const Symbol *name, const Term *term) {
    return array_push(&compiler->names, (NamedTerm){name, *term}) ||
           diag_out_of_memory(compiler->script->context);
}

/* The call's own names come first. The interpreter knows the others, and what to say if it does not. */
static bool look_up(Compiler *compiler, const Node *node, Term *result) {
    const Inlining *call = compiler->call;
    compiler->script->budget.steps += (compiler->names.count - call->first) / STEPS_PER_NODE;
    for (size_t i = compiler->names.count; i-- > call->first;)
        if (compiler->names.items[i].name == node->symbol) {
            *result = compiler->names.items[i].term;
            return true;
        }
    const Value *known = node->symbol == call->definition->symbol
                             ? &(Value){VALUE_FUNCTION, .definition = call->definition}
                             : scope_lookup(compiler->script, node->symbol);
    if (known) {
        *result = term_known(*known);
        return true;
    }
    Value value;
    return evaluate(compiler->script, node, &value) && term_hold(compiler, &value, result);
}

/* Recursion unrolls if it counts something that is known. It cannot end if all that is known stays the same.
 */
static bool repeats_a_call(Compiler *compiler, const Node *definition, const Term *arguments, size_t count) {
    const Inlining *call = compiler->call;
    for (; call && call->definition != definition; call = call->outer) compiler->script->budget.steps++;
    if (!call || call->argument_count != count) return false;
    for (size_t i = 0; i < count; i++) {
        const Term *before = &compiler->names.items[call->first + i].term, *now = &arguments[i];
        if (before->varies != now->varies || before->value.type != now->value.type ||
            (now->varies ? before->count != now->count
                         : !value_equal(&compiler->script->budget, &before->value, &now->value)))
            return false;
    }
    return true;
}

static bool takes(const Node *definition, size_t count) {
    size_t index = 0;
    for (const Node *parameter = definition->a; parameter; parameter = parameter->next)
        if (index++ >= count && !parameter->a) return false;
    return count <= index;
}

static bool compile_body(Compiler *compiler, const Term *arguments, Term *result) {
    const Inlining *call = compiler->call;
    size_t index = 0;
    for (const Node *parameter = call->definition->a; parameter; parameter = parameter->next, index++) {
        Term term;
        if (index < call->argument_count)
            term = arguments[index];
        else if (!compile(compiler, parameter->a, &term))
            return false;
        if (!bind_name(compiler, parameter->symbol, &term)) return false;
    }
    return compile(compiler, call->definition->b, result);
}

static bool apply(Compiler *compiler, const Value *function, const Term *arguments, size_t count, Span span,
                  Term *result) {
    if (function->type == VALUE_BUILTIN)
        return compile_builtin(compiler, function, arguments, count, span, result);
    Script *script = compiler->script;
    const Node *definition = function->definition;
    /* The interpreter refuses the call, and says why. */
    if (!takes(definition, count)) return term_interpret(compiler, function, arguments, count, span, result);
    if (repeats_a_call(compiler, definition, arguments, count)) {
        diag_error(script->context, span,
                   "this recursion of %s cannot be compiled for %s: nothing fixes its depth",
                   definition->symbol->name, compiler->keyword);
        diag_hint(script->context,
                  "it may call itself a set number of times, as in n == 0 ? 0 : %s(n - 1, ...)",
                  definition->symbol->name);
        return false;
    }
    if (script->calls >= script->context->limits.of[LIMIT_RECURSION])
        return diag_limit(script->context, span, LIMIT_RECURSION);
    Inlining call = {compiler->call, definition, compiler->names.count, count};
    compiler->call = &call;
    script->calls++;
    bool ok = compile_body(compiler, arguments, result);
    script->calls--;
    compiler->call = call.outer;
    compiler->names.count = call.first;
    return ok || interpreter_backtrace(script, span, "in this call of", definition->symbol->name);
}

static bool call(Compiler *compiler, const Node *node, Term *result) {
    Term function;
    if (!look_up(compiler, node, &function)) return false;
    if (!value_is_function(&function.value) && value_is_function(&node->symbol->meaning->builtin))
        function = term_known(node->symbol->meaning->builtin);
    if (!value_is_function(&function.value)) {
        diag_error(compiler->script->context, node->span, "%s is %s, not a function", node->symbol->name,
                   value_type_name(function.value.type));
        diag_hint(compiler->script->context, "write * to multiply, or [ ] for an item of a list");
        return false;
    }
    const Term *arguments = compile_chain(compiler, node->a, node->span);
    return arguments && apply(compiler, &function.value, arguments, node_count(node->a), node->span, result);
}

static bool brackets(Compiler *compiler, const Node *node, Term *result) {
    size_t count = node_count(node->a);
    if (count == 1) return compile(compiler, node->a, result);
    if (count != 3)
        return diag_error(compiler->script->context, node->span, "a vector has 3 parts, not %zu", count);
    ExprRef parts[3] = {0}, *part = parts;
    for (const Node *item = node->a; item; item = item->next) {
        if (!compile_number(compiler, item, "a part of a vector", result)) return false;
        *part++ = term_part(compiler, result, 0);
    }
    *result = term_vector(compiler, parts);
    return true;
}

static bool list(Compiler *compiler, const Node *node, Term *result) {
    const Term *items = compile_chain(compiler, node->a, node->span);
    return items && term_list(compiler, items, node_count(node->a), node->span, result);
}

typedef ARRAY(Term) Terms;

static bool compile_known(Compiler *compiler, const Node *node, const char *what, Node *number) {
    Term term;
    if (!compile_number(compiler, node, what, &term) || !term_expect_known(compiler, &term, node->span, what))
        return false;
    *number = (Node){.kind = NODE_NUMBER, .span = node->span, .number = term.value.number};
    return true;
}

/* What a FOR goes through. The interpreter does the counting, as for [i FOR i = first TO last STEP step]. */
static bool loop_items(Compiler *compiler, const Node *loop, Term *items) {
    if (loop->kind == NODE_FOR_IN)
        return compile(compiler, loop->a, items) && term_expect(compiler, items, term_is(items, VALUE_LIST),
                                                                loop->a->span, "what follows IN", "a list");
    Node first, last, step, clause = *loop, name = {.kind = NODE_NAME, .symbol = loop->symbol};
    if (!compile_known(compiler, loop->a, "the start of a loop", &first) ||
        !compile_known(compiler, loop->a->next, "the end of a loop", &last) ||
        (loop->c && !compile_known(compiler, loop->c, "a STEP", &step)))
        return false;
    first.next = &last;
    clause.a = &first;
    clause.c = loop->c ? &step : NULL;
    clause.next = NULL;
    Value counted;
    return loop_make_list(compiler->script, &(Node){.span = loop->span, .a = &name, .b = &clause},
                          &counted) &&
           term_hold(compiler, &counted, items);
}

static bool append_term(Compiler *compiler, Terms *terms, const Term *term, Span span) {
    Context *context = compiler->script->context;
    if (terms->count >= context->limits.of[LIMIT_LIST]) return diag_limit(context, span, LIMIT_LIST);
    return array_push(terms, *term) || diag_out_of_memory(context);
}

/* Unrolls the clauses from this one on. */
static bool unroll(Compiler *compiler, const Node *value, const Node *clause, Terms *made) {
    Term term;
    for (; clause && clause->kind == NODE_IF; clause = clause->next) {
        Node holds;
        if (!compile_known(compiler, clause->a, "the condition of a list", &holds)) return false;
        if (holds.number == 0) return true;
    }
    if (!clause) return compile(compiler, value, &term) && append_term(compiler, made, &term, value->span);
    if (!loop_items(compiler, clause, &term)) return false;
    for (size_t i = 0; i < term_count(&term); i++) {
        Term item = term_item(&term, i);
        if (!bind_name(compiler, clause->symbol, &item) || !unroll(compiler, value, clause->next, made))
            return false;
        compiler->names.count--;
    }
    return true;
}

static bool comprehension(Compiler *compiler, const Node *node, Term *result) {
    Terms made = {0};
    Term *items =
        unroll(compiler, node->a, node->b, &made) ? term_array(compiler, made.count, node->span) : NULL;
    for (size_t i = 0; items && i < made.count; i++) items[i] = made.items[i];
    free(made.items);
    return items && term_list(compiler, items, made.count, node->span, result);
}

static bool part(Compiler *compiler, const Node *node, Term *result) {
    const Symbol *name = node->symbol;
    if (name->length != 1 || name->name[0] < 'x' || name->name[0] > 'z')
        return diag_error(compiler->script->context, node->span, "a vector's parts are x, y and z, not %s",
                          name->name);
    if (!compile(compiler, node->a, result) ||
        !term_expect(compiler, result, term_is(result, VALUE_VECTOR), node->a->span,
                     "what stands before .x, .y or .z", "a vector"))
        return false;
    *result = term_number(compiler, term_part(compiler, result, name->name[0] - 'x'));
    return true;
}

static bool sign(Compiler *compiler, const Node *node, Term *result) {
    if (!compile(compiler, node->a, result) ||
        !term_expect(compiler, result, value_is_numeric(&result->value), node->a->span, "what follows a sign",
                     "a number or a vector"))
        return false;
    ExprRef parts[3];
    for (int axis = 0; axis < 3; axis++)
        parts[axis] = expr_linear(&compiler->graph, term_part(compiler, result, axis),
                                  node->kind == NODE_PLUS ? 1 : -1, 0);
    *result = term_is(result, VALUE_NUMBER) ? term_number(compiler, parts[0]) : term_vector(compiler, parts);
    return true;
}

/* Gives 1 where the condition is false, and else 0. */
static bool falsity(Compiler *compiler, const Node *node, Term *result) {
    if (!compile_number(compiler, node, "a condition", result)) return false;
    *result = term_number(compiler, term_is_false(compiler, result));
    return true;
}

/* A branch that a known condition rules out is not compiled, as it would not be run. */
static bool choose(Compiler *compiler, const Node *node, Term *result) {
    Term fails, yes, no;
    if (!falsity(compiler, node->a, &fails)) return false;
    if (!fails.varies) return compile(compiler, fails.value.number != 0 ? node->c : node->b, result);
    return compile(compiler, node->b, &yes) && compile(compiler, node->c, &no) &&
           term_select(compiler, fails.parts[0], &no, &yes, node->span, result);
}

static bool logic(Compiler *compiler, const Node *node, Term *result) {
    Term first, second;
    if (!falsity(compiler, node->a, &first)) return false;
    bool is_and = node->kind == NODE_AND;
    if (!first.varies && (first.value.number != 0) == is_and)
        second = first;
    else if (!falsity(compiler, node->b, &second))
        return false;
    ExprRef a = term_part(compiler, &first, 0), b = term_part(compiler, &second, 0);
    ExprRef fails = expr_ternary(&compiler->graph, EXPR_SELECT, a, is_and ? a : b, is_and ? b : a);
    *result = term_number(compiler, expr_linear(&compiler->graph, fails, -1, 1));
    return true;
}

static bool pair(Compiler *compiler, const Node *node, Term *result) {
    Term a, b;
    return compile(compiler, node->a, &a) && compile(compiler, node->b, &b) &&
           (node->kind == NODE_INDEX ? compile_index : compile_operator)(compiler, node, &a, &b, result);
}

static bool compile_node(Compiler *compiler, const Node *node, Term *result) {
    Value value;
    switch (node->kind) {
    case NODE_NUMBER:
    case NODE_STRING: return evaluate(compiler->script, node, &value) && term_hold(compiler, &value, result);
    case NODE_NAME: return look_up(compiler, node, result);
    case NODE_CALL: return call(compiler, node, result);
    case NODE_BRACKETS: return brackets(compiler, node, result);
    case NODE_LIST: return list(compiler, node, result);
    case NODE_COMPREHENSION: return comprehension(compiler, node, result);
    case NODE_PART: return part(compiler, node, result);
    case NODE_NEGATE:
    case NODE_PLUS: return sign(compiler, node, result);
    case NODE_NOT: return falsity(compiler, node->a, result);
    case NODE_CHOOSE: return choose(compiler, node, result);
    case NODE_AND:
    case NODE_OR: return logic(compiler, node, result);
    default:
        if (node->kind == NODE_INDEX || (node->kind >= NODE_ADD && node->kind <= NODE_UNEQUAL))
            return pair(compiler, node, result);
        diag_error(compiler->script->context, node->span, "this cannot be compiled for %s",
                   compiler->keyword);
        return false;
    }
}

static bool compile(Compiler *compiler, const Node *node, Term *result) {
    Script *script = compiler->script;
    *result = (Term){0};
    if (!interpreter_has_stack(script, node->span) || !interpreter_step(script, STEPS_PER_NODE, node->span) ||
        !compile_node(compiler, node, result))
        return false;
    if (compiler->graph.out_of_memory) return diag_out_of_memory(script->context);
    return compiler->graph.code.count <= script->context->limits.of[LIMIT_OPERATIONS] ||
           diag_limit(script->context, node->span, LIMIT_OPERATIONS);
}

static const ExprProgram *link_outputs(Compiler *compiler, const Term *result, Span span) {
    Context *context = compiler->script->context;
    ExprGraph *graph = &compiler->graph;
    ExprRef outputs[3];
    for (int axis = 0; axis < 3; axis++) outputs[axis] = term_part(compiler, result, axis);
    uint32_t count = term_is(result, VALUE_VECTOR) ? 3 : 1;
    ExprProgram *program = graph->out_of_memory
                               ? NULL
                               : expr_link(graph->code.items, (uint32_t)graph->code.count, outputs, count);
    const ExprProgram *kept = NULL;
    if (program && program->registers > EXPR_MOST_REGISTERS)
        diag_error(context, span,
                   "this function is too tangled for %s: it needs %u values at once, and can have %d",
                   compiler->keyword, program->registers, EXPR_MOST_REGISTERS);
    else if (!program || !(kept = arena_copy(&compiler->script->scene->arena, program, expr_size(program))))
        diag_out_of_memory(context);
    free(program);
    return kept;
}

static bool check_form(Compiler *compiler, const Value *function, Span span) {
    if (function->type != VALUE_FUNCTION || takes(function->definition, 3)) return true;
    Context *context = compiler->script->context;
    const char *name = function->definition->symbol->name;
    diag_error(context, span, "%s needs a function of x, y and z, but %s cannot take 3 values",
               compiler->keyword, name);
    diag_note(context, function->definition->span, "it is defined here");
    diag_hint(context, "write FUNCTION %s(x, y, z) = ...", name);
    return false;
}

static bool check_result(Compiler *compiler, const Term *result, Span span, bool may_be_color) {
    if (term_is(result, VALUE_NUMBER) || (may_be_color && term_is(result, VALUE_VECTOR))) return true;
    Context *context = compiler->script->context;
    diag_error(context, span, "a function for %s must give a number%s, but this gives %s", compiler->keyword,
               may_be_color ? " or a colour" : "", value_type_name(result->value.type));
    if (may_be_color && term_is(result, VALUE_STRING))
        diag_hint(context, "rgb() makes a vector of a colour's name");
    return false;
}

const ExprProgram *compile_function(Script *script, const Value *function, Span span, const char *keyword,
                                    bool may_be_color) {
    Compiler compiler = {.script = script, .keyword = keyword};
    /* As in any call, the names of the call under way are out of sight. */
    size_t outer_frame = script->frame;
    script->frame = script->locals.count;
    Term point[3], result = {0};
    for (int axis = 0; axis < 3; axis++)
        point[axis] = term_number(&compiler, expr_coordinate(&compiler.graph, axis));
    bool ok = check_form(&compiler, function, span) && apply(&compiler, function, point, 3, span, &result) &&
              check_result(&compiler, &result, span, may_be_color);
    const ExprProgram *program = ok ? link_outputs(&compiler, &result, span) : NULL;
    scope_pop(script, script->frame);
    script->frame = outer_frame;
    free(compiler.names.items);
    arena_free(&compiler.arena);
    expr_graph_free(&compiler.graph);
    return program;
}
