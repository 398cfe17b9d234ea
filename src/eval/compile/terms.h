/* What the parts of the compiler share. It is a partial evaluator: all that does not depend on the point is
 * worked out by the interpreter, and the rest becomes instructions.
 * A function that gives false has reported why, unless the work was cancelled. */
#ifndef EVAL_COMPILE_TERMS_H
#define EVAL_COMPILE_TERMS_H

#include "eval/interpreter.h"
#include "expr/graph.h"

/* The value of an expression, as far as it is known. It owns nothing. */
typedef struct Term {
    bool varies; /* then `value` has only its type: a number, a vector or a list */
    Value value;
    ExprRef parts[3]; /* of a number or vector that varies; a number stands in all three */
    const struct Term *items;
    size_t count; /* of a list that varies */
} Term;

typedef struct NamedTerm {
    const Symbol *name;
    Term term;
} NamedTerm;

/* A call that is being inlined. Its names are those from `first` on. */
typedef struct Inlining {
    const struct Inlining *outer;
    const Node *definition;
    size_t first, argument_count;
} Inlining;

typedef struct Compiler {
    Script *script;
    const char *keyword;
    ExprGraph graph;
    Arena arena;
    ARRAY(NamedTerm) names;
    const Inlining *call;
} Compiler;

/* terms.c */

static inline Term term_known(Value value) {
    return (Term){.value = value};
}

static inline bool term_is(const Term *term, ValueType type) {
    return term->value.type == type;
}

static inline size_t term_count(const Term *list) {
    return list->varies ? list->count : list->value.shared->count;
}

static inline Term term_item(const Term *list, size_t index) {
    return list->varies ? list->items[index] : term_known(value_items(&list->value)[index]);
}

/* What turns out to be constant is known. */
Term term_number(const Compiler *compiler, ExprRef number);
Term term_vector(const Compiler *compiler, const ExprRef parts[3]);
/* Of a number or a vector. */
ExprRef term_part(Compiler *compiler, const Term *term, int axis);
/* Takes over a value, and holds it until the compiler is done. */
bool term_hold(Compiler *compiler, const Value *value, Term *term);
/* Room that lasts as long. NULL on failure. */
Term *term_array(Compiler *compiler, size_t count, Span span);
/* The list keeps `items`. */
bool term_list(Compiler *compiler, const Term *items, size_t count, Span span, Term *list);
/* The value, with a number in place of each that varies, and held. The interpreter can then be asked what is
 * wrong with its type. */
bool term_stand_in(Compiler *compiler, const Term *term, Span span, Value *value);
/* Fails with "`what` must be `wanted`, not ..." unless `holds`. */
bool term_expect(Compiler *compiler, const Term *term, bool holds, Span span, const char *what,
                 const char *wanted);
/* Fails with "`what` cannot depend on x, y or z" if it does. */
bool term_expect_known(Compiler *compiler, const Term *term, Span span, const char *what);
/* 1 where a number is zero, and else 0. */
ExprRef term_is_false(Compiler *compiler, const Term *number);
/* `yes` where `test` is 1, and `no` where it is 0. They must be alike in form. */
bool term_select(Compiler *compiler, ExprRef test, const Term *yes, const Term *no, Span span, Term *result);
/* Calls a function in the interpreter, with stand-ins. */
bool term_interpret(Compiler *compiler, const Value *function, const Term *arguments, size_t count, Span span,
                    Term *result);

/* operators.c */

bool compile_operator(Compiler *compiler, const Node *node, const Term *left, const Term *right,
                      Term *result);
bool compile_index(Compiler *compiler, const Node *node, const Term *whole, const Term *index, Term *result);

/* builtins.c */

bool compile_builtin(Compiler *compiler, const Value *function, const Term *arguments, size_t count,
                     Span span, Term *result);

#endif
