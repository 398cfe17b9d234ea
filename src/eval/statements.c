/* Running statements: names and conditions, and the commands that speak to the script itself. */
#include <string.h>

#include "eval/command.h"
#include "eval/recovery.h"

enum { STEPS_PER_PRINT = 200 };

/* In LET list = list + [item], the name lets go of its list first, so that it can grow without a copy. */
static bool run_append(Script *script, const Node *node) {
    Value right;
    if (!evaluate(script, node->a->b, &right)) return false;
    bool ok = operator_apply(script, node->a, scope_slot(script, &node->symbol->meaning->value), &right);
    value_release(&script->budget, &right);
    return ok;
}

static bool run_let(Script *script, const Node *node) {
    Binding *binding = &node->symbol->meaning->value;
    const Node *sum = node->a;
    if (sum->kind == NODE_ADD && sum->a->kind == NODE_NAME && sum->a->symbol == node->symbol) {
        const Value *own = scope_slot(script, binding);
        if (own && own->type != VALUE_NONE) return run_append(script, node);
    }
    if (script->calls && binding->local <= script->frame && binding->global.type != VALUE_NONE)
        lint_shadowing(script, node);
    Value value;
    return evaluate(script, node->a, &value) && scope_set(script, binding, &value);
}

static bool run_branches(Script *script, const Node *node, Command *block) {
    for (;; node = node->c) {
        bool holds;
        if (!evaluate_condition(script, node->a, &holds)) return false;
        if (holds) return statements_run(script, node->b, block);
        if (!node->c || node->c->kind != NODE_IF || node->c->next)
            return statements_run(script, node->c, block);
        script->budget.steps++;
    }
}

static bool run_if(Script *script, const Node *node, Command *block) {
    block->use.varies = true;
    block->use.branches++;
    bool ok = run_branches(script, node, block);
    block->use.branches--;
    return ok;
}

static bool run_definition(Script *script, const Node *node) {
    /* Marks each parameter's name in turn, so that one pass finds any that is repeated. */
    const Node *repeated = NULL;
    for (const Node *parameter = node->a; parameter; parameter = parameter->next) {
        if (parameter->symbol->meaning->marked && !repeated) repeated = parameter;
        parameter->symbol->meaning->marked = true;
        script->budget.steps++;
    }
    for (const Node *parameter = node->a; parameter; parameter = parameter->next)
        parameter->symbol->meaning->marked = false;
    if (repeated)
        return diag_error(script->context, repeated->span, "there is a parameter named %s already",
                          repeated->symbol->name);
    if (node->kind == NODE_DEFINE) {
        lint_definition(script, node->symbol, node->span, "DEFINE");
        lint_parameters(script, node);
        return scope_set(script, &node->symbol->meaning->command, &(Value){VALUE_DEFINE, .definition = node});
    }
    return scope_set(script, &node->symbol->meaning->value, &(Value){VALUE_FUNCTION, .definition = node});
}

static bool run_statement(Script *script, const Node *node, Command *block) {
    switch (node->kind) {
    case NODE_COMMAND: return command_run(script, node, block);
    case NODE_LET:
        if (block->place == IN_TOP && !block->use.branches && !script->loops && !script->calls)
            node->symbol->meaning->set_at = node->span.start;
        return run_let(script, node);
    case NODE_DEFAULT:
        if (!scope_get(script, &node->symbol->meaning->value)) return run_let(script, node);
        lint_late_default(script, node);
        return true;
    case NODE_IF: return run_if(script, node, block);
    case NODE_WHILE: return loop_run_while(script, node, block);
    case NODE_FOR_IN:
    case NODE_FOR_TO: return loop_run_for(script, node, block);
    default: return run_definition(script, node);
    }
}

bool statements_run(Script *script, const Node *statements, Command *block) {
    if (statements && !interpreter_has_stack(script, statements->span)) return false;
    for (const Node *node = statements; node && script->jump == JUMP_NONE; node = node->next) {
        if (script->failed && recovery_skips(script, node)) {
            if (!recovery_forget(script, node)) return false;
        } else if (!interpreter_step(script, 1, node->span) || !run_statement(script, node, block)) {
            if (!recovery_resume(script, node) || !recovery_forget(script, node)) return false;
        }
    }
    return true;
}

static bool append_shown(Script *script, Value *line, const Value *value, bool first, Span span) {
    return (first || value_append_bytes(&script->budget, line, " ", 1, span)) &&
           value_append_text(&script->budget, line, value, span);
}

static bool append_argument(Script *script, Value *line, const Node *node, bool first) {
    if (node->kind == NODE_NUMBERS) {
        for (size_t i = 0; i < node->run.count; i++)
            if (!append_shown(script, line, &(Value){VALUE_NUMBER, .number = node->run.numbers[i]},
                              first && i == 0, node->span))
                return false;
        return true;
    }
    Value value;
    if (!evaluate(script, node, &value)) return false;
    bool ok =
        arguments_check_call(script, node, &value) && append_shown(script, line, &value, first, node->span);
    value_release(&script->budget, &value);
    return ok;
}

bool run_print(Script *script, Command *command) {
    const Node *node = command->node;
    Value line;
    if (!value_new_string(&script->budget, "", 0, node->span, &line)) return false;
    bool ok = true;
    for (const Node *argument = node->a; ok && argument; argument = argument->next)
        ok = append_argument(script, &line, argument, argument == node->a);
    ok = ok && interpreter_step(script, STEPS_PER_PRINT + 2 * line.shared->count, node->span) &&
         (script->failed || diag_print(script->context, value_text(&line)));
    value_release(&script->budget, &line);
    return ok;
}

bool run_assert(Script *script, Command *command) {
    const Arguments *arguments = &command->arguments;
    if (arguments->numbers[0] != 0) return true;
    script->recovery.is_over = true;
    if (arguments->other.type != VALUE_STRING)
        return diag_error(script->context, arguments->spans[0], "this assertion is false");
    return diag_error(script->context, arguments->spans[0], "this assertion is false: %s",
                      value_text(&arguments->other));
}

bool run_seed(Script *script, Command *command) {
    double seed = command->arguments.numbers[0] + 0.0;
    memcpy(&script->random, &seed, sizeof seed);
    return true;
}
