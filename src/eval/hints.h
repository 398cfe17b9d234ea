/* Guessing what was meant, from the names that a script has defined. */
#ifndef EVAL_HINTS_H
#define EVAL_HINTS_H

#include "eval/script.h"
#include "syntax/hints.h"

/* For a word that begins a statement, and for a name, that mean nothing. */
void hint_at_keyword(Script *script, const Symbol *word);
void hint_at_name(Script *script, const Symbol *name, SourcePlace use);
/* For a command with the wrong number of values: a sign or a line end that may have been misjudged. */
void hint_at_spacing(Script *script, const Node *command);

#endif
