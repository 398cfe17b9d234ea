/* Hints for a keyword that is given the values of another, or that stands in the wrong block. */
#ifndef EVAL_LINT_MIXUPS_H
#define EVAL_LINT_MIXUPS_H

#include "eval/arguments.h"

/* For values that fit no form. Gives whether it had a hint. */
bool hint_at_other_form(Script *script, const Node *command, const Arguments *given);
/* For a statement that belongs in `places`. */
void hint_at_home(Script *script, const Node *statement, Place places, const Command *outer);
/* For a call of a DEFINE whose values are not in brackets that touch its name. */
void hint_at_call(Script *script, const Node *call);
/* For an operator that cannot take these two values. */
void hint_at_operands(Script *script, const Node *operation, const Value *left, const Value *right);
/* For an index that is outside a list or a vector. */
void hint_at_index(Script *script, const Node *item, const Value *whole, double index);

#endif
