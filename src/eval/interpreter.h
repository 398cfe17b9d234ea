/* The state of a running script, its names, and the evaluation of expressions.
 * A function that gives false has reported why, unless the work was cancelled, and has made no value. */
#ifndef EVAL_INTERPRETER_H
#define EVAL_INTERPRETER_H

#include "base/number.h"
#include "eval/lint/doubts.h"
#include "eval/script.h"
#include "eval/value.h"
#include "syntax/symbols.h"

typedef struct Command Command;
typedef void LintCheck(Script *script, Command *command);

/* What a name is bound to. This is shallow binding: the newest local is found without a search. */
typedef struct Binding {
    Value global;
    size_t local; /* the newest among the script's locals, from 1; 0 for none */
} Binding;

/* What a symbol means to a running script. */
struct Meaning {
    Binding value;
    Binding command; /* a DEFINE or an OBJECT, so that a shape and its material may share a name */
    Value builtin;
    const struct Form *forms; /* its keyword's, once that has been used */
    bool marked;              /* scratch for one pass over some names; false otherwise */
    bool is_unknown;          /* it has had an error, or depends on one; see eval/recovery.h */
    /* For eval/lint/. */
    bool has_check;
    LintCheck *check;                        /* its keyword's, once that has been used */
    SourcePlace counter;                     /* the FOR that is counting with it, */
    size_t counter_calls;                    /* and the calls that were under way there */
    SourcePlace set_at;                      /* a LET of it that runs whatever happens */
    SourcePlace defined_at, object_material; /* of its DEFINE or OBJECT; of a MATERIAL in the latter */
    uint32_t object_sets;                    /* the attributes that all of the OBJECT's shapes have */
};

/* A name set inside a call. It shadows the binding's older local until the call returns. */
typedef struct Local {
    Value value;
    Binding *binding; /* NULL while it is only an argument */
    size_t shadowed;
} Local;

typedef struct ScriptFile {
    const SourceFile *source;
    char *path; /* NULL if it has none */
} ScriptFile;

/* The notes on the calls and includes that a failure has left so far. */
typedef struct Backtrace {
    size_t shown, left_out;
    SourcePlace last_shown;
} Backtrace;

typedef enum Jump { JUMP_NONE, JUMP_BREAK, JUMP_CONTINUE } Jump;

enum { MOST_WARNINGS = 20, MOST_ERRORS = 20 };

typedef struct CallFrame {
    const struct CallFrame *outer;
    const Node *definition;
    Span span;
} CallFrame;

/* See eval/recovery.h. */
typedef struct Recovery {
    SourcePlace places[MOST_ERRORS]; /* of the statements that have had an error */
    size_t count;
    unsigned errors_seen;
    uint64_t last_step;
    bool is_over; /* an error has come that nothing can follow */
} Recovery;

/* A number as text for a message. */
#define SHOWN(number) number_format((char[NUMBER_TEXT_SIZE]){0}, number, 10)

struct Script {
    Context *context;
    Scene *scene;
    Budget budget;
    Symbols symbols;
    Arena definitions; /* the nodes of every DEFINE and FUNCTION, and the keywords' forms */
    ARRAY(ScriptFile) files;
    ARRAY(Local) locals;
    size_t frame;           /* the locals from here on are those of the innermost call */
    size_t calls, includes; /* under way */
    size_t loops;           /* under way in the innermost call or file */
    Jump jump; /* while it is set, statements are skipped; the blocks that it leaves still close */
    Backtrace backtrace;
    size_t stack_size, stack_room; /* of a thread that runs it: in all, and for what nests */
    uintptr_t stack_floor;
    uint64_t random;
    MaterialValue last_material;
    SourcePlace warned[MOST_WARNINGS];
    size_t warnings;
    const CallFrame *call; /* the innermost */
    bool failed;           /* it goes on only to find more errors */
    Recovery recovery;
    /* For eval/lint/. */
    const SourceFile *last_run;
    bool is_later_frame, has_shapes;
    SourcePlace backdrop, first_material;
    Doubts doubts;
};

static inline const Value *scope_get(const Script *script, const Binding *binding) {
    const Value *value =
        binding->local > script->frame ? &script->locals.items[binding->local - 1].value : &binding->global;
    return value->type == VALUE_NONE ? NULL : value;
}

/* What a name means in an expression, or NULL. Setting any name may move it. */
static inline const Value *scope_lookup(const Script *script, const Symbol *name) {
    const Value *value = scope_get(script, &name->meaning->value);
    if (!value) value = scope_get(script, &name->meaning->command);
    return value ? value : name->meaning->builtin.type != VALUE_NONE ? &name->meaning->builtin : NULL;
}

/* The DEFINE or OBJECT that a word stands for at the start of a statement, or NULL. */
static inline const Value *scope_lookup_command(const Script *script, const Symbol *word) {
    const Value *value = word->keyword ? NULL : scope_get(script, &word->meaning->value);
    if (value && (value->type == VALUE_DEFINE || value->type == VALUE_OBJECT)) return value;
    return scope_get(script, &word->meaning->command);
}

/* Where the innermost call, or else the top level, keeps this name; NULL if the call has not set it. */
Value *scope_slot(Script *script, Binding *binding);
/* Takes over `value`, even on failure. */
bool scope_set(Script *script, Binding *binding, const Value *value);
/* The same with a new local, which lasts until it is popped. */
bool scope_shadow(Script *script, Binding *binding, const Value *value);
/* Evaluates a chain of arguments onto the end of the locals. On failure it leaves none. */
bool scope_push_arguments(Script *script, const Node *arguments);
/* Takes over `value`, even on failure. */
bool scope_push(Script *script, const Value *value);
void scope_pop(Script *script, size_t count_left);

/* Calls a DEFINE or FUNCTION, whose arguments are the locals from `first` on. A DEFINE's statements run in
 * `block`; a FUNCTION gives `result`. */
bool interpreter_call(Script *script, const Node *definition, size_t first, Span span, Command *block,
                      Value *result);
/* Names a call or an include that a failure passes through; of a long chain, only the ends. Gives false. */
bool interpreter_backtrace(Script *script, Span span, const char *what, const char *name);
/* False once this place has had a warning, or the scene has had enough of them. */
bool interpreter_may_warn(Script *script, SourcePlace place);
/* Finds the file that a string names, beside the script that holds `span`. The path is from malloc. */
char *interpreter_find_file(Script *script, const Value *name, Span span);

bool interpreter_halt(Script *script, Span span);
bool interpreter_overflow(Script *script, Span span);

/* Counts steps, and gives false if there have been too many or the work is cancelled. */
static inline bool interpreter_step(Script *script, uint64_t steps, Span span) {
    script->budget.steps += steps;
    return (script->budget.steps <= script->context->limits.of[LIMIT_STEPS] &&
            !context_cancelled(script->context)) ||
           interpreter_halt(script, span);
}

/* At the start of a thread that has `stack_size`. */
static inline void interpreter_use_stack(Script *script) {
    script->stack_floor = (uintptr_t)__builtin_frame_address(0) - script->stack_room;
}

/* Calls, blocks and operators nest in one another, so no one limit bounds the C stack. */
static inline bool interpreter_has_stack(Script *script, Span span) {
    return (uintptr_t)__builtin_frame_address(0) > script->stack_floor || interpreter_overflow(script, span);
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
    const Value *value = node->kind == NODE_NAME ? scope_get(script, &node->symbol->meaning->value) : NULL;
    return value ? value_copy(result, value) : evaluate_node(script, node, result);
}

/* Applies the operator of `node`. The result replaces `left`; on failure both stay the caller's to release.
 */
bool operator_apply(Script *script, const Node *node, Value *left, const Value *right);

/* Runs a chain of statements. */
bool statements_run(Script *script, const Node *statements, Command *block);
/* Parses a script, and runs each statement as it comes. */
bool statements_run_file(Script *script, const SourceFile *file, Command *block);

bool loop_run_while(Script *script, const Node *loop, Command *block);
bool loop_run_for(Script *script, const Node *loop, Command *block);
/* Evaluates a NODE_COMPREHENSION. */
bool loop_make_list(Script *script, const Node *comprehension, Value *list);

#endif
