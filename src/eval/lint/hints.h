/* Guessing what was meant, from the names that a script has defined. */
#ifndef EVAL_LINT_HINTS_H
#define EVAL_LINT_HINTS_H

#include "eval/arguments.h"
#include "syntax/hints.h"

/* For a word that begins a statement, and for a name, that mean nothing. */
void hint_at_keyword(Script *script, const Symbol *word);
void hint_at_name(Script *script, const Node *node);
/* For a command that has refused its numbers. */
void hint_at_values(Script *script, const struct Command *command);
/* For a command with the wrong number of values: a sign or a line end that may have been misjudged. */
bool hint_at_spacing(Script *script, const Node *command, const Arguments *given);
/* For a command with no values, by the word that follows it. Gives whether it had a hint. */
bool hint_at_missing_values(Script *script, const Node *command);
/* For a word or a string that is given as a material, and is none. */
void hint_at_material(Script *script, const char *word);
/* For a.b, where a is not defined. */
void hint_at_dotted_name(Script *script, const Node *part);

#endif
