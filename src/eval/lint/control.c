/* Loops that never run, and names that do not do what they seem to. */
#include "eval/command.h"

enum { DEEPEST_SEARCH = 64, MOST_PARAMETERS = 16 };

void lint_empty_for(Script *script, const Node *loop, double first, double last, double steps) {
    /* FOR i = 1 TO count is the usual way to do something no times. */
    if (loop->a->next->kind != NODE_NUMBER
            ? steps >= -1 || (!loop->c && loop->a->kind == NODE_NUMBER && first <= 1)
            : steps >= -1 && loop->a->kind != NODE_NUMBER)
        return;
    if (script->is_later_frame) return;
    Doubt *doubt =
        doubt_raise(&script->doubts, loop->span, "this loop never runs: it counts %s, from %s to %s",
                    first > last ? "up" : "down", SHOWN(first), SHOWN(last));
    doubt_hint(doubt, first < last ? "to count up, make the STEP positive"
                      : loop->c    ? "to count down, make the STEP negative"
                                   : "to count down, add STEP -1");
}

void lint_single_turn(Script *script, const Node *loop) {
    if (!loop->c || loop->c->kind != NODE_NUMBER || loop->a->kind != NODE_NUMBER ||
        loop->a->next->kind != NODE_NUMBER)
        return;
    double range = loop->a->next->number - loop->a->number;
    if (range == 0 || fabs(loop->c->number) <= fabs(range) * 1.001) return;
    doubt_hint(
        doubt_raise(&script->doubts, loop->c->span, "this loop runs only once: its STEP goes past its end"),
        "STEP is the size of a step; for that many of them, write STEP %s",
        SHOWN(range / fabs(loop->c->number)));
}

void lint_empty_while(Script *script, const Node *loop) {
    if (script->calls || script->loops || script->is_later_frame) return;
    doubt_hint(
        doubt_raise(&script->doubts, loop->span, "this loop never runs: its condition is false at the start"),
        "WHILE goes on as long as its condition is true, as in WHILE i < 10");
}

void lint_reused_counter(Script *script, const Node *loop, SourcePlace outer) {
    Doubt *doubt = doubt_raise(&script->doubts, loop->mark, "%.40s is the counter of an outer loop already",
                               loop->symbol->name);
    doubt_note(doubt, outer, "this one's value is lost");
    doubt_hint(doubt, "give the inner loop a name of its own");
}

/* Whether the name is read from `from` on, outside the statement `except`. In too deep a tree, it may be. */
static bool is_read(const Node *chain, const Symbol *name, const Node *except, SourcePlace from, int depth) {
    for (const Node *node = chain; node; node = node->next) {
        if (node == except || node->kind == NODE_NUMBER || node->kind == NODE_NUMBERS ||
            node->kind == NODE_STRING)
            continue;
        bool reads = node->kind == NODE_NAME || node->kind == NODE_CALL || node->kind == NODE_COMMAND;
        if (depth == 0 || (reads && node->symbol == name && node->span.start >= from) ||
            is_read(node->a, name, except, from, depth - 1) ||
            is_read(node->b, name, except, from, depth - 1) ||
            is_read(node->c, name, except, from, depth - 1))
            return true;
    }
    return false;
}

static bool may_differ_next_time(const Script *script, const Node *node) {
    if (node->kind > NODE_COMMAND && node->kind != NODE_FOR_TO) return true;
    if (node->kind == NODE_COMMAND) {
        const Value *own = scope_lookup_command(script, node->symbol);
        return own ? own->type != VALUE_OBJECT
                   : !node->symbol->keyword || strcmp(node->symbol->name, "INCLUDE") == 0;
    }
    if (node->kind != NODE_NAME && node->kind != NODE_CALL) return false;
    const Value *value = scope_lookup(script, node->symbol);
    return value && (value->type == VALUE_FUNCTION ||
                     (value->type == VALUE_BUILTIN && strcmp(node->symbol->name, "rand") == 0));
}

/* Whether running it again must give the same: it sets no name, draws no lots, and calls nothing that could.
 */
static bool is_constant(const Script *script, const Node *chain, int depth) {
    for (const Node *node = chain; node; node = node->next) {
        if (node->kind == NODE_NUMBER || node->kind == NODE_NUMBERS || node->kind == NODE_STRING) continue;
        if (depth == 0 || may_differ_next_time(script, node) || !is_constant(script, node->a, depth - 1) ||
            !is_constant(script, node->b, depth - 1) || !is_constant(script, node->c, depth - 1))
            return false;
    }
    return true;
}

/* A repeated transform adds up, but a repeated shape does not. The statements are constant. */
static bool only_draws(const Node *statements) {
    for (const Node *node = statements; node; node = node->next) {
        const Keyword *keyword = node->symbol->keyword;
        if (node->kind == NODE_FOR_TO ? !only_draws(node->b)
                                      : keyword && !(keyword->holds & (IN_SHAPES | IN_GROUP)))
            return false;
    }
    return statements != NULL;
}

void lint_idle_counter(Script *script, const Node *loop) {
    if (loop->symbol->name[0] == '_' || is_read(loop->b, loop->symbol, NULL, 0, DEEPEST_SEARCH) ||
        !is_constant(script, loop->b, DEEPEST_SEARCH) || !only_draws(loop->b))
        return;
    doubt_hint(doubt_raise(&script->doubts, loop->mark,
                           "%.40s is never used, so each turn draws in the same place", loop->symbol->name),
               "let the shape's place depend on it, as in TRANSLATE %.40s 0 0", loop->symbol->name);
}

void lint_shadowing(Script *script, const Node *let) {
    Doubts *doubts = &script->doubts;
    if (doubt_is_dispelled(doubts, let->span.start)) return;
    Doubt *doubt = doubt_at(doubts, let->span.start);
    if (doubt) {
        doubt->turns_missing = 0;
        return;
    }
    const Node *value = let->a;
    bool counts = !script->loops && (value->kind == NODE_ADD || value->kind == NODE_SUBTRACT) &&
                  value->a->kind == NODE_NAME && value->a->symbol == let->symbol;
    bool is_used = is_read(script->call->definition->b, let->symbol, let, script->loops ? 0 : let->span.start,
                           DEEPEST_SEARCH);
    if (!lint_doubts(script, let->span.start, is_used && !counts)) return;
    doubt =
        doubt_raise(doubts, let->span, "this sets the call's own %.40s, and leaves the outer one as it is",
                    let->symbol->name);
    doubt_hint(doubt,
               "a DEFINE cannot change an outer name: pass it as a parameter, and change it between calls");
    /* A count that is used within one call goes wrong only at the next. */
    if (doubt)
        doubt->turns_missing = is_used;
    else
        doubt_dispel(doubts, let->span.start);
}

/* One file may well set what another has a default for. */
void lint_late_default(Script *script, const Node *statement) {
    SourcePlace let = statement->symbol->meaning->set_at;
    if (script->includes || script->calls || let < script->last_run->start) return;
    Doubt *doubt =
        doubt_raise(&script->doubts, statement->span,
                    "this DEFAULT never counts, since %.40s has a value already", statement->symbol->name);
    doubt_note(doubt, let, "it is set here");
    doubt_hint(doubt, "to change the value, write LET; to let -D choose it, keep only the DEFAULT");
}

void lint_parameters(Script *script, const Node *definition) {
    if (script->includes || script->calls || script->loops || node_count(definition->a) > MOST_PARAMETERS)
        return;
    for (const Node *parameter = definition->a; parameter; parameter = parameter->next) {
        if (parameter->symbol->name[0] == '_' || script->doubts.count >= MOST_DOUBTS / 2 ||
            is_read(definition->b, parameter->symbol, NULL, 0, DEEPEST_SEARCH) ||
            is_read(definition->a, parameter->symbol, NULL, 0, DEEPEST_SEARCH))
            continue;
        doubt_hint(doubt_raise(&script->doubts, parameter->span,
                               "%.40s is never used, so its value changes nothing", parameter->symbol->name),
                   "write it in the block of %.40s, in place of a number or a colour",
                   definition->symbol->name);
    }
}

void lint_definition(Script *script, const Symbol *name, Span span, const char *kind) {
    if (script->includes || script->calls || script->doubts.count >= MOST_DOUBTS / 2) return;
    Doubt *doubt = doubt_raise(&script->doubts, span, "this %s is never used, so it draws nothing", kind);
    if (!doubt_hint(doubt, "to draw it, write %.40s%s on a line of its own", name->name,
                    *kind == 'D' ? "(...)" : ""))
        return;
    doubt->unused = name->name;
    name->meaning->defined_at = span.start;
}
