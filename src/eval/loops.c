/* Loops: WHILE, FOR, BREAK and CONTINUE, and the lists that FORs make. */
#include <float.h>

#include "eval/command.h"
#include "eval/recovery.h"

enum { TURNS_OF_AN_ENDLESS_LOOP = 1000000 };

/* The values that a FOR gives its name. */
typedef struct LoopIterator {
    const Node *loop;
    Value list; /* VALUE_NONE when counting */
    double first, last, step;
    double steps, tolerance; /* from first to last, and the rounding error of that */
    int64_t turn;
} LoopIterator;

static bool start_list(Script *script, const Node *loop, Value *list) {
    if (!evaluate(script, loop->a, list)) return false;
    if (list->type == VALUE_LIST) return true;
    diag_error(script->context, loop->a->span, "FOR ... IN takes a list, not %s",
               value_type_name(list->type));
    diag_hint(script->context, "write FOR %s IN [a, b, c], or to count, FOR %s = first TO last",
              loop->symbol->name, loop->symbol->name);
    value_release(&script->budget, list);
    return false;
}

static bool start_counting(Script *script, const Node *loop, LoopIterator *it) {
    if (!evaluate_number(script, loop->a, "the start of a loop", &it->first) ||
        !evaluate_number(script, loop->a->next, "the end of a loop", &it->last) ||
        (loop->c && !evaluate_number(script, loop->c, "a STEP", &it->step)))
        return false;
    if (loop->c && it->step == 0)
        return diag_error(script->context, loop->c->span, "with a STEP of zero the loop would never end");
    /* Counting the turns keeps rounding errors from adding up. */
    it->steps = (it->last - it->first) / it->step;
    it->tolerance =
        lesser(1e-9 + 4 * DBL_EPSILON * greater(fabs(it->first), fabs(it->last)) / fabs(it->step), 0.25);
    return true;
}

/* On success its `list` must be released. */
static bool iterator_start(Script *script, const Node *loop, LoopIterator *it) {
    *it = (LoopIterator){loop, .step = 1};
    return loop->kind == NODE_FOR_IN ? start_list(script, loop, &it->list) : start_counting(script, loop, it);
}

static bool iterator_has_more(const LoopIterator *it) {
    return it->list.type == VALUE_LIST ? (size_t)it->turn < it->list.shared->count
                                       : (double)it->turn <= it->steps + it->tolerance;
}

static bool iterator_next(Script *script, LoopIterator *it, Value *value) {
    int64_t turn = it->turn++;
    if (!interpreter_step(script, 1, it->loop->span)) return false;
    if (it->list.type == VALUE_LIST) return value_copy(value, &value_items(&it->list)[turn]);
    value_set_number(value, turn && (double)turn >= it->steps - it->tolerance
                                ? it->last
                                : it->first + (double)turn * it->step);
    return isfinite(value->number) ||
           diag_error(script->context, it->loop->span, "the numbers of this loop are too large");
}

/* One turn of a loop. A BREAK sets `*done`, as does an error: further turns would only repeat it. */
static bool run_body(Script *script, const Node *loop, Command *block, bool *done) {
    script->loops++;
    bool ok = statements_run(script, loop->b, block);
    script->loops--;
    *done = script->jump == JUMP_BREAK || script->failed;
    script->jump = JUMP_NONE;
    return ok && (!script->failed || recovery_forget(script, loop));
}

static bool repeat_while(Script *script, const Node *loop, Command *block, uint64_t *turns) {
    for (bool done = false; !done; ++*turns) {
        bool holds, is_first = *turns == 0;
        if (!interpreter_step(script, 1, loop->span) || !evaluate_condition(script, loop->a, &holds))
            return false;
        block->use.varies |= is_first && !holds;
        if (is_first && !holds) lint_empty_while(script, loop);
        if (!holds) break;
        if (!run_body(script, loop, block, &done)) return false;
    }
    return true;
}

bool loop_run_while(Script *script, const Node *loop, Command *block) {
    uint64_t turns = 0;
    unsigned errors = script->context->diagnostics.errors;
    bool ok = repeat_while(script, loop, block, &turns);
    if (script->context->diagnostics.errors > errors && turns > TURNS_OF_AN_ENDLESS_LOOP &&
        !script->context->diagnostics.out_of_memory) {
        diag_note(script->context, loop->span, "this loop had not ended");
        diag_hint(script->context,
                  "its block must change its condition, as LET i = i + 1 does for WHILE i < 10");
    }
    return ok;
}

/* Gives whether the loop has any turn. */
static bool note_turns(Script *script, const LoopIterator *it) {
    bool runs = iterator_has_more(it);
    if (lint_doubts(script, it->loop->span.start, runs) && it->loop->kind == NODE_FOR_TO)
        lint_empty_for(script, it->loop, it->first, it->last, it->steps);
    if (runs && it->loop->kind == NODE_FOR_TO && it->steps < 1) lint_single_turn(script, it->loop);
    if (runs && it->loop->kind == NODE_FOR_TO && it->steps >= 1) lint_idle_counter(script, it->loop);
    return runs;
}

bool loop_run_for(Script *script, const Node *loop, Command *block) {
    LoopIterator it;
    if (!iterator_start(script, loop, &it)) return false;
    if (!note_turns(script, &it)) block->use.varies = true;
    Meaning *meaning = loop->symbol->meaning;
    SourcePlace outer_counter = meaning->counter;
    size_t outer_calls = meaning->counter_calls;
    if (outer_counter && outer_calls == script->calls) lint_reused_counter(script, loop, outer_counter);
    meaning->counter = loop->mark.start;
    meaning->counter_calls = script->calls;
    bool ok = true, done = false;
    for (Value value; ok && !done && iterator_has_more(&it);)
        ok = iterator_next(script, &it, &value) && scope_set(script, &loop->symbol->meaning->value, &value) &&
             run_body(script, loop, block, &done);
    meaning->counter = outer_counter;
    meaning->counter_calls = outer_calls;
    value_release(&script->budget, &it.list);
    return ok;
}

bool run_jump(Script *script, Command *command) {
    if (script->loops == 0) {
        diag_error(script->context, command->node->mark, "this %s is not in a FOR or a WHILE",
                   command->keyword->name);
        if (script->calls || script->includes)
            diag_hint(script->context, "it cannot reach a loop outside its own DEFINE or file");
        return false;
    }
    script->jump = (Jump)command->detail;
    return true;
}

static bool append_item(Script *script, const Node *comprehension, Value *list) {
    Value item;
    if (!evaluate(script, comprehension->a, &item)) return false;
    bool ok = value_append_items(&script->budget, list, &item, 1, comprehension->span);
    value_release(&script->budget, &item);
    return ok;
}

/* Runs the clauses from this one on. A FOR's name is a local, so it leaves any other of that name alone. */
static bool run_clauses(Script *script, const Node *comprehension, const Node *clause, Value *list) {
    for (; clause && clause->kind == NODE_IF; clause = clause->next) {
        bool holds;
        if (!interpreter_step(script, 1, clause->span) || !evaluate_condition(script, clause->a, &holds))
            return false;
        if (!holds) return true;
    }
    if (!clause) return append_item(script, comprehension, list);
    LoopIterator it;
    if (!interpreter_has_stack(script, clause->span) || !iterator_start(script, clause, &it)) return false;
    note_turns(script, &it);
    size_t outer_locals = script->locals.count;
    bool ok = true;
    for (Value value; ok && iterator_has_more(&it);) {
        ok = iterator_next(script, &it, &value) &&
             scope_shadow(script, &clause->symbol->meaning->value, &value) &&
             run_clauses(script, comprehension, clause->next, list);
        scope_pop(script, outer_locals);
    }
    value_release(&script->budget, &it.list);
    return ok;
}

bool loop_make_list(Script *script, const Node *comprehension, Value *list) {
    if (!value_new_list(&script->budget, 0, comprehension->span, list)) return false;
    script->loops++;
    bool ok = run_clauses(script, comprehension, comprehension->b, list);
    script->loops--;
    if (ok) return true;
    value_release(&script->budget, list);
    return false;
}
