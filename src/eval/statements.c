/* Running statements: names, conditions and loops, and the commands that speak to the script itself. */
#include <float.h>
#include <string.h>

#include "eval/command.h"

enum { STEPS_PER_PRINT = 200 };

/* In LET list = list + [item], the name lets go of its list first, so that it can grow without a copy. */
static bool run_append(Script *script, const Node *node) {
    Value right;
    if (!evaluate(script, node->a->b, &right)) return false;
    bool ok = operator_apply(script, node->a, machine_own(script, &node->symbol->value), &right);
    value_release(&script->heap, &right);
    return ok;
}

static bool run_let(Script *script, const Node *node) {
    Binding *binding = &node->symbol->value;
    const Node *sum = node->a;
    if (sum->kind == NODE_ADD && sum->a->kind == NODE_NAME && sum->a->symbol == node->symbol) {
        const Value *own = machine_own(script, binding);
        if (own && own->type != VALUE_NONE) return run_append(script, node);
    }
    Value value;
    return evaluate(script, node->a, &value) && machine_set(script, binding, &value);
}

static bool run_if(Script *script, const Node *node, Command *block) {
    for (;; node = node->c) {
        bool holds;
        if (!evaluate_condition(script, node->a, &holds)) return false;
        if (holds) return statements_run(script, node->b, block);
        if (!node->c || node->c->kind != NODE_IF || node->c->next)
            return statements_run(script, node->c, block);
        script->heap.work++;
    }
}

static bool run_while(Script *script, const Node *node, Command *block) {
    for (;;) {
        bool holds;
        if (!machine_step(script, 1, node->span) || !evaluate_condition(script, node->a, &holds))
            return false;
        if (!holds) return true;
        if (!statements_run(script, node->b, block)) return false;
    }
}

static bool run_turn(Script *script, const Node *node, const Value *value, Command *block) {
    value_retain(value);
    return machine_set(script, &node->symbol->value, value) && machine_step(script, 1, node->span) &&
           statements_run(script, node->b, block);
}

static bool run_for_in(Script *script, const Node *node, Command *block) {
    Value list;
    if (!evaluate(script, node->a, &list)) return false;
    bool ok = list.type == VALUE_LIST;
    if (!ok) {
        diag_error(script->context, node->a->span, "FOR ... IN takes a list, not %s",
                   value_type_name(list.type));
        diag_hint(script->context, "write FOR %s IN [a, b, c], or to count, FOR %s = first TO last",
                  node->symbol->name, node->symbol->name);
    }
    for (size_t i = 0; ok && i < list.shared->count; i++)
        ok = run_turn(script, node, &value_items(&list)[i], block);
    value_release(&script->heap, &list);
    return ok;
}

static bool run_for_to(Script *script, const Node *node, Command *block) {
    double first, last, step = 1;
    if (!evaluate_number(script, node->a, "the start of a loop", &first) ||
        !evaluate_number(script, node->a->next, "the end of a loop", &last) ||
        (node->c && !evaluate_number(script, node->c, "a STEP", &step)))
        return false;
    if (node->c && step == 0)
        return diag_error(script->context, node->c->span, "with a STEP of zero the loop would never end");
    /* Counting the turns keeps rounding errors from adding up. The slack, in steps, covers those of the ends.
     */
    double steps = (last - first) / step;
    double slack = lesser(1e-9 + 4 * DBL_EPSILON * greater(fabs(first), fabs(last)) / fabs(step), 0.25);
    for (int64_t turn = 0; (double)turn <= steps + slack; turn++) {
        Value value = {VALUE_NUMBER,
                       .number = turn && (double)turn >= steps - slack ? last : first + (double)turn * step};
        if (!isfinite(value.number))
            return diag_error(script->context, node->span, "the numbers of this loop are too large");
        if (!run_turn(script, node, &value, block)) return false;
    }
    return true;
}

static bool run_definition(Script *script, const Node *node) {
    /* Marks each parameter's name in turn, so that one pass finds any that is repeated. */
    const Node *repeated = NULL;
    for (const Node *parameter = node->a; parameter; parameter = parameter->next) {
        if (parameter->symbol->marked && !repeated) repeated = parameter;
        parameter->symbol->marked = true;
        script->heap.work++;
    }
    for (const Node *parameter = node->a; parameter; parameter = parameter->next)
        parameter->symbol->marked = false;
    if (repeated)
        return diag_error(script->context, repeated->span, "there is a parameter named %s already",
                          repeated->symbol->name);
    if (node->kind == NODE_DEFINE)
        return machine_set(script, &node->symbol->maker, &(Value){VALUE_DEFINE, .definition = node});
    return machine_set(script, &node->symbol->value, &(Value){VALUE_FUNCTION, .definition = node});
}

static bool run_statement(Script *script, const Node *node, Command *block) {
    switch (node->kind) {
    case NODE_COMMAND: return command_run(script, node, block);
    case NODE_LET: return run_let(script, node);
    case NODE_DEFAULT: return machine_bound(script, &node->symbol->value) || run_let(script, node);
    case NODE_IF: return run_if(script, node, block);
    case NODE_WHILE: return run_while(script, node, block);
    case NODE_FOR_IN: return run_for_in(script, node, block);
    case NODE_FOR_TO: return run_for_to(script, node, block);
    default: return run_definition(script, node);
    }
}

bool statements_run(Script *script, const Node *statements, Command *block) {
    if (statements && !machine_has_stack(script, statements->span)) return false;
    for (const Node *node = statements; node; node = node->next)
        if (!machine_step(script, 1, node->span) || !run_statement(script, node, block)) return false;
    return true;
}

static bool append_shown(Script *script, Value *line, const Value *value, bool first, Span span) {
    return (first || value_append_bytes(&script->heap, line, " ", 1, span)) &&
           value_append_text(&script->heap, line, value, span);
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
    value_release(&script->heap, &value);
    return ok;
}

bool run_print(Script *script, Command *command) {
    const Node *node = command->node;
    Value line;
    if (!value_new_string(&script->heap, "", 0, node->span, &line)) return false;
    bool ok = true;
    for (const Node *argument = node->a; ok && argument; argument = argument->next)
        ok = append_argument(script, &line, argument, argument == node->a);
    ok = ok && machine_step(script, STEPS_PER_PRINT + 2 * line.shared->count, node->span) &&
         diag_print(script->context, value_text(&line));
    value_release(&script->heap, &line);
    return ok;
}

bool run_assert(Script *script, Command *command) {
    const Arguments *arguments = &command->arguments;
    if (arguments->numbers[0] != 0) return true;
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
