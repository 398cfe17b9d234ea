/* The state of a running script, its names, and the evaluation of expressions.
 * A function that gives false has reported why, unless the work was cancelled, and has made no value. */
#ifndef EVAL_MACHINE_H
#define EVAL_MACHINE_H

#include "base/number.h"
#include "eval/script.h"
#include "syntax/symbols.h"

/* A name set inside a call. It hides the binding's older local until the call returns. */
typedef struct Local {
    Value value;
    Binding *binding; /* NULL while it is only an argument */
    size_t hidden;
} Local;

typedef struct ScriptFile {
    const SourceFile *source;
    char *path; /* NULL if it has none */
} ScriptFile;

/* The notes on the calls and includes that a failure has left so far. */
typedef struct Unwinding {
    size_t shown, left_out;
    SourcePlace last_shown;
} Unwinding;

enum { MOST_WARNINGS = 20 };

/* A number as text for a message. */
#define SHOWN(number) number_format((char[NUMBER_TEXT_SIZE]){0}, number, 10)

struct Script {
    Context *context;
    Scene *scene;
    Heap heap;
    Symbols symbols;
    Arena definitions; /* the nodes of every DEFINE and FUNCTION, and the keywords' forms */
    ARRAY(ScriptFile) files;
    ARRAY(Local) locals;
    size_t frame;           /* the locals from here on are those of the innermost call */
    size_t calls, includes; /* under way */
    Unwinding unwinding;
    uintptr_t stack_floor;
    uint64_t random;
    MaterialValue last_material;
    SourcePlace warned[MOST_WARNINGS];
    size_t warnings;
};

static inline const Value *machine_bound(const Script *script, const Binding *binding) {
    const Value *value =
        binding->local > script->frame ? &script->locals.items[binding->local - 1].value : &binding->global;
    return value->type == VALUE_NONE ? NULL : value;
}

/* What a name means in an expression, or NULL. Setting any name may move it. */
static inline const Value *machine_value(const Script *script, const Symbol *name) {
    const Value *value = machine_bound(script, &name->value);
    if (!value) value = machine_bound(script, &name->maker);
    return value ? value : name->builtin.type != VALUE_NONE ? &name->builtin : NULL;
}

/* The DEFINE or OBJECT that a word stands for at the start of a statement, or NULL. */
static inline const Value *machine_maker(const Script *script, const Symbol *word) {
    const Value *value = word->keyword ? NULL : machine_bound(script, &word->value);
    if (value && (value->type == VALUE_DEFINE || value->type == VALUE_OBJECT)) return value;
    return machine_bound(script, &word->maker);
}

/* Where the innermost call, or else the top level, keeps this name; NULL if the call has not set it. */
Value *machine_own(Script *script, Binding *binding);
/* Takes over `value`, even on failure. */
bool machine_set(Script *script, Binding *binding, const Value *value);
/* Evaluates a chain of arguments onto the end of the locals. On failure it leaves none. */
bool machine_push_arguments(Script *script, const Node *arguments);
/* Takes over `value`, even on failure. */
bool machine_push(Script *script, const Value *value);
void machine_pop(Script *script, size_t count_left);

/* Calls a DEFINE or FUNCTION, whose arguments are the locals from `first` on. A DEFINE's statements run in
 * `block`; a FUNCTION gives `result`. */
bool machine_call(Script *script, const Node *definition, size_t first, Span span, Command *block,
                  Value *result);
/* Names a call or an include that a failure passes through; of a long chain, only the ends. Gives false. */
bool machine_unwind(Script *script, Span span, const char *what, const char *name);
/* False once this place has had a warning, or the scene has had enough of them. */
bool machine_may_warn(Script *script, SourcePlace place);
/* Finds the file that a string names, beside the script that holds `span`. The path is from malloc. */
char *machine_find_file(Script *script, const Value *name, Span span);

bool machine_halt(Script *script, Span span);
bool machine_overflow(Script *script, Span span);

/* Counts steps, and gives false if there have been too many or the work is cancelled. */
static inline bool machine_step(Script *script, uint64_t steps, Span span) {
    script->heap.work += steps;
    return (script->heap.work <= script->context->limits.of[LIMIT_STEPS] &&
            !context_cancelled(script->context)) ||
           machine_halt(script, span);
}

/* Calls, blocks and operators nest in one another, so no one limit bounds the C stack. */
static inline bool machine_has_stack(Script *script, Span span) {
    return (uintptr_t)__builtin_frame_address(0) > script->stack_floor || machine_overflow(script, span);
}

bool evaluate_node(Script *script, const Node *node, Value *result);
/* `what` completes "... must be a number". */
bool evaluate_number(Script *script, const Node *node, const char *what, double *number);
bool evaluate_condition(Script *script, const Node *node, bool *holds);
/* Calls a value of type VALUE_FUNCTION or VALUE_BUILTIN. The arguments stay the caller's. */
bool evaluate_call(Script *script, const Value *function, const Value *arguments, size_t count, Span span,
                   Value *result);

/* Most values are bare numbers and names, which need no call. */
static inline bool evaluate(Script *script, const Node *node, Value *result) {
    if (node->kind == NODE_NUMBER) return value_set_number(result, node->number);
    const Value *value = node->kind == NODE_NAME ? machine_bound(script, &node->symbol->value) : NULL;
    return value ? value_copy(result, value) : evaluate_node(script, node, result);
}

/* Applies the operator of `node`. The result replaces `left`; on failure both stay the caller's to release.
 */
bool operator_apply(Script *script, const Node *node, Value *left, const Value *right);

/* Runs a chain of statements. */
bool statements_run(Script *script, const Node *statements, Command *block);

#endif
