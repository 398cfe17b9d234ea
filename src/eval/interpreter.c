/* Names and their scopes, calls, and what happens when a script must stop. */
#include "eval/interpreter.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { NOTES_AT_EACH_END = 3, STEPS_PER_CALL = 2, LONGEST_FILE_NAME = 4096 };

Value *scope_slot(Script *script, Binding *binding) {
    assert(binding && binding->local <= script->locals.count);
    if (script->calls == 0) return &binding->global;
    if (binding->local <= script->frame) return NULL;
    assert(script->locals.items);
    return &script->locals.items[binding->local - 1].value;
}

bool scope_push(Script *script, const Value *value) {
    if (array_push(&script->locals, (Local){*value, NULL, 0})) return true;
    value_release(&script->budget, value);
    return diag_out_of_memory(script->context);
}

static void bind_local(Script *script, size_t index, Binding *binding) {
    script->locals.items[index].binding = binding;
    script->locals.items[index].shadowed = binding->local;
    binding->local = index + 1;
}

bool scope_shadow(Script *script, Binding *binding, const Value *value) {
    if (!scope_push(script, value)) return false;
    bind_local(script, script->locals.count - 1, binding);
    return true;
}

bool scope_set(Script *script, Binding *binding, const Value *value) {
    Value *own = scope_slot(script, binding);
    if (own) {
        value_release(&script->budget, own);
        if (value->type == VALUE_NUMBER) return value_set_number(own, value->number);
        *own = *value;
        return true;
    }
    return scope_shadow(script, binding, value);
}

void scope_pop(Script *script, size_t count_left) {
    while (script->locals.count > count_left) {
        const Local *local = &script->locals.items[--script->locals.count];
        if (local->binding) local->binding->local = local->shadowed;
        value_release(&script->budget, &local->value);
    }
}

bool scope_push_arguments(Script *script, const Node *arguments) {
    size_t first = script->locals.count;
    for (const Node *argument = arguments; argument; argument = argument->next) {
        Value value;
        script->budget.steps++;
        if (!evaluate(script, argument, &value) || !scope_push(script, &value)) {
            scope_pop(script, first);
            return false;
        }
    }
    return true;
}

static bool check_count(Script *script, const Node *definition, size_t given, Span span) {
    size_t least = 0, most = 0;
    for (const Node *parameter = definition->a; parameter; parameter = parameter->next) {
        most++;
        if (!parameter->a) least = most;
    }
    script->budget.steps += most;
    if (given >= least && given <= most) return true;
    size_t wanted = given < least ? least : most;
    diag_error(script->context, span, "%s takes %s%zu value%s, not %zu", definition->symbol->name,
               least == most   ? ""
               : given < least ? "at least "
                               : "at most ",
               wanted, wanted == 1 ? "" : "s", given);
    diag_note(script->context, definition->span, "it is defined here");
    if (given > most && (given - most) % 2 == 0 && most > 0 && given >= 3)
        diag_hint(script->context, "a point or a colour is one value in brackets of its own: (1, 0, 0)");
    return false;
}

static bool bind_parameters(Script *script, const Node *definition) {
    const Node *parameter = definition->a;
    for (size_t i = script->frame; parameter && i < script->locals.count; i++, parameter = parameter->next)
        bind_local(script, i, &parameter->symbol->meaning->value);
    for (; parameter; parameter = parameter->next) {
        Value value;
        if (!evaluate(script, parameter->a, &value) ||
            !scope_set(script, &parameter->symbol->meaning->value, &value))
            return false;
    }
    return true;
}

/* A definition made inside another call is not global, so it needs a local of its own to recurse. */
static bool bind_itself(Script *script, const Node *definition) {
    Value itself = {definition->kind == NODE_DEFINE ? VALUE_DEFINE : VALUE_FUNCTION,
                    .definition = definition};
    Binding *binding = itself.type == VALUE_DEFINE ? &definition->symbol->meaning->command
                                                   : &definition->symbol->meaning->value;
    if (binding->global.type == itself.type && binding->global.definition == definition) return true;
    return scope_slot(script, binding) || scope_set(script, binding, &itself);
}

static bool too_deep(Script *script, Span span, Limit limit) {
    script->recovery.is_over = true;
    diag_limit(script->context, span, limit);
    if (limit == LIMIT_RECURSION)
        diag_hint(script->context, "what calls itself needs a test that ends it, such as IF depth > 0");
    return false;
}

bool interpreter_call(Script *script, const Node *definition, size_t first, Span span, Command *block,
                      Value *result) {
    bool ok = check_count(script, definition, script->locals.count - first, span) &&
              interpreter_step(script, STEPS_PER_CALL, span) &&
              (script->calls < script->context->limits.of[LIMIT_RECURSION] ||
               too_deep(script, span, LIMIT_RECURSION));
    if (ok) {
        size_t outer_frame = script->frame, outer_loops = script->loops;
        script->loops = 0;
        script->frame = first;
        script->calls++;
        CallFrame call = {script->call, definition, span};
        script->call = &call;
        ok = bind_parameters(script, definition) && bind_itself(script, definition) &&
             (block ? statements_run(script, definition->b, block) : evaluate(script, definition->b, result));
        script->call = call.outer;
        script->calls--;
        /* A FUNCTION that is wrong would be so at each call. */
        if (!ok && !block) definition->symbol->meaning->is_unknown = true;
        script->frame = outer_frame;
        script->loops = outer_loops;
        if (!ok) interpreter_backtrace(script, span, "in this call of", definition->symbol->name);
    }
    scope_pop(script, first);
    return ok;
}

bool interpreter_backtrace(Script *script, Span span, const char *what, const char *name) {
    Backtrace *chain = &script->backtrace;
    if (context_cancelled(script->context) || script->context->diagnostics.out_of_memory ||
        script->context->diagnostics.errors == script->recovery.errors_seen)
        return false;
    size_t still_open = script->calls + script->includes;
    bool near_an_end = chain->shown < NOTES_AT_EACH_END || still_open < NOTES_AT_EACH_END;
    if (still_open > 0 && (!near_an_end || span.start == chain->last_shown)) {
        chain->left_out++;
        return false;
    }
    if (chain->left_out)
        diag_note(script->context, NO_SPAN, "%zu more like this %s left out", chain->left_out,
                  chain->left_out == 1 ? "is" : "are");
    diag_note(script->context, span, "%s %s", what, name);
    *chain = (Backtrace){chain->shown + 1, 0, span.start};
    return false;
}

bool interpreter_halt(Script *script, Span span) {
    return !context_cancelled(script->context) && diag_limit(script->context, span, LIMIT_STEPS);
}

/* The stack is sized by the limits, so raising either gives more of it. */
bool interpreter_overflow(Script *script, Span span) {
    return too_deep(script, span, script->calls ? LIMIT_RECURSION : LIMIT_NESTING);
}

bool interpreter_may_warn(Script *script, SourcePlace place) {
    if (script->failed || script->warnings == MOST_WARNINGS) return false;
    for (size_t i = 0; i < script->warnings; i++)
        if (script->warned[i] == place) return false;
    script->warned[script->warnings++] = place;
    return true;
}

static const char *path_of_script(const Script *script, SourcePlace place) {
    size_t index = script->files.count - 1;
    while (index > 0 && script->files.items[index].source->start > place) index--;
    return script->files.items[index].path;
}

char *interpreter_find_file(Script *script, const Value *name, Span span) {
    if (name->shared->count > LONGEST_FILE_NAME) {
        diag_error(script->context, span, "this is too long for the name of a file");
        return NULL;
    }
    /* A string that was kept in a name had its \n taken for a line end, before it was known to be a file's.
     */
    char written[2 * LONGEST_FILE_NAME + 1], *end = written;
    for (const char *byte = value_text(name); *byte; byte++)
        if (*byte == '\n')
            end = stpcpy(end, "\\n");
        else
            *end++ = *byte;
    *end = '\0';
    return file_find(script->context, written, path_of_script(script, span.start), FILE_REQUIRED, span);
}
