/* Going on after an error, without a cascade. */
#include "eval/recovery.h"

/* A script that is wrong should not keep its writer waiting. */
enum { STEPS_AFTER_AN_ERROR = 2000000 };

static bool forget_name(Script *script, const Symbol *name, Binding *binding) {
    name->meaning->is_unknown = true;
    return scope_set(script, binding, &(Value){VALUE_NONE, .number = 0});
}

static bool forget_all(Script *script, const Node *statements) {
    if (statements && (uintptr_t)__builtin_frame_address(0) <= script->stack_floor) return false;
    for (const Node *node = statements; node; node = node->next)
        if (!recovery_forget(script, node)) return false;
    return true;
}

/* As in MATERIAL name { }, where the keyword may be misspelt. */
static bool defines_name(const Node *command) {
    const Keyword *keyword = command->symbol->keyword;
    return command->has_block && command->a && command->a->kind == NODE_NAME &&
           (!keyword || keyword->forms[0] == '*');
}

bool recovery_forget(Script *script, const Node *node) {
    switch (node->kind) {
    case NODE_COMMAND:
        if (defines_name(node)) node->a->symbol->meaning->is_unknown = true;
        return forget_all(script, node->b);
    case NODE_IF: return forget_all(script, node->b) && forget_all(script, node->c);
    case NODE_WHILE: return forget_all(script, node->b);
    case NODE_FOR_IN:
    case NODE_FOR_TO:
        return forget_name(script, node->symbol, &node->symbol->meaning->value) &&
               forget_all(script, node->b);
    case NODE_DEFINE: return forget_name(script, node->symbol, &node->symbol->meaning->command);
    default: return forget_name(script, node->symbol, &node->symbol->meaning->value);
    }
}

/* The calls go on, so their notes cannot wait for them to fail. */
static void note_calls(Script *script) {
    size_t calls = script->calls;
    for (const CallFrame *call = script->call; call; call = call->outer) {
        script->calls--;
        interpreter_backtrace(script, call->span, "in this call of", call->definition->symbol->name);
    }
    script->calls = calls;
    script->backtrace = (Backtrace){0};
}

bool recovery_resume(Script *script, const Node *statement) {
    Context *context = script->context;
    Recovery *recovery = &script->recovery;
    bool is_new = context->diagnostics.errors > recovery->errors_seen;
    /* The names that the rest of an included file would have set are not known. */
    recovery->is_over |= script->includes || context->diagnostics.out_of_memory ||
                         context_cancelled(context) ||
                         script->budget.steps > context->limits.of[LIMIT_STEPS] ||
                         (is_new && recovery->count + 1 == MOST_ERRORS) ||
                         (script->failed && script->budget.steps > recovery->last_step);
    if (!script->failed) recovery->last_step = script->budget.steps + STEPS_AFTER_AN_ERROR;
    script->failed = true;
    if (recovery->is_over) return false;
    if (is_new) {
        note_calls(script);
        recovery->places[recovery->count++] = statement->span.start;
        recovery->errors_seen = context->diagnostics.errors;
    }
    return true;
}

bool recovery_skips(const Script *script, const Node *statement) {
    const Recovery *recovery = &script->recovery;
    for (size_t i = 0; i < recovery->count; i++)
        if (recovery->places[i] == statement->span.start) return true;
    return script->budget.steps > recovery->last_step;
}

bool recovery_is_in_line(const Script *script, const Node *statement) {
    const Recovery *recovery = &script->recovery;
    SourceLine line;
    SourcePlace place = statement->span.start;
    if (!recovery->count || !source_line(&script->context->sources, place, &line)) return false;
    SourcePlace last = recovery->places[recovery->count - 1];
    return last < place && place - last <= (SourcePlace)(line.at - line.start);
}
